//! Renders every post, and fills the preview's template.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;

use minijinja::{Value, context};
use rayon::prelude::*;

use super::local_files::LocalFiles;
use super::posts::{self, Standing};
use super::{additions, entry_view, page_copy};
use crate::body::{Reason, Removal};
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::posts::{Absence, LeftOut, Post};
use crate::publish::entry::EntryMaker;
use crate::publish::formats::html::{BuiltIn, card, site_variable};
use crate::syntax::template::Template;

const PREVIEW: BuiltIn = BuiltIn {
    name: "preview.html",
    text: include_str!("../../../templates/preview.html"),
};
const STYLE: &str = include_str!("../../../templates/preview.css");
/// How many folders below the site's the preview is.
const DEPTH: usize = 1;

pub(crate) struct PreviewPage<'a> {
    maker: &'a EntryMaker<'a>,
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    post: &'a Post,
    standing: Standing,
    /// All of its variables but its findings.
    variables: Value,
}

impl<'a> PreviewPage<'a> {
    /// `files` has the posts' pages, of which copies are written into `copies`.
    pub(crate) fn new(
        maker: &'a EntryMaker<'a>,
        files: Option<&LocalFiles<'_>>,
        copies: Option<&Path>,
        findings: &mut Findings,
    ) -> Self {
        let make = |(index, standing)| {
            let mut own = Findings::default();
            let row = Row::new(
                maker,
                index,
                standing,
                files.map(|files| (files, copies)),
                &mut own,
            );
            (index, row, own)
        };
        let made: Vec<_> = posts::listed(maker).into_par_iter().map(make).collect();
        let (mut rows, mut found) = (Vec::new(), Vec::new());
        for (index, row, own) in made {
            rows.extend(row);
            found.push((index, own));
        }
        // They are reported in the order of a build.
        found.sort_by_key(|(index, _)| *index);
        found.into_iter().for_each(|(_, own)| findings.append(own));
        Self { maker, rows }
    }

    /// How many drafts and entries of the main feed it has.
    pub(crate) fn entries(&self) -> usize {
        let current = self
            .rows
            .iter()
            .filter(|row| row.standing == Standing::Current);
        current.count()
    }

    /// `own` is the user's template for the page.
    pub(crate) fn render(
        &self,
        own: Option<&Template>,
        left_out: &[LeftOut],
        diagnostics: &[Diagnostic],
    ) -> Result<String, Diagnostic> {
        let mut by_file: HashMap<&str, Vec<&Diagnostic>> = HashMap::new();
        for found in diagnostics {
            by_file
                .entry(found.file().unwrap_or(""))
                .or_default()
                .push(found);
        }
        let about = |file: &str| {
            let found = by_file.get(file).into_iter().flatten();
            context! {
                file,
                warnings => found.clone().filter(|found| found.severity() != Severity::Note).count(),
                findings => found.map(|found| finding(found)).collect::<Value>(),
            }
        };
        let rows = |standing| self.rows.iter().filter(move |row| row.standing == standing);
        let shown = |row: &Row<'_>| context! { ..row.variables.clone(), ..about(&row.post.file) };
        let absent = left_out.iter().map(|left| (&*left.file, why(left.reason)));
        let excluded = rows(Standing::Excluded).map(|row| (&*row.post.file, EXCLUDED));
        let absent: Vec<(&str, &str)> = absent.chain(excluded).collect();
        let left_out = absent
            .iter()
            .map(|&(file, reason)| context! { reason, ..about(file) });

        let findings_but = |files: HashSet<&str>| {
            let others = diagnostics.iter();
            let others =
                others.filter(|found| !found.file().is_some_and(|file| files.contains(file)));
            others.map(finding).collect::<Value>()
        };
        let listed = self.rows.iter().map(|row| &*row.post.file);
        let variables = context! {
            site => site_variable(self.maker.reading.site, &self.maker.settings.path),
            preview_style => Value::from_safe_string(STYLE.trim().into()),
            entries => rows(Standing::Current).map(shown).collect::<Value>(),
            older => rows(Standing::Older).map(shown).collect::<Value>(),
            left_out => left_out.collect::<Value>(),
            site_findings => findings_but(listed.chain(absent.iter().map(|(file, _)| *file)).collect()),
            findings => findings_but(rows(Standing::Current).map(|row| &*row.post.file).collect()),
        };
        PREVIEW.render(own, variables)
    }
}

impl<'a> Row<'a> {
    fn new(
        maker: &EntryMaker<'a>,
        index: usize,
        standing: Standing,
        built: Option<(&LocalFiles<'_>, Option<&Path>)>,
        findings: &mut Findings,
    ) -> Option<Self> {
        let (post, reading) = (maker.posts[index].post, maker.reading);
        let text = findings.keep(maker.reload(index))?;
        let markdown = reading.finds_pages().then(|| text.text.clone());
        let made = maker.make_from(index, text, std::iter::empty(), findings)?;
        let entry = &made.usual.entry;

        // A new post's pictures are not on the live site yet.
        let local = |address: &str| {
            let is_new = standing == Standing::Current;
            let in_built = || built?.0.reference(address, DEPTH);
            let embedded = || is_new.then(|| reading.picture(post, address))?;
            match reading.finds_pages() {
                true => in_built().or_else(embedded),
                false => embedded().or_else(in_built),
            }
        };
        let base = post.base(reading.site).as_str();
        let content = entry_view::of(entry, base, &format!("e{index}-"), &local);

        let copy = built
            .filter(|_| standing != Standing::Excluded)
            .and_then(|(files, copies)| {
                let page = page_copy::of(post.link.as_ref()?.as_str(), &made.removals, files)?;
                let name = format!("{index}.html");
                let written = fs::write(copies?.join(&name), page);
                let name = format!("{}/{name}", page_copy::FOLDER);
                findings.keep(
                    written.map_err(|cause| Diagnostic::io("write this copy", &name, &cause)),
                )?;
                Some(name)
            });
        let enclosures = entry
            .links
            .iter()
            .filter(|link| link.relation() == "enclosure");
        let variables = context! {
            draft => post.is_draft,
            content => Value::from_safe_string(content),
            enclosures => enclosures.map(|link| Value::from(link.href.as_str())).collect::<Value>(),
            page => copy.unwrap_or_default(),
            additions => markdown.map(|markdown| additions::of(entry, &markdown)),
            removals => removals(&made.removals),
            ..card(entry, post)
        };
        Some(Self {
            post,
            standing,
            variables,
        })
    }
}

/// Those that have the same selector and reason, such as the anchors of all headings, are one.
fn removals(all: &[Removal]) -> Value {
    let mut counts: HashMap<(&str, &str), usize> = HashMap::new();
    for removal in all {
        *counts
            .entry((&removal.selector, removal.reason.key()))
            .or_default() += 1;
    }
    let firsts = all.iter().filter_map(|removal| {
        let count = counts.remove(&(&removal.selector, removal.reason.key()))?;
        Some(context! {
            count,
            selector => removal.selector.as_str(),
            text => removal.text.as_str(),
            reason => removal.reason.explanation(),
            setting => removal.setting().unwrap_or_default(),
            is_dropped => removal.reason == Reason::Drop,
        })
    });
    firsts.collect()
}

const EXCLUDED: &str = "The settings under [feed] leave it out of the main feed.";

fn why(absence: Absence) -> &'static str {
    match absence {
        Absence::Draft => "It is a draft.",
        Absence::Future => "Its date has not come yet.",
        Absence::Expired => "Its expiry date has passed.",
        Absence::Unlisted => "The site keeps it out of feeds and lists.",
        Absence::Unusable => "It cannot be used as a post.",
        Absence::NoPage => "The built site has no page for it, or it is no post.",
    }
}

fn finding(diagnostic: &Diagnostic) -> Value {
    context! {
        severity => diagnostic.severity().to_string(),
        message => diagnostic.message(),
        help => diagnostic.help().unwrap_or(""),
        file => diagnostic.file().unwrap_or(""),
        line => diagnostic.position().map_or(0, |position| position.line),
    }
}

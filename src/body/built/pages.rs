//! The pages that were found for a site's posts. Entry point: [`BuiltPages::find`].

use std::collections::HashMap;

use super::blanking::without_locked_parts;
use super::extract::{self, Body, Page, Theme};
use super::finding::{self, Found};
use super::folder;
use super::post_text::PostText;
use super::tree::PageTree;
use super::words;
use crate::body::report::Reporter;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::posts::{Catalog, Exposure, Post, Reading};
use crate::site::settings::BuiltSite;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Id, SiteUrl};
use crate::syntax::slug;

/// So many pages show a theme as well as all would.
const MOST_VOTERS: usize = 48;

pub(crate) struct BuiltPages<'a> {
    built: &'a BuiltSite,
    url: &'a SiteUrl,
    /// From a post's file to its page's path in the built folder.
    paths: HashMap<String, String>,
    theme: Theme,
}

impl<'a> BuiltPages<'a> {
    /// Finds the page of each post of `catalog`, and gives the post what that page says.
    pub(crate) fn find(
        built: &'a BuiltSite,
        reading: &Reading<'a>,
        catalog: &mut Catalog,
        findings: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        built.check_folder()?;
        let posts = catalog.awaiting_pages(reading.folders);
        let found = finding::find(reading, &built.folder, &posts, findings);
        let found = found.map_err(|error| built.suggest_folder(error))?;
        let mut pages = Self {
            built,
            url: &reading.site.url,
            paths: HashMap::with_capacity(found.len()),
            theme: Theme::default(),
        };
        pages.theme = pages.learn_theme(reading, &found);

        let mut facts = HashMap::with_capacity(found.len());
        for found in found {
            pages.paths.insert(found.post.file.clone(), found.path);
            facts.insert(found.post.file.clone(), found.facts);
        }
        catalog.take_from_pages(reading, facts, findings);
        Ok(pages)
    }

    fn learn_theme(&self, reading: &Reading<'_>, found: &[Found<'_>]) -> Theme {
        let may_vote = |found: &&Found<'_>| {
            !found.is_doubtful && !found.post.is_draft && found.post.exposure != Exposure::Locked
        };
        let all: Vec<&Found<'_>> = found.iter().filter(may_vote).collect();
        let step = all.len().div_ceil(MOST_VOTERS).max(1);
        let voters: Vec<&Found<'_>> = all.into_iter().step_by(step).collect();
        // What fails here fails again when the body is taken, and is reported then.
        extract::learn_theme(&voters, |voter| {
            let text = PostText::of(reading, voter.post).ok()?;
            let title = voter.facts.title.as_ref().unwrap_or(&voter.post.title);
            self.open(&voter.path, text, title, voter.post.published)
                .ok()
        })
    }

    fn open(
        &self,
        path: &str,
        post: PostText,
        title: &str,
        published: Timestamp,
    ) -> Result<Page, Diagnostic> {
        Ok(Page::new(
            PageTree::open(self.built, path)?,
            folder::address_of(self.url, path),
            post,
            title,
            &published.year().to_string(),
        ))
    }

    /// `markdown` is the post's own body, which only shows where on the page to look.
    pub(in crate::body) fn body(
        &self,
        post: &Post,
        id: &Id,
        markdown: &str,
        own_break: Option<&str>,
        has_locked_part: bool,
        reporter: &Reporter<'_>,
    ) -> Result<Body, Diagnostic> {
        if post.exposure == Exposure::Locked {
            return Ok(Body::default());
        }
        let Some(path) = self.paths.get(&post.file) else {
            return Ok(Body::default());
        };
        let markdown = if has_locked_part {
            without_locked_parts(markdown)
        } else {
            markdown.into()
        };
        let text = PostText::read(&markdown, own_break);
        let mut page = self.open(path, text, &post.title, post.published)?;
        if has_locked_part {
            page.keep_only(words::hashes(&markdown).into_iter().collect());
            let message = "a part is locked on the site, so only the text around it was taken";
            reporter.say(|| 0, Diagnostic::note("locked-part", message));
        }
        if let Some(selector) = &self.built.selector
            && !page.has_selection()
        {
            let message = format!(
                "nothing in {} matches {}, so the body was found by the post's words",
                self.built.folder.display(path),
                quoted(selector.as_str())
            );
            let help = "correct `selector` under [built], or remove it";
            reporter.say(
                || 0,
                Diagnostic::warning("no-match", message).with_help(help),
            );
        }
        Ok(page.body(&self.theme, &slug::short_hash(id.as_str(), 10)))
    }
}

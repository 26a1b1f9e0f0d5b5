//! The steps that take over the generator's feeds, and what is kept between them.

use std::collections::HashSet;
use std::io;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::bodies::Bodies;
use super::edit::Editor;
use super::faults::Faults;
use super::hidden::{Records, Unpublished};
use super::items::{Finder, Role};
use super::report::EditedFeed;
use super::splice;
use super::survey::{PlannedFeed, Survey, left_alone};
use crate::atom::{Content, Entry, TextBody};
use crate::built::feeds::FeedFile;
use crate::diagnostic::{Diagnostic, Findings, Severity, quoted};
use crate::identity::Keeper;
use crate::posts::{Catalog, Post};
use crate::publish::output::Output;
use crate::site::files::SiteFiles;
use crate::site::settings::{FILE, OutputFolder, Replace, Settings};
use crate::syntax::xml;

/// Feeds are read in parallel until they have this many bytes together, which bounds the memory.
const BATCH_BYTES: usize = 4 << 20;
/// An edited feed may grow to 5 MiB, so at most this many are edited in parallel.
const BATCH_FEEDS: usize = 64;

/// What a build knows before its posts are rendered.
pub(crate) struct Replacing<'a> {
    pub files: &'a SiteFiles,
    pub settings: &'a Settings,
    pub folder: &'a OutputFolder,
    pub choice: &'a Replace,
    /// The generator's feeds in `folder`, the site's main feed first.
    pub paths: Vec<String>,
    /// The host in the generator's own configuration, in lower case and without `www.`.
    pub configured_host: Option<String>,
    pub catalog: &'a Catalog,
    pub faults: &'a Faults,
    /// False for a preview, whose ids nobody will have.
    pub is_published: bool,
}

pub(crate) struct Replacement<'a> {
    folder: &'a OutputFolder,
    finder: Finder<'a>,
    feeds: Vec<PlannedFeed<'a>>,
    /// The files of the posts whose bodies are needed.
    wanted: HashSet<&'a str>,
    bodies: Bodies,
    faults: &'a Faults,
}

impl<'a> Replacing<'a> {
    /// Reads the feeds, and has `keeper` record their ids.
    pub(crate) fn plan(
        self,
        keeper: &mut Keeper<'_, 'a>,
        findings: &mut Findings,
    ) -> Replacement<'a> {
        let (settings, listed) = (self.settings, keeper.listed_feeds());
        let paths = self.chosen_paths(&listed, findings);
        let finder = Finder::new(
            &keeper.assignment.posts,
            &settings.site,
            &self.folder.location,
        );
        let is_protected = |file: &str| self.faults.is_protected(file);
        let (left_out, keys) = (&self.catalog.left_out, &settings.posts);
        let mut survey = Survey {
            finder: &finder,
            unpublished: Unpublished::new(self.files, left_out, is_protected, keys),
            records: Records::new(&keeper.assignment.rest.records),
            keeper,
            main: listed
                .first()
                .map(String::as_str)
                .or(paths.first().copied())
                .map(str::to_owned),
            configured_host: self.configured_host.clone(),
            listed,
            other_host: None,
            is_published: self.is_published,
        };
        let size = |path: &&str| {
            let metadata = self.folder.location.join(path).metadata();
            metadata.map_or(0, |file| usize::try_from(file.len()).unwrap_or(usize::MAX))
        };
        let (mut feeds, mut own) = (Vec::new(), Findings::default());
        for batch in batches(&paths, size) {
            let files: Vec<_> = batch
                .par_iter()
                .map(|path| open(self.folder, path))
                .collect();
            for (path, file) in batch.iter().zip(files) {
                match file {
                    Ok(file) => feeds.extend(survey.plan(path, &file, &mut own)),
                    Err(fault) => own.push(left_alone(fault.with_severity(Severity::Warning))),
                }
            }
        }
        findings.append(each_once(own));

        let items = feeds.iter().flat_map(|feed| &feed.items);
        let wanted = items.filter_map(|item| match item.role {
            Role::Post(post) => Some(post.file.as_str()),
            _ => None,
        });
        Replacement {
            folder: self.folder,
            wanted: wanted.collect(),
            finder,
            feeds,
            bodies: Bodies::default(),
            faults: self.faults,
        }
    }

    /// The feeds to edit. Those that the lock names come first, since the ids of the others are
    /// compared with theirs.
    fn chosen_paths(&self, listed: &[String], findings: &mut Findings) -> Vec<&str> {
        let own: HashSet<&str> = self.settings.feed.files().collect();
        let is_chosen = |path: &str| self.choice.includes(path) && !own.contains(path);
        let mut paths: Vec<&str> = self.paths.iter().map(String::as_str).collect();
        paths.retain(|path| is_chosen(path));
        paths.sort_by_cached_key(|path| {
            let place = listed.iter().position(|listed| listed == path);
            place.unwrap_or(usize::MAX)
        });
        if let Some(main) = listed.first()
            && is_chosen(main)
            && !paths.contains(&main.as_str())
        {
            let message =
                "the generator no longer writes this feed, so its subscribers get nothing";
            let help = "turn the generator's feed on again, since atomgen edits it in place; if it \
                        has moved, redirect this address, and change the path on the `ids main` \
                        line of atomgen.lock";
            let warning = Diagnostic::warning("feed-gone", message).with_help(help);
            findings.push(warning.in_file(self.folder.display(main)));
        }
        for pattern in self.choice.unmatched(&self.paths) {
            let message = format!("the generator has no feed at {}", quoted(&pattern));
            let help = "correct `replace` under [built]; its paths start in the built folder";
            findings.push(
                Diagnostic::warning("no-feed", message)
                    .in_file(FILE)
                    .with_help(help),
            );
        }
        paths
    }
}

impl Replacement<'_> {
    pub(in crate::publish) fn wants(&self, post: &Post) -> bool {
        self.wanted.contains(post.file.as_str())
    }

    /// `withholds_text` says that part of the post is not for subscribers.
    pub(in crate::publish) fn add(
        &self,
        post: &Post,
        entry: &Entry,
        withholds_text: bool,
    ) -> Result<(), Diagnostic> {
        let as_html = |body: &TextBody| match body {
            TextBody::Plain(words) => xml::escaped(words),
            TextBody::Html(markup) => markup.clone(),
            TextBody::Xhtml(markup) => markup.as_str().to_owned(),
        };
        let summary = || entry.summary.as_ref().map(|text| as_html(&text.body));
        let open_summary = withholds_text.then(|| summary().unwrap_or_default());
        let body = match &entry.content {
            Some(Content::Html(markup)) => markup.clone(),
            Some(Content::Xhtml(markup)) => markup.as_str().to_owned(),
            Some(Content::Text(words)) => xml::escaped(words),
            _ if withholds_text => summary().unwrap_or_default(),
            _ => return Ok(()),
        };
        self.bodies.put(&post.file, &body, open_summary)
    }

    pub(in crate::publish) fn add_unrendered(&self, post: &Post) {
        self.faults.add_unrendered(&post.file);
    }

    /// Gives `output` each feed, once every post has been rendered.
    pub(crate) fn write(&self, output: &Output<'_>, findings: &mut Findings) -> Vec<EditedFeed> {
        let (mut edited, mut all) = (Vec::with_capacity(self.feeds.len()), Findings::default());
        for batch in batches(&self.feeds, |feed| feed.bytes) {
            let write = |feed| {
                let mut own = Findings::default();
                let report = self.write_feed(feed, output, &mut own);
                (own.keep(report), own)
            };
            for (report, own) in batch.par_iter().map(write).collect::<Vec<_>>() {
                edited.extend(report);
                all.append(own);
            }
            if all.has_errors() {
                break;
            }
        }
        findings.append(each_once(all));
        edited
    }

    fn write_feed(
        &self,
        feed: &PlannedFeed<'_>,
        output: &Output<'_>,
        findings: &mut Findings,
    ) -> Result<EditedFeed, Diagnostic> {
        let file = open(self.folder, &feed.path)?;
        if xxh3_64(file.text.as_bytes()) != feed.digest {
            let cause = io::Error::other("it changed during the build");
            let fault = Diagnostic::io("edit this feed", &file.feed.name, &cause);
            return Err(fault.with_help("let the generator finish, and build again"));
        }
        let is_dead = |address: &str| self.finder.is_dead(address);
        let editor = Editor::new(&file, findings);
        let (mut splices, report) = editor.edit(&feed.items, &feed.ids, &self.bodies, &is_dead)?;
        if splices.is_empty() {
            output.keep(feed.path.clone());
        } else {
            let pieces = splice::applied(&file.text, &mut splices);
            output.put_edited(feed.path.clone(), &pieces)?;
        }
        Ok(report)
    }
}

/// Drops repeated findings, since many feeds may hold the post that one is about.
fn each_once(mut findings: Findings) -> Findings {
    let mut said = HashSet::new();
    findings.retain(|found| said.insert(found.to_string()));
    findings
}

fn open(folder: &OutputFolder, path: &str) -> Result<FeedFile, Diagnostic> {
    FeedFile::open(&folder.location, path, &folder.display(path))
}

/// Splits `all` into batches of a bounded size. A feed that is larger makes a batch by itself.
fn batches<T>(mut all: &[T], size: impl Fn(&T) -> usize) -> impl Iterator<Item = &[T]> {
    std::iter::from_fn(move || {
        let mut bytes = 0_usize;
        let fitting = all.iter().take(BATCH_FEEDS).take_while(|one| {
            bytes = bytes.saturating_add(size(one));
            bytes <= BATCH_BYTES
        });
        let (batch, rest) = all.split_at_checked(fitting.count().max(1))?;
        all = rest;
        Some(batch)
    })
}

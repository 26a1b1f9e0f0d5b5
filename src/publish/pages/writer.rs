//! Writes each post's page while its entry is at hand, and then the home page and the copies.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::prelude::*;

use super::addresses::{self, FromPage, Links};
use super::copies::Copier;
use super::dead_links::dead_links;
use super::layout::{HOME, Layout, index_of, is_publishable, path_in_site};
use super::list::{List, PAGE};
use super::sources::Sources;
use super::view::{Listed, View};
use crate::atom::Content;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::publish::entry::EntryMaker;
use crate::publish::formats::{FeedEntry, html};
use crate::publish::output::LIST_PATH;
use crate::publish::planned_feed::Plan;
use crate::site::settings::{BodyStyle, ContentKind, Formulas};
use crate::syntax::paths;
use crate::syntax::template::Template;

/// A browser can show the whole text with its formulas, whatever the feed is set to.
pub(in crate::publish) const STYLE: BodyStyle = BodyStyle {
    content: ContentKind::Html,
    formulas: Formulas::MathMl,
};

/// How many of the newest posts the home page gives an excerpt, as `feed.html` does.
const WITH_EXCERPTS: usize = 10;

pub(in crate::publish) struct Pages<'a> {
    maker: &'a EntryMaker<'a>,
    copier: Copier<'a>,
    layout: Layout<'a>,
    sources: Sources<'a>,
    view: View<'a>,
    /// What the last build left.
    list: List,
    /// The names at the top of the output, which spare most dead links a look at the disk.
    top_names: HashSet<String>,
    /// The files that posts use, by their paths in the output.
    used: Mutex<BTreeMap<String, String>>,
    /// By the post's index.
    listed: Vec<OnceLock<Listed>>,
}

/// Removes what an earlier build wrote, on a site that has since turned `write_pages` off.
pub(in crate::publish) fn remove_all(copier: Copier<'_>) -> Result<(), Diagnostic> {
    let Some(list) = List::read(copier.files, copier.output)? else {
        return Ok(());
    };
    copier.remove_former(&list)?;
    copier.output.remove_if(LIST_PATH, |_| true)
}

impl<'a> Pages<'a> {
    pub(in crate::publish) fn new(
        maker: &'a EntryMaker<'a>,
        plan: &Plan,
        template: Option<&'a Template>,
        copier: Copier<'a>,
        findings: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        let (site, folders) = (maker.reading.site, maker.reading.folders);
        let top = std::fs::read_dir(&folders.output.location)
            .into_iter()
            .flatten()
            .flatten();
        Ok(Self {
            maker,
            copier,
            layout: Layout::new(maker.posts, &site.url, plan, maker.settings, findings),
            sources: Sources::new(copier.files, folders, findings),
            view: View::new(site, template, plan, maker.settings)?,
            list: List::read(copier.files, copier.output)?.unwrap_or_default(),
            top_names: top
                .filter_map(|entry| entry.file_name().into_string().ok())
                .collect(),
            used: Mutex::default(),
            listed: maker.posts.iter().map(|_| OnceLock::new()).collect(),
        })
    }

    /// Writes the page of the post at `index`. The `findings` after the first `others` are that post's.
    pub(in crate::publish) fn add(
        &self,
        index: usize,
        shown: &FeedEntry,
        findings: &mut Findings,
        others: usize,
    ) -> Result<(), Diagnostic> {
        let (post, entry) = (self.maker.posts[index].post, &shown.entry);
        let title = entry.title.plain().into_owned();
        let has_excerpt = index < WITH_EXCERPTS || title.trim().is_empty();
        let excerpt = if has_excerpt {
            html::excerpt(entry)
        } else {
            String::new()
        };
        self.listed[index].get_or_init(|| Listed { title, excerpt });

        let origin = self.maker.reading.site.url.origin();
        let (body, summary) = (html::content_or_summary(entry), html::summary(entry));
        let in_body = addresses::find(&body, origin);
        let in_summary = addresses::find(&summary, origin);
        let in_markup = in_body.iter().map(|at| &body[at.clone()]);
        let in_markup = in_markup.chain(in_summary.iter().map(|at| &summary[at.clone()]));
        let mut used: Vec<Cow<'_, str>> = in_markup.map(addresses::unescaped).collect();
        used.extend(entry.links.iter().map(|link| link.href.as_str().into()));
        if let Some(Content::OutOfLine(address, ..)) = &entry.content {
            used.push(address.as_str().into());
        }
        used.retain(|address| !self.publish(address));
        if !used.is_empty() {
            let source = self.maker.reload(index)?;
            findings.extend(dead_links(&used, post, &source, findings.since(others)));
        }
        // A cover that is missing has had its warning.
        if let Some(cover) = &shown.cover {
            self.publish(cover.as_str());
        }

        if let Some(path) = self.layout.page_of(index) {
            let from_page = self.links_from(&path);
            let content = from_page.rewrite(&body, &in_body);
            self.put(
                path,
                &self.view.post_page(post, shown, content, &from_page)?,
            )?;
        }
        Ok(())
    }

    fn links_from(&self, path: &str) -> FromPage<'a> {
        let reading = &self.maker.reading;
        // Drafts are only ever looked at, and never served.
        let links = if reading.drafts {
            Links::ForTheDisk
        } else {
            Links::ForServers
        };
        FromPage::new(path, &reading.site.url, links)
    }

    fn put(&self, path: String, page: &str) -> Result<(), Diagnostic> {
        let was_a_copy = |_: &[u8]| self.copier.is_ours(&path, &self.list);
        self.copier
            .output
            .put_over(path.clone(), page.as_bytes(), was_a_copy)
    }

    /// Notes the file that `address` needs. Returns false if nothing will be at that address.
    fn publish(&self, address: &str) -> bool {
        let url = &self.maker.reading.site.url;
        let Some(path) = path_in_site(address, url) else {
            let rest = address.strip_prefix(url.origin());
            return !rest.is_some_and(|rest| rest.starts_with('/'));
        };
        let is_folder = path.is_empty() || path.ends_with('/');
        let is_written =
            |path: &str| self.sources.statics.contains_key(path) || self.layout.has(path);
        if !is_folder && is_written(&path) {
            return true;
        }
        let index = index_of(&path);
        if is_written(&index) {
            return true;
        }
        if !is_folder && is_publishable(&path) {
            if self.used().contains_key(&*path) {
                return true;
            }
            // Where the output is the site's own folder, a file is not its own source.
            let is_source = |file: &String| *file != self.copier.output.display(&path);
            let source = self.sources.at(&path, &self.layout).find(is_source);
            if let Some(file) = source {
                self.used().insert(path.into_owned(), file);
                return true;
            }
        }
        self.has_foreign_file(&path) || self.has_foreign_file(&index)
    }

    fn used(&self) -> MutexGuard<'_, BTreeMap<String, String>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_foreign_file(&self, path: &str) -> bool {
        let top = path.split('/').next().unwrap_or(path);
        self.top_names.contains(top)
            && self
                .copier
                .output
                .location(path)
                .is_ok_and(|file| file.is_file())
            && !self.copier.is_ours(path, &self.list)
    }

    /// Writes the home page and the copies, and removes the files that no longer belong.
    pub(in crate::publish) fn finish(mut self, findings: &mut Findings) -> Result<(), Diagnostic> {
        let metadata = &self.maker.reading.site.metadata;
        for picture in [&metadata.icon, &metadata.logo].into_iter().flatten() {
            self.publish(picture.as_str());
        }
        let mut files = self.copy_all(findings);
        if !files.contains_key(HOME) {
            let all = self
                .maker
                .posts
                .iter()
                .zip(std::mem::take(&mut self.listed));
            let posts =
                all.filter_map(|(tracked, listed)| Some((tracked.post, listed.into_inner()?)));
            let home = self.view.home_page(posts, &self.links_from(HOME))?;
            self.put(HOME.to_owned(), &home)?;
            files.insert(HOME.to_owned(), None);
        }
        self.copier.remove_former(&self.list)?;
        files.extend(self.layout.into_pages().map(|path| (path, None)));
        let lines = files
            .iter()
            .map(|(path, digest)| (path.as_str(), digest.as_deref().unwrap_or(PAGE)));
        let list = List::text(lines);
        self.copier
            .output
            .put_over(LIST_PATH.to_owned(), list.as_bytes(), |_| true)
    }

    /// Returns the digest of each copy, by its path.
    fn copy_all(&self, findings: &mut Findings) -> BTreeMap<String, Option<String>> {
        let used = std::mem::take(&mut *self.used());
        let copy = |(path, file): (&String, &String)| {
            let mut found = Findings::default();
            let digest = match self.layout.owner_of(path) {
                Some(owner) => Err(in_the_way(file, path, &owner)),
                None => self.copier.copy(file, path, &self.list, &mut found),
            };
            (path.clone(), found.keep(digest), found)
        };
        let copies: Vec<_> = self
            .sources
            .statics
            .par_iter()
            .chain(&used)
            .map(copy)
            .collect();
        let mut digests = BTreeMap::new();
        for (path, digest, found) in copies {
            findings.append(found);
            digests.insert(path, digest);
        }
        digests
    }
}

fn in_the_way(file: &str, path: &str, owner: &str) -> Diagnostic {
    let message = format!(
        "this file cannot be copied to {}, because {owner} is there",
        quoted(path)
    );
    let help = format!("rename or delete {}", quoted(paths::name_of(file)));
    Diagnostic::error("path-taken", message)
        .in_file(file)
        .with_help(help)
}

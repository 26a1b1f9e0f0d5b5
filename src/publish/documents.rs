//! Renders each post once: for its Entry Document, and for all the feeds that hold it.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::body_cache::BodyCache;
use super::entry::EntryMaker;
use super::listings::Listings;
use super::open_feeds::OpenFeeds;
use super::output::Output;
use super::pages::{self, Pages};
use super::protect::Protector;
use super::replace::Replacement;
use crate::atom::{Entry, write};
use crate::diagnostic::{Diagnostic, Findings};
use crate::posts::batch::{self, batched};
use crate::site::settings::{BodyStyle, ContentKind};
use crate::syntax::source::Source;

pub(super) struct DocumentWriter<'a> {
    pub maker: &'a EntryMaker<'a>,
    pub feeds: &'a OpenFeeds<'a>,
    pub listings: &'a Listings<'a>,
    pub pages: Option<&'a Pages<'a>>,
    pub protector: &'a Protector<'a>,
    pub output: &'a Output<'a>,
    pub bodies: &'a BodyCache,
    pub replacement: Option<&'a Replacement<'a>>,
}

/// A post that has to be rendered.
struct Task {
    index: usize,
    /// The path of its Entry Document.
    path: String,
    /// It has none if it must be rendered on each run.
    cache_key: Option<u128>,
}

/// After one failure to write, such as a full disk, the rest would only repeat it.
#[derive(Default)]
struct FirstFailure(OnceLock<Diagnostic>);

impl FirstFailure {
    fn attempt(&self, write: impl FnOnce() -> Result<(), Diagnostic>) {
        if self.0.get().is_none()
            && let Err(failure) = write()
        {
            self.0.get_or_init(|| failure);
        }
    }
}

impl DocumentWriter<'_> {
    pub(super) fn write_all(
        &self,
        progress: &(dyn Fn(usize, usize) + Sync),
        findings: &mut Findings,
    ) {
        let count = self.maker.posts.len();
        let (failure, done) = (FirstFailure::default(), AtomicUsize::new(0));
        let write_batch = |first: usize| {
            let indexes = first..count.min(first + batch::SIZE);
            let found = self.write_batch(indexes.clone(), &failure);
            for _ in indexes {
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, count);
            }
            found
        };
        let firsts = (0..count).into_par_iter().step_by(batch::SIZE);
        let found: Vec<Findings> = firsts.with_max_len(1).map(write_batch).collect();
        for of_batch in found {
            findings.append(of_batch);
        }
        if let Some(failure) = failure.0.into_inner() {
            findings.push(failure);
        }
    }

    fn write_batch(&self, indexes: Range<usize>, failure: &FirstFailure) -> Findings {
        let mut findings = Findings::default();
        let tasks = indexes.filter_map(|index| self.task_unless_cached(index));
        let sources = tasks.map(|task| (self.maker.reload(task.index), task));
        let sources = batched(sources, |(source, _)| {
            source.as_ref().map_or(0, |source| source.text.len())
        });
        let documents = sources.filter_map(|(source, task)| {
            let source = findings.keep(source)?;
            let document = self.render(source, &task, failure, &mut findings)?;
            // A post that no feed holds is still rendered, so that its faults are reported.
            let is_wanted = self.maker.settings.entry_documents;
            is_wanted.then_some((task.path, document))
        });
        for (path, document) in batched(documents, |(_, document)| document.len()) {
            failure.attempt(|| self.protector.put(path, document));
        }
        findings
    }

    /// Keeps the post's Entry Document if that is right and no feed needs the entry.
    fn task_unless_cached(&self, index: usize) -> Option<Task> {
        let path = self.maker.document_path(index);
        let mut cache_key = None;
        if self.maker.settings.entry_documents && !self.feeds.hold(index) {
            let tracked = &self.maker.posts[index];
            let (style, site) = (self.maker.settings.style(), self.maker.reading.site);
            cache_key = self
                .bodies
                .key(tracked.post, &tracked.record.id, style, site);
        }
        let head = || self.document(&self.maker.head(index));
        let read = |length| self.output.current(&path, length).ok()?;
        if cache_key.is_some_and(|key| self.bodies.confirms(key, head, read)) {
            self.output.keep(path);
            return None;
        }
        Some(Task {
            index,
            path,
            cache_key,
        })
    }

    /// Gives the post's entry to its feeds, and returns its Entry Document.
    fn render(
        &self,
        source: Source,
        task: &Task,
        failure: &FirstFailure,
        findings: &mut Findings,
    ) -> Option<String> {
        let (index, found_before) = (task.index, findings.len());
        let styles = self
            .feeds
            .styles(index)
            .chain(self.pages.map(|_| pages::STYLE));
        let post = self.maker.posts[index].post;
        let replacement = self
            .replacement
            .filter(|replacement| replacement.wants(post));
        let styles = styles.chain(replacement.map(|_| self.style_for_others()));
        let entries = self.maker.make_from(index, source, styles, findings);
        let Some(entries) = entries else {
            self.replacement?.add_unrendered(post);
            return None;
        };
        if let Some(replacement) = replacement {
            let entry = &entries.in_style(self.style_for_others()).entry;
            failure.attempt(|| replacement.add(post, entry, entries.withholds_text));
        }
        let usual = &entries.usual.entry;
        self.listings.add(index, usual, post);
        failure.attempt(|| self.feeds.add(index, &entries));
        if let Some(pages) = self.pages {
            failure.attempt(|| {
                pages.add(
                    index,
                    entries.in_style(pages::STYLE),
                    findings,
                    found_before,
                )
            });
        }
        let document = self.document(usual);
        // A body that has findings is rendered each time, so that they are reported each time.
        if let Some(key) = task.cache_key
            && !entries.looked_elsewhere
            && findings.len() == found_before
        {
            self.bodies.remember(key, &document);
        }
        Some(document)
    }

    /// The style of the bodies in the generator's feeds, which are always HTML.
    fn style_for_others(&self) -> BodyStyle {
        let mut style = self.maker.settings.style();
        if style.content == ContentKind::Xhtml {
            style.content = ContentKind::Html;
        }
        style
    }

    fn document(&self, entry: &Entry) -> String {
        write::entry_document(entry, Some(&self.maker.source))
    }
}

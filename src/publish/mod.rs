//! Which entries go into which documents, and writing them all. Entry point: [`Publication::write`].

mod archives;
mod body_cache;
mod entry;
pub(crate) mod formats;
pub(crate) mod output;
mod plan;
mod protect;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use crate::atom::{Entry, write};
use crate::body::BodySettings;
use crate::diagnostic::{Diagnostic, Findings};
use crate::identity::Assignment;
use crate::posts::batch::{self, batched};
use crate::posts::{Catalog, Reading};
use crate::publish::output::Output;
use crate::site::settings::Settings;
use crate::site::settings::{OPML_PATH, PAGE_PATH, USUAL_FEED_NAMES};
use crate::syntax::source::Source;
pub(crate) use body_cache::BodyCache;
pub(crate) use entry::EntryMaker;
use formats::{html as pages, opml};
use plan::PlannedFeed;
use protect::Protector;

pub(crate) struct Publication<'a> {
    pub settings: &'a Settings,
    pub reading: Reading<'a>,
    pub body_settings: BodySettings<'a>,
    pub catalog: &'a Catalog,
    pub output: &'a Output<'a>,
    pub bodies: &'a BodyCache,
    /// Told how many posts are done, and how many there are.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

/// A feed that collects its entries as they are rendered, and is written when it has them all.
struct Pending {
    plan: PlannedFeed,
    entries: Mutex<Vec<Option<Arc<str>>>>,
    missing: AtomicUsize,
}

/// A feed that holds a post, and the post's place in it.
type Slot = (usize, usize);

/// What the threads share while they write.
struct Run<'a> {
    publication: &'a Publication<'a>,
    maker: EntryMaker<'a>,
    protector: Protector<'a>,
    feeds: Vec<Pending>,
    /// For each post.
    slots: Vec<Vec<Slot>>,
    cards: Mutex<Vec<(usize, minijinja::Value)>>,
    done: AtomicUsize,
    /// After one failure to write, such as a full disk, the rest would only repeat it.
    fault: OnceLock<Diagnostic>,
}

/// A post that has to be rendered.
struct Task {
    index: usize,
    path: String,
    /// For the cache, unless it is rendered on each run.
    key: Option<u128>,
}

impl Publication<'_> {
    /// Returns how many entries the main feed has.
    pub(crate) fn write(&self, assignment: &mut Assignment<'_>, findings: &mut Findings) -> usize {
        let settings = self.settings;
        let plans = plan::feeds(settings, assignment, self.reading.now);
        let posts = &assignment.posts;
        let mut slots: Vec<Vec<Slot>> = vec![Vec::new(); posts.len()];
        for (feed, plan) in plans.iter().enumerate() {
            plan.posts
                .iter()
                .enumerate()
                .for_each(|(position, &post)| slots[post].push((feed, position)));
        }
        let pending = |plan: PlannedFeed| Pending {
            entries: Mutex::new(vec![None; plan.posts.len()]),
            missing: plan.posts.len().into(),
            plan,
        };
        let feeds: Vec<Pending> = plans.into_iter().map(pending).collect();
        let old_seals = std::mem::take(&mut assignment.rest.seals);
        let protector = Protector::new(settings, self.output, &old_seals);
        let maker = EntryMaker::new(
            settings,
            self.reading,
            self.body_settings,
            self.catalog,
            assignment,
            findings,
        );

        let run = Run {
            publication: self,
            maker,
            protector,
            feeds,
            slots,
            cards: Mutex::default(),
            done: AtomicUsize::new(0),
            fault: OnceLock::new(),
        };
        let batches = (0..posts.len())
            .into_par_iter()
            .step_by(batch::SIZE)
            .with_max_len(1);
        let found: Vec<Findings> = batches
            .map(|first| run.write_posts(first..posts.len().min(first + batch::SIZE)))
            .collect();
        found.into_iter().for_each(|own| findings.append(own));
        let Run {
            protector,
            feeds,
            cards,
            fault,
            ..
        } = run;
        fault
            .into_inner()
            .into_iter()
            .for_each(|fault| findings.push(fault));
        for feed in feeds.iter().filter(|feed| feed.plan.posts.is_empty()) {
            findings.keep(feed.write(&protector));
        }

        let mut cards = cards.into_inner().unwrap_or_else(PoisonError::into_inner);
        cards.sort_by_key(|(index, _)| *index);
        let listed: Vec<&PlannedFeed> = feeds
            .iter()
            .map(|feed| &feed.plan)
            .filter(|plan| !plan.is_archive)
            .collect();
        findings.keep(self.write_lists(&listed, cards.into_iter().map(|(_, card)| card).collect()));
        assignment.rest.seals = protector.into_seals();
        feeds[0].plan.posts.len()
    }

    /// The OPML list and the page for visitors.
    fn write_lists(
        &self,
        feeds: &[&PlannedFeed],
        cards: Vec<minijinja::Value>,
    ) -> Result<(), Diagnostic> {
        let settings = self.settings;
        if settings.feed.by.is_empty() {
            self.refuse_plain_text(OPML_PATH, opml::MARK)?;
        } else {
            self.output.put(
                OPML_PATH.to_owned(),
                opml::write(settings, feeds).as_bytes(),
            )?;
        }
        if settings.feed.page {
            self.output.put(
                PAGE_PATH.to_owned(),
                pages::feed_page(settings, feeds, cards)?.as_bytes(),
            )?;
        } else {
            self.refuse_plain_text(PAGE_PATH, pages::MARK)?;
        }
        let mut former_paths = USUAL_FEED_NAMES
            .into_iter()
            .filter(|name| *name != settings.feed.path);
        former_paths
            .try_for_each(|path| self.refuse_plain_text(path, "<generator>atomgen</generator>"))
    }

    /// Under encryption, fails if a file that this build does not write is there and has `mark`.
    fn refuse_plain_text(&self, path: &str, mark: &str) -> Result<(), Diagnostic> {
        let settings = self.settings;
        let is_marked = |left: Vec<u8>| String::from_utf8_lossy(&left).contains(mark);
        if settings.protection.encryption.is_none()
            || !self
                .output
                .current(path, crate::diagnostic::limits::FILE_BYTES)?
                .is_some_and(is_marked)
        {
            return Ok(());
        }
        let fault = Diagnostic::error(
            "plain-text-left",
            "an earlier build wrote this file, and it may show what is now encrypted",
        );
        Err(fault
            .in_file(settings.folders.output.display(path))
            .with_help("delete it"))
    }
}

impl Run<'_> {
    fn write_posts(&self, indexes: Range<usize>) -> Findings {
        let Publication {
            reading, progress, ..
        } = self.publication;
        let mut findings = Findings::default();
        let tasks = indexes
            .clone()
            .filter_map(|index| self.task_unless_right(index));
        let sources = tasks.map(|task| (reading.reload(self.maker.posts[task.index].post), task));
        let documents = batched(sources, |(source, _)| {
            source.as_ref().map_or(0, |source| source.text.len())
        })
        .filter_map(|(source, task)| self.render(findings.keep(source)?, task, &mut findings));
        for (path, document) in batched(documents, |(_, document)| document.len()) {
            self.unless_stuck(|| self.protector.put(path, document));
        }
        for _ in indexes {
            progress(
                self.done.fetch_add(1, Ordering::Relaxed) + 1,
                self.maker.posts.len(),
            );
        }
        findings
    }

    /// Keeps the post's Entry Document if that is right and no feed needs the entry.
    fn task_unless_right(&self, index: usize) -> Option<Task> {
        let Publication { output, bodies, .. } = self.publication;
        let path = self.maker.document_path(index);
        let key = self.slots[index]
            .is_empty()
            .then(|| bodies.key(self.maker.posts[index].post, self.maker.id(index)))
            .flatten();
        let head = || self.document(&self.maker.head(index));
        if key.is_some_and(|key| {
            bodies.confirms(key, head, |length| output.current(&path, length).ok()?)
        }) {
            output.keep(path);
            return None;
        }
        Some(Task { index, path, key })
    }

    /// Gives the post's entry to its feeds, and returns the path and the text of its Entry Document.
    fn render(
        &self,
        source: Source,
        task: Task,
        findings: &mut Findings,
    ) -> Option<(String, String)> {
        let Publication {
            settings, bodies, ..
        } = self.publication;
        let (feed, Task { index, path, key }, found_before) =
            (&settings.feed, task, findings.len());
        let (entry, looked_elsewhere) = self.maker.make_from(index, source, findings)?;
        if feed.page && index < pages::LATEST.min(feed.limit) {
            let card = pages::card(&entry, self.maker.posts[index].post);
            self.cards
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push((index, card));
        }
        self.unless_stuck(|| self.add_to_feeds(&entry, &self.slots[index]));
        let document = self.document(&entry);
        // A body that has findings is rendered each time, so that they are reported each time.
        key.filter(|_| !looked_elsewhere && findings.len() == found_before)
            .inspect(|&key| bodies.remember(key, &document));
        Some((path, document))
    }

    fn unless_stuck(&self, write: impl FnOnce() -> Result<(), Diagnostic>) {
        if let Some(Err(fault)) = self.fault.get().is_none().then(write) {
            self.fault.get_or_init(|| fault);
        }
    }

    fn document(&self, entry: &Entry) -> String {
        write::entry_document(entry, Some(&self.maker.source))
    }

    /// A post is rendered once, and serialized once for all the feeds that hold it.
    fn add_to_feeds(&self, entry: &Entry, slots: &[Slot]) -> Result<(), Diagnostic> {
        if slots.is_empty() {
            return Ok(());
        }
        let fragment: Arc<str> = match &self.publication.settings.protection.signing {
            Some(signing) if signing.entries => self
                .protector
                .signed_entry(entry, &self.maker.source)?
                .into(),
            _ => write::entry_in_feed(entry).into(),
        };
        for &(feed, position) in slots {
            let feed = &self.feeds[feed];
            feed.entries.lock().unwrap_or_else(PoisonError::into_inner)[position] =
                Some(Arc::clone(&fragment));
            if feed.missing.fetch_sub(1, Ordering::AcqRel) == 1 {
                feed.write(&self.protector)?;
            }
        }
        Ok(())
    }
}

impl Pending {
    fn write(&self, protector: &Protector<'_>) -> Result<(), Diagnostic> {
        let entries =
            std::mem::take(&mut *self.entries.lock().unwrap_or_else(PoisonError::into_inner));
        protector.put(
            self.plan.path.clone(),
            write::feed(&self.plan.head, entries.into_iter().flatten()),
        )
    }
}

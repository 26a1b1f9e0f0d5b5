//! Feeds that collect their entries while the posts are rendered.
//!
//! Each is written as soon as it has them all, so that memory holds the entries of only the feeds
//! that are still open. An entry is serialized once for all the feeds that hold it.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::checks;
use super::entry::Entries;
use super::formats::{Atom, Formats, Item};
use super::output::Output;
use super::planned_feed::{Plan, PlannedFeed};
use super::protect::Protector;
use crate::atom::Source;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::settings::{BodyStyle, Format};
use crate::syntax::iri::SiteUrl;

pub(super) struct OpenFeeds<'a> {
    feeds: Vec<OpenFeed<'a>>,
    /// The places of each post, by the post's index.
    places: Vec<Vec<Place>>,
    formats: Formats<'a>,
    url: &'a SiteUrl,
    protector: &'a Protector<'a>,
    output: &'a Output<'a>,
    /// The warnings are sorted by the feed's path, since the threads finish in any order.
    warnings: Mutex<BTreeMap<String, Diagnostic>>,
}

/// One feed in one format.
struct OpenFeed<'a> {
    plan: &'a PlannedFeed,
    format: Format,
    path: &'a str,
    /// Each with its position, in the order in which they came.
    items: Mutex<Vec<(usize, Item)>>,
}

/// A feed that holds a post, and the post's position in it.
#[derive(Clone, Copy)]
struct Place {
    feed: usize,
    position: usize,
}

impl<'a> OpenFeeds<'a> {
    /// `source` describes the main feed to an entry that is copied out of it.
    pub(super) fn new(
        plan: &'a Plan,
        post_count: usize,
        source: &'a Source,
        url: &'a SiteUrl,
        protector: &'a Protector<'a>,
        output: &'a Output<'a>,
    ) -> Self {
        let (mut feeds, mut places) = (Vec::new(), vec![Vec::new(); post_count]);
        for plan in plan.feeds() {
            for (format, path) in plan.files() {
                let feed = feeds.len();
                for (position, &post) in plan.posts.iter().enumerate() {
                    places[post].push(Place { feed, position });
                }
                let items = Mutex::default();
                feeds.push(OpenFeed {
                    plan,
                    format,
                    path,
                    items,
                });
            }
        }
        let signer = protector.entry_signer();
        Self {
            feeds,
            places,
            formats: Formats {
                atom: Atom { signer, source },
            },
            url,
            protector,
            output,
            warnings: Mutex::default(),
        }
    }

    /// Whether any feed holds the post.
    pub(super) fn hold(&self, post: usize) -> bool {
        !self.places[post].is_empty()
    }

    /// The style of each feed that holds the post.
    pub(super) fn styles(&self, post: usize) -> impl Iterator<Item = BodyStyle> {
        let places = self.places[post].iter();
        places.map(|place| self.feeds[place.feed].plan.style)
    }

    /// Gives the post's entry to its feeds, and writes those that it completes.
    pub(super) fn add(&self, post: usize, entries: &Entries) -> Result<(), Diagnostic> {
        let mut serialized: Vec<((Format, BodyStyle), Item)> = Vec::new();
        for place in &self.places[post] {
            let feed = &self.feeds[place.feed];
            let kind = (feed.format, feed.plan.style);
            let item = match serialized.iter().find(|(known, _)| *known == kind) {
                Some((_, item)) => item.clone(),
                None => {
                    let entry = entries.in_style(feed.plan.style);
                    let item = self.formats.get(feed.format).item(entry)?;
                    serialized.push((kind, item.clone()));
                    item
                }
            };
            if let Some(items) = feed.add(place.position, item) {
                self.write(feed, &items)?;
            }
        }
        Ok(())
    }

    /// Writes the feeds that no post completes, since they hold none, and gives the warnings.
    pub(super) fn finish(self, findings: &mut Findings) {
        for feed in &self.feeds {
            if feed.plan.posts.is_empty() {
                findings.keep(self.write(feed, &[]));
            }
        }
        let warnings = self.warnings.into_inner();
        for warning in warnings
            .unwrap_or_else(PoisonError::into_inner)
            .into_values()
        {
            findings.push(warning);
        }
    }

    fn write(&self, feed: &OpenFeed<'_>, items: &[Item]) -> Result<(), Diagnostic> {
        let (format, address) = (self.formats.get(feed.format), self.url.below(feed.path));
        let document = format.document(&feed.plan.head, &address, items)?;
        if let Some(warning) = checks::large_feed(document.len()) {
            let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
            let file = self.output.display(feed.path);
            warnings.insert(file.clone(), warning.in_file(file));
        }
        // Only Atom is signed, and the settings allow no other format beside encryption.
        match feed.format {
            Format::Atom => self.protector.put(feed.path.to_owned(), document),
            _ => self
                .output
                .put_feed(feed.path.to_owned(), document.as_bytes()),
        }
    }
}

impl OpenFeed<'_> {
    /// Returns all the items in their order, if this was the last.
    fn add(&self, position: usize, item: Item) -> Option<Vec<Item>> {
        let mut items = self.items.lock().unwrap_or_else(PoisonError::into_inner);
        items.push((position, item));
        if items.len() < self.plan.posts.len() {
            return None;
        }
        let mut all = std::mem::take(&mut *items);
        all.sort_unstable_by_key(|(position, _)| *position);
        Some(all.into_iter().map(|(_, item)| item).collect())
    }
}

//! Feeds that collect their entries while the posts are rendered.
//!
//! Each is written as soon as it has them all, so that memory holds the entries of only the feeds
//! that are still open. An entry is serialized once for all the feeds that hold it.

use std::sync::{Mutex, PoisonError};

use super::entry::Entries;
use super::formats::{Atom, FeedFormat, Item};
use super::planned_feed::{Plan, PlannedFeed};
use super::protect::Protector;
use crate::atom::Source;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::settings::BodyStyle;

pub(super) struct OpenFeeds<'a> {
    feeds: Vec<OpenFeed<'a>>,
    /// By the post's index.
    places: Vec<Vec<Place>>,
    atom: Atom<'a>,
    protector: &'a Protector<'a>,
}

struct OpenFeed<'a> {
    plan: &'a PlannedFeed,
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
        protector: &'a Protector<'a>,
    ) -> Self {
        let (mut feeds, mut places) = (Vec::new(), vec![Vec::new(); post_count]);
        for plan in plan.feeds() {
            let feed = feeds.len();
            for (position, &post) in plan.posts.iter().enumerate() {
                places[post].push(Place { feed, position });
            }
            let items = Mutex::default();
            feeds.push(OpenFeed { plan, items });
        }
        let signer = protector.entry_signer();
        Self {
            feeds,
            places,
            atom: Atom { signer, source },
            protector,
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
        let mut serialized: Vec<(BodyStyle, Item)> = Vec::new();
        for place in &self.places[post] {
            let feed = &self.feeds[place.feed];
            let style = feed.plan.style;
            let item = match serialized.iter().find(|(known, _)| *known == style) {
                Some((_, item)) => item.clone(),
                None => {
                    let item = self.atom.item(entries.in_style(style))?;
                    serialized.push((style, item.clone()));
                    item
                }
            };
            if let Some(items) = feed.add(place.position, item) {
                self.write(feed, &items)?;
            }
        }
        Ok(())
    }

    /// Writes the feeds that no post completes, since they hold none.
    pub(super) fn finish(self, findings: &mut Findings) {
        for feed in &self.feeds {
            if feed.plan.posts.is_empty() {
                findings.keep(self.write(feed, &[]));
            }
        }
    }

    fn write(&self, feed: &OpenFeed<'_>, items: &[Item]) -> Result<(), Diagnostic> {
        let document = self.atom.document(&feed.plan.head, items);
        self.protector.put(feed.plan.path.clone(), document)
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

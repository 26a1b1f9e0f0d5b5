//! The feeds of a build, before any post is rendered.

use crate::atom::{Feed, Link, MediaType};
use crate::identity::{Record, TrackedPost};
use crate::site::settings::{BodyStyle, Format, SiteInfo};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;

pub(super) struct Plan {
    pub main: PlannedFeed,
    /// The other feeds that can be subscribed to.
    pub further: Vec<PlannedFeed>,
    pub archives: Vec<PlannedFeed>,
}

impl Plan {
    pub(super) fn feeds(&self) -> impl Iterator<Item = &PlannedFeed> {
        std::iter::once(&self.main)
            .chain(&self.further)
            .chain(&self.archives)
    }

    /// The path of each feed in each of its formats.
    pub(super) fn files(&self) -> impl Iterator<Item = (&str, &PlannedFeed)> {
        self.feeds()
            .flat_map(|feed| feed.files().map(move |(_, path)| (path, feed)))
    }
}

pub(super) struct PlannedFeed {
    /// The path of its Atom document.
    pub path: String,
    pub rss: Option<String>,
    pub json: Option<String>,
    /// The feed without its entries.
    pub head: Feed,
    /// The indexes of its posts, in the feed's order.
    pub posts: Vec<usize>,
    pub style: BodyStyle,
}

impl PlannedFeed {
    pub(super) fn new(
        site: &SiteInfo,
        id: Id,
        path: String,
        style: BodyStyle,
        all: &[TrackedPost<'_>],
        posts: Vec<usize>,
    ) -> Self {
        // A feed without entries has a fixed time, so that its bytes do not depend on the clock.
        let times = posts.iter().map(|&index| all[index].updated());
        let updated = times.max().unwrap_or(Timestamp::EPOCH);
        let mut head = Feed::new(id, site.title.clone(), updated);
        head.metadata = site.metadata.clone();
        // RFC 4287 section 4.1.1. A configured one is the main feed's alone.
        head.metadata.links.retain(|link| !is_self(link));
        head.metadata.links.push(atom_link("self", &path, site));
        Self {
            path,
            rss: None,
            json: None,
            head,
            posts,
            style,
        }
    }

    pub(super) fn files(&self) -> impl Iterator<Item = (Format, &str)> {
        let files = [
            (Format::Atom, Some(self.path.as_str())),
            (Format::Rss, self.rss.as_deref()),
            (Format::Json, self.json.as_deref()),
        ];
        files
            .into_iter()
            .filter_map(|(format, path)| Some((format, path?)))
    }

    /// Losing a post is a change too, so the feed's `updated` does not go back with its entries.
    pub(super) fn date_by_removals<'r>(&mut self, gone: impl IntoIterator<Item = &'r Record>) {
        let times = gone.into_iter().filter_map(Record::removed_at);
        self.head.updated = times.fold(self.head.updated, Timestamp::max);
    }

    pub(super) fn link(&mut self, rel: &'static str, path: &str, site: &SiteInfo) {
        self.head.metadata.links.push(atom_link(rel, path, site));
    }
}

pub(super) fn is_self(link: &Link) -> bool {
    link.relation() == "self"
}

/// The main feed's address: the configured one, as behind a feed service, or else its file's.
pub(super) fn main_self_link(path: &str, site: &SiteInfo) -> Link {
    let configured = site.metadata.links.iter().find(|link| is_self(link));
    configured.map_or_else(|| atom_link("self", path, site), Link::clone)
}

/// A link to the Atom document at `path` in the output.
pub(super) fn atom_link(rel: &'static str, path: &str, site: &SiteInfo) -> Link {
    Link::to(rel, site.url.below(path), Some(MediaType::atom()))
}

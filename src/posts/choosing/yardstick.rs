//! What the surest posts and the site's feeds have in common. Other sections are compared with it.

use std::collections::HashSet;

use crate::atom::LanguageTag;
use crate::built::BuiltSite;
use crate::built::layout::Layout;
use crate::posts::candidate::{Candidate, PostPage};
use crate::site::conventions::PostPlaces;
use crate::syntax::date::Timestamp;

/// A sample of this size shows what the posts' pages have in common.
const SAMPLE_PAGES: usize = 200;

pub(super) struct Yardstick {
    /// The kinds of element that the posts' pages have.
    layout: Layout,
    home_layout: Layout,
    /// See [`chosen_pages`].
    chosen: HashSet<usize>,
    /// How many the surest posts are.
    posts: usize,
    in_main_feed: HashSet<usize>,
    /// The pages in any of the site's feeds.
    in_feeds: HashSet<usize>,
    /// The main feed has every post from this time on.
    feed_start: Option<Timestamp>,
    feed_language: Option<LanguageTag>,
}

/// The pages that the site's writer has chosen for its main feed. Hugo and Zola put every dated
/// page there, About among them, which says nothing.
pub(super) fn chosen_pages(built: &BuiltSite, places: PostPlaces) -> HashSet<usize> {
    match places {
        PostPlaces::AmongPages => HashSet::new(),
        _ => pages_in_main_feed(built),
    }
}

fn pages_in_main_feed(built: &BuiltSite) -> HashSet<usize> {
    built
        .main_feed()
        .map(|feed| built.pages_in(feed))
        .unwrap_or_default()
}

fn date_and_page(candidate: &Candidate) -> Option<(Timestamp, &PostPage)> {
    candidate.date().zip(candidate.page.as_deref())
}

impl Yardstick {
    /// `sure` has the indexes in `all` of the surest posts.
    pub(super) fn new(
        all: &[Candidate],
        sure: &[usize],
        built: &BuiltSite,
        places: PostPlaces,
    ) -> Self {
        let posts: Vec<_> = sure
            .iter()
            .filter_map(|&place| date_and_page(&all[place]))
            .collect();
        let sample = posts
            .iter()
            .step_by(posts.len().div_ceil(SAMPLE_PAGES).max(1));
        let layouts: Vec<&Layout> = sample.map(|(_, page)| &page.layout).collect();
        let in_main_feed = pages_in_main_feed(built);
        let listed = || {
            posts
                .iter()
                .filter(|(_, page)| in_main_feed.contains(&page.place))
        };
        // A feed that lacks the newest post is stale, or is for something else.
        let newest = posts.iter().map(|(date, _)| date).max();
        let is_current = listed().any(|(date, _)| Some(date) == newest);
        Self {
            layout: Layout::usual(&layouts),
            home_layout: built.home_layout(),
            chosen: chosen_pages(built, places),
            in_feeds: built.pages_in_feeds(),
            feed_start: listed().map(|(date, _)| *date).min().filter(|_| is_current),
            feed_language: listed().find_map(|(_, page)| page.language.clone()),
            posts: posts.len(),
            in_main_feed,
        }
    }

    pub(super) fn is_chosen(&self, candidate: &Candidate) -> bool {
        candidate
            .page
            .as_ref()
            .is_some_and(|page| self.chosen.contains(&page.place))
    }

    /// Whether the main feed has more of `section` than there are surest posts. Subscribers then
    /// know the blog by this section, and Hugo too takes the largest section for the main one.
    pub(super) fn fills_main_feed(&self, section: &[&Candidate]) -> bool {
        let pages = section.iter().filter_map(|one| one.page.as_ref());
        let listed = pages.filter(|page| self.in_main_feed.contains(&page.place));
        listed.count() > self.posts
    }

    /// Whether no feed has any of `section`, though the main feed has posts of the same time.
    pub(super) fn is_left_out_of_feeds(&self, section: &[&Candidate]) -> bool {
        let pages = || section.iter().filter_map(|one| date_and_page(one));
        // A translation may have no feed at all.
        let is_due = pages().any(|(date, page)| {
            self.feed_start.is_some_and(|start| date > start) && page.language == self.feed_language
        });
        is_due && !pages().any(|(_, page)| self.in_feeds.contains(&page.place))
    }

    /// Whether its page has at least half of what the posts' pages have, and half of what tells
    /// them from the home page. Another collection may lack their tags, comments and neighbours.
    pub(super) fn is_like_posts(&self, candidate: &Candidate) -> bool {
        let Some(page) = &candidate.page else {
            return false;
        };
        let has_half = |kinds: Layout| (kinds - page.layout).count() * 2 <= kinds.count();
        has_half(self.layout) && has_half(self.layout - self.home_layout)
    }
}

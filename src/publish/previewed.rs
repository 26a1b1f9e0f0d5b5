//! The entries that the preview shows: those of the main feed, and all drafts.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::entry::EntryMaker;
use super::selection::Timeline;
use crate::atom::Entry;
use crate::diagnostic::Findings;
use crate::posts::Post;
use crate::site::settings::Selection;

impl<'a> EntryMaker<'a> {
    /// In the main feed's order. Every post is rendered, so that the page has every finding.
    pub(crate) fn previewed(&self, findings: &mut Findings) -> Vec<(Entry, &'a Post)> {
        let order = self.previewed_posts();
        let is_shown: HashSet<usize> = order.iter().copied().collect();
        let make = |index: usize| {
            let mut own = Findings::default();
            let entry = self.usual_entry(index, &mut own);
            if is_shown.contains(&index) {
                (entry.map(Box::new), own)
            } else {
                (None, own)
            }
        };
        let made: Vec<_> = (0..self.posts.len()).into_par_iter().map(make).collect();
        let mut entries = HashMap::new();
        for (index, (entry, own)) in made.into_iter().enumerate() {
            entries.extend(entry.map(|entry| (index, *entry)));
            findings.append(own);
        }
        let with_post = |index| Some((entries.remove(&index)?, self.posts[index].post));
        order.into_iter().filter_map(with_post).collect()
    }

    fn previewed_posts(&self) -> Vec<usize> {
        let (posts, settings, site) = (self.posts, self.settings, self.reading.site);
        let timeline = Timeline::new(posts, self.reading.settings.ties);
        let is_draft = |index: &usize| posts[*index].post.is_draft;
        let picked = timeline.pick(posts, &settings.selection, settings.order, site);
        let published = picked.into_iter().filter(|index| !is_draft(index));
        let in_feed: HashSet<usize> = published.take(settings.limit).collect();
        let mut shown = timeline.pick(posts, &Selection::default(), settings.order, site);
        shown.retain(|index| is_draft(index) || in_feed.contains(index));
        shown
    }

    fn usual_entry(&self, index: usize, findings: &mut Findings) -> Option<Entry> {
        let text = findings.keep(self.reload(index))?;
        let entries = self.make_from(index, text, std::iter::empty(), findings)?;
        Some(entries.usual.entry)
    }
}

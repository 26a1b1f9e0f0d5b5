//! The posts that the preview lists, and where each stands in the main feed.

use std::collections::HashSet;

use crate::publish::entry::EntryMaker;
use crate::publish::selection::Timeline;
use crate::site::settings::Selection;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// The feed holds it or, if it is a draft, may do so.
    Current,
    /// It is past the feed's `limit`.
    Older,
    /// The feed's settings leave it out.
    Excluded,
}

/// The index of every post, in the main feed's order.
pub(super) fn listed(maker: &EntryMaker<'_>) -> Vec<(usize, Standing)> {
    let (posts, settings, site) = (maker.posts, maker.settings, maker.reading.site);
    let timeline = Timeline::new(posts, maker.reading.settings.ties);
    let is_draft = |index: &usize| posts[*index].post.is_draft;
    let mut picked = timeline.pick(posts, &settings.selection, settings.order, site);
    picked.retain(|index| !is_draft(index));
    let (current, older) = picked.split_at(picked.len().min(settings.limit));
    let [current, older] = [current, older].map(HashSet::<&usize>::from_iter);
    let standing = |index: usize| {
        if is_draft(&index) || current.contains(&index) {
            (index, Standing::Current)
        } else if older.contains(&index) {
            (index, Standing::Older)
        } else {
            (index, Standing::Excluded)
        }
    };
    let all = timeline.pick(posts, &Selection::default(), settings.order, site);
    all.into_iter().map(standing).collect()
}

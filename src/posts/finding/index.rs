//! Which posts a page may belong to, looked up in time that does not grow with their number.

use rayon::prelude::*;

use super::evidence::{Seen, Wanted};
use crate::built::words::KeyMap;

/// A key that more posts than this share is ignored, since it cannot tell them apart.
const MOST_SHARING: usize = 16;

/// From a run of words, a title or a name to the posts that have it.
pub(super) struct Index {
    /// Each key with a post, sorted.
    pairs: Vec<(u64, u32)>,
    /// Where the pairs of each key start.
    starts: KeyMap<u32>,
}

impl Index {
    pub(super) fn new(wanted: &[Wanted<'_>]) -> Self {
        let mut pairs = Vec::new();
        for (post, place) in wanted.iter().zip(0..) {
            let labels = post.titles().chain(post.names.into_iter().flatten());
            let keys = post.sample.iter().copied().chain(labels);
            pairs.extend(keys.chain(post.guess.map(page_key)).map(|key| (key, place)));
        }
        pairs.par_sort_unstable();
        pairs.dedup();
        let mut starts = KeyMap::with_capacity_and_hasher(pairs.len(), Default::default());
        for (&(key, _), start) in pairs.iter().zip(0..) {
            starts.entry(key).or_insert(start);
        }
        Self { pairs, starts }
    }

    pub(super) fn has(&self, key: u64) -> bool {
        self.starts.contains_key(&key)
    }

    /// The posts that have a run, a title or a name in common with `page`, each once.
    pub(super) fn posts_for(&self, page: &Seen<'_>) -> Vec<usize> {
        let sets = [&page.runs, &page.titles, &page.headings];
        let keys = sets.into_iter().flatten().copied();
        let keys = keys.chain(page.name).chain([page_key(page.place)]);
        let pairs = keys.flat_map(|key| self.pairs_of(key));
        let mut posts: Vec<usize> = pairs.map(|&(_, post)| post as usize).collect();
        posts.sort_unstable();
        posts.dedup();
        posts
    }

    fn pairs_of(&self, key: u64) -> &[(u64, u32)] {
        let Some(&start) = self.starts.get(&key) else {
            return &[];
        };
        let rest = &self.pairs[start as usize..];
        let same = rest.iter().take(MOST_SHARING + 1);
        match same.take_while(|(other, _)| *other == key).count() {
            count @ ..=MOST_SHARING => &rest[..count],
            _ => &[],
        }
    }
}

/// Stands for the page that a post's permalink rule gives it.
fn page_key(place: usize) -> u64 {
    place as u64
}

//! Finds the few records that are worth comparing to a post, in time that does not grow with them.

use rayon::prelude::*;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::subject::Subject;
use crate::posts::SLOTS;

/// A key that more records share is boilerplate, and tells none of them apart.
const MOST_FOR_A_KEY: usize = 12;

/// The records by their keys.
pub(super) struct Candidates {
    /// Each key with a place in `records`, sorted.
    entries: Vec<(u32, u32)>,
    records: Vec<usize>,
}

impl Candidates {
    /// Where too many share a key, those that come first in `records` are found.
    pub(super) fn new(subjects: &[Subject<'_>], records: Vec<usize>) -> Self {
        let mut entries = Vec::new();
        for (place, &record) in (0..).zip(&records) {
            entries.extend(keys(&subjects[record]).map(|key| (key, place)));
        }
        entries.par_sort_unstable();
        Self { entries, records }
    }

    pub(super) fn of(&self, post: &Subject<'_>) -> Vec<usize> {
        let mut found = Vec::new();
        for key in keys(post) {
            let first = self.entries.partition_point(|entry| entry.0 < key);
            let nearest = self.entries[first..].iter().take(MOST_FOR_A_KEY);
            let sharing = nearest.take_while(|entry| entry.0 == key);
            found.extend(sharing.map(|entry| self.records[entry.1 as usize]));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// Hashes, of which a subject shares at least one with any other that it could be.
fn keys(subject: &Subject<'_>) -> impl Iterator<Item = u32> {
    let (title, body) = (u64::from(subject.title()), subject.fingerprint.body);
    let time = subject.published.unix_seconds().cast_unsigned();
    let folder = xxh3_64(subject.folder.as_bytes());
    let language = xxh3_64(subject.language.unwrap_or("").as_bytes());
    // A post may have dozens of translations, which only a clue and a place together tell apart.
    let clues = [subject.name, title, body, subject.day]
        .into_iter()
        .flat_map(move |clue| [(clue, 0), (clue, folder), (clue, language)]);
    let others = [
        (xxh3_64(subject.file.as_bytes()), 0),
        (title, time),
        (title, subject.name),
    ];
    // Bodies that share half their text agree in some two neighbouring slots 99 times in 100.
    let slots = subject.fingerprint.sketch.0;
    let pairs = (0..SLOTS).filter_map(move |slot| {
        let pair = u64::from(slots[slot]) << 16 | u64::from(slots[(slot + 1) % SLOTS]);
        (pair != 0).then_some((pair, slot as u64))
    });
    let all = clues.chain(others).chain(pairs);
    all.map(|(value, seed)| xxh3_64_with_seed(&value.to_le_bytes(), seed) as u32)
}

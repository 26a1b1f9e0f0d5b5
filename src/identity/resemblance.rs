//! Whether a post is one that the lock knows under another name. `docs/ids.md` gives these rules in words.

use xxhash_rust::xxh3::xxh3_64;

use super::{Record, State};
use crate::posts::{Fingerprint, SLOTS};
use crate::syntax::date::{NamedDate, Timestamp};
use crate::syntax::paths;

/// Likeness of two bodies, in percent.
const FAINT: u32 = 25;
const LIKE: u32 = 40;
const NEARLY_SAME: u32 = 85;

/// A post or a record, as far as recognising it goes.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub file: &'a str,
    pub published: Timestamp,
    pub fingerprint: &'a Fingerprint,
}

impl<'a> From<&'a Record> for Subject<'a> {
    fn from(record: &'a Record) -> Self {
        Self {
            file: &record.file,
            published: record.published,
            fingerprint: &record.fingerprint,
        }
    }
}

impl<'a> Subject<'a> {
    /// Its file's or bundle's name, without a date.
    pub(super) fn name(self) -> &'a str {
        NamedDate::strip(paths::name_of(paths::page_of(self.file)))
    }

    /// Hashes that a subject shares with any other that is worth comparing it to.
    fn keys(self) -> impl Iterator<Item = u64> {
        let Fingerprint {
            title,
            body,
            sketch,
        } = *self.fingerprint;
        let exact = [
            xxh3_64(self.file.as_bytes()),
            xxh3_64(self.name().as_bytes()),
            body,
            u64::from(title) << 32,
            (self.published.unix_seconds() as u64).rotate_right(24),
        ];
        // Bodies that share half their text agree in some two neighbouring slots 99 times in 100.
        let pairs = (0..SLOTS).map(move |slot| {
            (
                slot as u64,
                u64::from(sketch.0[slot]),
                u64::from(sketch.0[(slot + 1) % SLOTS]),
            )
        });
        exact.into_iter().chain(
            pairs
                .filter(|(_, first, second)| first | second != 0)
                .map(|(slot, first, second)| slot << 24 | first << 12 | second),
        )
    }
}

fn likeness(a: &Fingerprint, b: &Fingerprint) -> u32 {
    if a.has_same_body(b) {
        100
    } else {
        a.sketch.likeness(&b.sketch)
    }
}

/// Enough for a file that is still in its place.
pub(super) fn resembles(a: &Fingerprint, b: &Fingerprint) -> bool {
    a.title == b.title || a.body == b.body || likeness(a, b) >= LIKE
}

/// The records by their keys, free ones first.
pub(super) struct Candidates(Vec<(u64, bool, u32)>);

impl Candidates {
    pub(super) fn new(records: &[Record], is_free: &[bool]) -> Self {
        let keyed =
            (0..)
                .zip(records.iter().zip(is_free))
                .flat_map(|(index, (record, is_free))| {
                    Subject::from(record)
                        .keys()
                        .map(move |key| (key, !is_free, index))
                });
        let mut index: Vec<_> = keyed.collect();
        rayon::slice::ParallelSliceMut::par_sort_unstable(index.as_mut_slice());
        Self(index)
    }

    pub(super) fn of(&self, post: Subject<'_>) -> Vec<usize> {
        // A key that very many share is boilerplate, and tells none of them apart.
        const MOST_FOR_A_KEY: usize = 12;
        let mut found = Vec::new();
        for key in post.keys() {
            let sharing = self.0[self.0.partition_point(|entry| entry.0 < key)..]
                .iter()
                .take_while(|entry| entry.0 == key);
            found.extend(sharing.take(MOST_FOR_A_KEY).map(|entry| entry.2 as usize));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

pub(super) struct Judgement {
    pub record: usize,
    pub score: u32,
    /// The post keeps this record's id, unless a better pair takes one of them first.
    pub is_same: bool,
    pub is_sure: bool,
}

/// The few free records among `candidates` that the post is or might be.
pub(super) fn judge(
    post: Subject<'_>,
    candidates: &[usize],
    records: &[Record],
    is_free: &[bool],
) -> Vec<Judgement> {
    const MOST: usize = 4;
    let like = |record: usize| likeness(post.fingerprint, &records[record].fingerprint);
    // Posts made from one template all resemble each other, so only likeness beyond that counts.
    let usual = candidates
        .iter()
        .filter(|&&record| !is_free[record])
        .map(|&record| like(record))
        .max()
        .unwrap_or(0);
    let judge_one = |&index: &usize| {
        let (record, likeness) = (&records[index], like(index));
        let other = Subject::from(record);
        let (title, date) = (
            post.fingerprint.title == other.fingerprint.title,
            post.published == other.published,
        );
        let (name, in_place) = (post.name() == other.name(), post.file == other.file);
        let same_body = post.fingerprint.has_same_body(other.fingerprint);
        let stands_out = likeness >= usual + 10;
        let is_deleted = matches!(record.state, State::Deleted(_));
        let (is_sure, is_likely, is_possible) = if is_deleted {
            let long_and_same = likeness >= NEARLY_SAME && post.fingerprint.sketch.is_telling();
            let restored = (likeness >= LIKE && name && (title || date))
                || (stands_out && (long_and_same || (likeness >= LIKE && (title || name))));
            (
                restored
                    || (title && date && name && post.fingerprint.body == other.fingerprint.body),
                (title && date && name) || (date && stands_out && likeness >= LIKE),
                (title && (date || name)) || (stands_out && likeness >= LIKE),
            )
        } else {
            let clues = usize::from(title) + usize::from(date) + usize::from(name && !in_place);
            let by_text = (likeness >= FAINT && (title || name))
                || (stands_out && (likeness >= LIKE || (likeness >= FAINT && date)));
            // A title and the name made from it come again in a series, each time with other text.
            let is_sequel = !date
                && likeness < FAINT
                && post.fingerprint.sketch.is_telling()
                && other.fingerprint.sketch.is_telling();
            (
                (clues >= 2 && !is_sequel) || by_text,
                likeness >= NEARLY_SAME,
                !in_place && (clues > 0 || likeness >= FAINT),
            )
        };
        let weights = [
            (same_body, 30),
            (title, 60),
            (name, 20),
            (in_place, 10),
            (date, 25),
            (!is_deleted, 45),
            (record.adopted, 1),
        ];
        let score = likeness
            + weights
                .into_iter()
                .filter(|(holds, _)| *holds)
                .map(|(_, weight)| weight)
                .sum::<u32>();
        (is_sure || is_likely || is_possible).then_some(Judgement {
            record: index,
            score,
            is_same: is_sure || is_likely,
            is_sure,
        })
    };
    let mut judged: Vec<Judgement> = candidates
        .iter()
        .filter(|&&record| is_free[record])
        .filter_map(judge_one)
        .collect();
    judged.sort_by_key(|judged| std::cmp::Reverse((judged.is_same, judged.score)));
    judged.truncate(MOST);
    judged
}

//! Pairs today's posts with the lock's records. Entry point: [`pair`].
//!
//! What needs no weighing is settled here: ids given in front matter, and posts that are as they
//! were. `texts` follows the exact texts that have moved, and `moves` decides the rest. Each
//! step is a hash join or a bounded search, so the cost grows in proportion to the number of moves.

mod candidates;
mod copies;
mod evidence;
mod moves;
mod solver;
mod subject;
mod texts;

use std::borrow::Cow;
use std::collections::HashMap;

use super::lock::Record;
use crate::posts::{Catalog, Fingerprint, LeftOut, Post};
use crate::syntax::slug;
pub(super) use copies::find_copies;
use evidence::{ALIKE, NEARLY_SAME};
use moves::Pool;
pub(super) use moves::Verdict;
use subject::{Subject, have_same_title, likeness};
use texts::MovedTexts;

/// The records that are not deleted, by file. An adopted one comes first.
type ByFile<'a> = HashMap<&'a str, Vec<usize>>;

/// One verdict for each post. `paths` are their files in NFC. No id is given twice.
pub(super) fn pair(catalog: &Catalog, paths: &[Cow<'_, str>], records: &[Record]) -> Vec<Verdict> {
    let posts = &catalog.posts;
    let mut verdicts = vec![Verdict::default(); posts.len()];
    if records.is_empty() {
        return verdicts;
    }
    let (mut pool, by_id) = pool_of(records);
    for (post, verdict) in posts.iter().zip(&mut verdicts) {
        if let Some(&record) = post.given_id.as_ref().and_then(|id| by_id.get(id.as_str())) {
            verdict.record = Some(record);
            pool.take(record);
        }
    }
    let by_file = by_file(records);
    reserve_for_drafts(&catalog.left_out, &by_file, &mut pool);

    // Oldest first, so that the oldest of equal posts keeps an id.
    let mut open: Vec<usize> = (0..posts.len()).rev().collect();
    open.retain(|&index| posts[index].given_id.is_none());
    let staying = |index: usize, pool: &mut Pool<'_>, is_same: fn(&Post, &Record) -> bool| {
        let mut here = by_file.get(&*paths[index])?.iter().copied();
        let is_it =
            |&record: &usize| pool.is_free(record) && is_same(&posts[index], &records[record]);
        here.find(is_it).inspect(|&record| pool.take(record))
    };
    open.retain(|&index| {
        verdicts[index].record = staying(index, &mut pool, is_as_it_was);
        verdicts[index].record.is_none()
    });
    if open.is_empty() {
        return verdicts;
    }
    let mut moved_texts = MovedTexts::find(posts, paths, &open, &pool);
    moved_texts.settle(&open, &mut pool, &mut verdicts);
    open.retain(|&index| {
        let record = &mut verdicts[index].record;
        *record = record.or_else(|| staying(index, &mut pool, is_hardly_edited));
        record.is_none()
    });

    if !open.is_empty() && (0..records.len()).any(|record| pool.is_free(record)) {
        let subject = |&index: &usize| {
            let post = &posts[index];
            Subject::new(&paths[index], post.published, &post.fingerprint)
        };
        let subjects: Vec<Subject<'_>> = open.iter().map(subject).collect();
        for (&index, verdict) in open.iter().zip(moves::decide(&subjects, &pool)) {
            verdicts[index] = verdict;
        }
    }
    moved_texts.ask(&mut verdicts);
    verdicts
}

/// Whether a file that is still in its place holds the same post.
pub(super) fn resembles(a: &Fingerprint, b: &Fingerprint) -> bool {
    have_same_title(a, b) || a.body == b.body || likeness(a, b) >= ALIKE
}

fn is_as_it_was(post: &Post, record: &Record) -> bool {
    has_its_labels(post, record) && post.fingerprint.body == record.fingerprint.body
}

/// Only a post with the record's exact text could have a better claim to it.
fn is_hardly_edited(post: &Post, record: &Record) -> bool {
    has_its_labels(post, record) && likeness(&post.fingerprint, &record.fingerprint) >= NEARLY_SAME
}

fn has_its_labels(post: &Post, record: &Record) -> bool {
    post.fingerprint.title == record.fingerprint.title && post.published == record.published
}

/// All of `records`, and the first record of each id.
fn pool_of(records: &[Record]) -> (Pool<'_>, HashMap<&str, usize>) {
    let mut by_id = HashMap::with_capacity(records.len());
    let mut first_of_id = Vec::with_capacity(records.len());
    for (index, record) in records.iter().enumerate() {
        first_of_id.push(*by_id.entry(record.id.as_str()).or_insert(index));
    }
    let pool = Pool {
        records,
        first_of_id,
        is_taken: vec![false; records.len()],
    };
    (pool, by_id)
}

fn by_file(records: &[Record]) -> ByFile<'_> {
    let mut by_file: ByFile<'_> = HashMap::with_capacity(records.len());
    for (index, record) in records.iter().enumerate() {
        if !record.state.is_deleted() {
            by_file.entry(&record.file).or_default().push(index);
        }
    }
    for here in by_file.values_mut() {
        here.sort_by_key(|&record| !records[record].adopted);
    }
    by_file
}

/// A post that became a draft keeps its id, so a copy of it must not take that.
fn reserve_for_drafts(left_out: &[LeftOut], by_file: &ByFile<'_>, pool: &mut Pool<'_>) {
    for draft in left_out {
        for &record in by_file.get(&*slug::nfc(&draft.file)).into_iter().flatten() {
            let old = &pool.records[record].fingerprint;
            if draft.fingerprint.is_none_or(|new| resembles(&new, old)) {
                pool.take(record);
            }
        }
    }
}

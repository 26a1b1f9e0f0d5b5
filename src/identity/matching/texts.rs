//! Follows a text that is in another file now, word for word. Entry point: [`MovedTexts`].
//!
//! The parts of a series may share a template, which makes them nearly equal by their sketches.
//! When they are renumbered, each file also keeps its name and title. Only the exact text still
//! tells them apart, so it is looked at before anything is weighed.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::evidence::{ALIKE, NEARLY_SAME};
use super::moves::{Pool, Verdict};
use super::subject::{language_of, likeness};
use crate::identity::lock::Record;
use crate::posts::Post;

/// The lock is sorted by file, so the other parts of a series are among this many on each side.
const NEIGHBOURS: usize = 4;

/// A post and the one record that has its text.
struct Move {
    post: usize,
    record: usize,
}

pub(super) struct MovedTexts<'a> {
    posts: &'a [Post],
    paths: &'a [Cow<'a, str>],
    records: &'a [Record],
    moves: Vec<Move>,
    /// The pairs that need a question, unless `moves` raises one already.
    doubts: Vec<Move>,
}

/// The posts and the records that have one text in one language.
#[derive(Default)]
struct Holders {
    posts: Vec<usize>,
    records: Vec<usize>,
}

impl<'a> MovedTexts<'a> {
    /// Looks for the texts of the `open` posts among the free records.
    pub(super) fn find(
        posts: &'a [Post],
        paths: &'a [Cow<'a, str>],
        open: &[usize],
        pool: &Pool<'a>,
    ) -> Self {
        let records = pool.records;
        let text_of = |post: usize| (posts[post].fingerprint.body, language_of(&paths[post]));
        let telling = || {
            let open = open.iter().copied();
            open.filter(|&post| posts[post].fingerprint.sketch.is_telling())
        };
        let mut holders: HashMap<_, Holders> = HashMap::new();
        holders.extend(telling().map(|post| (text_of(post), Holders::default())));
        for post in 0..posts.len() {
            if let Some(holders) = holders.get_mut(&text_of(post)) {
                holders.posts.push(post);
            }
        }
        for (index, record) in records.iter().enumerate() {
            let text = (record.fingerprint.body, language_of(&record.file));
            if let Some(holders) = holders.get_mut(&text) {
                holders.records.push(index);
            }
        }
        let moved = |post: usize| {
            let holders = holders.get(&text_of(post))?;
            let &record = holders.records.first()?;
            // A merge can leave several lines for one id.
            let is_that_one_elsewhere = |&other: &usize| {
                records[other].id == records[record].id && records[other].file != paths[post]
            };
            let is_clear = holders.posts.len() == 1
                && holders.records.iter().all(is_that_one_elsewhere)
                && pool.is_free(record)
                && !records[record].state.is_deleted();
            is_clear.then_some(Move { post, record })
        };
        Self {
            posts,
            paths,
            records,
            moves: telling().filter_map(moved).collect(),
            doubts: Vec::new(),
        }
    }

    /// Gives each moved text its record, where nothing but a name and a title speaks against it.
    pub(super) fn settle(&mut self, open: &[usize], pool: &mut Pool<'_>, verdicts: &mut [Verdict]) {
        let (posts, records) = (self.posts, self.records);
        let moved_posts: HashSet<usize> = self.moves.iter().map(|step| step.post).collect();
        let moved_records: HashSet<usize> = self.moves.iter().map(|step| step.record).collect();
        // What each file holds now and held before, without the texts that are known to have moved.
        let others = open.iter().filter(|post| !moved_posts.contains(post));
        let newcomers: HashMap<&str, &Post> = others
            .map(|&post| (&*self.paths[post], &posts[post]))
            .collect();
        let is_present =
            |record: &usize| pool.is_free(*record) && !records[*record].state.is_deleted();
        let formers: HashMap<&str, usize> = (0..records.len())
            .filter(is_present)
            .map(|record| (records[record].file.as_str(), record))
            .collect();

        for &Move { post, record } in &self.moves {
            let (published, own) = (posts[post].published, &records[record]);
            let former = formers.get(&*self.paths[post]).copied();
            let (is_settled, doubt) = match (former, newcomers.get(own.file.as_str())) {
                // It was written over a post whose text is nowhere, and has that post's time.
                (Some(former), _)
                    if !moved_records.contains(&former)
                        && records[former].published == published =>
                {
                    (own.published == published, Some(former))
                }
                (Some(_), _) | (None, None) => (true, None),
                // Either a part moved up to make room, or a post was copied and then edited.
                (None, Some(newcomer)) => {
                    let is_alike = likeness(&newcomer.fingerprint, &own.fingerprint) >= ALIKE;
                    (
                        is_alike && self.is_on_a_template(record),
                        is_alike.then_some(record),
                    )
                }
            };
            if is_settled && pool.is_free(record) {
                verdicts[post].record = Some(record);
                pool.take(record);
            }
            if let Some(doubt) = doubt {
                let record = if is_settled { doubt } else { record };
                self.doubts.push(Move { post, record });
            }
        }
    }

    /// Adds the questions that [`Self::settle`] has left, once every post has its verdict.
    pub(super) fn ask(&self, verdicts: &mut [Verdict]) {
        for &Move { post, record } in &self.doubts {
            verdicts[post].doubt.get_or_insert(record);
        }
    }

    fn is_on_a_template(&self, index: usize) -> bool {
        let record = &self.records[index];
        let near = self.records.iter().skip(index.saturating_sub(NEIGHBOURS));
        near.take(2 * NEIGHBOURS + 1).any(|other| {
            other.id != record.id
                && language_of(&other.file) == language_of(&record.file)
                && likeness(&other.fingerprint, &record.fingerprint) >= NEARLY_SAME
        })
    }
}

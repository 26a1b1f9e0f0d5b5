//! Pairs today's posts with the lock's records, the surest pairs first.
//!
//! Every step is a hash join or a bounded search, so ten thousand moves cost no more than ten thousand posts.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use rayon::prelude::*;

use super::resemblance::{self, Candidates, Judgement, Subject, resembles};
use super::{Record, State};
use crate::posts::Catalog;
use crate::syntax::slug;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Verdict {
    /// The record whose id the post keeps.
    pub record: Option<usize>,
    /// A record that it may or may not be.
    pub doubt: Option<usize>,
}

/// One verdict for each post. `paths` are their files in NFC. No id is given twice.
pub(super) fn pair(catalog: &Catalog, paths: &[Cow<'_, str>], records: &[Record]) -> Vec<Verdict> {
    let mut verdicts = vec![Verdict::default(); paths.len()];
    if records.is_empty() {
        return verdicts;
    }
    // The first record of each id stands for all that a merge left of it.
    let mut first_of_id: HashMap<&str, usize> = HashMap::with_capacity(records.len());
    let group = records
        .iter()
        .enumerate()
        .map(|(index, record)| *first_of_id.entry(record.id.as_str()).or_insert(index))
        .collect();
    let subjects = catalog.posts.iter().zip(paths).map(|(post, path)| Subject {
        file: path,
        published: post.published,
        fingerprint: &post.fingerprint,
    });
    let mut matcher = Matcher {
        posts: subjects.collect(),
        records,
        group,
        taken: vec![false; records.len()],
        open: Vec::new(),
        verdicts: &mut verdicts,
    };

    for (index, post) in catalog.posts.iter().enumerate() {
        match post
            .given_id
            .as_ref()
            .map(|id| first_of_id.get(id.as_str()))
        {
            Some(Some(&record)) => matcher.settle(index, record),
            Some(None) => {}
            None => matcher.open.push(index),
        }
    }
    let by_file = matcher.current_by_file();
    matcher.reserve_unpublished(catalog, &by_file);
    matcher.in_place(&by_file, |post, record| {
        (post.fingerprint.title, post.fingerprint.body)
            == (record.fingerprint.title, record.fingerprint.body)
    });
    if !matcher.open.is_empty() && matcher.free().next().is_some() {
        matcher.edited_in_place(&by_file);
        matcher.moved_unchanged();
        matcher.by_resemblance();
        // A file that was rewritten from top to bottom is still that post.
        matcher.in_place(&by_file, |_, _| true);
    }
    verdicts
}

struct Matcher<'a> {
    posts: Vec<Subject<'a>>,
    records: &'a [Record],
    group: Vec<usize>,
    /// By group.
    taken: Vec<bool>,
    /// The posts that have no record yet.
    open: Vec<usize>,
    verdicts: &'a mut [Verdict],
}

/// The records that are not deleted, by file.
type ByFile<'a> = HashMap<&'a str, Vec<usize>>;

impl<'a> Matcher<'a> {
    fn is_free(&self, record: usize) -> bool {
        !self.taken[self.group[record]]
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.records.len()).filter(|&record| self.is_free(record))
    }

    fn free_and_current(&self) -> impl Iterator<Item = usize> {
        self.free()
            .filter(|&record| !matches!(self.records[record].state, State::Deleted(_)))
    }

    fn settle(&mut self, post: usize, record: usize) {
        self.verdicts[post].record = Some(record);
        self.taken[self.group[record]] = true;
    }

    fn forget_settled(&mut self) {
        self.open
            .retain(|&post| self.verdicts[post].record.is_none());
    }

    fn current_by_file(&self) -> ByFile<'a> {
        let mut by_file: ByFile<'a> = HashMap::with_capacity(self.records.len());
        for record in self.free_and_current() {
            by_file
                .entry(&self.records[record].file)
                .or_default()
                .push(record);
        }
        by_file
            .values_mut()
            .for_each(|all| all.sort_by_key(|&record| !self.records[record].adopted));
        by_file
    }

    /// A post that became a draft keeps its id, so a copy of it must not take that.
    fn reserve_unpublished(&mut self, catalog: &Catalog, by_file: &ByFile<'_>) {
        for left_out in &catalog.left_out {
            for &record in by_file
                .get(slug::nfc(&left_out.file).as_ref())
                .into_iter()
                .flatten()
            {
                self.taken[self.group[record]] |= left_out
                    .fingerprint
                    .is_none_or(|draft| resembles(&draft, &self.records[record].fingerprint));
            }
        }
    }

    fn in_place(&mut self, by_file: &ByFile<'_>, accepts: impl Fn(&Subject<'_>, &Record) -> bool) {
        for post in self.open.clone() {
            let mut here = by_file
                .get(self.posts[post].file)
                .into_iter()
                .flatten()
                .copied();
            if let Some(record) = here.find(|&record| {
                self.is_free(record) && accepts(&self.posts[post], &self.records[record])
            }) {
                self.settle(post, record);
                self.verdicts[post].doubt = None;
            }
        }
        self.forget_settled();
    }

    /// Passes over a post that looks more like another record, as when two files swap names.
    fn edited_in_place(&mut self, by_file: &ByFile<'_>) {
        let marks = || {
            self.free_and_current()
                .map(|record| &self.records[record].fingerprint)
        };
        let titles: HashSet<u32> = marks().map(|mark| mark.title).collect();
        let wholes: HashSet<(u32, u64)> = marks().map(|mark| (mark.title, mark.body)).collect();
        let dated = |subject: Subject<'_>| {
            (
                subject.fingerprint.title,
                subject.fingerprint.body,
                subject.published.unix_seconds(),
            )
        };
        let unsettled: HashSet<_> = self
            .open
            .iter()
            .map(|&post| dated(self.posts[post]))
            .collect();
        self.in_place(by_file, |post, record| {
            let mark = post.fingerprint;
            let is_another = wholes.contains(&(mark.title, mark.body))
                || (mark.title != record.fingerprint.title && titles.contains(&mark.title));
            // The old post was put away under another name, and its file now starts a new one.
            let has_left =
                post.published != record.published && unsettled.contains(&dated(record.into()));
            !is_another && !has_left && resembles(mark, &record.fingerprint)
        });
    }

    /// Posts with the very title and body of a record. Dates and file names tell twins apart.
    fn moved_unchanged(&mut self) {
        fn whole(subject: Subject<'_>) -> (u32, u64) {
            (subject.fingerprint.title, subject.fingerprint.body)
        }
        self.join(false, |subject| {
            (
                whole(subject),
                subject.published.unix_seconds(),
                subject.name(),
            )
        });
        self.join(false, |subject| {
            (whole(subject), subject.published.unix_seconds())
        });
        self.join(false, |subject| (whole(subject), subject.name()));
        self.join(true, whole);
    }

    /// Pairs a post and a record that alone have some key. With `in_order`, the others too, but in doubt.
    fn join<K: Hash + Eq>(&mut self, in_order: bool, key: impl Fn(Subject<'a>) -> K) {
        let mut records: HashMap<K, Vec<usize>> = HashMap::new();
        let mut groups = HashSet::new();
        for record in self.free_and_current() {
            let key = key(Subject::from(&self.records[record]));
            if !records.contains_key(&key) || !groups.contains(&self.group[record]) {
                records.entry(key).or_default().push(record);
            }
            groups.insert(self.group[record]);
        }
        let mut posts: HashMap<K, Vec<usize>> = HashMap::new();
        self.open
            .iter()
            .rev()
            .for_each(|&post| posts.entry(key(self.posts[post])).or_default().push(post));
        let mut buckets: Vec<_> = posts
            .into_iter()
            .filter_map(|(key, posts)| Some((posts, records.remove(&key)?)))
            .collect();
        buckets.sort_unstable();
        for (posts, records) in buckets {
            let is_clear = posts.len() == 1 && records.len() == 1;
            for (position, &post) in posts.iter().enumerate().filter(|_| is_clear || in_order) {
                if let Some(&record) = records
                    .get(position)
                    .filter(|&&record| self.is_free(record))
                {
                    self.settle(post, record);
                }
                let other = if posts.len() == 1 {
                    records.get(1)
                } else {
                    records.get(position).or(records.first())
                };
                self.verdicts[post].doubt = other.copied();
            }
        }
        self.forget_settled();
    }

    /// Moves with edits, and restorations.
    fn by_resemblance(&mut self) {
        /// Two scores this close are a toss-up.
        const MARGIN: u32 = 10;
        if self.open.is_empty() || self.free().next().is_none() {
            return;
        }
        let is_free: Vec<bool> = (0..self.records.len())
            .map(|record| self.is_free(record))
            .collect();
        let candidates = Candidates::new(self.records, &is_free);
        let (posts, records) = (&self.posts, self.records);
        let judge = |&post: &usize| {
            resemblance::judge(posts[post], &candidates.of(posts[post]), records, &is_free)
                .into_iter()
                .map(move |judged| (post, judged))
        };
        let mut pairs: Vec<(usize, Judgement)> =
            self.open.par_iter().flat_map_iter(judge).collect();
        pairs.sort_by_key(|(post, judged)| {
            (
                std::cmp::Reverse(judged.score),
                std::cmp::Reverse(*post),
                judged.record,
            )
        });

        let (mut post_scores, mut record_scores) = (HashMap::new(), HashMap::new());
        for (post, judged) in pairs.iter().filter(|(_, judged)| judged.is_same) {
            if self.verdicts[*post].record.is_none() && self.is_free(judged.record) {
                self.settle(*post, judged.record);
                self.verdicts[*post].doubt = (!judged.is_sure).then_some(judged.record);
                post_scores.insert(*post, judged.score);
                record_scores.insert(judged.record, judged.score);
            }
        }
        for (post, judged) in &pairs {
            let is_close = |winner: Option<&u32>| {
                judged.is_same && winner.is_some_and(|score| judged.score + MARGIN > *score)
            };
            let is_doubtful = match (self.verdicts[*post].record, self.is_free(judged.record)) {
                (None, true) => true,
                (None, false) => is_close(record_scores.get(&judged.record)),
                (Some(_), true) => is_close(post_scores.get(post)),
                (Some(_), false) => false,
            };
            if is_doubtful {
                self.verdicts[*post].doubt.get_or_insert(judged.record);
            }
        }
        self.forget_settled();
    }
}

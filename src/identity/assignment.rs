//! Today's posts, each paired with its record of the lock.

use std::collections::HashMap;

use super::lock::{self, Lock, Record, State};
use super::undated::Undated;
use crate::posts::{LeftOut, Post};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::slug;

pub(crate) struct TrackedPost<'a> {
    pub post: &'a Post,
    pub record: Record,
    /// The lock has other posts, and did not have this one.
    pub is_new: bool,
}

impl TrackedPost<'_> {
    /// The entry's `updated`. For a restored post, that is when it came back.
    pub(crate) fn updated(&self) -> Timestamp {
        match self.record.state {
            State::Restored(time) => time.max(self.post.updated()),
            _ => self.post.updated(),
        }
    }
}

pub(crate) struct Assignment<'a> {
    /// Newest first.
    pub posts: Vec<TrackedPost<'a>>,
    /// The lock without the records of `posts`.
    pub rest: Lock,
}

impl Assignment<'_> {
    /// The text of the whole lock.
    pub(crate) fn lock_text(&self) -> String {
        lock::write(&self.rest, self.records())
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = &Record> {
        self.posts
            .iter()
            .map(|tracked| &tracked.record)
            .chain(&self.rest.records)
    }

    /// Keeps the records that no post took, marked as withdrawn or deleted. Returns those that
    /// were published until now. A record whose post may be among `undated` stays as it is.
    pub(super) fn retire(
        &mut self,
        unused: Vec<Record>,
        left_out: &[LeftOut],
        undated: Option<&Undated<'_>>,
        now: Timestamp,
    ) -> Vec<Record> {
        let mut left = Vec::new();
        if unused.is_empty() {
            return left;
        }
        let absences: HashMap<_, _> = left_out
            .iter()
            .map(|post| (slug::nfc(&post.file), post.reason))
            .collect();
        let published = self.posts.iter_mut().map(|tracked| &mut tracked.record);
        let mut published: HashMap<Id, &mut Record> = published
            .map(|record| (record.id.clone(), record))
            .collect();
        let mut retired: HashMap<Id, usize> = HashMap::new();
        let gone = &mut self.rest.records;
        for mut record in unused {
            // A merge can leave two lines for one id, of which one is enough.
            let twin = match retired.get(&record.id) {
                Some(&index) => gone.get_mut(index),
                None => published.get_mut(&record.id).map(|twin| &mut **twin),
            };
            if let Some(twin) = twin {
                twin.archive = twin.archive.or(record.archive);
                twin.kept.learn_from(&record.kept);
                continue;
            }
            retired.insert(record.id.clone(), gone.len());
            let absence = absences.get(record.file.as_str()).copied();
            if undated.is_some_and(|undated| undated.may_hold(&record, absence)) {
                gone.push(record);
                continue;
            }
            if record.state.is_published() {
                left.push(record.clone());
            }
            let since = match record.state {
                // Readers ignore a tombstone that is older than its entry, whatever the clock says.
                State::Published => now.max(record.published),
                State::Restored(time) => now.max(time).max(record.published),
                State::Withdrawn(since) | State::Deleted(since) => since,
            };
            record.state = if absence.is_some() && !record.state.is_deleted() {
                State::Withdrawn(since)
            } else {
                State::Deleted(since)
            };
            gone.push(record);
        }
        left
    }
}

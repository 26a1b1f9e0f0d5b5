//! Today's posts, each paired with its record of the lock.

use std::collections::{HashMap, HashSet};

use super::lock::{Lock, Record, State};
use super::lock_text;
use crate::posts::{LeftOut, Post};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::slug;

pub(crate) struct TrackedPost<'a> {
    pub post: &'a Post,
    pub record: Record,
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
        lock_text::write(&self.rest, self.records())
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = &Record> {
        self.posts
            .iter()
            .map(|tracked| &tracked.record)
            .chain(&self.rest.records)
    }

    /// Keeps the records that no post took, marked as withdrawn or deleted.
    pub(super) fn retire(&mut self, unused: Vec<Record>, left_out: &[LeftOut], now: Timestamp) {
        if unused.is_empty() {
            return;
        }
        let present: HashSet<_> = left_out
            .iter()
            .map(|left_out| slug::nfc(&left_out.file))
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
                continue;
            }
            let since = record.state.since().unwrap_or(now);
            let is_unpublished = present.contains(record.file.as_str())
                && !matches!(record.state, State::Deleted(_));
            record.state = if is_unpublished {
                State::Withdrawn(since)
            } else {
                State::Deleted(since)
            };
            retired.insert(record.id.clone(), gone.len());
            gone.push(record);
        }
    }
}

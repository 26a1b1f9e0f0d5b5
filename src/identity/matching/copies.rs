//! Finds a post that is in two files, as when only half of a move is committed.

use std::collections::HashMap;

use super::evidence::NEARLY_SAME;
use super::subject::{language_of, likeness};
use crate::identity::lock::Record;

/// More records than this with one key are a series or a post's translations.
const MOST_FOR_A_KEY: usize = 16;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    TitleAndTime(u32, i64),
    Body(u64),
}

fn keys(record: &Record) -> [Key; 2] {
    let (fingerprint, time) = (&record.fingerprint, record.published.unix_seconds());
    [
        Key::TitleAndTime(fingerprint.title, time),
        Key::Body(fingerprint.body),
    ]
}

/// Each of `few` that is a copy of one of `many`, with that one.
pub(crate) fn find_copies<'a>(
    few: &[&'a Record],
    many: impl Iterator<Item = &'a Record>,
) -> Vec<(&'a Record, &'a Record)> {
    if few.is_empty() {
        return Vec::new();
    }
    let mut many = many.peekable();
    if many.peek().is_none() {
        return Vec::new();
    }
    let wanted = few.iter().flat_map(|record| keys(record));
    let mut by_key: HashMap<Key, Vec<&Record>> = wanted.map(|key| (key, Vec::new())).collect();
    for record in many {
        for key in keys(record) {
            if let Some(sharing) = by_key.get_mut(&key)
                && sharing.len() < MOST_FOR_A_KEY
            {
                sharing.push(record);
            }
        }
    }
    let with_twin = |&record: &&'a Record| {
        let keys = keys(record);
        let mut sharing = keys.iter().filter_map(|key| by_key.get(key)).flatten();
        Some((record, *sharing.find(|other| are_one_post(record, other))?))
    };
    few.iter().filter_map(with_twin).collect()
}

fn are_one_post(a: &Record, b: &Record) -> bool {
    // A merge can leave two lines for one file. A translation starts as a copy, and may stay one.
    if a.file == b.file || language_of(&a.file) != language_of(&b.file) {
        return false;
    }
    let same_time = a.published == b.published;
    let (a, b) = (&a.fingerprint, &b.fingerprint);
    let same_title = a.title == b.title;
    if same_title && same_time {
        a.body == b.body || likeness(a, b) >= NEARLY_SAME
    } else {
        (same_title || same_time) && a.body == b.body && a.sketch.is_telling()
    }
}

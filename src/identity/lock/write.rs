//! Writes the lock's text.

use std::borrow::Cow;
use std::fmt::Write;

use rayon::prelude::*;

use super::contents::{Lock, Record, State};
use crate::syntax::scan::{any_marked, is_between};

pub(super) const HEADER: &str = "atomgen lock version ";
pub(super) const NEWEST_VERSION: u64 = 3;
/// Shows that no line was cut off.
pub(super) const END: &str = "end";
/// Stands in the place of a style's rule if none fits.
pub(super) const NO_RULE: &str = "-";
const COMMENT: &str =
    "# Keeps the feed's ids from ever changing. Commit it; `atomgen build` updates it.";

/// The text of `lock`, with `records` in place of its own.
pub(crate) fn write<'r>(lock: &Lock, records: impl Iterator<Item = &'r Record>) -> String {
    let records: Vec<&Record> = records.collect();
    let mut head = format!("{HEADER}{}\n{COMMENT}\n", version(lock, &records));
    for (key, feed) in &lock.feeds {
        let (key, id) = (word(key), word(feed.id.as_str()));
        let _ = writeln!(head, "feed {key} {id}{}", adopted(feed.adopted));
    }
    for (folder, since) in &lock.post_folders {
        let folder = word(if folder.is_empty() { "." } else { folder });
        let since = since.map(|time| format!(" since={time}"));
        let _ = writeln!(head, "folder {folder}{}", since.unwrap_or_default());
    }
    for path in &lock.files {
        let _ = writeln!(head, "file {}", word(path));
    }
    for (name, style) in &lock.styles {
        let rule = style.rule.as_deref().unwrap_or(NO_RULE);
        let words = [name, &style.address, rule].into_iter();
        let words = words.chain(style.feeds.iter().map(String::as_str));
        let _ = writeln!(
            head,
            "ids {}",
            words.map(word).collect::<Vec<_>>().join(" ")
        );
    }
    for (key, id) in &lock.items {
        let _ = writeln!(head, "item {} {}", word(key), word(id));
    }

    let mut posts: Vec<_> = records
        .into_par_iter()
        .map(|record| (word(&record.file), record))
        .collect();
    posts.par_sort_unstable_by(|(first_file, first), (second_file, second)| {
        let by_id = || word(first.id.as_str()).cmp(&word(second.id.as_str()));
        first_file.cmp(second_file).then_with(by_id)
    });
    let mut parts = vec![head];
    parts.par_extend(posts.par_chunks(256).map(|posts| {
        let mut lines = String::with_capacity(posts.len() * 224);
        for (file, record) in posts {
            push_post(&mut lines, file, record);
        }
        lines
    }));

    for (path, seal) in &lock.seals {
        let (path, input, output) = (word(path), &seal.input, &seal.output);
        parts.push(format!("sealed {path} {input} {output}\n"));
    }
    parts.push(format!("{END}\n"));
    parts.concat()
}

/// The oldest version that can hold it all, so that an older atomgen can share the site.
fn version(lock: &Lock, records: &[&Record]) -> u64 {
    let is_restored = |record: &&Record| matches!(record.state, State::Restored(_));
    let has_kept_ids = |record: &&Record| record.kept.iter().next().is_some();
    if !lock.post_folders.is_empty()
        || !lock.styles.is_empty()
        || !lock.items.is_empty()
        || records.iter().any(has_kept_ids)
    {
        3
    } else if lock.files.is_empty() && !records.iter().any(is_restored) {
        1
    } else {
        2
    }
}

/// Writes a value as it is if that is unambiguous, and otherwise as a JSON string.
fn word(text: &str) -> Cow<'_, str> {
    let is_visible_ascii = !any_marked(text.as_bytes(), |bytes| !is_between(bytes, b'!', b'~'));
    let is_visible =
        is_visible_ascii || !text.contains(|c: char| c.is_whitespace() || c.is_control());
    if is_visible && !text.is_empty() && !text.starts_with('"') {
        text.into()
    } else {
        serde_json::Value::from(text).to_string().into()
    }
}

fn adopted(adopted: bool) -> &'static str {
    if adopted { " adopted" } else { "" }
}

fn push_post(lines: &mut String, file: &str, record: &Record) {
    let Record {
        document,
        published,
        fingerprint,
        ..
    } = record;
    let (id, adopted) = (word(record.id.as_str()), adopted(record.adopted));
    let _ = write!(
        lines,
        "post {file} {id} {document} {published} {fingerprint}{adopted}"
    );
    if let Some(page) = record.archive {
        let _ = write!(lines, " archive={page}");
    }
    for kept in record.kept.iter() {
        let _ = write!(lines, " {}", word(&kept.mark()));
    }
    let _ = match record.state {
        State::Published => writeln!(lines),
        State::Restored(time) => writeln!(lines, " restored={time}"),
        State::Withdrawn(since) => writeln!(lines, " withdrawn={since}"),
        State::Deleted(since) => writeln!(lines, " deleted={since}"),
    };
}

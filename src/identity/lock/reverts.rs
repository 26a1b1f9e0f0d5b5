//! The lines that `git revert` took out of the lock. Entry point: [`reverted_records`].
//!
//! Reverting a commit makes the lock forget ids that subscribers already have. Only reverts are
//! read, because a line that went in any other way was meant to go.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::contents::{FILE, Record, State};
use super::read::parse_record;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::git::Git;
use crate::syntax::date::Timestamp;

/// Leaves out all but the last 1,000 commits, which keeps a hook quick in a large repository.
pub(super) const OLDER_COMMITS: &str = "^HEAD~1000";

pub(crate) struct RevertedRecord {
    /// The record as it was before the revert.
    record: Record,
    reverted: Timestamp,
}

/// The records of the latest revert come first. A site that is in no repository has none.
pub(crate) fn reverted_records(site: &Path) -> Vec<RevertedRecord> {
    #[rustfmt::skip]
    let arguments = [
        "log", "--grep=^This reverts commit ", "--grep=^Revert", "--regexp-ignore-case",
        "--format=commit %ct", "--patch", "--unified=0", "--text", "--no-renames", "--no-follow",
        "--no-color", "--no-ext-diff", "--no-textconv", "--no-show-signature",
        "--full-history", "--ignore-missing", "HEAD", OLDER_COMMITS, "--", FILE,
    ];
    let log = Git(site).run(&arguments, b"").unwrap_or_default();
    let (mut found, mut time) = (Vec::new(), None);
    for line in String::from_utf8_lossy(&log).lines() {
        if let Some(seconds) = line.strip_prefix("commit ") {
            time = seconds.parse().ok().and_then(Timestamp::from_unix_seconds);
        } else if let Some(reverted) = time
            && let Some(record) = line.strip_prefix('-').and_then(parse_record)
        {
            found.push(RevertedRecord { record, reverted });
        }
    }
    found
}

/// Adds the ids that `records` lack, as those of deleted posts. Returns whether there were any.
pub(crate) fn recover_after_reverts(
    records: &mut Vec<Record>,
    reverted: Vec<RevertedRecord>,
    findings: &mut Findings,
) -> bool {
    if reverted.is_empty() {
        return false;
    }
    let mut ids: HashSet<_> = records.iter().map(|record| record.id.clone()).collect();
    let post_of = |record: &Record| (record.file.clone(), record.published.unix_seconds());
    let posts: HashSet<_> = records.iter().map(post_of).collect();
    let mut recovered = Vec::new();
    for RevertedRecord { record, reverted } in reverted {
        // The post is still known if only its id was reverted, as after a wrong `adopt`.
        if !posts.contains(&post_of(&record)) && ids.insert(record.id.clone()) {
            let message = format!(
                "has the id of {} again, which a reverted commit had published",
                record.file
            );
            findings.push(Diagnostic::note("reverted", message).in_file(FILE));
            recovered.push(Record {
                state: State::Deleted(record.state.since().unwrap_or(reverted)),
                archive: None,
                ..record
            });
        }
    }
    let has_more = !recovered.is_empty();
    records.extend(recovered);
    has_more
}

/// A reverted deletion is a restoration, and a reverted restoration is a new deletion. Readers
/// obey either only if it is later than what they have.
pub(crate) fn redate_after_reverts(records: &mut [Record], reverted: &[RevertedRecord]) {
    let latest = reverted.iter().rev().map(|line| (&line.record.id, line));
    let latest: HashMap<_, _> = latest.collect();
    for record in records {
        let Some(line) = latest.get(&record.id) else {
            continue;
        };
        record.state = match (line.record.state.since(), record.state) {
            (Some(since), State::Published) => State::restored(line.reverted, since),
            (Some(since), State::Restored(time)) if time <= since => {
                State::restored(line.reverted, since)
            }
            (None, State::Withdrawn(since)) => State::Withdrawn(since.max(line.reverted)),
            (None, State::Deleted(since)) => State::Deleted(since.max(line.reverted)),
            (_, state) => state,
        };
    }
}

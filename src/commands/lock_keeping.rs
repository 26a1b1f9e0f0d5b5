//! Warns when the lock that a build writes will not reach the repository.

use std::collections::HashSet;

use xxhash_rust::xxh3::xxh3_64;

use crate::diagnostic::{Diagnostic, Findings};
use crate::identity::{Assignment, LOCK_FILE, Record, StoredLock};
use crate::site::files::SiteFiles;
use crate::site::git::{self, Git};
use crate::site::hosts;

pub(super) fn warn_if_uncommitted(files: &SiteFiles, stored: &StoredLock, findings: &mut Findings) {
    // Outside a repository, a lock that is there is all that can be known.
    let is_untracked = || {
        let tracked = Git(files.root()).line(&["ls-files", "--", LOCK_FILE]);
        tracked.is_ok_and(|tracked| tracked.is_empty())
    };
    if !stored.exists() || is_untracked() {
        let message =
            "the lock is not committed, so a renamed post or a new domain would get new ids";
        let help = "run `atomgen build` on your own machine, and commit atomgen.lock";
        let warning = Diagnostic::warning("lock-not-committed", message);
        findings.push(warning.in_file(LOCK_FILE).with_help(help));
    }
}

pub(super) fn warn_if_ignored(files: &SiteFiles, findings: &mut Findings) {
    // A site that is ignored as a whole is not meant to be in that repository.
    let paths = git::null_separated([".", LOCK_FILE]);
    let ignored = Git(files.root()).query_paths("check-ignore", &paths);
    if ignored.is_ok_and(|ignored| git::fields(&ignored).eq([LOCK_FILE])) {
        let message = "git ignores the lock, so other clones and your host will not have its ids";
        let help = "add the line !atomgen.lock to the end of .gitignore, and commit the lock";
        let warning = Diagnostic::warning("lock-ignored", message);
        findings.push(warning.in_file(LOCK_FILE).with_help(help));
    }
}

/// What a stored lock says of each post, as far as subscribers would feel a change.
pub(super) struct KnownPosts(HashSet<u64>);

impl KnownPosts {
    pub(super) fn of(stored: &StoredLock) -> Self {
        Self(stored.lock.records.iter().map(digest).collect())
    }

    /// On a machine that is thrown away, whatever the lock has learned goes with it.
    pub(super) fn warn_if_behind(
        &self,
        assignment: &Assignment<'_>,
        files: &SiteFiles,
        findings: &mut Findings,
    ) {
        let mut changed = assignment
            .records()
            .filter(|record| !self.0.contains(&digest(record)));
        let Some(first) = changed.next() else { return };
        if hosts::commits_lock(files, LOCK_FILE) {
            return;
        }
        let posts = match changed.count() {
            0 => first.file.clone(),
            more => format!("{} and {more} more", first.file),
        };
        let message = format!(
            "the committed lock is behind the posts ({posts}), and this build's will be thrown \
             away; a rename, a corrected date or a new domain would send them out again"
        );
        let help = "run `atomgen hook install` on your own machine, so that each commit carries \
                    the lock; if that is not enough, run the generator and `atomgen build` there, \
                    and commit atomgen.lock";
        let warning = Diagnostic::warning("lock-behind", message);
        findings.push(warning.in_file(LOCK_FILE).with_help(help));
    }
}

fn digest(record: &Record) -> u64 {
    let Record {
        file, id, state, ..
    } = record;
    // Where no rule gives the generator's ids, even the hook leaves the lock without them.
    let kept: Vec<&str> = record.kept.ids().collect();
    xxh3_64(format!("{file}\0{id}\0{state:?}\0{kept:?}").as_bytes())
}

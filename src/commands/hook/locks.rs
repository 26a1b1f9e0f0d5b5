//! The three locks that a commit meets: the working tree's, the staged one and the committed one.

use std::collections::HashSet;

use crate::diagnostic::{Diagnostic, Findings};
use crate::identity::{LOCK_FILE, StoredLock};
use crate::site::files::SiteFiles;
use crate::site::git::Repository;
use crate::syntax::paths;

/// The working tree's lock, which may have ids that are nowhere else, with those of the staged one.
pub(super) fn read(files: &SiteFiles, findings: &mut Findings) -> Result<StoredLock, Diagnostic> {
    let working = files.on_disk(LOCK_FILE);
    let mut stored = StoredLock::read(&working, findings)?;
    if let Some(staged) = files.locate(LOCK_FILE)
        && staged != working
    {
        match StoredLock::read(&staged, &mut Findings::default()) {
            Ok(staged) => stored.lock.learn_from(staged.lock),
            Err(fault) if !stored.exists() => return Err(fault),
            // The working tree has the repaired one.
            Err(_) => {}
        }
    }
    Ok(stored)
}

/// The lock in a commit, or for an empty `revision` in the index.
pub(super) fn in_git(repository: &Repository, revision: &str) -> Option<Vec<u8>> {
    let object = format!("{revision}:{}", paths::join(&repository.site, LOCK_FILE));
    repository
        .git()
        .run(&["cat-file", "blob", &object], b"")
        .ok()
}

pub(super) fn committed_ids(repository: &Repository) -> HashSet<String> {
    let read = |bytes| StoredLock::from_bytes(bytes, &mut Findings::default());
    let Some(Ok(stored)) = in_git(repository, "HEAD").map(read) else {
        return HashSet::new();
    };
    let records = stored.lock.records.iter();
    records.map(|record| record.id.to_string()).collect()
}

//! Changing git's index, before a commit and after it. Paths are from the repository's top.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use crate::diagnostic::{Diagnostic, Error};
use crate::identity::LOCK_FILE;
use crate::site::files::{SCRATCH, SiteFiles};
use crate::site::git::{self, Git, Repository};
use crate::syntax::paths;

/// The file that lists the paths whose entries in the real index are stale after the commit.
const REFRESH: &str = "refresh";

/// Puts `text` among git's objects, and returns its name.
pub(super) fn store(repository: &Repository, text: &str) -> Result<String, Diagnostic> {
    let command = ["hash-object", "-w", "--stdin"];
    let object = repository.git().run(&command, text.as_bytes())?;
    Ok(String::from_utf8_lossy(&object).trim().to_owned())
}

/// Stages `outdated` as they are on the disk, except that `lock_object` stands for the lock.
pub(super) fn stage(
    repository: &Repository,
    root: &Path,
    outdated: &[String],
    lock_object: Option<&str>,
) -> Result<(), Diagnostic> {
    let git = repository.git();
    let lock = paths::join(&repository.site, LOCK_FILE);
    let mut from_disk: Vec<&str> = outdated.iter().map(String::as_str).collect();
    if let Some(object) = lock_object {
        from_disk.retain(|path| *path != lock);
        set_entries(git, &format!("100644 {object}\t{lock}\0"))?;
    }
    if !from_disk.is_empty() {
        let command = ["update-index", "--add", "--remove", "-z", "--stdin"];
        git.run(&command, &git::null_separated(from_disk))?;
    }
    remember_for_refresh(root, outdated, &lock)
}

fn set_entries(git: Git<'_>, entries: &str) -> Result<(), Diagnostic> {
    git.run(&["update-index", "-z", "--index-info"], entries.as_bytes())?;
    Ok(())
}

/// `git commit PATH` commits from an index of its own, and leaves the real one as it was.
fn remember_for_refresh(root: &Path, outdated: &[String], lock: &str) -> Result<(), Diagnostic> {
    let list = root.join(SCRATCH).join(REFRESH);
    let _ = fs::remove_file(&list);
    let index = std::env::var("GIT_INDEX_FILE").unwrap_or_default();
    if !paths::name_of(&index).contains("next-index") {
        return Ok(());
    }
    fs::write(list, format!("{}\0{lock}", outdated.join("\0")))
        .map_err(|cause| Diagnostic::io("write to this folder", SCRATCH, &cause))
}

/// Brings git's index up to date with the generated files of a commit made by `git commit PATH`.
///
/// # Errors
///
/// If git fails.
pub fn after_commit(root: &Path) -> Result<(), Error> {
    let files = SiteFiles::open(root)?;
    let list = files.root().join(SCRATCH).join(REFRESH);
    let Ok(stale) = fs::read(&list) else {
        return Ok(());
    };
    let repository = Repository::around(files.root())?;
    reset_to_head(repository.git(), &git::fields(&stale).collect())?;
    fs::remove_file(list)
        .map_err(|cause| Diagnostic::io("write to this folder", SCRATCH, &cause))?;
    Ok(())
}

fn reset_to_head(git: Git<'_>, stale: &HashSet<&str>) -> Result<(), Diagnostic> {
    let command = ["diff-index", "--cached", "-z", "--no-renames", "HEAD", "--"];
    let differences = git.run(&command, b"")?;
    let fields: Vec<&str> = git::fields(&differences).collect();
    let mut entries = String::new();
    for [about, path] in fields.as_chunks().0 {
        // ":mode-in-HEAD mode-in-index object-in-HEAD …". A mode of zero removes the entry.
        let words: Vec<&str> = about.trim_start_matches(':').split(' ').collect();
        if let [mode, _, object, ..] = words[..]
            && stale.contains(path)
        {
            entries += &format!("{mode} {object}\t{path}\0");
        }
    }
    set_entries(git, &entries)
}

//! Which generated files differ from git's index. Entry point: [`outdated`].

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::locks;
use crate::commands::build::Built;
use crate::diagnostic::Diagnostic;
use crate::identity::LOCK_FILE;
use crate::publish::output::{Changes, is_owned};
use crate::site::files::{SiteFiles, Staged};
use crate::site::git::{self, Repository};
use crate::site::settings::{OWNED_FOLDERS, OutputFolder};
use crate::syntax::paths;

/// The files to stage, by their paths from the repository's top.
pub(super) fn outdated(
    repository: &Repository,
    site: &SiteFiles,
    output: &OutputFolder,
    built: &Built,
) -> Result<Vec<String>, Diagnostic> {
    let Some(staged) = site.staged() else {
        return Ok(Vec::new());
    };
    let mut files = BTreeSet::new();
    let is_lock_outdated = match &built.partial_lock {
        Some(text) => locks::in_git(repository, "").as_deref() != Some(text.as_bytes()),
        None => {
            let is_written = built.report.written.iter().any(|path| path == LOCK_FILE);
            is_written || differs(staged, LOCK_FILE)
        }
    };
    if is_lock_outdated && !built.report.preview {
        files.insert(LOCK_FILE.to_owned());
    }
    if let Some(changes) = &built.changes
        && let Some(folder) = tracked_folder(repository, staged, output)
    {
        let output = TrackedOutput {
            repository,
            staged,
            folder,
        };
        files.extend(output.to_add(changes)?);
        files.extend(output.to_remove(changes));
    }
    let from_top = files.iter().filter_map(|path| repository.path_of(path));
    Ok(from_top.collect())
}

fn differs(staged: &Staged, path: &str) -> bool {
    !staged.listed.contains(path) || staged.shadowed.contains(path)
}

/// The output folder from the site's, unless it is where this repository tracks nothing.
fn tracked_folder(
    repository: &Repository,
    staged: &Staged,
    output: &OutputFolder,
) -> Option<String> {
    let folder = repository.site_path_of(&output.location)?;
    let holds_it = |opaque: &String| *opaque == folder || paths::is_below(&folder, opaque);
    if staged.opaque.iter().any(holds_it) {
        None
    } else {
        Some(folder)
    }
}

/// Takes paths in the output folder, and returns paths from the site's.
struct TrackedOutput<'a> {
    repository: &'a Repository,
    staged: &'a Staged,
    folder: String,
}

impl TrackedOutput<'_> {
    fn in_site(&self, path: &str) -> String {
        paths::join(&self.folder, path)
    }

    fn to_add(&self, changes: &Changes) -> Result<Vec<String>, Diagnostic> {
        let is_stale = |path: &&String| differs(self.staged, &self.in_site(path));
        let stale = changes.unchanged.iter().filter(is_stale);
        let (mut files, untracked): (Vec<&String>, Vec<&String>) = changes
            .written
            .iter()
            .chain(stale)
            .partition(|path| self.staged.listed.contains(&self.in_site(path)));
        files.extend(self.not_ignored(untracked)?);
        Ok(files.into_iter().map(|path| self.in_site(path)).collect())
    }

    fn not_ignored<'p>(&self, mut files: Vec<&'p String>) -> Result<Vec<&'p String>, Diagnostic> {
        if files.is_empty() {
            return Ok(files);
        }
        // One file speaks for all of its kind, or git would be asked about every post.
        let samples: BTreeMap<_, String> = files
            .iter()
            .filter_map(|path| Some((kind(path), self.repository.path_of(&self.in_site(path))?)))
            .collect();
        let question = git::null_separated(samples.values().map(String::as_str));
        let answer = self
            .repository
            .git()
            .query_paths("check-ignore", &question)?;
        let ignored: HashSet<&str> = git::fields(&answer).collect();
        files.retain(|path| {
            let sample = samples.get(&kind(path));
            sample.is_some_and(|sample| !ignored.contains(sample.as_str()))
        });
        Ok(files)
    }

    /// What this build removed, and what the index still has of an earlier build's removals.
    fn to_remove(&self, changes: &Changes) -> Vec<String> {
        let wanted = changes.written.iter().chain(&changes.unchanged);
        let wanted: HashSet<&str> = wanted.map(String::as_str).collect();
        let removed = changes.removed.iter().chain(&changes.already_gone);
        let removed: HashSet<&str> = removed.map(String::as_str).collect();
        let is_surplus = |path: &&String| {
            paths::strip_folder(path, &self.folder).is_some_and(|inner| {
                removed.contains(inner) || (is_owned(inner) && !wanted.contains(inner))
            })
        };
        let listed = self.staged.listed.iter();
        listed.filter(is_surplus).cloned().collect()
    }
}

/// The owned folder that holds `path`, or else `path` itself, with its extension.
fn kind(path: &str) -> (&str, &str) {
    let mut owned = OWNED_FOLDERS.into_iter();
    let folder = owned.find(|folder| paths::is_below(path, folder));
    (folder.unwrap_or(path), paths::split_extension(path).1)
}

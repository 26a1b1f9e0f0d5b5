//! Moves staged files into the output folder, after finding out that it can.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::compare::{Changes, Output};
use super::copy::LIST_PATH;
use super::disk::{create, folders_above, is_on_other_disk, is_temporary, rename, temporary};
use super::survey::is_owned;
use crate::diagnostic::Diagnostic;
use crate::syntax::paths::{self, folder_of};

/// A rename that brings one file, or a whole new folder, into the output.
struct Move<'a> {
    from: PathBuf,
    path: &'a str,
}

/// Where a staged file goes.
#[derive(Clone, Copy)]
enum Destination<'a> {
    Folder,
    /// The outermost part of its folder that does not exist yet, and so can arrive whole.
    NewFolder(&'a str),
    /// It is on another file system than the staged file, so it is copied there before the rename.
    OtherDisk,
}

impl Output<'_> {
    /// Applies `changes`. `first` runs once nothing but renames is left that could fail.
    pub(crate) fn commit(
        &self,
        changes: &Changes,
        first: impl FnOnce() -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let Some(stage) = &self.stage else {
            return Ok(());
        };
        let all = changes
            .written
            .iter()
            .chain(&changes.unchanged)
            .map(String::as_str);
        let loose: BTreeSet<&str> = all.filter(|path| !is_owned(path)).collect();
        // A killed build may have tried a rename into any folder on the way to a changed file.
        let changed = changes.written.iter().chain(&changes.removed);
        let changed = changed.filter(|path| !is_owned(path));
        let mut folders: BTreeSet<&str> = changed.flat_map(|path| folders_above(path)).collect();
        folders.extend(loose.iter().copied().map(folder_of));
        self.sweep(&folders);
        let mut copies = Vec::new();
        let outcome = self.prepare(stage, changes, &mut copies).and_then(|moves| {
            first()?;
            // A feed is replaced after the documents that it links to are written, and before those
            // that it no longer links to are removed.
            let is_feed = |path: &str| {
                loose.contains(path) && !path.ends_with(".html") && !changes.copied.contains(path)
            };
            let (list, files): (Vec<_>, Vec<_>) =
                moves.iter().partition(|step| step.path == LIST_PATH);
            let (feeds, parts): (Vec<_>, Vec<_>) =
                files.into_iter().partition(|step| is_feed(step.path));
            let arrive = |step: &&Move<'_>| {
                let target = self.folder.location.join(step.path);
                rename(&step.from, &target).map_err(|cause| {
                    Diagnostic::io("replace this file", self.folder.display(step.path), &cause)
                })
            };
            parts.par_iter().try_for_each(arrive)?;
            feeds.iter().try_for_each(arrive)?;
            self.prune(&changes.removed)?;
            list.iter().try_for_each(arrive)
        });
        if outcome.is_err() {
            for copy in copies.iter().filter(|copy| fs::remove_file(copy).is_ok()) {
                // Only the folders that were made for the copies are empty afterwards.
                for folder in copy.ancestors().skip(1) {
                    if folder == self.folder.location || fs::remove_dir(folder).is_err() {
                        break;
                    }
                }
            }
        }
        outcome
    }

    /// Removes the temporary files that a killed build left.
    fn sweep(&self, loose_folders: &BTreeSet<&str>) {
        let root = &self.folder.location;
        // In a new output there is nothing to find, and a site of pages has thousands of folders.
        if self.survey.is_new {
            return;
        }
        let loose = loose_folders
            .iter()
            .chain(&["", "feeds"])
            .filter(|folder| !root.join(folder).is_symlink());
        let entries = loose.flat_map(|folder| {
            fs::read_dir(root.join(folder))
                .into_iter()
                .flatten()
                .flatten()
        });
        let strays = entries
            .filter(|entry| entry.file_name().to_str().is_some_and(is_temporary))
            .map(|entry| entry.path());
        strays
            .chain(self.survey.temporary.iter().map(|path| root.join(path)))
            .for_each(|stray| drop(fs::remove_file(stray)));
    }

    /// Finds every failure that can be found without replacing a file.
    fn prepare<'c>(
        &self,
        stage: &Path,
        changes: &'c Changes,
        copies: &mut Vec<PathBuf>,
    ) -> Result<Vec<Move<'c>>, Diagnostic> {
        let root = &self.folder.location;
        let refuse = |folder: &str, cause: io::Error| {
            Diagnostic::io(
                "write to this folder",
                self.folder.display(folder).trim_end_matches('/'),
                &cause,
            )
        };
        if changes.written.is_empty() && changes.removed.is_empty() {
            return Ok(Vec::new());
        }
        fs::create_dir_all(root).map_err(|cause| refuse("", cause))?;

        let mut touched: Vec<&str> = changes
            .written
            .iter()
            .chain(&changes.removed)
            .map(|path| folder_of(path))
            .collect();
        touched.dedup();
        let mut folders: BTreeMap<&str, Destination<'_>> = BTreeMap::new();
        let mut last = None;
        for folder in BTreeSet::from_iter(touched) {
            // Each page has a folder, and all those in a new folder need only one look.
            if let Some(same @ Destination::NewFolder(missing)) = last
                && paths::is_below(folder, missing)
            {
                folders.insert(folder, same);
                continue;
            }
            let outward = std::iter::once(folder).chain(folders_above(folder));
            let missing = outward
                .take_while(|folder| root.join(folder).symlink_metadata().is_err())
                .last();
            let existing = missing.map_or(folder, folder_of);
            let is_elsewhere = is_on_other_disk(stage, &root.join(existing))
                .map_err(|cause| refuse(existing, cause))?;
            let destination = match missing {
                _ if is_elsewhere => Destination::OtherDisk,
                Some(missing) => Destination::NewFolder(missing),
                None => Destination::Folder,
            };
            folders.insert(folder, destination);
            last = Some(destination);
        }

        // The paths are sorted, so those in a new folder follow each other.
        let (mut moves, mut arrives_whole) = (Vec::new(), None);
        for path in &changes.written {
            if arrives_whole.is_some_and(|folder| paths::is_below(path, folder)) {
                continue;
            }
            match folders[folder_of(path)] {
                Destination::NewFolder(missing) => {
                    arrives_whole = Some(missing);
                    moves.push(Move {
                        from: stage.join(missing),
                        path: missing,
                    });
                }
                Destination::Folder => moves.push(Move {
                    from: stage.join(path),
                    path,
                }),
                Destination::OtherDisk => {
                    let copy = temporary(&root.join(folder_of(path)), copies.len());
                    copies.push(copy.clone());
                    fs::File::open(stage.join(path))
                        .and_then(|mut staged| io::copy(&mut staged, &mut create(&copy, b"")?))
                        .map_err(|cause| refuse(folder_of(path), cause))?;
                    moves.push(Move { from: copy, path });
                }
            }
        }
        Ok(moves)
    }

    fn prune(&self, removed: &[String]) -> Result<(), Diagnostic> {
        let root = &self.folder.location;
        for path in removed {
            fs::remove_file(root.join(path)).map_err(|cause| {
                Diagnostic::io("remove this file", self.folder.display(path), &cause)
            })?;
        }
        // An empty folder could still show the year of a draft. One that is not empty stays.
        let folders: BTreeSet<&str> = removed
            .iter()
            .flat_map(|path| folders_above(path))
            .collect();
        for folder in folders.into_iter().rev() {
            let _ = fs::remove_dir(root.join(folder));
        }
        Ok(())
    }
}

//! What is in the folders that atomgen owns, before a build.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::PathBuf;

use walkdir::WalkDir;

use super::disk::{folders_above, is_temporary};
use crate::diagnostic::Diagnostic;
use crate::site::settings::{OWNED_FOLDERS, OutputFolder};
use crate::syntax::{paths, slug};

pub(crate) fn is_owned(path: &str) -> bool {
    path.ends_with(".atom")
        && OWNED_FOLDERS
            .iter()
            .any(|folder| paths::is_below(path, folder))
}

pub(super) struct Survey {
    /// Each owned file by its name in NFC, with its name on the disk if that differs.
    owned: HashMap<String, Option<String>>,
    /// Symbolic links, which are never followed.
    links: Vec<String>,
    /// What a killed build left behind.
    pub temporary: Vec<String>,
    /// The output folder does not exist yet, so nothing in it needs a look.
    pub is_new: bool,
}

impl Survey {
    pub(super) fn of(output: &OutputFolder) -> Result<Self, Diagnostic> {
        let mut survey = Self {
            owned: HashMap::new(),
            links: Vec::new(),
            temporary: Vec::new(),
            is_new: matches!(output.location.try_exists(), Ok(false)),
        };
        for folder in OWNED_FOLDERS {
            let mut way = folders_above(folder).chain([folder]);
            let link = way.find(|path| output.location.join(path).is_symlink());
            survey.links.extend(link.map(str::to_owned));
            if link.is_some() || !output.location.join(folder).is_dir() {
                continue;
            }
            for entry in WalkDir::new(output.location.join(folder)) {
                let entry = entry.map_err(|error| {
                    Diagnostic::io(
                        "list this folder",
                        output.display(folder),
                        &io::Error::from(error),
                    )
                })?;
                if entry.file_type().is_dir() {
                    continue;
                }
                let Some(path) = paths::relative(entry.path(), &output.location) else {
                    continue;
                };
                if is_temporary(paths::name_of(&path)) {
                    survey.temporary.push(path);
                } else if is_owned(&path) {
                    let normal = slug::nfc(&path).into_owned();
                    let on_disk = (normal != path).then_some(path);
                    survey.owned.insert(normal, on_disk);
                } else if entry.path_is_symlink() {
                    survey.links.push(path);
                }
            }
        }
        Ok(survey)
    }

    pub(super) fn has(&self, path: &str) -> bool {
        self.owned.contains_key(path)
    }

    /// In atomgen's own folders no link is followed. Elsewhere one is, if it stays in the output.
    pub(super) fn refuse_links(&self, path: &str, output: &OutputFolder) -> Result<(), Diagnostic> {
        if self.is_new {
            return Ok(());
        }
        let leaves_output = |folder: &&str| {
            let location = output.location.join(folder);
            let is_inside = |real: PathBuf| real.starts_with(&output.location);
            location.is_symlink() && !location.canonicalize().is_ok_and(is_inside)
        };
        let link = if is_owned(path) {
            let mut links = self.links.iter().map(String::as_str);
            links.find(|link| paths::is_below(path, link))
        } else {
            folders_above(path).find(leaves_output)
        };
        let Some(link) = link else {
            return Ok(());
        };
        let fault = Diagnostic::error(
            "linked-output",
            "this is a symbolic link, and writing through it could leave the output folder",
        );
        Err(fault
            .in_file(output.display(link))
            .with_help("replace it with a real folder"))
    }

    /// The owned files that are not `wanted`, sorted.
    pub(super) fn all_but<'a>(&self, wanted: impl Iterator<Item = &'a String>) -> Vec<String> {
        if self.owned.is_empty() {
            return Vec::new();
        }
        let wanted: HashSet<&String> = wanted.collect();
        let unwanted = self.owned.iter().filter(|(path, _)| !wanted.contains(path));
        let mut paths: Vec<String> = unwanted
            .map(|(path, on_disk)| on_disk.as_ref().unwrap_or(path).clone())
            .collect();
        paths.sort_unstable();
        paths
    }
}

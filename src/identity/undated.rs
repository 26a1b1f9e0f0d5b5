//! Records of posts that only the built site can date or show. Entry point: [`Undated`].
//!
//! The hook has no pages. If it took such a post for gone, the next build would bring it back.

use std::collections::HashSet;

use super::lock::{Lock, Record};
use super::matching;
use crate::posts::{Absence, LeftOut};
use crate::site::files::SiteFiles;
use crate::syntax::{paths, slug};

/// The files that the hook could not use, and a build with the pages may.
pub(super) struct Undated<'a> {
    files: &'a SiteFiles,
    /// Those that the lock does not know, and so may have been renamed.
    new: Vec<&'a LeftOut>,
    /// Those that only the built site has shown to hold posts.
    found_folders: Vec<String>,
}

impl<'a> Undated<'a> {
    /// `unused` are the records that no post took.
    pub(super) fn new(
        files: &'a SiteFiles,
        left_out: &'a [LeftOut],
        unused: &[Record],
        lock: &Lock,
    ) -> Self {
        let present = unused.iter().filter(|record| !record.state.is_deleted());
        let known: HashSet<&str> = present.map(|record| record.file.as_str()).collect();
        let is_new = |file: &&LeftOut| {
            file.reason == Absence::Unusable && !known.contains(&*slug::nfc(&file.file))
        };
        Self {
            files,
            found_folders: lock.post_folders.keys().cloned().collect(),
            new: left_out.iter().filter(is_new).collect(),
        }
    }

    /// Whether the post of `record` may be among them. `absence` is why its file was left out.
    pub(super) fn may_hold(&self, record: &Record, absence: Option<Absence>) -> bool {
        if let Some(absence) = absence {
            return absence == Absence::Unusable;
        }
        // Without `find`, a README that has no date is passed over in silence, and those folders are not read.
        let (stem, _) = paths::split_extension(paths::name_of(&record.file));
        let is_readme = stem.to_ascii_lowercase().starts_with("readme");
        let is_found = self
            .found_folders
            .iter()
            .any(|folder| paths::is_below(&record.file, folder));
        ((is_readme || is_found) && self.files.is_file(&record.file))
            || self.new.iter().any(|file| may_be_renamed(record, file))
    }
}

fn may_be_renamed(record: &Record, file: &LeftOut) -> bool {
    match &file.fingerprint {
        Some(fingerprint) => matching::resembles(fingerprint, &record.fingerprint),
        // Without `find`, a notebook is not even read.
        None => paths::is_notebook(&file.file) && paths::is_notebook(&record.file),
    }
}

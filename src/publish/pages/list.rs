//! `.atomgen-files`: the pages and copies that a build left in the output.
//!
//! It lies in the output and not in the lock, because each output folder has files of its own, and
//! a preview writes no lock. A line alone never costs a file: a page must still have our mark, and
//! a copy the digest that its line gives.

use std::collections::BTreeMap;

use super::layout::is_publishable;
use crate::diagnostic::{Diagnostic, limits};
use crate::publish::output::{LIST_PATH, Output};
use crate::site::files::{SiteFiles, read_bounded};

const HEADER: &str =
    "# The pages and copies that atomgen wrote here, and removes when they no longer belong.\n";
/// Stands in a digest's place.
pub(super) const PAGE: &str = "page";

/// For each path, the words that its lines begin with. A merge can leave several lines.
#[derive(Default)]
pub(super) struct List(BTreeMap<String, Vec<String>>);

impl List {
    /// In a hook, this also has what git still lists after a build by hand has removed it.
    pub(super) fn read(files: &SiteFiles, output: &Output<'_>) -> Result<Option<Self>, Diagnostic> {
        let name = output.display(LIST_PATH);
        let on_disk = output.location(LIST_PATH)?;
        let staged = files.staged().and_then(|_| files.locate(&name));
        let mut list: Option<Self> = None;
        for location in staged
            .into_iter()
            .chain([on_disk])
            .filter(|file| file.is_file())
        {
            let bytes = read_bounded(&location, &name, limits::LOCK_BYTES)?;
            list.get_or_insert_default()
                .add(&String::from_utf8_lossy(&bytes));
        }
        Ok(list)
    }

    fn add(&mut self, text: &str) {
        let lines = text
            .lines()
            .filter(|line| line.starts_with(char::is_alphanumeric));
        for (word, path) in lines.filter_map(|line| line.split_once(' ')) {
            if is_publishable(path) {
                self.0
                    .entry(path.to_owned())
                    .or_default()
                    .push(word.to_owned());
            }
        }
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Each is [`PAGE`] or the digest of a copy. There are none if the path is not listed.
    pub(super) fn words(&self, path: &str) -> &[String] {
        self.0.get(path).map_or(&[], Vec::as_slice)
    }

    /// `files` has each path with its word.
    pub(super) fn text<'f>(files: impl Iterator<Item = (&'f str, &'f str)>) -> String {
        let mut text = HEADER.to_owned();
        for (path, word) in files {
            text.extend([word, " ", path, "\n"]);
        }
        text
    }
}

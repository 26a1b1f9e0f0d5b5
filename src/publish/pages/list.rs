//! `.atomgen-files`: the pages and copies that a build left in the output.
//!
//! It lies in the output and not in the lock, because each output folder has files of its own, and
//! a preview writes no lock. A line alone never costs a file: a page must still have our mark, and
//! a copy the digest that its line gives.

use super::layout::is_publishable;
use crate::diagnostic::{Diagnostic, limits};
use crate::publish::output::{LIST_PATH, Output};
use crate::site::files::{SiteFiles, read_bounded};

const HEADER: &str =
    "# The pages and copies that atomgen wrote here, and removes when they no longer belong.\n";
/// What a page's line has where a copy's has its digest.
pub(super) const PAGE: &str = "page";

/// Its lines, each a word and a path, sorted by path. A merge can leave several for one path.
#[derive(Default)]
pub(super) struct List(Vec<Box<str>>);

fn word_and_path(line: &str) -> (&str, &str) {
    line.split_once(' ').unwrap_or_default()
}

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
        let is_usable = |line: &&str| {
            line.starts_with(char::is_alphanumeric) && is_publishable(word_and_path(line).1)
        };
        self.0.extend(text.lines().filter(is_usable).map(Box::from));
        self.0
            .sort_by(|a, b| (word_and_path(a).1, a).cmp(&(word_and_path(b).1, b)));
        self.0.dedup();
    }

    /// The listed paths, each once.
    pub(super) fn paths(&self) -> impl Iterator<Item = &str> {
        let of_one_path = self
            .0
            .chunk_by(|a, b| word_and_path(a).1 == word_and_path(b).1);
        of_one_path.map(|lines| word_and_path(&lines[0]).1)
    }

    /// What the list says of `path`: [`PAGE`] or the digest of a copy, for each line that it has.
    pub(super) fn words(&self, path: &str) -> impl Iterator<Item = &str> {
        let first = self.0.partition_point(|line| word_and_path(line).1 < path);
        let lines = self.0[first..].iter().map(|line| word_and_path(line));
        lines.map_while(move |(word, own)| (own == path).then_some(word))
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

//! Compares each document with the file that is there, and stages those that differ.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::disk::create;
use super::ownership::{self, START_BYTES};
use super::survey::{Survey, is_owned};
use super::write_lock::WriteLock;
use crate::diagnostic::{Diagnostic, Findings, Severity, limits};
use crate::site::files;
use crate::site::settings::OutputFolder;
use crate::syntax::slug;

/// The files of one build. Paths are relative to the output folder.
pub(crate) struct Output<'a> {
    pub(super) folder: &'a OutputFolder,
    /// Where changed files wait. Without it they are only compared.
    pub(super) stage: Option<PathBuf>,
    pub(super) survey: Survey,
    outcomes: Mutex<Changes>,
}

#[derive(Debug, Default)]
pub(crate) struct Changes {
    pub written: Vec<String>,
    pub unchanged: Vec<String>,
    pub removed: Vec<String>,
    /// Those of `written` that are copies of the site's files.
    pub copied: BTreeSet<String>,
    /// Feeds that are no longer configured and are gone already, although git may still have them.
    pub already_gone: Vec<String>,
    /// Other people's files that stand where ours were to go.
    pub in_the_way: Vec<String>,
}

impl<'a> Output<'a> {
    pub(crate) fn open(
        folder: &'a OutputFolder,
        write_lock: Option<&WriteLock>,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            folder,
            stage: write_lock.map(|write_lock| write_lock.temporary().join("output")),
            survey: Survey::of(folder)?,
            outcomes: Mutex::default(),
        })
    }

    /// For files of `folder` that are edited beside a build's output.
    pub(crate) fn for_edits(
        folder: &'a OutputFolder,
        write_lock: Option<&WriteLock>,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            stage: write_lock.map(|write_lock| write_lock.temporary().join("edits")),
            ..Self::open(folder, None)?
        })
    }

    /// The file as it is now, unless it is missing or longer than `most` bytes.
    pub(crate) fn current(&self, path: &str, most: usize) -> Result<Option<Vec<u8>>, Diagnostic> {
        self.read(path, |file| files::read_up_to(file, most, most))
    }

    /// How messages call the file `path`.
    pub(crate) fn display(&self, path: &str) -> String {
        self.folder.display(path)
    }

    /// Writes a file, unless someone else's is there. [`Self::report_foreign`] says so then.
    pub(crate) fn put(&self, path: String, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.put_over(path, bytes, |_| false)
    }

    /// Writes a feed at a path that the settings give it, where it takes any other feed's place.
    pub(crate) fn put_feed(&self, path: String, bytes: &[u8]) -> Result<(), Diagnostic> {
        let (is_atom, is_chosen) = (path.ends_with(".atom"), !is_owned(&path));
        self.put_over(path, bytes, |file| match ownership::is_feed(file) {
            true => is_chosen,
            // A file that ends in `.atom` and is no feed at all can only be a damaged feed.
            false => is_atom,
        })
    }

    /// As [`Self::put`], but it also replaces a file without our mark if `may_replace` says so.
    pub(crate) fn put_over(
        &self,
        path: String,
        bytes: &[u8],
        may_replace: impl FnOnce(&[u8]) -> bool,
    ) -> Result<(), Diagnostic> {
        self.survey.refuse_links(&path, self.folder)?;
        // Git may check a file out with CRLF, so a right file can be twice as long.
        let enough = START_BYTES.max(2 * bytes.len() + 1);
        if let Some(mut current) = self.start_of(&path, bytes.len(), enough)? {
            if self.is_same(&current, bytes) {
                self.keep(path);
                return Ok(());
            }
            if current.len() == enough && !is_ours(&path, &current) {
                let whole = self.start_of(&path, enough, limits::FEED_BYTES)?;
                current = whole.unwrap_or_default();
            }
            if !is_ours(&path, &current) && !may_replace(&current) {
                self.outcomes().in_the_way.push(path);
                return Ok(());
            }
        }
        if let Some(stage) = &self.stage {
            create(&stage.join(&path), bytes).map_err(|cause| {
                Diagnostic::io("write this file", self.folder.display(&path), &cause)
            })?;
        }
        self.outcomes().written.push(path);
        Ok(())
    }

    /// The first `most` bytes of the file, if there is one. It is likely to have `expected` bytes.
    fn start_of(
        &self,
        path: &str,
        expected: usize,
        most: usize,
    ) -> Result<Option<Vec<u8>>, Diagnostic> {
        self.read(path, |file| {
            files::read_up_to(file.take(most as u64), expected, most)
        })
    }

    fn read(
        &self,
        path: &str,
        read: impl FnOnce(File) -> io::Result<Option<Vec<u8>>>,
    ) -> Result<Option<Vec<u8>>, Diagnostic> {
        if self.survey.is_new || (is_owned(path) && !self.survey.has(&slug::nfc(path))) {
            return Ok(None);
        }
        match File::open(self.folder.location.join(path)).and_then(read) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            read => {
                read.map_err(|cause| Diagnostic::io("read this file", self.display(path), &cause))
            }
        }
    }

    /// `--check` accepts a file whose line ends git has turned into CRLF. That is safe, since no
    /// document has a CR of its own.
    fn is_same(&self, current: &[u8], bytes: &[u8]) -> bool {
        let has_crlf = || {
            current.len() == bytes.len() + memchr::memchr_iter(b'\n', bytes).count()
                && current.iter().filter(|&&byte| byte != b'\r').eq(bytes)
        };
        current == bytes || (self.stage.is_none() && has_crlf())
    }

    /// Says that the file which is there already is right.
    pub(crate) fn keep(&self, path: String) {
        self.outcomes().unchanged.push(path);
    }

    /// The files so far that are not in atomgen's own folders.
    pub(crate) fn loose_files(&self) -> Vec<String> {
        let outcomes = self.outcomes();
        let all = outcomes.written.iter().chain(&outcomes.unchanged);
        all.filter(|path| !is_owned(path)).cloned().collect()
    }

    /// Those of [`Self::loose_files`] that are new or changed, sorted.
    pub(crate) fn changed_loose_files(&self) -> Vec<String> {
        let mut paths = self.outcomes().written.clone();
        paths.retain(|path| !is_owned(path));
        paths.sort_unstable();
        paths
    }

    /// Removes a file outside atomgen's own folders, if `is_ours` holds for the text at its start.
    pub(crate) fn remove_if(
        &self,
        path: &str,
        is_ours: impl FnOnce(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        if self.survey.refuse_links(path, self.folder).is_err() {
            return Ok(());
        }
        let Ok(metadata) = self.folder.location.join(path).symlink_metadata() else {
            self.outcomes().already_gone.push(path.to_owned());
            return Ok(());
        };
        if metadata.is_file()
            && let Some(start) = self.start_of(path, 0, START_BYTES)?
            && is_ours(&String::from_utf8_lossy(&start))
        {
            self.outcomes().removed.push(path.to_owned());
        }
        Ok(())
    }

    /// Whether [`Self::remove_if`] has taken this file.
    pub(crate) fn removes(&self, path: &str) -> bool {
        self.outcomes().removed.iter().any(|known| known == path)
    }

    /// Names the files that stay because they are not ours. A build is of no use without `main`.
    pub(crate) fn report_foreign(&self, main: &str, findings: &mut Findings) {
        let outcomes = self.outcomes();
        for path in BTreeSet::from_iter(&outcomes.in_the_way) {
            let severity = match path == main {
                true => Severity::Error,
                false => Severity::Warning,
            };
            findings.push(ownership::in_the_way(severity).in_file(self.display(path)));
        }
        let (_, foreign) = self.unwanted(&outcomes);
        if let Some(first) = foreign.first() {
            findings.push(ownership::among_ours(foreign.len()).in_file(self.display(first)));
        }
    }

    /// The documents in atomgen's own folders that this build has no use for: ours, and the others.
    fn unwanted(&self, changes: &Changes) -> (Vec<String>, Vec<String>) {
        let wanted = [&changes.written, &changes.unchanged, &changes.in_the_way];
        let unwanted = self.survey.all_but(wanted.into_iter().flatten());
        unwanted.into_iter().partition(|path| {
            let start = self.start_of(path, 0, START_BYTES).ok().flatten();
            start.is_some_and(|start| is_ours(path, &start))
        })
    }

    /// All that [`Self::commit`] would do.
    pub(crate) fn changes(&mut self) -> Changes {
        let mut changes = std::mem::take(&mut *self.outcomes());
        let (ours, _) = self.unwanted(&changes);
        changes.removed.extend(ours);
        changes.removed.sort_unstable();
        changes.written.sort_unstable();
        changes
    }

    pub(super) fn outcomes(&self) -> MutexGuard<'_, Changes> {
        self.outcomes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_ours(path: &str, file: &[u8]) -> bool {
    match is_owned(path) {
        true => ownership::is_our_document(file),
        false => ownership::is_ours(file),
    }
}

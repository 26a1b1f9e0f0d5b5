//! Compares each document with the file that is there, and stages those that differ.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::disk::create;
use super::survey::{Survey, is_owned};
use super::write_lock::WriteLock;
use crate::diagnostic::Diagnostic;
use crate::site::files;
use crate::site::settings::OutputFolder;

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
    /// Feeds that are no longer configured and are gone already, although git may still have them.
    pub already_gone: Vec<String>,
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

    /// The file as it is now, unless it is missing or longer than `most` bytes.
    pub(crate) fn current(&self, path: &str, most: usize) -> Result<Option<Vec<u8>>, Diagnostic> {
        if is_owned(path) && !self.survey.has(path) {
            return Ok(None);
        }
        match File::open(self.folder.location.join(path))
            .and_then(|file| files::read_up_to(file, most, most))
        {
            Ok(bytes) => Ok(bytes),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(Diagnostic::io(
                "read this file",
                self.folder.display(path),
                &cause,
            )),
        }
    }

    /// How messages call the file `path`.
    pub(crate) fn display(&self, path: &str) -> String {
        self.folder.display(path)
    }

    pub(crate) fn put(&self, path: String, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.survey.refuse_links(&path, self.folder)?;
        if self.has(&path, bytes)? {
            self.keep(path);
            return Ok(());
        }
        if let Some(stage) = &self.stage {
            create(&stage.join(&path), bytes).map_err(|cause| {
                Diagnostic::io("write this file", self.folder.display(&path), &cause)
            })?;
        }
        self.outcomes().written.push(path);
        Ok(())
    }

    fn has(&self, path: &str, bytes: &[u8]) -> Result<bool, Diagnostic> {
        if self.stage.is_some() {
            return Ok(self.current(path, bytes.len())?.as_deref() == Some(bytes));
        }
        // Git may check a file out with CRLF, which does not make it stale. No document has a CR.
        let line_ends = memchr::memchr_iter(b'\n', bytes).count();
        let Some(mut current) = self.current(path, bytes.len() + line_ends)? else {
            return Ok(false);
        };
        if current.len() == bytes.len() + line_ends {
            current.retain(|&byte| byte != b'\r');
        }
        Ok(current == bytes)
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

    /// Removes a file outside atomgen's own folders, if `is_ours` holds for the text at its start.
    pub(crate) fn remove_if(
        &self,
        path: &str,
        is_ours: impl FnOnce(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        const START_BYTES: u64 = 512;
        let location = self.folder.location.join(path);
        let Ok(metadata) = location.symlink_metadata() else {
            self.outcomes().already_gone.push(path.to_owned());
            return Ok(());
        };
        if !metadata.is_file() {
            return Ok(());
        }
        let mut start = Vec::new();
        File::open(location)
            .and_then(|file| file.take(START_BYTES).read_to_end(&mut start))
            .map_err(|cause| Diagnostic::io("read this file", self.display(path), &cause))?;
        if is_ours(&String::from_utf8_lossy(&start)) {
            self.outcomes().removed.push(path.to_owned());
        }
        Ok(())
    }

    /// Whether [`Self::remove_if`] has taken this file.
    pub(crate) fn removes(&self, path: &str) -> bool {
        self.outcomes().removed.iter().any(|known| known == path)
    }

    /// All that [`Self::commit`] would do.
    pub(crate) fn changes(&mut self) -> Changes {
        let mut changes = std::mem::take(&mut *self.outcomes());
        let wanted = changes.written.iter().chain(&changes.unchanged);
        changes.removed.extend(self.survey.all_but(wanted));
        changes.removed.sort_unstable();
        changes.written.sort_unstable();
        changes
    }

    fn outcomes(&self) -> MutexGuard<'_, Changes> {
        self.outcomes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

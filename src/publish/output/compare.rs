//! Compares each document with the file that is there, and stages those that differ.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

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
        if self
            .current(&path, bytes.len())?
            .is_some_and(|current| current == bytes)
        {
            self.keep(path);
            return Ok(());
        }
        if let Some(stage) = &self.stage {
            create(&stage.join(&path), bytes).map_err(|cause| {
                Diagnostic::io("write this file", self.folder.display(&path), &cause)
            })?;
        }
        self.outcomes
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .written
            .push(path);
        Ok(())
    }

    /// Says that the file which is there already is right.
    pub(crate) fn keep(&self, path: String) {
        self.outcomes
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .unchanged
            .push(path);
    }

    /// All that [`Self::commit`] would do.
    pub(crate) fn changes(&mut self) -> Changes {
        let mut changes = std::mem::take(
            self.outcomes
                .get_mut()
                .unwrap_or_else(PoisonError::into_inner),
        );
        changes.written.sort_unstable();
        changes.removed = self
            .survey
            .all_but(changes.written.iter().chain(&changes.unchanged));
        changes
    }
}

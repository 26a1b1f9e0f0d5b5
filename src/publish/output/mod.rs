//! Compare, stage, replace, prune. Entry point: [`Output`].
//!
//! Nothing in the output folder is touched until every changed file has been written in full
//! elsewhere. Each then arrives by a rename, so a reader or a kill never meets half a file.

mod commit;
mod survey;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::Diagnostic;
use crate::site::files::{self, SCRATCH, SiteFiles};
use crate::site::settings::OutputFolder;
use survey::Survey;
pub(crate) use survey::is_owned;

/// The right to write to a site. The system takes it back when the process ends, however it ends.
pub(crate) struct WriteLock {
    _file: File,
    scratch: PathBuf,
}

impl WriteLock {
    /// Waits for any other atomgen that is writing to this site.
    pub(crate) fn acquire(files: &SiteFiles) -> Result<Self, Diagnostic> {
        let scratch = files.scratch()?;
        let open = || {
            let location = scratch.join("turn");
            if location.is_symlink() {
                fs::remove_file(&location)?;
            }
            let file = File::options().create(true).append(true).open(location)?;
            // Some network file systems have no locks, and a build there should still work.
            file.lock().or_else(|cause| {
                if cause.kind() == io::ErrorKind::Unsupported {
                    Ok(())
                } else {
                    Err(cause)
                }
            })?;
            Ok(file)
        };
        let write_lock = Self {
            _file: open().map_err(|cause| Diagnostic::io("lock this folder", SCRATCH, &cause))?,
            scratch,
        };
        write_lock
            .clear()
            .map_err(|cause| Diagnostic::io("clear this folder", SCRATCH, &cause))?;
        Ok(write_lock)
    }

    /// A folder for temporary files, emptied when the lock is acquired and released.
    pub(crate) fn temporary(&self) -> PathBuf {
        self.scratch.join("tmp")
    }

    fn clear(&self) -> io::Result<()> {
        fs::remove_dir_all(self.temporary()).or_else(|cause| {
            if cause.kind() == io::ErrorKind::NotFound {
                Ok(())
            } else {
                Err(cause)
            }
        })
    }

    /// Replaces a file of the site in one step, and only once its bytes are on the disk.
    pub(crate) fn replace_durably(
        &self,
        location: &Path,
        name: &str,
        bytes: &[u8],
    ) -> Result<(), Diagnostic> {
        let staged = self.temporary().join("durable");
        let replace = || {
            create(&staged, bytes)?.sync_data()?;
            fs::rename(&staged, location)
        };
        replace().map_err(|cause| Diagnostic::io("write this file", name, &cause))
    }
}

impl Drop for WriteLock {
    fn drop(&mut self) {
        // The next build removes what this one cannot.
        let _ = self.clear();
    }
}

/// Writes a new file, and its folder if need be.
fn create(location: &Path, bytes: &[u8]) -> io::Result<File> {
    let mut file = match (File::create_new(location), location.parent()) {
        (Err(cause), Some(folder)) if cause.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder).and_then(|()| File::create_new(location))?
        }
        (opened, _) => opened?,
    };
    file.write_all(bytes)?;
    Ok(file)
}

/// The files of one build. Paths are relative to the output folder.
pub(crate) struct Output<'a> {
    folder: &'a OutputFolder,
    /// Where changed files wait. Without it they are only compared.
    stage: Option<PathBuf>,
    survey: Survey,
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

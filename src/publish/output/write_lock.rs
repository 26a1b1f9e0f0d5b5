//! Keeps two builds from writing to one site at a time.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::disk::{create, ignoring, rename, unless_unsupported};
use crate::diagnostic::Diagnostic;
use crate::site::files::{SCRATCH, SiteFiles};

/// Every version of atomgen must lock the same file.
const LOCKED_FILE: &str = "turn";

/// The right to write to a site. The system releases it however the process ends.
pub(crate) struct WriteLock {
    _file: File,
    scratch: PathBuf,
}

impl WriteLock {
    /// Waits for any other atomgen that is writing to this site.
    pub(crate) fn acquire(files: &SiteFiles) -> Result<Self, Diagnostic> {
        let scratch = files.scratch()?;
        let open = || {
            let location = scratch.join(LOCKED_FILE);
            if location.is_symlink() {
                fs::remove_file(&location)?;
            }
            // Windows cannot lock a file that is open only for appending (rust-lang/rust#54118).
            let file = File::options()
                .create(true)
                .write(true)
                .truncate(false)
                .open(location)?;
            // Some network file systems have no locks, and a build there should still work.
            unless_unsupported(file.lock()).map(|()| file)
        };
        let write_lock = Self {
            _file: open().map_err(|cause| Diagnostic::io("lock this folder", SCRATCH, &cause))?,
            scratch,
        };
        write_lock.start_again()?;
        Ok(write_lock)
    }

    /// A folder for temporary files, emptied when the lock is acquired and released.
    pub(crate) fn temporary(&self) -> PathBuf {
        self.scratch.join("tmp")
    }

    /// Forgets what has been staged.
    pub(crate) fn start_again(&self) -> Result<(), Diagnostic> {
        self.clear()
            .map_err(|cause| Diagnostic::io("clear this folder", SCRATCH, &cause))
    }

    fn clear(&self) -> io::Result<()> {
        ignoring(
            io::ErrorKind::NotFound,
            fs::remove_dir_all(self.temporary()),
        )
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
            unless_unsupported(create(&staged, bytes)?.sync_data())?;
            rename(&staged, location)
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

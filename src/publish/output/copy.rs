//! Copies a file into the output without holding it in memory.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::compare::Output;
use super::disk::create;
use crate::diagnostic::Diagnostic;

/// The list of the pages and copies in the output. It is replaced last of all, so that it still
/// names whatever a killed build had yet to remove.
pub(crate) const LIST_PATH: &str = ".atomgen-files";

impl Output<'_> {
    /// Where `path` is on the disk, unless a link on the way leaves the output.
    pub(crate) fn location(&self, path: &str) -> Result<PathBuf, Diagnostic> {
        self.survey.refuse_links(path, self.folder)?;
        Ok(self.folder.location.join(path))
    }

    /// Copies `source` with its time. The caller has seen that no one else's file is at `path`.
    pub(crate) fn put_copy(&self, path: String, source: &Path) -> Result<(), Diagnostic> {
        if let Some(stage) = &self.stage {
            let copy = || {
                let (mut from, mut to) = (File::open(source)?, create(&stage.join(&path), b"")?);
                io::copy(&mut from, &mut to)?;
                // The time only spares a later build from reading the copy.
                let _ = to.set_modified(from.metadata()?.modified()?);
                Ok(())
            };
            copy()
                .map_err(|cause| Diagnostic::io("write this file", self.display(&path), &cause))?;
        }
        let mut outcomes = self.outcomes();
        outcomes.copied.insert(path.clone());
        outcomes.written.push(path);
        Ok(())
    }

    /// Says that someone else's file is where ours was to go.
    pub(crate) fn give_way(&self, path: String) {
        self.outcomes().in_the_way.push(path);
    }
}

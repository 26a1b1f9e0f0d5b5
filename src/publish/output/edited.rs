//! Stages a file that is an edit of someone else's.

use std::io::{BufWriter, Write};

use super::compare::Output;
use super::disk::create;
use crate::diagnostic::Diagnostic;

/// Most pieces are one element, and the system takes a few large writes faster.
const BUFFER_BYTES: usize = 64 << 10;

impl Output<'_> {
    /// Puts `pieces` in the place of the file at `path`, which the caller has read and found to
    /// differ. They are never joined, since such a file may be large.
    pub(crate) fn put_edited(&self, path: String, pieces: &[&str]) -> Result<(), Diagnostic> {
        self.survey.refuse_links(&path, self.folder)?;
        if let Some(stage) = &self.stage {
            let write = || {
                let file = create(&stage.join(&path), b"")?;
                let mut file = BufWriter::with_capacity(BUFFER_BYTES, file);
                pieces
                    .iter()
                    .try_for_each(|piece| file.write_all(piece.as_bytes()))?;
                file.flush()
            };
            write()
                .map_err(|cause| Diagnostic::io("write this file", self.display(&path), &cause))?;
        }
        self.outcomes().written.push(path);
        Ok(())
    }
}

//! The lock as it was found on the disk or in git.

use std::io::ErrorKind;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_128;

use super::contents::{FILE, Lock};
use super::{history, read};
use crate::diagnostic::{Diagnostic, Findings, limits};
use crate::site::files::read_bounded;
use crate::syntax::source::{Source, with_unix_line_ends};

#[derive(Default, Clone)]
pub(crate) struct StoredLock {
    pub lock: Lock,
    /// The hash of its text, whatever line ends git gave it, or `None` if there is no file.
    digest: Option<u128>,
}

impl StoredLock {
    /// A lock that is missing is taken from git, if that still tracks it.
    pub(crate) fn read(location: &Path, findings: &mut Findings) -> Result<Self, Diagnostic> {
        if matches!(location.symlink_metadata(), Err(cause) if cause.kind() == ErrorKind::NotFound)
        {
            return match location.parent().and_then(history::tracked) {
                Some(bytes) => Self::restored(bytes, findings),
                None => Ok(Self::default()),
            };
        }
        Self::from_bytes(read_bounded(location, FILE, limits::LOCK_BYTES)?, findings)
    }

    fn restored(bytes: Vec<u8>, findings: &mut Findings) -> Result<Self, Diagnostic> {
        let message = "the lock was missing, so its ids were taken from git";
        let help = "to start anew with other ids, run `git rm atomgen.lock` and \
                    `git commit --no-verify`";
        let warning = Diagnostic::warning("lock-restored", message).with_help(help);
        findings.push(warning.in_file(FILE));
        Ok(Self {
            digest: None,
            ..Self::from_bytes(bytes, findings)?
        })
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>, findings: &mut Findings) -> Result<Self, Diagnostic> {
        let text = String::from_utf8(bytes)
            .map_err(|_| read::damaged("it is not UTF-8 text").in_file(FILE))?;
        let source = Source::new(FILE, with_unix_line_ends(text));
        Ok(Self {
            lock: read::parse(&source, findings)?,
            digest: Some(xxh3_128(source.text.as_bytes())),
        })
    }

    pub(crate) fn exists(&self) -> bool {
        self.digest.is_some()
    }

    /// Whether it has no ids, neither from a file nor from git.
    pub(crate) fn is_blank(&self) -> bool {
        !self.exists() && self.lock.feeds.is_empty()
    }

    pub(crate) fn holds(&self, text: &str) -> bool {
        self.digest == Some(xxh3_128(text.as_bytes()))
    }
}

#[cfg(fuzzing)]
impl Lock {
    pub(crate) fn to_text(&self) -> String {
        super::write::write(self, self.records.iter())
    }
}

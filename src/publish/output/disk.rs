//! Small operations on files that the steps of writing share.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use crate::syntax::paths::folder_of;

/// Writes a new file, and its folder if need be.
pub(super) fn create(location: &Path, bytes: &[u8]) -> io::Result<File> {
    let mut file = match (File::create_new(location), location.parent()) {
        (Err(cause), Some(folder)) if cause.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder).and_then(|()| File::create_new(location))?
        }
        (opened, _) => opened?,
    };
    file.write_all(bytes)?;
    Ok(file)
}

/// `result`, with a failure of the `harmless` kind taken for success.
pub(super) fn ignoring(harmless: io::ErrorKind, result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(cause) if cause.kind() == harmless => Ok(()),
        other => other,
    }
}

/// `result`, unless it only says that the file system has no such thing as a lock or a flush.
///
/// NFS without its lock daemon gives ENOLCK. macOS flushes with `F_FULLFSYNC`, which SMB shares
/// answer with ENOTSUP, and other file systems with ENOTTY or EINVAL.
pub(super) fn unless_unsupported(result: io::Result<()>) -> io::Result<()> {
    // ENOLCK, ENOTSUP, ENOTTY and EINVAL, as each system's errno.h numbers them.
    let codes: &[i32] = match std::env::consts::OS {
        "linux" => &[37, 95, 25, 22],
        "macos" | "freebsd" => &[77, 45, 25, 22],
        _ => &[],
    };
    match result.as_ref().err().and_then(io::Error::raw_os_error) {
        Some(code) if codes.contains(&code) => Ok(()),
        _ => ignoring(io::ErrorKind::Unsupported, result),
    }
}

/// Windows refuses a rename while a virus scanner or an indexer has either file open, which seldom
/// lasts longer than a moment.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    // ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION.
    let is_busy = |cause: &io::Error| cfg!(windows) && matches!(cause.raw_os_error(), Some(5 | 32));
    retrying(is_busy, || fs::rename(from, to))
}

fn retrying(
    may_pass: impl Fn(&io::Error) -> bool,
    mut attempt: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    // Two seconds in all: longer than a scan of a feed, and short for a file that stays locked.
    for milliseconds in [1, 10, 40, 150, 600, 1200] {
        match attempt() {
            Err(cause) if may_pass(&cause) => thread::sleep(Duration::from_millis(milliseconds)),
            result => return result,
        }
    }
    attempt()
}

/// The folders that `path` is in, from the nearest outwards.
pub(crate) fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    let outward = std::iter::successors(Some(path), |path| Some(folder_of(path)));
    outward.skip(1).take_while(|folder| !folder.is_empty())
}

/// The only temporary names that atomgen puts in the output.
pub(super) fn is_temporary(name: &str) -> bool {
    name.strip_prefix("atomgen-")
        .and_then(|rest| rest.strip_suffix(".tmp"))
        .is_some_and(|number| number.parse::<usize>().is_ok())
}

pub(super) fn temporary(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("atomgen-{number}.tmp"))
}

/// Tries a rename into `folder`, which also shows whether it can be written to.
pub(super) fn is_on_other_disk(stage: &Path, folder: &Path) -> io::Result<bool> {
    let (from, to) = (stage.with_file_name("probe"), temporary(folder, usize::MAX));
    if !from.exists() {
        create(&from, b"")?;
    }
    match rename(&from, &to) {
        Ok(()) => rename(&to, &from).map(|()| false),
        Err(cause) if cause.kind() == io::ErrorKind::CrossesDevices => create(&to, b"")
            .and_then(|_| fs::remove_file(&to))
            .map(|()| true),
        Err(cause) => Err(cause),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_failure_that_may_pass_is_tried_again() {
        let is_busy = |cause: &io::Error| cause.kind() == io::ErrorKind::ResourceBusy;
        for (kind, succeeds) in [
            (io::ErrorKind::ResourceBusy, true),
            (io::ErrorKind::NotFound, false),
        ] {
            let mut results = vec![Ok(()), Err(kind.into()), Err(kind.into())];
            assert_eq!(
                retrying(is_busy, || results.pop().unwrap()).is_ok(),
                succeeds
            );
        }
    }
}

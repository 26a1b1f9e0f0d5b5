//! Small operations on files that the steps of writing share.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
    match fs::rename(&from, &to) {
        Ok(()) => fs::rename(&to, &from).map(|()| false),
        Err(cause) if cause.kind() == io::ErrorKind::CrossesDevices => create(&to, b"")
            .and_then(|_| fs::remove_file(&to))
            .map(|()| true),
        Err(cause) => Err(cause),
    }
}

//! The files that the command line names.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use atomgen::Error;
use wildmatch::WildMatch;

/// Returns the file's name for findings, and its bytes. `-` is standard input.
pub(super) fn read(folder: &Path, path: &Path) -> Result<(String, Vec<u8>), Error> {
    if path == Path::new("-") {
        let name = "<stdin>";
        let bytes = atomgen::read_document(name, Ok(io::stdin()))?;
        return Ok((name.to_owned(), bytes));
    }
    let name = path.to_string_lossy().into_owned();
    let bytes = atomgen::read_document(&name, File::open(folder.join(path)))?;
    Ok((name, bytes))
}

/// The files that `pattern` names with `*` and `?`, which the shells of Windows leave to the
/// program. As in other shells, they are sorted, and a pattern without a match stays as it is.
pub(super) fn expand(folder: &Path, pattern: &Path) -> Vec<PathBuf> {
    if folder.join(pattern).exists() {
        return vec![pattern.to_owned()];
    }
    let mut paths = vec![PathBuf::new()];
    for part in pattern.components() {
        let name = part.as_os_str().to_string_lossy();
        // The `?` in the prefix of a Windows path is no wildcard.
        if matches!(part, Component::Normal(_)) && name.contains(['*', '?']) {
            let matches = paths.iter().flat_map(|path| matching(folder, path, &name));
            paths = matches.collect();
        } else {
            paths.iter_mut().for_each(|path| path.push(part));
        }
    }
    paths.retain(|path| folder.join(path).is_file());
    paths.sort();
    if paths.is_empty() {
        paths.push(pattern.to_owned());
    }
    paths
}

fn matching(folder: &Path, parent: &Path, pattern: &str) -> Vec<PathBuf> {
    let pattern = if cfg!(windows) {
        WildMatch::new_case_insensitive(pattern)
    } else {
        WildMatch::new(pattern)
    };
    let Ok(entries) = fs::read_dir(folder.join(parent)) else {
        return Vec::new();
    };
    let names = entries.flatten().map(|entry| entry.file_name());
    names
        .filter(|name| pattern.matches(&name.to_string_lossy()))
        .map(|name| parent.join(name))
        .collect()
}

//! A text file as git stores it, where `core.autocrlf` or an attribute gives it other line ends.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::run::Git;
use crate::diagnostic::limits;
use crate::site::files::read_bounded;

/// As much of a file as git looks at to tell text from other data.
const HEAD_BYTES: u64 = 8000;

/// The file `path` of `root` with Unix line ends, if its copy at `location` has Windows' and git
/// converts them. That form is the same on every machine, and a host that builds from git has it.
pub(crate) fn as_stored(root: &Path, path: &str, location: &Path) -> Option<Vec<u8>> {
    if is_recording(path, location) {
        return None;
    }
    let mut head = Vec::new();
    let file = File::open(location).ok()?;
    file.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
    if head.contains(&0) {
        return None;
    }
    let bytes = &read_bounded(location, path, limits::FILE_BYTES).ok()?[..];
    let mut stored = Vec::with_capacity(bytes.len());
    let mut start = 0;
    for at in memchr::memmem::find_iter(bytes, b"\r\n") {
        stored.extend_from_slice(&bytes[start..at]);
        start = at + 1;
    }
    if start == 0 {
        return None;
    }
    stored.extend_from_slice(&bytes[start..]);

    // git does not convert a file that is in its index with carriage returns.
    let git = Git(root);
    let in_index = git.line(&["ls-files", "--eol", "--", path]).ok()?;
    if in_index.starts_with("i/crlf") || in_index.starts_with("i/mixed") {
        return None;
    }
    let object = |flag: &str, bytes| git.run(&["hash-object", "--stdin", flag], bytes).ok();
    let is_converted =
        object(&format!("--path={path}"), bytes)? == object("--no-filters", &stored)?;
    is_converted.then_some(stored)
}

/// Sound or film, which a build need not open to know that it is no text. A playlist is smaller.
fn is_recording(path: &str, location: &Path) -> bool {
    const LEAST_BYTES: u64 = 256 << 10;
    let kind = mime_guess::from_path(path).first_raw().unwrap_or("");
    (kind.starts_with("audio/") || kind.starts_with("video/"))
        && location
            .metadata()
            .is_ok_and(|file| file.len() >= LEAST_BYTES)
}

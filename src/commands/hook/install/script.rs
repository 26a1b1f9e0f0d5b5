//! The text of a hook script, and its file.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

pub(super) const HEADER: &str =
    "#!/bin/sh\n# Written by `atomgen hook install`. Delete this file to uninstall it.\n";

pub(super) fn shell_word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// The line that makes a script look for programs in `folder` too.
pub(super) fn path_line(folder: &Path) -> Option<String> {
    let folder = dunce::simplified(folder).to_str()?;
    let folder = if cfg!(windows) {
        for_git_bash(folder)
    } else {
        folder.to_owned()
    };
    Some(format!("PATH=\"$PATH\":{}\n", shell_word(&folder)))
}

/// The shell of Git for Windows would split `PATH` at the colon of a drive.
fn for_git_bash(folder: &str) -> String {
    let folder = folder.replace('\\', "/");
    match folder.split_once(':') {
        Some((drive, rest)) => format!("/{}{rest}", drive.to_lowercase()),
        None => folder,
    }
}

/// The file's text, if anything is there. A link that leads nowhere is empty.
pub(super) fn read(location: &Path) -> Option<String> {
    location.symlink_metadata().ok()?;
    let bytes = fs::read(location).unwrap_or_default();
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// Whether a line that is no comment has `words`.
pub(super) fn mentions(text: &str, words: &str) -> bool {
    text.lines()
        .any(|line| line.contains(words) && !line.trim_start().starts_with('#'))
}

pub(super) fn append(location: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = location.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    let mut file = options.create(true).append(true).open(location)?;
    file.write_all(text.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::for_git_bash;

    #[test]
    fn a_windows_folder_has_no_colon_in_a_hook() {
        assert_eq!(for_git_bash(r"C:\Users\A B\bin"), "/c/Users/A B/bin");
        assert_eq!(for_git_bash(r"\\server\share\bin"), "//server/share/bin");
    }
}

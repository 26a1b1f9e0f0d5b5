//! A submodule that is not checked out looks like a folder whose posts were all deleted.

use std::path::Path;

use super::reading::Reading;
use crate::diagnostic::{Diagnostic, Findings, limits};
use crate::site::files::read_bounded;
use crate::syntax::paths;

/// Reports each empty submodule in which posts would be.
pub(super) fn refuse_empty(reading: &Reading<'_>, findings: &mut Findings) {
    for path in listed(reading.files.root()) {
        let files = reading.files;
        let is_empty =
            files.is_folder(&path) && files.names_in(&path).iter().all(|name| name == ".git");
        if is_empty && may_hold_posts(reading, &path) {
            let message = "this submodule is empty, so its posts would be taken for deleted";
            let help =
                "run `git submodule update --init`; with actions/checkout, set `submodules: true`";
            findings.push(
                Diagnostic::error("empty-submodule", message)
                    .in_file(path)
                    .with_help(help),
            );
        }
    }
}

/// A theme's submodule does not matter, even where the post folder is the site's own.
fn may_hold_posts(reading: &Reading<'_>, path: &str) -> bool {
    let post = format!("{path}/2000-01-01-post.md");
    let overlaps = |folder: &String| {
        let is_walked = paths::is_below(&post, folder)
            && !reading
                .conventions
                .ignores(&post, folder, paths::PathKind::File);
        is_walked || paths::is_below(folder, path)
    };
    reading.folders.posts.iter().any(overlaps) || (reading.had_posts)(path)
}

/// The submodules within the site, by their paths from it.
fn listed(root: &Path) -> Vec<String> {
    let top = root
        .ancestors()
        .find(|folder| folder.join(".git").exists())
        .unwrap_or(root);
    let Ok(bytes) = read_bounded(&top.join(".gitmodules"), ".gitmodules", limits::FILE_BYTES)
    else {
        return Vec::new();
    };
    let site = paths::relative(root, top).unwrap_or_default();
    let path_in = |line: &str| {
        let (_, value) = line
            .split_once('=')
            .filter(|(key, _)| key.trim().eq_ignore_ascii_case("path"))?;
        let path = paths::join("", value.trim().trim_matches('"'));
        paths::strip_folder(&path, &site).map(str::to_owned)
    };
    String::from_utf8_lossy(&bytes)
        .lines()
        .filter_map(path_in)
        .collect()
}

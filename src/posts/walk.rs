//! Finds the files that may be posts.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io;

use rayon::prelude::*;
use walkdir::WalkDir;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::Conventions;
use crate::site::files::SiteFiles;
use crate::syntax::date::NamedDate;
use crate::syntax::{paths, slug};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Found<'a> {
    pub file: String,
    /// The post folder that holds it.
    pub folder: &'a str,
}

const DRAFTS: &str = "_drafts";

pub(super) fn is_in_drafts(file: &str) -> bool {
    file.split('/').any(|name| name == DRAFTS)
}

/// The `_drafts` folders that stand beside a post folder and not in it.
pub(super) fn draft_folders(files: &SiteFiles, post_folders: &[String]) -> Vec<String> {
    post_folders
        .iter()
        .map(|folder| paths::join(paths::folder_of(folder), DRAFTS))
        .filter(|folder| files.is_folder(folder))
        .collect()
}

/// Every Markdown file in `folders`, sorted as on any system. `_drafts` is entered only with `drafts`.
pub(super) fn walk<'a>(
    files: &SiteFiles,
    conventions: &dyn Conventions,
    folders: &[&'a str],
    drafts: bool,
    findings: &mut Findings,
) -> Vec<Found<'a>> {
    let (mut found, mut faults) = (Vec::new(), Vec::new());
    for &folder in folders {
        let walker = Walker {
            files,
            conventions,
            folder,
            drafts,
        };
        let mut paths = walker.on_disk(&mut faults);
        // A staged post may have been deleted from the working tree.
        let shadowed = files
            .staged()
            .into_iter()
            .flat_map(|staged| &staged.shadowed);
        paths.extend(
            shadowed
                .filter(|path| {
                    walker.reaches(path)
                        && files
                            .locate(path)
                            .is_some_and(|place| files.contains(&place))
                })
                .cloned(),
        );
        for file in paths {
            if paths::is_markdown(&file) {
                found.push(Found { file, folder });
            } else if is_post_in_other_markup(&file) {
                let warning = Diagnostic::warning(
                    "not-markdown",
                    "left out, because only Markdown posts are read",
                );
                faults.push(
                    warning
                        .in_file(file)
                        .with_help("convert it to Markdown if it belongs in the feed"),
                );
            }
        }
    }
    faults.sort_by(|a, b| a.file().cmp(&b.file()));
    faults.dedup();
    faults.into_iter().for_each(|fault| findings.push(fault));
    found.par_sort_unstable();
    if !found.iter().all(|found| found.file.is_ascii()) {
        found.par_sort_by_cached_key(|found| slug::nfc(&found.file).into_owned());
    }
    found.dedup_by(|later, earlier| later.file == earlier.file);

    let all: HashSet<&str> = found.iter().map(|found| found.file.as_str()).collect();
    let is_post: Vec<bool> = found
        .par_iter()
        .map(|found| !conventions.is_resource(&found.file, &|path| all.contains(path)))
        .collect();
    found
        .into_iter()
        .zip(is_post)
        .filter_map(|(found, is_post)| is_post.then_some(found))
        .collect()
}

fn is_post_in_other_markup(file: &str) -> bool {
    match paths::split_extension(file).1 {
        "rst" | "adoc" | "asciidoc" | "org" | "textile" => true,
        "html" => NamedDate::find(paths::name_of(file)).is_some(),
        _ => false,
    }
}

struct Walker<'a> {
    files: &'a SiteFiles,
    conventions: &'a dyn Conventions,
    folder: &'a str,
    drafts: bool,
}

impl Walker<'_> {
    fn passes_over(&self, path: &str, is_folder: bool) -> bool {
        let name = paths::name_of(path);
        let stem = &name[..name
            .bytes()
            .position(|byte| byte == b'.')
            .unwrap_or(name.len())];
        let by_name = match is_folder {
            true => name == "node_modules" || (name == DRAFTS && !self.drafts),
            false => stem == "_index" || stem.eq_ignore_ascii_case("readme"),
        };
        by_name || name.starts_with('.') || self.conventions.ignores(path, self.folder, is_folder)
    }

    /// Whether a walk would come to `path` if it were on the disk.
    fn reaches(&self, path: &str) -> bool {
        let mut between = std::iter::successors(Some(paths::folder_of(path)), |folder| {
            Some(paths::folder_of(folder))
        })
        .take_while(|folder| folder.len() > self.folder.len());
        paths::is_below(path, self.folder)
            && !self.passes_over(path, false)
            && !between.any(|folder| self.passes_over(folder, true))
    }

    fn on_disk(&self, faults: &mut Vec<Diagnostic>) -> Vec<String> {
        let root = self.files.on_disk(self.folder);
        let root_length = root.to_string_lossy().len();
        let name_of = |location: &std::path::Path| {
            let full = location
                .to_str()
                .map_or_else(|| location.to_string_lossy(), Cow::from);
            let below = full
                .get(root_length..)
                .unwrap_or("")
                .trim_start_matches(std::path::is_separator);
            let path = [
                self.folder,
                if self.folder.is_empty() { "" } else { "/" },
                below,
            ]
            .concat();
            if cfg!(windows) {
                path.replace('\\', "/")
            } else {
                path
            }
        };
        let mut paths = Vec::new();
        if !root.is_dir() {
            // git has no empty folders, so the commit that deletes the last post takes its folder.
            let missing = Diagnostic::error("no-posts-folder", "this post folder does not exist")
                .in_file(self.folder);
            faults.extend(self.files.staged().is_none().then(|| {
                missing
                    .with_help("create it, or set `posts` in atomgen.toml to where the posts are")
            }));
            return paths;
        }
        let mut entries = WalkDir::new(&root)
            .min_depth(1)
            .follow_links(true)
            .into_iter();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    faults.extend(self.fault(&name_of(error.path().unwrap_or(&root)), error));
                    continue;
                }
            };
            let (path, is_folder) = (name_of(entry.path()), entry.file_type().is_dir());
            let matters = is_folder || paths::is_markdown(&path);
            let leaves_site = || {
                !self.files.contains(entry.path())
                    && !root.canonicalize().is_ok_and(|root| {
                        entry
                            .path()
                            .canonicalize()
                            .is_ok_and(|real| real.starts_with(root))
                    })
            };
            if self.passes_over(&path, is_folder) {
            } else if matters && entry.path_is_symlink() && leaves_site() {
                let fault =
                    Diagnostic::error("outside-site", "this symbolic link leads out of the site");
                faults.push(
                    fault
                        .in_file(path)
                        .with_help("replace it with a copy, or list its folder under `posts`"),
                );
            } else if is_folder {
                continue;
            } else if matters
                && path.contains(char::REPLACEMENT_CHARACTER)
                && !self.files.on_disk(&path).exists()
            {
                faults.push(
                    Diagnostic::error("bad-file-name", "this file's name is not UTF-8")
                        .in_file(path)
                        .with_help("rename it"),
                );
            } else if entry.file_type().is_file() && self.files.is_visible(&path) {
                paths.push(path);
            }
            if is_folder {
                entries.skip_current_dir();
            }
        }
        paths
    }

    fn fault(&self, path: &str, error: walkdir::Error) -> Option<Diagnostic> {
        let dangling = error
            .io_error()
            .is_some_and(|cause| cause.kind() == io::ErrorKind::NotFound);
        let is_folder = !paths::is_markdown(path);
        if self.passes_over(path, is_folder) || (dangling && is_folder) {
            return None;
        }
        Some(match error.into_io_error() {
            Some(cause) => Diagnostic::io("read this", path, &cause),
            None => Diagnostic::io(
                "follow this symbolic link",
                path,
                &io::Error::other("it makes a loop"),
            )
            .with_help("remove the link"),
        })
    }
}

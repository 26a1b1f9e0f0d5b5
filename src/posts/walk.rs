//! Finds the files that may be posts.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use rayon::prelude::*;
use walkdir::WalkDir;

use super::candidate::Origin;
use super::other_markup;
use super::reading::Reading;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::Conventions;
use crate::site::files::{self, SiteFiles};
use crate::site::settings::post_folders;
use crate::syntax::paths::PathKind;
use crate::syntax::{paths, slug};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Found<'a> {
    pub file: String,
    pub origin: Origin,
    /// The post folder that holds it.
    pub folder: &'a str,
    /// It is a README, which is a post only if its front matter has a date.
    pub needs_date_key: bool,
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

/// Where files are looked for.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    PostFolders,
    /// In these folders too, though not in the `built` one.
    Beyond {
        folders: &'a [String],
        built: &'a str,
    },
}

/// Every Markdown file in `folders` and in the `scope`, sorted as on any system, and then the other
/// files that hold text. `_drafts` is entered only for drafts.
pub(super) fn walk<'a>(
    reading: &Reading<'_>,
    folders: &'a [String],
    scope: Scope<'_>,
    findings: &mut Findings,
) -> (Vec<Found<'a>>, Vec<(String, Origin)>) {
    let Reading {
        files,
        conventions,
        drafts,
        ..
    } = *reading;
    let (mut all, mut faults) = (Vec::new(), Vec::new());
    let mut add = |paths: Vec<String>, folder: &'a str, origin: Origin| {
        let found = |file: String| Found {
            needs_date_key: is_readme(&file),
            file,
            origin,
            folder,
        };
        all.extend(paths.into_iter().map(found));
    };
    for folder in folders {
        // The usual folder may be missing where the posts are looked for beyond it.
        if matches!(scope, Scope::Beyond { .. })
            && files.staged().is_none()
            && !files.is_folder(folder)
        {
            continue;
        }
        let walker = Walker {
            files,
            conventions,
            folder,
            drafts,
        };
        let mut paths = walker.on_disk(&mut faults);
        paths.extend(walker.only_in_index(&paths));
        add(paths, folder, Origin::PostFolder);
    }
    if let Scope::Beyond { folders, built } = scope {
        for folder in folders {
            let mut paths = post_folders::content_files(files, folder, Some(built));
            paths.retain(|path| !paths::name_of(path).starts_with(['.', '_']));
            add(paths, "", Origin::Elsewhere);
        }
    }
    faults.sort_by(|a, b| a.file().cmp(&b.file()));
    faults.dedup();
    findings.extend(faults);
    all.par_sort_unstable();
    if !all.iter().all(|found| found.file.is_ascii()) {
        all.par_sort_by_cached_key(|found| slug::nfc(&found.file).into_owned());
    }
    all.dedup_by(|later, earlier| later.file == earlier.file);

    let is_other = |found: &mut Found<'_>| {
        let is_notebook = reading.finds_pages() && paths::is_notebook(&found.file);
        !is_notebook && !paths::is_markdown(&found.file)
    };
    let others = all
        .extract_if(.., is_other)
        .filter(|other| paths::is_text(&other.file));
    let others = others.map(|other| (other.file, other.origin)).collect();
    if reading.finds_pages() {
        take_readmes_as_pages(&mut all);
    }
    let markdown: HashSet<&str> = all.iter().map(|found| found.file.as_str()).collect();
    let is_post = |found: &Found<'_>| {
        let is_knitted =
            paths::is_notebook(&found.file) && other_markup::has_twin(reading, &found.file);
        !is_knitted && !conventions.is_resource(&found.file, &|path| markdown.contains(path))
    };
    let is_post: Vec<bool> = all.par_iter().map(is_post).collect();
    let posts = all
        .into_iter()
        .zip(is_post)
        .filter_map(|(found, is_post)| is_post.then_some(found));
    (posts.collect(), others)
}

pub(super) fn missing_folder(folder: &str) -> Diagnostic {
    Diagnostic::error("no-posts-folder", "this post folder does not exist")
        .in_file(folder)
        .with_help("create it, or set `posts` in atomgen.toml to where the posts are")
}

/// `README.md` or a translation of it, such as `README.zh-CN.md`.
fn is_readme(file: &str) -> bool {
    let (stem, _) = paths::split_extension(paths::name_of(file));
    let (name, language) = paths::split_extension(stem);
    let code = language.split(['-', '_']).next().unwrap_or("");
    name.eq_ignore_ascii_case("readme") && code.len() <= 3
}

/// Some generators make a folder's page of its README. One that is alone in its folder may be a post.
fn take_readmes_as_pages(found: &mut [Found<'_>]) {
    let others = found.iter().filter(|found| !found.needs_date_key);
    let taken: HashSet<String> = others
        .map(|found| paths::folder_of(&found.file).to_owned())
        .collect();
    for found in found {
        let folder = paths::folder_of(&found.file);
        if folder != found.folder && !taken.contains(folder) {
            found.needs_date_key = false;
        }
    }
}

struct Walker<'a> {
    files: &'a SiteFiles,
    conventions: &'a dyn Conventions,
    folder: &'a str,
    drafts: bool,
}

impl Walker<'_> {
    fn passes_over(&self, path: &str, kind: PathKind) -> bool {
        let name = paths::name_of(path);
        let stem = &name[..name
            .bytes()
            .position(|byte| byte == b'.')
            .unwrap_or(name.len())];
        let by_name = match kind {
            PathKind::Folder => name == "node_modules" || (name == DRAFTS && !self.drafts),
            PathKind::File => stem == "_index",
        };
        by_name || name.starts_with('.') || self.conventions.ignores(path, self.folder, kind)
    }

    /// Whether a walk would come to `path` if it were on the disk.
    fn reaches(&self, path: &str) -> bool {
        let mut between = std::iter::successors(Some(paths::folder_of(path)), |folder| {
            Some(paths::folder_of(folder))
        })
        .take_while(|folder| folder.len() > self.folder.len());
        paths::is_below(path, self.folder)
            && !self.passes_over(path, PathKind::File)
            && !between.any(|folder| self.passes_over(folder, PathKind::Folder))
    }

    /// The staged files that the walk did not find. One may have been deleted since, or the disk
    /// may spell its name otherwise: decomposed, as on macOS, or in another case.
    fn only_in_index(&self, walked: &[String]) -> Vec<String> {
        let Some(staged) = self.files.staged() else {
            return Vec::new();
        };
        let walked: HashSet<&String> = walked.iter().collect();
        let is_in_site = |path: &str| {
            let location = self.files.locate(path);
            location.is_some_and(|location| match location.is_symlink() {
                true => self.files.may_publish(path),
                false => self.files.contains(&location),
            })
        };
        let missed = staged.listed.iter().filter(|path| !walked.contains(path));
        let posts = missed.filter(|path| self.reaches(path) && is_in_site(path));
        posts.cloned().collect()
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
            if self.files.staged().is_none() {
                faults.push(missing_folder(self.folder));
            }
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
            let matters = is_folder || paths::is_markdown(&path) || paths::is_notebook(&path);
            // The post folder itself may be hidden, or outside the site.
            let leaves_site = || {
                let is_in_folder = |real: PathBuf| {
                    (root.canonicalize()).is_ok_and(|root| files::is_plainly_below(&real, &root))
                };
                !entry.path().canonicalize().is_ok_and(|real| {
                    files::is_plainly_below(&real, self.files.root()) || is_in_folder(real)
                })
            };
            let kind = if is_folder {
                PathKind::Folder
            } else {
                PathKind::File
            };
            if self.passes_over(&path, kind) {
            } else if matters && entry.path_is_symlink() && leaves_site() {
                let fault = Diagnostic::error(
                    "outside-site",
                    "this symbolic link leads out of the site, or to a hidden file",
                );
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
        let kind = if paths::is_markdown(path) {
            PathKind::File
        } else {
            PathKind::Folder
        };
        if self.passes_over(path, kind) || (dangling && kind == PathKind::Folder) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::site::files::Staged;
    use crate::site::generators;

    #[test]
    fn a_staged_post_is_found_however_the_disk_lists_its_name() {
        let site = tempfile::tempdir().unwrap();
        let names = ["Tide.md", "caf\u{e9}.md"].map(str::to_owned);
        for name in &names {
            std::fs::write(site.path().join(name), "").unwrap();
        }
        let files = SiteFiles::open(site.path()).unwrap().as_staged(Staged {
            listed: names.iter().cloned().collect(),
            opaque: Vec::new(),
            shadowed: Default::default(),
            shadow: Default::default(),
        });
        let conventions = (generators::detect(&files).read)(&files, &mut Findings::default());
        let walker = Walker {
            files: &files,
            conventions: &*conventions,
            folder: "",
            drafts: false,
        };
        let as_on_macos = ["tide.md", "cafe\u{301}.md"].map(str::to_owned);
        assert!(!as_on_macos.iter().any(|name| files.is_visible(name)));
        let mut found = walker.only_in_index(&[]);
        found.sort();
        assert_eq!(found, names);
        assert!(walker.only_in_index(&names).is_empty());
    }
}

//! Finds the site's files that belong in the output: the static ones, and those at an address.
//!
//! This undoes what [`PostFiles`](crate::site::post_files::PostFiles) did to a post's references.
//! Going by the finished body keeps the files of hidden and protected text unpublished.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use walkdir::WalkDir;

use super::layout::{Layout, is_publishable};
use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::identity::LOCK_FILE;
use crate::publish::output::folders_above;
use crate::site::files::{SiteFiles, is_plainly_below};
use crate::site::post_files::folders_beside;
use crate::site::settings::{FILE, Folders};
use crate::syntax::paths;

pub(super) struct Sources<'a> {
    files: &'a SiteFiles,
    folders: &'a Folders,
    /// The static files, by their paths in the output.
    pub statics: BTreeMap<String, String>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(files: &'a SiteFiles, folders: &'a Folders, findings: &mut Findings) -> Self {
        let mut sources = Self {
            files,
            folders,
            statics: BTreeMap::new(),
        };
        for folder in folders
            .statics
            .iter()
            .filter(|folder| **folder != folders.output.name)
        {
            if findings.keep(sources.check_folder(folder)).is_none() {
                continue;
            }
            for file in sources.files_in(folder, findings) {
                if let Some(path) = paths::strip_folder(&file, folder)
                    && is_publishable(path)
                    && findings.keep(sources.check_static(&file, folder)).is_some()
                {
                    // Of two static folders with one path, the first wins, as for a picture.
                    sources.statics.entry(path.to_owned()).or_insert(file);
                }
            }
        }
        sources
    }

    fn check_folder(&self, folder: &str) -> Result<(), Diagnostic> {
        let mut private = self.folders.posts.iter().chain([&self.folders.output.name]);
        if !private.any(|inner| inner == folder || paths::is_below(inner, folder)) {
            return Ok(());
        }
        let message = format!(
            "`write_pages` copies all of the static folder {}, which holds the posts or the output",
            quoted(if folder.is_empty() { "." } else { folder })
        );
        let help = "set `static` to a folder that has only files to publish";
        Err(Diagnostic::error(Code::BadValue, message)
            .in_file(FILE)
            .with_help(help))
    }

    /// In a hook, these are the staged files, whether or not the disk still has them.
    fn files_in(&self, folder: &str, findings: &mut Findings) -> BTreeSet<String> {
        let staged = self
            .files
            .staged()
            .into_iter()
            .flat_map(|staged| &staged.listed);
        let mut found: BTreeSet<String> = staged
            .filter(|file| paths::is_below(file, folder))
            .cloned()
            .collect();
        let top = self.files.on_disk(folder);
        if top.is_dir() {
            let entries = WalkDir::new(&top)
                .follow_links(true)
                .min_depth(1)
                .sort_by_file_name();
            let is_wanted =
                |entry: &walkdir::DirEntry| is_publishable(&entry.file_name().to_string_lossy());
            for entry in entries.into_iter().filter_entry(is_wanted) {
                let entry = entry.map_err(|error| {
                    let path = error.path().and_then(|path| paths::relative(path, &top));
                    let name = paths::join(folder, &path.unwrap_or_default());
                    Diagnostic::io("read this", name, &io::Error::from(error))
                });
                let path = findings
                    .keep(entry)
                    .and_then(|entry| paths::relative(entry.path(), &top));
                found.extend(path.map(|path| paths::join(folder, &path)));
            }
        }
        found.retain(|file| self.files.is_file(file));
        found
    }

    /// A link may lead elsewhere in its static folder, or to any file that a post could use.
    fn check_static(&self, file: &str, folder: &str) -> Result<(), Diagnostic> {
        let location = self.files.locate(file).unwrap_or_default();
        let is_staged_copy = location != self.files.on_disk(file) && !location.is_symlink();
        let real = location.canonicalize().unwrap_or_default();
        let top = self.files.on_disk(folder).canonicalize().ok();
        let inside = top.and_then(|top| paths::relative(&real, &top));
        if is_staged_copy || inside.is_some_and(|path| is_publishable(&path)) || self.may_copy(file)
        {
            return Ok(());
        }
        let message =
            "this symbolic link leads out of the site, or to a file that is not for publishing";
        let fault = Diagnostic::error("outside-site", message).in_file(file);
        Err(fault.with_help("replace it with a copy"))
    }

    /// The files that may be meant by `path` in the output, the likeliest first.
    pub(super) fn at<'s>(
        &'s self,
        path: &'s str,
        layout: &'s Layout<'_>,
    ) -> impl Iterator<Item = String> {
        let beside_posts = folders_above(path).flat_map(move |folder| {
            let beside = layout
                .post_in(folder)
                .map(|post| folders_beside(&post.file));
            let name = &path[folder.len() + 1..];
            beside
                .into_iter()
                .flatten()
                .map(move |beside| paths::join(beside, name))
        });
        // The address of a file in a post folder outside the site lacks the leading dots.
        let outside = self
            .folders
            .posts
            .iter()
            .filter(|folder| folder.starts_with("../"));
        let tops =
            outside.map(|folder| &folder[..folder.len() - folder.trim_start_matches("../").len()]);
        let by_own_path = std::iter::once("")
            .chain(tops)
            .map(move |top| paths::join(top, path));
        beside_posts
            .chain(by_own_path)
            .filter(|file| self.may_copy(file))
    }

    /// Whether `file` is in the site or a post folder once its links are followed, and is neither
    /// hidden nor the source of a post, which may be a draft or protected.
    fn may_copy(&self, file: &str) -> bool {
        let Some(Ok(real)) = self.files.locate(file).map(|found| found.canonicalize()) else {
            return false;
        };
        let is_private = |path: &str| {
            paths::is_markdown(path)
                || paths::is_notebook(path)
                || [FILE, LOCK_FILE].contains(&paths::name_of(path))
        };
        let real_name = real.file_name().unwrap_or_default().to_string_lossy();
        let is_in = |folder: &String| {
            let top = self.files.on_disk(folder).canonicalize();
            top.is_ok_and(|top| is_plainly_below(&real, &top))
        };
        !is_private(file)
            && !is_private(&real_name)
            && (self.files.may_publish(file) || self.folders.posts.iter().any(is_in))
    }
}

//! The address of a file that a post names, where no generator decides it. Entry point: [`PostFiles`].
//!
//! With `write_pages`, a file beside a post is published beside the post's page. Any other file
//! keeps its path in the site, so that no two files ever need one address.

use super::conventions::pictures::Nearby;
use super::files::SiteFiles;
use super::settings::{Folders, PageSource};
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::iri::{self, IriRef, Parts, SiteUrl};
use crate::syntax::paths;

pub(crate) struct PostFiles<'a> {
    pub files: &'a SiteFiles,
    pub url: &'a SiteUrl,
    pub folders: &'a Folders,
    /// The post's own file.
    pub post: &'a str,
    pub page: Option<&'a IriRef>,
}

pub(crate) struct Placed {
    pub address: String,
    /// Nothing publishes the file at that address.
    pub warning: Option<Diagnostic>,
}

/// The folders whose files count as beside the post in `file`.
pub(crate) fn folders_beside(file: &str) -> [&str; 2] {
    [paths::folder_of(file), paths::split_extension(file).0]
}

impl PostFiles<'_> {
    /// Returns nothing if `reference` names no file, or if the site's generator decides its
    /// address.
    pub(crate) fn place(&self, reference: &str) -> Option<Placed> {
        let writes_pages = self.folders.pages == PageSource::Atomgen;
        if !writes_pages && !self.would_share_the_top() {
            return None;
        }
        let parts = Parts::of(reference);
        let names_no_file = parts.path.is_empty() || parts.path.ends_with('/');
        if !parts.is_relative() || names_no_file || paths::is_markdown(parts.path) {
            return None;
        }
        let (path, tail) = (
            iri::decode(parts.path),
            [parts.query, parts.fragment].concat(),
        );
        let found_in =
            |folder: &str| Some(paths::join(folder, &path)).filter(|file| self.files.is_file(file));
        let beside = match path.starts_with('/') {
            true => None,
            false => folders_beside(self.post).into_iter().find_map(found_in),
        };
        let mut placed = match (beside, self.page) {
            (Some(file), _) if !writes_pages => self.without_pages(&file),
            (None, _) if !writes_pages => return None,
            (Some(_), Some(page)) if page.as_str().ends_with('/') && !leads_up(&path) => at(
                format!("{page}{}", iri::encode_path(&paths::join("", &path))),
            ),
            (Some(file), _) => at(self.own_address(&file)),
            // A rooted path is its file's address already, unless the site is below the root.
            (None, _) if path.starts_with('/') && self.url.base_path().is_empty() => return None,
            (None, _) => {
                let mut tops = self.folders.statics.iter().map(String::as_str).chain([""]);
                at(self.own_address(&tops.find_map(found_in)?))
            }
        };
        placed.address.push_str(&tail);
        Some(placed)
    }

    /// Whether the post has no page, so that the files beside it would get addresses at the top of
    /// the site.
    fn would_share_the_top(&self) -> bool {
        let rules = &self.folders.rules.pictures;
        let goes_with_page = match rules.nearby {
            Nearby::Unknown => rules.renamed_in.is_empty(),
            Nearby::InBundles => paths::name_of(self.post).starts_with("index."),
            Nearby::InAssetFolders => true,
            Nearby::Unpublished => false,
        };
        self.page.is_none() && self.folders.pages == PageSource::Unseen && goes_with_page
    }

    fn without_pages(&self, file: &str) -> Placed {
        let mut placed = at(self.own_address(file));
        // A generator publishes such a file only beside a page.
        let needs_page = self.folders.rules.pictures.nearby != Nearby::Unknown;
        if needs_page || self.published_path(file).is_none() {
            let message = format!(
                "this post has no page, so nothing publishes {}, which it uses",
                quoted(file)
            );
            let help = "move it into the output folder, or on a site without a generator set \
                        `write_pages = true`, which copies it there";
            placed.warning = Some(Diagnostic::warning("unpublished-file", message).with_help(help));
        }
        placed
    }

    fn own_address(&self, file: &str) -> String {
        let path = self.published_path(file).unwrap_or(file);
        self.url.below(path).to_string()
    }

    /// Its path below the site's address, if it is in a folder that is published as a whole.
    fn published_path<'f>(&self, file: &'f str) -> Option<&'f str> {
        let Folders {
            statics, output, ..
        } = self.folders;
        let mut published = statics.iter().chain([&output.name]);
        let path = published.find_map(|folder| paths::strip_folder(file, folder));
        path.filter(|path| !leads_up(path))
    }
}

fn at(address: String) -> Placed {
    Placed {
        address,
        warning: None,
    }
}

fn leads_up(path: &str) -> bool {
    paths::join("", path).starts_with("../")
}

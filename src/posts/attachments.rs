//! The local files that a post's `atom` table names. None may lie outside the site.

use std::path::PathBuf;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::digests::DigestCache;
use super::lfs::Pointer;
use crate::atom::{HashAlgorithm, MediaType};
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::site::files::{self, SiteFiles};
use crate::site::post_files::PostFiles;
use crate::site::settings::{Folders, OPML_PATH, PAGE_PATH, SiteInfo};
use crate::syntax::data::Node;
use crate::syntax::iri::{self, IriRef, Parts};
use crate::syntax::paths;

pub(super) struct Attachments<'a> {
    pub files: &'a SiteFiles,
    pub site: &'a SiteInfo,
    pub folders: &'a Folders,
    pub feed_path: &'a str,
    pub hashes: &'a [HashAlgorithm],
    pub digests: &'a DigestCache,
    pub post: &'a str,
    /// The post's page, or the site if it has none.
    pub page: &'a IriRef,
}

pub(super) struct LocalFile {
    pub path: String,
    pub location: PathBuf,
    /// The address of a static file or an asset. A file beside the post has none, since its address
    /// depends on the post's page.
    pub address: Option<IriRef>,
    /// What it stands for, if it is only a Git LFS pointer.
    pub pointer: Option<Pointer>,
}

/// Hexo publishes a post's assets in a folder named as its page is without `.html`.
pub(crate) fn asset_folder(page: &IriRef) -> Option<String> {
    Some(format!(
        "{}/",
        page.as_str()
            .strip_suffix(".html")?
            .trim_end_matches("/index")
    ))
}

pub(super) fn missing(node: Node<'_>) -> Diagnostic {
    let message = format!(
        "{} is neither beside the post nor in the site's static folder",
        quoted(node.as_text().unwrap_or(""))
    );
    node.error(
        "missing-file",
        message,
        "correct the path; a file that is elsewhere needs its full address",
    )
}

struct Outside;

fn outside(node: Node<'_>) -> Diagnostic {
    node.error(
        "outside-site",
        "this path leads out of the site, or to a hidden file",
        "copy the file to beside the post",
    )
}

/// Whether the entry depends on the file that a path names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// A path that leads out of the site is an error.
    Required,
    /// Such a path is taken for an address like any other.
    Optional,
}

impl Attachments<'_> {
    /// The file that `node` names, if there is one.
    pub(super) fn find(&self, node: Node<'_>, need: Need) -> Result<Option<LocalFile>, Diagnostic> {
        self.locate(node.text()?, need)
            .map_err(|Outside| outside(node))
    }

    /// The address of the file that is `written` at `node`, if no generator decides that.
    pub(super) fn placed(
        &self,
        node: Node<'_>,
        written: &str,
        findings: &mut Findings,
    ) -> Option<IriRef> {
        let url = &self.site.url;
        let post_files = PostFiles {
            files: self.files,
            url,
            folders: self.folders,
            post: self.post,
            page: Some(self.page).filter(|page| *page != url.address()),
        };
        let placed = post_files.place(written)?;
        findings.extend(placed.warning.map(|warning| node.place(warning)));
        self.page.join(&placed.address).ok()
    }

    /// The picture that will be published at `address`, as a `data:` address.
    pub(super) fn picture(&self, address: &str) -> Option<String> {
        let beside = address.strip_prefix(self.page.as_str().trim_end_matches(|c| c != '/'));
        let file = beside
            .into_iter()
            .chain([address])
            .find_map(|written| self.locate(written, Need::Optional).ok()?)?;
        if file.pointer.is_some() {
            return None;
        }
        let media_type = MediaType::of_file(&file.path)
            .filter(|media_type| media_type.as_str().starts_with("image/"))?;
        let bytes = files::read_bounded(&file.location, &file.path, limits::FILE_BYTES).ok()?;
        Some(format!(
            "data:{media_type};base64,{}",
            BASE64_STANDARD.encode(bytes)
        ))
    }

    fn locate(&self, written: &str, need: Need) -> Result<Option<LocalFile>, Outside> {
        let SiteInfo { home, url, .. } = self.site;
        let Folders {
            statics,
            output,
            rules,
            ..
        } = self.folders;
        let parts = Parts::of(
            written
                .strip_prefix(home.origin())
                .filter(|rest| home.strip_base(rest).is_some())
                .unwrap_or(written),
        );
        if !parts.is_relative() {
            return Ok(None);
        }
        let path = iri::decode(parts.path);
        let mut candidates = Vec::new();
        if !path.starts_with('/') {
            let beside = [
                paths::folder_of(self.post),
                paths::split_extension(self.post).0,
            ];
            candidates.extend(beside.map(|folder| paths::join(folder, &path)).map(|file| {
                let address = self.asset_address(&file);
                (file, address)
            }));
            let post_folder_holds = self
                .folders
                .posts
                .iter()
                .any(|folder| !folder.is_empty() && paths::is_below(&candidates[0].0, folder));
            if need == Need::Required && candidates[0].0.starts_with("../") && !post_folder_holds {
                return Err(Outside);
            }
        }
        let published = paths::join("", home.strip_base(&path).unwrap_or(&path));
        // What this build writes is not there yet, or is stale.
        let is_ours = published == self.feed_path
            || published.ends_with(".atom")
            || [PAGE_PATH, OPML_PATH].contains(&published.as_str());
        if !is_ours && !published.starts_with("../") {
            let folders = statics
                .iter()
                .map(String::as_str)
                .chain([output.name.as_str()])
                .chain(rules.root_is_static.then_some(""));
            candidates.extend(
                folders
                    .map(|folder| (paths::join(folder, &published), Some(url.below(&published)))),
            );
        }
        let Some((path, location, address)) = candidates
            .into_iter()
            .find_map(|(path, address)| Some((path.clone(), self.files.locate(&path)?, address)))
        else {
            return Ok(None);
        };
        if self.is_allowed(&location) {
            let pointer = Pointer::read(&location);
            Ok(Some(LocalFile {
                path,
                location,
                address,
                pointer,
            }))
        } else {
            Err(Outside)
        }
    }

    fn asset_address(&self, file: &str) -> Option<IriRef> {
        if !self.folders.rules.asset_folders {
            return None;
        }
        let name = paths::strip_folder(file, paths::split_extension(self.post).0)?;
        self.page
            .join(&(asset_folder(self.page)? + &iri::encode_path(name)))
            .ok()
    }

    /// Whether the file, with symbolic links followed, is in the site or a post folder, and not in
    /// a hidden folder such as `.git`.
    fn is_allowed(&self, location: &std::path::Path) -> bool {
        let shadow = self.files.staged().map(|staged| staged.shadow.clone());
        let post_folders = self
            .folders
            .posts
            .iter()
            .filter_map(|folder| self.files.on_disk(folder).canonicalize().ok());
        let mut roots = shadow
            .into_iter()
            .chain(post_folders)
            .chain([self.files.root().to_owned()]);
        let inner = location
            .canonicalize()
            .ok()
            .and_then(|real| roots.find_map(|root| paths::relative(&real, &root)));
        inner.is_some_and(|path| !path.split('/').any(|name| name.starts_with('.')))
    }
}

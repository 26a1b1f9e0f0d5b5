//! Where the site lies in its repository.

use std::path::{Path, PathBuf};

use super::run::Git;
use crate::diagnostic::Diagnostic;
use crate::syntax::paths;

pub(crate) struct Repository {
    pub top: PathBuf,
    /// The site's folder, from the top. It is empty if they are the same.
    pub site: String,
    root: PathBuf,
}

impl Repository {
    pub(crate) fn around(root: &Path) -> Result<Self, Diagnostic> {
        // Like the paths that git prints, this has no `\\?\` on Windows.
        let root = dunce::simplified(root);
        let prefix = Git(root).line(&["rev-parse", "--show-prefix"])?;
        let depth = prefix.matches('/').count();
        Ok(Self {
            top: root.ancestors().nth(depth).unwrap_or(root).to_owned(),
            site: prefix.trim_end_matches('/').to_owned(),
            root: root.to_owned(),
        })
    }

    /// A repository whose top is the site's folder.
    pub(crate) fn at(root: &Path) -> Self {
        Self {
            top: root.to_owned(),
            site: String::new(),
            root: root.to_owned(),
        }
    }

    /// git, run at the top.
    pub(crate) fn git(&self) -> Git<'_> {
        Git(&self.top)
    }

    /// A path of the site as git names it, unless it leaves the repository.
    pub(crate) fn path_of(&self, site_path: &str) -> Option<String> {
        let path = paths::join(&self.site, site_path);
        let leaves = path == ".." || path.starts_with("../");
        if leaves { None } else { Some(path) }
    }

    /// A path that git names, from the site's folder.
    pub(crate) fn site_path(&self, path: &str) -> String {
        let (mut folder, mut up) = (self.site.as_str(), String::new());
        loop {
            match paths::strip_folder(path, folder) {
                Some(below) => return up + below,
                None => (folder, up) = (paths::folder_of(folder), up + "../"),
            }
        }
    }

    /// A folder on the disk, from the site's folder, if it is in the repository.
    pub(crate) fn site_path_of(&self, location: &Path) -> Option<String> {
        let location = dunce::simplified(location);
        // On macOS, git and the disk may spell the site's own name differently.
        if let Some(inside) = paths::relative(location, &self.root) {
            return Some(inside);
        }
        let path = paths::relative(location, &self.top)?;
        let folder = self.site_path(&format!("{path}/"));
        Some(folder.trim_matches('/').to_owned())
    }

    /// The branch that the remote shows first, or else the one that is checked out.
    pub(crate) fn default_branch(&self) -> Option<String> {
        let target = |name: &str, prefix: &str| {
            let full = self.git().line(&["symbolic-ref", name]).ok()?;
            full.strip_prefix(prefix).map(str::to_owned)
        };
        target("refs/remotes/origin/HEAD", "refs/remotes/origin/")
            .or_else(|| target("HEAD", "refs/heads/"))
    }
}

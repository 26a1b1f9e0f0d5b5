//! Reading and changing git's index. git itself always runs at the repository's top.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::site::files::{SCRATCH, Staged};
use crate::site::git::{self, Git};
use crate::syntax::paths;

pub(super) struct Repository {
    pub top: PathBuf,
    /// The site's folder, from the top.
    pub site: String,
}

fn null_separated<'a>(paths: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    paths
        .into_iter()
        .flat_map(|path| [path, "\0"])
        .collect::<String>()
        .into_bytes()
}

impl Repository {
    pub(super) fn around(root: &Path) -> Result<Self, Diagnostic> {
        let site = Git(root)
            .line(&["rev-parse", "--show-prefix"])?
            .trim_end_matches('/')
            .to_owned();
        let depth = site.split('/').filter(|name| !name.is_empty()).count();
        Ok(Self {
            top: root.ancestors().nth(depth).unwrap_or(root).to_owned(),
            site,
        })
    }

    pub(super) fn git(&self) -> Git<'_> {
        Git(&self.top)
    }

    /// A path of the site as git names it, unless it leaves the repository.
    pub(super) fn path_of(&self, site_path: &str) -> Option<String> {
        Some(paths::join(&self.site, site_path)).filter(|path| !path.starts_with("../"))
    }

    pub(super) fn site_path_of(&self, location: &Path) -> Option<String> {
        paths::relative(location, &self.top).map(|path| {
            self.site_path(&format!("{path}/"))
                .trim_matches('/')
                .to_owned()
        })
    }

    fn site_path(&self, path: &str) -> String {
        let (mut folder, mut up) = (self.site.as_str(), String::new());
        loop {
            match paths::strip_folder(path, folder) {
                Some(below) => return up + below,
                None => (folder, up) = (paths::folder_of(folder), up + "../"),
            }
        }
    }

    /// The index as a view of the site. Files whose working copy differs are checked out into `shadow`.
    pub(super) fn staged(&self, shadow: &Path) -> Result<Staged, Diagnostic> {
        let (listing, changes) = rayon::join(
            || self.git().run(&["ls-files", "-z", "--stage", "-v"], b""),
            || {
                self.git().run(
                    &[
                        "diff-files",
                        "-z",
                        "--name-status",
                        "--no-renames",
                        "--ignore-submodules",
                    ],
                    b"",
                )
            },
        );
        let (listing, changes) = (listing?, changes?);
        let changes: Vec<&str> = git::fields(&changes).collect();
        // `git add -N` lists a file without staging it.
        let (intended, mut differing): (BTreeSet<_>, BTreeSet<_>) = changes
            .as_chunks()
            .0
            .iter()
            .map(|[status, path]| (*path, *status))
            .partition(|(_, status)| *status == "A");
        let above = "../".repeat(1 + self.site.split('/').filter(|name| !name.is_empty()).count());
        let mut staged = Staged {
            listed: HashSet::new(),
            opaque: vec![above.trim_end_matches('/').to_owned()],
            shadowed: BTreeSet::new(),
            shadow: shadow.join(&self.site),
        };
        let mut is_sparse = false;
        for (about, path) in git::fields(&listing)
            .filter_map(|entry| entry.split_once('\t'))
            .filter(|(_, path)| !intended.contains(&(*path, "A")))
        {
            let (tag, mode) = (about.get(..1).unwrap_or(""), about.get(2..8).unwrap_or(""));
            if !about.ends_with(" 0") {
                let fault = Diagnostic::error(
                    "unmerged",
                    "this file has a merge conflict, so there is no staged form of it to build from",
                );
                return Err(fault.in_file(self.site_path(path)).with_help(
                    "resolve it and `git add` it; `atomgen build` resolves the generated files",
                ));
            }
            // git does not look at the working copy of a file marked assume-unchanged or skip-worktree.
            if tag != "H" && mode != "160000" {
                is_sparse |= tag.eq_ignore_ascii_case("S");
                differing.insert((path, "M"));
            }
            staged
                .opaque
                .extend(matches!(mode, "120000" | "160000").then(|| self.site_path(path)));
            staged.listed.insert(self.site_path(path));
        }
        staged.shadowed = differing
            .iter()
            .map(|(path, _)| self.site_path(path))
            .collect();

        // Outputs are compared with the disk, and are never read from the index.
        let inputs: BTreeSet<&str> = differing
            .iter()
            .map(|(path, _)| *path)
            .filter(|path| !path.ends_with(".atom"))
            .collect();
        if !inputs.is_empty() {
            std::fs::create_dir_all(&staged.shadow)
                .map_err(|cause| Diagnostic::io("write to this folder", SCRATCH, &cause))?;
            let prefix = format!(
                "--prefix={}/",
                paths::relative(shadow, &self.top).unwrap_or_default()
            );
            let sparse = is_sparse.then_some("--ignore-skip-worktree-bits");
            let arguments: Vec<&str> = ["checkout-index", "--force", "-z", &prefix]
                .into_iter()
                .chain(sparse)
                .chain(["--stdin"])
                .collect();
            self.git().run(&arguments, &null_separated(inputs))?;
        }
        Ok(staged)
    }

    /// Those of the untracked `paths` that git ignores.
    pub(super) fn ignored<'a>(
        &self,
        paths: impl ExactSizeIterator<Item = &'a String>,
    ) -> Result<HashSet<String>, Diagnostic> {
        if paths.len() == 0 {
            return Ok(HashSet::new());
        }
        let output = self
            .git()
            .query_paths("check-ignore", &null_separated(paths.map(String::as_str)))?;
        Ok(git::fields(&output).map(str::to_owned).collect())
    }

    /// Stages `paths` as they are on the disk, except that the path of `instead` gets that text.
    pub(super) fn stage(
        &self,
        paths: &[String],
        instead: Option<(&str, &str)>,
    ) -> Result<(), Diagnostic> {
        let as_they_are = null_separated(
            paths
                .iter()
                .map(String::as_str)
                .filter(|path| instead.is_none_or(|(other, _)| other != *path)),
        );
        if !as_they_are.is_empty() {
            self.git().run(
                &["update-index", "--add", "--remove", "-z", "--stdin"],
                &as_they_are,
            )?;
        }
        if let Some((path, text)) = instead {
            let object = self
                .git()
                .run(&["hash-object", "-w", "--stdin"], text.as_bytes())?;
            let entry = format!(
                "100644 {}\t{path}\0",
                String::from_utf8_lossy(&object).trim()
            );
            self.git()
                .run(&["update-index", "-z", "--index-info"], entry.as_bytes())?;
        }
        Ok(())
    }

    pub(super) fn reset_to_head(&self, paths: &HashSet<&str>) -> Result<(), Diagnostic> {
        let differences = self.git().run(
            &["diff-index", "--cached", "-z", "--no-renames", "HEAD", "--"],
            b"",
        )?;
        let fields: Vec<&str> = git::fields(&differences).collect();
        // Each is ":mode-in-HEAD mode-in-index object-in-HEAD …". A mode of zero removes the entry.
        let entry = |[about, path]: &[&str; 2]| {
            let words: Vec<&str> = about.trim_start_matches(':').split(' ').collect();
            Some(format!("{} {}\t{path}\0", words.first()?, words.get(2)?))
                .filter(|_| paths.contains(path))
        };
        let entries: String = fields.as_chunks().0.iter().filter_map(entry).collect();
        self.git()
            .run(&["update-index", "-z", "--index-info"], entries.as_bytes())
            .map(drop)
    }
}

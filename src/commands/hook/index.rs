//! Reading git's index as a view of the site. Entry point: [`Index`].

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::site::files::{SCRATCH, SiteFiles, Staged};
use crate::site::git::{self, Repository};
use crate::syntax::paths;

const SYMBOLIC_LINK: &str = "120000";
const SUBMODULE: &str = "160000";

/// A line of `git ls-files --stage -v`: `H 100644 OBJECT 0<tab>PATH`.
struct Entry<'a> {
    tag: &'a str,
    mode: &'a str,
    is_merged: bool,
    path: &'a str,
}

impl<'a> Entry<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (about, path) = line.split_once('\t')?;
        Some(Self {
            tag: about.get(..1)?,
            mode: about.get(2..8)?,
            is_merged: about.ends_with(" 0"),
            path,
        })
    }

    /// git compares no working copy that is marked assume-unchanged or skip-worktree.
    fn is_compared(&self) -> bool {
        self.tag == "H"
    }

    /// A sparse checkout leaves the file out, and a partial clone may not have it at all.
    fn is_sparse(&self) -> bool {
        self.tag.eq_ignore_ascii_case("S")
    }
}

/// Checks out the staged form of the files whose working copy differs.
pub(super) struct Index<'a> {
    repository: &'a Repository,
    /// Stands for the repository's top.
    shadow: PathBuf,
    /// The same folder, from the top.
    prefix: String,
    /// Sparse files outside the site, by their paths from the top. None is checked out unasked.
    elsewhere: Vec<String>,
}

impl<'a> Index<'a> {
    /// `shadow` is a temporary folder in the site.
    pub(super) fn new(repository: &'a Repository, files: &SiteFiles, shadow: &Path) -> Self {
        let in_site = paths::relative(shadow, files.root()).unwrap_or_default();
        Self {
            repository,
            shadow: shadow.to_owned(),
            prefix: paths::join(&repository.site, &in_site),
            elsewhere: Vec::new(),
        }
    }

    pub(super) fn read(&mut self) -> Result<Staged, Diagnostic> {
        let (repository, git) = (self.repository, self.repository.git());
        let list = ["ls-files", "-z", "--stage", "-v"];
        let compare = [
            "diff-files",
            "-z",
            "--name-status",
            "--no-renames",
            "--ignore-submodules",
        ];
        let (listing, changes) = rayon::join(|| git.run(&list, b""), || git.run(&compare, b""));
        let (listing, changes) = (listing?, changes?);
        let changes: Vec<&str> = git::fields(&changes).collect();
        let (mut intended, mut modified) = (HashSet::new(), HashSet::new());
        for [status, path] in changes.as_chunks().0 {
            // `git add -N` lists a file without staging it.
            if *status == "A" {
                intended.insert(*path);
            } else {
                modified.insert(*path);
            }
        }

        let above_the_top = repository.site_path("..");
        let mut staged = Staged {
            listed: HashSet::new(),
            opaque: vec![above_the_top],
            shadowed: BTreeSet::new(),
            shadow: self.shadow.join(&repository.site),
        };
        let (mut wanted, mut wanted_sparse) = (Vec::new(), Vec::new());
        for entry in git::fields(&listing).filter_map(Entry::parse) {
            if intended.contains(entry.path) {
                continue;
            }
            let path = repository.site_path(entry.path);
            if !entry.is_merged {
                return Err(unmerged(path));
            }
            if matches!(entry.mode, SYMBOLIC_LINK | SUBMODULE) {
                staged.opaque.push(path.clone());
            }
            let may_differ = modified.contains(entry.path) || !entry.is_compared();
            if may_differ && entry.mode != SUBMODULE {
                staged.shadowed.insert(path.clone());
                if !entry.is_sparse() {
                    wanted.push(entry.path);
                } else if paths::is_below(entry.path, &repository.site) {
                    wanted_sparse.push(entry.path);
                } else {
                    self.elsewhere.push(entry.path.to_owned());
                }
            }
            staged.listed.insert(path);
        }
        self.check_out(wanted, &[])?;
        self.check_out_sparse(wanted_sparse)?;
        Ok(staged)
    }

    /// Also checks out the sparse files in `folders`, which the site uses wherever they are.
    pub(super) fn include<'f>(
        &self,
        folders: impl Iterator<Item = &'f String>,
    ) -> Result<(), Diagnostic> {
        let folders: Vec<String> = folders
            .filter_map(|folder| self.repository.path_of(folder))
            .collect();
        let is_used = |path: &&str| folders.iter().any(|folder| paths::is_below(path, folder));
        let files = self.elsewhere.iter().map(String::as_str);
        self.check_out_sparse(files.filter(is_used).collect())
    }

    fn check_out_sparse(&self, files: Vec<&str>) -> Result<(), Diagnostic> {
        // Older versions of git lack this flag, so it is passed only where it is needed.
        self.check_out(files, &["--ignore-skip-worktree-bits"])
    }

    fn check_out(&self, mut files: Vec<&str>, flags: &[&str]) -> Result<(), Diagnostic> {
        // Outputs are compared with the disk, and are never read from the index.
        files.retain(|path| !path.ends_with(".atom"));
        if files.is_empty() {
            return Ok(());
        }
        fs::create_dir_all(self.shadow.join(&self.repository.site))
            .map_err(|cause| Diagnostic::io("write to this folder", SCRATCH, &cause))?;
        let prefix = format!("--prefix={}/", self.prefix);
        let command = ["checkout-index", "--force", "-z", &prefix];
        let arguments = [&command, flags, &["--stdin"]].concat();
        let input = git::null_separated(files);
        self.repository.git().run(&arguments, &input)?;
        Ok(())
    }
}

fn unmerged(file: String) -> Diagnostic {
    let message = "this file has a merge conflict, so there is no staged form of it to build from";
    Diagnostic::error("unmerged", message)
        .in_file(file)
        .with_help("resolve it and `git add` it; `atomgen build` resolves the generated files")
}

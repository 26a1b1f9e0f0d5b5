//! Whether GitHub Pages serves a repository, and at which address.

use std::fs;
use std::path::Path;

use super::repository::Repository;
use super::run::Git;
use crate::syntax::iri::SiteUrl;

/// The folder of a repository's workflows, from its top.
pub(crate) const WORKFLOWS: &str = ".github/workflows";

/// Whether a workflow publishes the repository around `root` as a Pages site of its own.
pub(crate) fn deploys_to_pages(root: &Path) -> bool {
    let Ok(repository) = Repository::around(root) else {
        return false;
    };
    let Ok(workflows) = fs::read_dir(repository.top.join(WORKFLOWS)) else {
        return false;
    };
    workflows.flatten().any(|file| {
        let text = fs::read_to_string(file.path()).unwrap_or_default();
        let pushes_a_branch = text.contains("gh-pages") && !text.contains(".github.io");
        text.contains("deploy-pages") || pushes_a_branch
    })
}

/// The repository on GitHub that `origin` names.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct GitHubRepository {
    owner: String,
    name: String,
}

impl GitHubRepository {
    pub(crate) fn of(root: &Path) -> Option<Self> {
        let origin = Git(root).line(&["config", "--get", "remote.origin.url"]);
        Self::parse(&origin.ok()?)
    }

    fn parse(remote: &str) -> Option<Self> {
        let (before, path) = remote.split_once("github.com")?;
        let path = path.strip_prefix([':', '/'])?.trim_end_matches('/');
        let (owner, name) = path.strip_suffix(".git").unwrap_or(path).split_once('/')?;
        let is_name = |text: &str| {
            let is_allowed = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
            !text.is_empty() && text.chars().all(is_allowed)
        };
        let is_github = before.is_empty() || before.ends_with(['/', '@']);
        if !is_github || !is_name(owner) || !is_name(name) {
            return None;
        }
        Some(Self {
            owner: owner.to_ascii_lowercase(),
            name: name.to_owned(),
        })
    }

    fn host(&self) -> String {
        format!("{}.github.io", self.owner)
    }

    /// A repository that is not named for its owner's host is a project site, one folder down.
    fn is_project(&self) -> bool {
        !self.name.eq_ignore_ascii_case(&self.host())
    }

    /// The address without a domain of its own.
    pub(crate) fn pages_address(&self) -> String {
        if self.is_project() {
            format!("https://{}/{}/", self.host(), self.name)
        } else {
            format!("https://{}/", self.host())
        }
    }

    /// The whole address, if `url` names only the host of the project site in `root`.
    pub(crate) fn complete(url: &SiteUrl, root: &Path) -> Option<String> {
        // Few sites get past this, so few builds start git.
        if !url.host().ends_with(".github.io") || !url.base_path().is_empty() {
            return None;
        }
        let repository = Self::of(root)?;
        if repository.is_project() && repository.host() == url.host() {
            Some(repository.pages_address())
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::GitHubRepository;

    #[test]
    fn every_form_of_remote_gives_the_address() {
        let address = |remote| Some(GitHubRepository::parse(remote)?.pages_address());
        for remote in [
            "https://github.com/Writer/Notes",
            "https://token@github.com/writer/Notes.git/",
            "git@github.com:writer/Notes.git",
            "ssh://git@github.com/writer/Notes.git",
        ] {
            assert_eq!(address(remote).unwrap(), "https://writer.github.io/Notes/");
        }
        let own = address("git@github.com:Writer/writer.GitHub.io.git");
        assert_eq!(own.unwrap(), "https://writer.github.io/");
        for other in [
            "https://notgithub.com/a/b",
            "https://github.com.example/a/b",
            "../b",
        ] {
            assert_eq!(address(other), None);
        }
    }
}

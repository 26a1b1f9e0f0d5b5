//! The repository's GitHub workflows and its GitLab pipeline, which are searched as text.

use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;
use crate::site::git::{Repository, WORKFLOWS};
use crate::syntax::paths;
use crate::syntax::source::Source;

pub(super) const GITLAB: &str = ".gitlab-ci.yml";

/// Words of the actions and commands that hand a built site to a host.
#[rustfmt::skip]
const PUBLISHERS: [&str; 20] = [
    "upload-pages-artifact", "deploy-pages", "gh-pages", "github-pages-deploy", "gh-deploy",
    "wrangler", "cloudflare/pages", "netlify", "vercel", "hosting-deploy", "firebase deploy",
    "s3 sync", "rsync", "ftp-deploy", "hexo deploy", "hugo deploy", "scp-action",
    "-github-pages@", "zola-deploy-action", "withastro/action",
];

/// A folder that is not in git yet is taken for the top of its repository to come.
pub(super) fn repository(files: &SiteFiles) -> Repository {
    Repository::around(files.root()).unwrap_or_else(|_| Repository::at(files.root()))
}

pub(super) fn read(files: &SiteFiles, path: &str) -> Option<Source> {
    files.read_text(path, &mut Findings::default()).ok()
}

fn workflows(files: &SiteFiles, repository: &Repository) -> Vec<Source> {
    let folder = repository.site_path(WORKFLOWS);
    let names = files.names_in(&folder).into_iter();
    let names = names.filter(|name| matches!(paths::split_extension(name).1, "yml" | "yaml"));
    let read = |name: String| read(files, &paths::join(&folder, &name));
    names.filter_map(read).collect()
}

/// Each line with its offset, without what is only a comment.
pub(super) fn code_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = crate::syntax::source::lines_from(text, 0);
    lines.map(|(at, line)| (at, line.split('#').next().unwrap_or(line)))
}

pub(super) fn mentions(file: &Source, word: &str) -> bool {
    code_lines(&file.text).any(|(_, line)| line.contains(word))
}

/// The workflows that publish a site, each with the offset of the first step that does.
pub(crate) fn publishing_workflows(files: &SiteFiles) -> Vec<(Source, usize)> {
    let with_step = |workflow: Source| {
        let mut step = None;
        let mut lines = code_lines(&workflow.text);
        let found = lines.find_map(|(at, line)| {
            let is_key = |key: &str| line.trim_start_matches([' ', '-']).starts_with(key);
            if line.trim_start().starts_with("- ") && line.contains(": ") {
                step = Some(at + line.len() - line.trim_start().len());
            }
            // A branch or a step may be named after the host.
            let publishes = !["name:", "branches", "ref:"].into_iter().any(is_key)
                && PUBLISHERS
                    .iter()
                    .any(|word| line.to_lowercase().contains(word));
            publishes.then_some(step.unwrap_or(at))
        });
        drop(lines);
        Some((workflow, found?))
    };
    let all = workflows(files, &repository(files));
    all.into_iter().filter_map(with_step).collect()
}

/// Whether a workflow or a pipeline commits the file `lock`, as that of `init --workflow` does.
pub(crate) fn commits_lock(files: &SiteFiles, lock: &str) -> bool {
    let repository = repository(files);
    let pipeline = read(files, &repository.site_path(GITLAB));
    let mut all = workflows(files, &repository).into_iter().chain(pipeline);
    all.any(|file| mentions(&file, lock) && mentions(&file, "commit"))
}

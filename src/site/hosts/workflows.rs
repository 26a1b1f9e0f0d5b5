//! The repository's GitHub workflows and its GitLab pipeline, which are searched as text.

use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;
use crate::site::git::{Repository, WORKFLOWS};
use crate::syntax::paths;
use crate::syntax::source::Source;

pub(super) const GITLAB: &str = ".gitlab-ci.yml";

/// Words of the actions and commands that hand a built site to a host.
#[rustfmt::skip]
const PUBLISHERS: [&str; 19] = [
    "upload-pages-artifact", "deploy-pages", "gh-pages", "github-pages-deploy", "wrangler",
    "cloudflare/pages", "netlify", "vercel deploy", "vercel --", "vercel-action", "hosting-deploy",
    "firebase deploy", "s3 sync", "rsync", "ftp-deploy", "hexo deploy", "hugo deploy",
    "scp-action", "-github-pages@",
];

/// Those that build the site too, and so leave no room for a step in between.
#[rustfmt::skip]
pub(super) const ALL_IN_ONE: [&str; 6] = [
    "zola-deploy-action", "pelican-to-github-pages", "withastro/action", "jekyll-deploy-action",
    "gh-deploy", "docusaurus deploy",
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
        let step = publishing_step(&workflow.text)?;
        Some((workflow, step))
    };
    let all = workflows(files, &repository(files));
    all.into_iter().filter_map(with_step).collect()
}

fn publishing_step(workflow: &str) -> Option<usize> {
    let (mut step, mut steps_indent) = (None, (!workflow.contains("steps:")).then_some(0));
    code_lines(workflow).find_map(|(at, line)| {
        let (code, indent) = (line.trim(), line.len() - line.trim_start().len());
        // Outside the steps, a branch, a job or a variable may be named after the host.
        if code == "steps:" {
            steps_indent = Some(indent);
        } else if !code.is_empty() && indent < steps_indent? {
            steps_indent = None;
        } else if code.starts_with("- ") && code.contains(": ") {
            step = Some(at + indent);
        }
        (steps_indent.is_some() && publishes(code)).then_some(step.unwrap_or(at))
    })
}

fn publishes(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '-']).to_lowercase();
    let only_names_host = ["name:", "ref:", "if:"]
        .iter()
        .any(|key| line.starts_with(key))
        || [" install ", "npm i ", " add "]
            .iter()
            .any(|verb| line.contains(verb));
    let mut words = PUBLISHERS.iter().chain(&ALL_IN_ONE);
    !only_names_host && words.any(|word| line.contains(word))
}

/// Whether a workflow or a pipeline commits the file `lock`, as that of `init --workflow` does.
pub(crate) fn commits_lock(files: &SiteFiles, lock: &str) -> bool {
    let repository = repository(files);
    let pipeline = read(files, &repository.site_path(GITLAB));
    let mut all = workflows(files, &repository).into_iter().chain(pipeline);
    all.any(|file| mentions(&file, lock) && mentions(&file, "commit"))
}

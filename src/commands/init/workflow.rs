//! A GitHub Pages workflow for one site. Entry point: [`Workflow`].
//!
//! The template is itself a valid workflow, in which a few whole lines are replaced.

use crate::commands::starter::{self, exists, string_literal};
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::build_steps::Step;
use crate::site::files::SiteFiles;
use crate::site::git::{self, Repository};
use crate::site::hosts;

const TEMPLATE: &str = include_str!("../../../templates/pages.yml");

/// The variables that a command may use, each with the output of `configure-pages` that it holds.
const VARIABLES: [(&str, &str); 2] = [("BASE_URL", "base_url"), ("BASE_PATH", "base_path")];

/// A workflow that is about to be written, at a path where there is no file yet.
pub(super) struct Workflow<'a> {
    /// Its path from the site's folder.
    pub file: String,
    /// The site's folder, from the repository's top.
    site: String,
    branch: String,
    action: Option<&'a str>,
    /// `--action` still has the manual's placeholder `OWNER`, and so counts as not given.
    has_placeholder: bool,
}

/// How the workflow builds the site.
pub(super) struct Build<'a> {
    /// The generator's steps, or `None` if atomgen writes the whole site.
    pub steps: Option<Vec<Step>>,
    pub built: &'a str,
    /// The generator's configuration has the address that the feed's links will have.
    pub has_address: bool,
}

impl<'a> Workflow<'a> {
    pub(super) fn plan(files: &SiteFiles, action: Option<&'a str>) -> Result<Self, Diagnostic> {
        if action.is_some_and(|action| !is_action(action)) {
            return Err(Diagnostic::usage("--action does not name an action")
                .with_help("write it as OWNER/atomgen@COMMIT"));
        }
        // A folder that is not in git yet is assumed to become the top of a repository.
        let repository =
            Repository::around(files.root()).unwrap_or_else(|_| Repository::at(files.root()));
        let file = repository.site_path(&format!("{}/pages.yml", git::WORKFLOWS));
        if files.on_disk(&file).symlink_metadata().is_ok() {
            return Err(exists(&file));
        }
        let has_placeholder = action.is_some_and(|action| action.starts_with("OWNER/"));
        Ok(Self {
            file,
            branch: repository
                .default_branch()
                .unwrap_or_else(|| "main".to_owned()),
            site: repository.site,
            action: if has_placeholder {
                None
            } else {
                action.or(hosts::RELEASE)
            },
            has_placeholder,
        })
    }

    /// Writes the file, and warns of what is left to do in it or beside it.
    pub(super) fn write(
        &self,
        files: &SiteFiles,
        build: &Build<'_>,
        findings: &mut Findings,
    ) -> Result<(), Diagnostic> {
        for (other, _) in hosts::publishing_workflows(files) {
            let message = "this workflow publishes the site too, without atomgen's feed";
            let help = "it builds the site already, so add atomgen to it and delete pages.yml";
            let warning = Diagnostic::warning("other-workflow", message).in_file(other.name);
            findings.push(warning.with_help(help));
        }
        let unfinished = |message: &str, help: &str| {
            let warning = Diagnostic::warning("workflow-unfinished", message);
            warning.in_file(&self.file).with_help(help)
        };
        if build.steps.as_ref().is_some_and(Vec::is_empty) {
            findings.push(unfinished(
                "atomgen does not know the command that builds this site",
                "write it on the line marked FILL IN",
            ));
        }
        if let Some(note) = build.guesses() {
            findings.push(note.in_file(&self.file));
        }
        if self.action.is_none() {
            let message = if self.has_placeholder {
                "--action has the placeholder OWNER where an account belongs"
            } else {
                "this atomgen is not from a release, so it does not know where its action is"
            };
            findings.push(unfinished(
                message,
                "put this project on GitHub, and name that account on the line marked REPLACE, \
                 or delete this file and run `init --workflow` again with `--action`",
            ));
        }
        let lines: Vec<String> = TEMPLATE
            .lines()
            .filter(|line| build.steps.is_some() || !is_for_a_generator(line))
            .map(|line| self.line(line, build))
            .collect();
        let text = lines.join("\n").replace("\n\n\n", "\n\n");
        starter::write_new(files, &self.file, &text)
    }

    fn line(&self, line: &str, build: &Build<'_>) -> String {
        let (key, value) = line.split_once(": ").unwrap_or((line, ""));
        let steps = build.steps.as_deref().unwrap_or_default();
        let value = match (key.trim_start(), self.action) {
            ("branches", _) => format!("[{}]", branch_filter(&self.branch)),
            ("SITE", _) => folder_literal(&self.site),
            ("BUILT", _) => folder_literal(build.built),
            ("- uses", Some(action)) if value.starts_with("OWNER/") => action.to_owned(),
            ("- run", _) if !steps.is_empty() => {
                let steps: Vec<String> = steps.iter().map(|one| build.yaml(one)).collect();
                return steps.join("\n");
            }
            _ => return line.to_owned(),
        };
        format!("{key}: {value}")
    }
}

fn is_for_a_generator(line: &str) -> bool {
    ["- run: exit 1", "built: "]
        .iter()
        .any(|start| line.trim_start().starts_with(start))
}

fn is_action(text: &str) -> bool {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/@._-".contains(c);
    let has_parts = text
        .split_once('@')
        .is_some_and(|(repository, version)| repository.contains('/') && !version.is_empty());
    has_parts && text.chars().all(is_plain)
}

/// A YAML string in which the runner finds no expression to evaluate.
fn literal(text: &str) -> String {
    string_literal(&text.replace("${{", "${{ '${{' }}"))
}

fn folder_literal(folder: &str) -> String {
    literal(if folder.is_empty() { "." } else { folder })
}

/// Escapes `+` and `!`. git forbids the other special characters of a filter in a branch's name.
fn branch_filter(branch: &str) -> String {
    string_literal(&branch.replace('+', r"\+").replace('!', r"\!"))
}

impl Build<'_> {
    fn command(&self, step: &Step) -> Option<String> {
        match step {
            Step::Run(command) => Some(command.clone()),
            // Passing another address would make the pages disagree with the feed's links.
            Step::RunAt(command, _) if self.has_address => Some((*command).to_owned()),
            Step::RunAt(command, flag) => Some(format!("{command} {flag}")),
            Step::Uses(..) | Step::Guess(_) => None,
        }
    }

    fn guesses(&self) -> Option<Diagnostic> {
        let guessed = self.steps.iter().flatten().filter_map(|step| match step {
            Step::Guess(version) => Some(version.as_str()),
            _ => None,
        });
        let versions: Vec<&str> = guessed.collect();
        let commands = self
            .steps
            .iter()
            .flatten()
            .filter_map(|step| self.command(step));
        let commands: Vec<String> = commands.map(|command| format!("`{command}`")).collect();
        if commands.is_empty() {
            return None;
        }
        let mut message = format!("these commands are a guess: {}", commands.join(", "));
        if !versions.is_empty() {
            message += &format!("; so are these versions: {}", versions.join(", "));
        }
        let help = "compare them with how you build the site, since they may need correcting";
        Some(Diagnostic::note("workflow-guessed", message).with_help(help))
    }

    fn yaml(&self, step: &Step) -> String {
        let (mut text, table, members): (String, &str, Vec<String>) = match step {
            Step::Guess(version) => return format!("      # {version} is a guess."),
            Step::Uses(action, inputs) => {
                let inputs = inputs
                    .iter()
                    .map(|(name, value)| format!("{name}: {value}"));
                (format!("      - uses: {action}"), "with", inputs.collect())
            }
            Step::Run(_) | Step::RunAt(..) => {
                let command = self.command(step).unwrap_or_default();
                let used = VARIABLES.iter().filter(|(name, _)| command.contains(name));
                let variables = used.map(|(name, output)| {
                    format!("{name}: ${{{{ steps.pages.outputs.{output} }}}}")
                });
                (
                    format!("      - run: {command}"),
                    "env",
                    variables.collect(),
                )
            }
        };
        if !members.is_empty() {
            text += &format!("\n        {table}:");
        }
        for member in members {
            text += &format!("\n          {member}");
        }
        text
    }
}

//! `atomgen hook`.

use std::collections::BTreeSet;
use std::path::Path;

use atomgen::Error;
use serde_json::json;

use super::build;
use super::environment::{self, Clock};
use super::report::{Outcome, Status};
use super::words::shell_word;

/// Keep the feed up to date at every git commit
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen hook install            For the site in this folder
  atomgen -C blog hook install    For a site in a subfolder of the repository")]
pub(super) struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Install the git hooks and merge rules, leaving any hooks that are there as they are
    #[command(after_help = "Examples:\n  atomgen hook install")]
    Install,

    /// Build from what is staged, and stage the result
    #[command(after_help = "\
Examples:
  atomgen hook run               In a pre-commit hook of your own
  atomgen hook run --no-stage    Under the pre-commit framework, whose hooks must not stage")]
    Run(RunFlags),

    /// Refresh git's index after `git commit PATH`
    #[command(
        after_help = "Examples:\n  atomgen hook after-commit    In a post-commit hook of your own"
    )]
    AfterCommit,
}

#[derive(clap::Args)]
struct RunFlags {
    /// Stage nothing, and exit with 1 if there is something to add
    #[arg(long)]
    no_stage: bool,

    /// Write nothing, and exit with 1 if the staged feed is stale
    #[arg(long)]
    check: bool,

    /// Treat warnings as errors
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    clock: Clock,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    match &arguments.action {
        Action::Install => install(folder),
        Action::Run(flags) => before_commit(folder, flags),
        Action::AfterCommit => atomgen::hook::after_commit(folder).map(|()| Outcome::default()),
    }
}

fn install(folder: &Path) -> Result<Outcome, Error> {
    let program = std::env::current_exe().ok();
    let installed = atomgen::hook::install(folder, program.as_deref().and_then(Path::parent))?;
    let hooks = installed.hooks.iter().map(|hook| hook.to_string_lossy());
    let hooks: Vec<_> = hooks.collect();
    Ok(Outcome {
        lines: hooks
            .iter()
            .map(|hook| format!("Installed {hook}"))
            .collect(),
        json: json!({ "hooks": hooks }),
        diagnostics: installed.diagnostics,
        ..Outcome::default()
    })
}

fn before_commit(folder: &Path, flags: &RunFlags) -> Result<Outcome, Error> {
    let mut options = environment::options(folder, &flags.clock);
    options.check = flags.check;
    options.strict = flags.strict;
    let report = atomgen::hook::run(&options, !flags.no_stage)?;
    let is_lock_only = report.build.lock_only;
    let mut outcome = build::outcome(report.build, &options);
    if (flags.no_stage || flags.check) && !report.outdated.is_empty() {
        outcome.status = Status::Finding;
        let step = match (flags.check, is_lock_only) {
            (true, true) => "Run `atomgen hook run --no-stage`, then stage the lock",
            // A plain build would also take in the posts that are not staged.
            (true, false) => "Run `atomgen hook run --no-stage`, then stage the generated files",
            (false, true) => "Stage the lock",
            (false, false) => "Stage the generated files",
        };
        outcome.lines.push(format!("{step} and commit again:"));
        let commands = staging_commands(&report.outdated, report.lock_object.as_deref());
        outcome.lines.extend(commands);
    }
    outcome.json["outdated"] = json!(report.outdated);
    Ok(outcome)
}

/// `git add` would stage the lock's whole file, and with it the names of posts that are not staged.
fn staging_commands(outdated: &[String], lock_object: Option<&str>) -> Vec<String> {
    let (mut commands, mut paths) = (Vec::new(), Vec::new());
    for path in outdated {
        match lock_object {
            Some(object) if path.rsplit('/').next() == Some("atomgen.lock") => {
                let lock = shell_word(path);
                commands.push(format!(
                    "  git update-index --add --cacheinfo 100644 {object} {lock}"
                ));
            }
            _ => paths.push(path.clone()),
        }
    }
    if !paths.is_empty() {
        commands.push(format!("  git add -- {}", to_add(&paths)));
    }
    commands
}

/// The paths as words of a shell command. Many Entry Documents are named by their folder.
fn to_add(paths: &[String]) -> String {
    const MOST: usize = 8;
    let mut distinct = BTreeSet::new();
    for path in paths {
        distinct.insert(match owned_folder(path) {
            Some(folder) if paths.len() > MOST => folder,
            _ => path,
        });
    }
    let words: Vec<String> = distinct.into_iter().map(shell_word).collect();
    words.join(" ")
}

fn owned_folder(path: &str) -> Option<&str> {
    if !path.ends_with(".atom") {
        return None;
    }
    let end_of = |folder: &str| Some(path.rfind(folder)? + folder.len());
    path.get(..["entries/", "feeds/"].into_iter().find_map(end_of)?)
}

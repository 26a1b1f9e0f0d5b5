//! `atomgen hook`.

use std::path::Path;

use atomgen::Error;
use serde_json::json;

use super::report::{Outcome, Status};
use super::{Clock, build};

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
    /// Install the git hooks, leaving any that are there as they are
    #[command(after_help = "Examples:\n  atomgen hook install")]
    Install,

    /// Build from what is staged, and stage the result
    #[command(after_help = "\
Examples:
  atomgen hook run               In a pre-commit hook of your own
  atomgen hook run --no-stage    Under the pre-commit framework, whose hooks must not stage")]
    Run {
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
    },

    /// Refresh git's index after `git commit PATH`
    #[command(
        after_help = "Examples:\n  atomgen hook after-commit    In a post-commit hook of your own"
    )]
    AfterCommit,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    match &arguments.action {
        Action::Install => {
            let program = std::env::current_exe().ok();
            let installed =
                atomgen::hook::install(folder, program.as_deref().and_then(Path::parent))?;
            let hooks: Vec<_> = installed
                .hooks
                .iter()
                .map(|hook| hook.to_string_lossy())
                .collect();
            let lines = hooks
                .iter()
                .map(|hook| format!("Installed {hook}"))
                .collect();
            Ok(Outcome {
                lines,
                json: json!({ "hooks": hooks }),
                diagnostics: installed.diagnostics,
                ..Outcome::default()
            })
        }
        Action::AfterCommit => atomgen::hook::after_commit(folder).map(|()| Outcome::default()),
        Action::Run {
            no_stage,
            check,
            strict,
            clock,
        } => {
            let mut options = super::options(folder, clock);
            (options.check, options.strict) = (*check, *strict);
            let report = atomgen::hook::run(&options, !no_stage)?;
            let mut outcome = build::outcome(report.build, *check);
            if (*no_stage || *check) && !report.outdated.is_empty() {
                outcome.status = Status::Finding;
                let first = if *check {
                    "Run `atomgen build`, then stage"
                } else {
                    "Stage"
                };
                outcome.lines.extend([
                    format!("{first} the generated files and commit again:"),
                    format!("  git add -- {}", to_add(&report.outdated)),
                ]);
            }
            outcome.json["outdated"] = json!(report.outdated);
            Ok(outcome)
        }
    }
}

/// The paths as words of a shell command. Many Entry Documents are named by their folder.
fn to_add(paths: &[String]) -> String {
    const MOST: usize = 8;
    let shorten = |path: &'_ str| {
        let folder = ["entries/", "feeds/"]
            .into_iter()
            .find_map(|owned| Some(path.rfind(owned)? + owned.len()));
        path[..folder
            .filter(|_| paths.len() > MOST && path.ends_with(".atom"))
            .unwrap_or(path.len())]
            .to_owned()
    };
    let quote = |path: String| match path
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-".contains(c))
    {
        true => path,
        false => format!("'{}'", path.replace('\'', r"'\''")),
    };
    let distinct: std::collections::BTreeSet<String> =
        paths.iter().map(|path| shorten(path)).collect();
    distinct
        .into_iter()
        .map(quote)
        .collect::<Vec<_>>()
        .join(" ")
}

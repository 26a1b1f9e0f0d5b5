//! `atomgen build`.

use std::path::{Path, PathBuf};

use atomgen::{Error, Options, Report};
use serde_json::json;

use super::environment::{self, Clock, variable};
use super::report::{Format, Outcome, Status};
use super::take_over::KeptIds;
use super::words::{count, generator_name};
use super::{causes, github, take_over};

/// Write the feed and an Entry Document for each post
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen build                                    Write the feed and update atomgen.lock
  atomgen build --built public                     Take links and bodies from the built site
  atomgen build --check --strict                   Fail if the feed is stale or has warnings
  atomgen build --drafts --output .atomgen/drafts  Try the drafts in a real reader")]
pub(super) struct Arguments {
    /// Write nothing, and exit with 1 if a build would change anything
    #[arg(long)]
    check: bool,

    /// Include drafts, as a preview; needs --output
    #[arg(long)]
    drafts: bool,

    /// Treat warnings as errors
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    clock: Clock,

    /// Link to this address and not the configured one, as a preview; ids stay the same
    #[arg(long)]
    url: Option<String>,

    /// Write to this folder and not the configured one
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,

    /// Take links and bodies from the pages that the site's generator wrote to this folder
    #[arg(long, value_name = "DIR")]
    built: Option<PathBuf>,

    /// List the items of the generator's feeds that subscribers would get again without atomgen
    #[arg(long)]
    kept_ids: bool,
}

pub(super) fn run(folder: &Path, arguments: Arguments, format: Format) -> Result<Outcome, Error> {
    let mut options = environment::options(folder, &arguments.clock);
    (options.check, options.drafts, options.strict) =
        (arguments.check, arguments.drafts, arguments.strict);
    (options.url, options.output) = (arguments.url, arguments.output);
    options.built = arguments.built;
    options.ci = ["CI", "GITHUB_ACTIONS"]
        .into_iter()
        .filter_map(variable)
        .any(|value| value != "false" && value != "0");
    let report = atomgen::build(&options)?;
    if format == Format::Github {
        github::write_outputs(&report, folder);
    }
    let kept_ids = match arguments.kept_ids {
        true => KeptIds::Listed,
        false => KeptIds::Counted,
    };
    let edits = take_over::build_lines(&report.edited, kept_ids);
    let mut outcome = outcome(report, &options);
    outcome.lines.splice(0..0, edits);
    Ok(outcome)
}

/// The first few of `paths`, each after `verb`.
pub(super) fn listing(verb: &str, paths: &[String]) -> Vec<String> {
    const MOST: usize = 10;
    let more = (paths.len() > MOST).then(|| format!("{verb} {} more", paths.len() - MOST));
    paths
        .iter()
        .take(MOST)
        .map(|path| format!("{verb} {path}"))
        .chain(more)
        .collect()
}

pub(super) fn outcome(report: Report, options: &Options) -> Outcome {
    let is_stale = options.check && report.changed();
    let mut lines = if is_stale {
        [
            listing("would write", &report.written),
            listing("would remove", &report.removed),
        ]
        .concat()
    } else {
        Vec::new()
    };
    lines.push(summary(&report, options));
    let left_out: Vec<_> = report
        .left_out
        .iter()
        .map(|left| json!({ "file": left.file, "reason": left.reason.to_string() }))
        .collect();
    let mut json = json!({
        "generator": report.generator,
        "feed": report.feed,
        "entries": report.entries,
        "posts": report.posts,
        "changed": report.changed(),
        "removed": report.removed,
        "unchanged": report.unchanged,
        "left_out": left_out,
        "preview": report.preview,
    });
    json["edited"] = take_over::as_json(&report.edited);
    // This list may be long, and `json!` would copy it.
    json["written"] = report.written.into();
    Outcome {
        status: if is_stale {
            Status::Finding
        } else {
            Status::Done
        },
        diagnostics: report.diagnostics,
        lines,
        json,
        document: None,
    }
}

fn summary(report: &Report, options: &Options) -> String {
    let is_check = options.check;
    let posts = generator_name(report.generator)
        .map_or_else(|| "post".to_owned(), |name| format!("{name} post"));
    let posts = count(report.posts, &posts, &format!("{posts}s"));
    if report.lock_only {
        let state = match (is_check, report.changed()) {
            (true, true) => "is stale",
            (false, true) => "was updated",
            (_, false) => "is up to date",
        };
        return format!("atomgen.lock {state}: {posts}");
    }
    let state = match (is_check, report.changed()) {
        (true, true) => " is stale, so run `atomgen build`",
        (true, false) => " is up to date",
        (false, _) if report.preview => " (a preview)",
        (false, _) => "",
    };
    let (written, removed) = if is_check {
        ("to write", "to remove")
    } else {
        ("written", "removed")
    };
    let removed = if report.removed.is_empty() {
        String::new()
    } else {
        format!(", {} {removed}", report.removed.len())
    };
    let reasons: Vec<String> = causes::grouped(&report.left_out, |left| left.reason.to_string())
        .iter()
        .map(|same| format!("{} {}", same.len(), same[0].reason))
        .collect();
    let reasons = if reasons.is_empty() {
        String::new()
    } else {
        format!(" ({})", reasons.join(", "))
    };
    format!(
        "{}{state}: {} from {posts}; {} {written}, {} unchanged{removed}; {} left out{reasons}",
        report.feed,
        count(report.entries, "entry", "entries"),
        count(report.written.len(), "file", "files"),
        report.unchanged,
        report.left_out.len(),
    )
}

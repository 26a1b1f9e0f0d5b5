//! `atomgen validate`.

use std::path::{Path, PathBuf};

use atomgen::{Diagnostic, Error, Severity};
use serde_json::json;

use super::input;
use super::report::{Outcome, Status};
use super::words::count;

/// Check Atom documents against RFC 4287, offline
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen validate public/feed.atom public/entries/*/*.atom
  curl -fsSL https://example.org/feed.atom | atomgen validate --strict -")]
pub(super) struct Arguments {
    /// Feed or Entry Documents, with * and ? as wildcards; - for standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,

    /// Exit with 1 for warnings too
    #[arg(long)]
    strict: bool,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let (mut all, mut verdicts, mut valid) = (Outcome::default(), Vec::new(), 0);
    let least_failing = match arguments.strict {
        true => Severity::Warning,
        false => Severity::Error,
    };
    for pattern in &arguments.files {
        for path in input::expand(folder, pattern) {
            let one = check(folder, &path, least_failing).unwrap_or_else(Outcome::from);
            let is_valid = total(&one.diagnostics, Severity::Error) == 0;
            valid += usize::from(is_valid);
            verdicts.push(json!({ "file": path.to_string_lossy(), "valid": is_valid }));
            all.status = all.status.max(one.status);
            all.diagnostics.extend(one.diagnostics);
        }
    }
    let documents = count(verdicts.len(), "document", "documents");
    let errors = total(&all.diagnostics, Severity::Error);
    let warnings = total(&all.diagnostics, Severity::Warning);
    all.lines = vec![format!(
        "{valid} of {documents} valid; {}, {}",
        count(errors, "error", "errors"),
        count(warnings, "warning", "warnings"),
    )];
    all.json = json!({ "files": verdicts });
    Ok(all)
}

fn check(folder: &Path, path: &Path, least_failing: Severity) -> Result<Outcome, Error> {
    let (name, bytes) = input::read(folder, path)?;
    let diagnostics = atomgen::atom::validate(&name, &bytes);
    let fails = diagnostics
        .iter()
        .any(|found| found.severity() >= least_failing);
    Ok(Outcome {
        status: if fails { Status::Finding } else { Status::Done },
        diagnostics,
        ..Outcome::default()
    })
}

fn total(diagnostics: &[Diagnostic], severity: Severity) -> usize {
    let severities = diagnostics.iter().map(Diagnostic::severity);
    severities.filter(|found| *found == severity).count()
}

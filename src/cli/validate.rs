//! `atomgen validate`.

use std::path::{Path, PathBuf};

use atomgen::{Error, Severity};
use serde_json::json;

use super::count;
use super::report::{Outcome, Status};

/// Check Atom documents against RFC 4287, offline
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen validate public/feed.atom public/entries/*/*.atom
  curl -fsSL https://example.org/feed.atom | atomgen validate --strict -")]
pub(super) struct Arguments {
    /// Feed or Entry Documents; - for standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,

    /// Exit with 1 for warnings too
    #[arg(long)]
    strict: bool,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let least = if arguments.strict {
        Severity::Warning
    } else {
        Severity::Error
    };
    let (mut all, mut verdicts) = (Outcome::default(), Vec::new());
    for path in &arguments.files {
        let one = super::read(folder, path).map_or_else(Outcome::from, |(name, bytes)| {
            let diagnostics = atomgen::atom::validate(&name, &bytes);
            let fails = diagnostics.iter().any(|found| found.severity() >= least);
            Outcome {
                status: if fails { Status::Finding } else { Status::Done },
                diagnostics,
                ..Outcome::default()
            }
        });
        verdicts.push(json!({ "file": path.to_string_lossy(), "valid": one.diagnostics.iter().all(|found| found.severity() != Severity::Error) }));
        all.status = all.status.max(one.status);
        all.diagnostics.extend(one.diagnostics);
    }
    let total = |severity| {
        all.diagnostics
            .iter()
            .filter(|found| found.severity() == severity)
            .count()
    };
    let valid = verdicts
        .iter()
        .filter(|verdict| verdict["valid"] == true)
        .count();
    let (errors, warnings) = (
        count(total(Severity::Error), "error", "errors"),
        count(total(Severity::Warning), "warning", "warnings"),
    );
    all.lines = vec![format!(
        "{valid} of {} valid; {errors}, {warnings}",
        count(verdicts.len(), "document", "documents")
    )];
    all.json = json!({ "files": verdicts });
    Ok(all)
}

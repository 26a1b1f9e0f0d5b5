//! `--format github`: annotations, the job summary and the step's outputs.
//!
//! No text from a post can start a line, so none can act as a workflow command.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use atomgen::{Diagnostic, Report, Severity};

use super::human::printable;
use super::report::Outcome;
use super::variable;

fn data(text: &str) -> String {
    printable(
        &text
            .replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A"),
    )
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

pub(super) fn log_line(line: &str) -> String {
    format!("atomgen: {}\n", printable(line))
}

/// `file` of the site in `folder`, by its path from the top of the repository.
fn in_repository(folder: &Path, file: &str) -> String {
    let site = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let workspace =
        variable("GITHUB_WORKSPACE").and_then(|path| PathBuf::from(path).canonicalize().ok());
    let top = site
        .ancestors()
        .find(|above| above.join(".git").exists())
        .or(workspace.as_deref());
    from(top, &site, file)
}

fn from(top: Option<&Path>, site: &Path, file: &str) -> String {
    let mut full = site.to_owned();
    for part in Path::new(file).components() {
        if part == std::path::Component::ParentDir {
            full.pop();
        } else {
            full.push(part);
        }
    }
    let path = top
        .and_then(|top| full.strip_prefix(top).ok())
        .map_or_else(|| file.into(), Path::to_string_lossy);
    if cfg!(windows) {
        path.replace('\\', "/")
    } else {
        path.into_owned()
    }
}

pub(super) fn annotations(diagnostics: &[Diagnostic], folder: &Path) -> String {
    let annotation = |found: &Diagnostic| {
        let command = match found.severity() {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "notice",
        };
        let file = found
            .file()
            .map(|file| format!("file={},", property(&in_repository(folder, file))))
            .unwrap_or_default();
        let position = found
            .position()
            .map(|at| format!("line={},col={},", at.line, at.column))
            .unwrap_or_default();
        let text = [Some(found.message()), found.section(), found.help()]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("\n");
        format!(
            "::{command} {file}{position}title={}::{}\n",
            found.code(),
            data(&text)
        )
    };
    diagnostics.iter().map(annotation).collect()
}

/// A step still works where the runner has not set the variable, or the file cannot be written.
fn append(variable_name: &str, text: &str) {
    if let Some(Ok(mut file)) =
        variable(variable_name).map(|path| File::options().create(true).append(true).open(path))
    {
        let _ = file.write_all(text.as_bytes());
    }
}

pub(super) fn write_outputs(report: &Report, folder: &Path) {
    // Later steps start in the workspace, which need not be the repository's top.
    let workspace = variable("GITHUB_WORKSPACE")
        .map_or_else(|| PathBuf::from("."), PathBuf::from)
        .canonicalize()
        .ok();
    let site = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let feed = if workspace.as_ref().is_some_and(|top| site.starts_with(top)) {
        from(workspace.as_deref(), &site, &report.feed)
    } else {
        site.join(&report.feed).display().to_string()
    };
    append(
        "GITHUB_OUTPUT",
        &format!(
            "feed={}\nentries={}\nchanged={}\n",
            printable(&feed),
            report.entries,
            report.changed()
        ),
    );
}

pub(super) fn write_summary(outcome: &Outcome) {
    const MOST: usize = 50;
    // Inside `pre`, with its own characters escaped, text is neither Markdown nor HTML.
    let escape = |line: &String| {
        printable(line)
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            + "\n"
    };
    let grave = outcome
        .diagnostics
        .iter()
        .filter(|found| found.severity() != Severity::Note);
    let mut lines: Vec<String> = outcome
        .lines
        .iter()
        .cloned()
        .chain(grave.map(ToString::to_string))
        .collect();
    if lines.len() > MOST {
        let more = format!("and {} more lines in the log", lines.len() - MOST);
        lines.splice(MOST.., [more]);
    }
    append(
        "GITHUB_STEP_SUMMARY",
        &format!(
            "### atomgen\n\n<pre>\n{}</pre>\n\n",
            lines.iter().map(escape).collect::<String>()
        ),
    );
}

//! `--format github`: annotations, the job summary and the step's outputs.
//!
//! No text from a post can start a line, so none can act as a workflow command.

use std::fs::File;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use atomgen::{Diagnostic, Position, Report, Severity};

use super::environment::variable;
use super::human::{grouped, printable};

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

fn real(folder: &Path) -> PathBuf {
    dunce::canonicalize(folder).unwrap_or_else(|_| folder.to_owned())
}

/// `file` of `site` by its path from `top`, or as it is if it lies elsewhere.
fn from(top: Option<&Path>, site: &Path, file: &str) -> String {
    let mut full = site.to_owned();
    for part in Path::new(file).components() {
        if part == Component::ParentDir {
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
    let site = real(folder);
    let workspace = variable("GITHUB_WORKSPACE").map(|path| real(Path::new(&path)));
    let repository = site.ancestors().find(|above| above.join(".git").exists());
    let top = repository.or(workspace.as_deref());
    let file_of = |found: &Diagnostic| found.file().map(|file| from(top, &site, file));
    let mut text = String::new();
    let causes = grouped(diagnostics, |found| {
        (found.severity(), found.code(), found.message())
    });
    for cause in causes {
        // Each error stands at its own line, since each must be corrected there.
        let together = if cause[0].severity() == Severity::Error {
            1
        } else {
            cause.len()
        };
        for same in cause.chunks(together) {
            let places: Vec<Place<'_>> = same
                .iter()
                .map(|found| Place {
                    file: file_of(found),
                    position: found.position(),
                })
                .collect();
            text += &annotation(same[0], &places);
        }
    }
    text
}

struct Place<'a> {
    /// From the top of the repository.
    file: Option<String>,
    position: Option<&'a Position>,
}

impl Place<'_> {
    fn properties(&self) -> String {
        let mut text = String::new();
        if let Some(file) = &self.file {
            text += &format!("file={},", property(file));
        }
        if let Some(at) = self.position {
            text += &format!("line={},col={},", at.line, at.column);
        }
        text
    }

    fn in_words(&self) -> Option<String> {
        let file = self.file.as_ref()?;
        Some(match self.position {
            Some(at) => format!("{file}:{}:{}", at.line, at.column),
            None => file.clone(),
        })
    }
}

/// One annotation, at the first of `places`. The job's log shows only its message, so that names
/// every place again.
fn annotation(found: &Diagnostic, places: &[Place<'_>]) -> String {
    let command = match found.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "notice",
    };
    let mut names = places.iter().filter_map(Place::in_words);
    let mut lines = vec![match names.next() {
        Some(name) => format!("{name}: {}", found.message()),
        None => found.message().to_owned(),
    }];
    lines.extend(found.section().map(str::to_owned));
    lines.extend(found.help().map(str::to_owned));
    if let all @ 2.. = places.len() {
        lines.push(format!("and {} more like it, {all} in all:", all - 1));
        lines.extend(names.map(|name| format!("- {name}")));
    }
    let properties = places.first().map(Place::properties).unwrap_or_default();
    let (code, text) = (found.code(), data(&lines.join("\n")));
    format!("::{command} {properties}title={code}::{text}\n")
}

/// A step still works where the runner has not set the variable, or the file cannot be written.
fn append(variable_name: &str, text: &str) {
    if let Some(path) = variable(variable_name)
        && let Ok(mut file) = File::options().create(true).append(true).open(path)
    {
        let _ = file.write_all(text.as_bytes());
    }
}

pub(super) fn write_outputs(report: &Report, folder: &Path) {
    // Later steps start in the workspace, which need not be the repository's top.
    let workspace = variable("GITHUB_WORKSPACE").unwrap_or_else(|| ".".to_owned());
    let (workspace, site) = (real(Path::new(&workspace)), real(folder));
    let feed = if site.starts_with(&workspace) {
        from(Some(&workspace), &site, &report.feed)
    } else {
        site.join(&report.feed).display().to_string()
    };
    let (feed, entries, changed) = (printable(&feed), report.entries, report.changed());
    let outputs = format!("feed={feed}\nentries={entries}\nchanged={changed}\n");
    append("GITHUB_OUTPUT", &outputs);
}

pub(super) fn write_summary(lines: &[String], diagnostics: &[Diagnostic]) {
    const MOST: usize = 50;
    let mut lines = lines.to_vec();
    for found in diagnostics {
        if found.severity() != Severity::Note {
            lines.push(found.to_string());
        }
    }
    if lines.len() > MOST {
        let more = format!("and {} more lines in the log", lines.len() - MOST);
        lines.splice(MOST.., [more]);
    }
    // Inside `pre`, with its own characters escaped, text is neither Markdown nor HTML.
    let escape = |line: &String| {
        let line = printable(line).replace('&', "&amp;");
        line.replace('<', "&lt;").replace('>', "&gt;") + "\n"
    };
    let text: String = lines.iter().map(escape).collect();
    let summary = format!("### atomgen\n\n<pre>\n{text}</pre>\n\n");
    append("GITHUB_STEP_SUMMARY", &summary);
}

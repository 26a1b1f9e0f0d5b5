//! `--format github`: annotations, the job summary and the step's outputs.
//!
//! No text from a post can start a line, so none can act as a workflow command.

use std::fs::File;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use atomgen::{Diagnostic, Position, Report, Severity};

use super::causes::causes;
use super::environment::variable;
use super::human::printable;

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

/// The path of `file`, which is given from `site`, from the folder `top`. A file outside `top`
/// keeps its path.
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
    for cause in causes(diagnostics) {
        let mut places = Vec::new();
        for found in &cause {
            places.push(Place {
                file: file_of(found),
                position: found.position(),
                message: found.message(),
            });
        }
        text += &annotation(cause[0], &places);
    }
    text
}

struct Place<'a> {
    /// Its path from the top of the repository.
    file: Option<String>,
    position: Option<&'a Position>,
    message: &'a str,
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

    /// The place in words, with its message unless that equals `said`.
    fn in_words(&self, said: Option<&str>) -> String {
        let Some(file) = &self.file else {
            return self.message.to_owned();
        };
        let mut text = file.clone();
        if let Some(at) = self.position {
            text += &format!(":{}:{}", at.line, at.column);
        }
        if said != Some(self.message) {
            text += &format!(": {}", self.message);
        }
        text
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
    let mut lines = vec![places[0].in_words(None)];
    lines.extend(found.section().map(str::to_owned));
    lines.extend(found.help().map(str::to_owned));
    if let all @ 2.. = places.len() {
        lines.push(format!("and {} more like it, {all} in all:", all - 1));
        for place in &places[1..] {
            lines.push(format!("- {}", place.in_words(Some(found.message()))));
        }
    }
    let properties = places[0].properties();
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
    let located = |file: &str| {
        if site.starts_with(&workspace) {
            from(Some(&workspace), &site, file)
        } else {
            site.join(file).display().to_string()
        }
    };
    let outputs = [
        ("url", report.url.clone()),
        ("subscribed-feed", located(&report.subscribed_feed)),
        ("subscribed-url", report.subscribed_url.clone()),
        ("feed", located(&report.feed)),
        ("entries", report.entries.to_string()),
        ("changed", report.changed().to_string()),
    ];
    let lines = outputs.map(|(name, value)| format!("{name}={}\n", printable(&value)));
    append("GITHUB_OUTPUT", &lines.concat());
}

pub(super) fn write_summary(lines: &[String], diagnostics: &[Diagnostic]) {
    const MOST: usize = 50;
    let mut lines = lines.to_vec();
    for cause in causes(diagnostics) {
        if cause[0].severity() == Severity::Note {
            continue;
        }
        lines.push(cause[0].to_string());
        if let all @ 2.. = cause.len() {
            lines.push(format!("and {} more like it, {all} in all", all - 1));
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

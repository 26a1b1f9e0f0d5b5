//! What a command has to say, and how `--format` prints it.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use atomgen::{Diagnostic, Error, ErrorKind};
use serde_json::{Value, json};

use super::{github, human};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Findings with their source lines on standard error
    Human,
    /// One JSON object on standard output
    Json,
    /// Annotations for GitHub Actions
    Github,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    #[default]
    Done = 0,
    Finding = 1,
    Failure = 2,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub status: Status,
    pub diagnostics: Vec<Diagnostic>,
    /// The result in words. They may hold users' text, which is made harmless when it is printed.
    pub lines: Vec<String>,
    /// The result as the members of a JSON object.
    pub json: Value,
    /// The result as a file's worth of text, which is printed as it is.
    pub document: Option<String>,
}

impl From<Error> for Outcome {
    fn from(error: Error) -> Self {
        let status = if error.kind() == ErrorKind::Content {
            Status::Finding
        } else {
            Status::Failure
        };
        Self {
            status,
            diagnostics: error.diagnostics().to_vec(),
            ..Self::default()
        }
    }
}

pub(super) struct Reporter<'a> {
    pub format: Format,
    pub folder: &'a Path,
}

impl Reporter<'_> {
    pub(super) fn finish(&self, outcome: Outcome) -> ExitCode {
        let status = outcome.status;
        let text = self.text(outcome);
        let mut stdout = io::stdout().lock();
        match stdout
            .write_all(text.as_bytes())
            .and_then(|()| stdout.flush())
        {
            // A reader such as `head` closes the pipe once it has enough, which is no failure.
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                let _ = writeln!(
                    io::stderr(),
                    "error: cannot write to standard output: {cause}"
                );
                ExitCode::from(Status::Failure as u8)
            }
            _ => ExitCode::from(status as u8),
        }
    }

    /// Returns the text for standard output, and writes the rest, such as findings, at once.
    fn text(&self, outcome: Outcome) -> String {
        let (findings, print_line): (String, fn(&str) -> String) = match self.format {
            Format::Json => return format!("{}\n", as_json(outcome)),
            Format::Human => {
                let findings = human::render(&outcome.diagnostics);
                let _ = anstream::stderr().write_all(findings.as_bytes());
                (String::new(), |line| human::printable(line) + "\n")
            }
            Format::Github => {
                github::write_summary(&outcome.lines, &outcome.diagnostics);
                let annotations = github::annotations(&outcome.diagnostics, self.folder);
                (annotations, github::log_line)
            }
        };
        let lines = outcome.lines.iter().map(|line| print_line(line));
        findings + &outcome.document.unwrap_or_else(|| lines.collect())
    }
}

fn as_json(outcome: Outcome) -> Value {
    let diagnostic = |found: &Diagnostic| {
        json!({
            "severity": found.severity().to_string(),
            "code": found.code(),
            "message": found.message(),
            "help": found.help(),
            "section": found.section(),
            "file": found.file(),
            "line": found.position().map(|position| position.line),
            "column": found.position().map(|position| position.column),
        })
    };
    let mut object = if let Value::Object(members) = outcome.json {
        members
    } else {
        serde_json::Map::new()
    };
    object.insert("ok".into(), (outcome.status == Status::Done).into());
    object.insert(
        "diagnostics".into(),
        outcome.diagnostics.iter().map(diagnostic).collect(),
    );
    if let Some(document) = outcome.document {
        object.insert("document".into(), document.into());
    }
    object.into()
}

//! Findings for people: each with its source line, and repeats folded into one.

use std::fmt::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use atomgen::{Diagnostic, Severity};

use super::causes::{causes, grouped};
use super::words::count;

const MOST_MESSAGES: usize = 20;
const MOST_PLACES: usize = 8;

/// Text that cannot move the cursor, recolour the terminal or start a line of its own.
pub(super) fn printable(text: &str) -> String {
    let text: String = text
        .chars()
        .map(|c| {
            if c.is_control() && c != '\t' {
                char::REPLACEMENT_CHARACTER
            } else {
                c
            }
        })
        .collect();
    // GitHub's runner obeys this older form of command anywhere in a line.
    text.replace("##[", "##\u{200b}[")
}

/// Notes first and errors last, where the eye lands.
pub(super) fn render(diagnostics: &[Diagnostic]) -> String {
    let mut causes = causes(diagnostics);
    causes.sort_by_key(|cause| cause[0].severity());
    let mut out = String::new();
    for cause in causes {
        let (first, rest) = (cause[0], &cause[1..]);
        if first.severity() == Severity::Note && first.help().is_none() {
            out.push_str(&in_brief("note: ", &cause, ""));
            continue;
        }
        let _ = writeln!(out, "{}", in_full(first));
        if !rest.is_empty() {
            let (more, all) = (rest.len(), cause.len());
            let _ = writeln!(out, "  and {more} more like it, {all} in all:");
            out.push_str(&in_brief("    ", rest, first.message()));
        }
        out.push('\n');
    }
    out
}

fn place(found: &Diagnostic) -> String {
    let line = found
        .position()
        .map(|position| format!(":{}", position.line))
        .unwrap_or_default();
    printable(&format!("{}{line}", found.file().unwrap_or("")))
}

/// A line for each distinct message other than `said`, with the places where it was found.
fn in_brief(lead: &str, findings: &[&Diagnostic], said: &str) -> String {
    let (groups, mut out) = (grouped(findings, |found| found.message()), String::new());
    for same in groups.iter().take(MOST_MESSAGES) {
        let mut places = same
            .iter()
            .take(MOST_PLACES)
            .map(|found| place(found))
            .collect::<Vec<_>>()
            .join(", ");
        if same.len() > MOST_PLACES {
            let _ = write!(places, " and {} more", same.len() - MOST_PLACES);
        }
        let message = if same[0].message() == said {
            String::new()
        } else {
            format!(": {}", printable(same[0].message()))
        };
        // A line that starts with a file's name could be taken for a workflow command.
        let _ = writeln!(
            out,
            "{lead}{}{places}{message}",
            if lead.trim().is_empty() { "- " } else { "" }
        );
    }
    let hidden: usize = groups.iter().skip(MOST_MESSAGES).map(Vec::len).sum();
    if hidden > 0 {
        let _ = writeln!(
            out,
            "{lead}and {}; `--format json` lists them all",
            count(hidden, "other", "others")
        );
    }
    out
}

fn in_full(found: &Diagnostic) -> String {
    let level = match found.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::NOTE,
    };
    let column = found
        .position()
        .map(|position| format!(":{}", position.column))
        .unwrap_or_default();
    let origin = found
        .file()
        .map(|_| format!("{}{column}: ", place(found)))
        .unwrap_or_default();
    let mut group = Group::with_title(
        level
            .primary_title(format!("{origin}{}", printable(found.message())))
            .id(found.code()),
    );
    if let Some(position) = found
        .position()
        .filter(|position| !position.excerpt.trim().is_empty())
    {
        let (before, rest) = position
            .excerpt
            .split_at_checked(position.excerpt_offset)
            .unwrap_or(("", &position.excerpt));
        let (before, rest) = (printable(before), printable(rest));
        let span = before.len()..before.len() + rest.chars().next().map_or(0, char::len_utf8);
        group = group.element(
            Snippet::source(before + &rest)
                .line_start(position.line)
                .annotation(AnnotationKind::Primary.span(span)),
        );
    }
    let mut text = Renderer::styled().render(&[group]);
    for (label, line) in [("see", found.section()), ("help", found.help())] {
        if let Some(line) = line {
            let _ = write!(text, "\n  {label}: {}", printable(line));
        }
    }
    text
}

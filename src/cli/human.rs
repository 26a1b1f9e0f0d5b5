//! Findings for people: each with its source line, and repeats folded into one.

use std::collections::HashMap;
use std::fmt::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use atomgen::{Diagnostic, Severity};

use super::words::count;

/// Warnings of one kind are folded from this many on, even if their messages differ.
const FOLD_FROM: usize = 4;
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

/// Groups `items` by `key`, in the order in which the keys first come.
pub(super) fn grouped<T, K: std::hash::Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut numbers) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let number = *numbers.entry(key(&item)).or_insert(groups.len());
        if number == groups.len() {
            groups.push(Vec::new());
        }
        groups[number].push(item);
    }
    groups
}

/// Notes first and errors last, where the eye lands.
pub(super) fn render(diagnostics: &[Diagnostic]) -> String {
    let mut groups = Vec::new();
    for kind in grouped(diagnostics, |found| (found.severity(), found.code())) {
        if kind[0].severity() == Severity::Warning && kind.len() < FOLD_FROM {
            groups.extend(grouped(kind, |found| found.message()));
        } else {
            groups.push(kind);
        }
    }
    groups.sort_by_key(|group| group[0].severity());
    let mut out = String::new();
    for group in groups {
        let shown = shown_in_full(&group);
        for found in &group[..shown] {
            out.push_str(&in_full(found));
            out.push_str(if shown == group.len() { "\n\n" } else { "\n" });
        }
        match (shown, &group[shown..]) {
            (_, []) => {}
            (0, notes) => out.push_str(&in_brief("note: ", notes, "")),
            (_, rest) => {
                let _ = writeln!(
                    out,
                    "  and {} more like it, {} in all:\n{}",
                    rest.len(),
                    group.len(),
                    in_brief("    ", rest, group[0].message())
                );
            }
        }
    }
    out
}

/// How many of these findings of one kind are printed with their source line.
fn shown_in_full(group: &[&Diagnostic]) -> usize {
    let first = group[0];
    // One cause, such as a missing author, can make the same error in every post.
    let has_one_cause = || group.iter().all(|found| found.message() == first.message());
    match first.severity() {
        Severity::Note if first.help().is_none() => 0,
        Severity::Warning => 1,
        _ if group.len() > MOST_MESSAGES && has_one_cause() => 1,
        _ => group.len(),
    }
}

fn place(found: &Diagnostic) -> String {
    let line = found
        .position()
        .map(|position| format!(":{}", position.line))
        .unwrap_or_default();
    printable(&format!("{}{line}", found.file().unwrap_or("")))
}

/// A line for each different message but `said`, with where it was found.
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

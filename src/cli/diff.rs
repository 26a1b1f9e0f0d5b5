//! `atomgen diff`.

use std::path::{Path, PathBuf};

use atomgen::{Diff, DiffEntry, Error};
use serde_json::{Value, json};

use super::input::read;
use super::report::{Outcome, Status};
use super::words::count;

/// Say what subscribers would see if one feed replaced another
#[derive(clap::Args)]
#[command(after_help = "\
Exits with 1 if old posts would appear again under a new id, or if the feed's own id changed.

Examples:
  atomgen diff old-feed.xml public/feed.atom
  curl -fsSL https://example.org/feed.atom | atomgen diff - public/feed.atom")]
pub(super) struct Arguments {
    /// The feed that subscribers have, in Atom, RSS or JSON Feed; - for standard input
    #[arg(value_name = "OLD_FEED")]
    old: PathBuf,

    /// The feed that would replace it
    #[arg(value_name = "NEW_FEED")]
    new: PathBuf,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let (old, new) = (read(folder, &arguments.old)?, read(folder, &arguments.new)?);
    let diff = atomgen::diff((&old.0, &old.1), (&new.0, &new.1))?;
    let status = if diff.floods() {
        Status::Finding
    } else {
        Status::Done
    };
    Ok(Outcome {
        status,
        lines: lines(&diff, &old.0.replace("<stdin>", "-")),
        json: as_json(&diff),
        ..Outcome::default()
    })
}

/// The lists that hold each entry once: their keys in JSON, their names in words, and the entries.
fn kinds(diff: &Diff) -> [(&str, &str, &[DiffEntry]); 5] {
    [
        ("new", "new", &diff.new),
        ("updated", "updated", &diff.updated),
        ("edited", "silently edited", &diff.edited),
        ("gone", "gone", &diff.gone),
        ("repeated", "repeated", &diff.repeated),
    ]
}

fn lines(diff: &Diff, old_file: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for (_, label, entries) in kinds(diff) {
        for DiffEntry {
            id, title, old_id, ..
        } in entries
        {
            lines.push(match old_id {
                Some(old) if old == id => {
                    format!("{label}: {title} (only one feed gives it an id)")
                }
                Some(old) => format!("{label}: {title} (was {old}, would be {id})"),
                None => format!("{label}: {title} ({id})"),
            });
        }
    }
    for entry in &diff.moved {
        let [old, new] = [&entry.old_link, &entry.link].map(|l| l.as_deref().unwrap_or("none"));
        lines.push(format!(
            "link moved: {} (was {old}, would be {new})",
            entry.title
        ));
    }
    if let Some((old, new)) = &diff.feed_id {
        lines.push(format!("the feed's id was {old}, and would be {new}"));
    }

    let counts = kinds(diff).map(|(_, label, entries)| format!("{} {label}", entries.len()));
    lines.push(format!(
        "{}, {} unchanged",
        counts.join(", "),
        diff.unchanged
    ));
    if !diff.moved.is_empty() {
        lines.push(format!(
            "{} moved. If the pages did not, `atomgen adopt {old_file}` finds their rule.",
            count(diff.moved.len(), "link", "links")
        ));
    }
    let gains_id = |entry: &DiffEntry| entry.old_id.as_ref() == Some(&entry.id);
    if diff.repeated.iter().any(gains_id) {
        let advice = "`atomgen adopt --built DIR` leaves items without an id as they are.";
        lines.push(format!("Subscribers may see old posts again. {advice}"));
    } else if diff.floods() {
        lines.push(format!(
            "Subscribers may see old posts again. `atomgen adopt {old_file}` keeps their ids."
        ));
    }
    lines
}

fn as_json(diff: &Diff) -> Value {
    let entry = |entry: &DiffEntry| {
        json!({
            "id": entry.id,
            "title": entry.title,
            "link": entry.link,
            "old_id": entry.old_id,
            "old_link": entry.old_link,
        })
    };
    let feed_id = diff.feed_id.as_ref();
    let mut json = json!({
        "floods": diff.floods(),
        "unchanged": diff.unchanged,
        "feed_id": feed_id.map(|(old, new)| json!({ "old": old, "new": new })),
        "moved": diff.moved.iter().map(entry).collect::<Value>(),
    });
    for (key, _, entries) in kinds(diff) {
        json[key] = entries.iter().map(entry).collect();
    }
    json
}

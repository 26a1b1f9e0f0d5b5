//! `atomgen diff`.

use std::path::{Path, PathBuf};

use atomgen::{DiffEntry, Error};
use serde_json::{Value, json};

use super::report::{Outcome, Status};

/// Say what subscribers would see if one feed replaced another
#[derive(clap::Args)]
#[command(after_help = "\
Exits with 1 if old posts would appear again under a new id, or if the feed's own id changed.

Examples:
  atomgen diff old-feed.xml public/feed.atom
  curl -fsSL https://example.org/feed.atom | atomgen diff - public/feed.atom")]
pub(super) struct Arguments {
    /// The feed that subscribers have, Atom or RSS 2.0; - for standard input
    #[arg(value_name = "OLD_FEED")]
    old: PathBuf,

    /// The feed that would replace it
    #[arg(value_name = "NEW_FEED")]
    new: PathBuf,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let (old, new) = (
        super::read(folder, &arguments.old)?,
        super::read(folder, &arguments.new)?,
    );
    let diff = atomgen::diff((&old.0, &old.1), (&new.0, &new.1))?;
    let kinds = [
        ("new", "new", &diff.new),
        ("updated", "updated", &diff.updated),
        ("edited", "silently edited", &diff.edited),
        ("gone", "gone", &diff.gone),
        ("repeated", "repeated", &diff.repeated),
    ];

    let mut lines = Vec::new();
    let mut json = json!({ "floods": diff.floods(), "unchanged": diff.unchanged, "feed_id": diff.feed_id.as_ref().map(|(old, new)| json!({ "old": old, "new": new })) });
    for (key, label, entries) in kinds {
        for DiffEntry {
            id, title, old_id, ..
        } in entries
        {
            lines.push(format!(
                "{label}: {title} ({})",
                old_id
                    .as_ref()
                    .map_or_else(|| id.clone(), |old| format!("was {old}, would be {id}"))
            ));
        }
        json[key] = entries
            .iter()
            .map(|entry| json!({ "id": entry.id, "title": entry.title, "link": entry.link, "old_id": entry.old_id }))
            .collect::<Value>();
    }
    lines.extend(
        diff.feed_id
            .as_ref()
            .map(|(old, new)| format!("the feed's id was {old}, and would be {new}")),
    );
    lines.push(format!(
        "{}, {} unchanged",
        kinds
            .map(|(_, label, entries)| format!("{} {label}", entries.len()))
            .join(", "),
        diff.unchanged
    ));
    if diff.floods() {
        lines.push(format!(
            "Subscribers may see old posts again. `atomgen adopt {}` keeps their ids.",
            old.0.replace("<stdin>", "-")
        ));
    }
    Ok(Outcome {
        status: if diff.floods() {
            Status::Finding
        } else {
            Status::Done
        },
        lines,
        json,
        ..Outcome::default()
    })
}

//! `atomgen adopt`.

use std::path::{Path, PathBuf};

use atomgen::Error;
use serde_json::json;

use super::report::Outcome;
use super::{Clock, count};

/// Keep the ids that subscribers of an earlier feed already have
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curl -fLo old-feed.xml https://example.org/feed.xml
  atomgen adopt old-feed.xml && atomgen build
  atomgen diff old-feed.xml public/feed.atom    See that nobody gets an old post again")]
pub(super) struct Arguments {
    /// Atom or RSS 2.0 files, the one with the most subscribers first; - for standard input
    #[arg(value_name = "OLD_FEED", required = true)]
    feeds: Vec<PathBuf>,

    /// Also take RSS guids that are not IRIs, although they make the feed invalid
    #[arg(long)]
    allow_invalid_ids: bool,

    #[command(flatten)]
    clock: Clock,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let files = arguments
        .feeds
        .iter()
        .map(|path| super::read(folder, path))
        .collect::<Result<Vec<_>, _>>()?;
    let feeds: Vec<(&str, &[u8])> = files
        .iter()
        .map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
        .collect();
    let adoption = atomgen::adopt(
        &super::options(folder, &arguments.clock),
        &feeds,
        arguments.allow_invalid_ids,
    )?;

    let lock = if adoption.changed {
        "atomgen.lock was updated; commit it"
    } else {
        "atomgen.lock is unchanged"
    };
    let mut lines = vec![format!(
        "Kept the ids of {} of {}. {lock}.",
        adoption.matched,
        count(adoption.items, "item", "items")
    )];
    if let Some(rule) = adoption.rule.filter(|_| adoption.by_rule > 0) {
        lines.push(format!(
            "The ids follow a rule ({rule}), which was also applied to {}.",
            count(adoption.by_rule, "older post", "older posts")
        ));
    }
    lines.extend([
        String::new(),
        "These values of feed.path and feed.limit in atomgen.toml keep the address and the window:"
            .to_owned(),
        "  [feed]".to_owned(),
    ]);
    lines.push(match &adoption.feed_path {
        Some(path) => format!("  path = {}", json!(path)),
        None => "  # path: where the old feed is, below the site's address".to_owned(),
    });
    lines.push(format!("  limit = {}", adoption.feed_limit));
    let json = json!({
        "items": adoption.items,
        "matched": adoption.matched,
        "rule": adoption.rule,
        "by_rule": adoption.by_rule,
        "feed_path": adoption.feed_path,
        "feed_limit": adoption.feed_limit,
        "changed": adoption.changed,
    });
    Ok(Outcome {
        diagnostics: adoption.diagnostics,
        lines,
        json,
        ..Outcome::default()
    })
}

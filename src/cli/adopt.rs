//! `atomgen adopt`.

use std::path::{Path, PathBuf};

use atomgen::{Adoption, Error};
use serde_json::json;

use super::environment::{self, Clock};
use super::input::read;
use super::report::Outcome;
use super::words::count;

/// Take over the site's existing feed, so that its subscribers get no post twice
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen adopt --built public                  Take over the feeds that the generator writes
  curl -fLo old-feed.xml https://example.org/feed.xml
  atomgen adopt old-feed.xml && atomgen build
  atomgen diff old-feed.xml public/feed.atom    See that nobody gets an old post again")]
pub(super) struct Arguments {
    /// Atom, RSS or JSON Feed files, the one with the most subscribers first; - for standard input
    #[arg(value_name = "OLD_FEED", required_unless_present = "built")]
    feeds: Vec<PathBuf>,

    /// Take over the feeds that the site's generator wrote to this folder, so that builds edit them
    #[arg(long, value_name = "DIR", conflicts_with_all = ["feeds", "allow_invalid_ids"])]
    built: Option<PathBuf>,

    /// Also take guids and ids that are not IRIs, although they make the feed invalid
    #[arg(long)]
    allow_invalid_ids: bool,

    #[command(flatten)]
    clock: Clock,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let mut options = environment::options(folder, &arguments.clock);
    if arguments.built.is_some() {
        options.built.clone_from(&arguments.built);
        return super::take_over::run(&options);
    }
    let files = arguments
        .feeds
        .iter()
        .map(|path| read(folder, path))
        .collect::<Result<Vec<_>, _>>()?;
    let feeds: Vec<(&str, &[u8])> = files
        .iter()
        .map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
        .collect();
    let adoption = atomgen::adopt(&options, &feeds, arguments.allow_invalid_ids)?;
    let json = json!({
        "items": adoption.items,
        "matched": adoption.matched,
        "rule": adoption.rule,
        "by_rule": adoption.by_rule,
        "feed_path": adoption.feed_path,
        "feed_limit": adoption.feed_limit,
        "permalink": adoption.permalink,
        "timezone": adoption.timezone,
        "settings": adoption.settings,
        "changed": adoption.changed,
    });
    Ok(Outcome {
        lines: lines(&adoption),
        diagnostics: adoption.diagnostics,
        json,
        ..Outcome::default()
    })
}

fn lines(adoption: &Adoption) -> Vec<String> {
    let lock = if adoption.changed {
        "atomgen.lock was updated; commit it"
    } else {
        "atomgen.lock is unchanged"
    };
    let (matched, items) = (adoption.matched, count(adoption.items, "item", "items"));
    let mut lines = vec![format!("Kept the ids of {matched} of {items}. {lock}.")];
    if let Some(rule) = adoption.rule
        && adoption.by_rule > 0
    {
        let older = count(adoption.by_rule, "older post", "older posts");
        lines.push(format!(
            "The ids follow a rule ({rule}), which was also applied to {older}."
        ));
    }
    if !adoption.settings.is_empty() {
        lines.push(String::new());
        lines.push("To keep the feed as subscribers know it, set these in atomgen.toml:".into());
        lines.extend(adoption.settings.lines().map(|line| format!("  {line}")));
    }
    lines
}

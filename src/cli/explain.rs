//! `atomgen explain`.

use std::path::{Path, PathBuf};

use atomgen::{Error, Removal};
use serde_json::{Value, json};

use super::environment::{self, Clock};
use super::report::Outcome;
use super::words::count;

/// List what a post's entry leaves out of its page, and why
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen explain content/posts/tides.md --built public")]
pub(super) struct Arguments {
    /// The post's Markdown file
    post: String,

    /// Take the body from the page that the site's generator wrote to this folder
    #[arg(long, value_name = "DIR")]
    built: Option<PathBuf>,

    #[command(flatten)]
    clock: Clock,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let mut options = environment::options(folder, &arguments.clock);
    options.built.clone_from(&arguments.built);
    let explained = atomgen::explain(&options, &arguments.post)?;
    let removals = &explained.removals;
    let mut lines: Vec<String> = removals.iter().flat_map(in_words).collect();
    let parts = count(removals.len(), "part", "parts");
    lines.push(format!("{}: {parts} removed", explained.post));
    let removals: Value = removals.iter().map(as_json).collect();
    Ok(Outcome {
        json: json!({ "post": explained.post, "removals": removals }),
        diagnostics: explained.diagnostics,
        lines,
        ..Outcome::default()
    })
}

fn in_words(removal: &Removal) -> Vec<String> {
    let reason = removal.reason.explanation();
    let mut lines = vec![format!("{}: {reason}", removal.selector)];
    if !removal.text.is_empty() {
        lines.push(format!("    \"{}\"", removal.text));
    }
    if let Some(setting) = removal.setting() {
        lines.push(format!("    to keep it, under [built]: {setting}"));
    }
    lines
}

fn as_json(removal: &Removal) -> Value {
    json!({
        "reason": removal.reason.key(),
        "selector": removal.selector,
        "text": removal.text,
        "setting": removal.setting(),
    })
}

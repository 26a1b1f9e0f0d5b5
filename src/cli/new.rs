//! `atomgen new`.

use std::path::Path;

use atomgen::Error;
use serde_json::json;

use super::environment::{self, Clock};
use super::report::Outcome;

/// Start a draft, in the site's own convention
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  atomgen new 'Why the tide is late'")]
pub(super) struct Arguments {
    /// The post's title
    title: String,

    #[command(flatten)]
    clock: Clock,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let options = environment::options(folder, &arguments.clock);
    let draft = atomgen::new_post(&options, &arguments.title)?;
    let lines = vec![
        format!("Wrote {}", draft.file),
        format!(
            "See it with `atomgen preview`. To publish it, {}.",
            draft.to_publish
        ),
    ];
    Ok(Outcome {
        lines,
        json: json!({ "file": draft.file }),
        ..Outcome::default()
    })
}

//! `atomgen preview`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use atomgen::Error;
use serde_json::json;

use super::environment::{self, Clock, variable};
use super::report::Outcome;
use super::words::count;

/// Show the entries, drafts too, as a feed reader would
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen preview                   Open the page in $BROWSER, or the system's browser
  atomgen preview --built public    Show each entry beside its built page
  atomgen preview --now 2030-01-01  Include the posts that are scheduled until then")]
pub(super) struct Arguments {
    /// Only write the page
    #[arg(long)]
    no_open: bool,

    /// Take links and bodies from the pages that the site's generator wrote to this folder
    #[arg(long, value_name = "DIR")]
    built: Option<PathBuf>,

    #[command(flatten)]
    clock: Clock,
}

pub(super) fn run(folder: &Path, arguments: &Arguments) -> Result<Outcome, Error> {
    let mut options = environment::options(folder, &arguments.clock);
    options.built.clone_from(&arguments.built);
    let preview = atomgen::preview(&options)?;
    let mut lines = vec![format!(
        "Wrote {} with {}",
        preview.page.display(),
        count(preview.entries, "entry", "entries")
    )];
    if !arguments.no_open && !open(&preview.page) {
        lines.push("No browser could be started, so open that file yourself.".to_owned());
    }
    let json = json!({ "page": preview.page.to_string_lossy(), "entries": preview.entries });
    Ok(Outcome {
        diagnostics: preview.diagnostics,
        lines,
        json,
        ..Outcome::default()
    })
}

/// No shell is involved, so nothing in the path can act as a command.
fn open(page: &Path) -> bool {
    let usual = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let browser = variable("BROWSER").unwrap_or_else(|| usual.to_owned());
    Command::new(browser)
        .arg(page)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .is_ok()
}

//! What git knows of each post's dates, from one `git log` that runs only if a post needs it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::OnceLock;

use crate::diagnostic::{Code, Diagnostic};
use crate::site::git::{self, Git};
use crate::site::settings::FILE;
use crate::syntax::date::Timestamp;
use crate::syntax::slug;

/// The author dates of one file's commits, followed through renames.
#[derive(Debug, Clone, Copy)]
pub(super) struct Commits {
    pub added: Option<Timestamp>,
    /// The last commit that changed its text. Adding or moving a file does not count.
    pub edited: Option<Timestamp>,
    pub last: Timestamp,
}

pub(super) struct History<'a> {
    root: &'a Path,
    folders: &'a [String],
    /// By path in NFC.
    files: OnceLock<Result<HashMap<String, Commits>, Diagnostic>>,
}

impl<'a> History<'a> {
    pub(super) fn new(root: &'a Path, folders: &'a [String]) -> Self {
        Self {
            root,
            folders,
            files: OnceLock::new(),
        }
    }

    /// Returns nothing for a file that is not committed.
    pub(super) fn of(&self, file: &str) -> Result<Option<Commits>, Diagnostic> {
        let files = self.files.get_or_init(|| parse(&self.log()?));
        let files = files.as_ref().map_err(Diagnostic::clone)?;
        Ok(files.get(slug::nfc(file).as_ref()).copied())
    }

    fn log(&self) -> Result<Vec<u8>, Diagnostic> {
        let mut arguments = vec![
            "log",
            "--format=@%aI %D",
            "--name-status",
            "-z",
            "--find-renames",
            "--relative",
            "--root",
            "--no-show-signature",
            "--no-color",
            "--no-follow",
            "--ignore-missing",
            "HEAD",
            "--",
        ];
        for folder in self.folders {
            arguments.push(if folder.is_empty() { "." } else { folder });
        }
        Git(self.root).run(&arguments, b"").map_err(|fault| {
            let cause = fault.message();
            let message = format!("dates from git need the site's history, but atomgen {cause}");
            let help = "build in a git clone, or remove `updated = \"git\"` and dates such as `git Created`";
            Diagnostic::error("no-history", message).in_file(FILE).with_help(help)
        })
    }
}

fn parse(log: &[u8]) -> Result<HashMap<String, Commits>, Diagnostic> {
    let (mut files, mut time) = (HashMap::new(), None);
    // Commits come newest first. This maps a file's name at the commit in hand to its name today.
    let mut names: HashMap<&str, Option<&str>> = HashMap::new();
    let mut fields = git::fields(log);
    while let Some(field) = fields.next().map(str::trim_start) {
        if let Some((date, refs)) = field
            .strip_prefix('@')
            .and_then(|commit| commit.split_once(' '))
        {
            if refs.split(", ").any(|name| name == "grafted") {
                return Err(shallow());
            }
            time = date.parse::<Timestamp>().ok();
            continue;
        }
        let old_name = if field.starts_with('R') {
            fields.next()
        } else {
            None
        };
        let Some(name) = fields.next() else { break };
        let today = names.get(name).copied().unwrap_or(Some(name));
        if let (Some(today), Some(time)) = (today, time) {
            let newest = Commits {
                added: None,
                edited: None,
                last: time,
            };
            let commits = files.entry(slug::nfc(today).into_owned()).or_insert(newest);
            if field == "A" {
                commits.added = Some(time);
            } else if field == "M" || (old_name.is_some() && field != "R100") {
                commits.edited.get_or_insert(time);
            }
        }
        if field == "A" || old_name.is_some() {
            names.insert(name, None);
        }
        names.extend(old_name.map(|old_name| (old_name, today)));
    }
    Ok(files)
}

fn shallow() -> Diagnostic {
    let message = "this is a shallow clone, so its history cannot say when posts were edited";
    let help = "run `git fetch --unshallow`; with actions/checkout, set `fetch-depth: 0`";
    Diagnostic::error(Code::ShallowClone, message)
        .in_file(FILE)
        .with_help(help)
}

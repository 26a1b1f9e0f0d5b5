//! When each post was last edited, from one `git log`.

use std::collections::HashMap;
use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::site::git::{self, Git};
use crate::syntax::date::Timestamp;

/// The author date of the last commit that changed each file's text. Adding or only moving it is no edit.
pub(super) fn last_edits(
    root: &Path,
    folders: &[String],
) -> Result<HashMap<String, Timestamp>, Diagnostic> {
    #[rustfmt::skip]
    let mut arguments = vec!["log", "--format=@%aI %D", "--name-status", "-z", "--find-renames", "--relative", "--root",
        "--no-show-signature", "--no-color", "--no-follow", "--ignore-missing", "HEAD", "--"];
    arguments.extend(
        folders
            .iter()
            .map(|folder| if folder.is_empty() { "." } else { folder }),
    );
    let output = Git(root).run(&arguments, b"").map_err(|fault| {
        let message = format!(
            "`updated = \"git\"` needs the site's history, but atomgen {}",
            fault.message()
        );
        Diagnostic::error("no-history", message)
            .in_file(crate::site::settings::FILE)
            .with_help("build in a git clone, or remove `updated`")
    })?;

    let (mut edits, mut time) = (HashMap::new(), None);
    // Commits come newest first. This maps a file's name at the commit in hand to its name today.
    let mut names: HashMap<&str, Option<&str>> = HashMap::new();
    let mut fields = git::fields(&output);
    while let Some(field) = fields.next().map(str::trim_start) {
        if let Some((date, refs)) = field
            .strip_prefix('@')
            .and_then(|commit| commit.split_once(' '))
        {
            if refs.split(", ").any(|name| name == "grafted") {
                let fault = Diagnostic::error(
                    "shallow-clone",
                    "this is a shallow clone, so its history cannot say when posts were edited",
                );
                return Err(fault.in_file(crate::site::settings::FILE).with_help(
                    "run `git fetch --unshallow`; with actions/checkout, set `fetch-depth: 0`",
                ));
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
        if let (Some(today), Some(time), true) = (
            today,
            time,
            field == "M" || (old_name.is_some() && field != "R100"),
        ) {
            edits.entry(today.to_owned()).or_insert(time);
        }
        if field == "A" || old_name.is_some() {
            names.insert(name, None);
        }
        names.extend(old_name.map(|old_name| (old_name, today)));
    }
    Ok(edits)
}

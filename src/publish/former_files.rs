//! Removes the feeds that are no longer configured.
//!
//! They lie among the site's own files, so the lock remembers their paths. Someone else may have
//! put a file there since, so one is removed only if it still reads as atomgen writes it.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::formats;
use super::output::{Output, is_owned};
use super::planned_feed::Plan;
use crate::atom::XML_ENCRYPTION;
use crate::diagnostic::Diagnostic;
use crate::identity::Seal;
use crate::site::settings::{FeedSettings, OPML_PATH};

/// The paths that the lock has to remember. The main feed's Atom file is never removed.
pub(super) fn to_remember(plan: &Plan, settings: &FeedSettings) -> BTreeSet<String> {
    let mut files: BTreeSet<String> = plan
        .files()
        .filter(|(path, _)| *path != plan.main.path && !is_owned(path))
        .map(|(path, _)| path.to_owned())
        .collect();
    if !settings.named.is_empty() {
        files.insert(OPML_PATH.to_owned());
    }
    files
}

/// Has `output` remove those of the `remembered` files that this build has not given it.
pub(super) fn remove(
    remembered: &BTreeSet<String>,
    seals: &BTreeMap<String, Seal>,
    output: &Output<'_>,
) -> Result<(), Diagnostic> {
    if remembered.is_empty() {
        return Ok(());
    }
    // On a disk that ignores case, the old spelling of a path names the new file.
    let wanted = output.loose_files();
    let wanted: HashSet<String> = wanted.iter().map(|path| path.to_lowercase()).collect();
    for path in remembered {
        if is_owned(path) || wanted.contains(&path.to_lowercase()) {
            continue;
        }
        let is_ours = |start: &str| {
            formats::is_ours(start) || (seals.contains_key(path) && start.contains(XML_ENCRYPTION))
        };
        output.remove_if(path, is_ours)?;
    }
    Ok(())
}

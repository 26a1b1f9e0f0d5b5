//! A build without a lock need not be the first. Entry point: [`warn_of_lost_ids`].

use std::collections::HashSet;

use super::open_site::Site;
use crate::atom::ATOM;
use crate::diagnostic::{Diagnostic, Findings, limits, quoted};
use crate::identity::{self, Assignment, LOCK_FILE};
use crate::publish::formats;
use crate::publish::output::WriteLock;
use crate::site::files::{SCRATCH, read_bounded};
use crate::syntax::xml;

/// Where the feed that has the lost ids is kept, since this build replaces it.
const FORMER_FEED: &str = "former-feed.atom";

/// Warns if git's history or the feed in the output has ids that `assignment` lacks.
pub(super) fn warn_of_lost_ids(
    site: &Site<'_>,
    assignment: &Assignment<'_>,
    write_lock: Option<&WriteLock>,
    findings: &mut Findings,
) {
    let warning = |place: &str, ids: Vec<String>| {
        let known: HashSet<&str> = assignment.records().map(|line| line.id.as_str()).collect();
        let lost = ids.iter().find(|id| !known.contains(id.as_str()))?;
        let message = format!(
            "the lock is missing, and {place} has ids that no post gets without it, such as {}; \
             subscribers may get those posts again",
            quoted(lost)
        );
        Some(Diagnostic::warning("lock-lost", message).in_file(LOCK_FILE))
    };
    if let Some((commit, ids)) = identity::last_committed(site.files.root()) {
        let ids = ids.iter().map(ToString::to_string).collect();
        if let Some(warning) = warning(&format!("that of commit {commit}"), ids) {
            let help = format!("run `git checkout {commit} -- {LOCK_FILE}`, and build again");
            return findings.push(warning.with_help(help));
        }
    }
    let (output, path) = (&site.settings.folders.output, &site.settings.feed.path);
    let name = output.display(path);
    if let Ok(bytes) = read_bounded(&output.location.join(path), &name, limits::FEED_BYTES)
        && let Some(warning) = ids_in_own_feed(&bytes).and_then(|ids| warning(&name, ids))
    {
        let mut feed = name;
        if write_lock.is_some() {
            site.files.save_cache(FORMER_FEED, &bytes);
            feed = format!("{SCRATCH}/{FORMER_FEED}");
        }
        let help = format!("restore the lock, or run `atomgen adopt {feed}`, and build again");
        findings.push(warning.with_help(help));
    }
}

fn ids_in_own_feed(bytes: &[u8]) -> Option<Vec<String>> {
    let source = xml::decode("", bytes).ok()?;
    if !formats::is_ours(&source.text) {
        return None;
    }
    let feed = xml::parse(&source).ok()?;
    let entries = xml::children(feed.root_element(), ATOM, "entry");
    let ids = entries.filter_map(|entry| xml::child(entry, ATOM, "id"));
    Some(ids.map(xml::text_of).collect())
}

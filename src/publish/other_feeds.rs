//! What a build does to the subscribers of the feeds that the site's generator wrote.

use std::collections::HashSet;

use crate::built::feeds::{self, FeedFile};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::identity::Assignment;
use crate::site::settings::OutputFolder;

/// The endings under which nginx, Caddy and Apache look for a file that is compressed already.
const COMPRESSED: [&str; 3] = ["gz", "br", "zst"];

/// Looks at what is still at `paths`, the files that this build is about to write.
pub(crate) fn warn_of_overwriting(
    paths: &[String],
    output: &OutputFolder,
    assignment: &Assignment<'_>,
    findings: &mut Findings,
) {
    let records = assignment.posts.iter().map(|tracked| &tracked.record);
    let records = records.chain(&assignment.rest.records);
    let ids: HashSet<&str> = records.map(|record| record.id.as_str()).collect();
    for path in paths {
        let name = output.display(path);
        if feeds::is_feed_file(&output.location, path)
            && let Ok(FeedFile { feed, .. }) = FeedFile::open(&output.location, path, &name)
            && !feed.items.is_empty()
            && !(feed.items.iter()).any(|item| item.id().is_some_and(|id| ids.contains(id)))
        {
            let message = "this feed is overwritten with one that has none of its ids, so its \
                           subscribers would get every post again";
            let help = format!(
                "before you publish, run the generator again and then `atomgen adopt {name}`; \
                 or give atomgen's feed another `path`"
            );
            let warning = Diagnostic::warning("ids-not-adopted", message);
            findings.push(warning.in_file(name).with_help(help));
        }
    }
}

/// `paths` are the files that this build changes.
pub(crate) fn warn_of_stale_copies(
    paths: &[String],
    output: &OutputFolder,
    findings: &mut Findings,
) {
    let copies = paths
        .iter()
        .flat_map(|path| COMPRESSED.map(|end| format!("{path}.{end}")));
    let copies: Vec<String> = copies
        .filter(|copy| output.location.join(copy).is_file())
        .collect();
    let Some(first) = copies.first() else { return };
    let more = match copies.len() - 1 {
        0 => String::new(),
        count => format!(" (and {count} more like it)"),
    };
    let message = format!(
        "{}{more} has the feed as it was before this build, and a server may send it in the \
         feed's place",
        quoted(&output.display(first))
    );
    let warning = Diagnostic::warning("stale-copy", message).in_file(output.display(first));
    findings.push(warning.with_help("compress the site after `atomgen build`, or delete the copy"));
}

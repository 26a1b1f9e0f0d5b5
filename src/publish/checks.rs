//! What can be wrong with the feeds of a build, although each is valid.

use std::collections::{BTreeSet, HashMap};

use super::output::folders_above;
use super::planned_feed::{Plan, PlannedFeed};
use crate::diagnostic::{Diagnostic, Findings, limits, quoted};
use crate::identity::TrackedPost;
use crate::posts::Exposure;
use crate::site::settings::FILE;

/// Beyond this size some readers and hosted services stop fetching a feed.
pub(super) const LARGE_FEED_BYTES: usize = 5 << 20;

/// Reports two feeds that `feed.paths` has sent to one file, or one to the other's folder.
pub(super) fn has_clashing_paths(plan: &Plan, findings: &mut Findings) -> bool {
    let found_before = findings.len();
    let mut clash = |path: &str, feed: &PlannedFeed, other: &PlannedFeed| {
        let [title, other] = [feed, other].map(|feed| quoted(&feed.head.title.plain()));
        let message = format!("the feeds {other} and {title} both need {}", quoted(path));
        let help = "give each kind of feed a folder of its own in `paths` under [feed]";
        findings.push(
            Diagnostic::error("path-taken", message)
                .in_file(FILE)
                .with_help(help),
        );
    };
    let mut owners: HashMap<String, &PlannedFeed> = HashMap::new();
    for (path, feed) in plan.files() {
        if let Some(other) = owners.insert(path.to_lowercase(), feed) {
            clash(path, feed, other);
        }
    }
    for (path, feed) in plan.files() {
        for folder in folders_above(path) {
            if let Some(other) = owners.get(&folder.to_lowercase()) {
                clash(folder, feed, other);
            }
        }
    }
    findings.len() > found_before
}

/// Warns of each post in an RSS feed that has more enclosures than that format takes.
pub(super) fn surplus_enclosures(plan: &Plan, posts: &[TrackedPost<'_>], findings: &mut Findings) {
    let in_rss = plan.feeds().filter(|feed| feed.rss.is_some());
    let indexes: BTreeSet<usize> = in_rss.flat_map(|feed| &feed.posts).copied().collect();
    for post in indexes.into_iter().map(|index| posts[index].post) {
        let links = post.extras.iter().flat_map(|extras| &extras.links);
        let enclosures = links.filter(|link| link.relation() == "enclosure");
        if enclosures.count() > 1 && post.exposure != Exposure::Protected {
            let message = "this post has several enclosures, and RSS readers take only the first";
            let help = "link to the others from its text, or give each a post of its own";
            let warning = Diagnostic::warning("several-enclosures", message).with_help(help);
            findings.push(warning.in_file(&post.file));
        }
    }
}

/// Notes each new post that is too old for the main feed, such as a draft that was dated long ago.
/// `picked` is all that the feed could hold, in its order.
pub(super) fn new_posts_behind_limit(
    picked: &[usize],
    limit: usize,
    posts: &[TrackedPost<'_>],
    findings: &mut Findings,
) {
    let behind = picked.iter().skip(limit).map(|&index| &posts[index]);
    for TrackedPost { post, .. } in behind.filter(|tracked| tracked.is_new) {
        let message = format!(
            "this post is new, but its date, {}, puts it behind the feed's `limit` of {limit}, so \
             subscribers will not get it",
            post.published.day()
        );
        let help = "if they should, give it today's date, or raise `limit` under [feed]";
        let note = Diagnostic::note("behind-limit", message).with_help(help);
        findings.push(note.in_file(&post.file));
    }
}

/// A warning, without its file, if a feed of so many `bytes` is too large for some readers.
pub(super) fn large_feed(bytes: usize) -> Option<Diagnostic> {
    if bytes <= LARGE_FEED_BYTES {
        return None;
    }
    let tenths = (bytes * 10).div_ceil(1 << 20);
    let message = format!(
        "this feed has {}.{} MiB, and some readers give up on one of more than {}",
        tenths / 10,
        tenths % 10,
        limits::size(LARGE_FEED_BYTES)
    );
    let help = "lower its `limit`, set `content = \"summary\"`, or link to the pictures that its \
                posts embed as `data:` addresses";
    Some(Diagnostic::warning("large-feed", message).with_help(help))
}

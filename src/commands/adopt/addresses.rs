//! Where the old feeds were, and how far back they went. Entry point: [`advise`].

use std::collections::HashSet;

use crate::built::feeds::{self, Format, SeenFeed, SeenItem};
use crate::commands::open_site::Site;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::identity::adopt::OldFeed;
use crate::syntax::iri::{self, Parts};

/// What keeps each subscription as it was.
#[derive(Default)]
pub(super) struct Advice {
    /// Of the first old feed, unless a named feed takes its place.
    pub main_path: Option<String>,
    /// The paths at which no feed is configured yet, each with the format to write there.
    pub paths: Vec<(Format, String)>,
    /// The `feed.limit` under which no post older than that feed's comes into view.
    pub window: usize,
    /// Under the site's own limit, some would.
    pub needs_limit: bool,
}

/// `posts` is how many the site has.
pub(super) fn advise(
    site: &Site<'_>,
    feeds: &[OldFeed<'_>],
    posts: usize,
    findings: &mut Findings,
) -> Advice {
    let settings = &site.settings.feed;
    let mut advice = Advice::default();
    let mut configured: Vec<String> = settings.files().map(str::to_owned).collect();
    let unnamed = feeds.iter().filter(|old| old.named.is_none());
    for (number, old) in unnamed.enumerate() {
        let path = old_path(old.feed, site)
            .map_err(|note| findings.push(note))
            .ok();
        let mut format = old.feed.format;
        if number == 0 {
            let (window, in_view) = window_of(old);
            advice.window = window;
            advice.needs_limit = window > 0 && settings.limit.min(posts) > in_view;
            advice.main_path.clone_from(&path);
            // Whatever reads RSS reads Atom too, and so the main feed can take its place.
            if format == Format::Rss {
                format = Format::Atom;
            }
        }
        let Some(path) = path.filter(|path| !configured.contains(path)) else {
            continue;
        };
        let is_taken = advice.paths.iter().any(|(other, _)| *other == format);
        if is_taken || (format == Format::Atom && number > 0) {
            findings.push(needs_table(old.feed, &path));
        } else {
            advice.paths.push((format, path.clone()));
        }
        configured.push(path);
    }
    advice
}

/// How many posts the old feed showed, and how many of today's are no older than those.
fn window_of(old: &OldFeed<'_>) -> (usize, usize) {
    let items = old.feed.items.len();
    let posts = || old.found.iter().flatten().map(|found| found.post);
    match (posts().min(), posts().max()) {
        (Some(newest), Some(oldest)) => (items.min(oldest + 1), (newest + items).min(oldest + 1)),
        _ => (items, items),
    }
}

/// The path of the feed that is written where `feed` was, unless that is the main feed.
pub(super) fn named_feed(feed: &SeenFeed, site: &Site<'_>) -> Option<String> {
    let path = old_path(feed, site).ok()?;
    site.settings.feed.further_feed_at(&path).map(str::to_owned)
}

/// As hosts are compared.
pub(super) fn host_of(site: &Site<'_>) -> String {
    feeds::site_name(site.settings.site.url.host())
}

/// From the feed's self link, else where the generator writes its own. The name of the saved file
/// says nothing, since the user chose it.
fn old_path(feed: &SeenFeed, site: &Site<'_>) -> Result<String, Diagnostic> {
    let path = match &feed.self_link {
        Some(link) if is_served_elsewhere(feed, site) => return Err(elsewhere(feed, link, site)),
        Some(link) => path_of(link, site),
        None => generators_path(feed.format, site),
    };
    path.ok_or_else(|| {
        let message = "this feed names no file of the site as its address";
        let help = "set `feed.path` to the address that people subscribed to, below the site's";
        let note = Diagnostic::note("feed-address-unknown", message);
        note.in_file(&feed.name).with_help(help)
    })
}

fn path_of(link: &str, site: &Site<'_>) -> Option<String> {
    let Parts { path, query, .. } = Parts::of(link);
    // No file can answer at an address that has a query.
    if !query.is_empty() {
        return None;
    }
    let path = site.settings.site.url.strip_base(path).unwrap_or(path);
    let mut path = iri::decode(path.trim_start_matches('/')).into_owned();
    // A server answers for a folder with its index file.
    if path.is_empty() || path.ends_with('/') {
        path.push_str("index.xml");
    }
    Some(path)
}

fn generators_path(format: Format, site: &Site<'_>) -> Option<String> {
    let may_have_format = |path: &String| match format {
        Format::Atom => !path.contains("rss") && !path.ends_with(".json"),
        Format::Rss => !path.contains("atom") && !path.ends_with(".json"),
        Format::Json => path.ends_with(".json"),
    };
    let own_feeds = site.settings.conventions.facts(site.files).own_feeds;
    let mut paths = own_feeds.into_iter().map(|(path, _)| path);
    paths.find(may_have_format)
}

fn is_served_elsewhere(feed: &SeenFeed, site: &Site<'_>) -> bool {
    // A blog of links has items on many hosts, so only one host for all shows where it stood.
    let hosts: HashSet<String> = feed.items.iter().filter_map(SeenItem::host).collect();
    let is_another = |host: String| !hosts.contains(&host) && host != host_of(site);
    hosts.len() == 1 && feed.host().is_some_and(is_another)
}

fn elsewhere(feed: &SeenFeed, link: &str, site: &Site<'_>) -> Diagnostic {
    let link = quoted(link);
    let message = format!("subscribers get this feed from another host than its posts: {link}");
    let ours = site.settings.site.url.below(&site.settings.feed.path);
    Diagnostic::note("feed-elsewhere", message)
        .in_file(&feed.name)
        .with_help(format!("tell that service to fetch {ours}"))
}

fn needs_table(feed: &SeenFeed, path: &str) -> Diagnostic {
    let message = format!("no feed would be written at {}", quoted(path));
    let help = "add a [[feeds]] table for that address, and adopt again to give it this feed's id";
    let warning = Diagnostic::warning("feed-not-replaced", message);
    warning.in_file(&feed.name).with_help(help)
}

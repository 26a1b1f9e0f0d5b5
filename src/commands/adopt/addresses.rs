//! Where the old feeds were, and how far back they went. Entry point: [`advise`].

use std::cmp::Reverse;
use std::collections::HashSet;

use super::scope::{Key, Part, Scope};
use crate::built::feeds::{self, FeedFile, Format, SeenFeed, SeenItem};
use crate::commands::open_site::Site;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::identity::adopt::{Found, OldFeed};
use crate::posts::Post;
use crate::publish::selection::takes;
use crate::syntax::iri::{self, Parts};

/// What keeps each subscription as it was.
#[derive(Default)]
pub(super) struct Advice {
    /// The path of the first old feed, unless a named feed takes its place.
    pub main_path: Option<String>,
    /// The part of the blog that this feed held, if it was not all.
    pub main_part: Option<Part>,
    /// The paths at which no feed is configured yet, each with the format to write there.
    pub paths: Vec<(Format, String)>,
    /// Such paths of feeds that held a part of the blog, and so need a `[[feeds]]` table.
    pub tables: Vec<(String, Part)>,
    /// The `feed.limit` under which no post older than that feed's comes into view.
    pub window: usize,
    /// Whether older posts would come into view under the site's own limit.
    pub needs_limit: bool,
}

/// If an old feed needs a `[[feeds]]` table, its `named` is set, so that its id goes to that table.
pub(super) fn advise(
    site: &Site<'_>,
    feeds: &mut [OldFeed<'_>],
    posts: &[Post],
    findings: &mut Findings,
) -> Advice {
    let (settings, info) = (&site.settings.feed, &site.settings.site);
    let mut advice = Advice::default();
    let mut configured: Vec<String> = settings.files().map(str::to_owned).collect();
    let mut main_posts = None;
    let has_pages = site.settings.built_site.is_some();
    let is_shown = |post: &Post| post.link.is_some() || !has_pages;
    for old in feeds {
        if let Some(path) = &old.named {
            if let Some(named) = settings.named.iter().find(|named| named.path == *path) {
                let is_picked = |post: &Post| is_shown(post) && takes(&named.selection, post, info);
                findings.extend(other_posts(
                    old,
                    &Scope::of(old, None, posts, info, is_picked),
                ));
            }
            continue;
        }
        let path = old_path(old.feed, site).map_err(|note| findings.push(note));
        let path = path.ok();
        let is_picked = |post: &Post| is_shown(post) && takes(&settings.selection, post, info);
        let scope = Scope::of(old, path.as_deref(), posts, info, is_picked);
        let is_first = main_posts.is_none();
        let has_main_posts =
            *main_posts.get_or_insert_with(|| scope.picked.clone()) == scope.picked;
        // `[feed]` cannot pick by tag or author.
        let fits_main = match &scope.part {
            Some(part) => has_main_posts && matches!(part.key, Key::Folders | Key::Languages),
            None => has_main_posts && !scope.is_partial(),
        };
        let new_path = path.clone().filter(|path| !configured.contains(path));
        configured.extend(new_path.clone());

        if !fits_main && let Some(path) = &new_path {
            match scope.part {
                Some(part) if old.feed.format != Format::Json => {
                    advice.tables.push((path.clone(), part));
                }
                _ => findings.push(needs_table(old.feed, path)),
            }
            old.named = new_path;
            if is_first {
                main_posts = None;
            }
            continue;
        }
        let mut format = old.feed.format;
        if is_first {
            findings.extend(other_posts(old, &scope));
            let (window, in_view) = window_of(old, &scope.picked);
            advice.window = window;
            advice.needs_limit = window > 0 && settings.limit.min(scope.picked.len()) > in_view;
            (advice.main_path, advice.main_part) = (path, scope.part.filter(|_| fits_main));
            // Whatever reads RSS reads Atom too, and so the main feed can take its place.
            if format == Format::Rss {
                format = Format::Atom;
            }
        }
        let Some(path) = new_path else { continue };
        let is_taken = advice.paths.iter().any(|(other, _)| *other == format);
        if is_taken || (format == Format::Atom && !is_first) {
            findings.push(needs_table(old.feed, &path));
        } else {
            advice.paths.push((format, path));
        }
    }
    advice
}

/// How many posts the old feed showed, and how many of `picked` are no older than those.
fn window_of(old: &OldFeed<'_>, picked: &[usize]) -> (usize, usize) {
    let items = old.feed.items.len();
    let rank = |found: &Found| picked.partition_point(|&post| post < found.post);
    let ranks = || old.found.iter().flatten().map(rank);
    match (ranks().min(), ranks().max()) {
        (Some(newest), Some(oldest)) => (items.min(oldest + 1), (newest + items).min(oldest + 1)),
        _ => (items, items),
    }
}

fn other_posts(old: &OldFeed<'_>, scope: &Scope<'_>) -> Option<Diagnostic> {
    let first = &scope.strangers.first()?.file;
    let posts = match scope.strangers.len() {
        1 => first.clone(),
        count => format!("{count} posts, such as {first}"),
    };
    let message = format!("the new feed would also hold what this one left out: {posts}");
    let help = match &scope.part {
        Some(part) => format!(
            "to keep to the old feed's posts, give the feed `{}`",
            part.key.name()
        ),
        None => "subscribers would get that as new; leave it out with `folders`, `languages` or \
                 `exclude_tags`, or keep the generator's choice with `atomgen adopt --built DIR`"
            .to_owned(),
    };
    let warning = Diagnostic::warning("other-posts", message);
    Some(warning.in_file(&old.feed.name).with_help(help))
}

/// The path of the feed that is written where `feed` was, unless that is the main feed.
pub(super) fn named_feed(feed: &SeenFeed, site: &Site<'_>) -> Option<String> {
    let path = old_path(feed, site).ok()?;
    site.settings.feed.further_feed_at(&path).map(str::to_owned)
}

/// The address of a saved feed that does not say its own: that of the built site's feed which is
/// most like it, or else the one that the pages name.
pub(super) fn address_in_built_site(saved: &SeenFeed, site: &Site<'_>) -> Option<String> {
    let built = site.settings.built_site.as_ref()?;
    let ids: HashSet<&str> = saved.items.iter().filter_map(SeenItem::id).collect();
    let folder = &built.listing.folder.location;
    let ranked = |path: &String| {
        let feed = FeedFile::open(folder, path, path).ok()?.feed;
        let own = feed.items.iter().filter_map(SeenItem::id);
        let shared = own.filter(|id| ids.contains(id)).count();
        let is_main = built.main_feed_path() == Some(path);
        let others = Reverse(feed.items.len() - shared);
        let rank = (feed.title == saved.title, shared, others, is_main);
        (feed.format == saved.format && shared > 0).then(|| (rank, path.clone()))
    };
    match built.feeds().iter().filter_map(ranked).max() {
        Some((_, path)) => Some(site.settings.site.url.below(&path).to_string()),
        // The generator's feed has been turned off or overwritten.
        None => match &built.named_feeds()[..] {
            [only] if built.feed_at(only).is_none() => Some(only.clone()),
            _ => None,
        },
    }
}

/// The site's host, in lower case and without `www.`.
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

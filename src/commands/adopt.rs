//! Switching from another feed generator. Entry point: [`adopt`].

use std::collections::HashSet;

use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings, quoted};
use crate::identity::adopt::Adopting;
use crate::identity::{self, LOCK_FILE, StoredLock};
use crate::import::{self, SeenFeed, SeenItem};
use crate::publish::output::WriteLock;
use crate::site::files::SiteFiles;
use crate::site::settings::USUAL_FEED_NAMES;
use crate::syntax::iri::{self, Parts};
use crate::syntax::paths;

/// What [`adopt`] recorded, and how to keep the subscription as it was.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Adoption {
    /// How many items the old feeds have.
    pub items: usize,
    /// How many posts have the id of one of those items.
    pub matched: usize,
    /// The rule that the old ids follow, in words, if one was found.
    pub rule: Option<&'static str>,
    /// How many older posts got their id by that rule.
    pub by_rule: usize,
    /// The `feed.path` that keeps the first feed's address, if that can be told.
    pub feed_path: Option<String>,
    /// The `feed.limit` that keeps its window.
    pub feed_limit: usize,
    /// Whether the lock changed.
    pub changed: bool,
    /// Among them, a warning for each item that matched no post.
    pub diagnostics: Vec<Diagnostic>,
}

/// Records in the lock the ids that subscribers of `feeds` already have.
///
/// Each feed is a name for findings and the bytes of an Atom or RSS 2.0 document. An id that is
/// not an IRI makes the feed invalid, and is taken only with `allow_invalid_ids`. With
/// [`Options::check`], or options that make a preview, the lock is not written.
///
/// # Errors
///
/// If a feed cannot be read, or as for [`build`](crate::build()).
pub fn adopt(
    options: &Options,
    feeds: &[(&str, &[u8])],
    allow_invalid_ids: bool,
) -> Result<Adoption, Error> {
    with_threads(|| {
        let (files, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let feeds: Vec<_> = feeds
            .iter()
            .filter_map(|&(name, bytes)| {
                Some((name.to_owned(), findings.keep(import::read(name, bytes))?))
            })
            .collect();
        let site = Site::open(&files, options, true, &mut findings)?;
        let only_looks = options.check || site.is_preview;
        let write_lock = if only_looks {
            None
        } else {
            Some(findings.require(WriteLock::acquire(&files))?)
        };
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let mut stored = findings.require(stored)?;
        let lock = std::mem::take(&mut stored.lock);
        let catalog = site.read_posts(&lock, &mut findings);
        let mut assignment = site.assign_ids(&catalog, lock, &mut findings);
        let settings = &site.settings;
        let adopting = Adopting {
            url: &settings.site.url,
            feed_id: settings.feed.id.as_ref(),
            ids_use_file_name: settings.conventions.facts(&files).own_ids_use_file_name,
            allow_invalid: allow_invalid_ids,
        };
        let adopted = identity::adopt::adopt(&mut assignment, &feeds, &adopting, &mut findings);
        if options.strict {
            findings.make_warnings_errors();
        }
        findings.stop_on_errors()?;

        let text = assignment.lock_text();
        let changed = !stored.holds(&text);
        if changed && let Some(write_lock) = write_lock {
            findings.require(write_lock.replace_durably(
                &files.on_disk(LOCK_FILE),
                LOCK_FILE,
                text.as_bytes(),
            ))?;
        }
        Ok(Adoption {
            items: feeds.iter().map(|(_, feed)| feed.items.len()).sum(),
            matched: adopted.matched,
            rule: adopted.rule,
            by_rule: adopted.by_rule,
            feed_path: feeds
                .first()
                .and_then(|(name, feed)| old_path(name, feed, &site, &mut findings)),
            feed_limit: feeds.first().map_or(0, |(_, feed)| feed.items.len()),
            changed,
            diagnostics: findings.into_vec(),
        })
    })
}

/// From the feed's self link, or else from where the generator writes its own.
fn old_path(
    name: &str,
    feed: &SeenFeed,
    site: &Site<'_>,
    findings: &mut Findings,
) -> Option<String> {
    let settings = &site.settings;
    let Some(link) = &feed.self_link else {
        let (name, facts) = (paths::name_of(name), settings.conventions.facts(site.files));
        let mut own = facts.own_feeds.iter().map(|(path, _)| path.as_str());
        // Any other name is one that the user chose when saving it.
        let usual = USUAL_FEED_NAMES.contains(&name).then_some(name);
        return own
            .clone()
            .find(|path| paths::name_of(path) == name)
            .or(usual)
            .or(own.next())
            .map(str::to_owned);
    };
    // A blog of links has items on many hosts, so only one host for them all shows where the blog stood.
    let hosts: HashSet<String> = feed.items.iter().filter_map(SeenItem::host).collect();
    let is_elsewhere =
        |own: String| !hosts.contains(&own) && own != import::site_name(settings.site.url.host());
    if hosts.len() == 1 && feed.host().is_some_and(is_elsewhere) {
        let message = format!(
            "subscribers get this feed from another host than its posts: {}",
            quoted(link)
        );
        let help = format!(
            "tell that service to fetch {}",
            settings.site.url.below(&settings.feed.path)
        );
        findings.push(
            Diagnostic::note("feed-elsewhere", message)
                .in_file(name)
                .with_help(help),
        );
        return None;
    }
    // No file can answer at an address that has a query.
    let path = Some(Parts::of(link))
        .filter(|parts| parts.query.is_empty())?
        .path;
    let path = iri::decode(
        settings
            .site
            .url
            .strip_base(path)
            .unwrap_or(path)
            .trim_start_matches('/'),
    );
    // A server answers for a folder with its index file.
    Some(if path.is_empty() || path.ends_with('/') {
        format!("{path}index.xml")
    } else {
        path.into_owned()
    })
}

//! Switching from another feed generator. Entry point: [`adopt`].

mod addresses;
mod comparison;
mod scope;
mod zones;

use serde_json::Value;

use crate::built::feeds::{self, Format, SeenFeed};
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Code, Diagnostic, Error, Findings};
use crate::identity::adopt::Adopting;
use crate::identity::{self, LOCK_FILE, StoredLock};
use crate::publish::output::WriteLock;
use crate::site::files::SiteFiles;
use crate::site::settings::Keys;
use addresses::Advice;
use comparison::{Comparison, Rules};
use scope::Part;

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
    /// The `permalink` that gives the old feed's links, if the site's own does not.
    pub permalink: Option<String>,
    /// The `timezone` that gives the old feed's times, if the site's own does not.
    pub timezone: Option<String>,
    /// The lines that `atomgen.toml` needs so that subscribers notice nothing. Empty if none.
    pub settings: String,
    /// Whether the lock changed.
    pub changed: bool,
    /// Among them, a warning for each item that matched no post.
    pub diagnostics: Vec<Diagnostic>,
}

/// Records in the lock the ids that subscribers of `feeds` already have.
///
/// Each feed is a name for findings and the bytes of an Atom, RSS or JSON Feed document. An
/// id that is not a valid IRI makes the feed invalid, and is taken only with `allow_invalid_ids`. With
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
        let read = |&(name, bytes): &(&str, &[u8])| findings.keep(feeds::read(name, bytes));
        let mut feeds: Vec<SeenFeed> = feeds.iter().filter_map(read).collect();
        let mut site = Site::open(&files, options, Keys::Unneeded, &mut findings)?;
        for feed in feeds.iter_mut().filter(|feed| feed.self_link.is_none()) {
            feed.self_link = addresses::address_in_built_site(feed, &site);
        }
        let write_lock = if options.check || site.is_preview {
            None
        } else {
            Some(findings.require(WriteLock::acquire(&files))?)
        };
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let mut stored = findings.require(stored)?;
        let lock = std::mem::take(&mut stored.lock);

        let (mut comparison, rules) = Comparison::with_learned_rules(&mut site, &lock, &feeds);
        comparison.report_links(&site, &rules, &mut findings);
        let (catalog, feeds) = (&comparison.catalog, &mut comparison.feeds);
        findings.append(comparison.findings);
        let mut assignment = site.assign_ids(catalog, lock, &mut findings);
        if rules.timezone.is_some() {
            // The times change back to those that subscribers have.
            findings.retain(|found| !found.is(Code::PublishedChanged));
        }
        let settings = &site.settings;
        let adopting = Adopting {
            url: &settings.site.url,
            feed_id: settings.feed.id.as_ref(),
            ids_use_file_name: settings.conventions.facts(&files).own_ids_use_file_name,
            allow_invalid: allow_invalid_ids,
        };
        let advice = addresses::advise(&site, feeds, &catalog.posts, &mut findings);
        let adopted = identity::adopt::adopt(&mut assignment, feeds, &adopting, &mut findings);
        let items = feeds.iter().map(|old| old.feed.items.len()).sum();
        if options.strict {
            findings.make_warnings_errors();
        }
        findings.stop_on_errors()?;

        let text = assignment.lock_text();
        let changed = !stored.holds(&text);
        if changed && let Some(write_lock) = write_lock {
            let location = files.on_disk(LOCK_FILE);
            findings.require(write_lock.replace_durably(&location, LOCK_FILE, text.as_bytes()))?;
        }
        Ok(Adoption {
            items,
            matched: adopted.matched,
            rule: adopted.rule,
            by_rule: adopted.by_rule,
            settings: settings_text(&rules, &advice),
            feed_path: advice.main_path,
            feed_limit: advice.window,
            permalink: rules.permalink,
            timezone: rules.timezone,
            changed,
            diagnostics: findings.into_vec(),
        })
    })
}

fn settings_text(rules: &Rules, advice: &Advice) -> String {
    // A JSON string is a TOML string too.
    let line = |key: &str, value: &str| format!("{key} = {}", Value::from(value));
    let mut lines = Vec::new();
    if let Some(rule) = &rules.permalink {
        lines.push(line("permalink", rule));
    }
    if let Some(zone) = &rules.timezone {
        let comment = if zone.starts_with(['+', '-']) {
            "or your zone's name, if it has summer time"
        } else {
            "or another zone that has the same times"
        };
        lines.push(format!("{}  # {comment}", line("timezone", zone)));
    }

    let mut feed = Vec::new();
    for (format, path) in &advice.paths {
        feed.push(match format {
            Format::Atom => line("path", path),
            Format::Rss => line("rss", path),
            Format::Json => line("json", path),
        });
    }
    let picking = |part: &Part| {
        let values = part
            .values
            .iter()
            .map(|value| Value::from(value.as_str()).to_string());
        format!(
            "{} = [{}]",
            part.key.name(),
            values.collect::<Vec<_>>().join(", ")
        )
    };
    feed.extend(advice.main_part.iter().map(picking));
    if advice.needs_limit {
        feed.push(format!("limit = {}", advice.window));
    }
    if !feed.is_empty() {
        lines.push("[feed]".to_owned());
    }
    lines.extend(feed);
    for (path, part) in &advice.tables {
        lines.extend(["[[feeds]]".to_owned(), line("path", path), picking(part)]);
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

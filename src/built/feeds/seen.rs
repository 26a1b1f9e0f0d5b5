//! What feeds of all formats have in common.

use super::keys::host_of;
use crate::diagnostic::{Diagnostic, limits};
use crate::syntax::date::{Timestamp, TypedDate, Zone};
use crate::syntax::iri;
use crate::syntax::xml::forgiving::Element;

/// Every link gets a copy of `xml:base`, so one that is longer than a post's address is ignored.
const BASE_BYTES: usize = 2048;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Atom,
    Rss,
    Json,
}

#[derive(Debug)]
pub(crate) struct SeenFeed {
    /// For findings.
    pub name: String,
    pub format: Format,
    /// Only Atom has one.
    pub id: Option<String>,
    pub self_link: Option<String>,
    /// The page that it belongs to, which for a main feed is the site's address.
    pub home: Option<String>,
    pub title: Option<String>,
    pub description: Option<String>,
    pub language: Option<String>,
    /// A name, without an e-mail address.
    pub author: Option<String>,
    /// The program that wrote it.
    pub generator: Option<String>,
    pub items: Vec<SeenItem>,
}

#[derive(Debug)]
pub(crate) struct SeenItem {
    /// Its id or guid.
    pub own_id: Option<String>,
    pub link: Option<String>,
    /// Atom's further `alternate` links, which are less likely to be its own page.
    pub other_links: Vec<String>,
    /// Plain text.
    pub title: String,
    pub author: Option<String>,
    pub published: Option<Timestamp>,
    pub updated: Option<Timestamp>,
}

impl SeenFeed {
    /// The host of its self link, as hosts are compared.
    pub(crate) fn host(&self) -> Option<String> {
        host_of(self.self_link.as_deref()?)
    }

    /// The host that more than half of its items link to, as hosts are compared.
    pub(crate) fn usual_host(&self) -> Option<String> {
        let mut hosts: Vec<Option<String>> = self.items.iter().map(SeenItem::host).collect();
        hosts.sort_unstable();
        // Whatever fills more than half of a sorted list is in its middle.
        let middle = hosts.get(hosts.len() / 2)?;
        let count = hosts.iter().filter(|host| *host == middle).count();
        middle.clone().filter(|_| count * 2 > hosts.len())
    }
}

impl SeenItem {
    /// What most readers know it by: its own id, else its link.
    pub(crate) fn id(&self) -> Option<&str> {
        self.own_id.as_deref().or(self.link.as_deref())
    }

    /// The host of its link, as hosts are compared.
    pub(crate) fn host(&self) -> Option<String> {
        host_of(self.link.as_deref()?)
    }
}

/// A date in any usual spelling. An odd one costs the item its date, and not the feed its items.
pub(super) fn time_of(text: &str) -> Option<Timestamp> {
    Zone::UTC.resolve(TypedDate::parse(text).ok()?)
}

/// The `xml:base` in force within `element`, given that around it.
pub(super) fn base_within(element: Element<'_>, outer: Option<&str>) -> Option<String> {
    let own = element
        .value_of("xml:base")
        .map(|own| resolved(outer, &own));
    let base = own.or(outer.map(str::to_owned));
    base.filter(|base| base.len() <= BASE_BYTES)
}

pub(super) fn resolved(base: Option<&str>, reference: &str) -> String {
    match base {
        Some(base) if iri::scheme_of(base).is_some() && iri::scheme_of(reference).is_none() => {
            iri::resolve(base, reference)
        }
        _ => reference.to_owned(),
    }
}

/// Trimmed, and nothing if that is all.
pub(super) fn unless_blank(text: &str) -> Option<String> {
    let text = text.trim();
    (!text.is_empty()).then(|| text.to_owned())
}

pub(super) fn not_a_feed(message: String) -> Diagnostic {
    Diagnostic::error("not-a-feed", message).with_help("give Atom 1.0, RSS or a JSON Feed")
}

pub(super) fn check_count(name: &str, items: usize) -> Result<(), Diagnostic> {
    if items <= limits::FEED_ITEMS {
        return Ok(());
    }
    let message = format!("this feed has more than {} entries", limits::FEED_ITEMS);
    let error = Diagnostic::error("limit", message).in_file(name);
    Err(error.with_help("split it into several"))
}

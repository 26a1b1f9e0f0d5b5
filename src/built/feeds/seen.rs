//! What feeds of all formats have in common.

use super::keys::host_of;
use crate::diagnostic::{Code, Diagnostic, limits};
use crate::syntax::date::{Timestamp, TypedDate, Zone};

/// A wrong time zone can move an item's time this far from its post's.
pub(crate) const ZONE_SECONDS: u64 = 26 * 3600;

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
    pub published: Option<Timestamp>,
    pub updated: Option<Timestamp>,
}

impl Format {
    /// What this format calls an item's id.
    pub(crate) fn id_key(self) -> &'static str {
        match self {
            Self::Rss => "guid",
            Self::Atom | Self::Json => "id",
        }
    }
}

impl SeenFeed {
    /// The host of its self link, in lower case and without `www.`.
    pub(crate) fn host(&self) -> Option<String> {
        host_of(self.self_link.as_deref()?)
    }

    /// The host that more than half of its items link to, in lower case and without `www.`.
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

    /// The host of its link, in lower case and without `www.`.
    pub(crate) fn host(&self) -> Option<String> {
        host_of(self.link.as_deref()?)
    }
}

/// A date in any usual spelling. An odd one costs the item its date, and not the feed its items.
pub(super) fn time_of(text: &str) -> Option<Timestamp> {
    Zone::UTC.resolve(TypedDate::parse(text).ok()?)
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
    let error = Diagnostic::error(Code::Limit, message).in_file(name);
    Err(error.with_help("split it into several"))
}

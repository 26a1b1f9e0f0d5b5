//! What a subscriber sees when one feed replaces another. Entry point: [`diff`].

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Error, Findings};
use crate::identity::adopt::{link_key, title_key};
use crate::import::{self, SeenItem};

/// The differences between two feeds, each list in the order of its feed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// The old and the new id of the feed itself, if both have one and they differ.
    pub feed_id: Option<(String, String)>,
    /// Entries that subscribers have not seen.
    pub new: Vec<DiffEntry>,
    /// Entries with a new `updated` time, which readers may show again.
    pub updated: Vec<DiffEntry>,
    /// Entries that changed without a new `updated` time.
    pub edited: Vec<DiffEntry>,
    /// Entries that only the old feed has.
    pub gone: Vec<DiffEntry>,
    /// Old entries that would appear again under a new id.
    pub repeated: Vec<DiffEntry>,
    /// How many entries are the same in both.
    pub unchanged: usize,
}

/// An entry in a [`Diff`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DiffEntry {
    /// Its id or guid, else its link, else its title.
    pub id: String,
    /// Its title as plain text.
    pub title: String,
    /// Its page.
    pub link: Option<String>,
    /// For a repeated entry, the id that subscribers know it by.
    pub old_id: Option<String>,
}

impl Diff {
    /// Whether subscribers would get old entries again, or take the feed for another.
    pub fn floods(&self) -> bool {
        self.feed_id.is_some() || !self.repeated.is_empty()
    }
}

fn id_of(item: &SeenItem) -> &str {
    item.id.as_deref().unwrap_or(&item.title)
}

fn listed(item: &SeenItem) -> DiffEntry {
    DiffEntry {
        id: id_of(item).to_owned(),
        title: item.title.clone(),
        link: item.link.clone(),
        old_id: None,
    }
}

/// Things that two items have in common only if they are one post.
fn signs(item: &SeenItem) -> Vec<String> {
    const TELLING_BYTES: usize = 200;
    let title = title_key(&item.title);
    let text = crate::syntax::html::plain_text(&item.text)
        .split_whitespace()
        .collect::<String>();
    let digest = crate::syntax::slug::short_hash(&text, 16);
    let mut signs = Vec::new();
    // A podcast's items may all link to its home page, and a changelog's to parts of one page.
    let page = item
        .link
        .as_deref()
        .map(|link| link_key(link) + link.find('#').map_or("", |at| &link[at..]));
    signs.extend(
        page.filter(|page| !page.trim_matches('/').is_empty())
            .map(|page| format!("link {page}")),
    );
    // The day as written and the instant, since either survives a change of zone that breaks the other.
    for time in item
        .published
        .or(item.updated)
        .into_iter()
        .filter(|_| !title.is_empty())
    {
        signs.extend([
            format!("day {} {title}", time.day()),
            format!("time {} {title}", time.unix_seconds()),
        ]);
    }
    signs.extend((text.len() >= TELLING_BYTES).then(|| format!("text {digest}")));
    signs.extend((!text.is_empty()).then(|| format!("whole {digest} {title}")));
    signs
}

/// A copy of a post has its own page, so one that does not is the post again.
fn is_twin(a: &SeenItem, b: &SeenItem) -> bool {
    a.link.is_some()
        && (&a.link, &a.title, &a.text, a.published.or(a.updated))
            == (&b.link, &b.title, &b.text, b.published.or(b.updated))
}

/// Compares two Atom or RSS 2.0 feeds, each a name for findings and the document's bytes.
///
/// # Errors
///
/// If either is not a feed that can be read.
pub fn diff(old: (&str, &[u8]), new: (&str, &[u8])) -> Result<Diff, Error> {
    let mut findings = Findings::default();
    let [Some(old), Some(new)] =
        [old, new].map(|(name, bytes)| findings.keep(import::read(name, bytes)))
    else {
        return Err(findings.fail());
    };
    let known: HashMap<&str, &SeenItem> = old
        .items
        .iter()
        .rev()
        .map(|item| (id_of(item), item))
        .collect();
    let mut staying: HashSet<&str> = new.items.iter().map(id_of).collect();

    // A sign that several old items have, such as a link to the home page, points at none of them.
    let mut by_sign: HashMap<String, Option<&SeenItem>> = HashMap::new();
    for (sign, item) in old
        .items
        .iter()
        .flat_map(|item| signs(item).into_iter().map(move |sign| (sign, item)))
    {
        by_sign
            .entry(sign)
            .and_modify(|only| *only = None)
            .or_insert(Some(item));
    }

    let mut diff = Diff {
        feed_id: old
            .id
            .clone()
            .zip(new.id.clone())
            .filter(|(old, new)| old != new),
        ..Diff::default()
    };
    for item in &new.items {
        match known.get(id_of(item)) {
            Some(before)
                if before.updated.or(before.published) != item.updated.or(item.published) =>
            {
                diff.updated.push(listed(item))
            }
            Some(before)
                if (&before.title, &before.link, &before.text)
                    != (&item.title, &item.link, &item.text) =>
            {
                diff.edited.push(listed(item))
            }
            Some(before)
                if before
                    .published
                    .zip(item.published)
                    .is_some_and(|(old, new)| old != new) =>
            {
                diff.edited.push(listed(item))
            }
            Some(_) => diff.unchanged += 1,
            None => match signs(item)
                .iter()
                .filter_map(|sign| *by_sign.get(sign)?)
                .find(|before| !staying.contains(id_of(before)) || is_twin(before, item))
            {
                Some(before) => {
                    staying.insert(id_of(before));
                    diff.repeated.push(DiffEntry {
                        old_id: Some(id_of(before).to_owned()),
                        ..listed(item)
                    });
                }
                None => diff.new.push(listed(item)),
            },
        }
    }
    diff.gone = old
        .items
        .iter()
        .filter(|item| !staying.contains(id_of(item)))
        .map(listed)
        .collect();
    Ok(diff)
}

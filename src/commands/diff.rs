//! What a subscriber sees when one feed replaces another. Entry point: [`diff`].

use std::collections::{HashMap, HashSet};

use crate::built::feeds::{FeedFile, SeenItem, link_key, title_key, without_tracking};
use crate::diagnostic::{Error, Findings};
use crate::syntax::{html, iri, slug};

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
    /// Old entries that would appear again under a new id, or because they gain or lose one.
    pub repeated: Vec<DiffEntry>,
    /// Entries whose link leads to another page than it did. Each is in another list too.
    pub moved: Vec<DiffEntry>,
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
    /// For a moved entry, the link that subscribers have.
    pub old_link: Option<String>,
}

impl Diff {
    /// Whether subscribers would get old entries again, or take the feed for another.
    pub fn floods(&self) -> bool {
        self.feed_id.is_some() || !self.repeated.is_empty()
    }
}

/// Compares two feeds, each a name for findings and the bytes of Atom, RSS or JSON Feed.
///
/// # Errors
///
/// If either is not a feed that can be read.
pub fn diff(old: (&str, &[u8]), new: (&str, &[u8])) -> Result<Diff, Error> {
    let mut findings = Findings::default();
    let read = |(name, bytes): (&str, &[u8])| FeedFile::parse(name, bytes.to_vec()).map(Feed::from);
    match [old, new].map(|feed| findings.keep(read(feed))) {
        [Some(old), Some(new)] => Ok(compare(&old, &new)),
        _ => Err(findings.fail()),
    }
}

struct Feed {
    id: Option<String>,
    items: Vec<Item>,
}

struct Item {
    seen: SeenItem,
    /// Its content, else its summary, as markup.
    text: String,
}

impl From<FeedFile> for Feed {
    fn from(file: FeedFile) -> Self {
        let texts = file.places.items.iter().map(|item| item.body(&file.text));
        let items = file.feed.items.into_iter().zip(texts);
        Self {
            id: file.feed.id,
            items: items.map(|(seen, text)| Item { seen, text }).collect(),
        }
    }
}

fn compare(old: &Feed, new: &Feed) -> Diff {
    let with_ids = old.items.iter().map(|item| (id_of(item), item));
    let by_id: HashMap<&str, &Item> = with_ids.rev().collect();
    let by_clue = by_clue(&old.items);
    let mut staying: HashSet<&str> = new.items.iter().map(id_of).collect();

    let feed_ids = old.id.clone().zip(new.id.clone());
    let mut diff = Diff {
        feed_id: feed_ids.filter(|(old, new)| old != new),
        ..Diff::default()
    };
    for item in &new.items {
        let under_another_id = || {
            let clues = clues(item);
            let mut alike = clues.iter().filter_map(|clue| *by_clue.get(clue)?);
            alike.find(|before| !staying.contains(id_of(before)) || is_twin(before, item))
        };
        let Some(before) = by_id.get(id_of(item)).copied().or_else(under_another_id) else {
            diff.new.push(listed(item));
            continue;
        };
        staying.insert(id_of(before));
        // Many readers know an item without an id by more than its link, so to them it is new even
        // if the id that it gains is that link.
        if id_of(before) != id_of(item) || before.seen.own_id != item.seen.own_id {
            diff.repeated.push(DiffEntry {
                old_id: Some(id_of(before).to_owned()),
                ..listed(item)
            });
        } else if before.seen.updated.or(before.seen.published)
            != item.seen.updated.or(item.seen.published)
        {
            diff.updated.push(listed(item));
        } else if is_edited(before, item) {
            diff.edited.push(listed(item));
        } else {
            diff.unchanged += 1;
        }
        if has_moved(before, item) {
            diff.moved.push(DiffEntry {
                old_link: before.seen.link.clone(),
                ..listed(item)
            });
        }
    }
    let is_gone = |item: &&Item| !staying.contains(id_of(item));
    diff.gone = old.items.iter().filter(is_gone).map(listed).collect();
    diff
}

fn id_of(item: &Item) -> &str {
    item.seen.id().unwrap_or(&item.seen.title)
}

fn listed(item: &Item) -> DiffEntry {
    DiffEntry {
        id: id_of(item).to_owned(),
        title: item.seen.title.clone(),
        link: item.seen.link.clone(),
        old_id: None,
        old_link: None,
    }
}

fn shown(item: &Item) -> (&str, Option<&str>, &str) {
    (&item.seen.title, item.seen.link.as_deref(), &item.text)
}

fn is_edited(old: &Item, new: &Item) -> bool {
    let times = old.seen.published.zip(new.seen.published);
    shown(old) != shown(new) || times.is_some_and(|(old, new)| old != new)
}

/// Whether two items are the same post. A real copy of a post would have a page of its own.
fn is_twin(a: &Item, b: &Item) -> bool {
    let same_time = a.seen.published.or(a.seen.updated) == b.seen.published.or(b.seen.updated);
    a.seen.link.is_some() && shown(a) == shown(b) && same_time
}

/// Parameters that are only added or only taken away, as by `feed.link_query`, move nothing.
fn has_moved(old: &Item, new: &Item) -> bool {
    let page = |link: &str| {
        let link = without_tracking(link.split('#').next().unwrap_or(link));
        iri::decode(&iri::normalize(&link)).into_owned()
    };
    let extends = |long: &str, short: &str| {
        let rest = long.strip_prefix(short);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['?', '&']))
    };
    match [old, new].map(|item| item.seen.link.as_deref().map(page)) {
        [Some(old), Some(new)] => !extends(&old, &new) && !extends(&new, &old),
        [old, _] => old.is_some(),
    }
}

/// A clue that several items have, such as a link to the home page, points at none of them.
fn by_clue(items: &[Item]) -> HashMap<String, Option<&Item>> {
    let mut by_clue = HashMap::new();
    for item in items {
        for clue in clues(item) {
            let only = by_clue.entry(clue).and_modify(|only| *only = None);
            only.or_insert(Some(item));
        }
    }
    by_clue
}

/// Things that two items have in common only if they are one post.
fn clues(item: &Item) -> Vec<String> {
    const TELLING_BYTES: usize = 200;
    let mut clues = Vec::new();
    // A podcast's items may all link to its home page, and a changelog's to parts of one page.
    if let Some(link) = &item.seen.link {
        let fragment = link.find('#').map_or("", |at| &link[at..]);
        let page = link_key(link) + fragment;
        if !page.trim_matches('/').is_empty() {
            clues.push(format!("link {page}"));
        }
    }
    // The day as written and the instant, since a change of zone breaks only one of them.
    let title = title_key(&item.seen.title);
    if let Some(time) = item.seen.published.or(item.seen.updated)
        && !title.is_empty()
    {
        clues.push(format!("day {} {title}", time.day()));
        clues.push(format!("time {} {title}", time.unix_seconds()));
    }
    let text: String = html::plain_text(&item.text).split_whitespace().collect();
    let digest = slug::short_hash(&text, 16);
    if text.len() >= TELLING_BYTES {
        clues.push(format!("text {digest}"));
    }
    if !text.is_empty() {
        clues.push(format!("whole {digest} {title}"));
    }
    clues
}

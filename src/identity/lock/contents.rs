//! What the lock remembers.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use uuid::Uuid;

use super::kept::{IdStyle, KeptIds};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::posts::Fingerprint;
use crate::site::settings;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::slug;

pub(crate) const FILE: &str = "atomgen.lock";
pub(super) const MAIN_FEED: &str = "main";
const NAMED_FEED: &str = "named";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Published,
    /// Published again at this time, after a tombstone had told readers to delete it.
    Restored(Timestamp),
    /// Its file is still there, but is no longer published.
    Withdrawn(Timestamp),
    Deleted(Timestamp),
}

impl State {
    /// Restored at `time`, or just after its tombstone's `since` if that is later.
    pub(in crate::identity) fn restored(time: Timestamp, since: Timestamp) -> Self {
        let just_after = Timestamp::from_unix_seconds(since.unix_seconds() + 1);
        Self::Restored(time.max(just_after.unwrap_or(since)))
    }

    /// When the post left the feed.
    pub(crate) fn since(self) -> Option<Timestamp> {
        match self {
            Self::Published | Self::Restored(_) => None,
            Self::Withdrawn(since) | Self::Deleted(since) => Some(since),
        }
    }

    pub(crate) fn is_published(self) -> bool {
        self.since().is_none()
    }

    pub(crate) fn is_deleted(self) -> bool {
        matches!(self, Self::Deleted(_))
    }
}

/// A post that is or once was published.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Record {
    pub file: String,
    pub id: Id,
    /// Its Entry Document, below `entries/`.
    pub document: String,
    pub published: Timestamp,
    pub fingerprint: Fingerprint,
    /// Its archive page, counted from 1.
    pub archive: Option<usize>,
    /// Its id comes from an earlier feed, and so wins a merge.
    pub adopted: bool,
    pub state: State,
    /// Its ids in the generator's own feeds.
    pub kept: KeptIds,
}

impl Record {
    /// When a feed that held this post changed by losing it: never before the post's own date.
    pub(crate) fn removed_at(&self) -> Option<Timestamp> {
        Some(self.state.since()?.max(self.published))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct FeedRecord {
    pub id: Id,
    pub adopted: bool,
}

/// What an encrypted document was made from, and what came out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Seal {
    /// SHA-256 of the cipher, the recipients and the plain document.
    pub input: String,
    /// SHA-256 of the file.
    pub output: String,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Lock {
    pub(super) feeds: BTreeMap<String, FeedRecord>,
    pub records: Vec<Record>,
    /// By path in the output.
    pub seals: BTreeMap<String, Seal>,
    /// Feeds that a build wrote outside atomgen's own folders, and that a later one may remove.
    pub files: BTreeSet<String>,
    /// The folders that only the built site shows to hold posts. Files that are older than a folder's
    /// time stay out, since the site had a lock before they counted.
    pub post_folders: BTreeMap<String, Option<Timestamp>>,
    /// The ways in which the generator's own feeds make their ids, by name.
    pub(in crate::identity) styles: BTreeMap<String, IdStyle>,
    /// The ids of items that are no posts, where they cannot be worked out, by the item's hash.
    pub(in crate::identity) items: BTreeMap<String, String>,
}

impl Lock {
    /// Gives the main feed the id that is `given`, else the one that it has, else a new one.
    pub(in crate::identity) fn settle_main_feed(
        &mut self,
        given: Option<&Id>,
        mint: impl FnOnce() -> Id,
        findings: &mut Findings,
    ) {
        let feed = self
            .feeds
            .entry(MAIN_FEED.into())
            .or_insert_with(|| FeedRecord {
                id: given.cloned().unwrap_or_else(mint),
                adopted: false,
            });
        if let Some(given) = given
            && *given != feed.id
        {
            let message = format!(
                "the feed had the id {}, and some readers will take it for another feed",
                quoted(feed.id.as_str())
            );
            let help = format!(
                "if that is not what you want, set `id` under [feed] to \"{}\"",
                feed.id
            );
            let warning = Diagnostic::warning("id-changed", message);
            findings.push(warning.in_file(settings::FILE).with_help(help));
            *feed = FeedRecord {
                id: given.clone(),
                adopted: false,
            };
        }
    }

    /// Gives `id` to the named feed at `path`, or else to the main feed.
    pub(in crate::identity) fn adopt_feed(&mut self, path: Option<&str>, id: Id) {
        let key = path.map_or_else(|| MAIN_FEED.into(), |path| feed_key(NAMED_FEED, path));
        self.feeds.insert(key, FeedRecord { id, adopted: true });
    }

    /// The main feed's id, which `assign` has settled.
    pub(crate) fn main_feed(&self) -> Id {
        self.feeds
            .get(MAIN_FEED)
            .map_or_else(|| Id::verbatim(""), |feed| feed.id.clone())
    }

    /// The id of the feed for one tag, author or language.
    pub(crate) fn further_feed(&mut self, kind: &str, name: &str) -> Id {
        let main = self.main_feed();
        let new_feed = |key: &String| {
            let uuid = Uuid::new_v5(&Uuid::NAMESPACE_URL, format!("{main} {key}").as_bytes());
            FeedRecord {
                id: Id::verbatim(uuid.urn().to_string()),
                adopted: false,
            }
        };
        let feed = self.feeds.entry(feed_key(kind, name));
        feed.or_insert_with_key(new_feed).id.clone()
    }

    /// The id of the `[[feeds]]` table that has this `path`.
    pub(crate) fn named_feed(&mut self, path: &str) -> Id {
        self.further_feed(NAMED_FEED, path)
    }

    /// Adds what only `other` knows. Where both know a post or its file, this lock is right.
    pub(crate) fn learn_from(&mut self, other: Self) {
        if !other.styles.is_empty() {
            let kept = other
                .records
                .iter()
                .map(|record| (&record.id, &record.kept));
            let kept: HashMap<&Id, &KeptIds> = kept.collect();
            for record in &mut self.records {
                if let Some(kept) = kept.get(&record.id) {
                    record.kept.learn_from(kept);
                }
            }
        }
        let known: HashSet<&str> = self
            .records
            .iter()
            .flat_map(|record| [record.id.as_str(), &record.file])
            .collect();
        let is_news = |record: &Record| {
            let file_is_taken = record.state.is_published() && known.contains(record.file.as_str());
            !known.contains(record.id.as_str()) && !file_is_taken
        };
        let news: Vec<Record> = other.records.into_iter().filter(is_news).collect();
        self.records.extend(news);
        for (key, feed) in other.feeds {
            self.feeds.entry(key).or_insert(feed);
        }
        self.files.extend(other.files);
        for (folder, since) in other.post_folders {
            self.post_folders.entry(folder).or_insert(since);
        }
        for (name, style) in other.styles {
            self.styles.entry(name).or_insert(style);
        }
        for (key, id) in other.items {
            self.items.entry(key).or_insert(id);
        }
    }
}

/// The name is hashed, since it may be a post's text.
fn feed_key(kind: &str, name: &str) -> String {
    format!("{kind}:{}", slug::short_hash(name, 16))
}

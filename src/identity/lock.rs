//! What `atomgen.lock` remembers. `lock_text` has its format.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::{lock_text, mint};
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::posts::Fingerprint;
use crate::site::files::read_bounded;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::slug;
use crate::syntax::source::{Source, with_unix_line_ends};

pub(crate) const FILE: &str = "atomgen.lock";
pub(super) const MAIN_FEED: &str = "main";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Published,
    /// Its file is still there, but is no longer published.
    Withdrawn(Timestamp),
    Deleted(Timestamp),
}

impl State {
    /// When the post left the feed.
    pub(crate) fn since(self) -> Option<Timestamp> {
        match self {
            Self::Published => None,
            Self::Withdrawn(since) | Self::Deleted(since) => Some(since),
        }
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
}

/// The lock as it was found.
#[derive(Default)]
pub(crate) struct StoredLock {
    pub lock: Lock,
    /// Of its text, whatever line ends git gave it. Nothing if there is no file.
    digest: Option<u128>,
}

impl StoredLock {
    pub(crate) fn read(location: &Path, findings: &mut Findings) -> Result<Self, Diagnostic> {
        if matches!(location.symlink_metadata(), Err(cause) if cause.kind() == std::io::ErrorKind::NotFound)
        {
            return Ok(Self::default());
        }
        Self::from_bytes(read_bounded(location, FILE, limits::LOCK_BYTES)?, findings)
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>, findings: &mut Findings) -> Result<Self, Diagnostic> {
        let text = String::from_utf8(bytes)
            .map_err(|_| lock_text::damaged("it is not UTF-8 text").in_file(FILE))?;
        let source = Source::new(FILE, with_unix_line_ends(text));
        Ok(Self {
            lock: lock_text::parse(&source, findings)?,
            digest: Some(xxhash_rust::xxh3::xxh3_128(source.text.as_bytes())),
        })
    }

    pub(crate) fn exists(&self) -> bool {
        self.digest.is_some()
    }

    pub(crate) fn holds(&self, text: &str) -> bool {
        self.digest == Some(xxhash_rust::xxh3::xxh3_128(text.as_bytes()))
    }
}

impl Lock {
    #[cfg(fuzzing)]
    pub(crate) fn to_text(&self) -> String {
        lock_text::write(self, self.records.iter())
    }

    pub(super) fn settle_main_feed(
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
        if let Some(given) = given.filter(|given| **given != feed.id) {
            let message = format!(
                "the feed had the id {}, and some readers will take it for another feed",
                quoted(feed.id.as_str())
            );
            let help = format!(
                "if that is not what you want, set `id` under [feed] to \"{}\"",
                feed.id
            );
            findings.push(
                Diagnostic::warning("id-changed", message)
                    .in_file(crate::site::settings::FILE)
                    .with_help(help),
            );
            *feed = FeedRecord {
                id: given.clone(),
                adopted: false,
            };
        }
    }

    pub(super) fn adopt_main_feed(&mut self, id: Id) {
        self.feeds
            .insert(MAIN_FEED.into(), FeedRecord { id, adopted: true });
    }

    /// The main feed's id, which `assign` has settled.
    pub(crate) fn main_feed(&self) -> Id {
        self.feeds
            .get(MAIN_FEED)
            .map_or_else(|| Id::verbatim(""), |feed| feed.id.clone())
    }

    /// The id of the feed for one tag, author or language. Its name is hashed, being a post's text.
    pub(crate) fn further_feed(&mut self, kind: &str, name: &str) -> Id {
        let (key, main) = (
            format!("{kind}:{}", slug::short_hash(name, 16)),
            self.main_feed(),
        );
        self.feeds
            .entry(key)
            .or_insert_with_key(|key| FeedRecord {
                id: mint::further_feed_id(&main, key),
                adopted: false,
            })
            .id
            .clone()
    }

    /// Adds what only `other` knows. Where both know a post or its file, this lock is right.
    pub(crate) fn learn_from(&mut self, other: Self) {
        let known: HashSet<&str> = self
            .records
            .iter()
            .flat_map(|record| [record.id.as_str(), &record.file])
            .collect();
        let is_news = |record: &Record| {
            !known.contains(record.id.as_str())
                && (record.state != State::Published || !known.contains(record.file.as_str()))
        };
        let news: Vec<Record> = other.records.into_iter().filter(is_news).collect();
        self.records.extend(news);
        for (key, feed) in other.feeds {
            self.feeds.entry(key).or_insert(feed);
        }
    }
}

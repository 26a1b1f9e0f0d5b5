//! Feeds and entries (RFC 4287 section 4.1).

use super::constructs::{Category, Common, Content, Generator, Link, Person, Text};
use super::markup::Element;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Id, IriRef};

/// An Atom Feed Document (section 4.1.1).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Feed {
    /// Its permanent identifier.
    pub id: Id,
    /// Its name.
    pub title: Text,
    /// When it last changed in a way that matters.
    pub updated: Timestamp,
    /// All else that describes it.
    pub metadata: Metadata,
    /// Entries that were removed (RFC 6721).
    pub deleted: Vec<DeletedEntry>,
    /// Its entries, in the order in which they are written.
    pub entries: Vec<Entry>,
}

/// The optional description of a [`Feed`] or a [`Source`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// A line about the feed.
    pub subtitle: Option<Text>,
    /// The authors of entries that name none.
    pub authors: Vec<Person>,
    /// Others who took part.
    pub contributors: Vec<Person>,
    /// What the feed is about.
    pub categories: Vec<Category>,
    /// Its own address (`self`), its site (`alternate`) and any others.
    pub links: Vec<Link>,
    /// The program that made it.
    pub generator: Option<Generator>,
    /// A small square image.
    pub icon: Option<IriRef>,
    /// An image twice as wide as it is high.
    pub logo: Option<IriRef>,
    /// A copyright or licence notice.
    pub rights: Option<Text>,
    /// Elements in other namespaces.
    pub extensions: Vec<Element>,
    /// Its language and base.
    pub common: Common,
}

/// The feed that an entry was copied from (section 4.2.11).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// That feed's id.
    pub id: Option<Id>,
    /// That feed's title.
    pub title: Option<Text>,
    /// That feed's time of change.
    pub updated: Option<Timestamp>,
    /// All else that describes it.
    pub metadata: Metadata,
}

/// An entry of a feed, or an Atom Entry Document (section 4.1.2).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its permanent identifier.
    pub id: Id,
    /// Its title.
    pub title: Text,
    /// When it last changed in a way that matters.
    pub updated: Timestamp,
    /// When it first appeared.
    pub published: Option<Timestamp>,
    /// Needed unless its feed or its source has an author.
    pub authors: Vec<Person>,
    /// Others who took part.
    pub contributors: Vec<Person>,
    /// What it is about.
    pub categories: Vec<Category>,
    /// An entry without content needs an `alternate` link.
    pub links: Vec<Link>,
    /// An abstract or excerpt.
    pub summary: Option<Text>,
    /// What it holds.
    pub content: Option<Content>,
    /// The language and base of the content.
    pub content_common: Common,
    /// A copyright or licence notice.
    pub rights: Option<Text>,
    /// The feed that it comes from.
    pub source: Option<Box<Source>>,
    /// Elements in other namespaces.
    pub extensions: Vec<Element>,
    /// Its language and base.
    pub common: Common,
}

/// The tombstone of an entry (RFC 6721).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeletedEntry {
    /// The id that the entry had.
    pub id: Id,
    /// When it was removed.
    pub when: Timestamp,
}

impl DeletedEntry {
    /// Says that the entry `id` was removed at `when`.
    pub fn new(id: Id, when: Timestamp) -> Self {
        Self { id, when }
    }
}

impl Feed {
    /// A feed with what every feed needs, and no entries.
    pub fn new(id: Id, title: impl Into<Text>, updated: Timestamp) -> Self {
        Self {
            id,
            title: title.into(),
            updated,
            metadata: Metadata::default(),
            deleted: Vec::new(),
            entries: Vec::new(),
        }
    }
}

impl Entry {
    /// An entry with what every entry needs.
    pub fn new(id: Id, title: impl Into<Text>, updated: Timestamp) -> Self {
        Self {
            id,
            title: title.into(),
            updated,
            published: None,
            authors: Vec::new(),
            contributors: Vec::new(),
            categories: Vec::new(),
            links: Vec::new(),
            summary: None,
            content: None,
            content_common: Common::default(),
            rights: None,
            source: None,
            extensions: Vec::new(),
            common: Common::default(),
        }
    }
}

//! The `[feed]` table.

use super::constructs::Constructs;
use super::keys::top_keys;
use crate::diagnostic::Diagnostic;
use crate::syntax::data::Node;
use crate::syntax::iri::{Id, IriRef};
use crate::syntax::paths;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ContentKind {
    Html,
    Xhtml,
    Summary,
}

/// How a feed shows its posts' bodies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct BodyStyle {
    pub content: ContentKind,
}

/// What further feeds are split by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grouping {
    Tag,
    Author,
    Language,
}

impl Grouping {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tag => "tag",
            Self::Author => "author",
            Self::Language => "language",
        }
    }
}

/// The folders of the output in which atomgen owns every `.atom` file.
pub(crate) const OWNED_FOLDERS: [&str; 5] = [
    "entries",
    "feeds/archive",
    "feeds/tag",
    "feeds/author",
    "feeds/language",
];
pub(crate) const PAGE_PATH: &str = "feed.html";
pub(crate) const OPML_PATH: &str = "feeds.opml";
pub(crate) const USUAL_FEED_NAMES: [&str; 6] = [
    "feed.xml",
    "atom.xml",
    "rss.xml",
    "index.xml",
    "feed.atom",
    "feed.rss",
];

#[derive(Debug)]
pub(crate) struct FeedSettings {
    pub path: String,
    pub id: Option<Id>,
    /// How many entries a feed holds. `usize::MAX` for all.
    pub limit: usize,
    pub content: ContentKind,
    pub by: Vec<Grouping>,
    pub archives: bool,
    pub complete: bool,
    /// For how many days a deletion is announced, if at all.
    pub tombstone_days: Option<u32>,
    pub page: bool,
    pub hubs: Vec<IriRef>,
    pub thumbnails: bool,
    /// Where each post's comments are, relative to its page.
    pub replies: Option<String>,
}

impl Default for FeedSettings {
    fn default() -> Self {
        Self {
            path: "feed.atom".into(),
            id: None,
            limit: 20,
            content: ContentKind::Html,
            by: Vec::new(),
            archives: false,
            complete: false,
            tombstone_days: None,
            page: false,
            hubs: Vec::new(),
            thumbnails: true,
            replies: None,
        }
    }
}

#[rustfmt::skip]
pub(super) const KEYS: [&str; 16] = ["path", "id", "limit", "content", "sanitize", "by", "archives", "complete",
    "tombstones", "tombstone_days", "page", "hub", "thumbnails", "replies", "generator", "base"];

impl FeedSettings {
    /// That of the main feed and the Entry Documents.
    pub(crate) fn style(&self) -> BodyStyle {
        BodyStyle {
            content: self.content,
        }
    }

    pub(super) fn read(table: Node<'_>, reader: &mut Constructs<'_>) -> Self {
        const CONTENT: [(&str, ContentKind); 3] = [
            ("html", ContentKind::Html),
            ("xhtml", ContentKind::Xhtml),
            ("summary", ContentKind::Summary),
        ];
        table.check_keys_beside(
            &KEYS,
            &top_keys(),
            "above the first [table]",
            reader.findings,
        );
        let usual = Self::default();
        let groupings = [Grouping::Tag, Grouping::Author, Grouping::Language]
            .map(|grouping| (grouping.name(), grouping));
        let mut by = reader.list(table, "by", |reader, node| {
            reader.findings.keep(node.choice(&groupings))
        });
        by.sort();
        by.dedup();
        let [archives, complete, tombstones, page, thumbnails] =
            ["archives", "complete", "tombstones", "page", "thumbnails"]
                .map(|key| reader.optional(table, key, Node::flag));
        let days = reader
            .optional(table, "tombstone_days", Node::number)
            .unwrap_or(90);
        let settings = Self {
            path: reader
                .optional(table, "path", feed_path)
                .unwrap_or(usual.path),
            id: reader.optional(table, "id", Node::parse),
            limit: reader
                .optional(table, "limit", Node::number)
                .map_or(
                    usual.limit,
                    |limit| if limit == 0 { usize::MAX } else { limit },
                ),
            content: reader
                .optional(table, "content", |node| node.choice(&CONTENT))
                .unwrap_or(usual.content),
            by,
            archives: archives.unwrap_or(usual.archives),
            complete: complete.unwrap_or(usual.complete),
            tombstone_days: (tombstones == Some(true)).then_some(days),
            page: page.unwrap_or(usual.page),
            hubs: reader.list(table, "hub", Constructs::address),
            thumbnails: thumbnails.unwrap_or(usual.thumbnails),
            replies: reader
                .optional(table, "replies", Node::text)
                .map(str::to_owned),
        };
        if let Some(node) = table
            .get("complete")
            .filter(|_| settings.complete && (settings.limit != usize::MAX || settings.archives))
        {
            let fault = node.error(
                "bad-value",
                "a complete feed must hold every entry, or readers delete the rest",
                "set `limit = 0`, and leave `archives` off",
            );
            reader.findings.push(fault.citing("RFC 5005 section 2"));
        }
        settings
    }
}

fn feed_path(node: Node<'_>) -> Result<String, Diagnostic> {
    let path = node.text()?.trim_start_matches('/');
    let is_plain = |name: &str| {
        !name.is_empty()
            && !name.starts_with(['_', '.', '#'])
            && !name.contains(|c: char| c.is_control() || "\\:%".contains(c))
    };
    if !path.split('/').all(is_plain) {
        let help =
            "write a file below the output folder, in which no name starts with `_`, `.` or `#`";
        return Err(node.error(
            "bad-value",
            "the feed cannot be published at this path",
            help,
        ));
    }
    let lower = path.to_lowercase();
    let clashes = |taken: &&str| {
        *taken == lower || paths::is_below(&lower, taken) || paths::is_below(taken, &lower)
    };
    if OWNED_FOLDERS
        .iter()
        .chain(&[PAGE_PATH, OPML_PATH, "atomgen.toml", "atomgen.lock"])
        .any(clashes)
        || paths::is_markdown(path)
    {
        return Err(node.error(
            "bad-value",
            "this path is needed for another file",
            "choose a name such as feed.atom or feed.xml",
        ));
    }
    Ok(path.to_owned())
}

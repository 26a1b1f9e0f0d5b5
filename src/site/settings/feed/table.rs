//! The `[feed]` table.

use std::collections::BTreeMap;

use super::choices::{self, BodyStyle, ContentKind, Formulas, Grouping, Order};
use super::named::NamedFeed;
use super::paths::{PathRule, TakenPaths};
use super::selection::Selection;
use crate::diagnostic::{Code, Diagnostic, Findings};
use crate::site::settings::constructs::Constructs;
use crate::site::settings::keys::top_keys;
use crate::syntax::data::Node;
use crate::syntax::iri::{Id, IriRef};

#[rustfmt::skip]
pub(in crate::site::settings) const KEYS: [&str; 26] = [
    "path", "rss", "json", "id", "limit", "order", "exclude_tags", "content", "formulas",
    "sanitize", "link_query", "by", "paths", "archives", "complete", "tombstones",
    "tombstone_days", "page", "hub", "thumbnails", "replies", "generator", "base", "folders",
    "languages", "entry_documents",
];

#[derive(Debug)]
pub(crate) struct FeedSettings {
    pub path: String,
    pub rss: Option<String>,
    pub json: Option<String>,
    pub id: Option<Id>,
    /// How many entries a feed holds. `usize::MAX` for all.
    pub limit: usize,
    pub order: Order,
    /// Of the main feed and its archives.
    pub selection: Selection,
    pub content: ContentKind,
    pub formulas: Formulas,
    /// Added to the address of each post's page. It has no `?` before it.
    pub link_query: Option<String>,
    pub by: Vec<Grouping>,
    pub paths: BTreeMap<Grouping, PathRule>,
    pub named: Vec<NamedFeed>,
    pub archives: bool,
    pub complete: bool,
    /// For how many days a deletion is announced, if at all.
    pub tombstone_days: Option<u32>,
    pub page: bool,
    /// Whether each post also gets a file of its own.
    pub entry_documents: bool,
    pub hubs: Vec<IriRef>,
    pub thumbnails: bool,
    /// Where each post's comments are, relative to its page.
    pub replies: Option<String>,
}

impl Default for FeedSettings {
    fn default() -> Self {
        Self {
            path: "feed.atom".into(),
            rss: None,
            json: None,
            id: None,
            limit: 20,
            order: Order::Published,
            selection: Selection::default(),
            content: ContentKind::Html,
            formulas: Formulas::MathMl,
            link_query: None,
            by: Vec::new(),
            paths: BTreeMap::new(),
            named: Vec::new(),
            archives: false,
            complete: false,
            tombstone_days: None,
            page: false,
            entry_documents: true,
            hubs: Vec::new(),
            thumbnails: true,
            replies: None,
        }
    }
}

impl FeedSettings {
    /// `config` is the whole of `atomgen.toml`.
    pub(in crate::site::settings) fn read(config: Node<'_>, reader: &mut Constructs<'_>) -> Self {
        let mut settings = match config.get("feed") {
            Some(table) => Self::read_table(table, reader),
            None => Self::default(),
        };
        let mut taken = TakenPaths::default();
        if let Some(node) = config.at("feed.path") {
            settings.path = reader
                .findings
                .keep(taken.take(node))
                .unwrap_or(settings.path);
        } else {
            taken.add(&settings.path);
        }
        [settings.rss, settings.json] =
            ["feed.rss", "feed.json"].map(|key| reader.findings.keep(taken.take(config.at(key)?)));
        let named_tables = config.get("feeds").map(Node::items).unwrap_or_default();
        for &table in &named_tables {
            let feed = NamedFeed::read(table, settings.style(), &mut taken, reader);
            settings.named.extend(feed);
        }
        if config.get("encrypt").is_some() {
            for table in config.get("feed").into_iter().chain(named_tables) {
                refuse_plain_text(table, reader.findings);
            }
        }
        settings
    }

    /// The style of the main feed and the Entry Documents.
    pub(crate) fn style(&self) -> BodyStyle {
        BodyStyle {
            content: self.content,
            formulas: self.formulas,
        }
    }

    /// Whether there are further feeds for `feeds.opml` to list.
    pub(crate) fn has_opml(&self) -> bool {
        !self.by.is_empty() || !self.named.is_empty()
    }

    /// The paths of the main feed and the named feeds, in every format.
    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        let main = [Some(&self.path), self.rss.as_ref(), self.json.as_ref()];
        let main = main.into_iter().flatten().map(String::as_str);
        main.chain(self.named.iter().flat_map(NamedFeed::files))
    }

    /// The Atom file of the feed that may be written at `path`, unless that is the main feed.
    pub(crate) fn further_feed_at<'a>(&'a self, path: &'a str) -> Option<&'a str> {
        let is_there = |feed: &&NamedFeed| feed.files().any(|file| file == path);
        if let Some(feed) = self.named.iter().find(is_there) {
            return Some(&feed.path);
        }
        let is_main = self.files().any(|file| file == path);
        let follows_rule = self.paths.values().any(|rule| rule.could_give(path));
        (follows_rule && !is_main).then_some(path)
    }

    /// Reads every key except the paths of files, which are checked together with those of other
    /// tables.
    fn read_table(table: Node<'_>, reader: &mut Constructs<'_>) -> Self {
        table.check_keys_beside(
            &KEYS,
            &top_keys(),
            "above the first [table]",
            reader.findings,
        );
        let usual = Self::default();
        let mut by = reader.list(table, "by", |reader, node| {
            reader.findings.keep(choices::grouping(node))
        });
        by.sort();
        by.dedup();
        let [archives, complete, tombstones, page, thumbnails] =
            ["archives", "complete", "tombstones", "page", "thumbnails"]
                .map(|key| reader.optional(table, key, Node::flag));
        let documents = reader.optional(table, "entry_documents", Node::flag);
        let days = reader.optional(table, "tombstone_days", Node::number);
        let limit = reader.optional(table, "limit", choices::limit);
        let order = reader.optional(table, "order", choices::order);
        let content = reader.optional(table, "content", choices::content);
        let formulas = reader.optional(table, "formulas", choices::formulas);
        let replies = reader.optional(table, "replies", Node::text);
        let settings = Self {
            id: reader.optional(table, "id", Node::parse),
            limit: limit.unwrap_or(usual.limit),
            order: order.unwrap_or(usual.order),
            selection: Selection::read(table, reader),
            content: content.unwrap_or(usual.content),
            formulas: formulas.unwrap_or(usual.formulas),
            link_query: reader.optional(table, "link_query", link_query),
            paths: path_rules(table, &by, reader),
            by,
            archives: archives.unwrap_or(usual.archives),
            complete: complete.unwrap_or(usual.complete),
            tombstone_days: (tombstones == Some(true)).then_some(days.unwrap_or(90)),
            page: page.unwrap_or(usual.page),
            entry_documents: documents.unwrap_or(usual.entry_documents),
            hubs: reader.list(table, "hub", Constructs::address),
            thumbnails: thumbnails.unwrap_or(usual.thumbnails),
            replies: replies.map(str::to_owned),
            ..usual
        };
        if settings.complete
            && (settings.limit != usize::MAX || settings.archives)
            && let Some(node) = table.get("complete")
        {
            let fault = node.error(
                Code::BadValue,
                "a complete feed must hold every entry, or readers delete the rest",
                "set `limit = 0`, and leave `archives` off",
            );
            reader.findings.push(fault.citing("RFC 5005 section 2"));
        }
        settings
    }
}

fn link_query(node: Node<'_>) -> Result<String, Diagnostic> {
    let query = node.text()?.trim_start_matches(['?', '&']);
    let is_query = query.is_ascii() && format!("?{query}").parse::<IriRef>().is_ok();
    if query.is_empty() || query.contains('#') || !is_query {
        let help =
            "write it as utm_source=feed&utm_medium=atom, and percent-encode other characters";
        return Err(node.error(Code::BadValue, "this is not the query of an address", help));
    }
    Ok(query.to_owned())
}

fn path_rules(
    table: Node<'_>,
    by: &[Grouping],
    reader: &mut Constructs<'_>,
) -> BTreeMap<Grouping, PathRule> {
    let mut rules = BTreeMap::new();
    let Some(paths) = table.get("paths") else {
        return rules;
    };
    paths.check_keys(&Grouping::ALL.map(Grouping::name), reader.findings);
    for grouping in Grouping::ALL {
        let name = grouping.name();
        let Some(node) = paths.get(name) else {
            continue;
        };
        if !by.contains(&grouping) {
            let message = format!("no feed is written for each {name}, so this path is not used");
            let warning = Diagnostic::warning("unused-path", message)
                .with_help(format!("add \"{name}\" to `by` under [feed]"));
            reader.findings.push(node.place(warning));
        }
        let rule = reader.findings.keep(PathRule::read(node));
        rules.extend(rule.map(|rule| (grouping, rule)));
    }
    rules
}

/// Reports the keys of `table` that would publish what `[encrypt]` hides.
fn refuse_plain_text(table: Node<'_>, findings: &mut Findings) {
    let leaks = [
        ("rss", "`rss` would publish the entries as plain text"),
        ("json", "`json` would publish the entries as plain text"),
        ("paths", "`paths` would put tags and names into addresses"),
    ];
    for (key, leak) in leaks {
        if let Some(node) = table.get(key) {
            let message = format!("the feed is encrypted, and {leak}");
            let help = format!("remove `{key}`, or the [encrypt] table");
            findings.push(node.error("leaks-encrypted", message, help));
        }
    }
}

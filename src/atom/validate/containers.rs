//! `feed`, `entry` and `source` (RFC 4287 sections 4.1.1, 4.1.2 and 4.2.11).

use std::collections::HashSet;

use roxmltree::Node;

use super::{Checker, alternate_kind, attribute, faults, is_atom, name};
use crate::atom::namespaces::ATOM;
use crate::atom::values::Relation;
use crate::syntax::xml::{self, child, children};

const FEED: &str = "RFC 4287 section 4.1.1";
const ENTRY: &str = "RFC 4287 section 4.1.2";
const SOURCE: &str = "RFC 4287 section 4.2.11";
const IDENTITY: [&str; 3] = ["id", "title", "updated"];
const FEED_OPTIONS: [&str; 5] = ["generator", "icon", "logo", "rights", "subtitle"];

pub(super) fn relation<'a>(link: Node<'a, '_>) -> &'a str {
    Relation::short(attribute(link, "rel"))
}

pub(super) fn has_link(parent: Node<'_, '_>, wanted: &str) -> bool {
    children(parent, ATOM, "link").any(|link| relation(link) == wanted)
}

impl Checker<'_> {
    pub(super) fn feed(&mut self, feed: Node<'_, '_>) {
        self.container(feed, &IDENTITY, &FEED_OPTIONS, FEED);
        let has_author = child(feed, ATOM, "author").is_some();
        let mut versions = HashSet::new();
        let mut after_entry = false;
        for element in feed.children().filter(is_atom) {
            if name(element) != "entry" {
                if after_entry {
                    let message = format!("`{}` stands after an entry", name(element));
                    self.error(
                        element,
                        "misplaced-metadata",
                        message,
                        "move it above the first entry",
                        FEED,
                    );
                }
                self.feed_metadata(element);
                continue;
            }
            after_entry = true;
            self.entry(element, has_author);
            let [id, updated] =
                ["id", "updated"].map(|part| child(element, ATOM, part).map(xml::text_of));
            if id.is_some() && !versions.insert((id, updated)) {
                let message = "an earlier entry has the same id and the same updated time";
                self.warn(
                    element,
                    "duplicate-entry",
                    message,
                    "give each entry an id of its own",
                    FEED,
                );
            }
        }
        if !has_link(feed, "self") {
            self.warn(
                feed,
                "no-self-link",
                "the feed does not give its own address",
                "add <link rel=\"self\" href=\"…\"/>",
                FEED,
            );
        }
        self.history(feed);
        self.tombstones(feed);
    }

    pub(super) fn entry(&mut self, entry: Node<'_, '_>, feed_has_author: bool) {
        self.container(
            entry,
            &IDENTITY,
            &["content", "published", "rights", "source", "summary"],
            ENTRY,
        );
        let mut needs_summary = false;
        for element in entry.children().filter(is_atom) {
            match name(element) {
                "content" => needs_summary |= self.content(element),
                "published" => self.date(element),
                "source" => self.source(element),
                "summary" => self.text(element),
                _ => self.shared_metadata(element),
            }
        }
        let has = |parent, part| child(parent, ATOM, part).is_some();
        if !feed_has_author
            && !has(entry, "author")
            && !child(entry, ATOM, "source").is_some_and(|source| has(source, "author"))
        {
            self.report(entry, faults::no_author());
        }
        if !has(entry, "content") && !has_link(entry, "alternate") {
            self.error(
                entry,
                "no-content-or-link",
                "this entry has neither content nor an alternate link",
                "add one of them",
                ENTRY,
            );
        } else if !has(entry, "content") && !has(entry, "summary") {
            self.warn(
                entry,
                "no-text",
                "this entry has neither content nor a summary",
                "add one of them",
                "RFC 4287 section 4.1.1.1",
            );
        }
        if needs_summary && !has(entry, "summary") {
            self.report(entry, faults::no_summary());
        }
    }

    pub(super) fn source(&mut self, source: Node<'_, '_>) {
        self.container(
            source,
            &[],
            &[&IDENTITY[..], &FEED_OPTIONS].concat(),
            SOURCE,
        );
        source
            .children()
            .filter(is_atom)
            .for_each(|element| self.feed_metadata(element));
        for part in IDENTITY
            .into_iter()
            .filter(|part| child(source, ATOM, part).is_none())
        {
            self.warn(
                source,
                "incomplete-source",
                format!("this source has no `{part}`"),
                "copy it from the feed",
                SOURCE,
            );
        }
    }

    fn container(
        &mut self,
        parent: Node<'_, '_>,
        required: &[&str],
        optional: &[&str],
        section: &'static str,
    ) {
        self.attributes(parent, &[]);
        self.count_children(parent, required, optional, section);
        let mut kinds = HashSet::new();
        for link in children(parent, ATOM, "link") {
            if alternate_kind(
                relation(link),
                attribute(link, "type"),
                attribute(link, "hreflang"),
            )
            .is_some_and(|kind| !kinds.insert(kind))
            {
                self.report(link, faults::alternates_alike());
            }
        }
    }

    fn feed_metadata(&mut self, element: Node<'_, '_>) {
        match name(element) {
            "generator" => self.generator(element),
            "icon" | "logo" => self.address(element),
            "subtitle" => self.text(element),
            _ => self.shared_metadata(element),
        }
    }

    fn shared_metadata(&mut self, element: Node<'_, '_>) {
        match name(element) {
            "author" | "contributor" => self.person(element),
            "category" => self.category(element),
            "id" => self.id(element),
            "link" => self.link(element),
            "title" | "rights" => self.text(element),
            "updated" => self.date(element),
            _ => self.unknown_element(element),
        }
    }
}

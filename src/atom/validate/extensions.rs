//! The extensions that are checked: RFC 5005, RFC 6721 and the link extension attributes.
//!
//! All other foreign markup, signatures included, is passed over (RFC 4287 sections 5.1 and 6.3).

use std::collections::HashSet;

use roxmltree::Node;

use super::containers::{has_link, relation};
use super::{Checker, attribute, is_blank, name};
use crate::atom::namespaces::{ATOM, HISTORY, TOMBSTONES};
use crate::atom::values::{Digest, EntityTag, HashAlgorithm};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::xml::{self, child, children};

pub(super) const LINK_EXTENSIONS: [&str; 8] = [
    "md5", "sha1", "sha224", "sha256", "sha384", "sha512", "etag", "modified",
];
const TOMBSTONE: &str = "RFC 6721 section 3";

impl Checker<'_> {
    pub(super) fn link_extensions(&mut self, node: Node<'_, '_>) {
        let Some(first) = LINK_EXTENSIONS
            .into_iter()
            .find(|known| attribute(node, known).is_some())
        else {
            return;
        };
        let message = format!(
            "`{first}` is a link extension, which the RFC 4287 schema and the W3C validator reject"
        );
        self.warn(
            node,
            "link-extension",
            message,
            "remove it if the feed must pass other validators",
            "RFC 4287 section 6.1",
        );
        for algorithm in HashAlgorithm::ALL {
            if let Some(Err(invalid)) =
                attribute(node, algorithm.name()).map(|hex| Digest::new(algorithm, hex))
            {
                self.report(node, invalid.diagnostic());
            }
        }
        self.attribute_as::<EntityTag>(node, "etag");
        self.attribute_as::<Timestamp>(node, "modified");
    }

    pub(super) fn history(&mut self, feed: Node<'_, '_>) {
        const COMPLETE: &str = "RFC 5005 section 2";
        const ARCHIVED: &str = "RFC 5005 section 4";
        let [complete, archive] =
            [("complete", COMPLETE), ("archive", ARCHIVED)].map(|(marker, section)| {
                let found = child(feed, HISTORY, marker)?;
                if found.first_element_child().is_some() || !is_blank(&xml::text_of(found)) {
                    self.error(
                        found,
                        "history-marker",
                        format!("`fh:{marker}` must be empty"),
                        "remove its content",
                        section,
                    );
                }
                Some(found)
            });
        let continues = ["prev-archive", "next-archive", "next", "previous"]
            .into_iter()
            .any(|rel| has_link(feed, rel));
        if let Some(marker) = complete
            && (continues || archive.is_some())
        {
            let message =
                "this feed says that it is complete, and also that its entries go on elsewhere";
            self.warn(
                marker,
                "history-conflict",
                message,
                "remove `fh:complete`",
                COMPLETE,
            );
        }
        match archive {
            Some(marker) if !has_link(feed, "current") => {
                self.warn(
                    marker,
                    "history-link",
                    "this archive has no `current` link",
                    "link to the subscription feed",
                    ARCHIVED,
                );
            }
            None if has_link(feed, "next-archive") => {
                self.warn(
                    feed,
                    "history-link",
                    "this feed has a `next-archive` link but is no archive",
                    "add `fh:archive`",
                    ARCHIVED,
                );
            }
            _ => {}
        }
        for rel in ["prev-archive", "next-archive", "current"] {
            if let Some(second) = children(feed, ATOM, "link")
                .filter(|link| relation(*link) == rel)
                .nth(1)
            {
                self.warn(
                    second,
                    "history-link",
                    format!("this feed has two `{rel}` links"),
                    "keep only one",
                    ARCHIVED,
                );
            }
        }
    }

    pub(super) fn tombstones(&mut self, feed: Node<'_, '_>) {
        let mut seen = HashSet::new();
        for tombstone in children(feed, TOMBSTONES, "deleted-entry") {
            self.tombstone(tombstone);
            if !seen.insert((attribute(tombstone, "ref"), attribute(tombstone, "when"))) {
                self.error(
                    tombstone,
                    "duplicate-tombstone",
                    "an earlier tombstone has the same `ref` and `when`",
                    "keep only one",
                    TOMBSTONE,
                );
            }
        }
    }

    pub(super) fn tombstone(&mut self, tombstone: Node<'_, '_>) {
        self.require_attribute(tombstone, "ref", TOMBSTONE);
        self.require_attribute(tombstone, "when", TOMBSTONE);
        self.attribute_as::<Id>(tombstone, "ref");
        self.attribute_as::<Timestamp>(tombstone, "when");
        let mut seen = HashSet::new();
        for part in tombstone.children() {
            match (part.tag_name().namespace(), name(part)) {
                (Some(TOMBSTONES), "by") => self.person(part),
                (Some(TOMBSTONES), "comment") => self.text(part),
                (Some(ATOM), "source") => self.source(part),
                (Some(ATOM), "link") => {
                    self.link(part);
                    continue;
                }
                _ => continue,
            }
            if !seen.insert(name(part)) {
                self.error(
                    part,
                    "duplicate-element",
                    format!("a tombstone has more than one `{}`", name(part)),
                    "keep only one",
                    TOMBSTONE,
                );
            }
        }
    }
}

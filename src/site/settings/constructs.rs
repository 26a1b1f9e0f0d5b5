//! Reads Atom's constructs from `atomgen.toml` and from a post's `atom` table, which spell them alike.
//!
//! Each has a short form, a plain string, and a long form, a table.

use std::collections::HashSet;

use super::extensions::{self, Namespaces};
use crate::atom::{
    self, Category, Common, Digest, Generator, HashAlgorithm, Link, LinkExtensions, Metadata,
    Person, Source, Text, TextBody,
};
use crate::diagnostic::{Code, Diagnostic, Findings};
use crate::syntax::data::Node;
use crate::syntax::date::{Timestamp, TypedDate, Zone};
use crate::syntax::html::{self, Cleaning};
use crate::syntax::iri::{self, IriRef};

/// The keys of a feed's description, which `atom.source` shares with the configuration.
pub(super) const METADATA_KEYS: [&str; 11] = [
    "subtitle",
    "author",
    "authors",
    "contributors",
    "categories",
    "links",
    "icon",
    "logo",
    "rights",
    "extensions",
    "attributes",
];
pub(crate) const LINK_EXTENSION_KEYS: [&str; 8] = [
    "md5", "sha1", "sha224", "sha256", "sha384", "sha512", "etag", "modified",
];
const COMMON_KEYS: [&str; 3] = ["lang", "base", "attributes"];

pub(crate) struct Constructs<'a> {
    /// What relative addresses are resolved against.
    pub base: &'a IriRef,
    pub namespaces: &'a Namespaces,
    /// The people whom a name may stand for.
    pub people: &'a [(String, Person)],
    pub zone: &'a Zone,
    pub sanitize: bool,
    pub findings: &'a mut Findings,
}

pub(crate) fn read_time(node: Node<'_>, zone: &Zone) -> Result<Timestamp, Diagnostic> {
    let typed = TypedDate::parse(node.text()?).map_err(|fault| node.place(fault))?;
    zone.resolve(typed).ok_or_else(|| {
        node.error(
            "bad-date",
            "this date is out of range",
            "use a year from 1 to 9998",
        )
    })
}

/// A name, or `Name <address>`.
pub(crate) fn named_person(text: &str) -> Person {
    let with_email = text
        .trim()
        .strip_suffix('>')
        .and_then(|rest| rest.rsplit_once('<'));
    match with_email
        .and_then(|(name, email)| Some((name.trim(), email.parse().ok()?)))
        .filter(|(name, _)| !name.is_empty())
    {
        Some((name, email)) => Person {
            email: Some(email),
            ..Person::new(name)
        },
        None => Person::new(text.trim()),
    }
}

impl Constructs<'_> {
    /// Reads `key` of `table` with `read`, and records a failure.
    pub(crate) fn optional<'n, T>(
        &mut self,
        table: Node<'n>,
        key: &str,
        read: impl FnOnce(Node<'n>) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        self.findings.keep(read(table.get(key)?))
    }

    pub(crate) fn list<T>(
        &mut self,
        table: Node<'_>,
        key: &str,
        read: impl Fn(&mut Self, Node<'_>) -> Option<T>,
    ) -> Vec<T> {
        table
            .get(key)
            .map(Node::items)
            .unwrap_or_default()
            .into_iter()
            .filter_map(|item| read(self, item))
            .collect()
    }

    /// The value itself in the short form, else the table's `main` key.
    fn main_value<'n>(
        &mut self,
        node: Node<'n>,
        main: &str,
        others: &[&[&str]],
    ) -> Option<Node<'n>> {
        if !node.is_table() {
            return Some(node);
        }
        node.check_keys(&[&[main][..], &others.concat()].concat(), self.findings);
        self.findings.keep(node.required(main))
    }

    fn string(&mut self, table: Node<'_>, key: &str) -> Option<String> {
        self.optional(table, key, Node::text).map(str::to_owned)
    }

    /// A full address must be valid as it is written. A relative one is a path, and gets escaped.
    pub(crate) fn address(&mut self, node: Node<'_>) -> Option<IriRef> {
        let text = self.findings.keep(node.text())?;
        let address = if iri::scheme_of(text).is_some() {
            text.parse()
        } else {
            self.base.join(text)
        };
        let address = self
            .findings
            .keep(address.map_err(|invalid| node.place(invalid.diagnostic())))?;
        if self.sanitize && !html::is_safe_address(address.as_str(), html::Usage::Media) {
            self.findings.push(node.error(
                Code::ActiveContent,
                "this address runs code",
                "link to a page, or set `sanitize = false` under [feed]",
            ));
        }
        Some(address)
    }

    pub(crate) fn time(&mut self, table: Node<'_>, key: &str) -> Option<Timestamp> {
        self.findings.keep(read_time(table.get(key)?, self.zone))
    }

    pub(crate) fn common(&mut self, table: Node<'_>) -> Common {
        Common {
            lang: self.optional(table, "lang", Node::parse),
            base: table.get("base").and_then(|base| self.address(base)),
            attributes: table
                .get("attributes")
                .map(|all| extensions::attributes(all, self.namespaces, self.findings))
                .unwrap_or_default(),
        }
    }

    pub(crate) fn extensions(&mut self, table: Node<'_>) -> Vec<atom::Element> {
        table
            .get("extensions")
            .map(|all| extensions::elements(all, self.namespaces, self.findings))
            .unwrap_or_default()
    }

    /// Plain text, or a table with one of `text`, `html` and `xhtml`.
    pub(crate) fn text(&mut self, node: Node<'_>) -> Option<Text> {
        let kind = ["html", "xhtml"]
            .into_iter()
            .find(|kind| node.get(kind).is_some())
            .unwrap_or("text");
        let value = self.main_value(node, kind, &[&COMMON_KEYS])?;
        let written = self.findings.keep(value.text())?;
        Some(Text {
            body: self.text_body(kind, written, value),
            common: self.common(node),
        })
    }

    /// `kind` is `text`, `html` or `xhtml`.
    pub(crate) fn text_body(&mut self, kind: &str, written: &str, node: Node<'_>) -> TextBody {
        if kind == "text" {
            return TextBody::Plain(written.to_owned());
        }
        let resolve = |reference: &str| iri::resolve(self.base.as_str(), reference);
        let xhtml = kind == "xhtml";
        let cleaned = html::clean(
            written,
            Cleaning {
                resolve: &resolve,
                sanitize: self.sanitize,
                xhtml,
            },
        );
        cleaned
            .losses
            .findings()
            .for_each(|(loss, _)| self.findings.push(node.place(loss)));
        TextBody::from_cleaned(cleaned, xhtml)
    }

    pub(crate) fn person(&mut self, node: Node<'_>) -> Option<Person> {
        let name = self.main_value(
            node,
            "name",
            &[&["uri", "email", "extensions"], &COMMON_KEYS],
        )?;
        let text = self.findings.keep(name.text())?;
        if text.trim().is_empty() {
            self.findings
                .push(name.error("blank", "this name is blank", "write the name"));
        }
        if !node.is_table() {
            return Some(
                self.people
                    .iter()
                    .find(|(key, _)| key == text)
                    .map_or_else(|| named_person(text), |(_, person)| person.clone()),
            );
        }
        Some(Person {
            name: text.to_owned(),
            uri: node.get("uri").and_then(|uri| self.address(uri)),
            email: self.optional(node, "email", Node::parse),
            extensions: self.extensions(node),
            common: self.common(node),
        })
    }

    pub(crate) fn authors(&mut self, table: Node<'_>) -> Vec<Person> {
        ["author", "authors"]
            .into_iter()
            .flat_map(|key| self.list(table, key, Self::person))
            .collect()
    }

    pub(crate) fn category(&mut self, node: Node<'_>) -> Option<Category> {
        let term = self.main_value(node, "term", &[&["scheme", "label"], &COMMON_KEYS])?;
        let term = self.findings.keep(term.text())?.to_owned();
        Some(Category {
            term,
            scheme: self.optional(node, "scheme", Node::parse),
            label: self.string(node, "label"),
            common: self.common(node),
        })
    }

    /// A link whose table may have `more` keys, which the caller reads.
    pub(crate) fn link(&mut self, node: Node<'_>, more: &[&str]) -> Option<Link> {
        let href = self.main_value(
            node,
            "href",
            &[
                &["type", "hreflang", "title", "length"],
                more,
                &LINK_EXTENSION_KEYS,
                &COMMON_KEYS,
            ],
        )?;
        let href = self.address(href);
        let (rel, media_type) = (
            self.optional(node, "rel", Node::parse),
            self.optional(node, "type", Node::parse),
        );
        let (hreflang, title) = (
            self.optional(node, "hreflang", Node::parse),
            self.string(node, "title"),
        );
        let (length, link_extensions, common) = (
            self.optional(node, "length", Node::number),
            self.link_extensions(node),
            self.common(node),
        );
        Some(Link {
            href: href?,
            rel,
            media_type,
            hreflang,
            title,
            length,
            link_extensions,
            common,
        })
    }

    /// The `links` of `table`, each with its place. None may be an alternate like `page` or like another.
    pub(crate) fn links<'n>(
        &mut self,
        table: Node<'n>,
        page: Option<&Link>,
    ) -> Vec<(Link, Node<'n>)> {
        let mut kinds: HashSet<_> = page.and_then(Link::alternate_kind).into_iter().collect();
        let mut links = Vec::new();
        for node in table.get("links").map(Node::items).unwrap_or_default() {
            let Some(link) = self.link(node, &["rel"]) else {
                continue;
            };
            if link
                .alternate_kind()
                .is_some_and(|kind| !kinds.insert(kind))
            {
                self.findings
                    .push(node.place(atom::faults::alternates_alike()));
            }
            links.push((link, node));
        }
        links
    }

    pub(crate) fn link_extensions(&mut self, table: Node<'_>) -> LinkExtensions {
        let digest = |algorithm: HashAlgorithm| {
            self.optional(table, algorithm.name(), |node| {
                Digest::new(algorithm, node.text()?)
                    .map_err(|invalid| node.place(invalid.diagnostic()))
            })
        };
        let digests = HashAlgorithm::ALL.into_iter().filter_map(digest).collect();
        LinkExtensions {
            digests,
            etag: self.optional(table, "etag", Node::parse),
            modified: self.optional(table, "modified", Node::parse),
        }
    }

    pub(super) fn generator(&mut self, node: Node<'_>) -> Option<Generator> {
        let name = self.main_value(node, "name", &[&["uri", "version"]])?;
        let name = self.findings.keep(name.text())?.to_owned();
        Some(Generator {
            name,
            uri: node.get("uri").and_then(|uri| self.address(uri)),
            version: self.string(node, "version"),
        })
    }

    /// Reads [`METADATA_KEYS`]. `page` is the alternate link that will stand beside the table's own.
    pub(super) fn metadata(&mut self, table: Node<'_>, page: Option<&Link>) -> Metadata {
        Metadata {
            subtitle: table.get("subtitle").and_then(|node| self.text(node)),
            authors: self.authors(table),
            contributors: self.list(table, "contributors", Self::person),
            categories: self.list(table, "categories", Self::category),
            links: self
                .links(table, page)
                .into_iter()
                .map(|(link, _)| link)
                .collect(),
            generator: None,
            icon: table.get("icon").and_then(|node| self.address(node)),
            logo: table.get("logo").and_then(|node| self.address(node)),
            rights: table.get("rights").and_then(|node| self.text(node)),
            extensions: self.extensions(table),
            common: self.common(table),
        }
    }

    pub(crate) fn source(&mut self, table: Node<'_>) -> Source {
        table.check_keys(
            &[
                &METADATA_KEYS[..],
                &["id", "title", "updated", "generator", "lang", "base"],
            ]
            .concat(),
            self.findings,
        );
        Source {
            id: self.optional(table, "id", Node::parse),
            title: table.get("title").and_then(|node| self.text(node)),
            updated: self.time(table, "updated"),
            metadata: Metadata {
                generator: table.get("generator").and_then(|node| self.generator(node)),
                ..self.metadata(table, None)
            },
        }
    }
}

//! People, dates, ids, links and the other small elements (RFC 4287 sections 3.2, 3.3 and 4.2).

use std::str::FromStr;

use roxmltree::Node;

use super::containers::relation;
use super::extensions::LINK_EXTENSIONS;
use super::{Checker, attribute, is_atom, is_blank, name};
use crate::atom::values::{Email, LanguageTag, MediaType, Relation};
use crate::diagnostic::{Code, quoted};
use crate::syntax::checked::InvalidValue;
use crate::syntax::date::Timestamp;
use crate::syntax::html;
use crate::syntax::iri::{self, Id, Iri, IriRef};

impl Checker<'_> {
    /// Parses an element's text as one of the checked types.
    fn text_as<T: FromStr<Err = InvalidValue>>(&mut self, node: Node<'_, '_>) -> Option<T> {
        self.attributes(node, &[]);
        let text = self.only_text(node, "RFC 4287 section 3");
        if text.trim_ascii() != text {
            let message = format!("`{}` has white space around its value", name(node));
            self.error(
                node,
                "unexpected-whitespace",
                message,
                "remove the spaces and line breaks",
                "RFC 4287 section 3",
            );
        }
        text.trim_ascii()
            .parse()
            .map_err(|invalid: InvalidValue| self.report(node, invalid.diagnostic()))
            .ok()
    }

    pub(super) fn date(&mut self, node: Node<'_, '_>) {
        self.text_as::<Timestamp>(node);
    }

    pub(super) fn id(&mut self, node: Node<'_, '_>) {
        const SECTION: &str = "RFC 4287 section 4.2.6";
        let Some(id) = self.text_as::<Id>(node) else {
            return;
        };
        let normal = iri::normalize(id.as_str());
        if normal != id.as_str() {
            let message = format!(
                "this id is not normalized; its normal form is {}",
                quoted(&normal)
            );
            self.warn(
                node,
                "unnormalized-id",
                message,
                "keep it if it was published, and normalize new ids",
                SECTION,
            );
        } else if !normal.is_ascii() {
            self.warn(
                node,
                "non-ascii-id",
                "the W3C validator rejects an id that is not ASCII",
                "percent-encode new ids",
                SECTION,
            );
        }
    }

    pub(super) fn address(&mut self, node: Node<'_, '_>) {
        let address = self.text_as(node);
        self.warn_of_address(node, address);
    }

    pub(super) fn warn_of_address(&mut self, node: Node<'_, '_>, address: Option<IriRef>) {
        let Some(address) = address else { return };
        if iri::scheme_of(address.as_str()).is_none() {
            self.relative_address(node, address.as_str());
        } else if html::is_script_address(address.as_str()) {
            self.active_content(node, address.as_str());
        }
    }

    pub(super) fn active_content(&mut self, node: Node<'_, '_>, what: &str) {
        let message = format!(
            "{} is active content, which readers remove or are harmed by",
            quoted(what)
        );
        self.warn(
            node,
            Code::ActiveContent,
            message,
            "remove it",
            "RFC 4287 section 8.1",
        );
    }

    pub(super) fn relative_address(&mut self, node: Node<'_, '_>, address: &str) {
        let message = format!(
            "the address {} is relative, and several readers ignore xml:base",
            quoted(address)
        );
        self.warn(
            node,
            "relative-address",
            message,
            "make it absolute",
            "RFC 4287 section 2",
        );
    }

    pub(super) fn person(&mut self, person: Node<'_, '_>) {
        const SECTION: &str = "RFC 4287 section 3.2";
        self.attributes(person, &[]);
        self.count_children(person, &["name"], &["uri", "email"], SECTION);
        for part in person.children().filter(is_atom) {
            match name(part) {
                "name" => {
                    self.attributes(part, &[]);
                    if is_blank(&self.only_text(part, SECTION)) {
                        self.warn(
                            part,
                            "blank",
                            "this name is blank",
                            "write the name",
                            SECTION,
                        );
                    }
                }
                "uri" => self.address(part),
                "email" => drop(self.text_as::<Email>(part)),
                _ => self.unknown_element(part),
            }
        }
    }

    pub(super) fn category(&mut self, category: Node<'_, '_>) {
        self.attributes(category, &["term", "scheme", "label"]);
        self.require_attribute(category, "term", "RFC 4287 section 4.2.2.1");
        self.attribute_as::<Iri>(category, "scheme");
        category
            .children()
            .filter(is_atom)
            .for_each(|child| self.unknown_element(child));
    }

    pub(super) fn generator(&mut self, generator: Node<'_, '_>) {
        self.attributes(generator, &["uri", "version"]);
        self.attribute_as::<IriRef>(generator, "uri");
        self.only_text(generator, "RFC 4287 section 4.2.4");
    }

    pub(super) fn link(&mut self, link: Node<'_, '_>) {
        self.attributes(
            link,
            &[
                &["href", "rel", "type", "hreflang", "title", "length"][..],
                &LINK_EXTENSIONS,
            ]
            .concat(),
        );
        self.require_attribute(link, "href", "RFC 4287 section 4.2.7.1");
        let address = self.attribute_as(link, "href");
        self.warn_of_address(link, address);
        self.attribute_as::<Relation>(link, "rel");
        self.attribute_as::<MediaType>(link, "type");
        self.attribute_as::<LanguageTag>(link, "hreflang");
        match attribute(link, "length") {
            Some(length)
                if length.is_empty() || !length.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                let message = format!("{} is not a number of bytes", quoted(length));
                self.error(
                    link,
                    "bad-length",
                    message,
                    "write digits only",
                    "RFC 4287 section 4.2.7.6",
                );
            }
            None if relation(link) == "enclosure" => {
                self.warn(
                    link,
                    "no-length",
                    "this enclosure has no length",
                    "add its size in bytes",
                    "RFC 4287 section 4.2.7.2",
                );
            }
            _ => {}
        }
        self.link_extensions(link);
        link.children()
            .filter(is_atom)
            .for_each(|child| self.unknown_element(child));
    }
}

//! Text constructs and `content` (RFC 4287 sections 3.1 and 4.1.3).

use base64::Engine;
use base64::engine::{GeneralPurpose, GeneralPurposeConfig};
use roxmltree::Node;

use super::extensions::LINK_EXTENSIONS;
use super::{Checker, attribute, is_blank, name};
use crate::atom::values::{Carriage, MediaType};
use crate::diagnostic::quoted;
use crate::syntax::html::Hazards;
use crate::syntax::xml::{self, XHTML};

const PROCESSING: &str = "RFC 4287 section 4.1.3.3";
const SRC: &str = "RFC 4287 section 4.1.3.2";

impl Checker<'_> {
    pub(super) fn text(&mut self, node: Node<'_, '_>) {
        const SECTION: &str = "RFC 4287 section 3.1.1";
        self.attributes(node, &["type"]);
        let kind = attribute(node, "type").unwrap_or("text");
        if !self.text_of_kind(node, kind, SECTION) {
            self.error(
                node,
                "bad-text-type",
                format!("{} is not a type of text", quoted(kind)),
                "use text, html or xhtml",
                SECTION,
            );
        } else if name(node) == "title" && is_blank(&xml::text_of(node)) {
            self.warn(
                node,
                "blank",
                "this title is blank",
                "write a title",
                "RFC 4287 section 4.1.1.1",
            );
        }
    }

    /// Returns whether the entry needs a summary beside this content.
    pub(super) fn content(&mut self, node: Node<'_, '_>) -> bool {
        if attribute(node, "src").is_some() {
            self.out_of_line(node);
            return true;
        }
        self.attributes(node, &["type"]);
        if self.text_of_kind(node, attribute(node, "type").unwrap_or("text"), PROCESSING) {
            return false;
        }
        let media_type = self.content_type(node);
        let script = match &media_type {
            Some(kind) if kind.essence() == "text/html" => {
                Hazards::in_html(&xml::text_of(node)).script
            }
            Some(kind) if kind.is_shown_xml() => node
                .first_element_child()
                .and_then(|root| Hazards::in_xml(root).script),
            _ => None,
        };
        script.inspect(|script| self.active_content(node, script));
        let carriage = media_type.map(|media_type| media_type.carriage());
        match carriage {
            Some(Carriage::Text) => drop(self.only_text(node, PROCESSING)),
            Some(Carriage::Base64) => self.base64(node),
            Some(Carriage::Xml) if node.children().filter(Node::is_element).count() != 1 => {
                self.warn(
                    node,
                    "not-one-root",
                    "inline XML should be one element",
                    "put the document's root here, unescaped",
                    PROCESSING,
                );
            }
            Some(Carriage::Xml) | None => {}
        }
        carriage == Some(Carriage::Base64)
    }

    fn content_type(&mut self, node: Node<'_, '_>) -> Option<MediaType> {
        let media_type: MediaType = self.attribute_as(node, "type")?;
        media_type
            .check_for_content()
            .map_err(|invalid| self.report(node, invalid.diagnostic()))
            .ok()?;
        Some(media_type)
    }

    fn out_of_line(&mut self, node: Node<'_, '_>) {
        self.attributes(node, &[&["type", "src"][..], &LINK_EXTENSIONS].concat());
        let address = self.attribute_as(node, "src");
        self.warn_of_address(node, address);
        self.content_type(node);
        self.link_extensions(node);
        if attribute(node, "type").is_none() {
            self.warn(
                node,
                "no-type",
                "content that is elsewhere should give its media type",
                "add `type`",
                SRC,
            );
        }
        if node.first_element_child().is_some() || !is_blank(&xml::text_of(node)) {
            self.error(
                node,
                "content-beside-src",
                "content with `src` must be empty",
                "remove the content, or `src`",
                SRC,
            );
        }
    }

    fn base64(&mut self, node: Node<'_, '_>) {
        const DECODER: GeneralPurpose = GeneralPurpose::new(
            &base64::alphabet::STANDARD,
            GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true),
        );
        let mut text = self.only_text(node, PROCESSING);
        text.retain(|character| !character.is_ascii_whitespace());
        if DECODER.decode(text).is_err() {
            self.error(
                node,
                "bad-base64",
                "content of this media type must be Base64",
                "encode it, or correct its type",
                PROCESSING,
            );
        }
    }

    /// Returns false if `kind` is none of `text`, `html` and `xhtml`.
    fn text_of_kind(&mut self, node: Node<'_, '_>, kind: &str, section: &'static str) -> bool {
        let hazards = match kind {
            "text" => {
                self.only_text(node, section);
                Hazards::default()
            }
            "html" => Hazards::in_html(&self.only_text(node, section)),
            "xhtml" => self.xhtml(node),
            _ => return false,
        };
        if let Some(active) = hazards.active {
            self.active_content(node, &active);
        }
        if let Some(address) = hazards.relative {
            self.relative_address(node, &address);
        }
        true
    }

    fn xhtml(&mut self, node: Node<'_, '_>) -> Hazards {
        const SECTION: &str = "RFC 4287 section 3.1.1.3";
        let mut parts = node.children().filter(|child| {
            child.is_element() || (child.is_text() && !child.text().is_none_or(is_blank))
        });
        let Some(div) = parts
            .next()
            .filter(|div| div.has_tag_name((XHTML, "div")) && parts.next().is_none())
        else {
            let help = format!("wrap all of it in <div xmlns=\"{XHTML}\">");
            self.error(
                node,
                "missing-xhtml-div",
                "XHTML must be a single XHTML `div`",
                &help,
                SECTION,
            );
            return Hazards::default();
        };
        let outside = |element: &Node<'_, '_>| {
            element.is_element() && element.tag_name().namespace().is_none_or(str::is_empty)
        };
        if let Some(stray) = div.descendants().find(outside) {
            let message = format!(
                "{} is in no namespace, so it is not XHTML",
                quoted(name(stray))
            );
            self.error(
                stray,
                "not-xhtml",
                message,
                "put it in the XHTML namespace",
                SECTION,
            );
        }
        Hazards::in_xml(div)
    }
}

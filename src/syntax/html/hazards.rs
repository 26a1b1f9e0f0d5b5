//! Finds what makes markup misbehave in a feed reader, without changing it.

use html5ever::tokenizer::Tag;

use super::tokens::{self, Handler};
use super::vocabulary::{self as known, Usage};
use crate::syntax::iri;

/// The first example of each hazard.
#[derive(Debug, Default)]
pub(crate) struct Hazards {
    pub active: Option<String>,
    /// The part of the active content that runs code.
    pub script: Option<String>,
    pub relative: Option<String>,
}

impl Hazards {
    pub(crate) fn in_html(markup: &str) -> Self {
        let mut hazards = Self::default();
        tokens::tokenize(markup, &mut hazards);
        hazards
    }

    pub(crate) fn in_xml(root: roxmltree::Node<'_, '_>) -> Self {
        let mut hazards = Self::default();
        for element in root.descendants().filter(roxmltree::Node::is_element) {
            hazards.inspect(
                element.tag_name().name(),
                element
                    .attributes()
                    .map(|attribute| (attribute.name(), attribute.value())),
            );
        }
        hazards
    }

    fn inspect<'a>(&mut self, element: &str, attributes: impl Iterator<Item = (&'a str, &'a str)>) {
        if known::is_active_element(element) {
            self.active.get_or_insert_with(|| format!("<{element}>"));
        }
        if matches!(element, "script" | "iframe" | "object" | "embed") {
            self.runs_code(&format!("<{element}>"));
        }
        for (name, value) in attributes {
            // SVG's animation can write an address into a link.
            if known::is_event_handler(name) || (name == "attributeName" && value.ends_with("href"))
            {
                self.runs_code(name);
            } else if known::holds_address(name) {
                self.inspect_address(value, Usage::of(element, name));
            } else if name == "srcset" {
                known::srcset_candidates(value)
                    .for_each(|(address, _)| self.inspect_address(address, Usage::Media));
            }
        }
    }

    fn runs_code(&mut self, what: &str) {
        self.active.get_or_insert_with(|| what.to_owned());
        self.script.get_or_insert_with(|| what.to_owned());
    }

    fn inspect_address(&mut self, address: &str, usage: Usage) {
        if !known::is_safe_address(&iri::resolve("https://host/", address), usage) {
            self.runs_code(address);
        } else if iri::scheme_of(address.trim()).is_none() && !address.trim().starts_with('#') {
            self.relative.get_or_insert_with(|| address.to_owned());
        }
    }
}

impl Handler for Hazards {
    fn start(&mut self, tag: Tag, is_raw: bool) -> bool {
        let attributes = tag.attrs.iter();
        let pairs = attributes.map(|attribute| (&*attribute.name.local, &*attribute.value));
        self.inspect(&tag.name, pairs);
        // A reader that drops these tags shows what they hold as markup.
        is_raw && !matches!(&*tag.name, "iframe" | "noembed" | "noframes")
    }
}

//! Where a feed's text says what, so that one value can be changed and all else be kept.

use std::ops::Range;

use crate::syntax::xml;
use crate::syntax::xml::forgiving::{Attribute, Element, attribute_value, text_within};

#[derive(Debug, Default)]
pub(crate) struct FeedPlaces {
    pub id: Option<Field>,
    /// Where an attribute can be added to the root element.
    pub root_name_end: usize,
    /// The prefix that the root element gives to RSS's content module.
    pub content_prefix: Option<String>,
    /// One for each of the feed's items.
    pub items: Vec<ItemPlaces>,
}

#[derive(Debug, Default)]
pub(crate) struct ItemPlaces {
    pub outer: Range<usize>,
    /// Where its end tag or its closing brace begins.
    pub end: usize,
    pub id: Option<Field>,
    /// The id is an RSS guid that readers may take for the item's address.
    pub id_is_permalink: bool,
    pub link: Option<Field>,
    /// RSS's `description`, or the `summary` of the others.
    pub summary: Option<Field>,
    /// RSS's `content:encoded`, Atom's `content`, or JSON Feed's `content_html`.
    pub content: Option<Field>,
    /// Only JSON Feed has it.
    pub content_text: Option<Field>,
    /// The insides of other elements that may repeat the item's text, such as `itunes:summary`.
    pub text_copies: Vec<Range<usize>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Field {
    /// The whole element or attribute, or a JSON key and its value.
    pub outer: Range<usize>,
    /// Between an element's tags or an attribute's quotes, or a JSON value with its quotes. That of
    /// `<a/>` is empty, and at its end.
    pub inner: Range<usize>,
    pub syntax: Syntax,
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Element,
    Attribute,
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    /// Markup that is escaped.
    Html,
    /// Markup that is part of the XML.
    Xhtml,
    /// Atom content that is elsewhere, or of another type.
    Other,
}

impl ItemPlaces {
    /// Its content, else its summary, as markup. `text` is the feed's.
    pub(crate) fn body(&self, text: &str) -> String {
        let fields = [&self.content, &self.content_text, &self.summary];
        let mut bodies = fields.into_iter().flatten().map(|field| field.html(text));
        let body = bodies.find(|body| !body.trim().is_empty());
        body.unwrap_or_default()
    }
}

/// The value of [`ItemPlaces::text_copies`]. `bodies` are the item's summary and content.
pub(super) fn text_copies(item: Element<'_>, bodies: [&Option<Field>; 2]) -> Vec<Range<usize>> {
    // Themes and news services make up their own elements, but name them alike.
    #[rustfmt::skip]
    const ENDINGS: [&str; 9] = ["summary", "subtitle", "description", "excerpt", "content",
        "encoded", "text", "body", "markdown"];
    let is_body = |element: Element<'_>| {
        let mut bodies = bodies.into_iter().flatten();
        bodies.any(|body| body.outer == element.outer())
    };
    let (mut copies, mut unseen) = (Vec::new(), vec![item]);
    while let Some(parent) = unseen.pop() {
        for child in parent.children().filter(|child| !is_body(*child)) {
            let name = child.local_name().to_ascii_lowercase();
            // Media RSS's `content` describes a file, and may have a `description` within it.
            if child.name() != "media:content" && ENDINGS.iter().any(|end| name.ends_with(end)) {
                copies.push(child.inner());
            } else {
                unseen.push(child);
            }
        }
    }
    copies
}

impl Field {
    pub(super) fn of_element(element: Element<'_>, kind: Kind) -> Self {
        Self {
            outer: element.outer(),
            inner: element.inner(),
            syntax: Syntax::Element,
            kind,
        }
    }

    pub(super) fn of_attribute(attribute: &Attribute<'_>) -> Self {
        Self {
            outer: attribute.outer.clone(),
            inner: attribute.inner.clone(),
            syntax: Syntax::Attribute,
            kind: Kind::Text,
        }
    }

    /// Without its escapes. That of XHTML is its markup. `text` is the feed's.
    pub(crate) fn value(&self, text: &str) -> String {
        let written = &text[self.inner.clone()];
        match (self.syntax, self.kind) {
            (Syntax::Element, Kind::Xhtml) => written.to_owned(),
            (Syntax::Element, _) => text_within(written),
            (Syntax::Attribute, _) => attribute_value(written),
            // Readers take a number as the string of its digits, and any other type as missing.
            (Syntax::Json, _) if written.starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
                written.to_owned()
            }
            (Syntax::Json, _) => serde_json::from_str(written).unwrap_or_default(),
        }
    }

    /// Its value as HTML, whatever its kind.
    pub(crate) fn html(&self, text: &str) -> String {
        match self.kind {
            Kind::Text => xml::escaped(&self.value(text)),
            Kind::Html | Kind::Xhtml => self.value(text),
            // What is elsewhere has only its tag to be known by.
            Kind::Other => xml::escaped(&text[self.outer.clone()]),
        }
    }

    /// An element's name, with its prefix.
    pub(crate) fn name<'t>(&self, text: &'t str) -> &'t str {
        let mut words = text[self.outer.start + 1..].split([' ', '\t', '\r', '\n', '/', '>']);
        words.next().unwrap_or("")
    }
}

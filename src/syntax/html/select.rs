//! Cuts the content of one element out of a whole page, by CSS selector.

use std::ops::Range;

use simplecss::{AttributeOperator, PseudoClass, SelectorTokenizer};

use super::balance::{self, Sink};
use super::tokens::Tag;
use super::vocabulary::Space;

/// A list of CSS 2.1 selectors that is known to parse.
#[derive(Debug, Clone)]
pub(crate) struct Selector(String);

impl Selector {
    pub(crate) fn new(text: &str) -> Option<Self> {
        let parses = |part: &str| {
            SelectorTokenizer::from(part).all(|token| token.is_ok())
                && simplecss::Selector::parse(part).is_some()
        };
        text.split(',')
            .all(|part| parses(part.trim()))
            .then(|| Self(text.to_owned()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The markup inside the first element that matches.
    pub(crate) fn inner_html<'a>(&self, page: &'a str) -> Option<&'a str> {
        let selectors: Vec<_> = self
            .0
            .split(',')
            .filter_map(|part| simplecss::Selector::parse(part.trim()))
            .collect();
        let (outline, _) = balance::balance(page, Outline::default());
        let all = outline.elements.as_slice();
        let found = all.iter().find(|element| {
            selectors
                .iter()
                .any(|selector| selector.matches(&Cursor { all, element }))
        })?;
        let with_end_tag = page.get(found.inner.clone())?;
        let last_tag = with_end_tag
            .rfind('<')
            .filter(|&at| found.inner.end < page.len() || with_end_tag[at..].starts_with("</"));
        Some(&with_end_tag[..last_tag.unwrap_or(with_end_tag.len())])
    }
}

struct Element {
    name: String,
    attributes: Vec<(String, String)>,
    parent: Option<usize>,
    previous: Option<usize>,
    inner: Range<usize>,
}

#[derive(Default)]
struct Outline {
    elements: Vec<Element>,
    open: Vec<usize>,
    just_closed: Option<usize>,
}

impl Sink for Outline {
    fn open(&mut self, tag: &Tag, _: Space) {
        let (parent, previous) = (self.open.last().copied(), self.just_closed.take());
        self.open.push(self.elements.len());
        self.elements.push(Element {
            name: tag.name.clone(),
            attributes: tag.attributes.clone(),
            parent,
            previous,
            inner: tag.end..tag.end,
        });
    }

    fn close(&mut self, _: &str, _: Space, offset: usize) {
        self.just_closed = self.open.pop();
        if let Some(index) = self.just_closed {
            self.elements[index].inner.end = offset;
        }
    }
}

struct Cursor<'a> {
    all: &'a [Element],
    element: &'a Element,
}

impl simplecss::Element for Cursor<'_> {
    fn parent_element(&self) -> Option<Self> {
        Some(Self {
            all: self.all,
            element: &self.all[self.element.parent?],
        })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        Some(Self {
            all: self.all,
            element: &self.all[self.element.previous?],
        })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.element.name.eq_ignore_ascii_case(name)
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        let matches = |value: &str| operator.matches(&value.replace(['\n', '\t'], " "));
        self.element
            .attributes
            .iter()
            .any(|(found, value)| found.eq_ignore_ascii_case(name) && matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.element.previous.is_none()
    }
}

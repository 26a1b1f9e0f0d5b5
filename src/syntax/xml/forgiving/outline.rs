//! A well-formed text, and where its elements are.

use std::ops::Range;
use std::rc::Rc;

use super::patched::Repair;
use super::references::{attribute_value, text_within};
use super::tag::{StartTag, qualified_name, split_name};

pub(crate) struct Outline {
    pub text: String,
    pub repair: Repair,
    /// In the order of their start tags. The first is the root.
    pub(super) records: Vec<Record>,
}

pub(super) struct Record {
    pub outer: Range<usize>,
    pub inner: Range<usize>,
    pub namespace: Rc<str>,
    /// The index of the first record that is not within this one.
    pub after: usize,
    pub has_elements: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    outline: &'a Outline,
    index: usize,
}

pub(crate) struct Attribute<'a> {
    pub name: &'a str,
    pub value: String,
    pub outer: Range<usize>,
    /// Within the quotes.
    pub inner: Range<usize>,
}

impl Outline {
    pub(crate) fn root(&self) -> Element<'_> {
        Element {
            outline: self,
            index: 0,
        }
    }
}

impl<'a> Element<'a> {
    fn record(self) -> &'a Record {
        &self.outline.records[self.index]
    }

    /// With its tags.
    pub(crate) fn outer(self) -> Range<usize> {
        self.record().outer.clone()
    }

    /// Between its tags. That of `<a/>` is empty, and at its end.
    pub(crate) fn inner(self) -> Range<usize> {
        self.record().inner.clone()
    }

    /// With its prefix.
    pub(crate) fn name(self) -> &'a str {
        qualified_name(&self.outline.text[self.outer().start + 1..]).unwrap_or("")
    }

    pub(crate) fn prefix(self) -> &'a str {
        split_name(self.name()).0
    }

    pub(crate) fn local_name(self) -> &'a str {
        split_name(self.name()).1
    }

    /// Empty for none.
    pub(crate) fn namespace(self) -> &'a str {
        &self.record().namespace
    }

    pub(crate) fn is(self, namespace: &str, local_name: &str) -> bool {
        self.local_name() == local_name && self.namespace() == namespace
    }

    /// Whether there are elements within it, even if it holds text and so lists no children.
    pub(crate) fn has_elements(self) -> bool {
        self.record().has_elements
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        let within = move |index| (index < self.record().after).then_some(Self { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| {
            within(child.record().after)
        })
    }

    pub(crate) fn child(self, namespace: &str, local_name: &str) -> Option<Self> {
        let mut children = self.children();
        children.find(|child| child.is(namespace, local_name))
    }

    pub(crate) fn attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        let text = &self.outline.text;
        let tag = StartTag::read(text, self.outer().start).ok().flatten();
        let written = tag.into_iter().flat_map(|tag| tag.attributes);
        written.map(|attribute| Attribute {
            name: attribute.name,
            value: attribute_value(&text[attribute.value.clone()]),
            outer: attribute.outer,
            inner: attribute.value,
        })
    }

    /// By its name as it is written, with any prefix.
    pub(crate) fn attribute(self, name: &str) -> Option<Attribute<'a>> {
        self.attributes().find(|attribute| attribute.name == name)
    }

    pub(crate) fn value_of(self, name: &str) -> Option<String> {
        self.attribute(name).map(|attribute| attribute.value)
    }

    /// All the text within it.
    pub(crate) fn text(self) -> String {
        text_within(&self.outline.text[self.inner()])
    }
}

//! The tree that the cleaner works on.
//!
//! scraper's tree would sort each element's attributes and so rewrite every published entry.

use ego_tree::iter::Edge;
use ego_tree::{NodeId, NodeRef};
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, QualName, local_name, ns};

use super::vocabulary::{Space, embeds_media, holds_raw_text};

pub(super) type Tree = ego_tree::Tree<Node>;

#[derive(Debug)]
pub(super) enum Node {
    Root,
    Element(Element),
    Text(StrTendril),
    Comment(StrTendril),
}

#[derive(Debug)]
pub(super) struct Element {
    pub name: QualName,
    pub attributes: Vec<Attribute>,
}

impl Element {
    pub(super) fn link(address: &str) -> Self {
        let mut link = Self {
            name: QualName::new(None, ns!(html), local_name!("a")),
            attributes: Vec::new(),
        };
        link.set("href", address);
        link
    }

    pub(super) fn name(&self) -> &str {
        &self.name.local
    }

    pub(super) fn space(&self) -> Space {
        match self.name.ns {
            ns!(svg) => Space::Svg,
            ns!(mathml) => Space::Math,
            _ => Space::Html,
        }
    }

    /// Names and values, in the order in which they were written.
    pub(super) fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.attributes.iter();
        all.map(|attribute| (&*attribute.name.local, &*attribute.value))
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes().find(|(found, _)| *found == name)?;
        Some(value)
    }

    /// The attribute's value without the blanks around it, unless that leaves nothing.
    pub(super) fn filled(&self, name: &str) -> Option<&str> {
        let value = self.attribute(name)?.trim();
        (!value.is_empty()).then_some(value)
    }

    pub(super) fn classes(&self) -> impl Iterator<Item = &str> {
        let all = self.attribute("class").unwrap_or("");
        all.split_ascii_whitespace()
    }

    pub(super) fn has_class(&self, any_of: &[&str]) -> bool {
        self.classes().any(|class| any_of.contains(&class))
    }

    pub(super) fn set(&mut self, name: &str, value: &str) {
        let mut all = self.attributes.iter_mut();
        match all.find(|attribute| &*attribute.name.local == name) {
            Some(attribute) => attribute.value = value.into(),
            None => self.attributes.push(Attribute {
                name: QualName::new(None, ns!(), name.into()),
                value: value.into(),
            }),
        }
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.attributes
            .retain(|attribute| &*attribute.name.local != name);
    }
}

pub(super) fn element<'a>(node: NodeRef<'a, Node>) -> Option<&'a Element> {
    match node.value() {
        Node::Element(element) => Some(element),
        _ => None,
    }
}

/// `top` if it is an element, and the elements below it.
pub(super) fn elements<'a>(
    top: NodeRef<'a, Node>,
) -> impl Iterator<Item = (NodeRef<'a, Node>, &'a Element)> {
    let nodes = top.descendants();
    nodes.filter_map(|node| Some((node, element(node)?)))
}

/// The elements that are wanted. Those within one of them are not asked about.
pub(super) fn outermost<'a>(
    tree: &'a Tree,
    mut is_wanted: impl FnMut(NodeRef<'a, Node>, &'a Element) -> bool,
) -> Vec<NodeId> {
    let (mut found, mut is_within) = (Vec::new(), false);
    for edge in tree.root().traverse() {
        match edge {
            Edge::Open(node)
                if !is_within && element(node).is_some_and(|element| is_wanted(node, element)) =>
            {
                found.push(node.id());
                is_within = true;
            }
            Edge::Close(node) if found.last() == Some(&node.id()) => is_within = false,
            _ => {}
        }
    }
    found
}

/// The text in `top`, without that of scripts and style sheets.
pub(super) fn texts<'a>(top: NodeRef<'a, Node>) -> impl Iterator<Item = &'a str> {
    top.descendants().filter_map(|node| {
        let Node::Text(text) = node.value() else {
            return None;
        };
        let parent = node.parent().and_then(element);
        let is_code = parent.is_some_and(|parent| holds_raw_text(parent.name()));
        (!is_code).then_some(&**text)
    })
}

pub(super) fn has_words(top: NodeRef<'_, Node>) -> bool {
    texts(top).any(|text| !text.trim().is_empty())
}

/// Whether it holds words, a picture or the like.
pub(super) fn has_content(top: NodeRef<'_, Node>) -> bool {
    let is_media =
        |name| embeds_media(name) || matches!(name, "svg" | "iframe" | "embed" | "object");
    has_words(top) || elements(top).any(|(_, element)| is_media(element.name()))
}

pub(super) fn edit(tree: &mut Tree, id: NodeId, change: impl FnOnce(&mut Element)) {
    if let Some(mut node) = tree.get_mut(id)
        && let Node::Element(element) = node.value()
    {
        change(element);
    }
}

pub(super) fn detach(tree: &mut Tree, ids: Vec<NodeId>) {
    for id in ids {
        if let Some(mut node) = tree.get_mut(id) {
            node.detach();
        }
    }
}

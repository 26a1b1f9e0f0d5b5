//! The tree of a page or of a post's HTML, with the means to search and edit it.
//!
//! scraper's tree would sort each element's attributes and so rewrite every published entry.
//! A node that is detached stays in the tree's storage, and can still be read by its id.

pub(crate) use ego_tree::NodeId;
pub(crate) use ego_tree::iter::Edge;
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, QualName, ns};

use super::vocabulary::{self as known, Space, embeds_media, holds_raw_text};

pub(crate) type Tree = ego_tree::Tree<Node>;
pub(crate) type Ref<'a> = ego_tree::NodeRef<'a, Node>;

#[derive(Debug, Clone)]
pub(crate) enum Node {
    Root,
    Element(Element),
    Text(StrTendril),
    Comment(StrTendril),
}

#[derive(Debug, Clone)]
pub(crate) struct Element {
    pub name: QualName,
    pub attributes: Vec<Attribute>,
}

impl Element {
    pub(crate) fn new(name: &str) -> Self {
        Self {
            name: QualName::new(None, ns!(html), name.into()),
            attributes: Vec::new(),
        }
    }

    pub(crate) fn with(mut self, name: &str, value: &str) -> Self {
        self.set(name, value);
        self
    }

    pub(crate) fn rename(&mut self, name: &str) {
        self.name.local = name.into();
    }

    pub(crate) fn link(address: &str) -> Self {
        Self::new("a").with("href", address)
    }

    pub(crate) fn is_heading(&self) -> bool {
        known::is_heading(self.name())
    }

    /// Whether a browser starts a new line for it.
    pub(crate) fn is_block(&self) -> bool {
        known::is_block(self.name())
    }

    pub(crate) fn name(&self) -> &str {
        &self.name.local
    }

    pub(crate) fn space(&self) -> Space {
        match self.name.ns {
            ns!(svg) => Space::Svg,
            ns!(mathml) => Space::Math,
            _ => Space::Html,
        }
    }

    /// Names and values, in the order in which they were written.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.attributes.iter();
        all.map(|attribute| (&*attribute.name.local, &*attribute.value))
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes().find(|(found, _)| *found == name)?;
        Some(value)
    }

    /// The attribute's value without the blanks around it, unless that leaves nothing.
    pub(crate) fn filled(&self, name: &str) -> Option<&str> {
        let value = self.attribute(name)?.trim();
        (!value.is_empty()).then_some(value)
    }

    pub(crate) fn classes(&self) -> impl Iterator<Item = &str> {
        let all = self.attribute("class").unwrap_or("");
        all.split_ascii_whitespace()
    }

    pub(crate) fn has_class(&self, any_of: &[&str]) -> bool {
        self.classes().any(|class| any_of.contains(&class))
    }

    pub(crate) fn set(&mut self, name: &str, value: &str) {
        let mut all = self.attributes.iter_mut();
        match all.find(|attribute| &*attribute.name.local == name) {
            Some(attribute) => attribute.value = value.into(),
            None => self.attributes.push(Attribute {
                name: QualName::new(None, ns!(), name.into()),
                value: value.into(),
            }),
        }
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.attributes
            .retain(|attribute| &*attribute.name.local != name);
    }
}

pub(crate) fn element<'a>(node: Ref<'a>) -> Option<&'a Element> {
    match node.value() {
        Node::Element(element) => Some(element),
        _ => None,
    }
}

/// The name of an element. Text and comments have the empty one.
pub(crate) fn name(node: Ref<'_>) -> &str {
    element(node).map_or("", Element::name)
}

pub(crate) fn text(node: Ref<'_>) -> Option<&str> {
    match node.value() {
        Node::Text(text) => Some(text),
        _ => None,
    }
}

/// The first element of this name, be it `top` or one below it.
pub(crate) fn find<'a>(top: Ref<'a>, wanted: &str) -> Option<Ref<'a>> {
    top.descendants().find(|&node| name(node) == wanted)
}

/// `top` if it is an element, and the elements below it.
pub(crate) fn elements<'a>(top: Ref<'a>) -> impl Iterator<Item = (Ref<'a>, &'a Element)> {
    let nodes = top.descendants();
    nodes.filter_map(|node| Some((node, element(node)?)))
}

/// The elements that are wanted. Those within one of them are not asked about.
pub(crate) fn outermost<'a>(
    tree: &'a Tree,
    mut is_wanted: impl FnMut(Ref<'a>, &'a Element) -> bool,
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
pub(crate) fn texts<'a>(top: Ref<'a>) -> impl Iterator<Item = &'a str> {
    top.descendants().filter_map(|node| {
        let text = text(node)?;
        let parent = node.parent().and_then(element);
        let is_code = parent.is_some_and(|parent| holds_raw_text(parent.name()));
        (!is_code).then_some(text)
    })
}

pub(crate) fn has_words(top: Ref<'_>) -> bool {
    texts(top).any(|text| !text.trim().is_empty())
}

/// Whether it holds words, a picture or the like.
pub(crate) fn has_content(top: Ref<'_>) -> bool {
    let is_media =
        |name| embeds_media(name) || matches!(name, "svg" | "iframe" | "embed" | "object");
    has_words(top) || elements(top).any(|(_, element)| is_media(element.name()))
}

pub(crate) fn edit(tree: &mut Tree, id: NodeId, change: impl FnOnce(&mut Element)) {
    if let Some(mut node) = tree.get_mut(id)
        && let Node::Element(element) = node.value()
    {
        change(element);
    }
}

pub(crate) fn detach(tree: &mut Tree, ids: impl IntoIterator<Item = NodeId>) {
    for id in ids {
        if let Some(mut node) = tree.get_mut(id) {
            node.detach();
        }
    }
}

/// Puts the children of a node in its place.
pub(crate) fn unwrap(tree: &mut Tree, id: NodeId) {
    let Some(mut node) = tree.get_mut(id) else {
        return;
    };
    if node.parent().is_none() {
        return;
    }
    while let Some(child) = node.first_child().map(|child| child.id()) {
        node.insert_id_before(child);
    }
    node.detach();
}

/// Puts `new`, which may stand within `old`, in the place of that. Of a [`Node::Root`], its
/// children take the place.
pub(crate) fn replace(tree: &mut Tree, old: NodeId, new: NodeId) {
    let Some(mut node) = tree.get_mut(old) else {
        return;
    };
    if old == new || node.parent().is_none() {
        return;
    }
    let is_root = matches!(node.insert_id_before(new).value(), Node::Root);
    node.detach();
    if is_root {
        unwrap(tree, new);
    }
}

/// A tree of its own with what `top` holds before the node `end`, less the elements that are not
/// wanted.
pub(crate) fn copy(
    top: Ref<'_>,
    end: Option<NodeId>,
    is_wanted: impl Fn(&Element) -> bool,
) -> Tree {
    let mut copy = Tree::new(Node::Root);
    let (mut open, mut skipped) = (vec![copy.root().id()], None);
    for edge in top.traverse() {
        match edge {
            Edge::Open(node) if Some(node.id()) == end => break,
            Edge::Open(node) | Edge::Close(node) if matches!(node.value(), Node::Root) => {}
            Edge::Close(node) if skipped == Some(node.id()) => skipped = None,
            _ if skipped.is_some() => {}
            Edge::Open(node) if element(node).is_some_and(|found| !is_wanted(found)) => {
                skipped = Some(node.id());
            }
            Edge::Open(node) => {
                if let Some(mut parent) = open.last().and_then(|&id| copy.get_mut(id)) {
                    open.push(parent.append(node.value().clone()).id());
                }
            }
            Edge::Close(_) => open.truncate(open.len() - 1),
        }
    }
    copy
}

//! The parts of a body that can serve as its summary, each as a tree of its own.

use crate::posts::words::is_break;
use crate::syntax::html::tree::{self, Edge, Element, Node, NodeId, Ref, Tree};

/// The class of a footnote's number in the text, which a summary leaves out.
pub(super) const FOOTNOTE_MARK_CLASS: &str = "footnote-ref";

/// The comments that end the summary. `own_break` is the text of one besides the usual ones.
pub(super) fn breaks(body: &Tree, own_break: Option<&str>) -> Vec<NodeId> {
    let nodes = body.root().descendants();
    nodes
        .filter(|node| matches!(node.value(), Node::Comment(text) if is_break(text, own_break)))
        .map(|node| node.id())
        .collect()
}

pub(super) fn above(body: &Tree, end: NodeId) -> Option<Tree> {
    let excerpt = part(body.root(), Some(end));
    tree::has_content(excerpt.root()).then_some(excerpt)
}

/// The first paragraph, heading, list or the like, whether or not it has any words.
pub(super) fn first_block(body: &Tree) -> Option<Tree> {
    let is_whole = |element: &Element| {
        let names = ["p", "pre", "ul", "ol", "dl", "table", "figure", "div"];
        element.is_heading() || names.contains(&element.name())
    };
    let mut edges = body.root().traverse();
    edges.find(
        |edge| matches!(edge, Edge::Close(node) if tree::element(*node).is_some_and(is_whole)),
    )?;
    let next = edges.find_map(|edge| match edge {
        Edge::Open(node) => Some(node.id()),
        Edge::Close(_) => None,
    });
    Some(part(body.root(), next))
}

pub(super) fn first_paragraph(body: &Tree) -> Option<Tree> {
    let is_paragraph = |node: &Ref<'_>| tree::name(*node) == "p" && tree::has_words(*node);
    let paragraphs = body.root().descendants().filter(is_paragraph);
    let mut excerpts = paragraphs.map(|paragraph| part(paragraph, None));
    excerpts.find(|excerpt| tree::has_words(excerpt.root()))
}

fn part(top: Ref<'_>, end: Option<NodeId>) -> Tree {
    tree::copy(top, end, |element| {
        element.name() != "sup" || element.attribute("class") != Some(FOOTNOTE_MARK_CLASS)
    })
}

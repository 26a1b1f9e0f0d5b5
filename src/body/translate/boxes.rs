//! A note or a warning that styles set apart becomes a block quote with its title in bold, as it
//! does from the Markdown. Entry point: [`set_apart`].

use std::collections::HashSet;

use super::nodes::{self, attribute, has_word, is_called, letters};
use super::typed::{BOX_KINDS, BOX_WORDS, BoxEnds, Typed};
use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref, Tree};

const TITLE_WORDS: [&str; 5] = ["title", "heading", "header", "head", "label"];
/// Words in the class of a part of a box.
const PART_WORDS: [&str; 4] = ["body", "content", "icon", "inner"];
/// These name a part only within a box. Elsewhere, `alert-message` is the box itself.
const INNER_WORDS: [&str; 5] = ["text", "description", "message", "list", "group"];
/// A longer start of a box is no title.
const TITLE_LETTERS: usize = 80;

enum Title {
    Element(NodeId),
    /// Styles show it from an attribute.
    Words(String),
}

pub(super) fn set_apart(tree: &mut Tree, typed: &Typed<'_>) {
    let (typed, mut found) = (typed.boxes(), HashSet::new());
    let boxes = nodes::gather(tree, |node, element| {
        if !matches!(
            element.name(),
            "div" | "aside" | "article" | "section" | "p" | "blockquote"
        ) {
            return None;
        }
        let mut wrappers = std::iter::successors(Some(node), |&inner| nodes::wrapper(inner));
        let is_in_box = node.ancestors().any(|outer| found.contains(&outer.id()));
        let as_typed = (!is_in_box).then(|| as_typed(node, &typed)).flatten();
        let is_box = (is_marked(node, element) || as_typed.is_some())
            && tree::has_words(node)
            && !wrappers.any(|outer| found.contains(&outer.id()));
        is_box.then(|| {
            found.insert(node.id());
            (node.id(), title(node, as_typed))
        })
    });
    for (id, title) in boxes {
        let quote = quote(tree, id);
        match title {
            Some(Title::Element(title)) => embolden(tree, title),
            Some(Title::Words(words)) => add_title(tree, quote, &words),
            None => {}
        }
    }
}

/// Makes a block quote of an element, or puts one around a paragraph.
fn quote(tree: &mut Tree, id: NodeId) -> NodeId {
    if tree.get(id).is_some_and(|node| tree::name(node) == "p") {
        return nodes::wrap(tree, id, "blockquote");
    }
    tree::edit(tree, id, |element| {
        element.rename("blockquote");
        // A screen reader would interrupt its user for an alert.
        element.remove("role");
    });
    id
}

pub(super) fn add_title(tree: &mut Tree, quote: NodeId, words: &str) {
    if !words.is_empty() {
        let words = nodes::new_text(tree, words);
        let strong = nodes::new_around(tree, Element::new("strong"), words);
        let title = nodes::new_around(tree, Element::new("p"), strong);
        nodes::prepend(tree, quote, title);
    }
}

fn is_marked(node: Ref<'_>, element: &Element) -> bool {
    let role = element.attribute("role").unwrap_or("");
    // Whole words such as "note" and "info" are also in the names of much else.
    let is_named = || {
        element.has_class(&BOX_KINDS)
            || element.has_class(&["custom-block", "custom-container"])
            || is_called(node, &BOX_WORDS)
            || (element.classes())
                .any(|class| has_word(class, &BOX_KINDS) && has_word(class, &["box", "prompt"]))
    };
    let is_part = || {
        let is_in_box = || {
            node.parent()
                .is_some_and(|parent| is_called(parent, &BOX_WORDS))
        };
        is_called(node, &PART_WORDS)
            || is_called(node, &TITLE_WORDS)
            || (is_called(node, &INNER_WORDS) && is_in_box())
    };
    matches!(role, "note" | "alert" | "doc-tip" | "doc-notice")
        || (element.name() == "aside" && element.filled("aria-label").is_some())
        || (is_named() && (element.has_class(&BOX_WORDS) || !is_part()))
}

/// The box of the Markdown whose text it holds, and how many letters stand before that text.
fn as_typed<'a>(node: Ref<'_>, typed: &'a [BoxEnds]) -> Option<(&'a BoxEnds, usize)> {
    if typed.is_empty() || tree::name(node) == "p" {
        return None;
    }
    let text: String = tree::texts(node).flat_map(letters).collect();
    let mut same_end = typed.iter().filter(|ends| text.ends_with(&ends.end));
    let before =
        same_end.find_map(|ends| Some((ends, text[..text.find(&ends.start)?].chars().count())));
    before.filter(|&(_, before)| before <= TITLE_LETTERS)
}

fn title(node: Ref<'_>, as_typed: Option<(&BoxEnds, usize)>) -> Option<Title> {
    let letters_before = as_typed.map(|(_, before)| before);
    let firsts = std::iter::successors(Some(node), |&outer| {
        outer.children().find(|&child| tree::has_words(child))
    });
    let count = |node: Ref<'_>| tree::texts(node).flat_map(letters).count();
    let given = ["data-title", "aria-label"]
        .into_iter()
        .find_map(|name| attribute(node, name));
    let is_title = |&first: &Ref<'_>| {
        let own = count(first);
        let is_given = given.is_some_and(|given| nodes::line_of(first) == given);
        own <= TITLE_LETTERS
            && (is_called(first, &TITLE_WORDS) || is_given || letters_before == Some(own))
    };
    let first = nodes::elements(firsts.skip(1)).find(is_title);
    let kind = as_typed.and_then(|(ends, before)| ends.kind.as_deref().filter(|_| before == 0));
    (first.map(|first| Title::Element(first.id())))
        .or_else(|| given.or(kind).map(|words| Title::Words(words.to_owned())))
}

/// Makes a bold paragraph of a box's title, without its icon.
fn embolden(tree: &mut Tree, title: NodeId) {
    let Some(node) = tree.get(title) else {
        return;
    };
    let is_bold =
        |(_, inner): (_, &Element)| inner.is_heading() || matches!(inner.name(), "strong" | "b");
    let (is_bold, is_inline) = (
        tree::elements(node).any(is_bold),
        node.parent().is_some_and(|outer| tree::name(outer) == "p"),
    );
    let inner = || tree::elements(node).skip(1);
    let is_icon = |part: Ref<'_>| !tree::has_words(part) && tree::find(part, "img").is_none();
    let icons: Vec<_> = inner()
        .filter(|&(part, _)| is_icon(part) || tree::name(part) == "svg")
        .map(|(part, _)| part.id())
        .collect();
    let blocks: Vec<_> = inner()
        .filter(|(_, part)| part.is_block())
        .map(|(part, _)| part.id())
        .collect();
    tree::detach(tree, icons);
    if is_bold {
        return;
    }
    blocks
        .into_iter()
        .for_each(|block| tree::unwrap(tree, block));
    let mut strong = tree.orphan(Node::Element(Element::new("strong")));
    strong.reparent_from_id_append(title);
    let strong = strong.id();
    if is_inline {
        let blank = nodes::new_text(tree, " ");
        nodes::prepend(tree, title, blank);
    }
    nodes::prepend(tree, title, strong);
    tree::edit(tree, title, |element| {
        *element = Element::new(if is_inline { "span" } else { "p" })
    });
}

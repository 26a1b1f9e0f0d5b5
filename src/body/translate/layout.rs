//! What styles say about where text stands: the alignment of cells, and the gaps between words.

use std::cell::OnceCell;

use super::context::Context;
use super::nodes::{self, has_word};
use super::typed::without_markup;
use crate::syntax::html::tree::{self, Element, Node, Ref, Tree};

/// Alignment becomes an attribute, as it is from the Markdown.
pub(super) fn align_cells(tree: &mut Tree) {
    let cells = nodes::gather(tree, |node, element| {
        if !matches!(element.name(), "td" | "th") || element.attribute("align").is_some() {
            return None;
        }
        let is_side = |side: &&str| {
            let by_class = |class| has_word(class, &[side]) && has_word(class, &["text", "align"]);
            nodes::style(element, "text-align") == Some(side) || element.classes().any(by_class)
        };
        Some((
            node.id(),
            ["left", "center", "right"].into_iter().find(is_side)?,
        ))
    });
    for (id, side) in cells {
        tree::edit(tree, id, |cell| cell.set("align", side));
    }
}

/// Puts a blank between two words that stand apart on the page, with no blank in its HTML.
pub(super) fn part_words(tree: &mut Tree, context: &Context<'_>) {
    let typed = OnceCell::new();
    let is_typed = |word: &str| {
        typed
            .get_or_init(|| without_markup(context.markdown))
            .contains(word)
    };
    let is_glued = |left: Ref<'_>, right: Ref<'_>| {
        let (end, start) = (last_word(left)?, first_word(right)?);
        let is_apart = [left, right].into_iter().any(stands_apart);
        // A single letter may be an initial that is drawn large.
        let are_words = [end, start]
            .iter()
            .all(|word| word.chars().nth(1).is_some());
        Some(is_apart || (are_words && !is_typed(&[end, start].concat())))
    };
    let gaps = nodes::gather(tree, |node, element| {
        let is_styled =
            element.filled("class").is_some() || element.name().contains('-') || stands_apart(node);
        if !is_styled || !is_inline(node) {
            return None;
        }
        let pairs = [
            node.prev_sibling().map(|left| (left, node)),
            node.next_sibling().map(|right| (node, right)),
        ];
        Some(pairs.map(|pair| {
            let (left, right) =
                pair.filter(|&(left, right)| is_inline(left) && is_inline(right))?;
            is_glued(left, right)?.then(|| right.id())
        }))
    });
    let mut gaps: Vec<_> = gaps.into_iter().flatten().flatten().collect();
    gaps.sort_unstable();
    gaps.dedup();
    for id in gaps {
        if let Some(mut right) = tree.get_mut(id) {
            right.insert_before(Node::Text(" ".into()));
        }
    }
}

/// Whether it is text, or an element whose words a reader runs into those beside it.
fn is_inline(node: Ref<'_>) -> bool {
    let name = tree::name(node);
    #[rustfmt::skip]
    let is_listed = matches!(name,
        "" | "a" | "b" | "button" | "cite" | "em" | "i" | "kbd" | "label" | "small" | "span" | "strong" | "time");
    let holds_block = || {
        tree::elements(node)
            .any(|(_, inner)| inner.is_block() || matches!(inner.name(), "br" | "sup" | "math"))
    };
    (is_listed || name.contains('-')) && !holds_block()
}

/// Whether its own style or its parent's gives it a box to itself.
fn stands_apart(node: Ref<'_>) -> bool {
    let is_shown_as = |element: Option<&Element>, kinds: &[&str]| {
        element.is_some_and(|element| {
            nodes::style(element, "display").is_some_and(|kind| kinds.contains(&kind))
                || element.has_class(kinds)
        })
    };
    is_shown_as(tree::element(node), &["block", "flex", "grid"])
        || (tree::element(node).is_some()
            && is_shown_as(
                node.parent().and_then(tree::element),
                &["flex", "inline-flex", "grid"],
            ))
}

/// Chinese and Japanese need no blank between words, and their characters have three bytes.
fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() && character.len_utf8() < 3
}

fn last_word(node: Ref<'_>) -> Option<&str> {
    let text = tree::texts(node).filter(|text| !text.is_empty()).last()?;
    // The word may end in a colon or a full stop.
    let before = text
        .trim_end_matches([':', '.', ','])
        .trim_end_matches(is_in_word);
    Some(&text[before.len()..]).filter(|word| word.starts_with(is_in_word))
}

fn first_word(node: Ref<'_>) -> Option<&str> {
    let text = tree::texts(node).find(|text| !text.is_empty())?;
    text.split(|character| !is_in_word(character))
        .next()
        .filter(|word| !word.is_empty())
}

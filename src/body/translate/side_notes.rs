//! Puts a side note in brackets. Without the site's styles it would run into its sentence.

use crate::syntax::html::tree::{self, Element, Node, Ref, Tree};

/// Tufte CSS's names, and their other spellings.
const NOTE_CLASSES: [&str; 7] = [
    "sidenote",
    "side-note",
    "sidenote-content",
    "sidenote__content",
    "marginnote",
    "margin-note",
    "marginal-note",
];
/// The character that shows the note on a narrow screen.
const TOGGLE_CLASSES: [&str; 2] = ["margin-toggle", "sidenote-toggle"];

pub(super) fn set_apart(tree: &mut Tree) {
    let (mut notes, mut toggles) = (Vec::new(), Vec::new());
    for (node, element) in tree::elements(tree.root()) {
        if element.name() == "label" && element.has_class(&TOGGLE_CLASSES) {
            if !tree::texts(node).any(|text| text.contains(char::is_alphabetic)) {
                toggles.push(node.id());
            }
        } else if is_note(element) && needs_brackets(node) {
            notes.push((node.id(), follows_a_blank(node)));
        }
    }
    tree::detach(tree, toggles);
    for (id, follows_a_blank) in notes {
        if let Some(mut note) = tree.get_mut(id) {
            note.prepend(Node::Text(if follows_a_blank { "(" } else { " (" }.into()));
            note.append(Node::Text(")".into()));
            let is_glued = note.next_sibling().is_some_and(|mut next| {
                matches!(next.value(), Node::Text(text) if text.starts_with(char::is_alphanumeric))
            });
            if is_glued {
                note.insert_after(Node::Text(" ".into()));
            }
        }
    }
}

/// A block stands apart by itself.
fn is_note(element: &Element) -> bool {
    matches!(element.name(), "span" | "small") && element.has_class(&NOTE_CLASSES)
}

fn needs_brackets(note: Ref<'_>) -> bool {
    // Some themes give the class to a wrapper around the note and the words that it is about.
    if tree::elements(note)
        .skip(1)
        .any(|(_, inner)| is_note(inner))
    {
        return false;
    }
    let mut words = tree::texts(note).map(str::trim_start);
    let first = words.find(|text| !text.is_empty());
    first.is_some_and(|text| !text.starts_with(['(', '（']))
}

fn follows_a_blank(note: Ref<'_>) -> bool {
    match note.prev_sibling().map(|previous| previous.value()) {
        Some(Node::Text(text)) => text.ends_with(char::is_whitespace),
        _ => false,
    }
}

//! Drops an opening heading that repeats the title, which a reader shows right above it.

use super::removal::Reason;
use super::tree::BodyTree;
use crate::syntax::html::tree::{self, Node, Ref};
use crate::syntax::{html, slug};

pub(super) fn drop_from(body: &mut BodyTree, title: &str) {
    let is_heading = |node| tree::element(node).is_some_and(|element| element.is_heading());
    let has_words = |node| tree::text(node).is_some_and(|text| !text.trim().is_empty());
    let mut nodes = body.tree.root().descendants();
    let first = nodes.find(|&node| is_heading(node) || has_words(node));
    if let Some(heading) = first.filter(|&node| is_heading(node))
        && !heading.descendants().any(says_more)
        && comparable(&tree::texts(heading).collect::<String>()) == comparable(title)
    {
        body.remove(heading.id(), Reason::Title);
    }
}

/// Whether the node makes a heading more than the title: a picture, a link to another page, or the
/// summary's break.
fn says_more(node: Ref<'_>) -> bool {
    match node.value() {
        Node::Element(element) => {
            let address = element.attribute("href");
            element.name() == "img" || address.is_some_and(|address| !address.starts_with('#'))
        }
        other => matches!(other, Node::Comment(_)),
    }
}

/// Whether HTML that atomgen wrote needs a tree for [`drop_from`]. Most posts are spared it.
pub(super) fn may_open(markup: &str, title: &str) -> bool {
    // Each `<` in such HTML starts a tag, and no attribute holds a `>`.
    let pieces = markup.split_inclusive('>');
    let mut before_words = pieces.take_while(|piece| piece.trim_start().starts_with('<'));
    let is_heading = |tag: &str| matches!(tag.trim_start().as_bytes(), [_, b'h', b'1'..=b'6', ..]);
    before_words.any(is_heading)
        && markup
            .split_once("</h")
            .is_some_and(|(start, _)| comparable(&html::plain_text(start)) == comparable(title))
}

/// The text without what a renderer may change: case, spaces, emphasis, the shapes of quotes,
/// dashes and dots, and an anchor's symbol.
fn comparable(text: &str) -> String {
    let is_ignored = |c: char| c.is_whitespace() || "\u{200b}¶*_`'‘’\"“”-–—…".contains(c);
    let text = slug::nfc(text).to_lowercase().replace("...", "");
    text.replace(is_ignored, "")
}

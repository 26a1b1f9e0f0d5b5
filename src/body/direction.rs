//! Marks the body of a post in a right-to-left language. Few readers tell that from `xml:lang`.

use crate::atom::LanguageTag;
use crate::syntax::html::tree::{self, Element, Node, Tree};

/// Scripts as a language tag names them (ISO 15924).
const SCRIPTS: [&str; 10] = [
    "adlm", "arab", "aran", "hebr", "mand", "nkoo", "rohg", "samr", "syrc", "thaa",
];
/// The languages that are usually written in one of them.
#[rustfmt::skip]
const LANGUAGES: [&str; 31] = [
    "acm", "aii", "apc", "ar", "arb", "arc", "ars", "ary", "arz", "azb", "bal", "ckb", "dv", "fa",
    "glk", "he", "iw", "ks", "lrc", "mzn", "nqo", "pes", "pnb", "prs", "ps", "sd", "skr", "syr",
    "ug", "ur", "yi",
];

pub(super) fn is_right_to_left(language: &LanguageTag) -> bool {
    let is_in = |list: &[&str], part: &str| list.iter().any(|one| part.eq_ignore_ascii_case(one));
    let mut parts = language.as_str().split('-');
    match (parts.next(), parts.next()) {
        (_, Some(script)) if script.len() == 4 => is_in(&SCRIPTS, script),
        (language, _) => language.is_some_and(|language| is_in(&LANGUAGES, language)),
    }
}

/// Blocks of code still run from the left.
pub(super) fn mark_right_to_left(tree: &mut Tree) {
    if !tree::has_content(tree.root()) {
        return;
    }
    let is_unmarked = |pre: &Element| pre.name() == "pre" && pre.attribute("dir").is_none();
    for id in tree::outermost(tree, |_, element| is_unmarked(element)) {
        tree::edit(tree, id, |pre| pre.set("dir", "ltr"));
    }
    let root = tree.root().id();
    let mut wrapper = tree.orphan(Node::Element(Element::new("div").with("dir", "rtl")));
    wrapper.reparent_from_id_append(root);
    // Markdown ends each block with a line break.
    if let Some(mut last) = wrapper.last_child()
        && !tree::has_words(last.as_ref())
        && tree::text(last.as_ref()).is_some()
    {
        last.detach();
    }
    let wrapper = wrapper.id();
    tree.root_mut().append_id(wrapper);
}

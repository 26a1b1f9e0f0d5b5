//! The blocks that an entry has from its page and not from its post, which `drop` could remove.

use std::collections::HashSet;

use minijinja::{Value, context};

use crate::atom::Entry;
use crate::body::{Reason, Removal};
use crate::publish::formats::html::content_or_summary;
use crate::syntax::html::tree::{self, Element, Ref};
use crate::syntax::html::{self, Losses};

fn words(text: &str) -> impl Iterator<Item = &str> {
    let all = text.split(|character: char| !character.is_alphanumeric());
    all.filter(|word| !word.is_empty())
}

/// Those that a class can name, and most of whose words are not in `markdown`.
pub(super) fn of(entry: &Entry, markdown: &str) -> Value {
    let tree = html::parse_fragment(&content_or_summary(entry), &mut Losses::default());
    let typed: HashSet<&str> = words(markdown).collect();
    let is_added = |node: Ref<'_>, element: &Element| {
        // A formula's characters, and the parts of a word in code, are not typed as they are shown.
        let is_prose = || {
            tree::find(node, "math")
                .or(tree::find(node, "pre"))
                .is_none()
        };
        let is_mostly_new = || {
            let all = tree::texts(node).flat_map(words);
            let (known, new): (Vec<_>, Vec<_>) = all.partition(|word| typed.contains(word));
            new.len() > known.len()
        };
        element.is_block() && element.filled("class").is_some() && is_prose() && is_mostly_new()
    };
    let added = tree::outermost(&tree, is_added).into_iter();
    let described = added.filter_map(|id| {
        let node = tree.get(id)?;
        let removal = Removal::new(node, node.parent()?, Reason::Drop);
        // The element may have had another name on the page.
        let classes = &removal.selector[removal.selector.find('.')?..];
        let setting = format!("drop = {}", serde_json::Value::from(classes));
        Some(context! { setting, text => removal.text })
    });
    described.collect()
}

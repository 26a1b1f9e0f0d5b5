//! Makes HTML fit for a feed: parses it, adapts it and writes it again.

use super::cleaning::{Cleaned, Cleaning};
use super::{adapt, fragment, tree, write};

/// The text of `markup`, without what it does not display.
pub(crate) fn displayed_text(markup: &str) -> String {
    let (mut tree, _) = fragment::parse(markup);
    adapt::adapt(&mut tree, false, &mut Cleaned::default());
    tree::texts(tree.root()).collect()
}

pub(crate) fn clean(markup: &str, cleaning: Cleaning<'_>) -> Cleaned {
    let (mut tree, damage) = fragment::parse(markup);
    let mut cleaned = Cleaned::of_sound(String::with_capacity(markup.len() + markup.len() / 8));
    cleaned.damage = damage;
    adapt::adapt(&mut tree, cleaning.sanitize, &mut cleaned);
    write::write(&tree, cleaning, &mut cleaned);
    if cleaned.is_foreign && cleaning.xhtml && !cleaning.sanitize {
        // It will be published as HTML, in which a script's text is not escaped.
        let as_html = Cleaning {
            xhtml: false,
            ..cleaning
        };
        cleaned.markup.clear();
        cleaned.has_break = false;
        write::write(&tree, as_html, &mut cleaned);
    }
    cleaned
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_styles_give_well_formed_markup_without_the_hidden_text() {
        #[rustfmt::skip]
        let pieces = [
            "<style>", "</style>", "<svg>", "</svg>", "<rect class=a style='", "<p id=é style='",
            "'>", "<span class=sidenote>", "<img data-src=/a data-srcset=',a/ 1x'>", "<noscript>",
            "<x-y>", "é", ".a", "#é", "*", " ", ">", ",", "{", "}", ";", "(", ")", "[", "\\", "/*",
            "@media", "fill:", "display:none", "left:-1e99", "var(--a,", "url(#", "!important",
        ];
        let cleaning = Cleaning {
            resolve: &str::to_owned,
            sanitize: true,
            xhtml: true,
            summary: false,
            own_break: None,
        };
        let mut random = fastrand::Rng::with_seed(13);
        for _ in 0..2000 {
            let soup: String = (0..random.usize(..30))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let cleaned = clean(&format!("<i hidden>secret</i>{soup}"), cleaning).markup;
            let is_well_formed = roxmltree::Document::parse(&format!("<a>{cleaned}</a>")).is_ok();
            assert!(is_well_formed && !cleaned.contains("secret"), "{soup}");
        }
    }
}

//! Makes HTML fit for a feed: parses it, adapts it and writes it again.

use super::losses::Losses;
use super::write::{self, Cleaned, Cleaning};
use super::{adapt, fragment, tree};

/// The text of `markup`, without what it does not display.
pub(crate) fn displayed_text(markup: &str) -> String {
    let losses = &mut Losses::default();
    let mut tree = fragment::parse_fragment(markup, losses);
    adapt::reveal(&mut tree, false, losses);
    tree::texts(tree.root()).collect()
}

pub(crate) fn clean(markup: &str, cleaning: Cleaning<'_>) -> Cleaned {
    let mut done = Cleaned::default();
    let mut tree = fragment::parse_fragment(markup, &mut done.losses);
    for part in adapt::reveal(&mut tree, cleaning.sanitize, &mut done.losses) {
        part.report(&tree, &mut done.losses);
    }
    if cleaning.sanitize {
        adapt::replace_scripted(&mut tree, &mut done.losses);
    }
    write::write_into(&tree, cleaning, &mut done);
    done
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

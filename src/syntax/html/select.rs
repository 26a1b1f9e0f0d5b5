//! CSS selectors, matched by scraper.

use scraper::selector::ToCss;
use scraper::{ElementRef, Html};

use crate::diagnostic::limits;

/// A list of CSS selectors.
#[derive(Debug, Clone)]
pub(crate) struct Selector {
    text: String,
    parsed: scraper::Selector,
    /// For `table > tr`, which is written from a page's source, where `<tbody>` may be left out.
    through_tbody: Option<scraper::Selector>,
}

impl Selector {
    pub(crate) fn new(text: &str) -> Option<Self> {
        // The parser and the matcher both recurse.
        let nesting = text.matches(['(', '[', '{']).count();
        if text.len() > limits::SELECTOR_BYTES || nesting > limits::SELECTOR_BRACKETS {
            return None;
        }
        let parse = |text: &str| scraper::Selector::parse(text).ok();
        let parsed = parse(text).or_else(|| parse(&without_browser_states(text)))?;
        let css = parsed.to_css_string();
        let through_tbody = if css.contains(" > tr") {
            parse(&css.replace(" > tr", " > tbody > tr"))
        } else {
            None
        };
        Some(Self {
            text: text.to_owned(),
            parsed,
            through_tbody,
        })
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// The elements that match, in the order of the page.
    pub(crate) fn all<'a>(&self, page: &'a Html) -> impl Iterator<Item = ElementRef<'a>> {
        matches_in(page, &self.parsed)
    }

    pub(crate) fn first<'a>(&self, page: &'a Html) -> Option<ElementRef<'a>> {
        let in_table = || matches_in(page, self.through_tbody.as_ref()?).next();
        self.all(page).next().or_else(in_table)
    }
}

/// `Html::select` would also find detached elements, in the order in which they were made.
fn matches_in<'a>(
    page: &'a Html,
    selector: &scraper::Selector,
) -> impl Iterator<Item = ElementRef<'a>> {
    let root = page.root_element();
    let itself = selector.matches(&root).then_some(root);
    itself.into_iter().chain(root.select(selector))
}

/// scraper refuses the pseudo-classes that a browser works out. Here they match nothing.
fn without_browser_states(text: &str) -> String {
    const NOTHING: &str = ":not(*)";
    let mut pieces = text.split(":lang(");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.split_once(')').map_or(piece, |(_, rest)| rest);
        plain.extend([NOTHING, rest]);
    }
    for state in [":link", ":visited", ":hover", ":active", ":focus"] {
        plain = plain.replace(state, NOTHING);
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_match_in_the_page_is_found() {
        let page = Html::parse_document(
            "<html id=root><main id=m><p id=a class='x\ty' lang=en-GB><p id=b data-k='1,2'>\
             <div id=c><img></div></main><table><tr><td id=d></table>",
        );
        for (selector, id) in [
            ("html", Some("root")),
            ("#b, MAIN > .y", Some("a")),
            ("[lang|=en] + p", Some("b")),
            ("[data-k='1,2']", Some("b")),
            ("p:not(:first-child)", Some("b")),
            ("p ~ :has(> img)", Some("c")),
            ("table > tr > td", Some("d")),
            ("table > tbody td", Some("d")),
            ("main:hover, p:lang(en), div", Some("c")),
            ("article", None),
        ] {
            let found = Selector::new(selector).unwrap().first(&page);
            assert_eq!(found.and_then(|found| found.attr("id")), id, "{selector}");
        }
    }

    #[test]
    fn what_is_no_selector_or_nests_too_deep_is_refused() {
        for text in ["", "a >", "a,", ":nonsense", &":is(".repeat(900)] {
            assert!(Selector::new(text).is_none(), "{text}");
        }
        let deepest = ":is(".repeat(limits::SELECTOR_BRACKETS) + "p";
        let page = Html::parse_document("<p>");
        assert!(Selector::new(&deepest).unwrap().first(&page).is_some());
    }
}

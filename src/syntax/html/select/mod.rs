//! CSS selectors, which Servo's `selectors` reads and matches.

mod subject;

use cssparser::ToCss;
use scraper::selector::{Parser, Simple};
use selectors::matching::{self, MatchingContext, SelectorCaches};
use selectors::parser::{ParseRelative, SelectorList};

use crate::diagnostic::limits;
use crate::syntax::html::tree::{NodeId, Tree};
use subject::Subject;

/// A list of CSS selectors.
#[derive(Debug, Clone)]
pub(crate) struct Selector {
    text: String,
    parsed: SelectorList<Simple>,
    /// For `table > tr`, which is written from a page's source, where `<tbody>` may be left out.
    through_tbody: Option<SelectorList<Simple>>,
}

impl Selector {
    pub(crate) fn new(text: &str) -> Option<Self> {
        // The parser and the matcher both recurse.
        let nesting = text.matches(['(', '[', '{']).count();
        if text.len() > limits::SELECTOR_BYTES || nesting > limits::SELECTOR_BRACKETS {
            return None;
        }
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
    pub(crate) fn all(&self, page: &Tree) -> Vec<NodeId> {
        let found = matches_in(page, &self.parsed);
        match &self.through_tbody {
            Some(in_table) if found.is_empty() => matches_in(page, in_table),
            _ => found,
        }
    }
}

fn parse(text: &str) -> Option<SelectorList<Simple>> {
    let mut tokens = cssparser::Parser::new(text);
    SelectorList::parse(&Parser, &mut tokens, ParseRelative::No).ok()
}

fn matches_in(page: &Tree, list: &SelectorList<Simple>) -> Vec<NodeId> {
    let mut caches = SelectorCaches::default();
    let mut context = MatchingContext::new(
        matching::MatchingMode::Normal,
        None,
        &mut caches,
        matching::QuirksMode::NoQuirks,
        matching::NeedsSelectorFlags::No,
        matching::MatchingForInvalidation::No,
    );
    let subjects = page.root().descendants().filter_map(Subject::of);
    subjects
        .filter(|subject| matching::matches_selector_list(list, subject, &mut context))
        .map(|subject| subject.node.id())
        .collect()
}

/// The parser refuses the pseudo-classes that a browser works out. Here they match nothing.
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
    use crate::syntax::html::{parse_document, tree};

    #[test]
    fn the_first_match_in_the_page_is_found() {
        let page = parse_document(
            "<html id=root><main id=m><p id=a class='x\ty' lang=en-GB><p id=b data-k='1,2'>\
             <div id=c><img></div></main><table><tr><td id=d></table>",
        )
        .unwrap();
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
            let found = Selector::new(selector).unwrap().all(&page);
            let found = found.first().and_then(|&id| tree::element(page.get(id)?));
            assert_eq!(found.and_then(|found| found.filled("id")), id, "{selector}");
        }
    }

    #[test]
    fn what_is_no_selector_or_nests_too_deep_is_refused() {
        for text in ["", "a >", "a,", ":nonsense", &":is(".repeat(900)] {
            assert!(Selector::new(text).is_none(), "{text}");
        }
        let deepest = ":is(".repeat(limits::SELECTOR_BRACKETS) + "p";
        let page = parse_document("<p>").unwrap();
        assert_eq!(Selector::new(&deepest).unwrap().all(&page).len(), 1);
    }
}

//! Makes links of the bare addresses in prose.

use std::sync::LazyLock;

use linkify::{LinkFinder, LinkKind};
use memchr::memmem::Finder;

use crate::body::markdown::embeds;
use crate::syntax::iri;
use crate::syntax::scan::{each_marked, is};
use crate::syntax::xml::push_escaped;

/// False if every address in `markdown` is plainly that of a link or in an attribute.
pub(super) fn may_occur_in(markdown: &str) -> bool {
    static CLUES: LazyLock<[Finder<'static>; 2]> =
        LazyLock::new(|| [Finder::new("://"), Finder::new("www.")]);
    let is_bare = |at: usize| {
        let before = markdown[..at].trim_end_matches("://");
        let before = ["https", "http"]
            .into_iter()
            .find_map(|scheme| before.strip_suffix(scheme))
            .unwrap_or(before);
        !before.ends_with("](") && !before.ends_with("=\"")
    };
    CLUES
        .iter()
        .any(|clue| clue.find_iter(markdown.as_bytes()).any(is_bare))
}

/// Appends `text` as HTML, with each `http://`, `https://` and `www.` address as a link.
pub(super) fn push(out: &mut String, text: &str) {
    if !has_clue(text.as_bytes()) {
        return push_escaped(out, text);
    }
    let mut finder = LinkFinder::new();
    finder.kinds(&[LinkKind::Url]).url_must_have_scheme(false);
    let mut done = 0;
    for found in finder.links(text) {
        let shown = found.as_str().split(ends_address).next().unwrap_or("");
        let starts_with = |prefix: &str| {
            let start = shown.get(..prefix.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        };
        let scheme = if starts_with("http://") || starts_with("https://") {
            ""
        } else if starts_with("www.") {
            "http://"
        } else {
            continue;
        };
        // Resolving it escapes what an address may not hold. The base plays no part.
        let address = iri::resolve("http://host/", &[scheme, shown].concat());
        push_escaped(out, &text[done..found.start()]);
        out.push_str(&embeds::link(&address, shown));
        done = found.start() + shown.len();
    }
    push_escaped(out, &text[done..]);
}

fn has_clue(text: &[u8]) -> bool {
    let mut has_clue = false;
    each_marked(
        text,
        |bytes| is(bytes, b':') | is(bytes, b'.'),
        |at| has_clue |= text[at..].starts_with(b"://") || text[..=at].ends_with(b"www."),
    );
    has_clue
}

/// Chinese and Japanese put no space after an address, only their own punctuation. U+FFFE starts
/// an embed's placeholder.
fn ends_address(character: char) -> bool {
    matches!(
        character,
        '\u{3000}'..='\u{303f}' | '\u{ff00}'..='\u{ff20}' | '“' | '”' | '‘' | '’' | '\u{fffe}'
    )
}

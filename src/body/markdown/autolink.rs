//! Makes links of the bare addresses in prose.

use std::sync::LazyLock;

use linkify::{LinkFinder, LinkKind};
use memchr::memmem::Finder;

use super::embeds;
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
    let bytes = text.as_bytes();
    let mut has_clue = false;
    each_marked(
        bytes,
        |bytes| is(bytes, b':') | is(bytes, b'.'),
        |at| has_clue |= bytes[at..].starts_with(b"://") || bytes[..=at].ends_with(b"www."),
    );
    let mut done = 0;
    if has_clue {
        for found in LinkFinder::new()
            .kinds(&[LinkKind::Url])
            .url_must_have_scheme(false)
            .links(text)
        {
            // Chinese and Japanese put no space after an address, only their own punctuation.
            let shown = found
                .as_str()
                .split(|c| matches!(c, '\u{3000}'..='\u{303f}' | '\u{ff00}'..='\u{ff20}' | '\u{fffe}' | '“' | '”'))
                .next()
                .unwrap_or("");
            let starts = |prefix: &str| {
                shown
                    .get(..prefix.len())
                    .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
            };
            let scheme = match () {
                () if starts("http://") || starts("https://") => "",
                () if starts("www.") => "http://",
                () => continue,
            };
            push_escaped(out, &text[done..found.start()]);
            out.push_str(&embeds::link(
                &iri::resolve("http://host/", &format!("{scheme}{shown}")),
                shown,
            ));
            done = found.start() + shown.len();
        }
    }
    push_escaped(out, &text[done..]);
}

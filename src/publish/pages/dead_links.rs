//! The warning for addresses in a post at which the site has nothing.

use std::borrow::Cow;

use crate::diagnostic::{Code, Diagnostic};
use crate::posts::{Exposure, Post};
use crate::syntax::iri::{self, Parts};
use crate::syntax::paths;
use crate::syntax::source::Source;

/// The most addresses that are searched for in the post's text, to find the line for the warning.
const MOST_SOUGHT: usize = 100;

/// One warning for all of `dead`, less those that the post's `findings` name already.
pub(super) fn dead_links(
    dead: &[Cow<'_, str>],
    post: &Post,
    source: &Source,
    findings: &[Diagnostic],
) -> Option<Diagnostic> {
    let has_missing_picture = findings.iter().any(|found| found.is(Code::MissingPicture));
    let is_named = |address: &str| {
        (has_missing_picture && paths::is_picture(Parts::of(address).path))
            || findings
                .iter()
                .any(|found| found.message().contains(address))
    };
    // Something else may serve a part of the host, and a full address shows that it is meant.
    let find = |words: &str| memchr::memmem::find(source.text.as_bytes(), words.as_bytes());
    let sought = dead.iter().take(MOST_SOUGHT);
    let mut unexplained = sought.filter(|address| !is_named(address) && find(address).is_none());
    let first = unexplained.next()?;
    let message = match unexplained.find(|address| *address != first) {
        Some(_) => format!("nothing is published at {first}, nor at other addresses in this post"),
        None => format!("nothing is published at {first}"),
    };
    let help =
        "add the file or correct the link; if something else serves it, write its full address";
    let warning = Diagnostic::warning("dead-link", message).with_help(help);
    let name = iri::decode(paths::name_of(Parts::of(first).path.trim_end_matches('/')));
    Some(match find(&name) {
        Some(offset) if post.exposure != Exposure::Protected => source.place(warning, offset),
        _ => warning.in_file(&post.file),
    })
}

//! Marks the body of a post in a right-to-left language. Few readers tell that from `xml:lang`.

use crate::atom::{LanguageTag, TextBody, Xhtml};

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

pub(super) fn mark_right_to_left(body: &mut TextBody) {
    match body {
        TextBody::Html(markup) => *markup = marked(markup),
        TextBody::Xhtml(markup) => *markup = Xhtml::from_cleaned(marked(markup.as_str())),
        TextBody::Plain(_) => {}
    }
}

/// `markup` is clean, so each `<` in it starts a tag. Blocks of code still run from the left.
fn marked(markup: &str) -> String {
    if markup.is_empty() {
        return String::new();
    }
    let mut pieces = markup.split("<pre");
    let mut out = format!("<div dir=\"rtl\">{}", pieces.next().unwrap_or(""));
    for piece in pieces {
        let attributes = piece.split('>').next().unwrap_or("");
        out.push_str("<pre");
        if piece.starts_with([' ', '>']) && !attributes.contains(" dir=\"") {
            out.push_str(" dir=\"ltr\"");
        }
        out.push_str(piece);
    }
    out + "</div>"
}

//! Which characters and names XML allows, and how text is escaped.

use std::borrow::Cow;

use crate::syntax::scan::{any_marked, each_marked, is, is_between};

/// The `Char` production of XML 1.0 section 2.2.
pub(crate) fn is_allowed(character: char) -> bool {
    !matches!(character, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}'
        | '\u{fffe}' | '\u{ffff}')
}

/// False for nearly every text: one with no control character but tabs and line feeds.
fn may_need_care(text: &str) -> bool {
    // 0xEF starts U+FFFE and U+FFFF.
    any_marked(text.as_bytes(), |bytes| {
        is_between(bytes, 0, 8) | is_between(bytes, 0x0b, 0x1f) | is(bytes, 0xef)
    })
}

/// The first character that XML forbids, and its offset.
pub(crate) fn find_forbidden(text: &str) -> Option<(usize, char)> {
    may_need_care(text).then(|| {
        text.char_indices()
            .find(|&(_, character)| !is_allowed(character))
    })?
}

pub(crate) fn without_forbidden(text: &str) -> Cow<'_, str> {
    match find_forbidden(text) {
        Some(_) => text
            .chars()
            .filter(|&character| is_allowed(character))
            .collect::<String>()
            .into(),
        None => text.into(),
    }
}

/// Appends `text` with `&`, `<` and `>` escaped, and nothing else changed.
pub(crate) fn push_escaped(out: &mut String, text: &str) {
    let mut done = 0;
    each_marked(
        text.as_bytes(),
        |bytes| is(bytes, b'&') | is(bytes, b'<') | is(bytes, b'>'),
        |at| {
            out.push_str(&text[done..at]);
            match text.as_bytes()[at] {
                b'&' => out.push_str("&amp;"),
                byte => out.push_str(if byte == b'<' { "&lt;" } else { "&gt;" }),
            }
            done = at + 1;
        },
    );
    out.push_str(&text[done..]);
}

/// `text` as [`push_escaped`] writes it.
pub(crate) fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    push_escaped(&mut out, text);
    out
}

/// Appends character data that a parser reads back as `text`, less what XML forbids.
pub(crate) fn push_text(out: &mut String, text: &str) {
    if !may_need_care(text) {
        return push_escaped(out, text);
    }
    // A parser would turn a literal carriage return into a line feed.
    for (index, piece) in without_forbidden(text).split('\r').enumerate() {
        if index > 0 {
            out.push_str("&#13;");
        }
        push_escaped(out, piece);
    }
}

/// Appends ` name="value"`, in a form that is both XML and HTML.
pub(crate) fn push_attribute(out: &mut String, name: &str, value: &str) {
    out.push(' ');
    out.push_str(name);
    out.push_str("=\"");
    let is_special = |bytes| {
        is_between(bytes, 0, 0x1f)
            | is(bytes, b'&')
            | is(bytes, b'<')
            | is(bytes, b'>')
            | is(bytes, b'"')
            | is(bytes, 0xef)
    };
    if !any_marked(value.as_bytes(), is_special) {
        out.push_str(value);
    } else {
        for character in value.chars().filter(|&character| is_allowed(character)) {
            match character {
                '&' => out.push_str("&amp;"),
                '<' => out.push_str("&lt;"),
                '>' => out.push_str("&gt;"),
                '"' => out.push_str("&quot;"),
                // A parser would turn these into spaces.
                '\t' => out.push_str("&#9;"),
                '\n' => out.push_str("&#10;"),
                '\r' => out.push_str("&#13;"),
                _ => out.push(character),
            }
        }
    }
    out.push('"');
}

/// A name without a prefix, in the ASCII subset that every XML parser accepts.
pub(crate) fn is_plain_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

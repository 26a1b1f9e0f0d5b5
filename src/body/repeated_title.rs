//! Drops an opening heading that repeats the title, which a reader shows right above it.

use std::ops::Range;

use crate::syntax::{html, slug};

pub(super) fn drop_from(body: &mut String, title: &str) {
    let Some(span) = opening_heading(body) else {
        return;
    };
    let heading = &body[span.clone()];
    let mut addresses = heading.split("href=").skip(1);
    let links_away = addresses.any(|value| !value.trim_start_matches(['"', '\'']).starts_with('#'));
    let holds_more = ["<img", "<!--"].iter().any(|tag| heading.contains(tag));
    if !links_away && !holds_more && comparable(&html::plain_text(heading)) == comparable(title) {
        body.replace_range(span, "");
    }
}

/// The first heading, if only tags and comments stand before it.
fn opening_heading(body: &str) -> Option<Range<usize>> {
    let mut rest = body.trim_start();
    loop {
        let end_mark = match rest.as_bytes() {
            [b'<', b'h', level @ b'1'..=b'6', b' ' | b'>', ..] => {
                let end_tag = format!("</h{}>", char::from(*level));
                let start = body.len() - rest.len();
                return Some(start..start + rest.find(&end_tag)? + end_tag.len());
            }
            [b'<', b'!', b'-', b'-', ..] => "-->",
            [b'<', ..] => ">",
            _ => return None,
        };
        rest = rest.split_once(end_mark)?.1.trim_start();
    }
}

/// Without what a renderer changes or adds: case, blanks, marks of emphasis, the shapes of quotes,
/// dashes and dots, and the sign of an anchor.
fn comparable(text: &str) -> String {
    let is_ignored = |c: char| c.is_whitespace() || "\u{200b}¶*_`'‘’\"“”-–—…".contains(c);
    let text = slug::nfc(text).to_lowercase().replace("...", "");
    text.replace(is_ignored, "")
}

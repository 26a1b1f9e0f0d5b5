//! Smart punctuation and emoji codes.

use std::borrow::Cow;

use crate::site::conventions::dialect::Punctuation;

/// The site's symbol for the English one that the parser made, between `before` and `after`.
pub(super) fn symbol<'p>(
    punctuation: &'p Punctuation,
    english: &str,
    before: &str,
    after: &str,
) -> Option<&'p str> {
    let follows_word = before.ends_with(char::is_alphanumeric);
    let precedes_word = after.starts_with(char::is_alphanumeric);
    let symbol = match english {
        "‘" => &punctuation.left_single,
        "’" if follows_word && precedes_word => &punctuation.apostrophe,
        "’" => &punctuation.right_single,
        // The parser takes any quote without a partner for an opening one, as in `a 5" disk`.
        "“" if follows_word && after.starts_with([' ', '\n']) => &punctuation.right_double,
        "“" => &punctuation.left_double,
        "”" => &punctuation.right_double,
        "–" => &punctuation.two_hyphens,
        "—" => &punctuation.three_hyphens,
        "…" => &punctuation.three_dots,
        _ => &None,
    };
    symbol.as_deref()
}

/// Whether `text` ends in a bare address or a `{#heading-id}`, whose symbols must stay as they are.
pub(super) fn ends_in_name(text: &str) -> bool {
    const LONGEST_ADDRESS: usize = 2048;
    let near = &text[text.floor_char_boundary(text.len().saturating_sub(LONGEST_ADDRESS))..];
    let word = near.rsplit(char::is_whitespace).next().unwrap_or("");
    word.contains("://") || word.contains("www.") || word.starts_with("{#")
}

/// `text` with each of GitHub's codes, such as `:tea:`, as its emoji.
pub(super) fn with_emoji(text: &str) -> Cow<'_, str> {
    let (mut replaced, mut done) = (String::new(), 0);
    let mut opener = None;
    for colon in memchr::memchr_iter(b':', text.as_bytes()) {
        if let Some(start) = opener.replace(colon)
            && let Some(emoji) = emojis::get_by_shortcode(&text[start + 1..colon])
            && !ends_in_name(&text[done..start])
        {
            replaced.extend([&text[done..start], emoji.as_str()]);
            (done, opener) = (colon + 1, None);
        }
    }
    if done == 0 {
        text.into()
    } else {
        (replaced + &text[done..]).into()
    }
}

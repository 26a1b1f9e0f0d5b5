//! A post's own `excerpt_separator`, which Jekyll and Eleventy read from its front matter.

use super::code_ranges::CodeRanges;
use crate::posts;
use crate::site::conventions::dialect::comment_text;
use crate::syntax::data::Layers;

/// `text` with the usual break comment where the post's own separator first stands outside code.
pub(super) fn with_own_break(text: &str, front: &Layers<'_>) -> Option<String> {
    let separator = front.at("excerpt_separator")?.as_text()?;
    if separator.is_empty() || posts::has_too_much_markup(text) {
        return None;
    }
    let start = text.len() - text.trim_start().len();
    let code = CodeRanges::of(text);
    let mut places = text[start..]
        .match_indices(separator)
        .map(|(at, _)| start + at);
    let (above, rest) = text.split_at(places.find(|&at| !code.contains(at))?);
    Some(if comment_text(separator).is_some() {
        [above, "<!--more-->", &rest[separator.len()..]].concat()
    } else if above.ends_with('\n') || rest.starts_with('\n') {
        [above, "\n\n<!--more-->\n", rest].concat()
    } else {
        [above, "<!--more-->", rest].concat()
    })
}

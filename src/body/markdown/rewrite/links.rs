//! Links that CommonMark does not know.

use super::lines::first_line;
use super::rule::{Edit, Near};
use crate::body::markdown::held::{self, Held, Holder};

/// `[text](my file.pdf)`, which CommonMark takes only in angle brackets.
pub(super) fn address_with_spaces(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let (written, _) = first_line(&near.rest[2..]).split_once(')')?;
    let address = written.trim();
    let (_, extension) = address.rsplit_once('.')?;
    let is_file =
        (2..=4).contains(&extension.len()) && extension.chars().all(char::is_alphanumeric);
    let needs_brackets =
        is_file && address.contains(' ') && !address.contains(['"', '\'', '<', '>', '(', '[']);
    needs_brackets.then(|| Edit::replace(written.len() + 2, format!("](<{address}>")))
}

/// `[[Page]]`, `[[page#heading|label]]` and `![[picture.png]]`. Nested lists, indexes such as
/// `a[[i]]`, shell tests and `[[1]](address)` are none.
pub(super) fn wiki_link(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let Near { before, rest } = near;
    let inner = &rest[2..2 + rest[2..].find(['[', ']', '\n'])?];
    let after = rest[2 + inner.len()..].strip_prefix("]]")?;
    let is_attached = before.ends_with(|c: char| c.is_ascii_alphanumeric() || "[]\\$".contains(c))
        || after.starts_with(['(', '[']);
    let is_name = inner.trim() == inner
        && inner.contains(|c: char| c.is_alphabetic() || c == '-')
        && !inner.starts_with([':', '"', '\'', '^', '$', '-'])
        && !held::is_in(inner);
    if is_attached || !is_name {
        return None;
    }
    let length = inner.len() + "[[]]".len();
    if inner.trim_matches('_').eq_ignore_ascii_case("toc") && near.fills_line(length) {
        return Some(Edit::replace(length, holder.block(Held::Contents)));
    }
    let (target, label) = match inner.split_once('|') {
        // In a table the bar is escaped.
        Some((target, label)) => (target.trim_end_matches('\\'), Some(label.trim())),
        None => (inner, None),
    };
    let is_picture = before.ends_with('!');
    let mark = if is_picture { "!" } else { "" };
    let word = holder.word(Held::WikiLink {
        target: target.trim().to_owned(),
        label: label.map(str::to_owned),
        is_picture,
        written: [mark, &rest[..length]].concat(),
    });
    Some(Edit::replace(length, word).reaching_back(mark.len()))
}

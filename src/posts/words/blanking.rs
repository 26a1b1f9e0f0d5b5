//! Takes out of a post's Markdown what its page will not show as it is written.

use std::borrow::Cow;

use crate::syntax::protected;

/// The placeholder for a password-protected part that was taken out.
pub(super) const PROTECTED: char = '\u{fffb}';
/// The placeholder for a template tag that was taken out.
pub(crate) const TAG: char = '\u{fffc}';

/// `markdown` with [`TAG`] for each `{{ … }}` and `{% … %}`, which `visit` is given.
pub(crate) fn without_tags(markdown: &str, mut visit: impl FnMut(&str)) -> Cow<'_, str> {
    let (mut plain, mut done) = (String::new(), 0);
    // An end that is not found once is not searched for again.
    let mut ends = [Some("}}"), Some("%}")];
    for start in memchr::memchr_iter(b'{', markdown.as_bytes()) {
        let end = match markdown.as_bytes().get(start + 1) {
            Some(b'{') if start >= done => &mut ends[0],
            Some(b'%') if start >= done => &mut ends[1],
            _ => continue,
        };
        let Some(length) = end.and_then(|end| markdown[start..].find(end)) else {
            *end = None;
            continue;
        };
        plain.push_str(&markdown[done..start]);
        plain.push(TAG);
        done = start + length + 2;
        visit(&markdown[start..done]);
    }
    if done == 0 {
        return markdown.into();
    }
    (plain + &markdown[done..]).into()
}

/// `markdown` with [`PROTECTED`] for each part that the site encrypts, or that looks like one.
pub(crate) fn without_protected_parts(markdown: &str) -> Cow<'_, str> {
    let (mut open, mut done) = (String::new(), 0);
    for part in protected::parts(markdown, |_, _| false) {
        open.push_str(&markdown[done..part.range.start]);
        open.push(PROTECTED);
        done = part.range.end;
    }
    if done == 0 {
        return markdown.into();
    }
    (open + &markdown[done..]).into()
}

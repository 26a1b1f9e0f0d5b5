//! Names and tags (XML 1.0 sections 2.3 and 3.1).

use std::ops::Range;

use super::patched::Fault;
use crate::diagnostic::{limits, quoted};

pub(super) const SPACE: [char; 4] = [' ', '\t', '\r', '\n'];

pub(super) struct StartTag<'t> {
    pub start: usize,
    pub name: &'t str,
    pub attributes: Vec<TagAttribute<'t>>,
    /// Where its `>` or `/>` begins.
    pub closer: usize,
    pub end: usize,
}

pub(super) struct TagAttribute<'t> {
    pub name: &'t str,
    pub outer: Range<usize>,
    /// Within the quotes.
    pub value: Range<usize>,
}

impl<'t> StartTag<'t> {
    /// Nothing if the `<` at `start` is only text, as in `a < b` or `<me@example.org>`.
    pub(super) fn read(text: &'t str, start: usize) -> Result<Option<Self>, Fault> {
        let Some(name) = qualified_name(&text[start + 1..]) else {
            return Ok(None);
        };
        let mut at = start + 1 + name.len();
        if !text[at..].starts_with(|next| SPACE.contains(&next) || next == '>' || next == '/') {
            return Ok(None);
        }
        let mut attributes = Vec::new();
        loop {
            let next = after_space(text, at);
            let mut closers = [">", "/>"].into_iter();
            if let Some(closer) = closers.find(|closer| text[next..].starts_with(closer)) {
                return Ok(Some(Self {
                    start,
                    name,
                    attributes,
                    closer: next,
                    end: next + closer.len(),
                }));
            }
            if attributes.len() == limits::ATTRIBUTES {
                return Err(too_many_attributes(start));
            }
            let attribute = if next > at {
                attribute_at(text, next)
            } else {
                Err(next)
            };
            let cause = || format!("the tag {} cannot be read", quoted(name));
            let attribute = attribute.map_err(|at| Fault::form(cause(), at))?;
            at = attribute.outer.end;
            attributes.push(attribute);
        }
    }

    pub(super) fn is_empty_element(&self) -> bool {
        self.end - self.closer == "/>".len()
    }
}

pub(super) fn too_many_attributes(at: usize) -> Fault {
    let most = limits::ATTRIBUTES;
    let what = format!("has an element with more than {most} attributes or namespaces");
    Fault::Limit { what, at }
}

/// The error is how far the text was read.
fn attribute_at(text: &str, start: usize) -> Result<TagAttribute<'_>, usize> {
    let name = qualified_name(&text[start..]).ok_or(start)?;
    let equals = after_space(text, start + name.len());
    if !text[equals..].starts_with('=') {
        return Err(equals);
    }
    let opener = after_space(text, equals + 1);
    let Some(&quote @ (b'"' | b'\'')) = text.as_bytes().get(opener) else {
        return Err(opener);
    };
    let length = memchr::memchr(quote, &text.as_bytes()[opener + 1..]).ok_or(text.len())?;
    let value = opener + 1..opener + 1 + length;
    Ok(TagAttribute {
        name,
        outer: start..value.end + 1,
        value,
    })
}

/// Where the end tag of `name` ends, if there is one at `start`.
pub(super) fn end_tag(text: &str, start: usize, name: &str) -> Option<usize> {
    let rest = text[start..].strip_prefix("</")?.strip_prefix(name)?;
    let rest = rest.trim_start_matches(SPACE).strip_prefix('>')?;
    Some(text.len() - rest.len())
}

pub(super) fn after_space(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start_matches(SPACE).len()
}

/// A name's prefix, which may be empty, and its local part.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

/// The name that `text` starts with, and its prefix if it has one.
pub(super) fn qualified_name(text: &str) -> Option<&str> {
    let first = plain_name(text)?;
    match text[first.len()..].strip_prefix(':').and_then(plain_name) {
        Some(local) => Some(&text[..first.len() + 1 + local.len()]),
        None => Some(first),
    }
}

/// The name without a colon that `text` starts with.
pub(super) fn plain_name(text: &str) -> Option<&str> {
    let continues_name = |character| {
        starts_name(character)
            || matches!(character, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}')
    };
    let rest = text.strip_prefix(starts_name)?;
    Some(&text[..text.len() - rest.trim_start_matches(continues_name).len()])
}

fn starts_name(character: char) -> bool {
    matches!(character, 'a'..='z' | 'A'..='Z' | '_' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}'
        | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}'
        | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}'
        | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}')
}

/// Where the first `closer` at or after `from` ends.
pub(super) fn end_of(text: &str, from: usize, closer: &str) -> Result<usize, Fault> {
    match memchr::memmem::find(&text.as_bytes()[from..], closer.as_bytes()) {
        Some(found) => Ok(from + found + closer.len()),
        None => Err(Fault::form(format!("a `{closer}` is missing"), text.len())),
    }
}

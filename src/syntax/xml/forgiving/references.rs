//! What follows an `&` (XML 1.0 section 4.1): mending it, and reading it once it is mended.

use std::collections::HashMap;
use std::ops::Range;

use html5ever::data::NAMED_ENTITIES;

use super::patched::{Fault, Patched};
use super::tag::{StartTag, end_of, plain_name};
use crate::diagnostic::limits;
use crate::syntax::source::with_unix_line_ends;
use crate::syntax::xml::escape::is_allowed;

const PREDEFINED: [(&str, char); 5] = [
    ("&lt;", '<'),
    ("&gt;", '>'),
    ("&amp;", '&'),
    ("&quot;", '"'),
    ("&apos;", '\''),
];

/// The entities that a document's DOCTYPE declares.
#[derive(Default)]
pub(super) struct Entities<'t> {
    pub values: HashMap<&'t str, &'t str>,
    /// How many bytes of them have been used.
    spent: usize,
}

enum Reference<'t> {
    /// One that every XML parser knows.
    Sound(char),
    /// The number of a character that XML forbids.
    Forbidden,
    Named(&'t str),
    /// The `&` is only text.
    Bare,
}

/// What the `&` that `text` starts with begins, and the length of that.
fn reference(text: &str) -> (Reference<'_>, usize) {
    if let Some((name, character)) = PREDEFINED.iter().find(|(name, _)| text.starts_with(name)) {
        return (Reference::Sound(*character), name.len());
    }
    let numeric = |opener: &str, radix| {
        let rest = text.strip_prefix(opener)?;
        let digits = &rest[..rest.find(|digit: char| !digit.is_digit(radix))?];
        if digits.is_empty() || !rest[digits.len()..].starts_with(';') {
            return None;
        }
        let number = u32::from_str_radix(digits, radix).ok();
        let character = number.and_then(char::from_u32).filter(|&c| is_allowed(c));
        let found = character.map_or(Reference::Forbidden, Reference::Sound);
        Some((found, opener.len() + digits.len() + 1))
    };
    let named = || {
        let name = plain_name(&text[1..]).filter(|name| text[1 + name.len()..].starts_with(';'))?;
        Some((Reference::Named(name), name.len() + 2))
    };
    let found = numeric("&#x", 16).or_else(|| numeric("&#", 10));
    found.or_else(named).unwrap_or((Reference::Bare, 1))
}

impl Entities<'_> {
    /// Mends a stretch of text, or an attribute's value, in which no `<` begins a tag.
    pub(super) fn mend(
        &mut self,
        text: &mut Patched<'_>,
        range: Range<usize>,
    ) -> Result<(), Fault> {
        let (input, mut at) = (&text.input[..range.end], range.start);
        while let Some(found) = memchr::memchr3(b'&', b'<', b']', &input.as_bytes()[at..]) {
            let (start, rest) = (at + found, &input[at + found..]);
            let mut mended = String::new();
            let length = if rest.starts_with('&') {
                let (found, length) = reference(rest);
                if matches!(found, Reference::Sound(_)) {
                    at = start + length;
                    continue;
                }
                self.write(&found, 0, &mut mended, text, start)?;
                length
            } else if rest.starts_with('<') {
                mended.push_str("&lt;");
                1
            } else if rest.starts_with("]]>") {
                mended.push_str("]]&gt;");
                "]]>".len()
            } else {
                at = start + 1;
                continue;
            };
            // Where something is dropped, its neighbors must not join into a `]]>`.
            at = start + length;
            if mended.is_empty() && input[at..].starts_with([']', '>']) {
                push_number(&mut mended, u32::from(input.as_bytes()[at]));
                at += 1;
            }
            text.replace(start..at, &mended)?;
        }
        Ok(())
    }

    /// The value of an attribute that has not been mended yet.
    pub(super) fn value(&mut self, written: &str) -> Result<String, Fault> {
        let mut text = Patched::new(written);
        self.mend(&mut text, 0..written.len())?;
        Ok(attribute_value(text.finish().as_deref().unwrap_or(written)))
    }

    /// Appends what `found` stands for, in a form that suits both text and attributes.
    fn write(
        &mut self,
        found: &Reference<'_>,
        depth: usize,
        out: &mut String,
        text: &mut Patched<'_>,
        at: usize,
    ) -> Result<(), Fault> {
        match *found {
            Reference::Sound(character) => push_number(out, character.into()),
            Reference::Forbidden => {}
            Reference::Bare => out.push_str("&amp;"),
            Reference::Named(name) => match self.values.get(name) {
                Some(value) => self.expand(value, depth, out, text, at)?,
                None => write_html_entity(name, out),
            },
        }
        Ok(())
    }

    fn expand(
        &mut self,
        mut rest: &str,
        depth: usize,
        out: &mut String,
        text: &mut Patched<'_>,
        at: usize,
    ) -> Result<(), Fault> {
        self.spent += rest.len() + 1;
        if self.spent > limits::ENTITY_BYTES || depth > limits::XML_DEPTH {
            let size = limits::size(limits::ENTITY_BYTES);
            let what = format!("has entities that may expand to more than {size}");
            return Err(Fault::Limit { what, at });
        }
        while let Some(special) = rest.find(['&', '<', '>', ']', '"', '\'']) {
            out.push_str(&rest[..special]);
            let (inner, length) = match rest.as_bytes()[special] {
                b'&' => reference(&rest[special..]),
                other => (Reference::Sound(other.into()), 1),
            };
            if rest[special..].starts_with('<') {
                text.lose("an entity of its DOCTYPE holds markup");
            }
            self.write(&inner, depth + 1, out, text, at)?;
            rest = &rest[special + length..];
        }
        out.push_str(rest);
        Ok(())
    }
}

/// A name that HTML does not know either is only text.
fn write_html_entity(name: &str, out: &mut String) {
    match NAMED_ENTITIES.get(&format!("{name};")) {
        Some(&(first, 0)) => push_number(out, first),
        Some(&(first, second)) => {
            push_number(out, first);
            push_number(out, second);
        }
        None => out.extend(["&amp;", name, ";"]),
    }
}

fn push_number(out: &mut String, number: u32) {
    out.push_str(&format!("&#{number};"));
}

/// The value of an attribute, given what stands between its well-formed quotes.
pub(crate) fn attribute_value(written: &str) -> String {
    let mut value = String::new();
    let written = with_unix_line_ends(written.to_owned());
    push_unescaped(&mut value, &written.replace(['\t', '\n'], " "));
    value
}

/// All the text in the well-formed content of an element.
pub(crate) fn text_within(content: &str) -> String {
    if content.contains('\r') {
        return text_within(&with_unix_line_ends(content.to_owned()));
    }
    let (mut text, mut at) = (String::with_capacity(content.len()), 0);
    while let Some(found) = memchr::memchr(b'<', &content.as_bytes()[at..]) {
        let (start, rest) = (at + found, &content[at + found..]);
        push_unescaped(&mut text, &content[at..start]);
        let end = |opener: &str, closer| end_of(content, start + opener.len(), closer).ok();
        let next = if rest.starts_with("<![CDATA[") {
            let end = end("<![CDATA[", "]]>");
            text.extend(end.map(|end| &content[start + "<![CDATA[".len()..end - "]]>".len()]));
            end
        } else if rest.starts_with("<!--") {
            end("<!--", "-->")
        } else if rest.starts_with("<?") {
            end("<?", "?>")
        } else if let Ok(Some(tag)) = StartTag::read(content, start) {
            Some(tag.end)
        } else {
            end("<", ">")
        };
        at = next.unwrap_or(content.len());
    }
    push_unescaped(&mut text, &content[at..]);
    text
}

fn push_unescaped(out: &mut String, mut rest: &str) {
    while let Some(found) = memchr::memchr(b'&', rest.as_bytes()) {
        out.push_str(&rest[..found]);
        let (reference, length) = reference(&rest[found..]);
        match reference {
            Reference::Sound(character) => out.push(character),
            _ => out.push_str(&rest[found..found + length]),
        }
        rest = &rest[found + length..];
    }
    out.push_str(rest);
}

//! Headers of `Key: value` lines, in which every value is text as it stands.

use std::ops::Range;

use gray_matter::Pod;

use super::fence::line_end;
use super::reader::Reader;
use super::tree::Tree;
use crate::syntax::source::lines_from;

pub(super) struct Header<'a> {
    fields: Vec<Field<'a>>,
    start: usize,
    pub end: usize,
}

struct Field<'a> {
    key: &'a str,
    value: String,
    offset: usize,
}

impl<'a> Header<'a> {
    /// Pelican's lines, up to a blank one. There may be none.
    pub(super) fn pelican(text: &'a str, start: usize) -> Self {
        Self::of_lines(text, start, "")
    }

    /// Pelican's lines, if `range` holds nothing else.
    pub(super) fn filling(text: &'a str, range: Range<usize>) -> Option<Self> {
        let header = Self::pelican(&text[..range.end], range.start);
        text[header.end..range.end]
            .trim()
            .is_empty()
            .then_some(header)
    }

    /// Nikola's `.. key: value` lines, which in Markdown mostly stand in a comment.
    pub(super) fn nikola(text: &'a str, start: usize) -> Option<Self> {
        let in_comment = text[start..].strip_prefix("<!--").map(str::trim_start);
        let first = in_comment.map_or(start, |rest| text.len() - rest.len());
        let mut header = Self::of_lines(text, first, ".. ");
        if !header.is_telling() {
            return None;
        }
        if in_comment.is_some() {
            header.end += text[header.end..].find("-->")? + "-->".len();
            let next_line = line_end(text, header.end);
            if text[header.end..next_line].trim().is_empty() {
                header.end = next_line;
            }
        }
        Some(header)
    }

    /// Each key has `prefix` before it. An indented line continues a value.
    fn of_lines(text: &'a str, start: usize, prefix: &str) -> Self {
        let mut fields: Vec<Field<'a>> = Vec::new();
        let mut end = text.len();
        for (offset, line) in lines_from(text, start) {
            let is_indented = line.starts_with([' ', '\t']) && !line.trim().is_empty();
            if let Some((key, value)) = line.strip_prefix(prefix).and_then(key_and_value) {
                fields.push(Field {
                    key,
                    value: value.trim().to_owned(),
                    offset: offset + line.len() - value.trim_start().len(),
                });
            } else if is_indented
                && line.trim() != "-->"
                && let Some(field) = fields.last_mut()
            {
                field.value.extend(["\n", line.trim()]);
            } else {
                end = offset;
                break;
            }
        }
        Self { fields, start, end }
    }

    pub(super) fn is_telling(&self) -> bool {
        self.fields.iter().any(|field| is_telling(field.key))
    }

    /// Whether it is written as Pelican's manual writes a header, and not as YAML usually is.
    pub(super) fn is_unlike_yaml(&self) -> bool {
        let is_yaml = |field: &Field<'_>| field.value.starts_with(['[', '"', '\'', '\n', '|', '>']);
        self.fields.iter().any(|field| field.key == "Title") && !self.fields.iter().any(is_yaml)
    }

    pub(super) fn into_tree(self, reader: &mut Reader<'_>) -> Tree {
        let entry = |field: Field<'_>| {
            let value = if field.value.is_empty() {
                Pod::Null
            } else {
                Pod::String(field.value)
            };
            (
                field.key.to_ascii_lowercase(),
                Tree::leaf(value, field.offset),
            )
        };
        reader.table(self.fields.into_iter().map(entry).collect(), self.start)
    }
}

pub(super) fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(':')?;
    let is_key = !key.is_empty()
        && key
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    (is_key && !value.starts_with("//")).then_some((key, value))
}

/// Prose such as "Update: it works" must not be taken for a header.
pub(super) fn is_telling(key: &str) -> bool {
    key.eq_ignore_ascii_case("title") || key.eq_ignore_ascii_case("date")
}

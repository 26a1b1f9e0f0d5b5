//! JSON, with numbers as they were spelled.

use std::collections::BTreeMap;
use std::ops::Range;

use gray_matter::Pod;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::reader::Reader;
use super::tree::Tree;
use crate::diagnostic::Diagnostic;

pub(super) fn read(reader: &mut Reader<'_>, range: Range<usize>) -> Result<Tree, Diagnostic> {
    Json::at(&reader.source.text, range).read(reader)
}

/// Reads an object that lacks its braces.
pub(super) fn read_members(
    reader: &mut Reader<'_>,
    range: Range<usize>,
) -> Result<Tree, Diagnostic> {
    let json = Json {
        text: &format!("{{{}}}", &reader.source.text[range.clone()]),
        start: range.start,
        added: 1,
    };
    json.read(reader)
}

/// Where the JSON value that starts at `start` ends.
pub(super) fn end_of_value(reader: &Reader<'_>, start: usize) -> Result<usize, Diagnostic> {
    let json = Json::at(&reader.source.text, start..reader.source.text.len());
    let mut values = serde_json::Deserializer::from_str(json.text).into_iter::<&RawValue>();
    if let Some(Err(error)) = values.next() {
        return Err(json.fault(reader, json.text, &error));
    }
    Ok(start + values.byte_offset())
}

struct Json<'a> {
    text: &'a str,
    /// Its offset in the source.
    start: usize,
    /// How many of its first bytes the source does not have.
    added: usize,
}

impl<'a> Json<'a> {
    fn at(source: &'a str, range: Range<usize>) -> Self {
        Self {
            start: range.start,
            text: &source[range],
            added: 0,
        }
    }

    fn read(&self, reader: &mut Reader<'_>) -> Result<Tree, Diagnostic> {
        let root: &RawValue = self.parse(reader, self.text)?;
        self.value(reader, root.get(), 0)
    }

    /// Where a byte of `part` is in the source. Like every `RawValue`, it is a slice of the text.
    fn offset(&self, part: &str, byte: usize) -> usize {
        let in_text = part.as_ptr().addr() - self.text.as_ptr().addr() + byte;
        self.start + in_text.saturating_sub(self.added)
    }

    fn parse<T: Deserialize<'a>>(
        &self,
        reader: &Reader<'_>,
        part: &'a str,
    ) -> Result<T, Diagnostic> {
        serde_json::from_str(part).map_err(|error| self.fault(reader, part, &error))
    }

    fn fault(&self, reader: &Reader<'_>, part: &str, error: &serde_json::Error) -> Diagnostic {
        let lines_before = part
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1));
        let line_start: usize = lines_before.map(str::len).sum();
        let offset = self.offset(part, line_start + error.column().saturating_sub(1));
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or(&message);
        let help = "put keys and text in double quotes, with commas only between values";
        reader.syntax_error("JSON", cause, help, offset)
    }

    fn value(
        &self,
        reader: &mut Reader<'_>,
        part: &'a str,
        depth: usize,
    ) -> Result<Tree, Diagnostic> {
        let offset = self.offset(part, 0);
        reader.check_depth(depth, offset)?;
        Ok(match part.as_bytes().first() {
            Some(b'{') => {
                let members: BTreeMap<String, &RawValue> = self.parse(reader, part)?;
                let mut entries = Vec::new();
                for (key, member) in members {
                    entries.push((key, self.value(reader, member.get(), depth + 1)?));
                }
                entries.sort_by_key(|(_, tree)| tree.place.offset);
                reader.table(entries, offset)
            }
            Some(b'[') => {
                let mut items = Vec::new();
                for item in self.parse::<Vec<&RawValue>>(reader, part)? {
                    items.push(self.value(reader, item.get(), depth + 1)?);
                }
                Tree::list(items, offset)
            }
            Some(b'"') => Tree::leaf(Pod::String(self.parse(reader, part)?), offset),
            Some(b'n') => Tree::leaf(Pod::Null, offset),
            _ => Tree::leaf(Pod::String(part.to_owned()), offset),
        })
    }
}

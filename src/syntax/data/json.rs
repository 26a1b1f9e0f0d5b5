//! JSON, with numbers as they were spelled.

use std::collections::BTreeMap;
use std::ops::Range;

use gray_matter::Pod;
use serde_json::value::RawValue;

use super::reader::Reader;
use super::tree::Tree;
use crate::diagnostic::Diagnostic;

pub(super) fn read(reader: &mut Reader<'_>, range: Range<usize>) -> Result<Tree, Diagnostic> {
    let text = &reader.source.text[range];
    let root: &RawValue =
        serde_json::from_str(text).map_err(|error| fault(reader, text, &error))?;
    value(reader, root.get(), 0)
}

/// Where the JSON value that starts at `start` ends.
pub(super) fn end_of_value(reader: &Reader<'_>, start: usize) -> Result<usize, Diagnostic> {
    let text = &reader.source.text[start..];
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    values
        .next()
        .transpose()
        .map_err(|error| fault(reader, text, &error))?;
    Ok(start + values.byte_offset())
}

/// `text` is a slice of the source, as every `RawValue` is.
fn offset_of(reader: &Reader<'_>, text: &str) -> usize {
    text.as_ptr().addr() - reader.source.text.as_ptr().addr()
}

fn fault(reader: &Reader<'_>, text: &str, error: &serde_json::Error) -> Diagnostic {
    let line_start: usize = text
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1))
        .map(str::len)
        .sum();
    let offset = offset_of(reader, text) + line_start + error.column().saturating_sub(1);
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or(&message);
    reader.syntax_error(
        "JSON",
        cause,
        "put keys and text in double quotes, with commas only between values",
        offset,
    )
}

fn value(reader: &mut Reader<'_>, text: &str, depth: usize) -> Result<Tree, Diagnostic> {
    let offset = offset_of(reader, text);
    reader.check_depth(depth, offset)?;
    Ok(match text.as_bytes().first() {
        Some(b'{') => {
            let members: BTreeMap<String, &RawValue> =
                serde_json::from_str(text).map_err(|error| fault(reader, text, &error))?;
            let mut entries = Vec::new();
            for (key, member) in members {
                entries.push((key, value(reader, member.get(), depth + 1)?));
            }
            entries.sort_by_key(|(_, tree)| tree.place.offset);
            reader.table(entries, offset)
        }
        Some(b'[') => {
            let items: Vec<&RawValue> =
                serde_json::from_str(text).map_err(|error| fault(reader, text, &error))?;
            Tree::list(
                items
                    .iter()
                    .map(|item| value(reader, item.get(), depth + 1))
                    .collect::<Result<_, _>>()?,
                offset,
            )
        }
        Some(b'"') => Tree::leaf(
            Pod::String(serde_json::from_str(text).map_err(|error| fault(reader, text, &error))?),
            offset,
        ),
        Some(b'n') => Tree::leaf(Pod::Null, offset),
        _ => Tree::leaf(Pod::String(text.to_owned()), offset),
    })
}

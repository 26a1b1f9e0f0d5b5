//! TOML, with numbers and dates as they were spelled.

use std::ops::Range;

use gray_matter::Pod;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::reader::Reader;
use super::tree::Tree;
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn read(reader: &mut Reader<'_>, range: Range<usize>) -> Result<Tree, Diagnostic> {
    let start = range.start;
    let (root, errors) = DeTable::parse_recoverable(&reader.source.text[range]);
    for error in errors.iter().take(crate::diagnostic::limits::FINDINGS) {
        let offset = start + error.span().map_or(0, |span| span.start);
        if error.message() != "duplicate key" {
            return Err(reader.syntax_error(
                "TOML",
                error.message(),
                "write key = value, with text in quotes",
                offset,
            ));
        }
        if reader
            .source
            .text
            .get(..offset)
            .is_some_and(|before| before.trim_end_matches(' ').ends_with('['))
        {
            let help = "move its keys under the first";
            return Err(reader.syntax_error("TOML", "this table stands twice", help, offset));
        }
        let warning = Diagnostic::warning(
            Code::DuplicateKey,
            "this key stands twice; the earlier value is used",
        );
        reader.findings.push(
            reader
                .source
                .place(warning.with_help("remove one of them"), offset),
        );
    }
    table(reader, root.into_inner(), start, start, 0)
}

fn table(
    reader: &mut Reader<'_>,
    table: DeTable<'_>,
    offset: usize,
    start: usize,
    depth: usize,
) -> Result<Tree, Diagnostic> {
    let mut entries = Vec::new();
    for (key, item) in table {
        entries.push((
            key.into_inner().into_owned(),
            value(reader, item, start, depth + 1)?,
        ));
    }
    entries.sort_by_key(|(_, tree)| tree.place.offset);
    Ok(reader.table(entries, offset))
}

fn value(
    reader: &mut Reader<'_>,
    item: Spanned<DeValue<'_>>,
    start: usize,
    depth: usize,
) -> Result<Tree, Diagnostic> {
    let span = start + item.span().start..start + item.span().end;
    reader.check_depth(depth, span.start)?;
    Ok(match item.into_inner() {
        DeValue::Table(entries) => table(reader, entries, span.start, start, depth)?,
        DeValue::Array(items) => {
            let items = items
                .into_iter()
                .map(|item| value(reader, item, start, depth + 1));
            Tree::list(items.collect::<Result<_, _>>()?, span.start)
        }
        DeValue::String(text) => Tree::leaf(Pod::String(text.into_owned()), span.start),
        _ => Tree::leaf(
            Pod::String(
                reader
                    .source
                    .text
                    .get(span.clone())
                    .unwrap_or("")
                    .to_owned(),
            ),
            span.start,
        ),
    })
}

//! Finds where a post's front matter ends and its body begins.

use std::ops::Range;

use gray_matter::Pod;

use super::fence::Fence;
use super::json;
use super::reader::Reader;
use super::syntax::Syntax;
use super::tree::Tree;
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, Findings};
use crate::syntax::source::{Source, lines_from};

/// Returns the values and the offset of the body.
pub(super) fn split(
    source: &Source,
    any_header: bool,
    findings: &mut Findings,
) -> Result<(Tree, usize), Diagnostic> {
    let text = source.text.as_str();
    let none = (Tree::leaf(Pod::Null, 0), 0);
    let Some((start, first)) = lines_from(text, 0).find(|(_, line)| !line.trim().is_empty()) else {
        return Ok(none);
    };
    let after = |offset: usize, line: &str| text.len().min(offset + line.len() + 1);

    let (syntax, head, body_start) = if let Some(fence) = Fence::opened_by(first) {
        let Some(extent) = fence.find(text, start) else {
            let unclosed =
                Diagnostic::error("unclosed-front-matter", "this front matter is never closed");
            return Err(source.place(
                unclosed.with_help(format!(
                    "end it with a line that holds only {}",
                    fence.closer
                )),
                start,
            ));
        };
        (fence.syntax, extent.head, extent.body_start)
    } else if text[start..]
        .trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with('"'))
    {
        let end = json::end_of_value(&Reader { source, findings }, start)?;
        (Syntax::Json, start..end, end)
    } else if let Some((end, closer)) = closer_without_opener(text, start) {
        (Syntax::Yaml, start..end, after(end, closer))
    } else {
        return Ok(header(&mut Reader { source, findings }, start, any_header)?.unwrap_or(none));
    };

    check_size(source, &head)?;
    let tree = syntax.read(source, head, findings)?;
    if !matches!(tree.value, Pod::Hash(_) | Pod::Null) {
        let help = "write lines such as `title: Hello`, with a space after the colon";
        return Err(source.place(
            Diagnostic::error("syntax", "this front matter has no keys").with_help(help),
            tree.place.offset,
        ));
    }
    Ok((tree, body_start))
}

fn check_size(source: &Source, head: &Range<usize>) -> Result<(), Diagnostic> {
    if head.len() <= limits::FRONT_MATTER_BYTES {
        return Ok(());
    }
    let message = format!(
        "this front matter is larger than {}",
        limits::size(limits::FRONT_MATTER_BYTES)
    );
    Err(source.place(
        Diagnostic::error("limit", message).with_help("move its data into a file of its own"),
        head.start,
    ))
}

fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(':')?;
    let is_key = !key.is_empty()
        && key
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    (is_key && !value.starts_with("//")).then_some((key, value))
}

/// Prose such as "Update: it works" must not be taken for a header.
fn is_telling(key: &str) -> bool {
    key.eq_ignore_ascii_case("title") || key.eq_ignore_ascii_case("date")
}

/// Hexo's older posts have YAML with a closing fence only.
fn closer_without_opener(text: &str, start: usize) -> Option<(usize, &str)> {
    let (mut telling, mut blank) = (false, false);
    for (offset, line) in lines_from(text, start) {
        match key_and_value(line) {
            // Below a blank line, dashes are a rule in the body of a post with a plain header.
            _ if line.trim_end() == "---" => return (telling && !blank).then_some((offset, line)),
            Some((key, _)) => telling |= is_telling(key),
            None if line.trim().is_empty() || line.starts_with([' ', '-']) => {}
            None => return None,
        }
        blank = line.trim().is_empty();
    }
    None
}

/// Pelican's header: `Key: value` lines up to a blank one. Indented lines continue a value.
fn header(
    reader: &mut Reader<'_>,
    start: usize,
    any_header: bool,
) -> Result<Option<(Tree, usize)>, Diagnostic> {
    let text = reader.source.text.as_str();
    let mut fields: Vec<(&str, String, usize)> = Vec::new();
    let mut end = text.len();
    for (offset, line) in lines_from(text, start) {
        match (key_and_value(line), fields.last_mut()) {
            (Some((key, value)), _) => fields.push((
                key,
                value.trim().to_owned(),
                offset + line.len() - value.trim_start().len(),
            )),
            (None, Some((_, value, _)))
                if line.starts_with([' ', '\t']) && !line.trim().is_empty() =>
            {
                value.extend(["\n", line.trim()])
            }
            _ => {
                end = offset;
                break;
            }
        }
    }
    if !fields.iter().any(|(key, ..)| any_header || is_telling(key)) {
        return Ok(None);
    }
    check_size(reader.source, &(start..end))?;
    let entry = |(key, value, offset): (&str, String, usize)| {
        (
            key.to_ascii_lowercase(),
            Tree::leaf(
                if value.is_empty() {
                    Pod::Null
                } else {
                    Pod::String(value)
                },
                offset,
            ),
        )
    };
    Ok(Some((
        reader.table(fields.into_iter().map(entry).collect(), start),
        end,
    )))
}

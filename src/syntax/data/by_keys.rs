//! Front matter that is not valid as a whole, read one key at a time. Entry point: [`split`].
//!
//! Some generators take plain lines for it, or code. Each key is tried alone in the fence's syntax.

use std::ops::Range;

use gray_matter::Pod;

use super::fence::{Extent, Fence, line_end};
use super::reader::Reader;
use super::syntax::Syntax;
use super::tree::Tree;
use crate::diagnostic::{Findings, limits};
use crate::syntax::source::{Source, lines_from};

pub(super) struct PartlyRead {
    pub tree: Tree,
    pub body_start: usize,
    /// The keys with their values that the syntax refused.
    pub unread: Vec<Range<usize>>,
}

/// Nothing if the front matter is past the limit on its size.
pub(super) fn split(source: &Source) -> Option<PartlyRead> {
    let text = source.text.as_str();
    let (start, first) = lines_from(text, 0).find(|(_, line)| !line.trim().is_empty())?;
    let fence = Fence::opened_by(first);
    let closed = fence.as_ref().and_then(|fence| fence.find(text, start));
    let from = if fence.is_some() {
        line_end(text, start)
    } else {
        start
    };
    let extent = closed.unwrap_or_else(|| up_to_closer(text, from));
    if extent.head.len() > limits::FRONT_MATTER_BYTES {
        return None;
    }
    let syntax = fence.map_or(Syntax::Yaml, |fence| fence.syntax);
    let (mut entries, mut unread) = (Vec::new(), Vec::new());
    let unsaid = &mut Findings::default();
    for piece in pieces(text, extent.head.clone(), syntax) {
        let written = &text[piece.clone()];
        // The limit on what aliases may copy would start again with each piece.
        let may_have_aliases = written.contains('&') && written.contains('*');
        let tree = (!may_have_aliases).then(|| syntax.read(source, piece.clone(), unsaid));
        match tree {
            Some(Ok(tree)) if matches!(tree.value, Pod::Hash(_) | Pod::Null) => {
                entries.extend(tree.into_entries());
            }
            _ => {
                entries.extend(as_written(written, piece.start));
                unread.push(piece);
            }
        }
    }
    let tree = Reader {
        source,
        findings: unsaid,
    }
    .table(entries, extent.head.start);
    Some(PartlyRead {
        tree,
        body_start: extent.body_start,
        unread,
    })
}

/// Without a usual closer, the values end at anything like one, or else at the first blank line.
fn up_to_closer(text: &str, from: usize) -> Extent {
    let is_closer = |line: &str| {
        ["---", "+++", ";;;", "}"]
            .iter()
            .any(|end| line.starts_with(end))
    };
    let closer = lines_from(text, from)
        .skip(1)
        .find(|(_, line)| is_closer(line));
    let blank = || lines_from(text, from).find(|(_, line)| line.trim().is_empty());
    let end = closer.or_else(blank).map_or(text.len(), |(end, _)| end);
    Extent {
        head: from..end,
        body_start: line_end(text, end),
    }
}

/// Each key with the lines of its value. A table of TOML is one piece.
fn pieces(text: &str, head: Range<usize>, syntax: Syntax) -> Vec<Range<usize>> {
    let (mut starts, mut is_in_table) = (vec![head.start], false);
    for (offset, line) in lines_from(&text[..head.end], head.start) {
        let opens_table = matches!(syntax, Syntax::Toml) && line.starts_with('[');
        is_in_table |= opens_table;
        if opens_table || (!is_in_table && key_and_value(line).is_some()) {
            starts.push(offset);
        }
    }
    starts.push(head.end);
    starts.dedup();
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn key_and_value(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    let key = &text[..text.len() - rest.len()];
    let value = rest
        .trim_start_matches([' ', '\t'])
        .strip_prefix([':', '='])?;
    (key.starts_with(|c: char| c != '-') && !value.starts_with("//")).then_some((key, value))
}

/// The key of a piece that the syntax refused, with its value if that is plain text or a date.
fn as_written(piece: &str, offset: usize) -> Option<(String, Tree)> {
    let (key, value) = key_and_value(piece)?;
    let offset = offset + piece.len() - value.trim_start().len();
    let value = value.trim();
    let is_after_colon = piece[key.len()..].trim_start().starts_with(':');
    let is_plain = is_after_colon && !value.starts_with(['"', '\'', '[', '{', '|', '>', '-', '&']);
    let text = constructed_date(value)
        .or_else(|| is_plain.then(|| value.split_whitespace().collect::<Vec<_>>().join(" ")))?;
    Some((key.to_owned(), Tree::leaf(Pod::String(text), offset)))
}

/// `Date(2021, 3, 20)` or `DateTime(2021, 3, 20, 9, 15)`, as Julia and Python write a time.
fn constructed_date(code: &str) -> Option<String> {
    let (name, arguments) = code.strip_suffix(')')?.split_once('(')?;
    let name = name.rsplit('.').next()?.to_ascii_lowercase();
    if name != "date" && name != "datetime" {
        return None;
    }
    if let Some(text) = arguments
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        return Some(text.to_owned());
    }
    let numbers = arguments
        .split(',')
        .map(|number| number.trim().parse::<u16>().ok());
    let numbers: Vec<u16> = numbers.collect::<Option<_>>()?;
    let [year, month, day, ref time @ ..] = numbers[..] else {
        return None;
    };
    let [hour, minute, second] = [0, 1, 2].map(|place| time.get(place).copied().unwrap_or(0));
    Some(format!(
        "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"
    ))
}

//! The usual front matter, one `key: value` a line, read without the YAML parser.
//!
//! In a paired run this saved 7% of a first build. Whatever is not plainly simple goes to that
//! parser.

use std::ops::Range;

use gray_matter::Pod;

use super::tree::Tree;
use crate::syntax::source::lines_from;

/// The keys and values in `range` of `text`, or nothing if any line needs a real parser.
pub(super) fn entries(text: &str, range: Range<usize>) -> Option<Vec<(String, Tree)>> {
    let entry = |(offset, line): (usize, &str)| {
        let key = &line[..line
            .bytes()
            .position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_')?];
        if !(1..100).contains(&key.len()) || is_null(key) {
            return None;
        }
        let value = line[key.len()..].strip_prefix(": ")?;
        Some((key.to_owned(), value_at(value, offset + key.len() + 2)?))
    };
    lines_from(&text[..range.end], range.start)
        .map(entry)
        .collect::<Option<Vec<_>>>()
        .filter(|all| !all.is_empty())
}

pub(super) fn is_null(plain: &str) -> bool {
    matches!(plain, "" | "~" | "null" | "Null" | "NULL")
}

fn value_at(text: &str, offset: usize) -> Option<Tree> {
    let Some(list) = text.strip_prefix('[') else {
        return scalar(text, offset, b"");
    };
    let mut next = offset + 1;
    let item = |written: &str| {
        let (item, start) = (written.trim_start_matches(' '), next);
        next += written.len() + 1;
        scalar(item, start + written.len() - item.len(), b"[]{}:?")
    };
    Some(Tree::list(
        list.strip_suffix(']')?
            .split(',')
            .map(item)
            .collect::<Option<_>>()?,
        offset,
    ))
}

fn scalar(text: &str, offset: usize, also_special: &[u8]) -> Option<Tree> {
    let is_clean = |text: &str, special: &[u8]| {
        text.bytes()
            .all(|byte| byte >= b' ' && !special.contains(&byte))
    };
    let value = match text.as_bytes() {
        [b'"', .., b'"'] => Some(&text[1..text.len() - 1]).filter(|inner| is_clean(inner, b"\"\\")),
        [b'\'', .., b'\''] => Some(&text[1..text.len() - 1]).filter(|inner| is_clean(inner, b"'")),
        [first, ..] if first.is_ascii_alphanumeric() => {
            let ends_early = text
                .as_bytes()
                .windows(2)
                .any(|pair| matches!(pair, b": " | b" #"));
            let is_plain = is_clean(text, also_special)
                && !ends_early
                && !text.ends_with([' ', ':', '-'])
                && !is_null(text);
            is_plain.then_some(text)
        }
        _ => None,
    };
    Some(Tree::leaf(Pod::String(value?.to_owned()), offset))
}

#[cfg(test)]
mod tests {
    use super::super::{reader::Reader, yaml};
    use super::*;
    use crate::diagnostic::Findings;
    use crate::syntax::source::Source;

    #[test]
    fn it_reads_what_the_parser_would_or_declines() {
        let mut random = fastrand::Rng::with_seed(12);
        let pieces = [
            "a", "1.10", "null", "é", " ", " ", ":", "#", "'", "\"", "\\", ",", ", b", "[", "]",
            "{", "-", "&", "*", "\t", "\u{85}", "?",
        ];
        let mut taken = 0;
        for _ in 0..30_000 {
            let value: String = (0..random.usize(..5))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let (open, close) = [
                ("", ""),
                ("a", ""),
                ("\"", "\""),
                ("'", "'"),
                ("[a", "]"),
                ("[", "]"),
            ][random.usize(..6)];
            let source = Source::new("a.md", format!("first: x\nkey: {open}{value}{close}\n"));
            let Some(simple) = entries(&source.text, 0..source.text.len()) else {
                continue;
            };
            let mut reader = Reader {
                source: &source,
                findings: &mut Findings::default(),
            };
            let parsed = yaml::parse(&mut reader, 0..source.text.len()).expect(&source.text);
            let simple = reader.table(simple, 0);
            assert_eq!(simple.value, parsed.value, "{}", source.text);
            assert_eq!(
                format!("{:?}", simple.place.children),
                format!("{:?}", parsed.place.children),
                "{}",
                source.text
            );
            taken += 1;
        }
        assert!(taken > 5000);
    }
}

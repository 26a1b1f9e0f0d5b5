//! What the readers of all syntaxes share.

use std::collections::hash_map::{Entry, HashMap};

use gray_matter::Pod;

use super::tree::{Place, Tree};
use crate::diagnostic::{Code, Diagnostic, Findings, limits, quoted};
use crate::syntax::source::{Source, lines_from};

pub(super) struct Reader<'a> {
    pub source: &'a Source,
    pub findings: &'a mut Findings,
}

impl Reader<'_> {
    /// Of two equal keys the later wins, as it does in Jekyll.
    pub(super) fn table(&mut self, entries: Vec<(String, Tree)>, offset: usize) -> Tree {
        let mut values = HashMap::with_capacity(entries.len());
        let mut children = Vec::with_capacity(entries.len());
        for (key, Tree { value, mut place }) in entries.into_iter().rev() {
            place.key.clone_from(&key);
            if let Entry::Vacant(vacant) = values.entry(key) {
                vacant.insert(value);
                children.push(place);
            } else if self.findings.len() < limits::FINDINGS {
                let message = format!(
                    "the key {} stands twice; the later value is used",
                    quoted(&place.key)
                );
                self.findings.push(
                    self.source.place(
                        Diagnostic::warning(Code::DuplicateKey, message)
                            .with_help("remove one of them"),
                        place.offset,
                    ),
                );
            }
        }
        children.reverse();
        Tree {
            value: Pod::Hash(values),
            place: Place {
                offset,
                key: String::new(),
                children,
                is_computed: false,
            },
        }
    }

    pub(super) fn syntax_error(
        &self,
        syntax: &str,
        cause: &str,
        help: &str,
        offset: usize,
    ) -> Diagnostic {
        let (cause, help, offset) = match false_space_near(&self.source.text, offset) {
            Some(at) => (
                "this is a no-break space (U+00A0)",
                "type a plain space in its place",
                at,
            ),
            None => (cause, help, offset),
        };
        self.source.place(
            Diagnostic::error("syntax", format!("this is not valid {syntax}: {cause}"))
                .with_help(help),
            offset,
        )
    }

    pub(super) fn check_depth(&self, depth: usize, offset: usize) -> Result<(), Diagnostic> {
        if depth <= limits::DATA_DEPTH {
            return Ok(());
        }
        let message = format!("values are nested more than {} deep", limits::DATA_DEPTH);
        Err(self.source.place(
            Diagnostic::error(Code::Limit, message).with_help("flatten them"),
            offset,
        ))
    }
}

/// A no-break space beside the `:` or `=` after a key or in the indentation, on the line of `offset` or the one
/// before. It cannot be seen, and parsers stumble only later.
fn false_space_near(text: &str, offset: usize) -> Option<usize> {
    let start = text
        .get(..offset)?
        .rmatch_indices('\n')
        .nth(1)
        .map_or(0, |(at, _)| at + 1);
    lines_from(text, start)
        .take_while(|(at, _)| *at <= offset)
        .find_map(|(at, line)| {
            let (before, after) = line.split_once('\u{a0}')?;
            let is_syntax = match before.split_once([':', '=']) {
                Some((_, value)) => value.trim().is_empty(),
                None => {
                    matches!(before.trim(), "" | "-") || after.trim_start().starts_with([':', '='])
                }
            };
            is_syntax.then_some(at + before.len())
        })
}

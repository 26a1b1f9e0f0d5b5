//! The names that a Python module sets.

use std::ops::Range;

use super::literal::{Entries, Literals};
use super::tokens::{Language, Tokens};
use crate::diagnostic::Findings;
use crate::syntax::data::reader::Reader;
use crate::syntax::data::tree::Tree;
use crate::syntax::source::Source;

pub(in crate::syntax::data) fn read(source: &Source) -> Tree {
    let Some(tokens) = Tokens::of(&source.text, 0, Language::Python) else {
        return Tree::computed(0);
    };
    // Setting a name twice is no fault in a script.
    let findings = &mut Findings::default();
    let mut literals = Literals::new(&tokens, Reader { source, findings });
    let mut settings = Vec::new();
    for statement in statements(&tokens) {
        let offset = tokens.0[statement.start].offset;
        let is_unindented = offset == 0 || source.text[..offset].ends_with('\n');
        let (mut names, expression) = assignment(&tokens, statement.clone());
        // What stands in a block may or may not happen.
        let is_sure = is_unindented && !names.is_empty();
        if names.is_empty() {
            let is_member = |at: usize| at > 0 && tokens.is_symbol(at - 1, '.');
            for at in tokens.outer(statement).filter(|&at| !is_member(at)) {
                if let Some(name) = tokens.word(at)
                    && tokens.is_changed(at)
                {
                    names.push(name);
                }
            }
        }
        for name in names {
            let expression = is_sure.then(|| expression.clone());
            literals.set(name, expression.clone());
            settings.push((name, expression, offset));
        }
    }
    let mut entries = Entries::default();
    for (name, expression, offset) in settings {
        let value = match expression {
            Some(expression) => literals.value(expression, 0),
            None => Tree::computed(offset),
        };
        entries.known.push((name.to_owned(), value));
    }
    literals.table(entries, 0)
}

fn statements(tokens: &Tokens<'_>) -> Vec<Range<usize>> {
    let count = tokens.0.len();
    let starts = tokens
        .outer(0..count)
        .filter(|&at| tokens.0[at].starts_line);
    let bounds: Vec<usize> = starts.chain([count]).collect();
    let lines = bounds.windows(2);
    lines
        .flat_map(|line| tokens.split(line[0]..line[1], ';'))
        .collect()
}

/// The names in `A = B = value` or `A: str = value`, and the value.
fn assignment<'a>(tokens: &Tokens<'a>, mut rest: Range<usize>) -> (Vec<&'a str>, Range<usize>) {
    let mut names = Vec::new();
    while let Some(name) = tokens.word(rest.start) {
        let is_typed = tokens.is_symbol(rest.start + 1, ':')
            && !matches!(name, "else" | "try" | "except" | "finally");
        let symbol = rest.start + if is_typed { 3 } else { 1 };
        if symbol >= rest.end || !tokens.is_assignment(symbol) {
            break;
        }
        names.push(name);
        rest.start = symbol + 1;
    }
    (names, rest)
}

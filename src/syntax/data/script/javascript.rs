//! What a JavaScript or TypeScript module exports: its default table, and its named values.

use std::ops::Range;

use super::literal::{Entries, Literals};
use super::tokens::{Kind, Language, Tokens};
use crate::diagnostic::{Findings, limits};
use crate::syntax::data::reader::Reader;
use crate::syntax::data::tree::Tree;
use crate::syntax::source::Source;

pub(in crate::syntax::data) fn read(source: &Source) -> Tree {
    let Some(tokens) = Tokens::of(&source.text, 0, Language::JavaScript) else {
        return Tree::computed(0);
    };
    // A key that stands twice is no fault in a script.
    let findings = &mut Findings::default();
    let mut literals = Literals::new(&tokens, Reader { source, findings });
    declare(&mut literals, 0..tokens.0.len());
    note_changes(&mut literals);

    let mut entries = Entries::default();
    let mut named = Vec::new();
    for statement in statements(&tokens, 0..tokens.0.len()) {
        match export(&tokens, statement) {
            Some((Some(name), expression)) => {
                named.push((name.to_owned(), literals.value(expression, 0)));
            }
            Some((None, expression)) => {
                if let Some(table) = default_value(&mut literals, expression) {
                    entries.spread(table);
                }
            }
            None => {}
        }
    }
    entries.known.extend(named);
    literals.table(entries, 0)
}

/// Eleventy's front matter: a table, or else the names that it declares.
pub(in crate::syntax::data) fn read_front_matter(source: &Source, range: Range<usize>) -> Tree {
    let Some(tokens) = Tokens::of(&source.text[..range.end], range.start, Language::JavaScript)
    else {
        return Tree::computed(range.start);
    };
    let findings = &mut Findings::default();
    let mut literals = Literals::new(&tokens, Reader { source, findings });
    let all = 0..tokens.0.len();
    if tokens.is_symbol(0, '{') {
        return literals.value(0..tokens.0[0].next, 0);
    }
    declare(&mut literals, all.clone());
    note_changes(&mut literals);
    let mut entries = Entries::default();
    for statement in statements(&tokens, all) {
        if let Some((name, expression)) = declaration(&tokens, statement.clone()) {
            let value = match literals.expression_of(name) {
                Some(_) => literals.value(expression, 0),
                None => Tree::computed(tokens.0[statement.start].offset),
            };
            entries.known.push((name.to_owned(), value));
        }
    }
    literals.table(entries, range.start)
}

/// Without a semicolon, a statement ends before a line that starts with one of these.
const KEYWORDS: [&str; 13] = [
    "const", "let", "var", "export", "import", "module", "exports", "return", "function", "async",
    "if", "for", "try",
];

fn statements(tokens: &Tokens<'_>, block: Range<usize>) -> Vec<Range<usize>> {
    let starts_statement = |&at: &usize| {
        let is_keyword = tokens.word(at).is_some_and(|word| KEYWORDS.contains(&word));
        at > block.start && tokens.0[at].starts_line && is_keyword && !tokens.is_symbol(at - 1, '=')
    };
    let mut bounds = vec![block.start];
    bounds.extend(tokens.outer(block.clone()).filter(starts_statement));
    bounds.push(block.end);
    let parts = bounds.windows(2);
    parts
        .flat_map(|part| tokens.split(part[0]..part[1], ';'))
        .collect()
}

/// The name and the value in `const name: Type = value`.
fn declaration<'a>(
    tokens: &Tokens<'a>,
    statement: Range<usize>,
) -> Option<(&'a str, Range<usize>)> {
    let start = statement.start + usize::from(tokens.word(statement.start) == Some("export"));
    if !matches!(tokens.word(start)?, "const" | "let" | "var") {
        return None;
    }
    let symbol = tokens
        .outer(statement.clone())
        .find(|&at| tokens.is_assignment(at))?;
    Some((tokens.word(start + 1)?, symbol + 1..statement.end))
}

fn declare(literals: &mut Literals<'_>, block: Range<usize>) {
    for statement in statements(literals.tokens, block) {
        if let Some((name, expression)) = declaration(literals.tokens, statement) {
            literals.set(name, Some(expression));
        }
    }
}

/// A name whose value is changed anywhere stands for no literal.
fn note_changes(literals: &mut Literals<'_>) {
    let tokens = literals.tokens;
    for at in 1..tokens.0.len() {
        let is_declared = matches!(tokens.word(at - 1), Some("const" | "let" | "var"));
        if let Some(name) = tokens.word(at)
            && !is_declared
            && !tokens.is_symbol(at - 1, '.')
            && tokens.is_changed(at)
        {
            literals.set(name, None);
        }
    }
}

/// The value that a statement exports, and its name unless it is the default.
fn export<'a>(
    tokens: &Tokens<'a>,
    statement: Range<usize>,
) -> Option<(Option<&'a str>, Range<usize>)> {
    let Range { mut start, end } = statement;
    match (tokens.word(start)?, tokens.word(start + 1)) {
        ("export", Some("default")) => return Some((None, start + 2..end)),
        ("export", _) => {
            return declaration(tokens, start..end).map(|(name, value)| (Some(name), value));
        }
        ("module", _) => start += 2,
        _ => {}
    }
    if tokens.word(start) != Some("exports") {
        None
    } else if tokens.is_assignment(start + 1) {
        Some((None, start + 2..end))
    } else if tokens.is_assignment(start + 3) {
        Some((Some(tokens.word(start + 2)?), start + 4..end))
    } else {
        None
    }
}

/// The value of `expression`, or if that is a function what it returns, which may be nothing.
fn default_value(literals: &mut Literals<'_>, mut expression: Range<usize>) -> Option<Tree> {
    let tokens = literals.tokens;
    if expression.len() == 1
        && let Some(name) = tokens.word(expression.start)
        && let Some(named) = literals.expression_of(name)
    {
        expression = named;
    }
    let Some(body) = function_body(tokens, expression.clone()) else {
        return Some(literals.value(expression, 0));
    };
    if !tokens.is_symbol(body.start, '{') {
        return Some(literals.value(body, 0));
    }
    let block = tokens.inside(body.start);
    declare(literals, block.clone());
    let is_return = |at: usize| tokens.word(at) == Some("return");
    let returned = statements(tokens, block.clone())
        .into_iter()
        .find(|statement| is_return(statement.start))?;
    if returns_early(tokens, block.start..returned.start, 0) {
        return Some(Tree::computed(tokens.0[returned.start].offset));
    }
    Some(literals.value(returned.start + 1..returned.end, 0))
}

fn function_body(tokens: &Tokens<'_>, function: Range<usize>) -> Option<Range<usize>> {
    let mut outer = tokens.outer(function.clone());
    let start = function.start + usize::from(tokens.word(function.start) == Some("async"));
    let body_start = if tokens.word(start) == Some("function") {
        outer.find(|&at| tokens.is_symbol(at, '{'))?
    } else {
        outer.find(|&at| tokens.is_symbol(at, '=') && tokens.is_symbol(at + 1, '>'))? + 2
    };
    Some(body_start..function.end)
}

/// Whether a branch in `block` has a `return`. Those of callbacks stand within round brackets.
fn returns_early(tokens: &Tokens<'_>, block: Range<usize>, depth: usize) -> bool {
    let mut in_function = false;
    for at in tokens.outer(block) {
        match tokens.0[at].kind {
            Kind::Word("return") => return true,
            Kind::Word("function") | Kind::Symbol('>') => in_function = true,
            Kind::Symbol('{') if in_function => in_function = false,
            Kind::Symbol('{') if depth >= limits::DATA_DEPTH => return true,
            Kind::Symbol('{') if returns_early(tokens, tokens.inside(at), depth + 1) => {
                return true;
            }
            _ => {}
        }
    }
    false
}

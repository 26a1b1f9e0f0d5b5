//! The value of an expression, if it is a literal. Entry point: [`Literals::value`].

use std::collections::HashMap;
use std::ops::Range;

use gray_matter::Pod;

use super::tokens::{Kind, Tokens};
use crate::diagnostic::limits;
use crate::syntax::data::reader::Reader;
use crate::syntax::data::tree::Tree;

pub(super) struct Literals<'a> {
    pub tokens: &'a Tokens<'a>,
    /// The expression that each name stands for. It has none if it is set twice or changed.
    names: HashMap<&'a str, Option<Range<usize>>>,
    reader: Reader<'a>,
    /// Names can copy a value any number of times, so the work is bounded.
    spent: usize,
}

/// The entries of a table, as they are collected.
#[derive(Default)]
pub(super) struct Entries {
    pub known: Vec<(String, Tree)>,
    /// Code may add further keys.
    is_open: bool,
}

impl Entries {
    /// Notes code that may set any key, those so far among them.
    pub(super) fn open(&mut self) {
        self.known.clear();
        self.is_open = true;
    }

    /// Lays the entries of `table` over those so far.
    pub(super) fn spread(&mut self, table: Tree) {
        if table.place.is_computed {
            self.open();
        }
        self.known.extend(table.into_entries());
    }
}

impl<'a> Literals<'a> {
    pub(super) fn new(tokens: &'a Tokens<'a>, reader: Reader<'a>) -> Self {
        Self {
            tokens,
            names: HashMap::new(),
            reader,
            spent: 0,
        }
    }

    /// Notes that `name` is set, to `expression` if that is all there is to it.
    pub(super) fn set(&mut self, name: &'a str, expression: Option<Range<usize>>) {
        let entry = self.names.entry(name);
        entry
            .and_modify(|known| *known = None)
            .or_insert(expression);
    }

    pub(super) fn expression_of(&self, name: &str) -> Option<Range<usize>> {
        self.names.get(name)?.clone()
    }

    pub(super) fn table(&mut self, entries: Entries, offset: usize) -> Tree {
        let mut table = self.reader.table(entries.known, offset);
        table.place.is_computed = entries.is_open;
        table
    }

    pub(super) fn value(&mut self, range: Range<usize>, depth: usize) -> Tree {
        let offset = self
            .tokens
            .0
            .get(range.start)
            .map_or(0, |token| token.offset);
        self.spent += 64 + range.len();
        if depth > limits::DATA_DEPTH || self.spent > limits::ALIAS_BYTES {
            return Tree::computed(offset);
        }
        // TypeScript's `as const` and `satisfies Config` change no value.
        let tokens = self.tokens;
        let is_cast = |at: &usize| matches!(tokens.word(*at), Some("as" | "satisfies"));
        let cast = tokens.outer(range.clone()).skip(1).find(is_cast);
        let range = range.start..cast.unwrap_or(range.end);
        let tree = match tokens.split(range.clone(), '+').as_slice() {
            [] => None,
            [_] => self.term(range, offset, depth + 1),
            terms => self.joined(terms, offset, depth + 1),
        };
        tree.unwrap_or_else(|| Tree::computed(offset))
    }

    fn joined(&mut self, terms: &[Range<usize>], offset: usize, depth: usize) -> Option<Tree> {
        let mut text = String::new();
        for term in terms {
            let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
            match self.value(term.clone(), depth).value {
                Pod::String(part) if !self.tokens.word(term.start).is_some_and(is_number) => {
                    text.push_str(&part);
                }
                _ => return None,
            }
        }
        Some(Tree::leaf(Pod::String(text), offset))
    }

    fn term(&mut self, range: Range<usize>, offset: usize, depth: usize) -> Option<Tree> {
        let tokens = self.tokens;
        let first = &tokens.0[range.start];
        match first.kind {
            Kind::Text(_) => {
                // Python joins texts that stand side by side.
                let mut text = String::new();
                for token in &tokens.0[range] {
                    let Kind::Text(part) = &token.kind else {
                        return None;
                    };
                    text.push_str(part);
                }
                self.spent += text.len();
                Some(Tree::leaf(Pod::String(text), offset))
            }
            Kind::Word(word) => self.word(word, range, offset, depth),
            Kind::Symbol(bracket @ ('(' | '[' | '{')) if first.next == range.end => {
                let inside = tokens.inside(range.start);
                let parts = tokens.split(inside.clone(), ',');
                Some(match bracket {
                    '{' => self.members(parts, ':', offset, depth),
                    '(' if parts.first() == Some(&inside) => self.value(inside, depth),
                    _ => {
                        let items = parts.into_iter().map(|part| self.value(part, depth));
                        Tree::list(items.collect(), offset)
                    }
                })
            }
            _ => None,
        }
    }

    fn word(
        &mut self,
        word: &str,
        range: Range<usize>,
        offset: usize,
        depth: usize,
    ) -> Option<Tree> {
        let (tokens, second) = (self.tokens, range.start + 1);
        if range.len() == 1 {
            if matches!(word, "None" | "null" | "undefined") {
                return Some(Tree::leaf(Pod::Null, offset));
            }
            if matches!(word, "True" | "False" | "true" | "false") || word.parse::<u64>().is_ok() {
                return Some(Tree::leaf(Pod::String(word.to_lowercase()), offset));
            }
        } else if tokens.is_symbol(second, '(') && tokens.0[second].next == range.end {
            let arguments = tokens.split(tokens.inside(second), ',');
            return match (word, arguments.as_slice()) {
                // It is there for type checkers, and returns what it is given.
                ("defineConfig", [config]) => Some(self.value(config.clone(), depth)),
                ("dict", _) => Some(self.members(arguments, '=', offset, depth)),
                _ => None,
            };
        }
        let mut tree = self.value(self.expression_of(word)?, depth);
        for dot in (second..range.end).step_by(2) {
            let member = tokens.word(dot + 1)?;
            if !tokens.is_symbol(dot, '.') {
                return None;
            }
            (_, tree) = tree
                .into_entries()
                .into_iter()
                .find(|(key, _)| key == member)?;
        }
        Some(tree)
    }

    /// A table of `parts`, each of which has `symbol` between its key and its value.
    fn members(
        &mut self,
        parts: Vec<Range<usize>>,
        symbol: char,
        offset: usize,
        depth: usize,
    ) -> Tree {
        let (tokens, mut entries) = (self.tokens, Entries::default());
        for part in parts {
            let start = part.start + usize::from(tokens.word(part.start) == Some("async"));
            let key = match &tokens.0[start].kind {
                Kind::Word(word) => (*word).to_owned(),
                Kind::Text(text) => text.clone(),
                Kind::Symbol('.') if part.len() > "...".len() => {
                    entries.spread(self.value(part.start + "...".len()..part.end, depth));
                    continue;
                }
                _ => {
                    entries.open();
                    continue;
                }
            };
            // Otherwise it is a method, or a name that is its own key.
            let has_symbol = tokens.is_symbol(start + 1, symbol);
            let value = if has_symbol {
                start + 2..part.end
            } else {
                part
            };
            entries.known.push((key, self.value(value, depth)));
        }
        self.table(entries, offset)
    }
}

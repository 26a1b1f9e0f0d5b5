//! A tag's arguments, as Liquid, Hugo and Zola write them: `word "two words" key="value"`.

use std::borrow::Cow;

pub(in crate::body::markdown) struct Argument<'a> {
    pub text: Cow<'a, str>,
    pub is_quoted: bool,
}

#[derive(Default)]
pub(in crate::body::markdown) struct Arguments<'a> {
    pub positional: Vec<Argument<'a>>,
    pub named: Vec<(&'a str, Argument<'a>)>,
}

impl<'a> Arguments<'a> {
    pub(super) fn parse(text: &'a str) -> Self {
        Self::parse_named_by(text, &['='])
    }

    /// Liquid's `include` and `render` also take `key: value`.
    pub(super) fn parse_named_by(text: &'a str, symbols: &[char]) -> Self {
        let bracketed = [('(', ')'), ('[', ']')]
            .into_iter()
            .find_map(|(start, end)| text.strip_prefix(start)?.strip_suffix(end));
        let mut rest = bracketed.unwrap_or(text.trim_end_matches(" /"));
        let mut arguments = Self::default();
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
            if rest.is_empty() {
                return arguments;
            }
            let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_-".contains(c));
            let key = &rest[..rest.len() - after.len()];
            let argument;
            match after.trim_start().strip_prefix(symbols) {
                Some(assigned) if !key.is_empty() => {
                    (argument, rest) = value(assigned.trim_start(), bracketed.is_some());
                    arguments.named.push((key, argument));
                }
                _ => {
                    (argument, rest) = value(rest, bracketed.is_some());
                    arguments.positional.push(argument);
                }
            }
        }
    }

    pub(in crate::body::markdown) fn named(&self, key: &str) -> Option<&str> {
        let (_, argument) = self.named.iter().find(|(name, _)| *name == key)?;
        Some(&argument.text)
    }

    /// The first of `keys` that has some text.
    pub(in crate::body::markdown) fn first_of(&self, keys: &[&str]) -> Option<&str> {
        let mut texts = keys.iter().filter_map(|key| self.named(key));
        texts.find(|text| !text.trim().is_empty())
    }

    pub(super) fn at(&self, index: usize) -> Option<&str> {
        self.positional.get(index).map(|argument| &*argument.text)
    }

    /// The argument called `key`, else the one at `index`.
    pub(super) fn get(&self, key: &str, index: usize) -> Option<&str> {
        self.named(key).or_else(|| self.at(index))
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        self.positional.iter().map(|argument| &*argument.text)
    }
}

impl Argument<'_> {
    /// The items of `["a", "b"]`.
    pub(super) fn as_list(&self) -> Option<Vec<Argument<'_>>> {
        let is_list = !self.is_quoted && self.text.starts_with('[') && self.text.ends_with(']');
        is_list.then(|| Arguments::parse(&self.text).positional)
    }
}

/// The value at the start of `text`, and the rest. Within brackets a comma ends a word.
fn value(text: &str, is_bracketed: bool) -> (Argument<'_>, &str) {
    if !text.starts_with(['"', '\'', '`']) {
        let length = if is_bracketed && text.starts_with('[') {
            text.find(']').map(|at| at + 1)
        } else {
            text.find(|c: char| c.is_whitespace() || (is_bracketed && c == ','))
        };
        let (word, rest) = text.split_at(length.unwrap_or(text.len()));
        let argument = Argument {
            text: word.trim_end_matches(',').into(),
            is_quoted: false,
        };
        return (argument, rest);
    }
    let (quote, inner) = text.split_at(1);
    let mut ends = inner.match_indices(quote).map(|(at, _)| at);
    let end = ends.find(|&at| quote == "`" || !inner[..at].ends_with('\\'));
    let (quoted, rest) = inner.split_at(end.unwrap_or(inner.len()));
    let text = if quoted.contains(quote) {
        quoted.replace(&format!("\\{quote}"), quote).into()
    } else {
        quoted.into()
    };
    let argument = Argument {
        text,
        is_quoted: true,
    };
    (argument, rest.get(1..).unwrap_or(""))
}

//! A tag's arguments, in the forms that Liquid, Hugo and Zola share: `word "two words" key="value"`.

use std::borrow::Cow;

pub(super) struct Argument<'a> {
    pub text: Cow<'a, str>,
    pub is_quoted: bool,
}

#[derive(Default)]
pub(super) struct Arguments<'a> {
    pub positional: Vec<Argument<'a>>,
    pub named: Vec<(&'a str, Argument<'a>)>,
}

impl<'a> Arguments<'a> {
    pub(super) fn parse(text: &'a str) -> Self {
        let mut rest = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .unwrap_or(text.trim_end_matches(" /"));
        let mut arguments = Self::default();
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
            if rest.is_empty() {
                return arguments;
            }
            let (key, after) = rest.split_at(
                rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')
                    .unwrap_or(rest.len()),
            );
            let assigned = after
                .trim_start()
                .strip_prefix('=')
                .filter(|_| !key.is_empty());
            let argument;
            (argument, rest) = value(assigned.map_or(rest, str::trim_start));
            match assigned {
                Some(_) => arguments.named.push((key, argument)),
                None => arguments.positional.push(argument),
            }
        }
    }

    pub(super) fn named(&self, key: &str) -> Option<&str> {
        self.named
            .iter()
            .find(|(name, _)| *name == key)
            .map(|(_, argument)| &*argument.text)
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

fn value(text: &str) -> (Argument<'_>, &str) {
    let Some(quote) = text
        .chars()
        .next()
        .filter(|c| matches!(c, '"' | '\'' | '`'))
    else {
        let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        return (
            Argument {
                text: word.trim_end_matches(',').into(),
                is_quoted: false,
            },
            rest,
        );
    };
    let inner = &text[1..];
    let end = inner
        .match_indices(quote)
        .map(|(at, _)| at)
        .find(|&at| quote != '"' || !inner[..at].ends_with('\\'))
        .unwrap_or(inner.len());
    let text = if quote == '"' && inner[..end].contains("\\\"") {
        inner[..end].replace("\\\"", "\"").into()
    } else {
        inner[..end].into()
    };
    (
        Argument {
            text,
            is_quoted: true,
        },
        inner.get(end + 1..).unwrap_or(""),
    )
}

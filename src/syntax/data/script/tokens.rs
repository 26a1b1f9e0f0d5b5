//! A script as words, strings and symbols, without its comments. Entry point: [`Tokens::of`].

use std::ops::Range;

use crate::diagnostic::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Python,
    JavaScript,
}

#[derive(PartialEq, Eq)]
pub(super) enum Kind<'a> {
    /// A name, a keyword or a number.
    Word(&'a str),
    Text(String),
    /// Text with code in it, or a regular expression.
    Computed,
    Symbol(char),
}

pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub offset: usize,
    pub starts_line: bool,
    /// The index of the next token, or for an opening bracket of the one after its partner.
    pub next: usize,
}

pub(super) struct Tokens<'a>(pub Vec<Token<'a>>);

impl<'a> Tokens<'a> {
    /// Those from byte `start` on. Nothing if the script is too large, or if its brackets or quotes
    /// do not pair.
    pub(super) fn of(text: &'a str, start: usize, language: Language) -> Option<Self> {
        if text.len() - start > limits::SCRIPT_BYTES {
            return None;
        }
        let (mut tokens, mut open) = (Vec::<Token<'a>>::new(), Vec::new());
        let (mut rest, mut starts_line) = (&text[start..], true);
        while let Some(first) = rest.chars().next() {
            if let Some(after) = after_blank(rest, language) {
                starts_line |= first == '\n';
                rest = after;
                continue;
            }
            let previous = tokens.last().map(|token| &token.kind);
            let (kind, after) = token(rest, language, previous)?;
            let next = tokens.len() + 1;
            match kind {
                Kind::Symbol('(' | '[' | '{') => open.push(tokens.len()),
                Kind::Symbol(')' | ']' | '}') => tokens[open.pop()?].next = next,
                _ => {}
            }
            tokens.push(Token {
                kind,
                offset: text.len() - rest.len(),
                starts_line,
                next,
            });
            (rest, starts_line) = (after, false);
        }
        open.is_empty().then_some(Self(tokens))
    }

    pub(super) fn word(&self, at: usize) -> Option<&'a str> {
        match self.0.get(at)?.kind {
            Kind::Word(word) => Some(word),
            _ => None,
        }
    }

    pub(super) fn is_symbol(&self, at: usize, symbol: char) -> bool {
        self.0
            .get(at)
            .is_some_and(|token| token.kind == Kind::Symbol(symbol))
    }

    /// Whether the token is an `=` that is no part of `==`, `=>` or their like.
    pub(super) fn is_assignment(&self, at: usize) -> bool {
        let follows_symbol = "=!<>"
            .chars()
            .any(|symbol| at > 0 && self.is_symbol(at - 1, symbol));
        self.is_symbol(at, '=')
            && !follows_symbol
            && !self.is_symbol(at + 1, '=')
            && !self.is_symbol(at + 1, '>')
    }

    /// Whether the name at `at` is given a value there, or has its value changed.
    pub(super) fn is_changed(&self, at: usize) -> bool {
        const METHODS: [&str; 7] = [
            "append", "extend", "insert", "remove", "update", "push", "unshift",
        ];
        let mut after = at + 1;
        for _ in 0..limits::DATA_DEPTH {
            if self.is_symbol(after, '[') {
                after = self.0[after].next;
            } else if self.is_symbol(after, '.')
                && let Some(member) = self.word(after + 1)
            {
                if METHODS.contains(&member) {
                    return true;
                }
                after += 2;
            } else {
                let is_compound = self.is_symbol(after, '+') || self.is_symbol(after, '|');
                return self.is_assignment(after + usize::from(is_compound));
            }
        }
        true
    }

    /// The indexes in `range` that no bracket within it encloses.
    pub(super) fn outer(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&at| Some(self.0.get(at)?.next))
            .take_while(move |&at| at < range.end)
    }

    /// What the bracket at `at` encloses.
    pub(super) fn inside(&self, at: usize) -> Range<usize> {
        at + 1..self.0[at].next - 1
    }

    /// The parts of `range` between its outer `symbol`s, less the empty ones.
    pub(super) fn split(&self, range: Range<usize>, symbol: char) -> Vec<Range<usize>> {
        let (mut parts, mut start) = (Vec::new(), range.start);
        let ends = self
            .outer(range.clone())
            .filter(|&at| self.is_symbol(at, symbol));
        for end in ends.chain([range.end]) {
            if start < end {
                parts.push(start..end);
            }
            start = end + 1;
        }
        parts
    }
}

/// The text after the white space or comment that it starts with.
fn after_blank(text: &str, language: Language) -> Option<&str> {
    let line_end = || &text[text.find('\n').unwrap_or(text.len())..];
    match language {
        Language::Python if text.starts_with('#') => Some(line_end()),
        Language::Python if text.starts_with("\\\n") => Some(&text[2..]),
        Language::JavaScript if text.starts_with("//") || text.starts_with("#!") => {
            Some(line_end())
        }
        Language::JavaScript if text.starts_with("/*") => {
            Some(text[2..].split_once("*/").map_or("", |(_, after)| after))
        }
        _ => text.strip_prefix(char::is_whitespace),
    }
}

fn token<'a>(
    text: &'a str,
    language: Language,
    previous: Option<&Kind<'_>>,
) -> Option<(Kind<'a>, &'a str)> {
    let after_word = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '$');
    let word = &text[..text.len() - after_word.len()];
    let is_prefix = word.is_empty()
        || (language == Language::Python
            && word.len() <= 2
            && word.chars().all(|c| "rubfRUBF".contains(c)));
    if is_prefix && after_word.starts_with(['"', '\'', '`']) {
        return string(after_word, &word.to_ascii_lowercase(), language);
    }
    if !word.is_empty() {
        return Some((Kind::Word(word), after_word));
    }
    let symbol = text.chars().next()?;
    let expects_value = match previous {
        Some(Kind::Symbol(symbol)) => !")]}<".contains(*symbol),
        Some(kind) => *kind == Kind::Word("return"),
        None => true,
    };
    if symbol == '/' && language == Language::JavaScript && expects_value {
        return Some((Kind::Computed, after_regular_expression(&text[1..])?));
    }
    Some((Kind::Symbol(symbol), &text[symbol.len_utf8()..]))
}

fn after_regular_expression(text: &str) -> Option<&str> {
    let (mut characters, mut in_class) = (text.chars(), false);
    loop {
        match characters.next()? {
            '\n' => return None,
            '\\' => drop(characters.next()),
            '[' => in_class = true,
            ']' => in_class = false,
            '/' if !in_class => return Some(characters.as_str()),
            _ => {}
        }
    }
}

/// `text` starts with the quote. `prefix` holds Python's letters before that.
fn string<'a>(text: &'a str, prefix: &str, language: Language) -> Option<(Kind<'a>, &'a str)> {
    let is_triple =
        language == Language::Python && (text.starts_with("'''") || text.starts_with("\"\"\""));
    let (quote, mut rest) = text.split_at(if is_triple { 3 } else { 1 });
    let (mut value, mut is_computed) = (String::new(), false);
    while !rest.starts_with(quote) {
        let character = rest.chars().next()?;
        rest = &rest[character.len_utf8()..];
        match character {
            '\n' if !is_triple && quote != "`" => return None,
            '\\' => rest = escape(rest, prefix.contains('r'), language, &mut value)?,
            '$' if quote == "`" && rest.starts_with('{') => {
                (rest, is_computed) = (after_braces(rest)?, true);
            }
            _ => {
                is_computed |= character == '{' && prefix.contains('f');
                value.push(character);
            }
        }
    }
    let kind = if is_computed {
        Kind::Computed
    } else {
        Kind::Text(value)
    };
    Some((kind, &rest[quote.len()..]))
}

fn after_braces(text: &str) -> Option<&str> {
    let (mut characters, mut depth) = (text.chars(), 0_usize);
    loop {
        match characters.next()? {
            '{' => depth += 1,
            '}' if depth <= 1 => return Some(characters.as_str()),
            '}' => depth -= 1,
            _ => {}
        }
    }
}

/// Adds what a backslash before `text` stands for to `value`, and returns the rest.
fn escape<'a>(
    text: &'a str,
    is_raw: bool,
    language: Language,
    value: &mut String,
) -> Option<&'a str> {
    let letter = text.chars().next()?;
    let rest = &text[letter.len_utf8()..];
    match letter {
        _ if is_raw => value.extend(['\\', letter]),
        '\n' => {}
        'n' => value.push('\n'),
        'r' => value.push('\r'),
        't' => value.push('\t'),
        'x' | 'u' | 'U' => return code_point(letter, rest, value),
        '\\' | '\'' | '"' => value.push(letter),
        _ if language == Language::Python => value.extend(['\\', letter]),
        _ => value.push(letter),
    }
    Some(rest)
}

fn code_point<'a>(letter: char, text: &'a str, value: &mut String) -> Option<&'a str> {
    let (digits, rest) = match (letter, text.strip_prefix('{')) {
        (_, Some(inner)) => inner.split_once('}')?,
        ('x', _) => text.split_at_checked(2)?,
        ('u', _) => text.split_at_checked(4)?,
        _ => text.split_at_checked(8)?,
    };
    let number = u32::from_str_radix(digits, 16).ok()?;
    if let Some(character) = char::from_u32(number) {
        value.push(character);
        return Some(rest);
    }
    // JavaScript spells an emoji as its two halves in UTF-16.
    let (low, rest) = rest.strip_prefix("\\u")?.split_at_checked(4)?;
    let halves = [
        u16::try_from(number).ok()?,
        u16::from_str_radix(low, 16).ok()?,
    ];
    value.push_str(&String::from_utf16(&halves).ok()?);
    Some(rest)
}

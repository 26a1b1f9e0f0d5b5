//! Rewrites what Jekyll's lax parser accepts as the Liquid that the crate's parser accepts.
//!
//! That parser takes a name such as `empty_list` for a keyword, knows only ASCII names and no
//! tabs, and panics on a long number. So each variable becomes a member of [`VARIABLES`], and each
//! string one of [`STRINGS`].

use super::values::Failure;

/// Names, values and symbols in one Liquid expression.
const EXPRESSION_TOKENS: usize = 500;
/// Square brackets within each other in one.
const EXPRESSION_DEPTH: usize = 8;

pub(super) const VARIABLES: &str = "variables";
pub(super) const STRINGS: &str = "strings";
/// Stands for every filter, and takes the filter's name as its first argument.
pub(super) const FILTER: &str = "filter";

/// A template of one tag.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Strict {
    pub source: String,
    pub strings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    String(&'a str),
    Number(&'a str),
    Name(&'a str),
    Symbol(&'a str),
}

impl Strict {
    pub(super) fn expression(text: &str) -> Result<Self, Failure> {
        let (tokens, mut strict) = (tokens(text)?, Self::default());
        let mut steps = tokens.split(|token| *token == Token::Symbol("|"));
        let mut chain = strict.write(steps.next().unwrap_or_default());
        for step in steps.filter(|step| !step.is_empty()) {
            let (name, arguments) = match step {
                // Nunjucks puts a filter's arguments in brackets.
                [
                    Token::Name(name),
                    Token::Symbol("("),
                    arguments @ ..,
                    Token::Symbol(")"),
                ]
                | [Token::Name(name), Token::Symbol(":"), arguments @ ..] => (name, arguments),
                [Token::Name(name), ..] => (name, &[][..]),
                _ => return Err(Failure::Unreadable),
            };
            chain += &format!(" | {FILTER}: '{name}'");
            for argument in arguments.split(|token| *token == Token::Symbol(",")) {
                if !matches!(argument, [] | [Token::Name(_), Token::Symbol(":"), ..]) {
                    chain += &format!(", {}", strict.write(argument));
                }
            }
        }
        strict.source = format!("{{% assign value = {chain} %}}");
        Ok(strict)
    }

    /// Liquid reads `a and b or c` from the right. The crate binds `and` closer, so it is given
    /// `a and b or a and c`.
    pub(super) fn condition(text: &str) -> Result<Self, Failure> {
        let (tokens, mut strict) = (tokens(text)?, Self::default());
        let (mut required, mut alternatives) = (String::new(), Vec::new());
        for part in tokens.split_inclusive(|token| matches!(token, Token::Name("and" | "or"))) {
            match part {
                [comparison @ .., Token::Name("and")] => {
                    required += &format!("{} and ", strict.write(comparison));
                }
                [comparison @ .., Token::Name("or")] | comparison => {
                    alternatives.push(format!("{required}{}", strict.write(comparison)));
                }
            }
        }
        strict.source = format!("{{% if {} %}}yes{{% endif %}}", alternatives.join(" or "));
        Ok(strict)
    }

    pub(super) fn case(subject: &str, choices: &str) -> Result<Self, Failure> {
        let mut strict = Self::default();
        let subject = strict.write(&tokens(subject)?);
        let choices = strict.write(&tokens(choices)?);
        strict.source = format!("{{% case {subject} %}}{{% when {choices} %}}yes{{% endcase %}}");
        Ok(strict)
    }

    fn write(&mut self, tokens: &[Token<'_>]) -> String {
        let (mut out, mut previous) = (String::new(), None);
        for &token in tokens {
            let is_member = previous.replace(token) == Some(Token::Symbol("."));
            out += &match token {
                Token::Name(name) | Token::Number(name) if is_member => format!("['{name}']"),
                Token::Name(word @ ("or" | "contains" | "empty" | "blank")) => format!(" {word} "),
                Token::Name(name) => format!(" {VARIABLES}['{name}']"),
                Token::Number(digits) if digits.contains('.') || digits.parse::<i64>().is_ok() => {
                    format!(" {digits} ")
                }
                Token::Number(digits) => format!(" {digits}.0 "),
                Token::String(text) => {
                    self.strings.push(text.to_owned());
                    format!(" {STRINGS}[{}]", self.strings.len() - 1)
                }
                Token::Symbol(".") => String::new(),
                Token::Symbol(symbol) => symbol.to_owned(),
            };
        }
        out
    }
}

fn tokens(text: &str) -> Result<Vec<Token<'_>>, Failure> {
    let (mut tokens, mut depth) = (Vec::new(), 0usize);
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (token, length) = first_token(rest).ok_or(Failure::Unreadable)?;
        match token {
            Token::Symbol("[") => depth += 1,
            Token::Symbol("]") => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > EXPRESSION_DEPTH || tokens.len() == EXPRESSION_TOKENS {
            return Err(Failure::Unreadable);
        }
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn first_token(text: &str) -> Option<(Token<'_>, usize)> {
    const SYMBOLS: [&str; 15] = [
        "==", "!=", "<>", "<=", ">=", "<", ">", "|", ":", ",", ".", "[", "]", "(", ")",
    ];
    if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol)) {
        return Some((Token::Symbol(symbol), symbol.len()));
    }
    if text.starts_with(['"', '\'']) {
        let (string, _) = text[1..].split_once(&text[..1])?;
        return Some((Token::String(string), string.len() + 2));
    }
    let word_length = |text: &str| {
        let is_end = |c: char| !c.is_alphanumeric() && !"_-?".contains(c);
        text.find(is_end).unwrap_or(text.len())
    };
    let is_digits = |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit());
    let (word, rest) = text.split_at(word_length(text));
    if !is_digits(word.strip_prefix('-').unwrap_or(word)) {
        return (!word.is_empty()).then_some((Token::Name(word), word.len()));
    }
    let decimals = rest
        .strip_prefix('.')
        .map(|rest| &rest[..word_length(rest)]);
    let length = match decimals {
        Some(decimals) if is_digits(decimals) => word.len() + 1 + decimals.len(),
        _ => word.len(),
    };
    Some((Token::Number(&text[..length]), length))
}

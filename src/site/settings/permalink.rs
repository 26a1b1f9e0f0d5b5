//! The `permalink` key: a rule such as `/{year}/{slug}/`, or `false`.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::diagnostic::{Diagnostic, quoted, suggestion};
use crate::site::conventions::addresses::single_slashes;
use crate::site::conventions::{Conventions, Page};
use crate::syntax::data::Node;
use crate::syntax::slug;

#[derive(Debug)]
pub(crate) enum Permalink {
    /// The generator's own rule.
    Usual,
    Rule(Rule),
    /// Posts have no web page.
    None,
}

#[derive(Debug)]
pub(crate) struct Rule {
    path: Vec<Piece>,
    /// From the first `?` or `#` on.
    query: Vec<Piece>,
}

#[derive(Debug)]
enum Piece {
    Literal(String),
    Token(&'static str, Token),
}

#[derive(Debug, Clone, Copy)]
enum Token {
    Date(&'static str),
    Slug,
    Path,
    FileName,
    Title,
    Category,
    Language,
}

const TOKENS: [(&str, Token); 11] = [
    ("year", Token::Date("%Y")),
    ("month", Token::Date("%m")),
    ("day", Token::Date("%d")),
    ("i_month", Token::Date("%-m")),
    ("i_day", Token::Date("%-d")),
    ("slug", Token::Slug),
    ("path", Token::Path),
    ("filename", Token::FileName),
    ("title", Token::Title),
    ("category", Token::Category),
    ("language", Token::Language),
];

/// What a value must not hold in a query, since it would start another parameter.
const IN_QUERY: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~')
    .remove(b'/');

impl Permalink {
    pub(super) fn read(node: Node<'_>) -> Result<Self, Diagnostic> {
        match node.text()? {
            "false" => Ok(Self::None),
            text => Rule::parse(text)
                .map(Self::Rule)
                .map_err(|fault| node.place(fault)),
        }
    }
}

impl Rule {
    pub(crate) fn parse(text: &str) -> Result<Self, Diagnostic> {
        if !text.contains('{') {
            let help = "write tokens in braces, as in \"/{year}/{month}/{slug}/\", or false";
            return Err(fault("this rule gives every post the same address", help));
        }
        let (path, query) = text.split_at(text.find(['?', '#']).unwrap_or(text.len()));
        Ok(Self {
            path: pieces(path)?,
            query: pieces(query)?,
        })
    }

    /// The path of `page`, not yet escaped, and its query, which is.
    pub(crate) fn expand(
        &self,
        page: &Page<'_>,
        conventions: &dyn Conventions,
        category: Option<&str>,
    ) -> (String, String) {
        let value = |_, token: Token| token.value(page, conventions, category);
        let escaped = |name, token| utf8_percent_encode(&value(name, token), IN_QUERY).to_string();
        (
            single_slashes(&joined(&self.path, value)),
            joined(&self.query, escaped),
        )
    }

    /// The whole address for these values, with nothing escaped.
    pub(crate) fn with_values(&self, values: &Values) -> String {
        let value = |name, _| values.get(name).to_owned();
        single_slashes(&joined(&self.path, value)) + &joined(&self.query, value)
    }
}

impl Token {
    fn value(
        self,
        page: &Page<'_>,
        conventions: &dyn Conventions,
        category: Option<&str>,
    ) -> String {
        match self {
            Self::Date(pattern) => conventions
                .address_date(page)
                .format(pattern)
                .unwrap_or_default(),
            Self::Slug => conventions.slug(page),
            Self::Path => conventions.path(page),
            Self::FileName => page.name().to_owned(),
            Self::Title => slug::words(page.title),
            Self::Category => slug::words(category.unwrap_or("")),
            Self::Language => page.other_language.unwrap_or("").to_lowercase(),
        }
    }
}

/// What each token stands for in one post.
pub(crate) struct Values(Vec<(&'static str, String)>);

impl Values {
    pub(crate) fn of(
        page: &Page<'_>,
        conventions: &dyn Conventions,
        category: Option<&str>,
    ) -> Self {
        Self(
            TOKENS
                .map(|(name, token)| (name, token.value(page, conventions, category)))
                .into(),
        )
    }

    pub(crate) fn get(&self, token: &str) -> &str {
        self.0
            .iter()
            .find(|(name, _)| *name == token)
            .map_or("", |(_, value)| value)
    }
}

fn pieces(mut rest: &str) -> Result<Vec<Piece>, Diagnostic> {
    let mut pieces = Vec::new();
    while let Some((literal, after)) = rest.split_once('{') {
        let Some((name, after)) = after.split_once('}') else {
            return Err(fault("a `{` in this rule is never closed", "add the `}`"));
        };
        let Some((name, token)) = TOKENS.into_iter().find(|(known, _)| *known == name) else {
            let help = suggestion(name, &TOKENS.map(|(known, _)| known));
            return Err(fault(
                &format!("the token {} is unknown", quoted(name)),
                &help,
            ));
        };
        pieces.extend([
            Piece::Literal(literal.to_owned()),
            Piece::Token(name, token),
        ]);
        rest = after;
    }
    pieces.push(Piece::Literal(rest.to_owned()));
    Ok(pieces)
}

fn joined(pieces: &[Piece], value: impl Fn(&'static str, Token) -> String) -> String {
    let mut text = String::new();
    for piece in pieces {
        match piece {
            Piece::Literal(literal) => text.push_str(literal),
            Piece::Token(name, token) => text.push_str(&value(name, *token)),
        }
    }
    text
}

fn fault(message: &str, help: &str) -> Diagnostic {
    Diagnostic::error("bad-permalink", message).with_help(help)
}

//! The `permalink` key: a rule such as `/{year}/{slug}/`, or `false`.

use crate::diagnostic::{Diagnostic, quoted, suggestion};
use crate::site::conventions::addresses::single_slashes;
use crate::site::conventions::{Conventions, Page};
use crate::syntax::data::Node;
use crate::syntax::slug;

#[derive(Debug)]
pub(crate) enum Permalink {
    /// The generator's own rule.
    Usual,
    Rule(Vec<Piece>),
    /// Posts have no web page.
    None,
}

#[derive(Debug, Clone)]
pub(crate) enum Piece {
    Literal(String),
    Date(&'static str),
    Slug,
    Path,
    FileName,
    Title,
    Category,
    Language,
}

const TOKENS: [(&str, Piece); 11] = [
    ("year", Piece::Date("%Y")),
    ("month", Piece::Date("%m")),
    ("day", Piece::Date("%d")),
    ("i_month", Piece::Date("%-m")),
    ("i_day", Piece::Date("%-d")),
    ("slug", Piece::Slug),
    ("path", Piece::Path),
    ("filename", Piece::FileName),
    ("title", Piece::Title),
    ("category", Piece::Category),
    ("language", Piece::Language),
];

impl Permalink {
    pub(super) fn read(node: Node<'_>) -> Result<Self, Diagnostic> {
        let mut rest = node.text()?;
        if rest == "false" {
            return Ok(Self::None);
        }
        let mut pieces = Vec::new();
        while let Some((literal, after)) = rest.split_once('{') {
            let (name, after) = after.split_once('}').ok_or_else(|| {
                node.error(
                    "bad-permalink",
                    "a `{` in this rule is never closed",
                    "add the `}`",
                )
            })?;
            let token = TOKENS
                .into_iter()
                .find(|(known, _)| *known == name)
                .ok_or_else(|| {
                    node.error(
                        "bad-permalink",
                        format!("the token {} is unknown", quoted(name)),
                        suggestion(name, &TOKENS.map(|(known, _)| known)),
                    )
                })?;
            pieces.extend([Piece::Literal(literal.to_owned()), token.1]);
            rest = after;
        }
        if pieces.is_empty() {
            let help = "write tokens in braces, as in \"/{year}/{month}/{slug}/\", or false";
            return Err(node.error(
                "bad-permalink",
                "this rule gives every post the same address",
                help,
            ));
        }
        pieces.push(Piece::Literal(rest.to_owned()));
        Ok(Self::Rule(pieces))
    }
}

pub(crate) fn expand(
    rule: &[Piece],
    page: &Page<'_>,
    conventions: &dyn Conventions,
    category: Option<&str>,
) -> String {
    let value = |piece: &Piece| match piece {
        Piece::Literal(text) => text.clone(),
        Piece::Date(pattern) => conventions
            .address_date(page)
            .format(pattern)
            .unwrap_or_default(),
        Piece::Slug => conventions.slug(page),
        Piece::Path => conventions.path(page),
        Piece::FileName => page.name().to_owned(),
        Piece::Title => slug::words(page.title),
        Piece::Category => slug::words(category.unwrap_or("")),
        Piece::Language => page.other_language.unwrap_or("").to_lowercase(),
    };
    single_slashes(&rule.iter().map(value).collect::<String>())
}

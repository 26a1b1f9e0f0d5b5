//! Liquid expressions: variables, literals, filters and conditions. Entry point: [`Evaluator`].
//!
//! This is the part of Liquid that posts use. It reads the site's data and runs none of its code.

mod filters;

use std::borrow::Cow;

use crate::diagnostic::limits;
use crate::syntax::data::Node;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::SiteUrl;

#[derive(Debug, Clone)]
pub(crate) enum Value<'a> {
    Nil,
    Flag(bool),
    Text(String),
    Time(Timestamp),
    List(Vec<Value<'a>>),
    Table(Node<'a>),
}

impl<'a> From<Node<'a>> for Value<'a> {
    fn from(node: Node<'a>) -> Self {
        match node.as_text() {
            Some(word @ ("true" | "false")) if !node.is_quoted() => Self::Flag(word == "true"),
            Some(text) => text.into(),
            None if node.is_list() => {
                Self::List(node.items().into_iter().map(Self::from).collect())
            }
            None => Self::Table(node),
        }
    }
}

impl From<&str> for Value<'_> {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl Value<'_> {
    pub(crate) fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Nil | Self::Table(_) => "".into(),
            Self::Flag(flag) => flag.to_string().into(),
            Self::Text(text) => text.into(),
            Self::Time(time) => time
                .format("%Y-%m-%d %H:%M:%S %z")
                .unwrap_or_default()
                .into(),
            Self::List(items) => items.iter().map(Self::text).collect::<String>().into(),
        }
    }

    fn is_true(&self) -> bool {
        !matches!(self, Self::Nil | Self::Flag(false))
    }

    fn number(&self) -> Option<i64> {
        self.text().trim().parse().ok()
    }

    /// About the memory that it takes.
    fn weight(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(text) => text.len(),
                Self::List(items) => items.iter().map(Self::weight).sum(),
                _ => 0,
            }
    }

    fn member(self, key: &str) -> Self {
        let found = match (self, key) {
            (Self::Table(node), _) => node.get(key).map(Self::from),
            (Self::List(items), "size" | "length") => Some(Self::Text(items.len().to_string())),
            (Self::Text(text), "size" | "length") => {
                Some(Self::Text(text.chars().count().to_string()))
            }
            (Self::List(items), "first") => items.into_iter().next(),
            (Self::List(mut items), "last") => items.pop(),
            (Self::List(items), _) => key
                .parse()
                .ok()
                .and_then(|index| items.into_iter().nth(index)),
            _ => None,
        };
        found.unwrap_or(Self::Nil)
    }
}

/// Why an expression has no value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Failure {
    Unreadable,
    TooLarge,
}

/// Where variables come from.
pub(crate) trait Scope<'a> {
    /// The value that the first one or two `names` stand for, and how many of them that took.
    fn variable(&self, names: &[String]) -> Option<(Value<'a>, usize)>;
    fn url(&self) -> &SiteUrl;
}

/// Evaluates the expressions of one post, which share a budget of memory and time.
pub(crate) struct Evaluator {
    budget: usize,
    /// Filters that were passed over.
    pub unknown_filters: Vec<String>,
}

impl Default for Evaluator {
    fn default() -> Self {
        Self {
            budget: 16 * limits::TEMPLATE_BYTES,
            unknown_filters: Vec::new(),
        }
    }
}

/// Splits at each `separator` that is outside quotes.
pub(crate) fn split_unquoted<'t>(text: &'t str, separator: &str) -> Vec<&'t str> {
    let (mut pieces, mut start, mut quote) = (Vec::new(), 0, None);
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (Some(opener), _) if opener == character => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            (None, _) if at >= start && text[at..].starts_with(separator) => {
                pieces.push(text[start..at].trim());
                start = at + separator.len();
            }
            _ => {}
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

/// What stands between the quotes, if `text` is one quoted string.
pub(crate) fn unquote(text: &str) -> Option<&str> {
    ['"', '\'', '`'].into_iter().find_map(|quote| {
        text.strip_prefix(quote)?
            .strip_suffix(quote)
            .filter(|inner| !inner.contains(quote))
    })
}

impl Evaluator {
    fn charge<'a>(&mut self, value: Value<'a>) -> Result<Value<'a>, Failure> {
        self.budget = self
            .budget
            .checked_sub(value.weight())
            .ok_or(Failure::TooLarge)?;
        Ok(value)
    }

    /// A term and its filters, as in `page.title | append: "!"`.
    pub(crate) fn value<'a>(
        &mut self,
        expression: &str,
        scope: &impl Scope<'a>,
    ) -> Result<Value<'a>, Failure> {
        self.budget = self
            .budget
            .checked_sub(expression.len())
            .ok_or(Failure::TooLarge)?;
        let steps = split_unquoted(expression, "|");
        let mut value = self.term(steps[0], scope)?;
        for step in &steps[1..] {
            let (name, rest) = step.split_at(step.find([':', '(']).unwrap_or(step.len()));
            // Nunjucks puts a filter's arguments in brackets.
            let list = rest
                .strip_prefix(':')
                .unwrap_or_else(|| rest.trim_start_matches('(').trim_end_matches(')'));
            let terms = split_unquoted(list, ",")
                .into_iter()
                .filter(|term| !term.is_empty());
            let arguments = terms
                .map(|term| self.term(term, scope))
                .collect::<Result<Vec<_>, _>>()?;
            match filters::apply(name.trim(), &value, &arguments, scope.url())? {
                Some(filtered) => value = self.charge(filtered)?,
                None => self.unknown_filters.push(name.trim().to_owned()),
            }
        }
        Ok(value)
    }

    fn term<'a>(&mut self, term: &str, scope: &impl Scope<'a>) -> Result<Value<'a>, Failure> {
        let range = term
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')')?.split_once(".."));
        let value = match (term, unquote(term), range) {
            (_, Some(text), _) => text.into(),
            ("true" | "false", ..) => Value::Flag(term == "true"),
            ("nil" | "null", ..) => Value::Nil,
            ("empty" | "blank", ..) => "".into(),
            _ if term.starts_with(|c: char| c.is_ascii_digit() || c == '-')
                && term.parse::<f64>().is_ok() =>
            {
                term.into()
            }
            (_, _, Some((from, to))) => {
                let bound = |text: &str| {
                    text.trim()
                        .parse()
                        .ok()
                        .or_else(|| lookup(text.trim(), scope).ok()?.number())
                        .ok_or(Failure::Unreadable)
                };
                let (from, to): (i64, i64) = (bound(from)?, bound(to)?);
                if to > from && to.abs_diff(from) > limits::TEMPLATE_STEPS {
                    return Err(Failure::TooLarge);
                }
                Value::List(
                    (from..=to)
                        .map(|number| Value::Text(number.to_string()))
                        .collect(),
                )
            }
            _ => lookup(term, scope)?,
        };
        self.charge(value)
    }

    /// Comparisons joined by `and` and `or`, which Liquid groups from the right.
    pub(crate) fn condition<'a>(
        &mut self,
        condition: &str,
        scope: &impl Scope<'a>,
    ) -> Result<bool, Failure> {
        for alternative in split_unquoted(condition, " or ") {
            let comparisons = split_unquoted(alternative, " and ");
            for (index, comparison) in comparisons.iter().enumerate() {
                match (
                    self.comparison(comparison, scope)?,
                    index + 1 == comparisons.len(),
                ) {
                    (true, true) => return Ok(true),
                    (false, false) => return Ok(false),
                    _ => {}
                }
            }
        }
        Ok(false)
    }

    fn comparison<'a>(&mut self, text: &str, scope: &impl Scope<'a>) -> Result<bool, Failure> {
        for operator in ["==", "!=", "<=", ">=", "<", ">", " contains "] {
            let [left, right] = split_unquoted(text, operator)[..] else {
                continue;
            };
            let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
            let order = left
                .number()
                .zip(right.number())
                .map_or_else(|| left.text().cmp(&right.text()), |(a, b)| a.cmp(&b));
            return Ok(match (operator, &left) {
                ("==", _) => order.is_eq(),
                ("!=", _) => order.is_ne(),
                (_, Value::Nil) => false,
                ("<=", _) => order.is_le(),
                (">=", _) => order.is_ge(),
                ("<", _) => order.is_lt(),
                (">", _) => order.is_gt(),
                (_, Value::List(items)) => items.iter().any(|item| item.text() == right.text()),
                _ => left.text().contains(&*right.text()),
            });
        }
        Ok(self.value(text, scope)?.is_true())
    }
}

/// `a.b[0]["c"][d]`.
fn lookup<'a>(path: &str, scope: &impl Scope<'a>) -> Result<Value<'a>, Failure> {
    let is_name = |name: &str| {
        !name.is_empty()
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "_-?".contains(c))
    };
    let mut names = Vec::new();
    for (index, piece) in path.split('[').enumerate() {
        let (inside, dotted) = if index == 0 {
            ("", piece)
        } else {
            piece.split_once(']').ok_or(Failure::Unreadable)?
        };
        match unquote(inside) {
            Some(key) => names.push(key.to_owned()),
            None if inside.parse::<usize>().is_ok() => names.push(inside.to_owned()),
            None if index > 0 => names.push(lookup(inside, scope)?.text().into_owned()),
            None => {}
        }
        for name in dotted.split('.').skip(usize::from(index > 0)) {
            names.push(
                is_name(name)
                    .then(|| name.to_owned())
                    .ok_or(Failure::Unreadable)?,
            );
        }
    }
    let Some((value, taken)) = scope.variable(&names) else {
        return Ok(Value::Nil);
    };
    Ok(names
        .iter()
        .skip(taken)
        .fold(value, |value, key| value.member(key)))
}

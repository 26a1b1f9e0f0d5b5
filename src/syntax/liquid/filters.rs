//! The crate's filters, given what Ruby would make of their arguments, and those that Jekyll,
//! Eleventy and Hexo add for addresses, dates and words.

use liquid_core::model::{Value, ValueView};
use liquid_core::parser::FilterArguments;
use liquid_core::runtime::RuntimeCore;
use liquid_core::{Expression, ParseFilter};
use liquid_lib::{jekyll, stdlib};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use super::lists;
use super::runtime::Scope;
use super::values::{self, Failure, items, text};
use crate::diagnostic::limits;
use crate::syntax::date::{Timestamp, TypedDate, Zone};
use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::{slug, xml};

/// Returns nothing for a filter that is not known.
pub(super) fn apply(
    name: &str,
    input: &Value,
    arguments: &[Value],
    scope: &dyn Scope,
) -> Result<Option<Value>, Failure> {
    let written = text(input);
    let [first, second] = [0, 1].map(|index| arguments.get(index).map(text).unwrap_or_default());
    // Checked beforehand where the result can be far larger than the input.
    let growth = match name {
        "replace" => written
            .matches(&*first)
            .count()
            .saturating_mul(second.len()),
        "split" => written
            .matches(&*first)
            .count()
            .saturating_mul(size_of::<Value>()),
        "join" | "where" | "find" | "sort" | "sort_natural" | "uniq" | "group_by" | "map" => {
            items(input).len().saturating_mul(first.len())
        }
        _ => 0,
    };
    if growth > limits::TEMPLATE_BYTES {
        return Err(Failure::TooLarge);
    }
    let own = scope
        .filter(name, &written)
        .or_else(|| address(name, input, &first, scope.url()))
        .or_else(|| date(name, &written, &first, &second))
        .or_else(|| words(name, &written, &first));
    let result = match name {
        _ if own.is_some() => own.map(Value::scalar),
        "safe" | "smartify" | "markdownify" => Some(input.clone()),
        "relative_url" | "absolute_url" => Some(Value::Nil),
        "size" | "length" => Some(values::size(input)),
        "split" => Some(split(&written, &first)),
        "to_integer" => Some(Value::scalar(
            written.trim().parse::<f64>().unwrap_or(0.0) as i64
        )),
        _ => match lists::apply(name, input, arguments) {
            Some(result) => Some(result),
            None => from_crate(name, input, arguments)?,
        },
    };
    match &result {
        Some(value @ Value::Scalar(_)) if text(value).len() > limits::TEMPLATE_BYTES => {
            Err(Failure::TooLarge)
        }
        _ => Ok(result),
    }
}

/// What a filter of the crate works on. Ruby converts anything else, where the crate fails.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Text,
    Numbers,
    List,
    ListOfText,
    Anything,
}

fn find(name: &str) -> Option<(&'static dyn ParseFilter, Takes)> {
    Some(match name {
        "append" => (&stdlib::Append, Takes::Text),
        "capitalize" => (&stdlib::Capitalize, Takes::Text),
        "downcase" | "lower" => (&stdlib::Downcase, Takes::Text),
        "escape" => (&stdlib::Escape, Takes::Text),
        "escape_once" => (&stdlib::EscapeOnce, Takes::Text),
        "lstrip" => (&stdlib::Lstrip, Takes::Text),
        "newline_to_br" => (&stdlib::NewlineToBr, Takes::Text),
        "prepend" => (&stdlib::Prepend, Takes::Text),
        "remove" => (&stdlib::Remove, Takes::Text),
        "remove_first" => (&stdlib::RemoveFirst, Takes::Text),
        "replace" => (&stdlib::Replace, Takes::Text),
        "replace_first" => (&stdlib::ReplaceFirst, Takes::Text),
        "rstrip" => (&stdlib::Rstrip, Takes::Text),
        "strip" | "trim" => (&stdlib::Strip, Takes::Text),
        "strip_html" => (&stdlib::StripHtml, Takes::Text),
        "strip_newlines" => (&stdlib::StripNewlines, Takes::Text),
        "truncate" => (&stdlib::Truncate, Takes::Text),
        "truncatewords" => (&stdlib::TruncateWords, Takes::Text),
        "upcase" | "upper" => (&stdlib::Upcase, Takes::Text),
        "url_decode" => (&stdlib::UrlDecode, Takes::Text),
        "abs" => (&stdlib::Abs, Takes::Numbers),
        "at_least" => (&stdlib::AtLeast, Takes::Numbers),
        "at_most" => (&stdlib::AtMost, Takes::Numbers),
        "ceil" => (&stdlib::Ceil, Takes::Numbers),
        "divided_by" => (&stdlib::DividedBy, Takes::Numbers),
        "floor" => (&stdlib::Floor, Takes::Numbers),
        "minus" => (&stdlib::Minus, Takes::Numbers),
        "modulo" => (&stdlib::Modulo, Takes::Numbers),
        "plus" => (&stdlib::Plus, Takes::Numbers),
        "round" => (&stdlib::Round, Takes::Numbers),
        "times" => (&stdlib::Times, Takes::Numbers),
        "compact" => (&stdlib::Compact, Takes::List),
        "concat" => (&stdlib::Concat, Takes::List),
        "first" => (&stdlib::First, Takes::List),
        "last" => (&stdlib::Last, Takes::List),
        "map" => (&stdlib::Map, Takes::List),
        "pop" => (&jekyll::Pop, Takes::List),
        "push" => (&jekyll::Push, Takes::List),
        "reverse" => (&stdlib::Reverse, Takes::List),
        "shift" => (&jekyll::Shift, Takes::List),
        "unshift" => (&jekyll::Unshift, Takes::List),
        "join" => (&stdlib::Join, Takes::ListOfText),
        "default" => (&stdlib::Default, Takes::Anything),
        "slice" => (&stdlib::Slice, Takes::Anything),
        _ => return None,
    })
}

fn from_crate(name: &str, input: &Value, arguments: &[Value]) -> Result<Option<Value>, Failure> {
    let Some((filter, takes)) = find(name) else {
        return Ok(None);
    };
    let as_text = |value: &Value| Value::scalar(text(value).into_owned());
    let (input, arguments): (Value, Vec<Value>) = match takes {
        Takes::Text => (as_text(input), arguments.iter().map(as_text).collect()),
        Takes::Numbers => numbers(name, input, arguments),
        Takes::List => (Value::array(items(input).to_vec()), arguments.to_vec()),
        Takes::ListOfText => (
            Value::array(items(input).iter().map(as_text)),
            arguments.iter().map(as_text).collect(),
        ),
        Takes::Anything if name == "slice" => {
            let whole = if input.is_array() {
                input.clone()
            } else {
                as_text(input)
            };
            let small = |value: &Value| Value::scalar(text(value).parse::<i32>().unwrap_or(0));
            (whole, arguments.iter().map(small).collect())
        }
        Takes::Anything => (input.clone(), arguments.to_vec()),
    };
    let arguments = FilterArguments {
        positional: Box::new(arguments.into_iter().map(Expression::Literal)),
        keyword: Box::new(std::iter::empty()),
    };
    let result = filter
        .parse(arguments)
        .and_then(|filter| filter.evaluate(&input, &RuntimeCore::new()))
        .map_err(|_| Failure::Unreadable)?;
    // Ruby reckons in decimals, so that 0.1 and 0.2 make 0.3.
    if values::is_fraction(&result) && matches!(name, "plus" | "minus" | "times" | "modulo") {
        let fraction = result.as_scalar().and_then(|scalar| scalar.to_float());
        return Ok(values::number(&format!("{:.14e}", fraction.unwrap_or(0.0))));
    }
    Ok(Some(result))
}

/// What is no number counts as 0. Whole numbers on which the crate would overflow become fractions.
fn numbers(name: &str, input: &Value, arguments: &[Value]) -> (Value, Vec<Value>) {
    let number = |value: &Value| values::number(text(value).trim()).unwrap_or(Value::scalar(0));
    let float = |value: &Value| value.as_scalar().and_then(|n| n.to_float()).unwrap_or(0.0);
    let (input, arguments) = (
        number(input),
        arguments.iter().map(number).collect::<Vec<_>>(),
    );
    let (left, right) = (float(&input), arguments.first().map_or(0.0, float));
    let largest = if name == "times" {
        (left * right).abs()
    } else {
        left.abs() + right.abs()
    };
    if largest > 1e18 {
        return (Value::scalar(left), arguments);
    }
    (input, arguments)
}

/// As in Ruby, a space stands for any run of blanks, and empty pieces at the end are dropped.
fn split(text: &str, separator: &str) -> Value {
    let mut pieces: Vec<&str> = match separator {
        " " => text.split_whitespace().collect(),
        "" => text.split_inclusive(|_| true).collect(),
        _ => text.split(separator).collect(),
    };
    while pieces.pop_if(|piece| piece.is_empty()).is_some() {}
    Value::array(
        pieces
            .into_iter()
            .map(|piece| Value::scalar(piece.to_owned())),
    )
}

/// An address gets the base path once, however many filters add it.
fn address(name: &str, input: &Value, first: &str, url: &SiteUrl) -> Option<String> {
    const FORM: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'-')
        .remove(b'.')
        .remove(b'_')
        .remove(b'~');
    const URI: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    if input.is_nil() {
        return None;
    }
    let text = text(input);
    Some(match name {
        "relative_url" | "url" | "url_for" => url.rooted(&text),
        "absolute_url" | "full_url_for" => iri::resolve(url.as_str(), &url.rooted(&text)),
        "prepend" if first == url.base_path() && url.strip_base(&text).is_some() => text.into(),
        "prepend" if first == url.as_str().trim_end_matches('/') => {
            format!("{}{}", url.origin(), url.rooted(&text))
        }
        "uri_escape" => utf8_percent_encode(&text, URI).to_string(),
        "urlencode" => utf8_percent_encode(&text, FORM).to_string(),
        "url_encode" | "cgi_escape" => utf8_percent_encode(&text, FORM)
            .to_string()
            .replace("%20", "+"),
        _ => return None,
    })
}

fn words(name: &str, text: &str, first: &str) -> Option<String> {
    Some(match name {
        "slugify" | "slug" => match first {
            "none" => text.to_lowercase(),
            "raw" => slug::hyphenate(text, |c| !c.is_whitespace()).to_lowercase(),
            "ascii" => slug::hyphenate(text, |c| c.is_ascii_alphanumeric()).to_lowercase(),
            "latin" => slug::ascii(text),
            _ => slug::words(text),
        },
        "xml_escape" => xml::escaped(text).replace('"', "&quot;"),
        "normalize_whitespace" => text.split_whitespace().collect::<Vec<_>>().join(" "),
        "number_of_words" => text.split_whitespace().count().to_string(),
        _ => return None,
    })
}

/// What is no date stays as it is. The crate's filter reads the clock for "now", which may not
/// reach the feed, so that counts as a filter that is not known.
fn date(name: &str, text: &str, first: &str, second: &str) -> Option<String> {
    if !name.starts_with("date") || matches!(text, "now" | "today") {
        return None;
    }
    let time = match text.parse() {
        Ok(seconds) => Timestamp::from_unix_seconds(seconds),
        Err(_) => TypedDate::parse(text)
            .ok()
            .and_then(|typed| Zone::UTC.resolve(typed)),
    };
    let in_words = |month: &str| {
        let suffix = match time.and_then(|time| time.format("%d")).as_deref() {
            Some("01" | "21" | "31") => "st",
            Some("02" | "22") => "nd",
            Some("03" | "23") => "rd",
            _ => "th",
        };
        match (first, second) {
            ("ordinal", "US") => format!("{month} %-d{suffix}, %Y"),
            ("ordinal", _) => format!("%-d{suffix} {month} %Y"),
            _ => format!("%d {month} %Y"),
        }
    };
    let pattern = match name {
        "date" => first.to_owned(),
        "date_to_string" => in_words("%b"),
        "date_to_long_string" => in_words("%B"),
        "date_to_xmlschema" => "%Y-%m-%dT%H:%M:%S%:z".to_owned(),
        "date_to_rfc822" => "%a, %d %b %Y %H:%M:%S %z".to_owned(),
        _ => return None,
    };
    let formatted = time.and_then(|time| time.format(&pattern));
    Some(formatted.unwrap_or_else(|| text.to_owned()))
}

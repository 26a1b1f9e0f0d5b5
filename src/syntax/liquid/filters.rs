//! The filters of Liquid, Jekyll and Eleventy that posts use for addresses, dates and words.

use super::{Failure, Value};
use crate::diagnostic::limits;
use crate::syntax::date::{TypedDate, Zone};
use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::{html, slug, xml};

/// Returns nothing for a filter that is not known.
pub(super) fn apply<'a>(
    name: &str,
    input: &Value<'a>,
    arguments: &[Value<'a>],
    url: &SiteUrl,
) -> Result<Option<Value<'a>>, Failure> {
    let text = input.text();
    let [first, second] =
        [0, 1].map(|index| arguments.get(index).map(Value::text).unwrap_or_default());
    // Checked beforehand where the result can be far larger than the input.
    let fits = |count: usize, each: usize| {
        if count.saturating_mul(each) > limits::TEMPLATE_BYTES {
            Err(Failure::TooLarge)
        } else {
            Ok(())
        }
    };
    let items = if let Value::List(items) = input {
        items.as_slice()
    } else {
        std::slice::from_ref(input)
    };
    let result = match name {
        "relative_url" | "url" | "url_for" => url.rooted(&text),
        "absolute_url" | "full_url_for" => iri::resolve(url.as_str(), &url.rooted(&text)),
        "prepend" if first == url.base_path() && url.strip_base(&text).is_some() => {
            text.into_owned()
        }
        "prepend" if first == url.as_str().trim_end_matches('/') => {
            format!("{}{}", url.origin(), url.rooted(&text))
        }
        "prepend" => format!("{first}{text}"),
        "append" => format!("{text}{first}"),
        "downcase" | "lower" => text.to_lowercase(),
        "upcase" | "upper" => text.to_uppercase(),
        "capitalize" => text
            .chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(text.chars().skip(1).flat_map(char::to_lowercase))
            .collect(),
        "strip" | "trim" => text.trim().to_owned(),
        "strip_newlines" => text.replace('\n', ""),
        "strip_html" => html::plain_text(&text),
        "slugify" | "slug" => slug::words(&text),
        "replace" | "remove" => fits(text.matches(&*first).count(), second.len())
            .map(|()| text.replace(&*first, &second))?,
        "replace_first" | "remove_first" => text.replacen(&*first, &second, 1),
        "escape" | "xml_escape" | "escape_once" => xml::escaped(&text).replace('"', "&quot;"),
        "uri_escape" => iri::encode_path(&text).into_owned(),
        "url_encode" | "cgi_escape" | "urlencode" => {
            percent_encoding::utf8_percent_encode(&text, percent_encoding::NON_ALPHANUMERIC)
                .to_string()
        }
        "join" => fits(items.len(), first.len()).map(|()| {
            items
                .iter()
                .map(Value::text)
                .collect::<Vec<_>>()
                .join(if arguments.is_empty() { " " } else { &first })
        })?,
        "plus" | "minus" | "times" => {
            let (left, right) = (
                input.number().unwrap_or(0),
                first.trim().parse().unwrap_or(0),
            );
            match name {
                "plus" => left.saturating_add(right),
                "minus" => left.saturating_sub(right),
                _ => left.saturating_mul(right),
            }
            .to_string()
        }
        "date" => date(input, &first),
        "date_to_string" => date(input, "%d %b %Y"),
        "date_to_long_string" => date(input, "%d %B %Y"),
        "date_to_xmlschema" => date(input, "%Y-%m-%dT%H:%M:%S%:z"),
        "split" => {
            fits(text.matches(&*first).count(), size_of::<Value<'_>>())?;
            return Ok(Some(Value::List(
                text.split(&*first)
                    .filter(|piece| !piece.is_empty())
                    .map(Value::from)
                    .collect(),
            )));
        }
        "reverse" => return Ok(Some(Value::List(items.iter().rev().cloned().collect()))),
        "size" | "length" | "first" | "last" => return Ok(Some(input.clone().member(name))),
        "default" if !input.is_true() || (text.is_empty() && !matches!(input, Value::Table(_))) => {
            return Ok(arguments.first().cloned());
        }
        // The result is read as Markdown anyway.
        "default" | "markdownify" | "safe" | "smartify" => return Ok(Some(input.clone())),
        _ => return Ok(None),
    };
    fits(1, result.len()).map(|()| Some(Value::Text(result)))
}

/// What is no date stays as it is. That includes "now", since the clock may not reach the feed.
fn date(input: &Value<'_>, pattern: &str) -> String {
    let time = match input {
        Value::Time(time) => Some(*time),
        other => TypedDate::parse(&other.text())
            .ok()
            .and_then(|typed| Zone::UTC.resolve(typed)),
    };
    time.and_then(|time| time.format(pattern))
        .unwrap_or_else(|| input.text().into_owned())
}

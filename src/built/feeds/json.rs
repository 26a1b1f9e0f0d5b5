//! JSON Feed 1 and 1.1. A value of the wrong type counts as missing, as it does for readers.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::seen::{self, Format, SeenFeed, SeenItem, time_of, unless_blank};
use crate::diagnostic::Diagnostic;
use crate::syntax::source::Source;
use crate::syntax::xml;

#[derive(Deserialize)]
struct Feed<'a, I> {
    #[serde(borrow)]
    version: Option<&'a RawValue>,
    feed_url: Option<&'a RawValue>,
    items: Vec<I>,
}

#[derive(Deserialize)]
struct Item<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    url: Option<&'a RawValue>,
    title: Option<&'a RawValue>,
    content_html: Option<&'a RawValue>,
    content_text: Option<&'a RawValue>,
    summary: Option<&'a RawValue>,
    date_published: Option<&'a RawValue>,
    date_modified: Option<&'a RawValue>,
}

pub(super) fn read(source: &Source) -> Result<SeenFeed, Diagnostic> {
    // The items are counted first, which takes no memory.
    let outline: Feed<'_, IgnoredAny> = parse(source)?;
    if !text(outline.version).is_some_and(|version| version.contains("jsonfeed.org/version/")) {
        let message = "its `version` is not JSON Feed's, so this is not a feed".to_owned();
        return Err(source.place(seen::not_a_feed(message), 0));
    }
    seen::check_count(&source.name, outline.items.len())?;
    let feed: Feed<'_, Item<'_>> = parse(source)?;
    Ok(SeenFeed {
        name: source.name.clone(),
        format: Format::Json,
        id: None,
        self_link: text(feed.feed_url),
        items: feed.items.iter().map(item).collect(),
    })
}

fn parse<'a, T: Deserialize<'a>>(source: &'a Source) -> Result<T, Diagnostic> {
    serde_json::from_str(&source.text).map_err(|error| {
        let described = error.to_string();
        let (cause, _) = described
            .rsplit_once(" at line ")
            .unwrap_or((&described, ""));
        let message = format!("this JSON Feed cannot be read: {cause}");
        // serde_json counts columns in bytes.
        let lines = source.text.split_inclusive('\n');
        let earlier = lines.take(error.line().saturating_sub(1));
        let offset = earlier.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        source.place(
            seen::not_a_feed(message),
            source.text.floor_char_boundary(offset),
        )
    })
}

fn item(item: &Item<'_>) -> SeenItem {
    let plain = || text(item.content_text).or_else(|| text(item.summary));
    let markup = text(item.content_html).or_else(|| Some(xml::escaped(&plain()?)));
    SeenItem {
        own_id: text(item.id).or_else(|| number(item.id?)),
        link: text(item.url),
        title: text(item.title).unwrap_or_default(),
        published: text(item.date_published).as_deref().and_then(time_of),
        updated: text(item.date_modified).as_deref().and_then(time_of),
        text: markup.unwrap_or_default(),
    }
}

/// A string, without the characters that JSON can hold and XML cannot.
fn text(value: Option<&RawValue>) -> Option<String> {
    let text: String = serde_json::from_str(value?.get()).ok()?;
    unless_blank(&xml::without_forbidden(&text))
}

/// Readers take an id that is a number as the string of its digits.
fn number(value: &RawValue) -> Option<String> {
    let is_number = value
        .get()
        .starts_with(|c: char| c.is_ascii_digit() || c == '-');
    is_number.then(|| value.get().to_owned())
}

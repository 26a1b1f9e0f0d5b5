//! JSON Feed 1 and 1.1. A value of the wrong type counts as missing, as it does for readers.

use std::ops::Range;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::places::{FeedPlaces, Field, ItemPlaces, Kind, Syntax};
use super::seen::{self, Format, SeenFeed, SeenItem, time_of, unless_blank};
use crate::diagnostic::Diagnostic;
use crate::syntax::source::Source;
use crate::syntax::xml;

/// A key's value as it is written. Even a `null` is kept, so that an edit adds no second such key.
#[derive(Default, Clone, Copy)]
struct Written<'a>(Option<&'a str>);

impl<'de: 'a, 'a> Deserialize<'de> for Written<'a> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        <&RawValue>::deserialize(from).map(|value| Self(Some(value.get())))
    }
}

#[derive(Deserialize)]
struct Items<I> {
    items: Vec<I>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Head<'a> {
    #[serde(borrow)]
    version: Written<'a>,
    feed_url: Written<'a>,
    home_page_url: Written<'a>,
    title: Written<'a>,
    description: Written<'a>,
    language: Written<'a>,
    author: Written<'a>,
    authors: Written<'a>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Item<'a> {
    #[serde(borrow)]
    id: Written<'a>,
    url: Written<'a>,
    title: Written<'a>,
    content_html: Written<'a>,
    content_text: Written<'a>,
    summary: Written<'a>,
    date_published: Written<'a>,
    date_modified: Written<'a>,
}

#[derive(Deserialize)]
struct Author {
    name: String,
}

pub(super) fn read(source: &Source) -> Result<(SeenFeed, FeedPlaces), Diagnostic> {
    let text = source.text.as_str();
    // The items are counted first, which takes no memory.
    let counted: Items<IgnoredAny> = parse(source, text)?;
    let head: Head<'_> = parse(source, text)?;
    let version = head.version.text().unwrap_or_default();
    if !version.contains("jsonfeed.org/version/") {
        let message = "its `version` is not JSON Feed's, so this is not a feed".to_owned();
        return Err(source.place(seen::not_a_feed(message), 0));
    }
    seen::check_count(&source.name, counted.items.len())?;

    let mut feed = SeenFeed {
        name: source.name.clone(),
        format: Format::Json,
        id: None,
        self_link: head.feed_url.text(),
        home: head.home_page_url.text(),
        title: head.title.text(),
        description: head.description.text(),
        language: head.language.text(),
        author: author(head.authors, head.author),
        items: Vec::new(),
    };
    let mut places = FeedPlaces::default();
    // Templates leave a `null` for a post that they skip.
    let written: Items<Option<&RawValue>> = parse(source, text)?;
    for written in written.items.into_iter().flatten().map(RawValue::get) {
        let (seen, item_places) = item(&parse(source, written)?, range_in(text, written), text);
        feed.items.push(seen);
        places.items.push(item_places);
    }
    Ok((feed, places))
}

/// Reads an object that is `part` of the source's text.
fn parse<'a, T: Deserialize<'a>>(source: &Source, part: &'a str) -> Result<T, Diagnostic> {
    let refuse = |cause: &str, offset: usize| {
        let message = format!("this JSON Feed cannot be read: {cause}");
        let start = range_in(&source.text, part).start;
        source.place(seen::not_a_feed(message), start + offset)
    };
    // serde would take a list for an object's values in their order.
    if !part.trim_start().starts_with('{') {
        return Err(refuse("expected an object", 0));
    }
    serde_json::from_str(part).map_err(|error| {
        let described = error.to_string();
        let (cause, _) = described
            .rsplit_once(" at line ")
            .unwrap_or((&described, ""));
        // serde_json counts columns in bytes.
        let lines = part.split_inclusive('\n');
        let earlier = lines.take(error.line().saturating_sub(1));
        let offset = earlier.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        refuse(cause, offset)
    })
}

fn item(item: &Item<'_>, outer: Range<usize>, text: &str) -> (SeenItem, ItemPlaces) {
    let id = item.id.field(text, Kind::Text);
    let own_id = id.as_ref().map(|id| id.value(text)).unwrap_or_default();
    let seen = SeenItem {
        own_id: unless_blank(&xml::without_forbidden(&own_id)),
        link: item.url.text(),
        other_links: Vec::new(),
        title: item.title.text().unwrap_or_default(),
        published: item.date_published.text().as_deref().and_then(time_of),
        updated: item.date_modified.text().as_deref().and_then(time_of),
    };
    let places = ItemPlaces {
        end: outer.end - 1,
        outer,
        id,
        link: item.url.field(text, Kind::Text),
        summary: item.summary.field(text, Kind::Text),
        content: item.content_html.field(text, Kind::Html),
        content_text: item.content_text.field(text, Kind::Text),
        ..ItemPlaces::default()
    };
    (seen, places)
}

/// Version 1.1 has a list, and version 1 has one.
fn author(list: Written<'_>, one: Written<'_>) -> Option<String> {
    let first = || {
        serde_json::from_str::<Vec<Author>>(list.0?)
            .ok()?
            .into_iter()
            .next()
    };
    let author = first().or_else(|| serde_json::from_str(one.0?).ok())?;
    unless_blank(&xml::without_forbidden(&author.name))
}

/// Where `part`, which is a slice of `text`, lies in it.
fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

impl Written<'_> {
    /// A string, without the characters that JSON can hold and XML cannot.
    fn text(self) -> Option<String> {
        let text: String = serde_json::from_str(self.0?).ok()?;
        unless_blank(&xml::without_forbidden(&text))
    }

    fn field(self, text: &str, kind: Kind) -> Option<Field> {
        let inner = range_in(text, self.0?);
        // No key that is read here has a quote in its name.
        let (key, _) = text[..inner.start].rmatch_indices('"').nth(1)?;
        Some(Field {
            outer: key..inner.end,
            inner,
            syntax: Syntax::Json,
            kind,
        })
    }
}

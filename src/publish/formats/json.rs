//! JSON Feed 1.1 (<https://jsonfeed.org/version/1.1>).
//!
//! JSON could carry the characters that XML forbids. They are left out here too, so that every
//! format has the same text.

use std::borrow::Cow;

use serde::{Serialize, Serializer};

use super::feed_format::{FeedEntry, FeedFormat, Item, enclosure_type, links};
use crate::atom::{Content, Entry, Feed, LanguageTag, Link, Person, TextBody};
use crate::built::feeds::JSON_MARK;
use crate::diagnostic::Diagnostic;
use crate::syntax::iri::IriRef;
use crate::syntax::xml;

const VERSION: &str = "https://jsonfeed.org/version/1.1";

pub(super) struct JsonFeed;

impl JsonFeed {
    pub(super) fn is_ours(start: &str) -> bool {
        start.contains(JSON_MARK)
    }
}

impl FeedFormat for JsonFeed {
    fn item(&self, item: &FeedEntry) -> Result<Item, Diagnostic> {
        let entry = &item.entry;
        let tags = entry.categories.iter();
        let fields = ItemFields {
            id: entry.id.as_str(),
            url: item.page().map(IriRef::as_str),
            external_url: item.external_url.as_ref().map(IriRef::as_str),
            title: Words::of(entry.title.plain()),
            summary: entry.summary.as_ref().map(|text| Words::of(text.plain())),
            image: item.cover.as_ref().map(IriRef::as_str),
            date_published: entry.published.map(|time| time.to_rfc3339()),
            date_modified: entry.updated.to_rfc3339(),
            authors: entry.authors.iter().map(Author::from).collect(),
            tags: tags.map(|category| Words::of(&category.term)).collect(),
            language: entry.common.lang.as_ref().map(LanguageTag::as_str),
            attachments: links(&entry.links, "enclosure")
                .map(Attachment::from)
                .collect(),
            body: body(entry),
        };
        Ok(Item(
            serde_json::to_string(&fields).map_err(failure)?.into(),
        ))
    }

    fn document(
        &self,
        head: &Feed,
        address: &IriRef,
        items: &[Item],
    ) -> Result<String, Diagnostic> {
        let metadata = &head.metadata;
        let site = links(&metadata.links, "alternate").next();
        let largest_picture = metadata.logo.as_ref().or(metadata.icon.as_ref());
        let fields = FeedFields {
            version: VERSION,
            user_comment: JSON_MARK,
            title: Words::of(head.title.plain()),
            home_page_url: site.map(|link| link.href.as_str()),
            feed_url: address.as_str(),
            description: metadata
                .subtitle
                .as_ref()
                .map(|text| Words::of(text.plain())),
            icon: largest_picture.map(IriRef::as_str),
            favicon: metadata.icon.as_ref().map(IriRef::as_str),
            authors: metadata.authors.iter().map(Author::from).collect(),
            language: metadata.common.lang.as_ref().map(LanguageTag::as_str),
            hubs: links(&metadata.links, "hub").map(Hub::from).collect(),
        };
        // The items are JSON already. They follow the other fields, each on a line of its own.
        let mut json = serde_json::to_string_pretty(&fields).map_err(failure)?;
        json.truncate(json.len() - "\n}".len());
        json.reserve(items.iter().map(|item| item.0.len() + 8).sum::<usize>() + 32);
        json.push_str(",\n  \"items\": [");
        for (position, item) in items.iter().enumerate() {
            json.extend([if position == 0 { "" } else { "," }, "\n    ", &item.0]);
        }
        json.push_str("\n  ]\n}\n");
        Ok(json)
    }
}

fn failure(cause: serde_json::Error) -> Diagnostic {
    let message = format!("writing the JSON Feed failed, which is a fault in atomgen: {cause}");
    Diagnostic::error("internal", message).with_help("report it; remove `json` meanwhile")
}

/// Every item needs a body, so the summary stands in where there is no content.
fn body(entry: &Entry) -> Body<'_> {
    let summary = entry.summary.as_ref().map(|summary| &summary.body);
    match (&entry.content, summary) {
        (Some(Content::Html(markup)), _) => Body::Html(Words::of(markup)),
        (Some(Content::Xhtml(markup)), _) => Body::Html(Words::of(markup.as_str())),
        (Some(Content::Text(text) | Content::OtherText(_, text)), _) => Body::Text(Words::of(text)),
        (_, Some(TextBody::Html(markup))) => Body::Html(Words::of(markup)),
        (_, Some(TextBody::Xhtml(markup))) => Body::Html(Words::of(markup.as_str())),
        (_, Some(TextBody::Plain(text))) => Body::Text(Words::of(text)),
        (_, None) => Body::Text(Words::of("")),
    }
}

/// Text from a post or the configuration.
struct Words<'a>(Cow<'a, str>);

impl<'a> Words<'a> {
    fn of(text: impl Into<Cow<'a, str>>) -> Self {
        Self(text.into())
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Serialize for Words<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&xml::without_forbidden(&self.0))
    }
}

#[derive(Serialize)]
struct FeedFields<'a> {
    version: &'a str,
    user_comment: &'a str,
    title: Words<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    home_page_url: Option<&'a str>,
    feed_url: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<Words<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    icon: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    favicon: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    authors: Vec<Author<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    language: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    hubs: Vec<Hub<'a>>,
}

#[derive(Serialize)]
struct ItemFields<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    url: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    external_url: Option<&'a str>,
    #[serde(skip_serializing_if = "Words::is_empty")]
    title: Words<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<Words<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    image: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    date_published: Option<String>,
    date_modified: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    authors: Vec<Author<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tags: Vec<Words<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    language: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    attachments: Vec<Attachment<'a>>,
    #[serde(flatten)]
    body: Body<'a>,
}

#[derive(Serialize)]
enum Body<'a> {
    #[serde(rename = "content_html")]
    Html(Words<'a>),
    #[serde(rename = "content_text")]
    Text(Words<'a>),
}

#[derive(Serialize)]
struct Author<'a> {
    name: Words<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    url: Option<&'a str>,
}

impl<'a> From<&'a Person> for Author<'a> {
    fn from(person: &'a Person) -> Self {
        Self {
            name: Words::of(&person.name),
            url: person.uri.as_ref().map(IriRef::as_str),
        }
    }
}

#[derive(Serialize)]
struct Attachment<'a> {
    url: &'a str,
    mime_type: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<Words<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size_in_bytes: Option<u64>,
}

impl<'a> From<&'a Link> for Attachment<'a> {
    fn from(link: &'a Link) -> Self {
        Self {
            url: link.href.as_str(),
            mime_type: enclosure_type(link),
            title: link.title.as_ref().map(Words::of),
            size_in_bytes: link.length,
        }
    }
}

#[derive(Serialize)]
struct Hub<'a> {
    r#type: &'a str,
    url: &'a str,
}

impl<'a> From<&'a Link> for Hub<'a> {
    fn from(link: &'a Link) -> Self {
        Self {
            r#type: "WebSub",
            url: link.href.as_str(),
        }
    }
}

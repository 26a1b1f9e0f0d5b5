//! What a format for feeds is given, and what it must do.

use std::borrow::Cow;
use std::sync::Arc;

use crate::atom::{Content, Entry, Feed, Link};
use crate::diagnostic::Diagnostic;
use crate::syntax::iri::IriRef;
use crate::syntax::xml;

/// A post as a format receives it. Atom is the model for all of them.
pub(in crate::publish) struct FeedEntry {
    pub entry: Entry,
    /// Atom has these two only as an extension and as one `related` link among others.
    pub cover: Option<IriRef>,
    pub external_url: Option<IriRef>,
}

/// An entry as one format writes it, which all the feeds that hold it share.
#[derive(Clone)]
pub(in crate::publish) struct Item(pub(super) Arc<str>);

pub(in crate::publish) trait FeedFormat {
    /// The entry as it stands in any feed of this format.
    fn item(&self, entry: &FeedEntry) -> Result<Item, Diagnostic>;

    /// The feed that `head` describes, with `items` as its entries, to be published at `address`.
    fn document(&self, head: &Feed, address: &IriRef, items: &[Item])
    -> Result<String, Diagnostic>;
}

impl FeedEntry {
    /// The post's page or, failing that, the content that is elsewhere.
    pub(super) fn page(&self) -> Option<&IriRef> {
        let page = links(&self.entry.links, "alternate").next();
        match (page, &self.entry.content) {
            (Some(link), _) => Some(&link.href),
            (None, Some(Content::OutOfLine(address, ..))) => Some(address),
            (None, _) => None,
        }
    }
}

/// The content as HTML, unless it is of a kind that only Atom can carry.
pub(super) fn content_html(entry: &Entry) -> Option<Cow<'_, str>> {
    match entry.content.as_ref()? {
        Content::Html(markup) => Some(markup.into()),
        Content::Xhtml(markup) => Some(markup.as_str().into()),
        Content::Text(text) | Content::OtherText(_, text) => {
            Some(format!("<pre>{}</pre>", xml::escaped(text)).into())
        }
        Content::Xml(..) | Content::Binary(..) | Content::OutOfLine(..) => None,
    }
}

/// The links that have this `relation`.
pub(super) fn links<'a>(all: &'a [Link], relation: &'a str) -> impl Iterator<Item = &'a Link> {
    all.iter().filter(move |link| link.relation() == relation)
}

/// RSS and JSON Feed demand a type of each enclosure.
pub(super) fn enclosure_type(link: &Link) -> &str {
    match &link.media_type {
        Some(media_type) => media_type.as_str(),
        None => "application/octet-stream",
    }
}

//! The one place where the model becomes XML.
//!
//! A namespace is declared on the element that uses it, so an entry means the same in any feed.

use base64::Engine;

use super::constructs::{Category, Common, Content, Link, LinkExtensions, Person, Text, TextBody};
use super::markup::{Element, Xhtml};
use super::model::{Entry, Feed, Metadata, Source};
use super::namespaces::{ATOM, TOMBSTONES};
use super::values::{EntityTag, LanguageTag, MediaType, Relation};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Iri, IriRef};
use crate::syntax::xml::{self, Writer};

/// Writes `feed` around entries that [`entry_in_feed`] wrote, in place of its own.
pub(crate) fn feed(feed: &Feed, entries: impl Iterator<Item = impl AsRef<str>>) -> String {
    let mut xml = Writer::document();
    common(
        xml.start("feed").attribute("xmlns", ATOM),
        &feed.metadata.common,
    )
    .children(|xml| {
        xml.start("id").text(feed.id.as_str());
        text(xml, "title", Some(&feed.title));
        date(xml, "updated", Some(feed.updated));
        metadata(xml, &feed.metadata);
        // The schema wants every extension element before the entries.
        for deleted in &feed.deleted {
            let tombstone = xml
                .start("at:deleted-entry")
                .attribute("xmlns:at", TOMBSTONES);
            tombstone
                .attribute("ref", deleted.id.as_str())
                .attribute("when", &deleted.when.to_string())
                .empty();
        }
        entries.for_each(|entry| xml.append(entry.as_ref()));
    });
    xml.finish()
}

pub(crate) fn entry_in_feed(entry: &Entry) -> String {
    let mut xml = Writer::fragment(1);
    xml.start("entry");
    entry_body(xml, entry, None)
}

/// An entry of `feed` that can be signed by itself and copied elsewhere.
pub(crate) fn entry_to_sign(entry: &Entry, feed: &Source, xml_id: &str) -> String {
    let mut xml = Writer::fragment(1);
    xml.start("entry")
        .attribute("xmlns", ATOM)
        .attribute("xml:id", xml_id);
    entry_body(xml, entry, Some(feed))
}

/// An entry that has no source of its own names `feed` as that, as of its own `updated`.
pub(crate) fn entry_document(entry: &Entry, feed: Option<&Source>) -> String {
    let mut xml = Writer::document();
    xml.start("entry").attribute("xmlns", ATOM);
    entry_body(xml, entry, feed)
}

fn entry_body(mut xml: Writer, entry: &Entry, feed: Option<&Source>) -> String {
    xml.reserve(
        2048 + if let Some(Content::Html(markup)) = &entry.content {
            markup.len() * 5 / 4
        } else {
            0
        },
    );
    common(&mut xml, &entry.common).children(|xml| {
        xml.start("id").text(entry.id.as_str());
        text(xml, "title", Some(&entry.title));
        date(xml, "published", entry.published);
        date(xml, "updated", Some(entry.updated));
        people(xml, "author", &entry.authors);
        people(xml, "contributor", &entry.contributors);
        links(xml, &entry.links);
        categories(xml, &entry.categories);
        text(xml, "rights", entry.rights.as_ref());
        match (&entry.source, feed) {
            (Some(own), _) => source(xml, own, own.updated),
            // The entry's time, or each new post would rewrite every Entry Document.
            (None, Some(feed)) => source(xml, feed, Some(entry.updated)),
            (None, None) => {}
        }
        extensions(xml, &entry.extensions);
        text(xml, "summary", entry.summary.as_ref());
        if let Some(inner) = &entry.content {
            content(xml, inner, &entry.content_common);
        }
    });
    xml.finish()
}

fn source(xml: &mut Writer, source: &Source, updated: Option<Timestamp>) {
    common(xml.start("source"), &source.metadata.common).children(|xml| {
        if let Some(id) = &source.id {
            xml.start("id").text(id.as_str());
        }
        text(xml, "title", source.title.as_ref());
        date(xml, "updated", updated);
        metadata(xml, &source.metadata);
    });
}

fn metadata(xml: &mut Writer, metadata: &Metadata) {
    text(xml, "subtitle", metadata.subtitle.as_ref());
    people(xml, "author", &metadata.authors);
    people(xml, "contributor", &metadata.contributors);
    links(xml, &metadata.links);
    categories(xml, &metadata.categories);
    address(xml, "icon", metadata.icon.as_ref());
    address(xml, "logo", metadata.logo.as_ref());
    text(xml, "rights", metadata.rights.as_ref());
    if let Some(generator) = &metadata.generator {
        let element = xml
            .start("generator")
            .optional("uri", generator.uri.as_ref().map(IriRef::as_str));
        element
            .optional("version", generator.version.as_deref())
            .text(&generator.name);
    }
    extensions(xml, &metadata.extensions);
}

fn common<'a>(xml: &'a mut Writer, common: &Common) -> &'a mut Writer {
    xml.optional("xml:lang", common.lang.as_ref().map(LanguageTag::as_str));
    xml.optional("xml:base", common.base.as_ref().map(IriRef::as_str));
    for (index, attribute) in common.attributes.iter().enumerate() {
        if !common.attributes[..index].iter().any(|earlier| {
            earlier.prefix == attribute.prefix && earlier.namespace == attribute.namespace
        }) {
            xml.attribute(
                &format!("xmlns:{}", attribute.prefix),
                attribute.namespace.as_str(),
            );
        }
        xml.attribute(&attribute.name, &attribute.value);
    }
    xml
}

fn date(xml: &mut Writer, name: &'static str, time: Option<Timestamp>) {
    if let Some(time) = time {
        xml.start(name).text(&time.to_rfc3339());
    }
}

fn address(xml: &mut Writer, name: &'static str, address: Option<&IriRef>) {
    if let Some(address) = address {
        xml.start(name).text(address.as_str());
    }
}

fn text(xml: &mut Writer, name: &'static str, text: Option<&Text>) {
    let Some(text) = text else { return };
    xml.start(name);
    match &text.body {
        TextBody::Plain(words) => common(xml, &text.common).text(words),
        TextBody::Html(markup) => common(xml.attribute("type", "html"), &text.common).text(markup),
        TextBody::Xhtml(markup) => xhtml(xml, markup, &text.common),
    }
}

/// Section 3.1.1.3.
fn xhtml(xml: &mut Writer, markup: &Xhtml, attributes: &Common) {
    common(xml.attribute("type", "xhtml"), attributes).markup(&[
        "<div xmlns=\"",
        xml::XHTML,
        "\">",
        markup.as_str(),
        "</div>",
    ]);
}

/// Section 4.1.3.3.
fn content(xml: &mut Writer, content: &Content, attributes: &Common) {
    fn typed<'a>(xml: &'a mut Writer, kind: &str, attributes: &Common) -> &'a mut Writer {
        common(xml.attribute("type", kind), attributes)
    }
    xml.start("content");
    match content {
        Content::Text(text) => typed(xml, "text", attributes).text(text),
        Content::Html(markup) => typed(xml, "html", attributes).text(markup),
        Content::Xhtml(markup) => xhtml(xml, markup, attributes),
        Content::Xml(kind, element) => {
            typed(xml, kind.as_str(), attributes).markup(&[element.as_str()])
        }
        Content::OtherText(kind, text) => typed(xml, kind.as_str(), attributes).text(text),
        Content::Binary(kind, bytes) => typed(xml, kind.as_str(), attributes)
            .text(&base64::prelude::BASE64_STANDARD.encode(bytes)),
        Content::OutOfLine(src, kind, more) => {
            xml.optional("type", kind.as_ref().map(MediaType::as_str))
                .attribute("src", src.as_str());
            common(link_extensions(xml, more), attributes).empty();
        }
    }
}

fn people(xml: &mut Writer, role: &'static str, people: &[Person]) {
    for person in people {
        common(xml.start(role), &person.common).children(|xml| {
            xml.start("name").text(&person.name);
            address(xml, "uri", person.uri.as_ref());
            if let Some(email) = &person.email {
                xml.start("email").text(email.as_str());
            }
            extensions(xml, &person.extensions);
        });
    }
}

fn links(xml: &mut Writer, links: &[Link]) {
    for link in links {
        xml.start("link")
            .optional("rel", link.rel.as_ref().map(Relation::as_str))
            .optional("type", link.media_type.as_ref().map(MediaType::as_str))
            .attribute("href", link.href.as_str())
            .optional("hreflang", link.hreflang.as_ref().map(LanguageTag::as_str))
            .optional("title", link.title.as_deref())
            .optional(
                "length",
                link.length.map(|length| length.to_string()).as_deref(),
            );
        common(link_extensions(xml, &link.link_extensions), &link.common).empty();
    }
}

fn link_extensions<'a>(xml: &'a mut Writer, more: &LinkExtensions) -> &'a mut Writer {
    for digest in &more.digests {
        xml.attribute(digest.algorithm().name(), digest.hex());
    }
    xml.optional("etag", more.etag.as_ref().map(EntityTag::as_str));
    xml.optional(
        "modified",
        more.modified.map(|time| time.to_string()).as_deref(),
    )
}

fn categories(xml: &mut Writer, categories: &[Category]) {
    for category in categories {
        let element = xml.start("category").attribute("term", &category.term);
        element
            .optional("scheme", category.scheme.as_ref().map(Iri::as_str))
            .optional("label", category.label.as_deref());
        common(element, &category.common).empty();
    }
}

fn extensions(xml: &mut Writer, elements: &[Element]) {
    elements
        .iter()
        .for_each(|element| xml.element(element.as_str()));
}

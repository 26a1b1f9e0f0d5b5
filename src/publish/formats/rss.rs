//! RSS 2.0, as the RSS Advisory Board's Best Practices Profile asks for it.
//!
//! It shares the XML writer with Atom, so both treat the characters that XML forbids alike.

use std::borrow::Cow;
use std::collections::BTreeMap;

use percent_encoding::{CONTROLS, utf8_percent_encode};

use super::feed_format::{self, FeedEntry, FeedFormat, Item, enclosure_type, links};
use crate::atom::{ATOM, Category, Element, Entry, Feed, Link, MediaType, Person, Text, TextBody};
use crate::built::feeds::XML_MARK;
use crate::diagnostic::Diagnostic;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{IriRef, Parts};
use crate::syntax::xml::{self, Writer};

const CONTENT: &str = "http://purl.org/rss/1.0/modules/content/";
const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";

pub(super) struct Rss;

impl FeedFormat for Rss {
    fn item(&self, item: &FeedEntry) -> Result<Item, Diagnostic> {
        let entry = &item.entry;
        let mut xml = Writer::fragment(2);
        xml.start("item").children(|xml| {
            plain(xml, "title", &entry.title.plain());
            if let Some(page) = item.page() {
                xml.start("link").text(&uri(page));
            }
            // Even an id that is an address need not be the page's.
            let guid = xml.start("guid").attribute("isPermaLink", "false");
            guid.text(entry.id.as_str());
            date(xml, "pubDate", entry.published.unwrap_or(entry.updated));
            if entry.published != Some(entry.updated) {
                xml.start("atom:updated").text(&entry.updated.to_rfc3339());
            }
            creators(xml, &entry.authors);
            categories(xml, &entry.categories);
            if let Some(rights) = &entry.rights {
                plain(xml, "dc:rights", &rights.plain());
            }
            item_links(xml, &entry.links);
            source(xml, entry);
            extensions(xml, &entry.extensions);
            body(xml, item);
        });
        Ok(Item(xml.finish().into()))
    }

    fn document(
        &self,
        head: &Feed,
        address: &IriRef,
        items: &[Item],
    ) -> Result<String, Diagnostic> {
        let mut xml = Writer::document();
        xml.reserve(items.iter().map(|item| item.0.len()).sum::<usize>() + 4096);
        xml.element(XML_MARK);
        xml.start("rss").attribute("version", "2.0");
        for (prefix, namespace) in namespaces(&head.metadata.extensions) {
            xml.attribute(&format!("xmlns:{prefix}"), &namespace);
        }
        xml.children(|xml| {
            xml.start("channel").children(|xml| {
                channel(xml, head, address);
                for item in items {
                    xml.append(&item.0);
                }
            });
        });
        Ok(xml.finish())
    }
}

/// By prefix. Some readers look for these only at the root, and so does Apple Podcasts.
fn namespaces(extensions: &[Element]) -> BTreeMap<String, String> {
    let own = [("atom", ATOM), ("content", CONTENT), ("dc", DUBLIN_CORE)];
    let mut namespaces = BTreeMap::from(own.map(|(prefix, name)| (prefix.into(), name.into())));
    for element in extensions {
        let Ok(parsed) = roxmltree::Document::parse(element.as_str()) else {
            continue;
        };
        for namespace in parsed.root_element().namespaces() {
            if let Some(prefix) = namespace.name() {
                let known = namespaces.entry(prefix.to_owned());
                known.or_insert_with(|| namespace.uri().to_owned());
            }
        }
    }
    namespaces
}

fn channel(xml: &mut Writer, head: &Feed, address: &IriRef) {
    let (metadata, title) = (&head.metadata, head.title.plain());
    let site = links(&metadata.links, "alternate").next();
    let site = uri(site.map_or(address, |link| &link.href));
    plain(xml, "title", &title);
    xml.start("link").text(&site);
    let description = metadata.subtitle.as_ref().unwrap_or(&head.title);
    plain(xml, "description", &description.plain());
    xml.start("atom:link")
        .attribute("rel", "self")
        .attribute("type", "application/rss+xml")
        .attribute("href", &uri(address))
        .empty();
    for hub in links(&metadata.links, "hub") {
        atom_link(xml, hub);
    }
    if let Some(language) = &metadata.common.lang {
        xml.start("language").text(language.as_str());
    }
    if let Some(rights) = &metadata.rights {
        plain(xml, "copyright", &rights.plain());
    }
    date(xml, "lastBuildDate", head.updated);
    creators(xml, &metadata.authors);
    categories(xml, &metadata.categories);
    if let Some(generator) = &metadata.generator {
        plain(xml, "generator", &generator.name);
    }
    let mut pictures = [&metadata.logo, &metadata.icon].into_iter().flatten();
    if let Some(picture) = pictures.find(|picture| is_channel_image(picture)) {
        xml.start("image").children(|xml| {
            xml.start("url").text(&uri(picture));
            plain(xml, "title", &title);
            xml.start("link").text(&site);
        });
    }
    extensions(xml, &metadata.extensions);
}

/// RSS allows only these three kinds of picture.
fn is_channel_image(address: &IriRef) -> bool {
    let kind = MediaType::of_file(Parts::of(address.as_str()).path);
    kind.is_some_and(|kind| ["image/gif", "image/jpeg", "image/png"].contains(&kind.as_str()))
}

/// The profile wants the whole text in `description`, unless a summary stands there.
fn body(xml: &mut Writer, item: &FeedEntry) {
    let summary = item.entry.summary.as_ref().map(as_html);
    let mut texts = [summary, feed_format::content_html(&item.entry)];
    // An item needs a title or a description, and a password-protected post may have neither.
    if texts == [None, None] && item.entry.title.plain().trim().is_empty() {
        texts[0] = item.page().map(|page| xml::escaped(page.as_str()).into());
    }
    let names = ["description", "content:encoded"];
    for (name, html) in names.into_iter().zip(texts.into_iter().flatten()) {
        xml.reserve(html.len() * 5 / 4);
        xml.start(name).text(&html);
    }
}

fn as_html(text: &Text) -> Cow<'_, str> {
    match &text.body {
        TextBody::Plain(words) => xml::escaped(words).into(),
        TextBody::Html(markup) => markup.into(),
        TextBody::Xhtml(markup) => markup.as_str().into(),
    }
}

fn item_links(xml: &mut Writer, all: &[Link]) {
    let is_page = |link: &&Link| link.media_type == Some(MediaType::html());
    if let Some(comments) = links(all, "replies").find(is_page) {
        xml.start("comments").text(&uri(&comments.href));
    }
    // The profile allows one enclosure. The others stay links, which some readers follow.
    let mut enclosures = links(all, "enclosure");
    if let Some(first) = enclosures.next() {
        xml.start("enclosure")
            .attribute("url", &uri(&first.href))
            .attribute("length", &first.length.unwrap_or(0).to_string())
            .attribute("type", enclosure_type(first))
            .empty();
    }
    for link in enclosures.chain(links(all, "related")) {
        atom_link(xml, link);
    }
}

fn atom_link(xml: &mut Writer, link: &Link) {
    let length = link.length.map(|length| length.to_string());
    xml.start("atom:link")
        .attribute("rel", link.relation())
        .optional("type", link.media_type.as_ref().map(MediaType::as_str))
        .attribute("href", &uri(&link.href))
        .optional("length", length.as_deref())
        .empty();
}

/// The feed that the entry was republished from, if its address is known.
fn source(xml: &mut Writer, entry: &Entry) {
    if let Some(source) = &entry.source
        && let Some(title) = &source.title
        && let Some(feed) = links(&source.metadata.links, "self").next()
    {
        let element = xml.start("source").attribute("url", &uri(&feed.href));
        element.text(&title.plain());
    }
}

/// RSS's own `author` must be an email address, and there can be only one.
fn creators(xml: &mut Writer, authors: &[Person]) {
    for author in authors {
        plain(xml, "dc:creator", &author.name);
    }
}

fn categories(xml: &mut Writer, categories: &[Category]) {
    for category in categories {
        let domain = category.scheme.as_ref().map(|scheme| scheme.as_str());
        xml.start("category").optional("domain", domain);
        xml.markup(&[&plain_markup(&category.term)]);
    }
}

/// Covers are among these, and so are the elements that podcast directories ask for.
fn extensions(xml: &mut Writer, elements: &[Element]) {
    for element in elements {
        xml.element(element.as_str());
    }
}

fn date(xml: &mut Writer, name: &'static str, time: Timestamp) {
    let rfc_822 = time.format("%a, %d %b %Y %H:%M:%S %z");
    xml.start(name).text(&rfc_822.unwrap_or_default());
}

fn plain(xml: &mut Writer, name: &'static str, text: &str) {
    xml.start(name).markup(&[&plain_markup(text)]);
}

/// By the profile's tests, numeric references are what most readers show as the plain character.
fn plain_markup(text: &str) -> String {
    let mut markup = String::with_capacity(text.len());
    for character in xml::without_forbidden(text).chars() {
        match character {
            '&' => markup.push_str("&#x26;"),
            '<' => markup.push_str("&#x3C;"),
            '>' => markup.push_str("&#x3E;"),
            '\r' => markup.push_str("&#xD;"),
            _ => markup.push(character),
        }
    }
    markup
}

/// RSS takes URIs where Atom takes IRIs (RFC 3987 section 3.1).
fn uri(address: &IriRef) -> Cow<'_, str> {
    let address = address.as_str();
    if address.is_ascii() {
        return address.into();
    }
    let host = Parts::of(address).host();
    let with_ascii_host = match idna::domain_to_ascii(host) {
        Ok(ascii) => address.replacen(host, &ascii, 1),
        Err(_) => address.to_owned(),
    };
    let encoded = utf8_percent_encode(&with_ascii_host, CONTROLS);
    encoded.to_string().into()
}

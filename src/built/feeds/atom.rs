//! Atom 1.0, read by atom_syndication.

use atom_syndication::{Entry, Error, Feed, Link};
use roxmltree::{NS_XML_URI, Node};

use super::seen::{Format, SeenFeed, SeenItem, time_of, unless_blank};
use crate::atom::{ATOM, Relation};
use crate::syntax::date::{self, Timestamp};
use crate::syntax::xml::{Writer, child, children, text_of};
use crate::syntax::{html, iri};

pub(super) fn read(name: &str, root: Node<'_, '_>) -> Result<SeenFeed, Error> {
    let mut plain = Writer::document();
    plain
        .start("feed")
        .attribute("xmlns", ATOM)
        .children(|xml| {
            simplify(root, xml);
            for entry in children(root, ATOM, "entry") {
                xml.start("entry").children(|xml| simplify(entry, xml));
            }
        });
    let feed: Feed = plain.finish().parse()?;
    Ok(SeenFeed {
        name: name.to_owned(),
        format: Format::Atom,
        id: unless_blank(&feed.id),
        self_link: link(&feed.links, "self"),
        items: feed.entries.iter().map(item).collect(),
    })
}

fn link(links: &[Link], rel: &str) -> Option<String> {
    unless_blank(&links.iter().find(|link| link.rel == rel)?.href)
}

fn item(entry: &Entry) -> SeenItem {
    let content = entry.content().and_then(|content| content.value());
    let summary = entry.summary().map(|text| text.as_str());
    SeenItem {
        own_id: unless_blank(&entry.id),
        link: link(&entry.links, "alternate"),
        title: entry.title.value.clone(),
        published: entry.published.and_then(date::from_chrono),
        // atom_syndication fills in 1970 for a missing time.
        updated: date::from_chrono(entry.updated).filter(|&time| time != Timestamp::EPOCH),
        text: content.or(summary).unwrap_or("").to_owned(),
    }
}

/// Copies what matters of a feed or entry in the plain form that atom_syndication needs: it knows
/// no namespace prefixes, entities or `xml:base`, and gives up on a whole feed for one odd date.
fn simplify(parent: Node<'_, '_>, xml: &mut Writer) {
    let part = |name| child(parent, ATOM, name);
    if let Some(id) = part("id") {
        xml.start("id").text(text_of(id).trim());
    }
    if let Some(title) = part("title") {
        let mut text = text_of(title);
        if title.attribute("type") == Some("html") {
            text = html::plain_text(&text);
        }
        xml.start("title").text(text.trim());
    }
    for name in ["published", "updated"] {
        if let Some(time) = part(name).and_then(|node| time_of(&text_of(node))) {
            xml.start(name).text(&time.to_string());
        }
    }
    for link in children(parent, ATOM, "link") {
        xml.start("link")
            .attribute("rel", Relation::short(link.attribute("rel")))
            .optional("href", resolved_href(link).as_deref())
            .empty();
    }
    for name in ["summary", "content"] {
        if let Some(node) = part(name) {
            xml.start(name).text(&markup_of(node));
        }
    }
}

fn resolved_href(link: Node<'_, '_>) -> Option<String> {
    let bases: Vec<&str> = link
        .ancestors()
        .filter_map(|node| node.attribute((NS_XML_URI, "base")))
        .collect();
    let steps = bases.into_iter().rev().chain(link.attribute("href"));
    steps.map(str::to_owned).reduce(|base, next| {
        if iri::scheme_of(&base).is_some() && iri::scheme_of(&next).is_none() {
            iri::resolve(&base, &next)
        } else {
            next
        }
    })
}

/// XHTML as it is written, else the address of content that is elsewhere, else the text.
fn markup_of(node: Node<'_, '_>) -> String {
    let source = node.document().input_text();
    let inline = node.first_element_child();
    let inline = inline.and_then(|element| source.get(element.range()));
    match inline.or(node.attribute("src")) {
        Some(markup) => markup.to_owned(),
        None => text_of(node),
    }
}

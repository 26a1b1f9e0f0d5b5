//! Atom. atom_syndication reads its values, and the outline says where they are.

use atom_syndication::{Entry, Feed, Person};

use super::places::{FeedPlaces, Field, ItemPlaces, Kind, text_copies};
use super::seen::{self, Format, SeenFeed, SeenItem, time_of, unless_blank};
use crate::atom::{ATOM, Relation};
use crate::diagnostic::Diagnostic;
use crate::syntax::xml::Writer;
use crate::syntax::xml::forgiving::Element;
use crate::syntax::{date, html, iri};

/// Every link gets a copy of `xml:base`, so one that is longer than a post's address is ignored.
const BASE_BYTES: usize = 2048;

pub(super) fn read(name: &str, root: Element<'_>) -> Result<(SeenFeed, FeedPlaces), Diagnostic> {
    let entries: Vec<Element<'_>> = parts(root, "entry").collect();
    seen::check_count(name, entries.len())?;
    let mut plain = Writer::document();
    plain
        .start("feed")
        .attribute("xmlns", ATOM)
        .children(|xml| {
            simplify(root, xml);
            for entry in &entries {
                xml.start("entry").children(|xml| simplify(*entry, xml));
            }
        });
    let values: Feed = plain.finish().parse().map_err(|cause| {
        seen::not_a_feed(format!("this Atom feed cannot be read: {cause}")).in_file(name)
    })?;

    let (base, language) = (base_within(root, None), root.value_of("xml:lang"));
    let (base, language) = (base.as_deref(), language.as_deref());
    let read_item = |(entry, values)| item(entry, values, base, language);
    let pairs = entries.into_iter().zip(&values.entries);
    let (items, item_places) = pairs.map(read_item).unzip();
    let link = |relation| links(root, relation, base, language).into_iter().next();
    let (self_link, home) = (link("self"), link("alternate"));
    let feed = SeenFeed {
        name: name.to_owned(),
        format: Format::Atom,
        id: unless_blank(&values.id),
        self_link: self_link.as_ref().map(|link| link.address.clone()),
        home: home.as_ref().map(|link| link.address.clone()),
        title: unless_blank(&values.title),
        description: values.subtitle().and_then(|text| unless_blank(text)),
        language: language.and_then(unless_blank),
        author: author(&values.authors),
        items,
    };
    let places = FeedPlaces {
        id: part(root, "id").map(|id| Field::of_element(id, Kind::Text)),
        root_name_end: root.outer().start + 1 + root.name().len(),
        content_prefix: None,
        items: item_places,
    };
    Ok((feed, places))
}

/// Readers take a feed whose namespace is missing or misspelled, so Atom's is the parent's.
fn parts<'a>(parent: Element<'a>, name: &'a str) -> impl Iterator<Item = Element<'a>> {
    let children = parent.children();
    children.filter(move |child| child.is(parent.namespace(), name))
}

fn part<'a>(parent: Element<'a>, name: &str) -> Option<Element<'a>> {
    parent.child(parent.namespace(), name)
}

/// Copies the values of a feed or entry in the plain form that atom_syndication needs: it knows no
/// namespace prefixes, and gives up on a whole feed for one odd date.
fn simplify(parent: Element<'_>, xml: &mut Writer) {
    for name in ["id", "title", "subtitle"] {
        let Some(element) = part(parent, name) else {
            continue;
        };
        let text = match kind_of(element) {
            Kind::Html => html::plain_text(&element.text()),
            _ => element.text(),
        };
        xml.start(name).text(text.trim());
    }
    for name in ["published", "updated"] {
        if let Some(time) = part(parent, name).and_then(|element| time_of(&element.text())) {
            xml.start(name).text(&time.to_string());
        }
    }
    if let Some(name) = part(parent, "author").and_then(|author| part(author, "name")) {
        xml.start("author").children(|xml| {
            xml.start("name").text(&name.text());
        });
    }
}

fn author(authors: &[Person]) -> Option<String> {
    unless_blank(&authors.first()?.name)
}

fn item(
    entry: Element<'_>,
    values: &Entry,
    feed_base: Option<&str>,
    feed_language: Option<&str>,
) -> (SeenItem, ItemPlaces) {
    let (base, language) = (base_within(entry, feed_base), entry.value_of("xml:lang"));
    let language = language.as_deref().or(feed_language);
    let mut links = links(entry, "alternate", base.as_deref(), language).into_iter();
    let link = links.next();
    let seen = SeenItem {
        own_id: unless_blank(&values.id),
        link: link.as_ref().map(|link| link.address.clone()),
        other_links: links.map(|link| link.address).collect(),
        title: values.title.value.clone(),
        published: values.published.and_then(date::from_chrono),
        // atom_syndication fills in 1970 for a missing time.
        updated: date::from_chrono(values.updated).filter(|time| time.unix_seconds() != 0),
    };
    let body = |name| part(entry, name).map(|body| Field::of_element(body, kind_of(body)));
    let (summary, content) = (body("summary"), body("content"));
    let places = ItemPlaces {
        outer: entry.outer(),
        end: entry.inner().end,
        id: part(entry, "id").map(|id| Field::of_element(id, Kind::Text)),
        id_is_permalink: false,
        link: link.map(|link| link.href),
        text_copies: text_copies(entry, [&summary, &content]),
        summary,
        content,
        content_text: None,
    };
    (seen, places)
}

/// RFC 4287 sections 3.1.1 and 4.1.3.
fn kind_of(element: Element<'_>) -> Kind {
    if element.attribute("src").is_some() {
        return Kind::Other;
    }
    match element.value_of("type").as_deref().unwrap_or("text") {
        "text" | "html" | "text/html" | "xhtml" if element.has_elements() => Kind::Xhtml,
        "text" | "text/plain" => Kind::Text,
        "html" | "text/html" | "xhtml" => Kind::Html,
        _ => Kind::Other,
    }
}

/// The `xml:base` in force within `element`, given that around it.
fn base_within(element: Element<'_>, outer: Option<&str>) -> Option<String> {
    let own = element
        .value_of("xml:base")
        .map(|own| resolved(outer, &own));
    let base = own.or(outer.map(str::to_owned));
    base.filter(|base| base.len() <= BASE_BYTES)
}

fn resolved(base: Option<&str>, reference: &str) -> String {
    match base {
        Some(base) if iri::scheme_of(base).is_some() && iri::scheme_of(reference).is_none() => {
            iri::resolve(base, reference)
        }
        _ => reference.to_owned(),
    }
}

struct Link {
    address: String,
    href: Field,
}

/// The links of one relation, the likeliest to be `parent`'s own page first. Their order means
/// nothing (RFC 4287 section 4.1.2), and others lead to translations and other formats.
fn links(
    parent: Element<'_>,
    relation: &str,
    base: Option<&str>,
    language: Option<&str>,
) -> Vec<Link> {
    let id = part(parent, "id").and_then(|id| unless_blank(&id.text()));
    let ranked = |link: Element<'_>| {
        if Relation::short(link.value_of("rel").as_deref()) != relation {
            return None;
        }
        let href = link.attribute("href")?;
        let address = resolved(
            base_within(link, base).as_deref(),
            &unless_blank(&href.value)?,
        );
        let is_no_page = link
            .value_of("type")
            .is_some_and(|kind| !kind.contains("html"));
        let stated = link.value_of("hreflang").map(|tag| tag.to_lowercase());
        let is_foreign = stated != language.map(str::to_lowercase);
        // Translations may share one id, so that only breaks ties.
        let is_not_id = id.as_ref() != Some(&address);
        let rank = (is_no_page, stated.is_some(), is_foreign, is_not_id);
        let href = Field::of_attribute(&href);
        Some((rank, Link { address, href }))
    };
    let mut links: Vec<_> = parts(parent, "link").filter_map(ranked).collect();
    links.sort_by_key(|(rank, _)| *rank);
    links.into_iter().map(|(_, link)| link).collect()
}

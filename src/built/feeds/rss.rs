//! RSS 2.0 and 1.0, with the few extensions that say what an item is.

use super::places::{FeedPlaces, Field, ItemPlaces, Kind, text_copies};
use super::seen::{self, Format, SeenFeed, SeenItem, time_of, unless_blank};
use crate::atom::ATOM;
use crate::diagnostic::Diagnostic;
use crate::syntax::xml::forgiving::Element;

const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";
const CONTENT: &str = "http://purl.org/rss/1.0/modules/content/";

/// What readers take a prefix to mean where a feed does not declare it.
pub(super) fn usual_namespace(prefix: &str) -> Option<&'static str> {
    match prefix {
        "atom" => Some(ATOM),
        "content" => Some(CONTENT),
        "dc" => Some(DUBLIN_CORE),
        "itunes" => Some("http://www.itunes.com/dtds/podcast-1.0.dtd"),
        "media" => Some("http://search.yahoo.com/mrss/"),
        "rdf" => Some("http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
        _ => None,
    }
}

pub(super) fn read(
    name: &str,
    root: Element<'_>,
    channel: Element<'_>,
) -> Result<(SeenFeed, FeedPlaces), Diagnostic> {
    // In RSS 1.0 the items follow the channel.
    let items = || {
        let children = channel.children().chain(root.children());
        children.filter(|child| is_own(*child, channel, "item"))
    };
    seen::check_count(name, items().count())?;
    let (items, item_places) = items().map(item).unzip();

    let is_self = |link: &Element<'_>| {
        link.is(ATOM, "link") && link.value_of("rel").is_some_and(|rel| rel == "self")
    };
    let self_link = channel.children().find(is_self);
    let self_link = self_link.and_then(|link| link.attribute("href"));
    let text = |name| text_of(own(channel, name));
    let feed = SeenFeed {
        name: name.to_owned(),
        format: Format::Rss,
        id: None,
        self_link: self_link
            .as_ref()
            .and_then(|href| unless_blank(&href.value)),
        home: text("link"),
        title: text("title"),
        description: text("description"),
        language: text("language").or_else(|| text_of(module(channel, "dc", "language"))),
        author: author(channel),
        items,
    };
    let mut declarations = root.attributes().filter(|found| found.value == CONTENT);
    let places = FeedPlaces {
        id: None,
        root_name_end: root.outer().start + 1 + root.name().len(),
        content_prefix: declarations
            .find_map(|found| found.name.strip_prefix("xmlns:").map(str::to_owned)),
        items: item_places,
    };
    Ok((feed, places))
}

fn item(item: Element<'_>) -> (SeenItem, ItemPlaces) {
    let (guid, link) = (own(item, "guid"), own(item, "link"));
    let about = item.attribute("rdf:about");
    let is_permalink = |guid: Element<'_>| {
        let said = guid.value_of("isPermaLink");
        !said.is_some_and(|said| said.trim().eq_ignore_ascii_case("false"))
    };
    let published = text_of(own(item, "pubDate")).or_else(|| text_of(module(item, "dc", "date")));
    let updated = text_of(module(item, "atom", "updated"));
    let seen = SeenItem {
        own_id: text_of(guid).or_else(|| unless_blank(&about.as_ref()?.value)),
        link: text_of(link).or_else(|| text_of(guid.filter(|&guid| is_permalink(guid)))),
        other_links: Vec::new(),
        title: text_of(own(item, "title")).unwrap_or_default(),
        published: published.as_deref().and_then(time_of),
        updated: updated.as_deref().and_then(time_of),
    };
    let plain = |element| Field::of_element(element, Kind::Text);
    let body = |element: Element<'_>| match element.has_elements() {
        true => Field::of_element(element, Kind::Xhtml),
        false => Field::of_element(element, Kind::Html),
    };
    let summary = own(item, "description").map(body);
    let content = module(item, "content", "encoded").map(body);
    let places = ItemPlaces {
        outer: item.outer(),
        end: item.inner().end,
        id: guid.map(plain).or(about.as_ref().map(Field::of_attribute)),
        id_is_permalink: guid.is_some_and(is_permalink),
        link: link.map(plain),
        text_copies: text_copies(item, [&summary, &content]),
        summary,
        content,
        content_text: None,
    };
    (seen, places)
}

/// RSS 2.0 has no namespace, but feeds give it many, so its elements are those like their parent.
fn is_own(child: Element<'_>, parent: Element<'_>, name: &str) -> bool {
    child.is(parent.namespace(), name) && child.prefix() == parent.prefix()
}

fn own<'a>(parent: Element<'a>, name: &str) -> Option<Element<'a>> {
    parent.children().find(|child| is_own(*child, parent, name))
}

/// Readers know an extension by its namespace or by its usual prefix.
fn module<'a>(parent: Element<'a>, prefix: &str, name: &str) -> Option<Element<'a>> {
    parent.children().find(|child| {
        child.local_name() == name
            && (child.prefix() == prefix || Some(child.namespace()) == usual_namespace(prefix))
    })
}

fn text_of(element: Option<Element<'_>>) -> Option<String> {
    unless_blank(&element?.text())
}

/// RSS's own `managingEditor` holds an e-mail address, usually with a name in brackets.
fn author(channel: Element<'_>) -> Option<String> {
    let creator = text_of(module(channel, "dc", "creator"));
    creator.or_else(|| {
        let text = text_of(own(channel, "managingEditor"))?;
        let in_brackets = text.split_once('(').and_then(|(address, rest)| {
            let is_address = address.contains('@') || address.trim().is_empty();
            rest.strip_suffix(')').filter(|_| is_address)
        });
        let words = in_brackets.unwrap_or(&text).split_whitespace();
        let words: Vec<&str> = words.filter(|word| !word.contains('@')).collect();
        unless_blank(&words.join(" "))
    })
}

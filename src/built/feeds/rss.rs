//! RSS 2.0, with the few extensions that say what an item is.

use roxmltree::Node;

use super::seen::{Format, SeenFeed, SeenItem, time_of, unless_blank};
use crate::atom::ATOM;
use crate::syntax::xml::{child, children, text_of};

const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";
const CONTENT: &str = "http://purl.org/rss/1.0/modules/content/";

pub(super) fn read(name: &str, channel: Node<'_, '_>) -> SeenFeed {
    let is_self = |link: &Node<'_, '_>| link.attribute("rel") == Some("self");
    let self_link = children(channel, ATOM, "link").find(is_self);
    SeenFeed {
        name: name.to_owned(),
        format: Format::Rss,
        id: None,
        self_link: self_link.and_then(|link| unless_blank(link.attribute("href")?)),
        items: children(channel, "", "item").map(item).collect(),
    }
}

fn item(item: Node<'_, '_>) -> SeenItem {
    let text = |namespace, name| unless_blank(&text_of(child(item, namespace, name)?));
    let guid = child(item, "", "guid");
    let permalink = match guid.and_then(|guid| guid.attribute("isPermaLink")) {
        Some("false") => None,
        _ => text("", "guid"),
    };
    let published = text("", "pubDate").or_else(|| text(DUBLIN_CORE, "date"));
    let content = text(CONTENT, "encoded").or_else(|| text("", "description"));
    SeenItem {
        own_id: text("", "guid"),
        link: text("", "link").or(permalink),
        title: text("", "title").unwrap_or_default(),
        published: published.as_deref().and_then(time_of),
        updated: text(ATOM, "updated").as_deref().and_then(time_of),
        text: content.unwrap_or_default(),
    }
}

//! Reads someone else's Atom or RSS feed as a subscriber's reader would see it.

use roxmltree::Node;

use crate::atom::{ATOM, Relation};
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::date::{self, Timestamp, TypedDate, Zone};
use crate::syntax::source::Source;
use crate::syntax::xml::{self, Writer, child, children};
use crate::syntax::{html, iri};

#[derive(Debug)]
pub(crate) struct SeenFeed {
    /// RSS has none.
    pub id: Option<String>,
    pub self_link: Option<String>,
    pub items: Vec<SeenItem>,
}

#[derive(Debug)]
pub(crate) struct SeenItem {
    /// What a reader knows it by: its id or guid, else its link.
    pub id: Option<String>,
    pub link: Option<String>,
    /// Plain text.
    pub title: String,
    pub published: Option<Timestamp>,
    pub updated: Option<Timestamp>,
    /// Its content, else its summary, as markup.
    pub text: String,
}

pub(crate) fn read(name: &str, bytes: &[u8]) -> Result<SeenFeed, Diagnostic> {
    let decoded = xml::decode(name, bytes)?;
    // Readers forgive a stray control character and space before the declaration.
    let source = Source::new(
        name,
        xml::without_forbidden(decoded.text.trim_start()).into_owned(),
    );
    drop(decoded);
    let document = xml::parse(&source)?;
    let root = document.root_element();
    let refuse = |message: String| {
        source.place(
            Diagnostic::error("not-a-feed", message).with_help("give an Atom 1.0 or RSS 2.0 feed"),
            root.range().start,
        )
    };
    if root
        .descendants()
        .filter(|node| matches!(node.tag_name().name(), "entry" | "item"))
        .count()
        > limits::FEED_ITEMS
    {
        let fault = Diagnostic::error(
            "limit",
            format!("this feed has more than {} entries", limits::FEED_ITEMS),
        );
        return Err(fault.in_file(name).with_help("split it into several"));
    }
    if root.has_tag_name((ATOM, "feed")) {
        return atom(root)
            .map_err(|cause| refuse(format!("this Atom feed cannot be read: {cause}")));
    }
    let channel = child(root, "", "channel").filter(|_| root.has_tag_name("rss"));
    channel.map(rss).ok_or_else(|| {
        refuse(format!(
            "the root is {}, so this is not a feed",
            quoted(root.tag_name().name())
        ))
    })
}

/// A host as it is compared: in lower case, without `www.`.
pub(crate) fn site_name(host: &str) -> String {
    host.to_ascii_lowercase()
        .trim_start_matches("www.")
        .to_owned()
}

impl SeenItem {
    /// The [`site_name`] of its link.
    pub(crate) fn host(&self) -> Option<String> {
        host_of(self.link.as_deref()?)
    }
}

impl SeenFeed {
    /// The [`site_name`] of its self link.
    pub(crate) fn host(&self) -> Option<String> {
        host_of(self.self_link.as_deref()?)
    }
}

fn host_of(link: &str) -> Option<String> {
    Some(site_name(iri::Parts::of(link.trim()).host())).filter(|host| !host.is_empty())
}

fn atom(root: Node<'_, '_>) -> Result<SeenFeed, atom_syndication::Error> {
    let mut plain = Writer::document();
    plain
        .start("feed")
        .attribute("xmlns", ATOM)
        .children(|xml| simplify(root, xml));
    let feed: atom_syndication::Feed = plain.finish().parse()?;
    let link = |links: &[atom_syndication::Link], rel| {
        links
            .iter()
            .find(|link| link.rel == rel)
            .map(|link| link.href.clone())
    };
    let item = |entry: &atom_syndication::Entry| SeenItem {
        id: Some(entry.id.clone())
            .filter(|id| !id.is_empty())
            .or_else(|| link(&entry.links, "alternate")),
        link: link(&entry.links, "alternate"),
        title: entry.title.value.clone(),
        published: entry.published.and_then(date::from_chrono),
        // atom_syndication fills in 1970 for a missing time.
        updated: date::from_chrono(entry.updated).filter(|&time| time != Timestamp::EPOCH),
        text: entry
            .content()
            .and_then(|content| content.value())
            .or(entry.summary().map(|text| text.as_str()))
            .unwrap_or("")
            .to_owned(),
    };
    Ok(SeenFeed {
        id: Some(feed.id.clone()).filter(|id| !id.is_empty()),
        self_link: link(&feed.links, "self"),
        items: feed.entries.iter().map(item).collect(),
    })
}

/// Copies what matters in the plain form that atom_syndication needs: it knows no namespace
/// prefixes, entities or `xml:base`, and gives up on a whole feed for one odd date.
fn simplify(parent: Node<'_, '_>, xml: &mut Writer) {
    let parts = |name| children(parent, ATOM, name);
    if let Some(id) = parts("id").next() {
        xml.start("id").text(xml::text_of(id).trim());
    }
    if let Some(title) = parts("title").next() {
        let text = xml::text_of(title);
        xml.start("title").text(
            if title.attribute("type") == Some("html") {
                html::plain_text(&text)
            } else {
                text
            }
            .trim(),
        );
    }
    for name in ["published", "updated"] {
        if let Some(time) = parts(name).next().and_then(time_in) {
            xml.start(name).text(&time.to_string());
        }
    }
    for link in parts("link") {
        let bases: Vec<&str> = link
            .ancestors()
            .filter_map(|node| node.attribute((roxmltree::NS_XML_URI, "base")))
            .collect();
        let steps = bases
            .into_iter()
            .rev()
            .chain(link.attribute("href"))
            .map(str::to_owned);
        let href = steps.reduce(|base, next| {
            if iri::scheme_of(&base).is_some() && iri::scheme_of(&next).is_none() {
                iri::resolve(&base, &next)
            } else {
                next
            }
        });
        xml.start("link")
            .attribute("rel", Relation::short(link.attribute("rel")))
            .optional("href", href.as_deref())
            .empty();
    }
    for name in ["summary", "content"] {
        if let Some(part) = parts(name).next() {
            let inline = part
                .first_element_child()
                .and_then(|inner| part.document().input_text().get(inner.range()));
            xml.start(name).text(
                &inline
                    .or(part.attribute("src"))
                    .map_or_else(|| xml::text_of(part), str::to_owned),
            );
        }
    }
    for entry in parts("entry").filter(|_| parent.parent_element().is_none()) {
        xml.start("entry").children(|xml| simplify(entry, xml));
    }
}

fn time_in(node: Node<'_, '_>) -> Option<Timestamp> {
    Zone::UTC.resolve(TypedDate::parse(&xml::text_of(node)).ok()?)
}

fn rss(channel: Node<'_, '_>) -> SeenFeed {
    let item = |item: Node<'_, '_>| {
        let text = |namespace, name| {
            child(item, namespace, name)
                .map(|node| xml::text_of(node).trim().to_owned())
                .filter(|text| !text.is_empty())
        };
        let is_permalink = child(item, "", "guid")
            .is_some_and(|guid| guid.attribute("isPermaLink") != Some("false"));
        let date = child(item, "", "pubDate")
            .or_else(|| child(item, "http://purl.org/dc/elements/1.1/", "date"));
        SeenItem {
            id: text("", "guid").or_else(|| text("", "link")),
            link: text("", "link").or_else(|| text("", "guid").filter(|_| is_permalink)),
            title: text("", "title").unwrap_or_default(),
            published: date.and_then(time_in),
            updated: child(item, ATOM, "updated").and_then(time_in),
            text: text("http://purl.org/rss/1.0/modules/content/", "encoded")
                .or_else(|| text("", "description"))
                .unwrap_or_default(),
        }
    };
    let self_link =
        children(channel, ATOM, "link").find(|link| link.attribute("rel") == Some("self"));
    SeenFeed {
        id: None,
        self_link: self_link
            .and_then(|link| link.attribute("href"))
            .map(str::to_owned),
        items: children(channel, "", "item").map(item).collect(),
    }
}

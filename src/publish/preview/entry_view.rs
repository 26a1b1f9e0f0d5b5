//! An entry's body as a feed reader shows it, among the others on one page.

use crate::atom::Entry;
use crate::publish::formats::html::content_or_summary;
use crate::syntax::html::tree::{self, Element, NodeId};
use crate::syntax::html::{self, Cleaning, Losses, Space};
use crate::syntax::iri;

/// A reader cleans a body whatever the feed's settings are. `base` is the address of the entry's
/// page, `prefix` keeps its ids from the other entries', and `local` gives a copy of a picture.
pub(super) fn of(
    entry: &Entry,
    base: &str,
    prefix: &str,
    local: &dyn Fn(&str) -> Option<String>,
) -> String {
    let cleaning = Cleaning {
        resolve: &|reference| iri::resolve(base, reference),
        sanitize: true,
        xhtml: false,
    };
    let clean = html::clean(&content_or_summary(entry), cleaning).markup;
    let mut tree = html::parse_fragment(&clean, &mut Losses::default());
    let all = tree::elements(tree.root()).filter(|(_, element)| element.space() == Space::Html);
    for id in all.map(|(node, _)| node.id()).collect::<Vec<NodeId>>() {
        tree::edit(&mut tree, id, |element| adapt(element, prefix, local));
    }
    let cleaning = Cleaning {
        resolve: &str::to_owned,
        ..cleaning
    };
    html::write(&tree, cleaning).markup
}

fn adapt(element: &mut Element, prefix: &str, local: &dyn Fn(&str) -> Option<String>) {
    // A reader has no styles for a class, and the preview's own are not meant for it.
    element.remove("class");
    for name in ["id", "name", "href", "src", "poster", "srcset"] {
        let new = element.filled(name).and_then(|value| match name {
            "id" | "name" => Some(format!("{prefix}{value}")),
            "href" => Some(format!("#{prefix}{}", value.strip_prefix('#')?)),
            // Of its sizes, one is enough.
            "srcset" => local(value.split_ascii_whitespace().next()?.trim_end_matches(',')),
            _ => local(value),
        });
        new.inspect(|new| element.set(name, new));
    }
    // Only the entry that is open should load anything.
    match element.name() {
        "img" => element.set("loading", "lazy"),
        "audio" | "video" => element.set("preload", "none"),
        _ => {}
    }
}

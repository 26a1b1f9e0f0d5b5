//! Makes the links within a page work within an entry. Entry point: [`adapt`].

use std::collections::HashSet;

use crate::body::excerpts::FOOTNOTE_MARK_CLASS;
use crate::posts::words::is_break;
use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref, Tree};
use crate::syntax::iri;

/// Also removes the page's comments. `address` is the page's own. `key` is added to the ids of
/// footnotes, since a reader may show many entries on one page.
pub(super) fn adapt(body: &mut Tree, address: &str, base: &str, key: &str) {
    let (mut links, mut named, mut comments) = (Vec::new(), Vec::new(), Vec::new());
    for node in body.root().descendants() {
        match node.value() {
            Node::Comment(text) if !is_break(text, None) => comments.push(node.id()),
            Node::Element(element) => {
                if let Some(target) = local_target(element, address, base) {
                    links.push((node, element, target));
                }
                named.extend(names(element).map(|name| (node.id(), name)));
            }
            _ => {}
        }
    }
    let ids: HashSet<&str> = named.iter().map(|(_, name)| *name).collect();
    let (mut targets, mut notes) = (HashSet::new(), HashSet::new());
    let (mut marks, mut own_headings) = (Vec::new(), Vec::new());
    for &(link, element, target) in &links {
        targets.insert(iri::decode(target));
        let mut around = link.children().chain(link.parent());
        let raised = around.find(|&node| tree::name(node) == "sup");
        marks.extend(raised.map(|mark| mark.id()));
        if raised.is_some() || is_called_note(element) {
            let parent = link.parent().and_then(tree::element);
            let parent = parent.filter(|parent| matches!(parent.name(), "sup" | "span"));
            let own = names(element).chain(parent.into_iter().flat_map(names));
            notes.extend(own.chain([target]).map(iri::decode));
        } else if element.attribute("id").is_none() && is_whole_heading(link) {
            own_headings.push(link.id());
        }
    }
    // A footnote that is not in the body keeps its id, so that its number links to the page.
    let in_entry = |id: &str| {
        let decoded = iri::decode(id);
        if notes.contains(&decoded) && (ids.contains(id) || ids.contains(&*decoded)) {
            format!("{id}-{key}")
        } else {
            id.to_owned()
        }
    };
    let mut changes: Vec<(NodeId, &str, String)> = Vec::new();
    for &(link, _, target) in &links {
        changes.push((link.id(), "href", format!("#{}", in_entry(target))));
    }
    let mut moved = Vec::new();
    for &(id, name) in named.iter().filter(|_| !links.is_empty()) {
        let Some(element) = body.get(id).and_then(tree::element) else {
            continue;
        };
        let is_id = element.attribute("id") == Some(name);
        // Miniflux strips the id from these elements, so it moves to an `<a>`.
        let is_plain = matches!(element.name(), "div" | "p" | "span" | "aside" | "section");
        if is_id && is_plain && targets.contains(name) {
            moved.push((id, in_entry(name)));
        } else {
            changes.push((id, if is_id { "id" } else { "name" }, in_entry(name)));
        }
    }
    let marks = marks.into_iter();
    changes.extend(marks.map(|mark| (mark, "class", FOOTNOTE_MARK_CLASS.to_owned())));

    for (id, name, value) in changes {
        tree::edit(body, id, |element| element.set(name, &value));
    }
    for (id, name) in moved {
        tree::edit(body, id, |element| element.remove("id"));
        if let Some(mut node) = body.get_mut(id) {
            node.prepend(Node::Element(Element::new("a").with("id", &name)));
        }
    }
    own_headings
        .into_iter()
        .for_each(|id| tree::unwrap(body, id));
    tree::detach(body, comments);
}

/// The `id` and `name` by which a link can lead to the element.
fn names(element: &Element) -> impl Iterator<Item = &str> {
    let all = element.attributes();
    all.filter_map(|(name, value)| matches!(name, "id" | "name").then_some(value))
}

/// The id that a link leads to, if that is in this page. Some generators write the page's address
/// before it.
fn local_target<'a>(link: &'a Element, address: &str, base: &str) -> Option<&'a str> {
    if link.name() != "a" {
        return None;
    }
    let (before, id) = link.attribute("href")?.split_once('#')?;
    let is_own =
        || iri::resolve(base, before).trim_end_matches('/') == address.trim_end_matches('/');
    (before.is_empty() || is_own()).then_some(id)
}

/// Whether the link's role or class names it as leading to a footnote or back from one.
fn is_called_note(link: &Element) -> bool {
    matches!(link.attribute("role"), Some("doc-noteref" | "doc-backlink"))
        || link.classes().any(|class| class.contains("footnote"))
}

/// Whether the link has all the words of a heading, which then needs no link.
fn is_whole_heading(link: Ref<'_>) -> bool {
    let parent = link.parent().and_then(tree::element);
    let mut others = link.prev_siblings().chain(link.next_siblings());
    parent.is_some_and(Element::is_heading) && !others.any(tree::has_words)
}

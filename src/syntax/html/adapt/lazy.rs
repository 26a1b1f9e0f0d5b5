//! Gives a lazy picture the address that a script would give it when it scrolls into view.

use std::collections::HashSet;

use super::unshown::{Cause, Unshown};
use crate::syntax::html::tree::{self, Element, Ref, Tree};
use crate::syntax::html::vocabulary::srcset_candidates;

/// Where lazysizes, lozad, jQuery's plugins, echo.js and WordPress's plugins keep the address, each
/// after `data-`.
#[rustfmt::skip]
const SOURCES: [&str; 8] = [
    "src", "lazy-src", "original", "original-src", "lazy", "lazyload", "echo", "actualsrc",
];
/// A blurred or empty stand-in is shorter than this. A real picture as `data:` seldom is.
const PLACEHOLDER_BYTES: usize = 4096;

/// Returns the placeholders and copies that it took out.
pub(super) fn load(tree: &mut Tree) -> Vec<Unshown> {
    let loads = |name| matches!(name, "img" | "source" | "video" | "audio" | "iframe");
    let all = tree.nodes().filter(|&node| loads(tree::name(node)));
    let media: Vec<_> = all.map(|node| node.id()).collect();
    if media.is_empty() {
        return Vec::new();
    }
    let mut loaded = HashSet::new();
    for id in media {
        tree::edit(tree, id, |element| {
            if load_one(element) {
                loaded.insert(id);
            }
        });
    }
    let doubles = doubles(tree, |picture| loaded.contains(&picture.id()));
    tree::detach(tree, doubles.iter().map(|double| double.id));
    doubles
}

fn is_address(value: &str) -> bool {
    !value.starts_with("data:") && value != "about:blank"
}

fn has_source(element: &Element) -> bool {
    element.filled("src").is_some_and(is_address)
}

/// The first address in a `data-` attribute whose name, without that prefix, is wanted.
fn waiting(element: &Element, is_wanted: impl Fn(&str) -> bool) -> Option<String> {
    let (_, address) = element.attributes().find(|(name, value)| {
        // Some scripts use the same names as switches.
        name.strip_prefix("data-").is_some_and(&is_wanted)
            && value.contains(['/', '.', ':'])
            && is_address(value.trim())
    })?;
    Some(address.trim().to_owned())
}

/// Returns whether an address was waiting.
fn load_one(element: &mut Element) -> bool {
    let mut usual = SOURCES.into_iter();
    let mut source = usual.find_map(|usual| waiting(element, |name| name == usual));
    if source.is_none() && !has_source(element) {
        source = waiting(element, |name| name.ends_with("src") || name == "url");
    }
    let set = waiting(element, |name| {
        name.ends_with("srcset") || name == "original-set"
    });
    if let Some(source) = &source {
        element.set("src", source);
    }
    // A placeholder in `srcset` would win over `src`. A real set offers several sizes.
    let is_placeholder = |set: &str| {
        let is_lone = !set.contains(',') && (source.is_some() || !set.contains(' '));
        has_source(element) && (is_lone || !is_address(set))
    };
    match &set {
        Some(set) => element.set("srcset", set),
        None if element.filled("srcset").is_some_and(is_placeholder) => element.remove("srcset"),
        None => {}
    }
    // Some readers know no `srcset`.
    if element.name() == "img"
        && !has_source(element)
        && let Some(set) = element.filled("srcset").map(str::to_owned)
        && let Some((first, _)) = srcset_candidates(&set).find(|(first, _)| is_address(first))
    {
        element.set("src", first);
    }
    if let Some(poster) = waiting(element, |name| name == "poster") {
        element.set("poster", &poster);
    }
    source.is_some() || set.is_some()
}

/// Placeholders, and one of each picture that is there both for browsers with scripts and, in a
/// `<noscript>`, for those without.
fn doubles(tree: &Tree, was_lazy: impl Fn(Ref<'_>) -> bool) -> Vec<Unshown> {
    let (mut doubles, mut shown) = (Vec::new(), HashSet::new());
    let mut last = None;
    tree::outermost(tree, |node, element| {
        if element.name() == "img" && is_placeholder(element) {
            doubles.push(node);
        } else if element.name() == "img" {
            shown.extend(element.filled("src"));
            last = Some((node, element));
        } else if element.name() == "noscript"
            && let Some(source) = lone_picture(node)
        {
            match last.take().filter(|(lazy, _)| is_beside(*lazy, node)) {
                Some((lazy, picture)) if !has_source(picture) => doubles.push(lazy),
                Some((lazy, _)) if was_lazy(lazy) => doubles.push(node),
                _ if shown.contains(source) => doubles.push(node),
                _ => {}
            }
        }
        element.name() == "noscript"
    });
    let doubles = doubles.into_iter();
    doubles
        .map(|node| Unshown::new(node, Cause::Double))
        .collect()
}

fn is_placeholder(picture: &Element) -> bool {
    let is_decoration = picture.attribute("aria-hidden") == Some("true")
        || picture.attribute("role") == Some("presentation");
    let source = picture.filled("src").unwrap_or("");
    is_decoration && !has_source(picture) && source.len() < PLACEHOLDER_BYTES
}

/// The address of the picture that is all that `fallback` shows.
fn lone_picture(fallback: Ref<'_>) -> Option<&str> {
    let mut pictures = tree::elements(fallback).filter(|(_, found)| found.name() == "img");
    let (_, first) = pictures.next()?;
    let is_alone = pictures.next().is_none() && !tree::has_words(fallback);
    first.filled("src").filter(|_| is_alone)
}

/// Whether `fallback` comes right after `picture`, or after the link or `<picture>` around that.
fn is_beside(picture: Ref<'_>, fallback: Ref<'_>) -> bool {
    let is_shown = |node: &Ref<'_>| tree::element(*node).is_some() || tree::has_words(*node);
    let previous = fallback.prev_siblings().find(is_shown);
    previous.is_some() && (previous == Some(picture) || previous == picture.parent())
}

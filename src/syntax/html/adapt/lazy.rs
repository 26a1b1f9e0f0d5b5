//! Gives a lazy picture the address that a script would give it when it scrolls into view.

use std::collections::HashSet;

use ego_tree::NodeRef;

use crate::syntax::html::tree::{self, Element, Node, Tree};
use crate::syntax::html::vocabulary::srcset_candidates;

/// Where lazysizes, lozad, jQuery's plugins, echo.js and WordPress's plugins keep the address.
const SOURCES: [&str; 8] = [
    "data-src",
    "data-lazy-src",
    "data-original",
    "data-original-src",
    "data-lazy",
    "data-lazyload",
    "data-echo",
    "data-actualsrc",
];
const SOURCE_SETS: [&str; 3] = ["data-srcset", "data-lazy-srcset", "data-original-set"];
const POSTERS: [&str; 1] = ["data-poster"];

pub(super) fn load(tree: &mut Tree) {
    let all = tree::elements(tree.root());
    let lazy = all.filter(|(_, element)| is_lazy(element));
    let lazy: Vec<_> = lazy.map(|(node, _)| node.id()).collect();
    if lazy.is_empty() {
        return;
    }
    for id in lazy {
        tree::edit(tree, id, load_one);
    }
    remove_fallbacks(tree);
}

fn is_lazy(element: &Element) -> bool {
    let names = SOURCES.iter().chain(&SOURCE_SETS).chain(&POSTERS);
    matches!(
        element.name(),
        "img" | "source" | "video" | "audio" | "iframe"
    ) && element
        .attributes()
        .any(|(name, _)| name.starts_with("data-") && names.clone().any(|lazy| *lazy == name))
}

fn load_one(element: &mut Element) {
    let first = |names: &[&str]| {
        let mut values = names.iter().filter_map(|name| element.filled(name));
        // Some scripts use the same names as switches.
        let address = values.find(|value| value.contains(['/', '.', ':']))?;
        Some(address.to_owned())
    };
    let (source, set, poster) = (first(&SOURCES), first(&SOURCE_SETS), first(&POSTERS));
    if let Some(source) = source {
        element.set("src", &source);
        // A placeholder there would win over `src`.
        if element.filled("srcset").is_some_and(is_placeholder) {
            element.remove("srcset");
        }
    }
    if let Some(set) = set {
        element.set("srcset", &set);
        // Some readers know no `srcset`.
        let first = srcset_candidates(&set).next();
        if element.name() == "img"
            && element
                .filled("src")
                .is_none_or(|src| src.starts_with("data:"))
            && let Some((address, _)) = first
        {
            element.set("src", address);
        }
    }
    if let Some(poster) = poster {
        element.set("poster", &poster);
    }
}

/// A real set offers several sizes.
fn is_placeholder(set: &str) -> bool {
    set.starts_with("data:") || !set.contains(',')
}

/// Removes each `<noscript>` that only repeats a picture which is now loaded.
fn remove_fallbacks(tree: &mut Tree) {
    let mut shown = HashSet::new();
    let fallbacks = tree::outermost(tree, |_, element| {
        if element.name() == "img" {
            shown.extend(element.filled("src"));
        }
        element.name() == "noscript"
    });
    let is_repeat = |fallback: NodeRef<'_, Node>| {
        let mut pictures = tree::elements(fallback).filter(|(_, found)| found.name() == "img");
        let first = pictures.next().and_then(|(_, first)| first.filled("src"));
        first.is_some_and(|source| shown.contains(source))
            && pictures.next().is_none()
            && !tree::has_words(fallback)
    };
    let repeats = fallbacks.into_iter();
    let repeats = repeats.filter(|id| tree.get(*id).is_some_and(is_repeat));
    let repeats = repeats.collect();
    tree::detach(tree, repeats);
}

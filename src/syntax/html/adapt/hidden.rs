//! Removes what the page does not display, which would show once its attributes are stripped.

use std::cell::LazyCell;

use super::css::Style;
use super::folds::Controls;
use super::styles::Styles;
use super::unshown::{Cause, Unshown};
use crate::syntax::html::tree::{self, Element, Ref, Tree};
use crate::syntax::html::vocabulary::Space;

/// What Tailwind, Bootstrap, Bulma, Foundation and UIkit call an element that is not displayed.
const HIDING_CLASSES: [&str; 10] = [
    "hidden",
    "!hidden",
    "hidden!",
    "tw-hidden",
    "hide",
    "invisible",
    "d-none",
    "is-hidden",
    "is-invisible",
    "uk-hidden",
];
const SCREEN_READER_CLASSES: [&str; 5] = [
    "sr-only",
    "is-sr-only",
    "visually-hidden",
    "visuallyhidden",
    "screen-reader-text",
];
/// Text that is moved this far to the left or up has left the screen, in any unit.
const OFF_SCREEN: f32 = -999.0;
/// How far to look for a link's other words, past its icons and blanks.
const NEIGHBOURS: usize = 4;

pub(super) fn remove(tree: &mut Tree, styles: &Styles<'_>) -> Vec<Unshown> {
    let (mut unshown, mut folds) = (Vec::new(), Vec::new());
    let controls = LazyCell::new(|| Controls::of(tree));
    tree::outermost(tree, |node, element| {
        let style = styles.of(node, element);
        let cause = match cause(node, element, &style) {
            None if is_for_screen_readers(node, element) => Cause::ForScreenReaders,
            None => return false,
            // Butterfly keeps a diagram's source there until a script has drawn it.
            Some(_) if element.has_class(&["mermaid-src"]) => {
                folds.push(node.id());
                return false;
            }
            Some(_) if element.name() != "template" && controls.can_open(node, element, &style) => {
                folds.push(node.id());
                return false;
            }
            // Such an SVG holds shapes for others to use, and keeps its `display`.
            Some(_) if element.space() == Space::Svg && holds_only_shapes(node) => return false,
            Some(cause) => cause,
        };
        unshown.push(Unshown::new(node, cause));
        true
    });
    drop(controls);
    for fold in folds {
        tree::edit(tree, fold, open);
    }
    tree::detach(tree, unshown.iter().map(|part| part.id));
    unshown
}

fn holds_only_shapes(svg: Ref<'_>) -> bool {
    let loads = |(_, element): (_, &Element)| matches!(element.name(), "image" | "img" | "a");
    !tree::has_words(svg) && !tree::elements(svg).any(loads)
}

/// Makes a closed fold visible, since the entry has no control that could open it.
fn open(fold: &mut Element) {
    fold.remove("hidden");
    if fold.has_class(&HIDING_CLASSES) {
        let mut classes: Vec<&str> = fold.classes().collect();
        classes.retain(|class| !HIDING_CLASSES.contains(class));
        fold.set("class", &classes.join(" "));
    }
}

fn cause(node: Ref<'_>, element: &Element, style: &Style<'_>) -> Option<Cause> {
    let may_hide = |(name, _)| matches!(name, "class" | "hidden" | "display" | "visibility");
    let is_special = matches!(element.name(), "template" | "dialog" | "datalist");
    if style.0.is_empty() && !is_special && !element.attributes().any(may_hide) {
        return None;
    }
    let svg_says = |name, value| {
        element.space() == Space::Svg
            && style.get(name).is_none()
            && element.filled(name) == Some(value)
    };
    let says = |name, value| style.is(name, value) || svg_says(name, value);
    let (by, clue) = if element.name() == "template" && !is_shadow_root(element) {
        ("`<template>`", "<template")
    } else if says("display", "none") {
        ("`display: none`", "display")
    } else if (says("visibility", "hidden") && !is_diagram(element))
        || says("visibility", "collapse")
        || says("content-visibility", "hidden")
    {
        ("`visibility`", "visibility")
    } else if let Some(property) = blanking_property(node, style) {
        ("its style", property)
    } else if element.attribute("hidden").is_some() {
        ("`hidden`", " hidden")
    } else if element.name() == "dialog" && element.attribute("open").is_none() {
        ("a closed `<dialog>`", "<dialog")
    } else if element.name() == "datalist" {
        ("`<datalist>`", "<datalist")
    } else {
        ("its class", hiding_class(element)?)
    };
    Some(Cause::Hidden { by, clue })
}

/// Themes hide a diagram's source only until a script has drawn it.
fn is_diagram(element: &Element) -> bool {
    element.has_class(&["mermaid"])
}

fn is_shadow_root(template: &Element) -> bool {
    template.attribute("shadowrootmode").is_some()
}

/// The property that makes an element's text unseen although it is displayed.
fn blanking_property(node: Ref<'_>, style: &Style<'_>) -> Option<&'static str> {
    let is_animated = style.get("transition").or(style.get("animation")).is_some();
    if style.0.is_empty() || is_animated {
        return None;
    }
    // A typesetter clips the MathML that it draws another way, and that is the formula.
    let is_prose = |child: Ref<'_>| tree::name(child) != "math" && tree::has_words(child);
    if let Some(name) = shrinking_property(style).filter(|_| node.children().any(is_prose)) {
        return Some(name);
    }
    // A script will move such an element into its place.
    if style.get("transform").is_some() {
        return None;
    }
    let is_far = |name: &&str| style.number(name).is_some_and(|at| at <= OFF_SCREEN);
    if let Some(name) = ["left", "top", "text-indent"].into_iter().find(is_far) {
        return Some(name);
    }
    let is_zero = |name: &&str| style.number(name) == Some(0.0);
    // With padding, such a box keeps a player's proportions.
    let is_padded =
        ["padding", "padding-top", "padding-bottom"].map(|name| style.get(name).is_some());
    if style.is("overflow", "hidden")
        && !is_padded.contains(&true)
        && tree::has_words(node)
        && let Some(name) = ["height", "max-height", "width"].into_iter().find(is_zero)
    {
        return Some(name);
    }
    // Scripts fade pictures and whole sections in, and children may set a size of their own.
    let is_text = |child: Ref<'_>| tree::element(child).is_none();
    if !node.has_children() || !node.children().all(is_text) {
        return None;
    }
    ["opacity", "font-size"].into_iter().find(is_zero)
}

/// The property that clips or scales an element to nothing.
fn shrinking_property(style: &Style<'_>) -> Option<&'static str> {
    let is_nothing = |name: &&str| {
        let value = style.get(name).unwrap_or("").to_ascii_lowercase();
        let (function, rest) = value.split_once('(').unwrap_or(("", &value));
        let arguments = rest.split([' ', ',', ')']).filter(|text| !text.is_empty());
        let mut sizes = arguments.map(|text| text.trim_end_matches("px"));
        match function {
            "rect" => sizes.all(|size| matches!(size, "0" | "1")),
            "inset" => sizes.all(|size| matches!(size, "50%" | "100%")),
            "" | "circle" | "scale" | "scalex" | "scaley" => {
                matches!(sizes.next(), Some("0" | "0%"))
            }
            _ => false,
        }
    };
    ["clip", "clip-path", "transform", "scale"]
        .into_iter()
        .find(is_nothing)
}

fn hiding_class(element: &Element) -> Option<&'static str> {
    let is_hiding = |class| HIDING_CLASSES.into_iter().find(|known| *known == class);
    let found = element.classes().find_map(is_hiding)?;
    if element.classes().any(displays_at_times) {
        return None;
    }
    Some(found)
}

/// Whether a class such as `md:block` or `d-lg-flex` shows its element on some screens. What
/// only the dark theme shows has a twin for the light one.
fn displays_at_times(class: &str) -> bool {
    let Some((when, display)) = class
        .rsplit_once(':')
        .or_else(|| class.strip_prefix("d-")?.split_once('-'))
    else {
        return false;
    };
    let kinds = ["block", "inline", "flex", "grid", "table", "visible"];
    !matches!(when, "dark" | "print") && kinds.iter().any(|kind| display.starts_with(kind))
}

/// Whether it is a hint such as "opens in a new tab". That is no secret, so it stays if it is all
/// that a link says.
fn is_for_screen_readers(node: Ref<'_>, element: &Element) -> bool {
    if !element.has_class(&SCREEN_READER_CLASSES) {
        return false;
    }
    let parent = node.parent().and_then(tree::element);
    let (before, after) = (node.prev_siblings(), node.next_siblings());
    let mut siblings = before.take(NEIGHBOURS).chain(after.take(NEIGHBOURS));
    parent.is_none_or(|parent| parent.name() != "a") || siblings.any(tree::has_words)
}

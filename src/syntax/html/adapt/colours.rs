//! Turns an SVG's styles into attributes. Without them every shape would be filled with black.

use super::styles::Styles;
use crate::syntax::html::tree::{self, Tree};
use crate::syntax::html::vocabulary::Space;

/// The properties that SVG also takes as attributes, and that cannot move a shape out of its frame.
#[rustfmt::skip]
const PROPERTIES: [&str; 35] = [
    "fill", "fill-opacity", "fill-rule", "stroke", "stroke-width", "stroke-opacity",
    "stroke-linecap", "stroke-linejoin", "stroke-miterlimit", "stroke-dasharray",
    "stroke-dashoffset", "color", "opacity", "stop-color", "stop-opacity", "flood-color",
    "flood-opacity", "paint-order", "vector-effect", "display", "visibility", "clip-path",
    "clip-rule", "mask", "filter", "marker-start", "marker-mid", "marker-end", "font-family",
    "font-size", "font-style", "font-weight", "text-anchor", "dominant-baseline", "letter-spacing",
];
/// One rule's value is copied to every shape that it matches.
const LONGEST_VALUE: usize = 128;

pub(super) fn keep(tree: &mut Tree, styles: &Styles<'_>) {
    let mut changes = Vec::new();
    for node in tree.nodes() {
        let Some(element) = tree::element(node).filter(|found| found.space() == Space::Svg) else {
            continue;
        };
        let style = styles.of(node, element);
        for property in PROPERTIES {
            if let Some(value) = style.get(property).and_then(usable) {
                changes.push((node.id(), property, value.to_owned()));
            }
        }
    }
    for (id, property, value) in changes {
        tree::edit(tree, id, |element| element.set(property, &value));
    }
}

/// The value, unless it needs the site's variables or would load something from elsewhere.
fn usable(mut value: &str) -> Option<&str> {
    if value.len() > LONGEST_VALUE {
        return None;
    }
    while let Some(arguments) = value.strip_prefix("var(") {
        let (_, fallback) = arguments.strip_suffix(')')?.split_once(',')?;
        value = fallback.trim();
    }
    let is_known_call = |(at, _)| {
        let (before, after): (&str, &str) = value.split_at(at);
        let is_local = after[1..].trim_start_matches(['"', '\'']).starts_with('#');
        let colours = ["rgb", "rgba", "hsl", "hsla", "hwb", "lab", "lch"];
        (before.ends_with("url") && is_local) || colours.iter().any(|name| before.ends_with(name))
    };
    let is_safe = !value.contains('\\') && value.match_indices('(').all(is_known_call);
    (is_safe && !value.is_empty()).then_some(value)
}

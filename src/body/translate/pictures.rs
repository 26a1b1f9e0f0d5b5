//! Icons and emoji that only the site's styles keep small, and pictures that come in two versions.

use std::ops::RangeInclusive;

use super::context::{Context, Source};
use super::nodes::{self, attribute, has_word, is_called};
use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, NodeId, Ref};

/// Sets of icons are drawn on a grid of 8 to 48 units, and mostly of 16 or 24.
const ICON_GRID: RangeInclusive<f32> = 8.0..=48.0;
/// The height of a line of text in pixels, since `<img>` takes no other unit.
const TEXT_PIXELS: f32 = 16.0;
/// The class that names a picture's version is on the picture or on one of this many wrappers.
const WRAPPERS: usize = 3;

enum Edit {
    Character(String),
    Size(Vec<(&'static str, String)>),
    /// A link that is nothing but an icon, and that the post does not have.
    Control,
}

pub(super) fn size_icons(body: &mut BodyTree, context: &Context<'_>) {
    let edits = nodes::gather(&body.tree, |node, element| {
        let edit = match element.name() {
            "img" => emoji(node)
                .map(Edit::Character)
                .or_else(|| size_of_picture(node, element)),
            "svg" => size_of_drawing(node, element),
            "a" => is_themes_link(node, context).then_some(Edit::Control),
            _ => None,
        };
        Some((node.id(), edit?))
    });
    let words = nodes::gather(&body.tree, |node, element| {
        (element.name() == "svg" && is_a_word(node)).then(|| node.id())
    });
    words.into_iter().for_each(|id| body.keep(id));
    for (id, edit) in edits {
        match edit {
            Edit::Character(emoji) => {
                let emoji = nodes::new_text(&mut body.tree, &emoji);
                tree::replace(&mut body.tree, id, emoji);
            }
            Edit::Size(sizes) => tree::edit(&mut body.tree, id, |element| {
                sizes
                    .iter()
                    .for_each(|(name, size)| element.set(name, size));
            }),
            Edit::Control => body.remove(id, Reason::Control),
        }
    }
}

fn is_emoji(picture: Ref<'_>) -> bool {
    let is_in_set = |source| has_word(source, &["twemoji", "emoji", "emojis"]);
    is_called(
        picture,
        &[
            "emoji",
            "twemoji",
            "gemoji",
            "emojione",
            "joypixels",
            "smiley",
        ],
    ) || attribute(picture, "src").is_some_and(is_in_set) && is_in_line(picture)
}

/// The character that a picture of an emoji stands for.
fn emoji(picture: Ref<'_>) -> Option<String> {
    let Some(name) = attribute(picture, "alt") else {
        // It only covers the character, which stands before it.
        let before = nodes::line_of(picture.prev_sibling().filter(|_| is_emoji(picture))?);
        return emojis::get(&before).map(|_| String::new());
    };
    let emoji = match is_emoji(picture) {
        true => emojis::get(name).or_else(|| emojis::get_by_shortcode(name.trim_matches(':'))),
        false => emojis::get(name).filter(|_| is_in_line(picture)),
    };
    Some(emoji?.as_str().to_owned())
}

/// Whether words stand on its line.
fn is_in_line(node: Ref<'_>) -> bool {
    let is_inline = |node: &Ref<'_>| {
        tree::element(*node).is_none_or(|element| !element.is_block() && element.name() != "br")
    };
    let outwards = std::iter::successors(Some(node), |inner| {
        inner
            .parent()
            .filter(|outer| tree::element(*outer).is_some())
    });
    outwards.take_while(is_inline).take(WRAPPERS).any(|inner| {
        // Blanks may stand between it and the words.
        let before = inner.prev_siblings().take(2).take_while(is_inline);
        let mut beside = before.chain(inner.next_siblings().take(2).take_while(is_inline));
        beside.any(|other| tree::has_words(other) && tree::name(other) != "svg")
    })
}

/// The size that its `style` gives it, as attributes, which readers keep.
fn styled_size(element: &Element) -> Option<Edit> {
    let pixels = |name: &'static str| {
        let length = nodes::style(element, name)?;
        let number = length.trim_end_matches(char::is_alphabetic);
        let scale = match &length[number.len()..] {
            "px" => 1.0,
            "em" | "rem" => TEXT_PIXELS,
            _ => return None,
        };
        let pixels = (number.parse::<f32>().ok()? * scale).round();
        (pixels >= 1.0).then(|| (name, pixels.to_string()))
    };
    let sizes: Vec<_> = ["width", "height"].into_iter().filter_map(pixels).collect();
    (!sizes.is_empty()).then_some(Edit::Size(sizes))
}

/// A percentage is of a wrapper that only the site's styles keep small.
fn has_size(element: &Element) -> bool {
    let mut sizes = ["width", "height"]
        .into_iter()
        .filter_map(|name| element.filled(name));
    sizes.any(|size| element.name() == "img" || !size.ends_with('%'))
}

fn size_of_picture(node: Ref<'_>, element: &Element) -> Option<Edit> {
    let is_icon =
        || is_emoji(node) || (is_called(node, &["icon", "favicon", "inline"]) && is_in_line(node));
    let as_text = || is_icon().then(|| Edit::Size(vec![("height", TEXT_PIXELS.to_string())]));
    (!has_size(element)).then(|| styled_size(element).or_else(as_text))?
}

fn size_of_drawing(node: Ref<'_>, element: &Element) -> Option<Edit> {
    let as_text = || Edit::Size(["width", "height"].map(|name| (name, "1em".into())).into());
    let size = || styled_size(element).or_else(|| is_icon(node).then(as_text));
    (!has_size(element)).then(size)?
}

fn is_icon(drawing: Ref<'_>) -> bool {
    let grid = attribute(drawing, "viewBox").and_then(|grid| grid.rsplit([' ', ',']).next());
    let grid: f32 = grid.and_then(|height| height.parse().ok()).unwrap_or(0.0);
    let mut near = [drawing]
        .into_iter()
        .chain(drawing.ancestors())
        .take(WRAPPERS);
    let is_used_as_one =
        is_in_line(drawing) || near.any(|node| is_called(node, &["icon", "emoji", "twemoji"]));
    grid >= *ICON_GRID.start()
        && (ICON_GRID.contains(&grid) || is_used_as_one)
        && tree::find(drawing, "text").is_none()
}

/// Whether an icon says something in a sentence or a cell. Others adorn a link, a title or a control.
fn is_a_word(icon: Ref<'_>) -> bool {
    let mut outwards = icon.ancestors().map(tree::name);
    let is_in_text = match outwards.find(|name| *name != "span") {
        Some("td" | "th") => true,
        Some("p" | "li") => is_in_line(icon),
        _ => false,
    };
    // What it would use is in a part of the page that the entry lacks.
    is_in_text && tree::find(icon, "use").is_none()
}

fn is_themes_link(link: Ref<'_>, context: &Context<'_>) -> bool {
    let is_wordless = || {
        let mut texts = link
            .descendants()
            .filter(|&node| tree::text(node).is_some() && tree::has_words(node));
        texts.all(|text| text.ancestors().any(|outer| tree::name(outer) == "svg"))
    };
    matches!(context.source, Source::Page)
        && tree::find(link, "svg").is_some_and(is_icon)
        && tree::find(link, "img").is_none()
        && is_wordless()
        && !is_in_line(link)
        && attribute(link, "href").is_some_and(|address| !context.markdown.contains(address))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scheme {
    Light,
    Dark,
}

/// Of a picture's two versions, the light one stays, since most readers have a light page.
pub(super) fn one_of_light_and_dark(body: &mut BodyTree) {
    let pictures = nodes::gather(&body.tree, |node, element| {
        matches!(element.name(), "img" | "svg" | "video").then(|| version(node))
    });
    let mut rest = &pictures[..];
    while let [first, second, ..] = rest {
        rest = &rest[1..];
        if let (Some((Scheme::Dark, dark)), Some((Scheme::Light, _)))
        | (Some((Scheme::Light, _)), Some((Scheme::Dark, dark))) = (first, second)
        {
            body.remove(*dark, Reason::Double);
            rest = &rest[1..];
        }
    }
}

/// The scheme in which a picture is shown, if it is not shown in both, and what to remove with it.
fn version(picture: Ref<'_>) -> Option<(Scheme, NodeId)> {
    let is_its_own = |outer: &Ref<'_>| {
        let mut pictures = outer
            .descendants()
            .filter(|&node| matches!(tree::name(node), "img" | "svg" | "video"));
        matches!(
            tree::name(*outer),
            "a" | "picture" | "figure" | "span" | "div"
        ) && pictures.nth(1).is_none()
            && (tree::name(*outer) == "figure" || !tree::has_words(*outer))
    };
    let wrappers: Vec<_> = picture
        .ancestors()
        .take(WRAPPERS)
        .take_while(is_its_own)
        .collect();
    let fragment = attribute(picture, "src").and_then(|source| Some(source.split_once('#')?.1));
    let elements = [&picture]
        .into_iter()
        .chain(&wrappers)
        .filter_map(|&node| tree::element(node));
    let mut names = fragment.into_iter().chain(elements.flat_map(|element| {
        let given = ["data-theme", "data-mode", "data-scheme"].map(|name| element.filled(name));
        element.classes().chain(given.into_iter().flatten())
    }));
    let scheme = names.find_map(scheme_of)?;
    Some((scheme, wrappers.last().unwrap_or(&picture).id()))
}

/// Reads a name such as `only-dark`, `dark:hidden` or `dark:block`.
fn scheme_of(name: &str) -> Option<Scheme> {
    let is_hidden = has_word(name, &["hidden", "hide", "none", "not"]);
    // Other classes with such a prefix only give colours.
    if name.contains(':') && !is_hidden && !has_word(name, &["block", "inline", "flex"]) {
        return None;
    }
    match (has_word(name, &["light"]), has_word(name, &["dark"])) {
        (is_light, is_dark) if is_light == is_dark => None,
        (is_light, _) if is_light != is_hidden => Some(Scheme::Light),
        _ => Some(Scheme::Dark),
    }
}

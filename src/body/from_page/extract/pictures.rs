//! The real sources of pictures and players that a script would load when they come into view.

use super::outline::{Outline, Part, Place};

/// A blurred or empty stand-in is shorter than this. A real picture as `data:` seldom is.
const PLACEHOLDER_BYTES: usize = 4096;

/// What an element should have as `src` and `srcset` where no script runs.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Sources<'a> {
    pub src: Option<&'a str>,
    pub srcset: Option<&'a str>,
}

impl<'a> Sources<'a> {
    /// Nothing for an element that loads no file.
    pub(super) fn of(part: &Part<'a>) -> Option<Self> {
        if !matches!(part.name, "img" | "source" | "video" | "audio" | "iframe") {
            return None;
        }
        let own = |name| part.attribute(name).map(str::trim);
        let mut src = own("src").filter(|address| !address.is_empty());
        let mut srcset = own("srcset").filter(|list| is_address(list));
        if let Some(real) = waiting_source(part, src) {
            src = Some(real);
        }
        // Beside `src`, a lone candidate without a size can only be there to be replaced.
        if src.is_some() && srcset.is_some_and(|list| !list.contains([' ', ','])) {
            srcset = None;
        }
        if let Some(real) = waiting(part, |name| name.ends_with("srcset")) {
            srcset = Some(real);
        }
        // Some readers know no `srcset`.
        if part.name == "img" && !src.is_some_and(is_address) && srcset.is_some() {
            src = srcset.and_then(|list| list.split_ascii_whitespace().next());
            src = src.map(|address| address.trim_end_matches(','));
        }
        Some(Self { src, srcset })
    }
}

fn is_address(value: &str) -> bool {
    !value.is_empty() && !value.starts_with("data:") && value != "about:blank"
}

/// The first address in a `data-` attribute whose name, without that prefix, `is_wanted`.
fn waiting<'a>(part: &Part<'a>, is_wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
    let mut attributes = part.element()?.attrs();
    let (_, value) = attributes.find(|(name, value)| {
        name.strip_prefix("data-").is_some_and(&is_wanted) && is_address(value.trim())
    })?;
    Some(value.trim())
}

fn waiting_source<'a>(part: &Part<'a>, shown: Option<&str>) -> Option<&'a str> {
    let is_usual = |name: &str| matches!(name, "src" | "lazy-src" | "original" | "echo");
    if let Some(address) = waiting(part, is_usual) {
        return Some(address);
    }
    if shown.is_some_and(is_address) {
        return None;
    }
    waiting(part, |name| {
        name.ends_with("src") || matches!(name, "lazy" | "lazyload" | "url")
    })
}

/// The file that an `<img>` shows, unless it only holds a picture's place.
fn shown<'a>(page: &Outline<'a>, image: Place) -> Option<&'a str> {
    let part = &page[image];
    let source = Sources::of(part)?.src?;
    let is_small_data = !is_address(source) && source.len() < PLACEHOLDER_BYTES;
    let is_decoration = part.attribute("aria-hidden") == Some("true")
        || part.attribute("role") == Some("presentation");
    if is_small_data && is_decoration {
        return None;
    }
    Some(source)
}

/// Marks placeholders, and one of each picture that the page has both for browsers with scripts
/// and, in a `<noscript>`, for those without.
pub(super) fn drop_doubles(page: &Outline<'_>, container: Place, dropped: &mut [bool]) {
    // The last picture, and how many words came before it.
    let mut last: Option<(Place, u32)> = None;
    let mut noscript_end = 0;
    for place in page.descendants(container) {
        let part = &page[place];
        match part.name {
            "noscript" => noscript_end = noscript_end.max(part.end),
            "img" if shown(page, place).is_none() => dropped[place] = true,
            "img" if place >= noscript_end => last = Some((place, part.words_before())),
            "img" => {
                if let Some((before, words)) = last.take()
                    && words == part.words_before()
                    && awaits_script(page, before, place)
                {
                    dropped[with_picture_element(page, before)] = true;
                }
            }
            _ => {}
        }
    }
}

/// Whether the `<img>` at `lazy` is what the one at `fallback` stands in for.
fn awaits_script(page: &Outline<'_>, lazy: Place, fallback: Place) -> bool {
    let source = shown(page, lazy);
    let has_own_source = page[lazy].attribute("src").is_some_and(is_address);
    !has_own_source || source == shown(page, fallback) || source != page[lazy].attribute("src")
}

fn with_picture_element(page: &Outline<'_>, image: Place) -> Place {
    let parent = page[image].parent;
    if page[parent].name == "picture" && page.find(parent, "noscript").is_none() {
        parent
    } else {
        image
    }
}

//! What HTML's elements and attributes are, and which of them are harmless (RFC 4287 section 8.1).

use crate::syntax::iri::scheme_of;
use crate::syntax::xml::is_plain_name;

/// Which language an element belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Space {
    Html,
    Svg,
    Math,
}

#[rustfmt::skip]
pub(crate) fn is_void(name: &str) -> bool {
    matches!(name, "area" | "base" | "br" | "col" | "embed" | "frame" | "hr" | "img" | "input"
        | "link" | "meta" | "param" | "source" | "track" | "wbr")
}

pub(super) fn is_heading(name: &str) -> bool {
    matches!(name, "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
}

#[rustfmt::skip]
pub(crate) fn is_block(name: &str) -> bool {
    is_heading(name) || matches!(name, "address" | "article" | "aside" | "blockquote" | "body"
        | "caption" | "center" | "dd" | "details" | "dialog" | "div" | "dl" | "dt" | "fieldset"
        | "figcaption" | "figure" | "footer" | "form" | "header" | "hgroup" | "hr" | "li" | "main"
        | "menu" | "nav" | "ol" | "p" | "pre" | "section" | "summary" | "table" | "tbody" | "td"
        | "tfoot" | "th" | "thead" | "tr" | "ul")
}

/// Elements that hold neither tags nor character references.
#[rustfmt::skip]
pub(super) fn holds_raw_text(name: &str) -> bool {
    matches!(name, "script" | "style" | "xmp" | "iframe" | "noembed" | "noframes")
}

/// Elements that run code, load a page, take input or restyle the reader.
#[rustfmt::skip]
pub(super) fn is_active_element(name: &str) -> bool {
    matches!(name, "script" | "style" | "iframe" | "frame" | "object" | "embed" | "applet" | "form"
        | "base" | "link" | "meta")
}

#[rustfmt::skip]
pub(super) fn is_harmless_element(name: &str, space: Space) -> bool {
    match space {
        Space::Html => is_heading(name) || matches!(name, "a" | "abbr" | "acronym" | "address"
            | "area" | "article" | "aside" | "audio" | "b" | "bdi" | "bdo" | "big" | "blockquote"
            | "br" | "caption" | "center" | "cite" | "code" | "col" | "colgroup" | "data" | "dd"
            | "del" | "details" | "dfn" | "div" | "dl" | "dt" | "em" | "figcaption" | "figure"
            | "footer" | "header" | "hgroup" | "hr" | "i" | "img" | "ins" | "kbd" | "li" | "main"
            | "map" | "mark" | "menu" | "meter" | "nav" | "ol" | "p" | "picture" | "pre"
            | "progress" | "q" | "rb" | "rp" | "rt" | "ruby" | "s" | "samp" | "section" | "small"
            | "source" | "span" | "strike" | "strong" | "sub" | "summary" | "sup" | "table"
            | "tbody" | "td" | "tfoot" | "th" | "thead" | "time" | "tr" | "track" | "tt" | "u"
            | "ul" | "var" | "video" | "wbr"),
        // Animation is left out: it can write a script address into a link.
        Space::Svg => is_filter_primitive(name) || matches!(name, "svg" | "a" | "circle"
            | "clipPath" | "defs" | "desc" | "ellipse" | "filter" | "foreignObject" | "g" | "image"
            | "line" | "linearGradient" | "marker" | "mask" | "path" | "pattern" | "polygon"
            | "polyline" | "radialGradient" | "rect" | "stop" | "switch" | "symbol" | "text"
            | "textPath" | "title" | "tspan" | "use"),
        Space::Math => matches!(name, "math" | "annotation" | "menclose" | "merror" | "mfenced"
            | "mfrac" | "mi" | "mlabeledtr" | "mmultiscripts" | "mn" | "mo" | "mover" | "mpadded"
            | "mphantom" | "mprescripts" | "mroot" | "mrow" | "ms" | "mspace" | "msqrt" | "mstyle"
            | "msub" | "msubsup" | "msup" | "mtable" | "mtd" | "mtext" | "mtr" | "munder"
            | "munderover" | "none" | "semantics"),
    }
}

/// Whether HTML defines it, or once did.
#[rustfmt::skip]
pub(super) fn is_standard_element(name: &str) -> bool {
    is_harmless_element(name, Space::Html) || is_active_element(name) || is_void(name)
        || holds_raw_text(name) || matches!(name, "basefont" | "bgsound" | "blink" | "button"
        | "canvas" | "datalist" | "dialog" | "dir" | "fieldset" | "font" | "label" | "legend"
        | "listing" | "marquee" | "nobr" | "noscript" | "optgroup" | "option" | "output" | "rtc"
        | "search" | "select" | "slot" | "template" | "textarea" | "title")
}

/// The parser gives a capital only to the names that SVG defines, such as `feBlend`.
fn is_filter_primitive(name: &str) -> bool {
    let kind = name.strip_prefix("fe").unwrap_or("");
    kind.starts_with(|c: char| c.is_ascii_uppercase()) && kind != "Image"
}

pub(super) fn is_event_handler(attribute: &str) -> bool {
    attribute.starts_with("on") && attribute != "only"
}

#[rustfmt::skip]
pub(super) fn is_harmless_attribute(name: &str, space: Space) -> bool {
    if space != Space::Html {
        let is_known_prefix = matches!(name, "xlink:href" | "xmlns:xlink" | "xml:space");
        let is_active = is_event_handler(name) || matches!(name, "style" | "ping");
        return !is_active && (is_plain_name(name) || is_known_prefix);
    }
    (name.starts_with("aria-") && is_plain_name(name)) || matches!(name, "abbr" | "align" | "alt"
        | "border" | "cellpadding" | "cellspacing" | "cite" | "class" | "colspan" | "controls"
        | "coords" | "datetime" | "decoding" | "default" | "dir" | "download" | "headers"
        | "height" | "hidden" | "high" | "href" | "hreflang" | "id" | "kind" | "label" | "lang"
        | "loading" | "longdesc" | "loop" | "low" | "max" | "media" | "min" | "muted" | "name"
        | "open" | "optimum" | "playsinline" | "poster" | "preload" | "rel" | "reversed" | "role"
        | "rowspan" | "scope" | "shape" | "sizes" | "span" | "src" | "srclang" | "srcset" | "start"
        | "summary" | "title" | "type" | "usemap" | "valign" | "value" | "width")
}

#[rustfmt::skip]
pub(super) fn holds_address(attribute: &str) -> bool {
    matches!(attribute, "href" | "src" | "poster" | "cite" | "longdesc" | "background" | "action"
        | "formaction" | "data" | "xlink:href" | "altimg")
}

/// What a reader does with an address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    Link,
    /// It loads a picture, a sound or a film from there.
    Media,
}

impl Usage {
    pub(super) fn of(element: &str, attribute: &str) -> Self {
        if embeds_media(element) && attribute != "cite" {
            Self::Media
        } else {
            Self::Link
        }
    }
}

/// Whether using `address` cannot run code. A `data:` address is safe only for media.
pub(crate) fn is_safe_address(address: &str, usage: Usage) -> bool {
    let starts = |prefix: &str| {
        let start = address.get(..prefix.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    if starts("data:") {
        usage == Usage::Media
            && (starts("data:image/") || starts("data:audio/") || starts("data:video/"))
    } else {
        address.starts_with("https:") || !is_script_address(address)
    }
}

pub(crate) fn is_script_address(address: &str) -> bool {
    let is_for_scripts = |scheme: &str| {
        ["javascript", "vbscript", "livescript"]
            .iter()
            .any(|name| scheme.eq_ignore_ascii_case(name))
    };
    scheme_of(address).is_some_and(is_for_scripts)
}

pub(super) fn embeds_media(element: &str) -> bool {
    matches!(element, "img" | "image" | "source" | "audio" | "video")
}

/// Each address of a `srcset` with its size. An address may hold commas, but not end in one.
pub(super) fn srcset_candidates(mut rest: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == ',');
        let length = rest.find(|c: char| c.is_ascii_whitespace());
        let (address, after) = rest.split_at(length.unwrap_or(rest.len()));
        let size;
        (size, rest) = if address.ends_with(',') {
            ("", after)
        } else {
            after.split_once(',').unwrap_or((after, ""))
        };
        (!address.is_empty()).then(|| (address.trim_end_matches(','), size.trim()))
    })
}

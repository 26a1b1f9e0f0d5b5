//! What HTML's elements and attributes are, and which of them are harmless (RFC 4287 section 8.1).

use crate::syntax::iri::scheme_of;

/// Which language an element belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Html,
    Svg,
    Math,
}

#[rustfmt::skip]
pub(super) fn is_void(name: &str) -> bool {
    matches!(name, "area" | "base" | "br" | "col" | "embed" | "frame" | "hr" | "img" | "input" | "link" | "meta"
        | "param" | "source" | "track" | "wbr")
}

pub(super) fn is_heading(name: &str) -> bool {
    matches!(name, "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
}

/// The elements whose start ends an open paragraph.
#[rustfmt::skip]
pub(super) fn is_block(name: &str) -> bool {
    is_heading(name) || matches!(name, "address" | "article" | "aside" | "blockquote" | "center" | "dd" | "details"
        | "div" | "dl" | "dt" | "fieldset" | "figcaption" | "figure" | "footer" | "form" | "header" | "hgroup"
        | "hr" | "li" | "main" | "menu" | "nav" | "ol" | "p" | "pre" | "section" | "summary" | "table" | "ul")
}

pub(super) fn is_table_part(name: &str) -> bool {
    matches!(
        name,
        "table" | "caption" | "colgroup" | "thead" | "tbody" | "tfoot" | "tr" | "td" | "th"
    )
}

/// Elements that run code, load a page, take input or restyle the reader.
#[rustfmt::skip]
pub(super) fn is_active_element(name: &str) -> bool {
    matches!(name, "script" | "style" | "iframe" | "frame" | "object" | "embed" | "applet" | "form" | "base"
        | "link" | "meta")
}

#[rustfmt::skip]
pub(super) fn is_harmless_element(name: &str, space: Space) -> bool {
    match space {
        Space::Html => is_table_part(name) || (is_block(name) && !matches!(name, "form" | "fieldset"))
            || matches!(name, "a" | "abbr" | "acronym" | "area" | "audio" | "b" | "bdi" | "bdo" | "big" | "br"
            | "cite" | "code" | "col" | "data" | "del" | "dfn" | "em" | "i" | "img" | "ins" | "kbd" | "map" | "mark"
            | "meter" | "picture" | "progress" | "q" | "rb" | "rp" | "rt" | "ruby" | "s" | "samp" | "small"
            | "source" | "span" | "strike" | "strong" | "sub" | "sup" | "time" | "track" | "tt" | "u" | "var"
            | "video" | "wbr"),
        // Animation is left out: it can write a script address into a link.
        Space::Svg => svg_spelling(name).starts_with("fe") && svg_spelling(name) != name
            || matches!(name, "svg" | "a" | "circle" | "clippath" | "defs" | "desc" | "ellipse" | "filter"
            | "foreignobject" | "g" | "image" | "line" | "lineargradient" | "marker" | "mask" | "path" | "pattern"
            | "polygon" | "polyline" | "radialgradient" | "rect" | "stop" | "switch" | "symbol" | "text"
            | "textpath" | "title" | "tspan" | "use"),
        Space::Math => matches!(name, "math" | "annotation" | "menclose" | "merror" | "mfenced" | "mfrac" | "mi"
            | "mlabeledtr" | "mmultiscripts" | "mn" | "mo" | "mover" | "mpadded" | "mphantom" | "mprescripts"
            | "mroot" | "mrow" | "ms" | "mspace" | "msqrt" | "mstyle" | "msub" | "msubsup" | "msup" | "mtable"
            | "mtd" | "mtext" | "mtr" | "munder" | "munderover" | "none" | "semantics"),
    }
}

pub(super) fn is_event_handler(attribute: &str) -> bool {
    attribute.starts_with("on") && attribute != "only"
}

#[rustfmt::skip]
pub(super) fn is_harmless_attribute(name: &str, space: Space) -> bool {
    match space {
        Space::Html => name.starts_with("aria-") || matches!(name, "abbr" | "align" | "alt" | "border"
            | "cellpadding" | "cellspacing" | "cite" | "class" | "colspan" | "controls" | "coords" | "datetime"
            | "decoding" | "default" | "dir" | "download" | "headers" | "height" | "hidden" | "high" | "href"
            | "hreflang" | "id" | "kind" | "label" | "lang" | "loading" | "longdesc" | "loop" | "low" | "max"
            | "media" | "min" | "muted" | "name" | "open" | "optimum" | "playsinline" | "poster" | "preload"
            | "rel" | "reversed" | "role" | "rowspan" | "scope" | "shape" | "sizes" | "span" | "src" | "srclang"
            | "srcset" | "start" | "summary" | "title" | "type" | "usemap" | "valign" | "value" | "width"),
        Space::Svg | Space::Math => !is_event_handler(name) && !matches!(name, "style" | "ping")
            && (crate::syntax::xml::is_plain_name(name) || matches!(name, "xlink:href" | "xmlns:xlink" | "xml:space")),
    }
}

#[rustfmt::skip]
pub(super) fn holds_address(attribute: &str) -> bool {
    matches!(attribute, "href" | "src" | "poster" | "cite" | "longdesc" | "background" | "action" | "formaction"
        | "data" | "xlink:href" | "altimg")
}

/// Whether following `address` cannot run code. `data:` is let through only for `embedded` media.
pub(crate) fn is_safe_address(address: &str, embedded: bool) -> bool {
    let starts = |prefix: &str| {
        address
            .get(..prefix.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    match scheme_of(address) {
        Some("https") => true,
        Some(_) if starts("data:") => {
            embedded
                && ["data:image/", "data:audio/", "data:video/"]
                    .into_iter()
                    .any(starts)
        }
        Some(_) => !is_script_address(address),
        None => true,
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

/// SVG's names are case-sensitive, and the tokenizer has lowered them.
#[rustfmt::skip]
pub(super) fn svg_spelling(name: &str) -> &str {
    const MIXED_CASE: [&str; 53] = [
        "baseFrequency", "clipPath", "clipPathUnits", "feBlend", "feColorMatrix", "feComponentTransfer",
        "feComposite", "feConvolveMatrix", "feDiffuseLighting", "feDisplacementMap", "feDistantLight",
        "feDropShadow", "feFlood", "feFuncA", "feFuncB", "feFuncG", "feFuncR", "feGaussianBlur", "feMerge",
        "feMergeNode", "feMorphology", "feOffset", "fePointLight", "feSpecularLighting", "feSpotLight", "feTile",
        "feTurbulence", "filterUnits", "foreignObject", "gradientTransform", "gradientUnits", "lengthAdjust",
        "linearGradient", "markerHeight", "markerUnits", "markerWidth", "maskContentUnits", "maskUnits",
        "numOctaves", "pathLength", "patternContentUnits", "patternTransform", "patternUnits",
        "preserveAspectRatio", "radialGradient", "refX", "refY", "spreadMethod", "startOffset", "stdDeviation",
        "textLength", "textPath", "viewBox",
    ];
    MIXED_CASE.into_iter().find(|known| known.eq_ignore_ascii_case(name)).unwrap_or(name)
}

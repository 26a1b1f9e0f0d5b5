//! Changes to a feed's text, each in the syntax of its format.

use std::ops::Range;

use crate::built::feeds::{FeedFile, Field, Format, ItemPlaces, Kind, Syntax};
use crate::syntax::{html, xml};

const CONTENT_MODULE: &str = "http://purl.org/rss/1.0/modules/content/";

/// Text to stand in the place of `range`.
#[derive(Clone)]
pub(super) struct Splice {
    pub range: Range<usize>,
    pub text: String,
}

impl Splice {
    pub(super) fn new(range: Range<usize>, text: String) -> Self {
        Self { range, text }
    }

    /// By how many bytes it makes the feed longer.
    pub(super) fn growth(&self) -> isize {
        self.text.len().cast_signed() - self.range.len().cast_signed()
    }
}

/// The pieces of `text` with `splices` in it. Of two that overlap, the first is made.
pub(super) fn applied<'t>(text: &'t str, splices: &'t mut [Splice]) -> Vec<&'t str> {
    splices.sort_by_key(|splice| splice.range.start);
    let (mut pieces, mut done) = (Vec::with_capacity(2 * splices.len() + 1), 0);
    for splice in splices.iter() {
        if splice.range.start >= done {
            pieces.extend([&text[done..splice.range.start], &splice.text]);
            done = splice.range.end;
        }
    }
    pieces.push(&text[done..]);
    pieces
}

fn json(value: &str) -> String {
    serde_json::Value::from(value).to_string()
}

fn element(start_tag: &str, name: &str, value: &str) -> String {
    let mut text = String::with_capacity(value.len() + value.len() / 4 + 2 * start_tag.len());
    text.push_str(start_tag);
    xml::push_text(&mut text, value);
    text.extend(["</", name, ">"]);
    // A large feed has thousands of these at once.
    text.shrink_to_fit();
    text
}

/// The start tag of an element, with `set` in place of any attribute of that name.
fn start_tag(text: &str, field: &Field, set: Option<(&str, &str)>) -> String {
    let written = &text[field.outer.start..field.inner.start];
    let written = written.trim_end_matches('>').trim_end_matches('/');
    let Some((name, value)) = set else {
        return format!("{written}>");
    };
    // The text is well-formed, so each attribute ends with the quote that opens its value.
    let (mut tag, mut rest) = written.split_at(1 + field.name(text).len());
    let mut kept = String::new();
    while let Some(open) = rest.find(['"', '\'']) {
        let length = rest[open + 1..].find(&rest[open..=open]);
        let (attribute, after) = rest.split_at(length.map_or(rest.len(), |at| open + at + 2));
        if attribute.split('=').next().map(str::trim) != Some(name) {
            kept.push_str(attribute);
        }
        rest = after;
    }
    tag = tag.trim_end();
    format!("{tag} {name}=\"{value}\"{kept}>")
}

/// Gives `field` a value that is text.
pub(super) fn set(text: &str, field: &Field, value: &str) -> Splice {
    set_with(text, field, value, None)
}

fn set_with(text: &str, field: &Field, value: &str, set: Option<(&str, &str)>) -> Splice {
    match field.syntax {
        Syntax::Json => Splice::new(field.inner.clone(), json(value)),
        Syntax::Attribute => {
            let escaped = xml::escaped(value).replace('"', "&quot;");
            Splice::new(field.inner.clone(), escaped.replace('\'', "&apos;"))
        }
        Syntax::Element => {
            let start = start_tag(text, field, set);
            Splice::new(
                field.outer.clone(),
                element(&start, field.name(text), value),
            )
        }
    }
}

/// Gives a summary or a content a value that is HTML.
pub(super) fn set_markup(file: &FeedFile, field: &Field, markup: &str) -> Splice {
    match (file.feed.format, field.kind) {
        (Format::Json, Kind::Text) => {
            let plain = html::displayed_text(markup);
            set(&file.text, field, &plain)
        }
        (Format::Atom, Kind::Other) => {
            let name = field.name(&file.text);
            let start = format!("<{name} type=\"html\">");
            Splice::new(field.outer.clone(), element(&start, name, markup))
        }
        (Format::Atom, Kind::Text | Kind::Xhtml) => {
            set_with(&file.text, field, markup, Some(("type", "html")))
        }
        _ => set(&file.text, field, markup),
    }
}

/// Gives an item that has no content one.
pub(super) fn add_content(file: &FeedFile, item: &ItemPlaces, markup: &str) -> Splice {
    let text = match (file.feed.format, &file.places.content_prefix) {
        (Format::Json, _) => format!(",\"content_html\":{}", json(markup)),
        (Format::Atom, _) => {
            let name = format!("{}content", prefix_of(&file.text, item));
            element(&format!("<{name} type=\"html\">"), &name, markup)
        }
        (Format::Rss, Some(prefix)) => {
            let name = format!("{prefix}:encoded");
            element(&format!("<{name}>"), &name, markup)
        }
        (Format::Rss, None) if declaration(file).is_some() => {
            element("<content:encoded>", "content:encoded", markup)
        }
        (Format::Rss, None) => {
            let start = format!("<content:encoded xmlns:content=\"{CONTENT_MODULE}\">");
            element(&start, "content:encoded", markup)
        }
    };
    after_last_child(&file.text, item, text)
}

/// Declares the `content` prefix on the root of an RSS feed, unless that prefix is taken.
pub(super) fn declaration(file: &FeedFile) -> Option<Splice> {
    let at = file.places.root_name_end;
    let root = file.text[at..].split('>').next().unwrap_or("");
    let is_free = file.places.content_prefix.is_none() && !root.contains("xmlns:content");
    let attribute = || format!(" xmlns:content=\"{CONTENT_MODULE}\"");
    (file.feed.format == Format::Rss && is_free).then(|| Splice::new(at..at, attribute()))
}

/// Gives the item with this index another id.
pub(super) fn set_id(file: &FeedFile, index: usize, id: &str) -> Vec<Splice> {
    let (text, item) = (file.text.as_str(), &file.places.items[index]);
    let Some(field) = &item.id else {
        return Vec::new();
    };
    // Some readers open a permalink guid rather than the link, and this one may lead nowhere now.
    // A relative one stays a permalink, since newsboat resolves it before it compares it.
    let is_dead_end = item.id_is_permalink && !id.starts_with('/');
    let attribute = is_dead_end.then_some(("isPermaLink", "false"));
    let mut splices = vec![set_with(text, field, id, attribute)];
    if is_dead_end
        && item.link.is_none()
        && let Some(link) = &file.feed.items[index].link
    {
        let link = element("<link>", "link", link);
        splices.push(after_last_child(text, item, link));
    }
    splices
}

/// RSS 1.0 lists its items' ids in the channel too. `changed` gives the new id for an old one.
pub(super) fn set_listed_ids<'a>(
    file: &FeedFile,
    changed: impl Fn(&str) -> Option<&'a str>,
) -> Vec<Splice> {
    let head = file.places.items.first().map_or(0, |item| item.outer.start);
    let head = &file.text[..head];
    let splice = |(at, name): (usize, &str)| {
        let start = at + name.len() + 1;
        let end = start + head.get(start..)?.find(head.get(start - 1..start)?)?;
        let field = Field {
            outer: at..end + 1,
            inner: start..end,
            syntax: Syntax::Attribute,
            kind: Kind::Text,
        };
        Some(set(head, &field, changed(&field.value(head))?))
    };
    head.match_indices("resource=").filter_map(splice).collect()
}

/// Empties the extensions of an item that repeat its text.
pub(super) fn empty_extensions(item: &ItemPlaces) -> impl Iterator<Item = Splice> {
    let copies = item.text_copies.iter();
    copies.map(|copy| Splice::new(copy.clone(), String::new()))
}

fn after_last_child(text: &str, item: &ItemPlaces, addition: String) -> Splice {
    let at = text[..item.end].trim_end().len();
    Splice::new(at..at, addition)
}

/// The namespace prefix of the item's element, with its colon.
fn prefix_of<'t>(text: &'t str, item: &ItemPlaces) -> &'t str {
    let tag = &text[item.outer.start + 1..];
    let name = tag.split([' ', '\t', '\r', '\n', '>']).next().unwrap_or("");
    name.find(':').map_or("", |colon| &name[..=colon])
}

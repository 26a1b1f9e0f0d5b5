//! Attributes in braces, as kramdown, Python-Markdown, Hugo and markdown-it write them.

use super::lines::{first_line, is_blank, last_line, strip_list_marker};
use super::rule::{Edit, Near};
use crate::body::markdown::held::{Held, Holder};
use crate::syntax::xml;

/// The attributes that mean something without the site's styles and scripts. The cleaner needs
/// `hidden` and `style` to tell what the page does not display.
const KEPT: [&str; 9] = [
    "dir", "height", "hidden", "id", "lang", "start", "style", "title", "width",
];

/// Those that matter of a list such as `.wide #top dir="rtl"`, as HTML. Nothing if it is no list.
fn kept_in(list: &str) -> Option<String> {
    let mut html = String::new();
    for (name, value) in parse(list)? {
        if KEPT.contains(&name) {
            xml::push_attribute(&mut html, name, value);
        }
    }
    Some(html)
}

/// The names and values in a list that has at least one, and nothing else.
pub(super) fn parse(list: &str) -> Option<Vec<(&str, &str)>> {
    let is_name_sign = |c: char| c.is_alphanumeric() || "-_:".contains(c);
    let (mut attributes, mut rest) = (Vec::new(), list.trim());
    while !rest.is_empty() {
        let named = rest.strip_prefix(['.', '#']).unwrap_or(rest);
        let (word, after) = named.split_at(named.find(|c| !is_name_sign(c)).unwrap_or(named.len()));
        if !word.starts_with(char::is_alphabetic) {
            return None;
        }
        let (name, (value, after)) = match rest.as_bytes()[0] {
            b'.' => ("class", (word, after)),
            b'#' => ("id", (word, after)),
            _ => (word, split_value(after.strip_prefix('=')?)?),
        };
        attributes.push((name, value));
        rest = after.trim_start_matches([' ', '\t', ',']);
    }
    (!attributes.is_empty()).then_some(attributes)
}

fn split_value(text: &str) -> Option<(&str, &str)> {
    match text.chars().next()? {
        quote @ ('"' | '\'') => text[1..].split_once(quote),
        _ => Some(text.split_at(text.find(' ').unwrap_or(text.len()))),
    }
}

/// What stands between the brace that `text` starts with and the next one on its line.
fn braced(text: &str) -> Option<&str> {
    let end = memchr::memchr2(b'}', b'\n', text.as_bytes())?;
    text[end..].starts_with('}').then(|| &text[1..end])
}

fn follows_span(before: &str) -> bool {
    before.ends_with([')', ']', '*', '_', '`'])
}

/// A placeholder that gives `attributes` to the element before it, if there are any.
fn for_span(attributes: String, holder: &mut Holder) -> String {
    if attributes.is_empty() {
        return attributes;
    }
    holder.word(Held::AttributesOfPrevious(attributes))
}

/// The same for a line of its own, which belongs to the block that it touches.
fn for_block(attributes: String, line_above: &str, holder: &mut Holder) -> String {
    if attributes.is_empty() {
        attributes
    } else if is_blank(line_above) {
        holder.block(Held::AttributesOfNext(attributes))
    } else {
        holder.block(Held::AttributesOfPrevious(attributes))
    }
}

/// `{: .class}`, `{:toc}` and `{::options /}`. Rust's `{:?}` in prose is none of them.
pub(super) fn kramdown_list(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let Near { before, rest } = near;
    let inner = braced(rest)?;
    let (list, length) = (inner[1..].trim(), inner.len() + 2);
    if list.starts_with(":comment") && !list.ends_with('/') {
        let closers = ["{:/comment}", "{:/}"].into_iter();
        let ends = closers.filter_map(|closer| Some(rest.find(closer)? + closer.len()));
        return ends.min().map(Edit::remove);
    }
    let kept = kept_in(list);
    // `{:.e}` is a format string, where `{: .e}` is a class.
    let is_list = kept.is_some() && (list.len() > 2 || rest.starts_with("{: "));
    let is_known =
        is_list || list.contains("=\"") || list.contains("='") || list.starts_with([':', '/']);
    let attributes = kept.unwrap_or_default();

    if near.fills_line(length) {
        if list == "toc" {
            let edit = Edit::replace(length, holder.block(Held::Contents));
            return Some(edit.reaching_back(toc_placeholder(before)));
        }
        if !is_known && !list.starts_with(char::is_alphabetic) {
            return None;
        }
        let above = before.rsplit_once('\n').map_or("", |(above, _)| above);
        let placeholder = for_block(attributes, last_line(above), holder);
        return Some(Edit::replace(length, placeholder));
    }
    if follows_span(before) && !list.is_empty() {
        return Some(Edit::replace(length, for_span(attributes, holder)));
    }
    if !is_known {
        return None;
    }
    // The writer reads a heading's id in this form.
    let id = list.split_whitespace().find(|word| word.starts_with('#'));
    Some(match id {
        Some(id) if last_line(before).starts_with('#') => {
            Edit::replace(length, format!("{{{id}}}"))
        }
        _ => Edit::remove(length),
    })
}

/// The length of the list item above `{:toc}`, which only stands in for the table of contents.
fn toc_placeholder(before: &str) -> usize {
    let item = last_line(before.trim_end());
    match strip_list_marker(item.trim_start()) {
        Some(_) => item.len() + before.len() - before.trim_end().len(),
        None => 0,
    }
}

/// `{.class}` on the line below a block. The trigger is the line break before it.
pub(super) fn below_block(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let line = first_line(&near.rest[1..]);
    let list = line.trim_end().strip_prefix('{')?.strip_suffix('}')?;
    let attributes = kept_in(list)?;
    let placeholder = for_block(attributes, last_line(near.before), holder);
    Some(Edit::replace(line.len() + 1, format!("\n{placeholder}")))
}

/// `![a](b.png){width=300}`. An underscore before the brace is more often TeX's, as in `x_{i=1}`.
pub(super) fn after_span(Near { before, rest }: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    if !follows_span(before) || before.ends_with('_') {
        return None;
    }
    let list = braced(rest)?;
    let attributes = kept_in(list)?;
    Some(Edit::replace(list.len() + 2, for_span(attributes, holder)))
}

//! A title or summary as plain text, where the site reads markup in it.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::site::conventions::dialect::Markup;
use crate::syntax::{html, xml};

/// The elements that a title or summary may be formatted with.
#[rustfmt::skip]
const FORMATTING: [&str; 23] = [
    "a", "abbr", "b", "cite", "code", "del", "div", "em", "font", "i", "ins", "kbd", "mark", "p",
    "q", "s", "small", "span", "strike", "strong", "sub", "sup", "u",
];

/// What a visitor reads where the site shows `written`.
pub(super) fn of(written: String, markup: Markup) -> String {
    match markup {
        Markup::Markdown if written.contains(['*', '_', '`', '[', '~', '\\', '<', '&']) => {
            without_tags(&markdown_as_html(&written))
        }
        Markup::Html if written.contains(['<', '&']) => without_tags(&written),
        _ => written,
    }
}

/// The words of `markdown`, with the HTML that it holds.
fn markdown_as_html(markdown: &str) -> String {
    let (mut markup, mut open_pictures) = (String::new(), 0);
    for event in Parser::new_ext(markdown, Options::ENABLE_STRIKETHROUGH) {
        match event {
            Event::Start(Tag::Image { .. }) => open_pictures += 1,
            Event::End(TagEnd::Image) => open_pictures -= 1,
            _ if open_pictures > 0 => {}
            Event::Text(text) | Event::Code(text) => xml::push_escaped(&mut markup, &text),
            Event::Html(tags) | Event::InlineHtml(tags) => markup.push_str(&tags),
            Event::SoftBreak
            | Event::HardBreak
            | Event::End(TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::Item) => markup.push(' '),
            _ => {}
        }
    }
    markup
}

/// A tag that is never closed is only spoken of, as in "The <b> element" or "Vec<T>", and stays.
fn without_tags(markup: &str) -> String {
    let lower_case = markup.to_ascii_lowercase();
    let closed: Vec<&str> = FORMATTING
        .into_iter()
        .filter(|name| lower_case.contains(&format!("</{name}>")))
        .collect();
    let mut pieces = markup.split('<');
    let mut kept = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let (tag, text) = piece.split_once('>').unwrap_or(("", piece));
        let name = tag.trim_start_matches('/').split([' ', '/']).next();
        match name.unwrap_or("").to_ascii_lowercase().as_str() {
            "br" => kept.extend([" ", text]),
            "p" | "div" if tag.starts_with('/') => kept.extend([" <", piece]),
            "img" if tag.contains('=') => kept.push_str(text),
            name if name == "wbr" || closed.contains(&name) => kept.extend(["<", piece]),
            _ => kept.extend(["&lt;", piece]),
        }
    }
    let text = html::displayed_text(&kept);
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

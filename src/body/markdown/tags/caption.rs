//! Markdown in an argument, such as the caption of a figure.

use pulldown_cmark::{Event, Tag, TagEnd};

use crate::body::markdown::embeds::start_tag;
use crate::syntax::xml::escaped;

/// A caption's links and emphasis. The cleaner makes its addresses absolute later.
pub(super) fn inline_markdown(text: &str) -> String {
    let html = |event| match event {
        Event::Text(text) => escaped(&text),
        Event::Code(text) => format!("<code>{}</code>", escaped(&text)),
        Event::Html(markup) | Event::InlineHtml(markup) => markup.into_string(),
        Event::Start(Tag::Link { dest_url, .. }) => start_tag("a", &[("href", Some(&dest_url))]),
        Event::Start(Tag::Emphasis) => "<em>".into(),
        Event::Start(Tag::Strong) => "<strong>".into(),
        Event::End(TagEnd::Link) => "</a>".into(),
        Event::End(TagEnd::Emphasis) => "</em>".into(),
        Event::End(TagEnd::Strong) => "</strong>".into(),
        Event::SoftBreak | Event::HardBreak => " ".into(),
        _ => String::new(),
    };
    // The word before it keeps a caption such as "1. Start" from being read as a list.
    let html: String = pulldown_cmark::Parser::new(&format!("x {text}"))
        .map(html)
        .collect();
    html.strip_prefix('x').unwrap_or(&html).trim().to_owned()
}

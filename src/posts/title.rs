//! A post's title: from its front matter, else its main heading, else its file's name.

use std::ops::Range;

use pulldown_cmark::{Event, HeadingLevel, Parser, Tag, TagEnd};

use super::load;
use super::post::Exposure;
use super::post_file::PostFile;
use crate::diagnostic::{Diagnostic, Findings, USE_BUILT_SITE};
use crate::site::conventions::dialect::Markup;
use crate::site::settings::Field;
use crate::syntax::data::Node;
use crate::syntax::date::NamedDate;
use crate::syntax::{paths, protected, slug, tag_marks};

pub(super) struct Title {
    /// As it is written, which is what addresses and the lock are made from.
    pub text: String,
    pub markup: Markup,
    /// False if the file's name stands in for it.
    pub is_own: bool,
    /// Where the body starts: after the heading, if an opening heading gave the title.
    pub body_start: usize,
}

pub(super) fn read(file: &PostFile<'_>, exposure: Exposure, findings: &mut Findings) -> Title {
    let (body, body_start) = (file.document.body(), file.document.body_start);
    if let Some(text) = given(file, findings) {
        return Title {
            text: text.trim_end_matches('\n').to_owned(),
            markup: file.reading.settings.markup.title,
            is_own: true,
            body_start,
        };
    }
    if let Some(heading) = main_heading(body) {
        if heading.opens(body) {
            return Title {
                body_start: body_start + heading.span.end,
                text: heading.text,
                markup: Markup::Plain,
                is_own: true,
            };
        }
        // In a password-protected post, a heading further down is part of the protected text.
        if exposure != Exposure::Protected {
            return Title {
                text: heading.text,
                markup: Markup::Plain,
                is_own: true,
                body_start,
            };
        }
    }
    let name = NamedDate::strip(paths::name_of(paths::page_of(file.path)));
    Title {
        text: slug::nfc(name).replace(['-', '_'], " "),
        markup: Markup::Plain,
        is_own: false,
        body_start,
    }
}

pub(super) fn missing(file: &PostFile<'_>) -> Diagnostic {
    let warning = Diagnostic::warning(
        "no-title",
        "this post has no title, so its file name serves as one",
    );
    let help = format!("add `title` to its front matter, or {USE_BUILT_SITE}");
    file.document.source.place(warning.with_help(help), 0)
}

fn given<'a>(file: &PostFile<'a>, findings: &mut Findings) -> Option<&'a str> {
    let typed = || {
        let title = file.atom?.get("title")?;
        title
            .as_text()
            .or_else(|| title.entries().find_map(Node::as_text))
    };
    // `title: ""` is meant, as on a microblog. A key without a value was only forgotten.
    let empty = || {
        file.document
            .root()
            .get("title")
            .filter(|node| node.is_quoted())
            .map(|_| "")
    };
    file.text(Field::Title, findings)
        .or_else(typed)
        .or_else(empty)
}

struct Heading {
    level: HeadingLevel,
    text: String,
    span: Range<usize>,
}

impl Heading {
    fn opens(&self, body: &str) -> bool {
        body[..self.span.start].trim().is_empty()
    }
}

/// The first heading, if it stands for the whole text and not for a part of it.
fn main_heading(body: &str) -> Option<Heading> {
    // Rendering refuses such a body.
    if load::has_too_much_markup(body) {
        return None;
    }
    let _guard = load::lock_if_large(body);
    let mut events = Parser::new(body).into_offset_iter();
    let first = next_heading(&mut events)?;
    let (is_top, opens) = (first.level == HeadingLevel::H1, first.opens(body));
    let mut has_peer =
        || std::iter::from_fn(|| next_heading(&mut events)).any(|later| later.level <= first.level);
    let is_main = (is_top && opens) || ((is_top || opens) && !has_peer());
    if !is_main || first.text.is_empty() {
        return None;
    }
    if !opens && tag_marks::may_be_hidden(body, first.span.start) {
        return None;
    }
    let is_protected = |part: &protected::ProtectedPart<'_>| {
        part.range.start < first.span.end && first.span.start < part.range.end
    };
    if protected::parts(body, |_, _| false)
        .iter()
        .any(is_protected)
    {
        return None;
    }
    Some(first)
}

fn next_heading<'e>(
    events: &mut impl Iterator<Item = (Event<'e>, Range<usize>)>,
) -> Option<Heading> {
    let (level, span) = events.find_map(|(event, span)| match event {
        Event::Start(Tag::Heading { level, .. }) => Some((level, span)),
        _ => None,
    })?;
    let mut text = String::new();
    for (event, _) in events {
        match event {
            Event::End(TagEnd::Heading(_)) => break,
            Event::Text(words) | Event::Code(words) => text.push_str(&words),
            Event::SoftBreak | Event::HardBreak => text.push(' '),
            _ => {}
        }
    }
    let with_id = text
        .strip_suffix('}')
        .and_then(|rest| rest.rsplit_once("{#"));
    let words = with_id.map_or(text.as_str(), |(words, _)| words);
    Some(Heading {
        level,
        text: words.trim().to_owned(),
        span,
    })
}

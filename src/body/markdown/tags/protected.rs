//! Takes the protected parts out of a body before any other step reads it.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::context::TagContext;
use super::stand_in;
use crate::body::markdown::embeds::Embeds;
use crate::body::markdown::rewrite::lines::Fences;
use crate::body::report::{self, PROTECTED_LABEL};
use crate::site::conventions::{Reach, TagSyntax};
use crate::syntax::protected::{self, ProtectedPart, Spelling};

/// Fills the room of a part, so that the offsets after it stay those of the file.
pub(super) const PADDING: char = '\0';

/// The parts of `body` that the site protects, as opposed to those that it shows as samples.
pub(in crate::body) fn protected_parts(
    body: &str,
    syntax: TagSyntax,
    is_mdx: bool,
) -> Vec<ProtectedPart<'_>> {
    let code = LazyCell::new(|| code_in(body));
    let fenced = LazyCell::new(|| fenced_lines(body));
    protected::parts(body, |spelling, at| {
        // CommonMark misses a fence right below a line of HTML, which other dialects accept.
        if spelling == Spelling::Element && !is_mdx {
            let line = fenced.get(fenced.partition_point(|line| line.end <= at));
            if line.is_some_and(|line| line.contains(&at)) {
                return true;
            }
        }
        let reach = match spelling {
            Spelling::Hugo => syntax.hugo,
            Spelling::Liquid => syntax.liquid,
            Spelling::Zola => syntax.zola,
            Spelling::Element | Spelling::Container => Reach::Prose,
        };
        let Some((span, is_indented)) = code.get(code.partition_point(|(span, _)| span.end <= at))
        else {
            return false;
        };
        // Indentation hides no tag from a template engine, and makes no code in MDX.
        let is_code = !is_indented || (spelling == Spelling::Element && !is_mdx);
        span.contains(&at) && is_code && reach != Reach::Everywhere
    })
}

/// The lines of the fenced blocks that are closed.
fn fenced_lines(body: &str) -> Vec<Range<usize>> {
    let (mut fences, mut lines, mut end, mut closed) = (Fences::default(), Vec::new(), 0, 0);
    for line in body.split_inclusive('\n') {
        end += line.len();
        if fences.is_code(line) {
            lines.push(end - line.len()..end);
        }
        if !fences.is_open() {
            closed = lines.len();
        }
    }
    lines.truncate(closed);
    lines
}

/// Where code is, and whether only its indentation says so.
fn code_in(body: &str) -> Vec<(Range<usize>, bool)> {
    let code = |(event, span)| match event {
        Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => Some((span, true)),
        Event::Start(Tag::CodeBlock(_)) | Event::Code(_) => Some((span, false)),
        _ => None,
    };
    Parser::new(body)
        .into_offset_iter()
        .filter_map(code)
        .collect()
}

/// `text` with a link to the page, and [`PADDING`], in place of each of its protected `parts`.
/// Notes point at `offset` if the text is not the post's own.
pub(super) fn withhold<'t>(
    text: &'t str,
    parts: &[ProtectedPart<'_>],
    offset: Option<usize>,
    context: &TagContext<'_>,
    embeds: &mut Embeds,
) -> Cow<'t, str> {
    if parts.is_empty() {
        return text.into();
    }
    let (mut open, mut done) = (String::with_capacity(text.len()), 0);
    for part in parts {
        let note = report::protected_part(part);
        context
            .reporter
            .say(|| offset.unwrap_or(part.range.start), note);
        open.push_str(&text[done..part.range.start]);
        stand_in::push_page_link(&mut open, PROTECTED_LABEL, context, embeds);
        done = part.range.end;
        open.extend(std::iter::repeat_n(
            PADDING,
            done.saturating_sub(open.len()),
        ));
    }
    (open + &text[done..]).into()
}

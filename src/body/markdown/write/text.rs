//! A post's running text, in which there may be bare addresses, emoji codes and placeholders.

use std::borrow::Cow;
use std::ops::Range;

use super::output::{Output, WriteContext};
use super::{autolink, links, math, typography};
use crate::body::markdown::held::{Held, Holder};
use crate::syntax::xml::push_escaped;

pub(super) struct Text<'a> {
    context: &'a WriteContext<'a>,
    source: &'a str,
    may_autolink: bool,
    /// Whether the pieces that the parser splits text into have to be joined to be understood.
    joins_pieces: bool,
    joined: String,
    /// The words of the open heading.
    heading: Option<String>,
    pub open_links: usize,
    /// How many elements such as `<code>` are open, whose text stays as it is written.
    open_code: usize,
}

impl<'a> Text<'a> {
    pub(super) fn new(context: &'a WriteContext<'a>, source: &'a str, holder: &Holder) -> Self {
        let may_autolink = autolink::may_occur_in(source);
        Self {
            context,
            source,
            may_autolink,
            joins_pieces: may_autolink || context.dialect.emoji || holder.count() > 0,
            joined: String::new(),
            heading: None,
            open_links: 0,
            open_code: 0,
        }
    }

    /// Takes a piece that stands at `span` of the source. [`Self::flush`] follows the last one.
    #[inline(always)]
    pub(super) fn push(&mut self, out: &mut Output, piece: &str, span: Range<usize>) {
        // The parser gives each symbol of smart punctuation as a piece of its own.
        let piece = if piece.starts_with(['‘', '’', '“', '”', '–', '—', '…']) {
            self.site_sign(piece, span).unwrap_or(piece)
        } else {
            piece
        };
        if self.joins_pieces || self.heading.is_some() {
            self.joined.push_str(piece);
        } else {
            push_escaped(&mut out.html, piece);
        }
    }

    /// What the site shows at `span`, if the parser made `english` of plain symbols there.
    fn site_sign(&self, english: &str, span: Range<usize>) -> Option<&'a str> {
        let punctuation = self.context.dialect.punctuation.as_ref()?;
        let (before, after) = (&self.source[..span.start], &self.source[span.end..]);
        let written = &self.source[span];
        let is_literal = match written.bytes().next()? {
            b'\'' | b'"' => self.open_code > 0,
            b'-' | b'.' => self.open_code > 0 || typography::ends_in_name(&self.joined),
            _ => return None,
        };
        if is_literal {
            return Some(written);
        }
        Some(typography::symbol(punctuation, english, before, after).unwrap_or(written))
    }

    #[inline(always)]
    pub(super) fn flush(&mut self, out: &mut Output) {
        if !self.joined.is_empty() {
            self.write_joined(out);
        }
    }

    fn write_joined(&mut self, out: &mut Output) {
        let mut joined = std::mem::take(&mut self.joined);
        let mut rest = joined.as_str();
        while let Some((before, held, after)) = out.holder.split(rest) {
            self.write_words(out, before);
            rest = after;
            match held {
                Some(Held::BareParagraph) => rest = after.trim_start(),
                Some(held) => self.write_held(out, held),
                None => {}
            }
        }
        self.write_words(out, rest);
        joined.clear();
        self.joined = joined;
    }

    fn write_words(&mut self, out: &mut Output, words: &str) {
        self.add_words(words);
        let is_prose = self.open_code == 0;
        let words = if is_prose && self.context.dialect.emoji {
            typography::with_emoji(words)
        } else {
            Cow::from(words)
        };
        if is_prose && self.may_autolink && self.open_links == 0 {
            autolink::push(&mut out.html, &words);
        } else {
            push_escaped(&mut out.html, &words);
        }
    }

    fn write_held(&mut self, out: &mut Output, held: Held) {
        match held {
            Held::Formula {
                tex,
                display,
                written,
            } => math::push(self.context.reporter, out, &tex, &written, display),
            Held::WikiLink {
                target,
                label,
                is_picture,
                ..
            } => {
                self.add_words(label.as_deref().unwrap_or(&target));
                links::push_wiki_link(self.context, out, &target, label.as_deref(), is_picture);
            }
            Held::AttributesOfPrevious(attributes) => out.give_to_previous(&attributes),
            other => push_escaped(&mut out.html, &other.into_written()),
        }
    }

    /// Keeps track of the elements of raw HTML that change what their text means.
    pub(super) fn follow_tag(&mut self, tag: &str) {
        let named = tag.trim_start_matches(['<', '/']);
        let end = named.find(|c: char| !c.is_ascii_alphanumeric());
        let open = match named[..end.unwrap_or(0)].to_ascii_lowercase().as_str() {
            "a" => &mut self.open_links,
            "code" | "kbd" | "pre" | "samp" | "script" | "style" | "textarea" => {
                &mut self.open_code
            }
            _ => return,
        };
        *open = if tag.starts_with("</") {
            open.saturating_sub(1)
        } else {
            *open + 1
        };
    }

    /// An element that a paragraph leaves open has no say in the next one.
    pub(super) fn end_paragraph(&mut self) {
        (self.open_links, self.open_code) = (0, 0);
    }

    pub(super) fn start_heading(&mut self) {
        self.heading = Some(String::new());
    }

    /// Adds to the words of the open heading, if there is one.
    pub(super) fn add_words(&mut self, words: &str) {
        if let Some(heading) = &mut self.heading {
            heading.push_str(words);
        }
    }

    /// Returns the heading's words.
    pub(super) fn end_heading(&mut self) -> String {
        self.heading.take().unwrap_or_default()
    }
}

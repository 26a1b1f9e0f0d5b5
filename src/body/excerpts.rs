//! The parts of a body that can serve as its summary.

use super::report::Reporter;
use super::written::Written;
use crate::diagnostic::Severity;
use crate::syntax::html::{self, Cleaned, Cleaning};

pub(super) struct Excerpts<'a> {
    pub written: &'a Written,
    pub cleaning: Cleaning<'a>,
    pub reporter: &'a Reporter<'a>,
}

impl Excerpts<'_> {
    pub(super) fn above_break(&self) -> Option<Cleaned> {
        if !self.written.needs_cleaning || !self.written.html.contains("<!--") {
            return None;
        }
        let cut = self.clean(&self.written.html, true);
        (cut.has_break && !cut.markup.trim().is_empty()).then_some(cut)
    }

    /// The first paragraph, heading, list or the like, whether or not it has any words.
    pub(super) fn first_block(&self) -> Option<Cleaned> {
        const BLOCKS: [&str; 14] = [
            "p", "h1", "h2", "h3", "h4", "h5", "h6", "pre", "ul", "ol", "dl", "table", "figure",
            "div",
        ];
        let html = &self.written.html;
        let ends = BLOCKS.iter().filter_map(|name| {
            let end_tag = format!("</{name}>");
            Some(html.find(&end_tag)? + end_tag.len())
        });
        let (block, rest) = html.split_at(ends.min()?);
        // A style sheet further down may hide some of it.
        let pieces = rest.split_inclusive("</style>");
        let sheets = pieces.filter(|piece| piece.ends_with("</style>"));
        let sheets = sheets.filter_map(|piece| Some(&piece[piece.rfind("<style")?..]));
        Some(self.clean(&(sheets.collect::<String>() + block), true))
    }

    pub(super) fn first_paragraph(&self) -> Option<Cleaned> {
        // Only the whole text tells whether a paragraph is displayed.
        let mut html = &self.written.html;
        let whole;
        if self.written.needs_cleaning {
            whole = self.clean(html, false).markup;
            html = &whole;
        }
        let pieces = html.split_inclusive("</p>");
        let mut paragraphs =
            pieces.filter_map(|piece| Some(self.clean(&piece[piece.rfind("<p>")?..], true)));
        paragraphs.find(|paragraph| !html::plain_text(&paragraph.markup).trim().is_empty())
    }

    /// Warnings are left to the content, since most concern text that no summary holds.
    fn clean(&self, html: &str, summary: bool) -> Cleaned {
        let cleaning = Cleaning {
            summary,
            ..self.cleaning
        };
        let cleaned = html::clean(html, cleaning);
        for (loss, clue) in cleaned.losses() {
            if loss.severity() == Severity::Note {
                self.reporter.say_near(clue, loss);
            }
        }
        cleaned
    }
}

//! The table of contents that a post asks for with `{:toc}`, `[TOC]` or `[[toc]]`.

use pulldown_cmark::HeadingLevel;

use crate::syntax::xml::{push_attribute, push_escaped};

/// Keeps the table's place until all headings are known. XML forbids it, so no post holds it.
pub(super) const PLACE: &str = "\u{3}";

#[derive(Default)]
pub(super) struct Contents {
    html: String,
    /// The level of the last heading in each open list.
    open: Vec<HeadingLevel>,
}

impl Contents {
    pub(super) fn add(&mut self, level: HeadingLevel, id: &str, words: &str) {
        while matches!(self.open[..], [.., outer, _] if level <= outer) {
            self.close_list();
        }
        match self.open.last_mut() {
            Some(last) if level <= *last => {
                *last = level;
                self.html.push_str("</li>\n");
            }
            _ => {
                self.open.push(level);
                self.html.push_str("<ul>\n");
            }
        }
        self.html.push_str("<li><a");
        push_attribute(&mut self.html, "href", &format!("#{id}"));
        self.html.push('>');
        push_escaped(&mut self.html, words);
        self.html.push_str("</a>");
    }

    fn close_list(&mut self) {
        self.open.pop();
        self.html.push_str("</li>\n</ul>");
    }

    /// `body` with the table at its first place. More copies could multiply a post's size.
    pub(super) fn put_into(mut self, body: &str) -> String {
        while !self.open.is_empty() {
            self.close_list();
        }
        body.replacen(PLACE, &self.html, 1).replace(PLACE, "")
    }
}

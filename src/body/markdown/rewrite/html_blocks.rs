//! Blocks of HTML as kramdown and Python-Markdown read them: up to their end tag, whatever blank
//! lines and indentation lie between, and with Markdown going on right after it.

use super::html_tags::{EndFinder, Tag, tags_in};
use super::lines::{Fences, first_line, indent_of, is_blank, split_indent, split_line};
use crate::body::markdown::held::{self, Held, Holder};
use crate::site::conventions::dialect::HtmlBlocks;

/// How often HTML and Markdown may alternate within each other. Deeper down, all is HTML.
const MOST_LEVELS: usize = 8;

#[rustfmt::skip]
const HOLD_PARAGRAPHS: [&str; 14] = [
    "article", "aside", "blockquote", "dd", "details", "div", "figcaption", "figure", "footer",
    "header", "li", "main", "section", "td",
];
#[rustfmt::skip]
const HOLD_TEXT: [&str; 13] = [
    "a", "caption", "dt", "h1", "h2", "h3", "h4", "h5", "h6", "p", "span", "summary", "th",
];

/// The text with a placeholder for each such block, if it has any tag.
pub(super) fn hold(text: &str, ending: HtmlBlocks, holder: &mut Holder) -> Option<String> {
    let trigger = match ending {
        HtmlBlocks::ToBlankLine => " markdown",
        _ => "<",
    };
    memchr::memmem::find(text.as_bytes(), trigger.as_bytes())?;
    let mut scanner = Scanner {
        ending,
        holder,
        ends: EndFinder::new(),
        out: String::with_capacity(text.len()),
    };
    scanner.markdown(text, 0);
    Some(scanner.out)
}

#[derive(PartialEq, Eq)]
enum Content {
    Html,
    Paragraphs,
    /// Markdown as it is within one paragraph.
    Text,
}

struct Scanner<'h> {
    ending: HtmlBlocks,
    holder: &'h mut Holder,
    ends: EndFinder,
    out: String,
}

impl Scanner<'_> {
    fn markdown(&mut self, mut text: &str, level: usize) {
        let mut fences = Fences::default();
        while !text.is_empty() {
            let (margin, start) = split_indent(text);
            let may_be_block = !fences.is_open() && indent_of(margin) < 4;
            if may_be_block && let Some(mut rest) = self.block(margin, start, level) {
                // A further block may start on the line where this one ends.
                while let Some(after) = self.block(margin, split_indent(rest).1, level) {
                    rest = after;
                }
                text = self.rest_of_line(margin, split_indent(rest).1);
                continue;
            }
            let (line, below) = split_line(text);
            if fences.is_code(line) {
                self.out.push_str(line);
            } else {
                self.prose(line, below);
            }
            text = below;
        }
    }

    /// Copies what follows a block on its last line, and returns the lines below.
    fn rest_of_line<'t>(&mut self, margin: &str, rest: &'t str) -> &'t str {
        let (line, below) = split_line(rest);
        if !is_blank(line) {
            self.out.extend([margin, line]);
        }
        below
    }

    fn prose(&mut self, line: &str, below: &str) {
        let words = line.trim();
        if words.starts_with("{::options") && words.contains("parse_block_html") {
            self.ending = if words.contains("parse_block_html=\"true\"") {
                HtmlBlocks::ToEndTagWithMarkdown
            } else {
                HtmlBlocks::ToEndTag
            };
        }
        // To CommonMark, a line with only `<br>` or `<img>` starts a block that hides the
        // Markdown below it. With a word after the tag, it starts a paragraph.
        let is_lone_tag = Tag::at(words).is_some_and(|tag| tag.written == words && !tag.is_block());
        if is_lone_tag && self.ending != HtmlBlocks::ToBlankLine && !is_blank(first_line(below)) {
            let word = self.holder.word(Held::Verbatim(String::new()));
            let (tag, line_end) = line.split_at(line.trim_end().len());
            self.out.extend([tag, &word, line_end]);
        } else {
            self.out.push_str(line);
        }
    }

    /// Writes the block of HTML that `text` starts with, and returns what follows it.
    fn block<'t>(&mut self, margin: &str, text: &'t str, level: usize) -> Option<&'t str> {
        if let Some(length) = self.ends.comment(text) {
            let (comment, rest) = text.split_at(length);
            if held::is_in(comment) {
                return None;
            }
            self.html(margin, comment);
            return Some(rest);
        }
        let tag = Tag::at(text)?;
        let is_left_to_commonmark =
            self.ending == HtmlBlocks::ToBlankLine && tag.markdown().is_none();
        if !tag.is_block() || is_left_to_commonmark {
            return None;
        }
        let mut length = tag.written.len();
        if tag.opens() {
            match self.ends.end_tag(&tag, &text[length..]) {
                Some(end) => length += end.end,
                // A template that was left out may have held the end tag.
                None if self.content_of(&tag, true) == Content::Html => return None,
                None => {}
            }
        }
        let (element, rest) = text.split_at(length);
        self.element(margin, element, level);
        Some(rest)
    }

    /// Writes an element as HTML, but for the parts of it that hold Markdown.
    fn element(&mut self, margin: &str, element: &str, level: usize) {
        let mut done = 0;
        for (at, tag) in tags_in(element) {
            let content = self.content_of(&tag, at == 0);
            if at < done || content == Content::Html || level == MOST_LEVELS {
                continue;
            }
            let start = at + tag.written.len();
            let Some(end) = self.ends.end_tag(&tag, &element[start..]) else {
                continue;
            };
            self.html(margin, &element[done..start]);
            done = start + end.start;
            let inner = element[start..done].trim_start_matches([' ', '\t']);
            self.out.push_str(margin);
            if content == Content::Text {
                let word = self.holder.word(Held::BareParagraph);
                self.out.extend([&word, " ", inner.trim()]);
            } else {
                self.markdown(inner, level + 1);
            }
            self.out.push('\n');
        }
        self.html(margin, &element[done..]);
    }

    /// Within HTML that holds no Markdown, such as a table, an element has to ask for it.
    fn content_of(&self, tag: &Tag<'_>, is_outermost: bool) -> Content {
        let by_default = is_outermost && self.ending == HtmlBlocks::ToEndTagWithMarkdown;
        match tag.markdown() {
            _ if !tag.opens() => Content::Html,
            Some("span") => Content::Text,
            Some("1") if tag.is_one_of(&HOLD_TEXT) => Content::Text,
            Some("1" | "block") => Content::Paragraphs,
            None if by_default && tag.is_one_of(&HOLD_TEXT) => Content::Text,
            None if by_default && tag.is_one_of(&HOLD_PARAGRAPHS) => Content::Paragraphs,
            _ => Content::Html,
        }
    }

    fn html(&mut self, margin: &str, markup: &str) {
        let markup = self.holder.restore(markup).into_owned();
        let placeholder = self.holder.block(Held::Html(markup));
        self.out.extend([margin, &placeholder, "\n"]);
    }
}

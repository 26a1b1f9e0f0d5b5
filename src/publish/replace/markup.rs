//! The HTML of an item as pieces of its text, so that a part can be moved as it was written.

use std::ops::Range;

use html5gum::{DefaultEmitter, Token, Tokenizer};

use crate::diagnostic::limits;
use crate::syntax::html::{is_block, is_void};
use crate::syntax::iri::{self, Parts};
use crate::syntax::xml;

/// A paragraph or its like, at the top of the markup or within mere wrappers.
#[derive(Default)]
pub(super) struct Block {
    pub range: Range<usize>,
    /// One for each run of text between tags.
    pub texts: Vec<String>,
    pub links: Vec<String>,
    pub media: Vec<Medium>,
    /// Formulas are written in several ways, so their text cannot be compared.
    pub has_formula: bool,
}

/// A picture or a player.
pub(super) struct Medium {
    pub kind: MediumKind,
    pub address: String,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MediumKind {
    Picture,
    /// Sound or film from a file.
    Recording,
    /// Another site's player.
    Frame,
}

type Attributes = Vec<(String, String)>;

enum Piece {
    Start {
        name: String,
        attributes: Attributes,
        is_empty: bool,
    },
    End(String),
    Text(String),
}

fn pieces(markup: &str) -> impl Iterator<Item = (Piece, Range<usize>)> {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let tokens = Tokenizer::new_with_emitter(markup, emitter).flatten();
    let pieces = tokens.filter_map(move |token| match token {
        Token::StartTag(tag) => {
            let (name, pairs) = (text(&tag.name), tag.attributes.iter());
            let start = Piece::Start {
                attributes: pairs.map(|(key, value)| (text(key), text(value))).collect(),
                is_empty: tag.self_closing || is_void(&name),
                name,
            };
            Some((start, tag.span))
        }
        Token::EndTag(tag) => Some((Piece::End(text(&tag.name)), tag.span)),
        Token::String(run) => Some((Piece::Text(text(&run)), run.span)),
        _ => None,
    });
    let pieces = pieces.map(|(piece, span)| (piece, span.start..span.end));
    pieces.filter(|(_, range)| markup.get(range.clone()).is_some())
}

fn value<'a>(attributes: &'a Attributes, name: &str) -> Option<&'a str> {
    let found = attributes.iter().find(|(key, _)| key == name);
    found.map(|(_, value)| value.trim())
}

/// With any other attribute, an element may hide what it holds.
fn is_wrapper(name: &str, attributes: &Attributes) -> bool {
    let is_harmless = |key: &str| matches!(key, "class" | "id" | "xmlns" | "lang" | "dir");
    matches!(
        name,
        "div" | "section" | "article" | "main" | "html" | "body"
    ) && attributes.iter().all(|(key, _)| is_harmless(key))
}

#[derive(Default)]
struct Splitter {
    blocks: Vec<Block>,
    current: Option<Block>,
    /// The open elements of the current block, each with the index of the medium that it is.
    open: Vec<(String, Option<usize>)>,
}

pub(super) fn blocks(markup: &str) -> Vec<Block> {
    let mut splitter = Splitter::default();
    for (piece, range) in pieces(markup) {
        match piece {
            Piece::Start {
                name,
                attributes,
                is_empty,
            } => splitter.start(name, &attributes, is_empty, range),
            Piece::End(name) => splitter.end(&name, range),
            Piece::Text(text) => splitter.text(text, range),
        }
    }
    splitter.close();
    splitter.blocks
}

impl Splitter {
    fn close(&mut self) {
        self.open.clear();
        self.blocks.extend(self.current.take());
    }

    fn reach(&mut self, range: &Range<usize>) -> &mut Block {
        let block = self.current.get_or_insert_with(|| Block {
            range: range.clone(),
            ..Block::default()
        });
        block.range.end = range.end;
        block
    }

    fn start(
        &mut self,
        name: String,
        attributes: &Attributes,
        is_empty: bool,
        range: Range<usize>,
    ) {
        // A paragraph needs no end tag.
        if is_block(&name) && self.open.first().is_none_or(|(outer, _)| outer == "p") {
            self.close();
        }
        if self.open.is_empty() && is_wrapper(&name, attributes) {
            return;
        }
        let around = self.open.last().and_then(|(_, medium)| *medium);
        let block = self.reach(&range);
        let address = ["data-src", "src", "data"].map(|key| value(attributes, key));
        let address = address.into_iter().flatten().next().unwrap_or("");
        let kind = match name.as_str() {
            "img" => Some(MediumKind::Picture),
            "video" | "audio" => Some(MediumKind::Recording),
            "iframe" | "embed" | "object" => Some(MediumKind::Frame),
            _ => None,
        };
        let mut medium = None;
        if let Some(outer) = around.and_then(|index| block.media.get_mut(index)) {
            if outer.address.is_empty() {
                outer.address = address.to_owned();
            }
        } else if let Some(kind) = kind {
            medium = Some(block.media.len());
            block.media.push(Medium {
                kind,
                address: address.to_owned(),
                range,
            });
        }
        block
            .links
            .extend(value(attributes, "href").map(str::to_owned));
        block.has_formula |= matches!(name.as_str(), "math" | "mjx-container")
            || value(attributes, "class").is_some_and(|class| class.contains("katex"));
        // Deeper elements are taken for part of the innermost one, which bounds the search in `end`.
        if !is_empty && self.open.len() < limits::HTML_DEPTH {
            self.open.push((name, medium));
        }
    }

    fn end(&mut self, name: &str, range: Range<usize>) {
        let Some(depth) = self.open.iter().rposition(|(open, _)| open == name) else {
            // That of a wrapper.
            if is_block(name) && self.open.first().is_none_or(|(outer, _)| outer == "p") {
                self.close();
            }
            return;
        };
        let medium = self.open[depth].1;
        let block = self.reach(&range);
        if let Some(medium) = medium.and_then(|index| block.media.get_mut(index)) {
            medium.range.end = range.end;
        }
        self.open.truncate(depth);
        if depth == 0 && is_block(name) {
            self.close();
        }
    }

    fn text(&mut self, text: String, range: Range<usize>) {
        if self.current.is_none() && text.trim().is_empty() {
            return;
        }
        let is_unseen = |(name, medium): &(String, Option<usize>)| {
            medium.is_some() || matches!(name.as_str(), "script" | "style" | "svg")
        };
        let is_seen = !self.open.iter().any(is_unseen);
        let block = self.reach(&range);
        if is_seen {
            block.has_formula |= ["$", "\\(", "\\[", "\\begin"].iter().any(|mark| {
                // A price has one dollar, and a formula has two.
                text.matches(mark).count() > usize::from(*mark == "$")
            });
            block.texts.push(text);
        }
    }
}

/// `markup` with its relative addresses made absolute, unless it has none. Several readers would
/// look for them beside the feed.
pub(super) fn with_absolute_addresses(markup: &str, base: &str) -> Option<String> {
    if !markup.contains("href=") && !markup.contains("src=") {
        return None;
    }
    let (mut result, mut done) = (String::new(), 0);
    for (piece, range) in pieces(markup) {
        let Piece::Start {
            name, attributes, ..
        } = piece
        else {
            continue;
        };
        let absolute = |(key, value): &(String, String)| absolute_value(key, value, base);
        let changed: Vec<Option<String>> = attributes.iter().map(absolute).collect();
        if range.start < done || changed.iter().all(Option::is_none) {
            continue;
        }
        result.extend([&markup[done..range.start], "<", &name]);
        for ((key, value), changed) in attributes.iter().zip(&changed) {
            xml::push_attribute(&mut result, key, changed.as_ref().unwrap_or(value));
        }
        let is_closed = markup[range.clone()].ends_with("/>") && is_void(&name);
        result.push_str(if is_closed { "/>" } else { ">" });
        done = range.end;
    }
    (done > 0).then(|| result + &markup[done..])
}

/// The value of an attribute with its addresses made absolute, unless it has no relative one.
fn absolute_value(key: &str, value: &str, base: &str) -> Option<String> {
    let is_relative = |address: &str| {
        let address = address.trim();
        !address.is_empty() && !address.starts_with('#') && Parts::of(address).is_relative()
    };
    match key {
        "href" | "src" | "poster" => is_relative(value).then(|| iri::resolve(base, value)),
        // An absolute address may hold a comma.
        "srcset" if is_relative(value) => {
            let absolute = |choice: &str| {
                let (address, size) = choice
                    .trim()
                    .split_once(' ')
                    .unwrap_or((choice.trim(), "1x"));
                format!("{} {size}", iri::resolve(base, address))
            };
            Some(
                value
                    .split(',')
                    .map(absolute)
                    .collect::<Vec<_>>()
                    .join(", "),
            )
        }
        _ => None,
    }
}

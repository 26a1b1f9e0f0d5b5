//! The HTML of an item as pieces of its text, so that a part can be moved as it was written.

use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent as Event};
use html5gum::{Span, Tokenizer};

use crate::diagnostic::limits;
use crate::syntax::html::{is_block, is_void};
use crate::syntax::iri::{self, Parts};
use crate::syntax::xml;

/// A paragraph or a similar element that is outermost, not counting plain wrappers.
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

#[derive(Default)]
struct Tag {
    name: String,
    attributes: Vec<(String, String)>,
    /// It ends in `/>`.
    is_closed: bool,
}

enum Piece<'a> {
    Start(&'a Tag),
    End(&'a str),
    Text(&'a str),
}

fn each_piece(markup: &str, mut take: impl FnMut(Piece<'_>, Range<usize>)) {
    // The input is a `str`, and a token never ends inside a character.
    fn text(bytes: &[u8]) -> &str {
        str::from_utf8(bytes).unwrap_or("")
    }
    let (mut tag, mut start) = (Tag::default(), 0);
    let mut emitter = CallbackEmitter::new(|event: Event<'_>, span: Span<usize>| -> Option<()> {
        let (piece, range) = match event {
            Event::OpenStartTag { name } => {
                text(name).clone_into(&mut tag.name);
                tag.attributes.clear();
                start = span.start;
                return None;
            }
            Event::AttributeName { name } if tag.attributes.len() < limits::ATTRIBUTES => {
                tag.attributes.push((text(name).to_owned(), String::new()));
                return None;
            }
            Event::AttributeValue { value } => {
                tag.attributes.last_mut()?.1.push_str(text(value));
                return None;
            }
            Event::CloseStartTag { self_closing } => {
                tag.is_closed = self_closing;
                (Piece::Start(&tag), start..span.end)
            }
            Event::EndTag { name } => (Piece::End(text(name)), span.start..span.end),
            Event::String { value } => (Piece::Text(text(value)), span.start..span.end),
            _ => return None,
        };
        markup.get(range.clone())?;
        take(piece, range);
        None
    });
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(markup, emitter).for_each(drop);
}

impl Tag {
    fn value(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.trim())
    }

    /// With any other attribute, an element may hide what it holds.
    fn is_wrapper(&self) -> bool {
        let is_harmless = |key: &str| matches!(key, "class" | "id" | "xmlns" | "lang" | "dir");
        matches!(
            &*self.name,
            "div" | "section" | "article" | "main" | "html" | "body"
        ) && self.attributes.iter().all(|(key, _)| is_harmless(key))
    }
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
    each_piece(markup, |piece, range| match piece {
        Piece::Start(tag) => splitter.start(tag, range),
        Piece::End(name) => splitter.end(name, range),
        Piece::Text(text) => splitter.text(text, range),
    });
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

    fn start(&mut self, tag: &Tag, range: Range<usize>) {
        let name = tag.name.as_str();
        // A paragraph needs no end tag.
        if is_block(name) && self.open.first().is_none_or(|(outer, _)| outer == "p") {
            self.close();
        }
        if self.open.is_empty() && tag.is_wrapper() {
            return;
        }
        let around = self.open.last().and_then(|(_, medium)| *medium);
        let block = self.reach(&range);
        let address = ["data-src", "src", "data"].map(|key| tag.value(key));
        let address = address.into_iter().flatten().next().unwrap_or("");
        let kind = match name {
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
        block.links.extend(tag.value("href").map(str::to_owned));
        block.has_formula |= matches!(name, "math" | "mjx-container")
            || tag
                .value("class")
                .is_some_and(|class| class.contains("katex"));
        // Deeper elements are taken for part of the innermost one, which bounds the search in `end`.
        if !tag.is_closed && !is_void(name) && self.open.len() < limits::HTML_DEPTH {
            self.open.push((name.to_owned(), medium));
        }
    }

    fn end(&mut self, name: &str, range: Range<usize>) {
        let Some(depth) = self.open.iter().rposition(|(open, _)| open == name) else {
            // This is the end tag of a wrapper.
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

    fn text(&mut self, text: &str, range: Range<usize>) {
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
            block.texts.push(text.to_owned());
        }
    }
}

/// `address` as seen from the page `base`. A link within the item, as to a footnote, stays local.
pub(super) fn absolute(base: &str, address: &str) -> String {
    match address.starts_with('#') {
        true => address.to_owned(),
        false => iri::resolve(base, address),
    }
}

/// `markup` with its relative addresses made absolute, unless it has none. Several readers would
/// look for them beside the feed.
pub(super) fn with_absolute_addresses(markup: &str, base: &str) -> Option<String> {
    let (mut result, mut done) = (String::new(), 0);
    each_piece(markup, |piece, range| {
        let Piece::Start(tag) = piece else {
            return;
        };
        let absolute = |(key, value): &(String, String)| absolute_value(key, value, base);
        if range.start < done || tag.attributes.iter().all(|pair| absolute(pair).is_none()) {
            return;
        }
        result.extend([&markup[done..range.start], "<", &tag.name]);
        for pair in &tag.attributes {
            xml::push_attribute(
                &mut result,
                &pair.0,
                absolute(pair).as_ref().unwrap_or(&pair.1),
            );
        }
        result.push_str(if tag.is_closed { "/>" } else { ">" });
        done = range.end;
    });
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

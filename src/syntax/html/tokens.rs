//! Feeds html5gum's tokens to a [`Handler`], with character references decoded.

use std::collections::HashMap;
use std::convert::Infallible;

use html5gum::{Emitter, State, Tokenizer};

use crate::diagnostic::limits;

/// A start tag. Names are in lower case.
#[derive(Debug, Default)]
pub(super) struct Tag {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub self_closing: bool,
    /// What follows, up to the end tag, is text and not markup.
    pub raw: bool,
    /// The offset just after the tag.
    pub end: usize,
}

impl Tag {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(found, _)| found == name)
            .map(|(_, value)| value.as_str())
    }
}

pub(super) trait Handler {
    fn start(&mut self, _tag: &Tag) {}
    /// `offset` is just after the tag.
    fn end(&mut self, _name: &str, _offset: usize) {}
    fn text(&mut self, _text: &str) {}
    fn comment(&mut self, _text: &str) {}
}

/// Also returns whether the markup ended inside a tag or a comment, which hides all that follows it.
pub(super) fn tokenize<H: Handler>(markup: &str, handler: H) -> (H, bool) {
    let mut relay = Relay {
        handler,
        markup,
        offset: 0,
        text: Vec::new(),
        name: Vec::new(),
        attributes: Vec::new(),
        is_end: false,
        self_closing: false,
        unfinished: false,
        last_start: Tag::default(),
        last_closers: HashMap::new(),
    };
    let Ok(()) = Tokenizer::new_with_emitter(markup, &mut relay).finish();
    (relay.handler, relay.unfinished)
}

struct Relay<'a, H> {
    handler: H,
    markup: &'a str,
    offset: usize,
    /// Pending text, or the comment being read.
    text: Vec<u8>,
    name: Vec<u8>,
    attributes: Vec<(Vec<u8>, Vec<u8>)>,
    is_end: bool,
    self_closing: bool,
    unfinished: bool,
    last_start: Tag,
    last_closers: HashMap<String, Option<usize>>,
}

fn into_string(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

impl<H: Handler> Relay<'_, H> {
    fn flush_text(&mut self) {
        if !self.text.is_empty() {
            self.handler
                .text(std::str::from_utf8(&self.text).unwrap_or("\u{fffd}"));
            self.text.clear();
        }
    }

    fn begin_tag(&mut self, is_end: bool) {
        self.name.clear();
        self.attributes.clear();
        (self.is_end, self.self_closing) = (is_end, false);
    }

    /// A `<script>` that is only mentioned in prose has no end tag, and must not swallow the post.
    fn raw_state(&mut self) -> Option<State> {
        let name = &self.last_start.name;
        let state = match name.as_str() {
            "script" => State::ScriptData,
            "style" | "xmp" => State::RawText,
            "textarea" | "title" => State::RcData,
            _ => return None,
        };
        let last = self.last_closers.entry(name.clone()).or_insert_with(|| {
            let closes = |at: &usize| {
                self.markup
                    .get(at + 2..at + 2 + name.len())
                    .is_some_and(|found| found.eq_ignore_ascii_case(name))
            };
            self.markup
                .rmatch_indices("</")
                .map(|(at, _)| at)
                .find(closes)
        });
        (!self.self_closing && last.is_some_and(|at| at >= self.offset)).then_some(state)
    }
}

impl<H: Handler> Emitter for &mut Relay<'_, H> {
    type Token = Infallible;

    fn emit_current_tag(&mut self) -> Option<State> {
        self.flush_text();
        let name = std::str::from_utf8(&self.name).unwrap_or("");
        if self.is_end {
            self.handler.end(name, self.offset);
            return None;
        }
        let tag = &mut self.last_start;
        name.clone_into(&mut tag.name);
        tag.attributes.clear();
        for (name, value) in self.attributes.drain(..).take(limits::ATTRIBUTES) {
            let name = into_string(name);
            if tag.attribute(&name).is_none() {
                tag.attributes.push((name, into_string(value)));
            }
        }
        (tag.self_closing, tag.end) = (self.self_closing, self.offset);
        let state = self.raw_state();
        self.last_start.raw = state.is_some();
        self.handler.start(&self.last_start);
        state
    }

    fn emit_current_comment(&mut self) {
        self.handler.comment(&String::from_utf8_lossy(&self.text));
        self.text.clear();
    }

    fn emit_error(&mut self, error: html5gum::Error) {
        self.unfinished |= matches!(
            error,
            html5gum::Error::EofInTag | html5gum::Error::EofInComment
        );
    }

    fn should_emit_errors(&mut self) -> bool {
        // Checking each character is slow, and only errors at the very end matter.
        self.offset >= self.markup.len()
    }

    fn emit_eof(&mut self) {
        self.flush_text();
    }

    fn emit_string(&mut self, bytes: &[u8]) {
        self.text.extend_from_slice(bytes);
    }

    fn init_start_tag(&mut self) {
        self.begin_tag(false);
    }

    fn init_end_tag(&mut self) {
        self.begin_tag(true);
    }

    fn init_comment(&mut self) {
        self.flush_text();
    }

    fn push_comment(&mut self, bytes: &[u8]) {
        self.text.extend_from_slice(bytes);
    }

    fn push_tag_name(&mut self, bytes: &[u8]) {
        self.name.extend_from_slice(bytes);
    }

    fn set_self_closing(&mut self) {
        self.self_closing = true;
    }

    fn init_attribute(&mut self) {
        self.attributes.truncate(limits::ATTRIBUTES);
        self.attributes.push(Default::default());
    }

    fn push_attribute_name(&mut self, bytes: &[u8]) {
        if let Some((name, _)) = self.attributes.last_mut() {
            name.extend_from_slice(bytes);
        }
    }

    fn push_attribute_value(&mut self, bytes: &[u8]) {
        if let Some((_, value)) = self.attributes.last_mut() {
            value.extend_from_slice(bytes);
        }
    }

    fn current_is_appropriate_end_tag_token(&mut self) -> bool {
        self.is_end && self.name == self.last_start.name.as_bytes()
    }

    fn move_position(&mut self, by: isize) {
        self.offset = self.offset.saturating_add_signed(by);
    }

    fn pop_token(&mut self) -> Option<Infallible> {
        None
    }

    fn set_last_start_tag(&mut self, _: Option<&[u8]>) {}
    fn init_doctype(&mut self) {}
    fn emit_current_doctype(&mut self) {}
    fn set_force_quirks(&mut self) {}
    fn push_doctype_name(&mut self, _: &[u8]) {}
    fn set_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn set_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_system_identifier(&mut self, _: &[u8]) {}
}

//! Splits HTML into html5ever's tokens, with character references decoded.
//!
//! The tokenizer is html5gum's. html5ever's own compares each attribute of a tag with all before
//! it and cannot be stopped within a tag, so one long tag would take quadratic time.

use std::collections::HashMap;
use std::convert::Infallible;

use html5ever::tendril::StrTendril;
use html5ever::tokenizer::{Tag, TagKind};
use html5ever::{Attribute, LocalName, QualName, ns};
use html5gum::{Emitter, State, Tokenizer};

use super::vocabulary::holds_raw_text;
use crate::diagnostic::limits;

pub(crate) trait Handler {
    /// `is_raw` says that the element holds text and no markup, as a script does, and that its end
    /// tag follows. Returns whether to read it that way.
    fn start(&mut self, _tag: Tag, is_raw: bool) -> bool {
        is_raw
    }

    fn end(&mut self, _name: LocalName) {}

    fn text(&mut self, _text: &str) {}

    fn comment(&mut self, _text: &str) {}

    /// Whether SVG or MathML is open, in which a CDATA section is text.
    fn is_in_foreign_content(&self) -> bool {
        false
    }
}

/// Returns whether the markup ended inside a tag or a comment, which hides all that follows it.
pub(crate) fn tokenize(markup: &str, handler: &mut impl Handler) -> bool {
    let mut relay = Relay {
        handler,
        markup,
        offset: 0,
        text: Vec::new(),
        name: Vec::new(),
        attributes: Vec::new(),
        attribute_name: Vec::new(),
        attribute_value: Vec::new(),
        is_end: false,
        self_closing: false,
        is_unfinished: false,
        last_start: LocalName::default(),
        next_end_tags: HashMap::new(),
    };
    let Ok(()) = Tokenizer::new_with_emitter(markup, &mut relay).finish();
    relay.is_unfinished
}

struct Relay<'a, H> {
    handler: &'a mut H,
    markup: &'a str,
    offset: usize,
    /// Pending text, or the comment being read.
    text: Vec<u8>,
    name: Vec<u8>,
    attributes: Vec<Attribute>,
    attribute_name: Vec<u8>,
    attribute_value: Vec<u8>,
    is_end: bool,
    self_closing: bool,
    is_unfinished: bool,
    last_start: LocalName,
    /// Where the next end tag of each raw element is, so that no text is searched twice.
    next_end_tags: HashMap<LocalName, Option<usize>>,
}

/// The input is a `str`, and a token never ends inside a character.
fn as_text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap_or("\u{fffd}")
}

/// How the text of an element that holds no tags is read.
pub(super) fn raw_state(name: &str) -> Option<State> {
    match name {
        "script" => Some(State::ScriptData),
        "textarea" | "title" => Some(State::RcData),
        _ if holds_raw_text(name) => Some(State::RawText),
        _ => None,
    }
}

fn next_end_tag(markup: &str, from: usize, name: &str) -> Option<usize> {
    let ends = memchr::memmem::find_iter(markup.as_bytes().get(from..)?, "</");
    ends.map(|at| from + at).find(|at| {
        let found = markup.get(at + 2..at + 2 + name.len());
        found.is_some_and(|found| found.eq_ignore_ascii_case(name))
    })
}

impl<H: Handler> Relay<'_, H> {
    fn flush_text(&mut self) {
        if !self.text.is_empty() {
            self.handler.text(as_text(&self.text));
            self.text.clear();
        }
    }

    fn begin_tag(&mut self, is_end: bool) {
        self.name.clear();
        self.attributes.clear();
        self.attribute_name.clear();
        self.attribute_value.clear();
        self.is_end = is_end;
        self.self_closing = false;
    }

    fn finish_attribute(&mut self) {
        if !self.attribute_name.is_empty() && self.attributes.len() < limits::ATTRIBUTES {
            let name = LocalName::from(as_text(&self.attribute_name));
            if self.attributes.iter().all(|other| other.name.local != name) {
                self.attributes.push(Attribute {
                    name: QualName::new(None, ns!(), name),
                    value: StrTendril::from_slice(as_text(&self.attribute_value)),
                });
            }
        }
        self.attribute_name.clear();
        self.attribute_value.clear();
    }

    /// A `<script>` that is only mentioned in prose has no end tag, and must not swallow the post.
    fn state_after(&mut self, name: &LocalName) -> Option<State> {
        if self.self_closing {
            return None;
        }
        let state = raw_state(name)?;
        let next = self.next_end_tags.entry(name.clone()).or_insert(Some(0));
        if next.is_some_and(|at| at < self.offset) {
            *next = next_end_tag(self.markup, self.offset, name);
        }
        next.map(|_| state)
    }
}

impl<H: Handler> Emitter for &mut Relay<'_, H> {
    type Token = Infallible;

    fn emit_current_tag(&mut self) -> Option<State> {
        self.flush_text();
        let name = LocalName::from(as_text(&self.name));
        if self.is_end {
            self.handler.end(name);
            return None;
        }
        self.finish_attribute();
        let state = self.state_after(&name);
        self.last_start = name.clone();
        let tag = Tag {
            kind: TagKind::StartTag,
            name,
            self_closing: self.self_closing,
            attrs: std::mem::take(&mut self.attributes),
            had_duplicate_attributes: false,
        };
        let is_raw = self.handler.start(tag, state.is_some());
        if is_raw { state } else { None }
    }

    fn emit_current_comment(&mut self) {
        self.handler.comment(as_text(&self.text));
        self.text.clear();
    }

    fn emit_error(&mut self, error: html5gum::Error) {
        self.is_unfinished |= matches!(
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
        self.finish_attribute();
    }

    fn push_attribute_name(&mut self, bytes: &[u8]) {
        self.attribute_name.extend_from_slice(bytes);
    }

    fn push_attribute_value(&mut self, bytes: &[u8]) {
        self.attribute_value.extend_from_slice(bytes);
    }

    fn current_is_appropriate_end_tag_token(&mut self) -> bool {
        self.is_end && self.name == self.last_start.as_bytes()
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&mut self) -> bool {
        self.handler.is_in_foreign_content()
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

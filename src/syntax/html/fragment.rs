//! A post's HTML as a tree. Entry point: [`parse_fragment`].
//!
//! It is read as a browser reads it, except that no text is lost to a slip: `<div/>` is closed,
//! a `<script>` without an end tag is empty, and past a limit only the tags go.

use html5ever::tokenizer::Tag;
use html5ever::tree_builder::{TreeBuilder, create_element};
use html5ever::{LocalName, QualName, local_name, ns};

use super::builder::{self, Builder, Overflow};
use super::losses::{Damage, Losses};
use super::sink::Sink;
use super::tokens::{self, Handler};
use super::tree::Tree;
use super::vocabulary::is_void;
use crate::diagnostic::limits;

/// The children of the tree's root are the markup's outermost nodes.
pub(crate) fn parse_fragment(markup: &str, losses: &mut Losses) -> Tree {
    let sink = Sink::for_markup(markup);
    let body = QualName::new(None, ns!(html), local_name!("body"));
    let context = create_element(&sink, body, Vec::new());
    let inner = TreeBuilder::new_for_fragment(sink, context, None, builder::options());
    let mut parser = FragmentParser {
        builder: Builder::new(inner, limits::HTML_DEPTH),
        damage: Damage::default(),
        dropped: 0,
        is_in_raw: false,
    };
    parser.damage.is_unfinished = tokens::tokenize(markup, &mut parser);
    let mut damage = parser.damage;
    damage.is_unbalanced |= parser.builder.depth() > 0;
    let (mut tree, has_errors) = parser.builder.finish();
    damage.is_unbalanced |= has_errors;
    losses.damage = damage;

    // The builder puts everything into an `<html>` of its own.
    if let Some(mut html) = tree.root_mut().first_child() {
        let id = html.id();
        html.detach();
        html.tree().root_mut().reparent_from_id_append(id);
    }
    tree
}

struct FragmentParser {
    builder: Builder,
    damage: Damage,
    /// Start tags dropped at a limit, whose end tags must be dropped too.
    dropped: usize,
    /// Whether a script or the like is open, whose end tag the builder must get.
    is_in_raw: bool,
}

impl Handler for FragmentParser {
    fn start(&mut self, tag: Tag, is_raw: bool) -> bool {
        let name = tag.name.clone();
        let is_empty = tag.self_closing || is_void(&name);
        // A script's text must not become prose, so its tags pass any limit.
        let is_script = is_raw && !self.builder.is_in_foreign_content();
        if let Some(overflow) = self.builder.overflow()
            && !is_script
            && (!is_empty || overflow == Overflow::Size)
        {
            self.damage.overflow = Some(overflow);
            self.dropped += usize::from(!is_empty);
            return false;
        }
        let needs_end = tag.self_closing && !is_void(&name) && !matches!(&*name, "svg" | "math");
        // Its end tag may stand in a later piece of the post.
        self.damage.is_unbalanced |= !is_raw && !is_empty && tokens::raw_state(&name).is_some();
        self.is_in_raw = self.builder.start(tag, is_raw);
        if needs_end && !self.builder.is_in_foreign_content() {
            self.builder.end(name);
        }
        self.is_in_raw
    }

    fn end(&mut self, name: LocalName) {
        if std::mem::take(&mut self.is_in_raw) {
            self.builder.end(name);
        } else if self.dropped > 0 {
            self.dropped -= 1;
        } else if self.builder.is_full() {
            self.damage.overflow = Some(Overflow::Size);
        } else {
            self.builder.end(name);
        }
    }

    fn text(&mut self, text: &str) {
        self.builder.text(text);
    }

    fn comment(&mut self, text: &str) {
        if !self.builder.is_full() {
            self.builder.comment(text);
        }
    }

    fn is_in_foreign_content(&self) -> bool {
        self.builder.is_in_foreign_content()
    }
}

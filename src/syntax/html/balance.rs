//! Turns tag soup into properly nested elements, ending them where a browser would.
//!
//! Unlike a browser it moves nothing: misnested formatting ends early and is not reopened.

use super::tokens::{self, Handler};
use super::vocabulary::{Space, is_block, is_harmless_element, is_heading, is_table_part, is_void};
use crate::diagnostic::limits;

/// A start tag. Names are in lower case.
#[derive(Debug, Default)]
pub(super) struct Tag {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub self_closing: bool,
    /// What follows, up to the end tag, is text and not markup.
    pub raw: bool,
}

impl Tag {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(found, _)| found == name);
        found.map(|(_, value)| value.as_str())
    }
}

/// Every `open` is followed by its `close`, innermost first.
pub(super) trait Sink {
    fn open(&mut self, tag: &Tag, space: Space);
    fn close(&mut self, name: &str, space: Space);
    fn text(&mut self, _text: &str) {}
    fn comment(&mut self, _text: &str) {}
}

/// What could not be kept as it was written.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Damage {
    /// Elements beyond the depth limit lost their tags, though not their text.
    pub flattened: bool,
    /// A tag or a comment was never ended.
    pub unfinished: bool,
    /// An element was still open at the end, or an end tag was not that of the innermost one.
    pub unbalanced: bool,
}

pub(super) fn balance<S: Sink>(markup: &str, sink: S) -> (S, Damage) {
    let mut balancer = Balancer {
        sink,
        names: String::new(),
        open: Vec::new(),
        ignored: 0,
        flattened: false,
        has_stray_end: false,
    };
    let unfinished = tokens::tokenize(markup, &mut balancer);
    let unbalanced = balancer.has_stray_end || !balancer.open.is_empty();
    balancer.close_from(0);
    (
        balancer.sink,
        Damage {
            flattened: balancer.flattened,
            unfinished,
            unbalanced,
        },
    )
}

struct Balancer<S> {
    sink: S,
    /// The open elements' names, end to end, which spares an allocation for each.
    names: String,
    open: Vec<(std::ops::Range<usize>, Space)>,
    /// Start tags dropped at the depth limit, whose end tags must be dropped too.
    ignored: usize,
    flattened: bool,
    has_stray_end: bool,
}

fn ends_scope(name: &str) -> bool {
    matches!(name, "table" | "td" | "th" | "caption" | "foreignobject")
}

impl<S: Sink> Balancer<S> {
    fn close_from(&mut self, depth: usize) {
        for (name, space) in self.open.drain(depth..).rev() {
            self.sink.close(&self.names[name.clone()], space);
            self.names.truncate(name.start);
        }
    }

    /// Ends the innermost element that is `wanted`, unless a `barrier` is nearer.
    fn close_nearest(&mut self, wanted: impl Fn(&str) -> bool, barrier: impl Fn(&str) -> bool) {
        let name = |depth: usize| &self.names[self.open[depth].0.clone()];
        let nearest =
            (0..self.open.len()).rfind(|&depth| wanted(name(depth)) || barrier(name(depth)));
        if let Some(depth) = nearest.filter(|&depth| wanted(name(depth))) {
            self.close_from(depth);
        }
    }

    /// The language of the innermost element's children.
    fn inner_space(&self) -> Space {
        match self.open.last() {
            Some((name, space))
                if !matches!(&self.names[name.clone()], "foreignobject" | "mtext") =>
            {
                *space
            }
            _ => Space::Html,
        }
    }

    fn close_what_it_ends(&mut self, name: &str) {
        let in_table = |open: &str| open == "table";
        match name {
            "li" => self.close_nearest(
                |open| open == "li",
                |open| matches!(open, "ul" | "ol" | "menu") || ends_scope(open),
            ),
            "dt" | "dd" => self.close_nearest(
                |open| matches!(open, "dt" | "dd"),
                |open| open == "dl" || ends_scope(open),
            ),
            "a" | "option" => self.close_nearest(|open| open == name, ends_scope),
            "rt" | "rp" => self.close_nearest(|open| matches!(open, "rt" | "rp"), |_| true),
            "td" | "th" | "tr" | "thead" | "tbody" | "tfoot" => {
                self.close_nearest(
                    |open| matches!(open, "td" | "th" | "caption" | "colgroup"),
                    in_table,
                );
                if !matches!(name, "td" | "th") {
                    self.close_nearest(|open| open == "tr", in_table);
                }
                if !matches!(name, "td" | "th" | "tr") {
                    self.close_nearest(
                        |open| matches!(open, "thead" | "tbody" | "tfoot"),
                        in_table,
                    );
                }
            }
            _ if is_heading(name) => self.close_nearest(is_heading, |_| true),
            _ => {}
        }
        if is_block(name) {
            self.close_nearest(|open| open == "p", ends_scope);
        }
    }
}

impl<S: Sink> Balancer<S> {
    fn open_element(&mut self, tag: &Tag) {
        let name = tag.name.as_str();
        // An HTML element ends the SVG or MathML that was left open around it.
        while self.inner_space() != Space::Html
            && name != "a"
            && is_harmless_element(name, Space::Html)
        {
            self.close_from(self.open.len() - 1);
        }
        let space = match (name, self.inner_space()) {
            ("svg", Space::Html) => Space::Svg,
            ("math", Space::Html) => Space::Math,
            (_, space) => space,
        };
        if space == Space::Html && self.ignored == 0 {
            self.close_what_it_ends(name);
        }
        if tag.self_closing || is_void(name) {
            self.sink.open(tag, space);
            self.sink.close(name, space);
        } else if self.open.len() >= limits::HTML_DEPTH && !tag.raw {
            self.ignored += 1;
            self.flattened = true;
        } else {
            self.sink.open(tag, space);
            self.open
                .push((self.names.len()..self.names.len() + name.len(), space));
            self.names.push_str(name);
        }
    }
}

impl<S: Sink> Handler for Balancer<S> {
    fn start(&mut self, tag: html5ever::tokenizer::Tag, is_raw: bool) -> bool {
        let raw = is_raw && !matches!(&*tag.name, "iframe" | "noembed" | "noframes");
        let attributes = tag.attrs.iter();
        self.open_element(&Tag {
            name: tag.name.to_string(),
            attributes: attributes
                .map(|each| (each.name.local.to_string(), each.value.to_string()))
                .collect(),
            self_closing: tag.self_closing,
            raw,
        });
        raw
    }

    fn end(&mut self, name: html5ever::LocalName) {
        let name = &*name;
        self.has_stray_end |= self
            .open
            .last()
            .is_none_or(|(innermost, _)| self.names[innermost.clone()] != *name);
        if self.ignored > 0 && self.open.len() <= limits::HTML_DEPTH {
            self.ignored -= 1;
        } else if name == "br" {
            self.open_element(&Tag {
                name: name.to_owned(),
                ..Tag::default()
            });
        } else if is_heading(name) {
            self.close_nearest(is_heading, ends_scope);
        } else if is_table_part(name) || name == "svg" {
            self.close_nearest(|open| open == name, |open| open == "table");
        } else {
            self.close_nearest(|open| open == name, ends_scope);
        }
    }

    fn text(&mut self, text: &str) {
        self.sink.text(text);
    }

    fn comment(&mut self, text: &str) {
        self.sink.comment(text);
    }
}

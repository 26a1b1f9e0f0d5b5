//! html5ever's tree builder, held to the limits on depth and size while it works.
//!
//! For most tags the builder searches its open elements, and it copies the formatting elements
//! that were left open into every later paragraph. With both bounded, its time is linear.

use std::cell::Cell;
use std::fmt;

use ego_tree::NodeId;
use html5ever::LocalName;
use html5ever::tokenizer::{Tag, TagKind, Token, TokenSink, TokenSinkResult};
use html5ever::tree_builder::{Tracer, TreeBuilder, TreeBuilderOpts, TreeSink};

use super::sink::Sink;
use super::tree::{Tree, element};
use crate::diagnostic::limits;

/// What a node and an attribute weigh against [`limits::HTML_TREE_BYTES`], besides their text.
const NODE_BYTES: usize = 128;
const ATTRIBUTE_BYTES: usize = 64;
/// What an element weighs that, if misnested, leaves a marker for the builder to step over from
/// then on.
const MARKER_BYTES: usize = 32 << 10;
/// The builder sorts the attributes of each open formatting element whenever another one starts.
const FORMATTING_ATTRIBUTES: usize = 16;

/// The limit that some HTML goes past.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overflow {
    /// It nests deeper than this.
    Depth(usize),
    Size,
}

/// Continues a sentence whose subject is the file or the post.
impl fmt::Display for Overflow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Depth(depth) => write!(f, "has HTML nested more than {depth} deep"),
            Self::Size => {
                let size = limits::size(limits::HTML_TREE_BYTES);
                write!(f, "has more HTML elements than fit in {size}")
            }
        }
    }
}

/// With scripting off, what a `<noscript>` holds is read as elements.
pub(super) fn options() -> TreeBuilderOpts {
    TreeBuilderOpts {
        scripting_enabled: false,
        ..TreeBuilderOpts::default()
    }
}

pub(super) struct Builder {
    inner: TreeBuilder<NodeId, Sink>,
    max_depth: usize,
    /// The nodes that the builder holds when no element is open.
    held_at_start: usize,
    /// Never less than the depth, which is measured only when this reaches the limit.
    depth_bound: usize,
    is_depth_exact: bool,
    nodes: usize,
    bytes: usize,
}

impl Builder {
    pub(super) fn new(inner: TreeBuilder<NodeId, Sink>, max_depth: usize) -> Self {
        let nodes = inner.sink.tree.borrow().values().len();
        Self {
            held_at_start: held_nodes(&inner),
            nodes,
            inner,
            max_depth,
            depth_bound: 0,
            is_depth_exact: true,
            bytes: 0,
        }
    }

    /// How many elements are open. One that formats text, such as `<b>`, counts twice.
    pub(super) fn depth(&mut self) -> usize {
        if !self.is_depth_exact {
            self.depth_bound = held_nodes(&self.inner).saturating_sub(self.held_at_start);
            self.is_depth_exact = true;
        }
        self.depth_bound
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes > limits::HTML_TREE_BYTES
    }

    /// The limit that one more open element would go past.
    pub(super) fn overflow(&mut self) -> Option<Overflow> {
        if self.is_full() {
            Some(Overflow::Size)
        } else if self.depth_bound >= self.max_depth && self.depth() >= self.max_depth {
            Some(Overflow::Depth(self.max_depth))
        } else {
            None
        }
    }

    /// Takes and returns what [`super::tokens::Handler::start`] does.
    pub(super) fn start(&mut self, mut tag: Tag, is_raw: bool) -> bool {
        let name = tag.name.clone();
        match &*name {
            "applet" | "marquee" | "object" | "template" => self.bytes += MARKER_BYTES,
            "b" | "big" | "code" | "em" | "font" | "i" | "nobr" | "s" | "small" | "strike"
            | "strong" | "tt" | "u" => tag.attrs.truncate(FORMATTING_ATTRIBUTES),
            _ => {}
        }
        let expects_text = matches!(
            self.process(Token::TagToken(tag)),
            TokenSinkResult::RawData(_) | TokenSinkResult::Plaintext
        );
        if expects_text && !is_raw {
            self.end(name);
        }
        expects_text && is_raw
    }

    pub(super) fn end(&mut self, name: LocalName) {
        let _ = self.process(Token::TagToken(Tag {
            kind: TagKind::EndTag,
            name,
            self_closing: false,
            attrs: Vec::new(),
            had_duplicate_attributes: false,
        }));
    }

    pub(super) fn text(&mut self, text: &str) {
        let _ = self.process(Token::CharacterTokens(text.into()));
    }

    pub(super) fn comment(&mut self, text: &str) {
        let _ = self.process(Token::CommentToken(text.into()));
    }

    pub(super) fn is_in_foreign_content(&self) -> bool {
        self.inner
            .adjusted_current_node_present_but_not_in_html_namespace()
    }

    /// Also whether any tag was misplaced.
    pub(super) fn finish(mut self) -> (Tree, bool) {
        let _ = self.process(Token::EOFToken);
        self.inner.sink.finish()
    }

    fn process(&mut self, token: Token) -> TokenSinkResult<NodeId> {
        let result = self.inner.process_token(token, 1);
        let tree = self.inner.sink.tree.borrow();
        let added = tree.values().len() - self.nodes;
        let newest = tree.nodes().rev().take(added).filter_map(element);
        for attribute in newest.flat_map(|element| &element.attributes) {
            self.bytes += ATTRIBUTE_BYTES + attribute.value.len();
        }
        self.nodes += added;
        self.bytes += added * NODE_BYTES;
        self.depth_bound += 2 * added;
        self.is_depth_exact = false;
        result
    }
}

fn held_nodes(builder: &TreeBuilder<NodeId, Sink>) -> usize {
    struct Counter(Cell<usize>);

    impl Tracer for Counter {
        type Handle = NodeId;

        fn trace_handle(&self, _: &NodeId) {
            self.0.set(self.0.get() + 1);
        }
    }

    let counter = Counter(Cell::new(0));
    builder.trace_handles(&counter);
    counter.0.get()
}

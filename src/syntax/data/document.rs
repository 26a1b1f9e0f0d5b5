//! A file with its values. Entry points: [`Document::parse`] and [`Document::post`].

use std::ops::Range;

use gray_matter::Pod;

use super::front::Headers;
use super::node::Node;
use super::syntax::Syntax;
use super::tree::Tree;
use super::{by_keys, front, script};
use crate::diagnostic::{Code, Diagnostic, Findings};
use crate::syntax::paths;
use crate::syntax::source::Source;

/// A file with its values. In a post, the text after them is the body.
#[derive(Debug)]
pub(crate) struct Document {
    pub source: Source,
    pub body_start: usize,
    tree: Tree,
    /// The parts of its front matter that are not valid.
    unread: Vec<Range<usize>>,
}

impl Document {
    /// Reads a data file, the literals of a script, or the front matter of a Markdown file.
    pub(crate) fn parse(source: Source, findings: &mut Findings) -> Result<Self, Diagnostic> {
        let end = source.text.len();
        let tree = match paths::split_extension(&source.name).1 {
            "toml" => Syntax::Toml.read(&source, 0..end, findings)?,
            "json" => Syntax::Json.read(&source, 0..end, findings)?,
            "yml" | "yaml" => Syntax::Yaml.read(&source, 0..end, findings)?,
            "py" => script::read_python(&source),
            "js" | "mjs" | "cjs" | "ts" | "mts" => script::read_javascript(&source),
            _ => return Self::post(source, Headers::WithKnownKeys, findings),
        };
        Ok(Self {
            tree,
            body_start: end,
            unread: Vec::new(),
            source,
        })
    }

    /// Splits a post.
    pub(crate) fn post(
        source: Source,
        headers: Headers,
        findings: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        let (tree, body_start) = front::split(&source, headers, findings)?;
        Ok(Self {
            source,
            body_start,
            tree,
            unread: Vec::new(),
        })
    }

    /// Like [`Self::post`], but front matter that is not valid gives the keys that are.
    pub(crate) fn post_or_its_keys(
        source: Source,
        headers: Headers,
        findings: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        let (tree, body_start, unread) = match front::split(&source, headers, findings) {
            Ok((tree, body_start)) => (tree, body_start, Vec::new()),
            Err(fault) if fault.is(Code::Limit) => return Err(fault),
            Err(fault) => {
                let read = by_keys::split(&source).ok_or(fault)?;
                (read.tree, read.body_start, read.unread)
            }
        };
        Ok(Self {
            source,
            body_start,
            tree,
            unread,
        })
    }

    /// Each part of its front matter that is not valid, with its offset.
    pub(crate) fn unread(&self) -> impl Iterator<Item = (usize, &str)> {
        let part = |range: &Range<usize>| (range.start, &self.source.text[range.clone()]);
        self.unread.iter().map(part)
    }

    pub(crate) fn without_values(source: Source) -> Self {
        Self {
            source,
            body_start: 0,
            unread: Vec::new(),
            tree: Tree::leaf(Pod::Null, 0),
        }
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node {
            value: &self.tree.value,
            place: &self.tree.place,
            source: &self.source,
        }
    }

    pub(crate) fn body(&self) -> &str {
        &self.source.text[self.body_start..]
    }
}

//! A file with its values. Entry points: [`Document::parse`] and [`Document::post`].

use gray_matter::Pod;

use super::front;
use super::node::Node;
use super::syntax::Syntax;
use super::tree::Tree;
use crate::diagnostic::{Diagnostic, Findings};
use crate::syntax::paths;
use crate::syntax::source::Source;

/// A file with its values. In a post, the text after them is the body.
#[derive(Debug)]
pub(crate) struct Document {
    pub source: Source,
    pub body_start: usize,
    tree: Tree,
}

impl Document {
    /// Reads a data file, or the front matter of a Markdown file.
    pub(crate) fn parse(source: Source, findings: &mut Findings) -> Result<Self, Diagnostic> {
        let syntax = match paths::split_extension(&source.name).1 {
            "toml" => Syntax::Toml,
            "json" => Syntax::Json,
            "yml" | "yaml" => Syntax::Yaml,
            _ => return Self::post(source, false, findings),
        };
        let end = source.text.len();
        Ok(Self {
            tree: syntax.read(&source, 0..end, findings)?,
            body_start: end,
            source,
        })
    }

    /// Splits a post. With `any_header`, `Key: value` lines at its top are a header whatever their keys.
    pub(crate) fn post(
        source: Source,
        any_header: bool,
        findings: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        let (tree, body_start) = front::split(&source, any_header, findings)?;
        Ok(Self {
            source,
            body_start,
            tree,
        })
    }

    pub(crate) fn without_values(source: Source) -> Self {
        Self {
            source,
            body_start: 0,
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

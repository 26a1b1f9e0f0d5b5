//! Front matter and configuration in any syntax, as one tree of values that knows its lines.
//!
//! Values are gray_matter's [`Pod`]. Its `Engine` can return neither positions nor warnings, so
//! the readers here fill the tree themselves. Every scalar is a string, spelled as it was typed.

mod front;
mod json;
mod node;
mod toml;
mod yaml;
mod yaml_simple;

use std::collections::hash_map::{Entry, HashMap};
use std::ops::Range;

use gray_matter::Pod;

use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::syntax::paths;
use crate::syntax::source::{Source, lines_from};
pub(crate) use node::{Layers, Node};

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

#[derive(Debug, Clone, Copy)]
enum Syntax {
    Yaml,
    Toml,
    Json,
}

impl Syntax {
    fn read(
        self,
        source: &Source,
        range: Range<usize>,
        findings: &mut Findings,
    ) -> Result<Tree, Diagnostic> {
        let mut reader = Reader { source, findings };
        match self {
            Self::Yaml => yaml::read(&mut reader, range),
            Self::Toml => toml::read(&mut reader, range),
            Self::Json => json::read(&mut reader, range),
        }
    }
}

/// Where a value stands. Its children are in the order of the file, which `Pod` forgets.
#[derive(Debug, Clone)]
struct Place {
    offset: usize,
    /// Empty for an item of a list.
    key: String,
    children: Vec<Place>,
}

#[derive(Debug, Clone)]
struct Tree {
    value: Pod,
    place: Place,
}

impl Tree {
    fn leaf(value: Pod, offset: usize) -> Self {
        Self {
            value,
            place: Place {
                offset,
                key: String::new(),
                children: Vec::new(),
            },
        }
    }

    fn list(items: Vec<Self>, offset: usize) -> Self {
        let (values, children) = items
            .into_iter()
            .map(|item| (item.value, item.place))
            .unzip();
        Self {
            value: Pod::Array(values),
            place: Place {
                offset,
                key: String::new(),
                children,
            },
        }
    }

    fn into_entries(self) -> Vec<(String, Self)> {
        let Pod::Hash(mut values) = self.value else {
            return Vec::new();
        };
        let entry = |place: Place| {
            Some((
                place.key.clone(),
                Self {
                    value: values.remove(&place.key)?,
                    place,
                },
            ))
        };
        self.place.children.into_iter().filter_map(entry).collect()
    }
}

/// What the readers of all syntaxes share.
struct Reader<'a> {
    source: &'a Source,
    findings: &'a mut Findings,
}

impl Reader<'_> {
    /// Of two equal keys the later wins, as it does in Jekyll.
    fn table(&mut self, entries: Vec<(String, Tree)>, offset: usize) -> Tree {
        let mut values = HashMap::with_capacity(entries.len());
        let mut children = Vec::with_capacity(entries.len());
        for (key, Tree { value, mut place }) in entries.into_iter().rev() {
            place.key.clone_from(&key);
            if let Entry::Vacant(vacant) = values.entry(key) {
                vacant.insert(value);
                children.push(place);
            } else if self.findings.len() < limits::FINDINGS {
                let message = format!(
                    "the key {} stands twice; the later value is used",
                    quoted(&place.key)
                );
                self.findings.push(self.source.place(
                    Diagnostic::warning("duplicate-key", message).with_help("remove one of them"),
                    place.offset,
                ));
            }
        }
        children.reverse();
        Tree {
            value: Pod::Hash(values),
            place: Place {
                offset,
                key: String::new(),
                children,
            },
        }
    }

    fn syntax_error(&self, syntax: &str, cause: &str, help: &str, offset: usize) -> Diagnostic {
        let (cause, help, offset) = match false_space_near(&self.source.text, offset) {
            Some(at) => (
                "this is a no-break space (U+00A0)",
                "type a plain space in its place",
                at,
            ),
            None => (cause, help, offset),
        };
        self.source.place(
            Diagnostic::error("syntax", format!("this is not valid {syntax}: {cause}"))
                .with_help(help),
            offset,
        )
    }

    fn check_depth(&self, depth: usize, offset: usize) -> Result<(), Diagnostic> {
        if depth <= limits::DATA_DEPTH {
            return Ok(());
        }
        let message = format!("values are nested more than {} deep", limits::DATA_DEPTH);
        Err(self.source.place(
            Diagnostic::error("limit", message).with_help("flatten them"),
            offset,
        ))
    }
}

/// A no-break space beside a key's sign or in the indentation, on the line of `offset` or the one before.
/// It cannot be seen, and parsers stumble only later.
fn false_space_near(text: &str, offset: usize) -> Option<usize> {
    let start = text
        .get(..offset)?
        .rmatch_indices('\n')
        .nth(1)
        .map_or(0, |(at, _)| at + 1);
    lines_from(text, start)
        .take_while(|(at, _)| *at <= offset)
        .find_map(|(at, line)| {
            let (before, after) = line.split_once('\u{a0}')?;
            let is_syntax = match before.split_once([':', '=']) {
                Some((_, value)) => value.trim().is_empty(),
                None => {
                    matches!(before.trim(), "" | "-") || after.trim_start().starts_with([':', '='])
                }
            };
            is_syntax.then_some(at + before.len())
        })
}

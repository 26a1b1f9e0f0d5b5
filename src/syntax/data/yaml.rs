//! YAML from yaml-rust2's events: scalars keep their spelling, and aliases are bounded.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use gray_matter::Pod;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::{Marker, TScalarStyle};

use super::reader::Reader;
use super::tree::Tree;
use super::yaml_repair::{self, Repaired};
use super::yaml_simple;
use crate::diagnostic::{Code, Diagnostic, Findings, limits};

const HELP: &str =
    "put quotes around a value that holds a colon or starts with a symbol, and line up the keys";

pub(super) fn read(reader: &mut Reader<'_>, range: Range<usize>) -> Result<Tree, Diagnostic> {
    match yaml_simple::entries(&reader.source.text, range.clone()) {
        Some(entries) => Ok(reader.table(entries, range.start)),
        None => parse(reader, range),
    }
}

pub(super) fn parse(reader: &mut Reader<'_>, range: Range<usize>) -> Result<Tree, Diagnostic> {
    let source = reader.source;
    let text = &source.text[range.clone()];
    // What a failed attempt found would be found again by the next.
    let mut findings = Findings::default();
    let mut attempt = Reader {
        source,
        findings: &mut findings,
    };
    match Builder::new(&mut attempt, text, range.start, None).document() {
        Ok(tree) => {
            reader.findings.append(findings);
            Ok(tree)
        }
        Err(error) => {
            let repaired = yaml_repair::repair(text).ok_or(error)?;
            Builder::new(reader, &repaired.text, range.start, Some(&repaired)).document()
        }
    }
}

/// A value, with what a copy of it would cost.
#[derive(Clone)]
struct Weighed {
    tree: Tree,
    bytes: usize,
    height: usize,
}

struct Builder<'a, 'r> {
    reader: &'a mut Reader<'r>,
    parser: Parser<std::str::Chars<'a>>,
    /// The byte of each character, which is what the parser counts. Empty for ASCII.
    bytes: Vec<usize>,
    start: usize,
    /// Present if the parser reads that in place of the source.
    repaired: Option<&'a Repaired>,
    anchors: HashMap<usize, Weighed>,
    copied: usize,
}

impl<'a, 'r> Builder<'a, 'r> {
    fn new(
        reader: &'a mut Reader<'r>,
        text: &'a str,
        start: usize,
        repaired: Option<&'a Repaired>,
    ) -> Self {
        let bytes = if text.is_ascii() {
            Vec::new()
        } else {
            text.char_indices()
                .map(|(at, _)| at)
                .chain([text.len()])
                .collect()
        };
        Self {
            reader,
            parser: Parser::new_from_str(text),
            bytes,
            start,
            repaired,
            anchors: HashMap::new(),
            copied: 0,
        }
    }

    fn offset(&self, marker: &Marker) -> usize {
        let byte = self
            .bytes
            .get(marker.index())
            .or(self.bytes.last())
            .copied()
            .unwrap_or(marker.index());
        match self.repaired {
            Some(repaired) => self.start + repaired.original_offset(byte),
            None => self.start + byte,
        }
    }

    fn next(&mut self) -> Result<(Event, usize), Diagnostic> {
        match self.parser.next_token() {
            Ok((event, marker)) => Ok((event, self.offset(&marker))),
            Err(error) => Err(self.reader.syntax_error(
                "YAML",
                error.info(),
                HELP,
                self.offset(error.marker()),
            )),
        }
    }

    fn document(mut self) -> Result<Tree, Diagnostic> {
        let mut root = Tree::leaf(Pod::Null, self.start);
        loop {
            match self.next()? {
                (Event::StreamStart | Event::DocumentStart, _) => {}
                (Event::DocumentEnd | Event::StreamEnd, _) => return Ok(root),
                (event, offset) => root = self.value(event, offset, 0)?.tree,
            }
        }
    }

    fn value(&mut self, event: Event, offset: usize, depth: usize) -> Result<Weighed, Diagnostic> {
        const NODE_BYTES: usize = 64;
        self.reader.check_depth(depth, offset)?;
        let (anchor, is_table) = match event {
            Event::SequenceStart(anchor, _) => (anchor, false),
            Event::MappingStart(anchor, _) => (anchor, true),
            Event::Alias(anchor) => return self.copy(anchor, offset, depth),
            Event::Scalar(text, style, anchor, _) => {
                let bytes = NODE_BYTES + text.len();
                let null = style == TScalarStyle::Plain && yaml_simple::is_null(&text);
                let tree = Tree::leaf(if null { Pod::Null } else { Pod::String(text) }, offset);
                return self.remember(
                    anchor,
                    Weighed {
                        tree,
                        bytes,
                        height: 0,
                    },
                );
            }
            _ => {
                return Err(self
                    .reader
                    .syntax_error("YAML", "a value is missing", HELP, offset));
            }
        };
        let (mut children, mut bytes, mut height) = (Vec::new(), NODE_BYTES, 0);
        loop {
            let (event, offset) = self.next()?;
            if matches!(event, Event::SequenceEnd | Event::MappingEnd) {
                break;
            }
            let child = self.value(event, offset, depth + 1)?;
            (bytes, height) = (bytes + child.bytes, height.max(child.height + 1));
            children.push(child.tree);
        }
        let tree = if is_table {
            self.table(children, offset)
        } else {
            Tree::list(children, offset)
        };
        self.remember(
            anchor,
            Weighed {
                tree,
                bytes,
                height,
            },
        )
    }

    /// `children` are keys and values in turn.
    fn table(&mut self, children: Vec<Tree>, offset: usize) -> Tree {
        let (mut entries, mut merged) = (Vec::new(), Vec::new());
        let mut children = children.into_iter();
        while let (Some(key), Some(mut value)) = (children.next(), children.next()) {
            // The parser places an empty value at whatever follows it.
            if matches!(value.value, Pod::Null) {
                value.place.offset = key.place.offset;
            }
            match (key.value, value.value) {
                (Pod::String(key), Pod::Array(tables)) if key == "<<" => {
                    merged.extend(
                        tables
                            .into_iter()
                            .zip(value.place.children)
                            .flat_map(|(value, place)| Tree { value, place }.into_entries()),
                    );
                }
                (Pod::String(key), table) if key == "<<" => merged.extend(
                    Tree {
                        value: table,
                        ..value
                    }
                    .into_entries(),
                ),
                (Pod::String(key), other) => entries.push((
                    key,
                    Tree {
                        value: other,
                        ..value
                    },
                )),
                _ => {}
            }
        }
        if !merged.is_empty() {
            let mut seen: HashSet<String> = entries.iter().map(|(key, _)| key.clone()).collect();
            entries.extend(
                merged
                    .into_iter()
                    .filter(|(key, _)| seen.insert(key.clone())),
            );
        }
        self.reader.table(entries, offset)
    }

    fn remember(&mut self, anchor: usize, value: Weighed) -> Result<Weighed, Diagnostic> {
        if anchor != 0 {
            self.charge(value.bytes, value.tree.place.offset)?;
            self.anchors.insert(anchor, value.clone());
        }
        Ok(value)
    }

    fn copy(&mut self, anchor: usize, offset: usize, depth: usize) -> Result<Weighed, Diagnostic> {
        let Some(original) = self.anchors.get(&anchor).cloned() else {
            return Err(self.reader.syntax_error(
                "YAML",
                "an alias stands inside its own anchor",
                "write the value out",
                offset,
            ));
        };
        self.reader.check_depth(depth + original.height, offset)?;
        self.charge(original.bytes, offset)?;
        Ok(original)
    }

    fn charge(&mut self, bytes: usize, offset: usize) -> Result<(), Diagnostic> {
        self.copied += bytes;
        if self.copied <= limits::ALIAS_BYTES {
            return Ok(());
        }
        let message = format!(
            "YAML aliases expand to more than {}",
            limits::size(limits::ALIAS_BYTES)
        );
        Err(self.reader.source.place(
            Diagnostic::error(Code::Limit, message)
                .with_help("write the values out, or use fewer aliases"),
            offset,
        ))
    }
}

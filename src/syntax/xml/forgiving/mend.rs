//! The one pass over a document's elements. Entry point: [`read_forgivingly`].

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use roxmltree::{NS_XML_URI, NS_XMLNS_URI};

use super::outline::{Outline, Record};
use super::patched::{Fault, Patched, Repair};
use super::prolog::{after_root, before_root, comment_or_instruction};
use super::references::Entities;
use super::tag::{self, StartTag, end_of, end_tag, split_name};
use crate::diagnostic::{Diagnostic, limits, quoted};
use crate::syntax::source::Source;
use crate::syntax::xml::escape::without_forbidden;
use crate::syntax::xml::read::{not_well_formed, over_limit, too_deep, too_many_nodes};

/// What an element is meant to hold, which says how to read tags in it that are not in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    /// They are an error.
    Elements,
    /// They are text, as in the title `Vec<T> in Rust`.
    Text,
    /// They are HTML that a template did not escape.
    Html,
}

/// `holds` is given an element's name as it is written. `usual_namespace` is given a prefix that
/// the document uses and does not declare.
pub(crate) fn read_forgivingly(
    mut source: Source,
    holds: fn(&str) -> Holds,
    usual_namespace: fn(&str) -> Option<&'static str>,
) -> Result<Outline, Diagnostic> {
    let mut least_repair = Repair::None;
    if let Cow::Owned(allowed) = without_forbidden(&source.text) {
        (source, least_repair) = (Source::new(source.name, allowed), Repair::Harmless);
    }
    let mut mender = Mender {
        text: Patched::new(&source.text),
        entities: Entities::default(),
        holds,
        usual_namespace,
        prefixes: vec![("", "".into()), ("xml", NS_XML_URI.into())],
        records: Vec::new(),
        read_twice: 0,
    };
    if let Err(fault) = mender.document() {
        // Placing the error copies the text, and a feed at the limits leaves no memory for both.
        drop(mender);
        return Err(match fault {
            Fault::Form { cause, at } => not_well_formed(&source, &cause, at),
            Fault::Limit { what, at } => source.place(over_limit(what), at),
        });
    }
    let Mender { text, records, .. } = mender;
    Ok(Outline {
        repair: text.repair.max(least_repair),
        text: text.finish().unwrap_or(source.text),
        records,
    })
}

struct Mender<'t> {
    text: Patched<'t>,
    entities: Entities<'t>,
    holds: fn(&str) -> Holds,
    usual_namespace: fn(&str) -> Option<&'static str>,
    /// Those in force, each with its namespace, the innermost last.
    prefixes: Vec<(&'t str, Rc<str>)>,
    records: Vec<Record>,
    /// The bytes that were read as elements in vain, and then as text.
    read_twice: usize,
}

/// Where an element is.
#[derive(Clone, Copy)]
struct Within<'t> {
    parent: &'t str,
    depth: usize,
    /// In a title or a body. Such elements get no records, since a long feed has millions.
    is_in_text: bool,
}

/// How an element's content ended.
struct Ending {
    end_tag: usize,
    end: usize,
    has_elements: bool,
}

impl<'t> Mender<'t> {
    fn document(&mut self) -> Result<(), Fault> {
        let start = before_root(&mut self.text, &mut self.entities)?;
        let root = match self.text.input[start..].starts_with('<') {
            true => StartTag::read(self.text.input, start)?,
            false => None,
        };
        let root = root.ok_or_else(|| Fault::form("no root element begins here", start))?;
        let within = Within {
            parent: "",
            depth: 0,
            is_in_text: false,
        };
        let end = self.element(&root, within)?;
        after_root(&mut self.text, end)
    }

    /// Returns where it ends.
    fn element(&mut self, tag: &StartTag<'t>, within: Within<'t>) -> Result<usize, Fault> {
        let over = |what| Fault::Limit {
            what,
            at: tag.start,
        };
        if within.depth == limits::XML_DEPTH {
            return Err(over(too_deep()));
        } else if self.records.len() == limits::XML_NODES {
            return Err(over(too_many_nodes()));
        }
        let holds = (self.holds)(tag.name);
        let (mark, prefixes) = (self.text.mark(), self.prefixes.len());
        let mut result = self.read_as(Holds::Elements, tag, within);
        if let Err(Fault::Form { at, .. }) = &result
            && holds != Holds::Elements
            && !within.is_in_text
        {
            self.read_twice += at - tag.start;
            if self.read_twice > limits::FEED_BYTES {
                return Err(over("has too many tags that are never closed".into()));
            }
            self.text.go_back(&mark);
            self.prefixes.truncate(prefixes);
            result = match self.read_as(holds, tag, within) {
                Err(Fault::Form { .. }) => result,
                second => second,
            };
        }
        self.prefixes.truncate(prefixes);
        result
    }

    fn read_as(
        &mut self,
        holds: Holds,
        tag: &StartTag<'t>,
        within: Within<'t>,
    ) -> Result<usize, Fault> {
        let start = self.text.position(tag.start);
        self.start_tag(tag, holds)?;
        let (index, inner) = (self.records.len(), self.text.position(tag.end));
        let is_text = (self.holds)(tag.name) != Holds::Elements;
        let record = Record {
            outer: start..inner,
            inner: inner..inner,
            namespace: self.namespace(split_name(tag.name).0).unwrap_or_default(),
            after: index + 1,
            has_elements: false,
        };
        if !within.is_in_text {
            self.records.push(record);
        }
        if tag.is_empty_element() {
            return Ok(tag.end);
        }
        let inside = Within {
            parent: tag.name,
            depth: within.depth + 1,
            is_in_text: within.is_in_text || is_text,
        };
        let ending = match holds {
            Holds::Elements => self.content(tag.end, inside),
            Holds::Text | Holds::Html => self.content_as_text(tag, holds, within.parent),
        };
        let ending = ending.inspect_err(|_| self.records.truncate(index))?;
        let after = self.records.len();
        if let Some(record) = self.records.get_mut(index) {
            record.inner.end = self.text.position(ending.end_tag);
            record.outer.end = self.text.position(ending.end);
            (record.after, record.has_elements) = (after, ending.has_elements);
        }
        Ok(ending.end)
    }

    fn content(&mut self, mut at: usize, within: Within<'t>) -> Result<Ending, Fault> {
        let (input, name, mut has_elements) = (self.text.input, within.parent, false);
        let unclosed = |at| Fault::form(format!("{} is not closed", quoted(name)), at);
        loop {
            let found = memchr::memchr(b'<', &input.as_bytes()[at..]);
            let start = at + found.ok_or_else(|| unclosed(input.len()))?;
            self.entities.mend(&mut self.text, at..start)?;
            let rest = &input[start..];
            at = if rest.starts_with("</") {
                return Ok(Ending {
                    end_tag: start,
                    end: end_tag(input, start, name).ok_or_else(|| unclosed(start))?,
                    has_elements,
                });
            } else if rest.starts_with("<![CDATA[") {
                end_of(input, start, "]]>")?
            } else if let Some(tag) = StartTag::read(input, start)? {
                has_elements = true;
                self.element(&tag, within)?
            } else if let Some(end) = comment_or_instruction(&mut self.text, start)? {
                end
            } else if rest.starts_with("<<<<<<< ") && !within.is_in_text {
                return Err(Fault::form("this is no tag", start));
            } else {
                self.text.replace(start..start + 1, "&lt;")?;
                start + 1
            };
        }
    }

    /// Escapes all up to the element's end tag, which must come before that of its `parent`.
    fn content_as_text(
        &mut self,
        tag: &StartTag<'t>,
        holds: Holds,
        parent: &str,
    ) -> Result<Ending, Fault> {
        let (input, mut at) = (self.text.input, tag.end);
        loop {
            let start = end_of(input, at, "<")? - 1;
            if holds == Holds::Text {
                self.entities.mend(&mut self.text, at..start)?;
            } else {
                // HTML's own references are escaped along with its tags.
                for found in memchr::memchr2_iter(b'&', b'>', &input.as_bytes()[at..start]) {
                    let is_and = input[at + found..].starts_with('&');
                    let escaped = if is_and { "&amp;" } else { "&gt;" };
                    self.text.replace(at + found..at + found + 1, escaped)?;
                }
            }
            if let Some(end) = end_tag(input, start, tag.name) {
                return Ok(Ending {
                    end_tag: start,
                    end,
                    has_elements: false,
                });
            } else if end_tag(input, start, parent).is_some() {
                return Err(Fault::form("it is not closed", start));
            } else if input[start..].starts_with("<![CDATA[") {
                at = end_of(input, start, "]]>")?;
            } else {
                self.text.replace(start..start + 1, "&lt;")?;
                at = start + 1;
            }
        }
    }

    fn namespace(&self, prefix: &str) -> Option<Rc<str>> {
        let found = self.prefixes.iter().rfind(|(known, _)| *known == prefix);
        found.map(|(_, namespace)| Rc::clone(namespace))
    }

    /// Mends the attributes, and puts the tag's namespaces in force (Namespaces in XML 1.0).
    fn start_tag(&mut self, tag: &StartTag<'t>, holds: Holds) -> Result<(), Fault> {
        let input = self.text.input;
        let mut refused = Vec::new();
        // Of two declarations of a prefix the first stays, so it is put in force last.
        for attribute in tag.attributes.iter().rev() {
            if let Some(prefix) = declared_prefix(attribute.name) {
                let namespace = self.entities.value(&input[attribute.value.clone()])?;
                if can_declare(prefix, &namespace) {
                    self.prefixes.push((prefix, namespace.into()));
                } else {
                    refused.push(attribute.outer.start);
                }
            }
        }
        let missing = self.declare_missing_prefixes(tag)?;
        let mut seen = HashMap::new();
        for attribute in &tag.attributes {
            let value = &input[attribute.value.clone()];
            let name = match split_name(attribute.name) {
                ("" | "xmlns", _) => (None, attribute.name),
                (prefix, local_name) => (self.namespace(prefix), local_name),
            };
            let earlier = if refused.contains(&attribute.outer.start) {
                Some(value)
            } else {
                seen.insert(name, value)
            };
            if let Some(earlier) = earlier {
                self.text.replace(attribute.outer.clone(), "")?;
                if earlier != value {
                    self.text.lose("a tag has two values for one attribute");
                }
            } else if holds != Holds::Elements && (attribute.name, value) == ("type", "xhtml") {
                self.text.replace(attribute.value.clone(), "html")?;
            } else {
                self.entities
                    .mend(&mut self.text, attribute.value.clone())?;
            }
        }
        if !missing.is_empty() {
            self.text.replace(tag.closer..tag.closer, &missing)?;
        }
        Ok(())
    }

    /// Returns the declarations that the tag lacks.
    fn declare_missing_prefixes(&mut self, tag: &StartTag<'t>) -> Result<String, Fault> {
        if split_name(tag.name).0 == "xmlns" {
            return Err(Fault::form("no element has the prefix `xmlns`", tag.start));
        }
        let mut declarations = String::new();
        let attributes = tag.attributes.iter().map(|attribute| attribute.name);
        for (prefix, _) in attributes.chain([tag.name]).map(split_name) {
            if prefix != "xmlns" && self.namespace(prefix).is_none() {
                let usual = (self.usual_namespace)(prefix).map(str::to_owned);
                let namespace = usual.unwrap_or_else(|| format!("urn:x-undeclared:{prefix}"));
                declarations.push_str(&format!(" xmlns:{prefix}=\"{namespace}\""));
                self.prefixes.push((prefix, namespace.into()));
            }
        }
        let attributes = tag.attributes.len() + declarations.matches('=').count();
        if attributes.max(self.prefixes.len()) > limits::ATTRIBUTES {
            return Err(tag::too_many_attributes(tag.start));
        }
        Ok(declarations)
    }
}

/// The prefix that an attribute of this name declares. That of the default namespace is empty.
fn declared_prefix(name: &str) -> Option<&str> {
    match split_name(name) {
        ("", "xmlns") => Some(""),
        ("xmlns", prefix) => Some(prefix),
        _ => None,
    }
}

/// Section 3 of Namespaces in XML 1.0 reserves two prefixes and their namespaces.
fn can_declare(prefix: &str, namespace: &str) -> bool {
    (prefix == "xml") == (namespace == NS_XML_URI)
        && prefix != "xmlns"
        && namespace != NS_XMLNS_URI
        && (prefix.is_empty() || !namespace.is_empty())
}

//! Checks any Atom document, offline. Entry point: [`validate`].
//!
//! A broken MUST is an error. A broken SHOULD, or a known hazard in readers, is a warning.

mod constructs;
mod containers;
mod content;
mod extensions;

use std::str::FromStr;

use roxmltree::Node;

use super::namespaces::{ATOM, TOMBSTONES, XML_ENCRYPTION};
use super::values::LanguageTag;
use crate::diagnostic::limits;
use crate::diagnostic::{Code, CodeName, Diagnostic, Severity, quoted};
use crate::syntax::checked::InvalidValue;
use crate::syntax::iri::IriRef;
use crate::syntax::source::Source;
use crate::syntax::xml;

/// Checks an Atom Feed or Entry Document in any declared encoding. Findings call it `name`.
///
/// The document is valid if no finding is a [`Severity::Error`].
pub fn validate(name: &str, document: &[u8]) -> Vec<Diagnostic> {
    let run = || {
        let source = xml::decode(name, document)?;
        let tree = xml::parse(&source)?;
        xml::check_declaration(&source, document)?;
        if let Some((fault, offset)) = xml::find_emptied_prefix(tree.root_element()) {
            return Err(source.place(fault, offset));
        }
        let mut checker = Checker {
            source: &source,
            found: Vec::new(),
            errors: 0,
        };
        checker.root(tree.root_element());
        Ok(checker.finish())
    };
    run().unwrap_or_else(|fatal| vec![fatal])
}

/// For an alternate link, what no other in its feed or entry may share (sections 4.1.1 and 4.1.2).
pub(super) fn alternate_kind(
    relation: &str,
    media_type: Option<&str>,
    hreflang: Option<&str>,
) -> Option<(String, String)> {
    let lower = |value: Option<&str>| value.unwrap_or("").to_ascii_lowercase();
    (relation == "alternate").then(|| (lower(media_type), lower(hreflang)))
}

/// The faults that `build` also reports, at the line of the user's own file.
pub(crate) mod faults {
    use crate::diagnostic::Diagnostic;

    pub(crate) fn alternates_alike() -> Diagnostic {
        Diagnostic::error(
            "duplicate-alternate",
            "two alternate links have the same type and hreflang",
        )
        .with_help("give one of them another rel, type or hreflang")
        .citing("RFC 4287 sections 4.1.1 and 4.1.2")
    }

    pub(crate) fn no_summary() -> Diagnostic {
        Diagnostic::error(
            "missing-summary",
            "content that is elsewhere or in Base64 needs a summary beside it",
        )
        .with_help("add a summary")
        .citing("RFC 4287 section 4.1.2")
    }

    pub(crate) fn no_author() -> Diagnostic {
        Diagnostic::error("missing-author", "this entry has no author")
            .with_help("give the entry or its feed an author")
            .citing("RFC 4287 section 4.1.2")
    }
}

struct Checker<'a> {
    source: &'a Source,
    found: Vec<Diagnostic>,
    errors: usize,
}

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

fn is_atom(node: &Node<'_, '_>) -> bool {
    node.is_element() && node.tag_name().namespace() == Some(ATOM)
}

/// The attribute of that name in no namespace.
fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes()
        .find(|found| found.namespace().is_none() && found.name() == name)
        .map(|found| found.value())
}

fn is_blank(text: &str) -> bool {
    text.trim_ascii().is_empty()
}

impl Checker<'_> {
    fn root(&mut self, root: Node<'_, '_>) {
        match (root.tag_name().namespace(), name(root)) {
            (Some(ATOM), "feed") => self.feed(root),
            (Some(ATOM), "entry") => {
                let feed_has_author = false;
                self.entry(root, feed_has_author);
            }
            (Some(TOMBSTONES), "deleted-entry") => self.tombstone(root),
            (Some(XML_ENCRYPTION), "EncryptedData") => {
                let note = Diagnostic::note(
                    "encrypted",
                    "this document is encrypted, so only its XML was checked",
                );
                self.report(
                    root,
                    note.with_help("validate what `atomgen decrypt` prints")
                        .citing("RFC 4287 section 5.2"),
                );
            }
            (_, "feed" | "entry") => {
                let help = format!("write xmlns=\"{ATOM}\" on it");
                self.error(
                    root,
                    "wrong-namespace",
                    "the root is not in the namespace of Atom 1.0",
                    &help,
                    "RFC 4287 section 1.2",
                );
            }
            (_, other) => {
                let message = format!(
                    "the root is {}, so this is not an Atom document",
                    quoted(other)
                );
                self.error(
                    root,
                    "not-atom",
                    message,
                    "an Atom document starts with <feed> or <entry>",
                    "RFC 4287 section 2",
                );
            }
        }
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        self.found.sort_by_key(|found| {
            found
                .position()
                .map(|position| (position.line, position.column))
        });
        if self.errors == limits::FINDINGS || self.found.len() - self.errors == limits::FINDINGS {
            let message = format!(
                "only the first {} errors and warnings of each kind are shown",
                limits::FINDINGS
            );
            self.found
                .push(Diagnostic::note(Code::Limit, message).in_file(&self.source.name));
        }
        self.found
    }

    fn report(&mut self, node: Node<'_, '_>, diagnostic: Diagnostic) {
        self.report_at(node.range().start, diagnostic);
    }

    fn report_at(&mut self, offset: usize, diagnostic: Diagnostic) {
        // Errors are counted apart, so that a flood of warnings cannot hide one.
        let is_error = diagnostic.severity() == Severity::Error;
        if (if is_error {
            self.errors
        } else {
            self.found.len() - self.errors
        }) < limits::FINDINGS
        {
            self.errors += usize::from(is_error);
            self.found.push(self.source.place(diagnostic, offset));
        }
    }

    fn error(
        &mut self,
        node: Node<'_, '_>,
        code: impl CodeName,
        message: impl Into<String>,
        help: &str,
        section: &'static str,
    ) {
        self.report(
            node,
            Diagnostic::error(code, message)
                .with_help(help)
                .citing(section),
        );
    }

    fn warn(
        &mut self,
        node: Node<'_, '_>,
        code: impl CodeName,
        message: impl Into<String>,
        help: &str,
        section: &'static str,
    ) {
        self.report(
            node,
            Diagnostic::warning(code, message)
                .with_help(help)
                .citing(section),
        );
    }

    /// Parses the attribute `name`, if it is there, as one of the checked types.
    fn attribute_as<T: FromStr<Err = InvalidValue>>(
        &mut self,
        node: Node<'_, '_>,
        name: &str,
    ) -> Option<T> {
        let found = node
            .attributes()
            .find(|found| found.namespace().is_none() && found.name() == name)?;
        found
            .value()
            .parse()
            .map_err(|invalid: InvalidValue| {
                self.report_at(found.range().start, invalid.diagnostic())
            })
            .ok()
    }

    fn require_attribute(&mut self, node: Node<'_, '_>, wanted: &str, section: &'static str) {
        if attribute(node, wanted).is_none() {
            let message = format!("`{}` has no `{wanted}` attribute", name(node));
            self.error(
                node,
                "missing-attribute",
                message,
                &format!("add `{wanted}`"),
                section,
            );
        }
    }

    /// Checks `xml:lang` and `xml:base`, and that every attribute without a namespace is `known`.
    fn attributes(&mut self, node: Node<'_, '_>, known: &[&str]) {
        for found in node.attributes() {
            let fault = match (found.namespace(), found.name()) {
                (Some(roxmltree::NS_XML_URI), "lang") if !found.value().is_empty() => found
                    .value()
                    .parse::<LanguageTag>()
                    .err()
                    .map(|invalid| invalid.diagnostic()),
                (Some(roxmltree::NS_XML_URI), "base") => found
                    .value()
                    .parse::<IriRef>()
                    .err()
                    .map(|invalid| invalid.diagnostic()),
                (None, other) if !known.contains(&other) => Some(
                    Diagnostic::error(
                        "unknown-attribute",
                        format!("`{}` has no attribute {}", name(node), quoted(other)),
                    )
                    .with_help("remove it, or put it in a namespace of your own")
                    .citing("RFC 4287 section 6.1"),
                ),
                _ => None,
            };
            if let Some(fault) = fault {
                self.report_at(found.range().start, fault);
            }
        }
    }

    /// Checks how often each Atom child stands in `parent`, and that no bare text does.
    fn count_children(
        &mut self,
        parent: Node<'_, '_>,
        required: &[&str],
        optional: &[&str],
        section: &'static str,
    ) {
        for &child in required.iter().chain(optional) {
            let mut all = xml::children(parent, ATOM, child);
            if all.next().is_none() && required.contains(&child) {
                self.error(
                    parent,
                    "missing-element",
                    format!("`{}` has no `{child}`", name(parent)),
                    &format!("add <{child}>"),
                    section,
                );
            }
            for again in all {
                self.error(
                    again,
                    "duplicate-element",
                    format!("`{}` has more than one `{child}`", name(parent)),
                    "keep only one",
                    section,
                );
            }
        }
        if let Some(text) = parent
            .children()
            .find(|child| child.is_text() && !child.text().is_none_or(is_blank))
        {
            let message = format!("`{}` holds text outside any element", name(parent));
            self.error(
                text,
                "unexpected-text",
                message,
                "remove it, or put it in an element",
                section,
            );
        }
    }

    fn unknown_element(&mut self, node: Node<'_, '_>) {
        let message = format!(
            "Atom defines no {} inside `{}`",
            quoted(name(node)),
            node.parent_element().map_or("", name)
        );
        self.error(
            node,
            "unknown-element",
            message,
            "move it, or put it in a namespace of your own",
            "RFC 4287 section 6.2",
        );
    }

    /// The text of an element that may hold nothing else.
    fn only_text(&mut self, node: Node<'_, '_>, section: &'static str) -> String {
        if let Some(child) = node.first_element_child() {
            let message = format!(
                "`{}` may hold only text here, but holds an element",
                name(node)
            );
            self.error(
                child,
                "unexpected-element",
                message,
                "escape the markup, or use type=\"xhtml\" where that is allowed",
                section,
            );
        }
        xml::text_of(node)
    }
}

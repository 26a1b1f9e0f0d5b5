//! Writing for users of the library, who get a valid document or an error.

use roxmltree::Node;

use super::constructs::Content;
use super::model::{Entry, Feed};
use super::namespaces::ATOM;
use super::validate::validate;
use super::write;
use crate::diagnostic::{Diagnostic, Error, Findings, Severity, quoted};
use crate::syntax::source::Source;
use crate::syntax::xml;

const NAME: &str = "the document";

impl Feed {
    /// The feed as a document. Characters that XML forbids are left out.
    ///
    /// # Errors
    ///
    /// If the document would break a MUST of RFC 4287, as an entry without any author does.
    /// Each message names the element at fault, as in `/feed/entry[2]/link[1]`.
    pub fn to_xml(&self) -> Result<String, Error> {
        let entries = self.entries.iter().map(write::entry_in_feed);
        checked(write::feed(self, entries), &self.entries)
    }
}

impl Entry {
    /// The entry as an Entry Document. Characters that XML forbids are left out.
    ///
    /// # Errors
    ///
    /// If the document would break a MUST of RFC 4287, as Base64 content without a summary does.
    pub fn to_xml(&self) -> Result<String, Error> {
        checked(
            write::entry_document(self, None),
            std::slice::from_ref(self),
        )
    }
}

fn checked(xml: String, entries: &[Entry]) -> Result<String, Error> {
    let mut faults = validate(NAME, xml.as_bytes());
    if faults
        .iter()
        .any(|found| found.severity() == Severity::Error)
    {
        faults = with_elements(faults, &xml);
    }
    let mut findings = Findings::default();
    for fault in faults {
        findings.push(fault);
    }
    for entry in entries {
        if entry
            .content
            .as_ref()
            .is_some_and(Content::contradicts_its_type)
        {
            findings.push(wrong_kind_of_content(entry));
        }
    }
    findings.stop_on_errors().map(|()| xml)
}

fn wrong_kind_of_content(entry: &Entry) -> Diagnostic {
    let id = &entry.id;
    let message = format!("the content of {id} is not of the kind that its media type demands");
    Diagnostic::error("bad-content", message)
        .with_help("use Xml for XML types, OtherText for text/* and Binary for the rest")
        .citing("RFC 4287 section 4.1.3.3")
}

/// Adds to each message where it was found. The caller never sees the lines of the document.
fn with_elements(faults: Vec<Diagnostic>, xml: &str) -> Vec<Diagnostic> {
    let source = Source::new(NAME, xml.to_owned());
    let tree = xml::parse(&source).ok();
    let with_element = |fault: Diagnostic| {
        let Some(position) = fault.position() else {
            return fault;
        };
        let offset = source.offset_of(position.line, position.column);
        let element = match &tree {
            Some(tree) => path_to(offset, tree.root_element()),
            None => tag_around(offset, xml).to_owned(),
        };
        let message = format!("{} (at {element})", fault.message());
        fault.with_message(message)
    };
    faults.into_iter().map(with_element).collect()
}

/// Such as `/feed/entry[2]/link[1]`, with the id of the entry.
fn path_to(offset: usize, root: Node<'_, '_>) -> String {
    let (mut path, mut element) = (format!("/{}", root.tag_name().name()), root);
    let holds_it = |child: &Node<'_, '_>| child.is_element() && child.range().contains(&offset);
    while let Some(child) = element.children().find(holds_it) {
        let name = child.tag_name();
        let so_far = child
            .prev_siblings()
            .filter(|other| other.tag_name() == name);
        path.push_str(&format!("/{}[{}]", name.name(), so_far.count()));
        element = child;
    }
    let entry = element
        .ancestors()
        .find(|node| node.has_tag_name((ATOM, "entry")));
    match entry.and_then(|entry| xml::child(entry, ATOM, "id")) {
        Some(id) => format!("{path}, in the entry {}", quoted(&xml::text_of(id))),
        None => path,
    }
}

/// For a document that is not even XML, as when an element was given one attribute twice.
fn tag_around(offset: usize, xml: &str) -> &str {
    let start = xml
        .match_indices('<')
        .take_while(|(at, _)| *at <= offset)
        .last();
    let tag = start.map_or("", |(at, _)| &xml[at + 1..]);
    tag.split([' ', '>']).next().unwrap_or(tag)
}

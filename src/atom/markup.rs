//! Well-formed XML that a document carries but Atom does not define.

use std::str::FromStr;

use roxmltree::Node;

use crate::diagnostic::limits;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::checked::{InvalidValue, Rule};
use crate::syntax::iri::Iri;
use crate::syntax::source::Source;
use crate::syntax::xml;

static ELEMENT: Rule = Rule {
    code: "bad-xml",
    expected: "one well-formed XML element",
    help: "close every tag, and declare every prefix",
    section: "RFC 4287 section 6.4",
};
static XHTML: Rule = Rule {
    code: "bad-xhtml",
    expected: "well-formed XHTML",
    help: "close every tag, and use no entity but those of XML",
    section: "RFC 4287 section 3.1.1.3",
};
static NAME: Rule = Rule {
    code: "bad-name",
    expected: "a name with a prefix of its own",
    help: "write it as prefix:name, in ASCII letters, digits and hyphens",
    section: "RFC 4287 section 6.1",
};

/// Room for the Atom elements around it, within what libxml2 reads.
const MOST_LEVELS: usize = limits::XML_DEPTH - 8;

/// An XML element with all that is in it: an extension (section 6.4), or inline XML content.
///
/// Parse it from text that declares the namespaces it uses, such as
/// `<geo:lat xmlns:geo="http://www.w3.org/2003/01/geo/wgs84_pos#">52.5</geo:lat>`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Element(String);

impl Element {
    /// An empty element that the crate itself names.
    pub(crate) fn empty(name: &str, namespace: &str, attributes: &[(&str, &str)]) -> Self {
        let mut markup = format!("<{name}");
        xml::push_attribute(
            &mut markup,
            &format!("xmlns:{}", name.split(':').next().unwrap_or(name)),
            namespace,
        );
        for (name, value) in attributes {
            xml::push_attribute(&mut markup, name, value);
        }
        Self(markup + "/>")
    }

    pub(crate) fn from_root(root: Node<'_, '_>) -> Result<Self, Diagnostic> {
        if let Some((fault, _)) = xml::find_emptied_prefix(root) {
            return Err(fault);
        }
        let mut markup = String::new();
        copy(root, &mut markup, 0).ok_or_else(|| {
            Diagnostic::error(
                Code::Limit,
                format!("this XML nests elements more than {MOST_LEVELS} deep"),
            )
            .with_help("flatten it, or link to it")
        })?;
        Ok(Self(markup))
    }

    /// The element as XML.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Element {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let source = Source::new("", text.to_owned());
        xml::parse(&source)
            .and_then(|document| Self::from_root(document.root_element()))
            .map_err(|_| ELEMENT.broken_by(text))
    }
}

/// Writes `element` so that it means the same wherever it is put. Comments and the DTD stay behind.
fn copy(element: Node<'_, '_>, out: &mut String, depth: usize) -> Option<()> {
    let qualified = |namespace: Option<&str>, name: &str, may_default: bool| {
        let is_default = may_default && element.default_namespace() == namespace;
        let declared = element
            .namespaces()
            .find(|found| Some(found.uri()) == namespace && found.name().is_some());
        let prefix = if namespace == Some(roxmltree::NS_XML_URI) {
            Some("xml")
        } else {
            declared.and_then(|found| found.name())
        };
        match prefix {
            Some(prefix) if !is_default => format!("{prefix}:{name}"),
            _ => name.to_owned(),
        }
    };
    let name = qualified(
        element.tag_name().namespace(),
        element.tag_name().name(),
        true,
    );
    out.extend(["<", &name]);
    let parent = element.parent_element();
    for namespace in element.namespaces() {
        if parent.is_none_or(|parent| {
            parent.lookup_namespace_uri(namespace.name()) != Some(namespace.uri())
        }) {
            let attribute = namespace
                .name()
                .map_or_else(|| "xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"));
            xml::push_attribute(out, &attribute, namespace.uri());
        }
    }
    // Atom's default namespace would otherwise capture an element that has none.
    let has_none = |node: Node<'_, '_>| node.tag_name().namespace().is_none();
    if element.default_namespace().is_none() && has_none(element) && !parent.is_some_and(has_none) {
        out.push_str(" xmlns=\"\"");
    }
    for attribute in element.attributes() {
        xml::push_attribute(
            out,
            &qualified(attribute.namespace(), attribute.name(), false),
            attribute.value(),
        );
    }
    if !element.has_children() {
        out.push_str("/>");
        return Some(());
    }
    out.push('>');
    for child in element.children() {
        match child.text() {
            _ if child.is_element() => {
                (depth < MOST_LEVELS).then(|| copy(child, out, depth + 1))??
            }
            Some(text) if child.is_text() => xml::push_text(out, text),
            _ => {}
        }
    }
    out.extend(["</", &name, ">"]);
    Some(())
}

/// What stands inside the XHTML `div` of a text or of content, such as `<p>Less: <em>&lt;</em></p>`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Xhtml(String);

impl Xhtml {
    /// For the output of the HTML cleaner, which is well-formed by construction.
    pub(crate) fn from_cleaned(markup: String) -> Self {
        Self(markup)
    }

    /// The markup, without the `div`.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Xhtml {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let wrapped = format!("<div xmlns=\"{}\">{text}</div>", xml::XHTML).parse::<Element>();
        XHTML
            .demand(wrapped.is_ok(), text)
            .map(|()| Self(text.to_owned()))
    }
}

/// An attribute in a namespace of the publisher's own (section 6.1).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ForeignAttribute {
    pub(super) namespace: Iri,
    pub(super) prefix: String,
    pub(super) name: String,
    pub(super) value: String,
}

impl ForeignAttribute {
    /// `name` has a prefix, as in `thr:count`, which is declared for `namespace` where it is used.
    pub fn new(namespace: Iri, name: &str, value: impl Into<String>) -> Result<Self, InvalidValue> {
        let (prefix, _) = split_name(name)?;
        Ok(Self {
            namespace,
            prefix: prefix.to_owned(),
            name: name.to_owned(),
            value: value.into(),
        })
    }

    /// Whether it could not stand beside an attribute `name` of another namespace.
    pub(crate) fn shares_prefix_with(&self, name: &str) -> bool {
        name.split(':').next() == Some(&self.prefix)
    }
}

/// The prefix and the local part of a qualified name.
pub(crate) fn split_name(name: &str) -> Result<(&str, &str), InvalidValue> {
    let usable = |&(prefix, local): &(&str, &str)| {
        xml::is_plain_name(prefix)
            && xml::is_plain_name(local)
            && !prefix.to_ascii_lowercase().starts_with("xml")
    };
    name.split_once(':')
        .filter(usable)
        .ok_or_else(|| NAME.broken_by(name))
}

//! Elements and attributes in the user's own namespaces (RFC 4287 sections 6.1 and 6.4).
//!
//! An element is a key, `prefix:name`. Its value is text, a list for several such elements, or a
//! table of `@attribute`s, `#text` and child elements.

use std::collections::{BTreeMap, BTreeSet};

use crate::atom::{self, Element, ForeignAttribute};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::syntax::data::Node;
use crate::syntax::iri::Iri;
use crate::syntax::xml;

/// The namespace that each prefix stands for.
#[derive(Debug, Clone, Default)]
pub(crate) struct Namespaces(BTreeMap<String, Iri>);

impl Namespaces {
    /// These and the ones that `table` declares.
    pub(crate) fn with(mut self, table: Node<'_>, findings: &mut Findings) -> Self {
        for entry in findings
            .keep(table.table())
            .into_iter()
            .flat_map(Node::entries)
        {
            let prefix = atom::split_name(&format!("{}:name", entry.key()))
                .map(drop)
                .map_err(|invalid| entry.place(invalid.diagnostic()));
            match findings.keep(prefix.and_then(|()| entry.parse::<Iri>())) {
                Some(namespace)
                    if [atom::ATOM, roxmltree::NS_XML_URI, roxmltree::NS_XMLNS_URI]
                        .contains(&namespace.as_str()) =>
                {
                    findings.push(entry.error(
                        "bad-namespace",
                        "this namespace is reserved",
                        "use an address of your own",
                    ));
                }
                Some(namespace)
                    if self
                        .0
                        .iter()
                        .any(|(prefix, known)| *known == namespace && prefix != entry.key()) =>
                {
                    findings.push(entry.error(
                        "bad-namespace",
                        "this namespace already has another prefix",
                        "use that prefix",
                    ));
                }
                Some(namespace) => drop(self.0.insert(entry.key().to_owned(), namespace)),
                None => {}
            }
        }
        self
    }

    /// The prefix of `name`, which stands at `node`, and its namespace.
    fn resolve<'n>(&self, name: &'n str, node: Node<'_>) -> Result<(&'n str, &Iri), Diagnostic> {
        let (prefix, _) =
            atom::split_name(name).map_err(|invalid| node.place(invalid.diagnostic()))?;
        let namespace = self.0.get(prefix).ok_or_else(|| {
            node.error(
                "bad-namespace",
                format!("the prefix {} is not declared", quoted(prefix)),
                "give its namespace under `namespaces`",
            )
        })?;
        Ok((prefix, namespace))
    }
}

pub(super) fn attributes(
    table: Node<'_>,
    namespaces: &Namespaces,
    findings: &mut Findings,
) -> Vec<ForeignAttribute> {
    let attribute = |entry: Node<'_>| {
        let (_, namespace) = namespaces.resolve(entry.key(), entry)?;
        ForeignAttribute::new(namespace.clone(), entry.key(), entry.text()?)
            .map_err(|invalid| entry.place(invalid.diagnostic()))
    };
    findings
        .keep(table.table())
        .into_iter()
        .flat_map(Node::entries)
        .filter_map(|entry| findings.keep(attribute(entry)))
        .collect()
}

pub(super) fn elements(
    table: Node<'_>,
    namespaces: &Namespaces,
    findings: &mut Findings,
) -> Vec<Element> {
    let element = |name, value: Node<'_>| {
        let mut markup = String::new();
        write(name, value, namespaces, &BTreeSet::new(), &mut markup)?;
        markup
            .parse::<Element>()
            .map_err(|invalid| value.place(invalid.diagnostic()))
    };
    let entries = findings
        .keep(table.table())
        .into_iter()
        .flat_map(Node::entries);
    entries
        .flat_map(|entry| {
            entry
                .items()
                .into_iter()
                .map(move |value| (entry.key(), value))
        })
        .filter_map(|(name, value)| findings.keep(element(name, value)))
        .collect()
}

fn write<'n>(
    name: &'n str,
    value: Node<'n>,
    namespaces: &Namespaces,
    outer: &BTreeSet<&'n str>,
    out: &mut String,
) -> Result<(), Diagnostic> {
    let mut declared = outer.clone();
    let mut declare = |name: &'n str, node: Node<'n>, out: &mut String| {
        let (prefix, namespace) = namespaces.resolve(name, node)?;
        if declared.insert(prefix) {
            xml::push_attribute(out, &format!("xmlns:{prefix}"), namespace.as_str());
        }
        Ok::<(), Diagnostic>(())
    };
    out.extend(["<", name]);
    declare(name, value, out)?;
    for entry in value.entries() {
        let Some(attribute) = entry.key().strip_prefix('@') else {
            continue;
        };
        if !xml::is_plain_name(attribute.strip_prefix("xml:").unwrap_or(attribute))
            || attribute == "xmlns"
        {
            declare(attribute, entry, out)?;
        }
        xml::push_attribute(out, attribute, entry.text()?);
    }
    out.push('>');
    if !value.is_table() {
        xml::push_text(out, value.text()?);
    }
    for entry in value
        .entries()
        .filter(|entry| !entry.key().starts_with('@'))
    {
        match entry.key() {
            "#text" => xml::push_text(out, entry.text()?),
            child => entry
                .items()
                .into_iter()
                .try_for_each(|item| write(child, item, namespaces, &declared, out))?,
        }
    }
    out.extend(["</", name, ">"]);
    Ok(())
}

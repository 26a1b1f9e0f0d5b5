//! Authors as generators and themes write them. What cannot be used is a warning, never an error.

use super::constructs::named_person;
use crate::atom::Person;
use crate::diagnostic::{Code, Findings};
use crate::site::conventions::Conventions;
use crate::syntax::data::Node;
use crate::syntax::iri::SiteUrl;

pub(crate) struct Directory<'a> {
    /// The `[people]` of `atomgen.toml`.
    pub people: &'a [(String, Person)],
    pub conventions: &'a dyn Conventions,
    pub url: &'a SiteUrl,
}

impl Directory<'_> {
    /// A name, a key of an author file, a table, or a list of these.
    pub(crate) fn read(&self, node: Node<'_>, findings: &mut Findings) -> Vec<Person> {
        let person = |item: Node<'_>| match item.as_text() {
            Some(name) => self.named(name, findings),
            None => self.described(item, findings),
        };
        node.items().into_iter().filter_map(person).collect()
    }

    pub(crate) fn named(&self, name: &str, findings: &mut Findings) -> Option<Person> {
        let name = Some(name.trim()).filter(|name| !name.is_empty())?;
        if let Some((_, person)) = self.people.iter().find(|(key, _)| key == name) {
            return Some(person.clone());
        }
        match self.conventions.person(name) {
            Some(entry) if entry.is_table() => Some(self.with_details(
                named_person(name_in(entry).unwrap_or(name)),
                entry,
                findings,
            )),
            entry => Some(named_person(entry.and_then(Node::as_text).unwrap_or(name))),
        }
    }

    fn described(&self, table: Node<'_>, findings: &mut Findings) -> Option<Person> {
        // Docusaurus lets a post override parts of an author from its file.
        let known = table
            .text_at("key")
            .and_then(|key| self.named(key, findings));
        let person = match (name_in(table), known) {
            (Some(name), known) => Person {
                name: name.to_owned(),
                ..known.unwrap_or_else(|| Person::new(name))
            },
            (None, known) => findings.tolerate(known.ok_or_else(|| {
                table.error(Code::BadValue, "this author has no name", "add `name`")
            }))?,
        };
        Some(self.with_details(person, table, findings))
    }

    fn with_details(&self, mut person: Person, table: Node<'_>, findings: &mut Findings) -> Person {
        let given = |key: &str| table.text_at(key).and(table.get(key));
        if let Some(email) = given("email") {
            person.email = findings.tolerate(email.parse());
        }
        if let Some(page) = ["uri", "url", "web", "website", "homepage", "link"]
            .into_iter()
            .find_map(given)
        {
            let address = self
                .url
                .address()
                .join(page.as_text().unwrap_or(""))
                .map_err(|invalid| page.place(invalid.diagnostic()));
            person.uri = findings.tolerate(address).filter(|address| {
                crate::syntax::html::is_safe_address(
                    address.as_str(),
                    crate::syntax::html::Usage::Link,
                )
            });
        }
        person
    }
}

fn name_in(table: Node<'_>) -> Option<&str> {
    ["name", "display_name", "name.display"]
        .into_iter()
        .find_map(|key| table.text_at(key))
}

//! What a page says in JSON-LD, in the terms of schema.org.

use serde_json::Value;

/// The things that a page's JSON-LD describes.
pub(super) struct LinkedData(Vec<Value>);

impl LinkedData {
    pub(super) fn parse(scripts: &[String]) -> Self {
        let mut things = Vec::new();
        for value in scripts.iter().flat_map(|json| serde_json::from_str(json)) {
            for thing in items(&value) {
                things.extend(items(thing.get("@graph").unwrap_or(thing)).iter().cloned());
            }
        }
        Self(things)
    }

    /// The addresses that its things have, of which one may be the page's.
    pub(super) fn addresses(&self) -> impl Iterator<Item = &str> {
        let places = ["/url", "/mainEntityOfPage/@id", "/mainEntityOfPage"];
        let of_site = self.0.iter().filter(|thing| !is_somebody(thing));
        of_site
            .flat_map(move |thing| places.map(|place| thing.pointer(place)?.as_str()))
            .flatten()
    }

    pub(super) fn site_name(&self) -> Option<&str> {
        let site = self.0.iter().find(|thing| thing["@type"] == "WebSite")?;
        site["name"].as_str()
    }

    /// The names of the first thing's authors that has any.
    pub(super) fn authors(&self) -> Vec<&str> {
        for thing in &self.0 {
            let authors = items(&thing["author"]).iter();
            let names: Vec<&str> = authors.filter_map(|author| self.name_of(author)).collect();
            if !names.is_empty() {
                return names;
            }
        }
        Vec::new()
    }

    /// An author is a name, a person, or a reference to a person elsewhere in the graph.
    fn name_of<'a>(&'a self, author: &'a Value) -> Option<&'a str> {
        let referred = || {
            let id = author.get("@id")?;
            self.0.iter().find(|thing| thing["@id"] == *id)?["name"].as_str()
        };
        author
            .as_str()
            .or(author["name"].as_str())
            .or_else(referred)
    }
}

fn is_somebody(thing: &Value) -> bool {
    thing["@type"] == "Person" || thing["@type"] == "Organization"
}

fn items(value: &Value) -> &[Value] {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Searched for as text, since themes put this JSON together by hand and it is often invalid.
pub(super) fn date_published(json: &str) -> Option<&str> {
    let (_, after) = json.split_once("\"datePublished\"")?;
    let value = after.trim_start().strip_prefix(':')?.trim_start();
    value.strip_prefix('"')?.split('"').next()
}

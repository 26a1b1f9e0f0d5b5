//! Our model as atom_syndication's.

use std::collections::BTreeMap;

use atom_syndication as theirs;
use atom_syndication::extension::{Extension, ExtensionMap};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use roxmltree::Node;

use crate::atom::constructs::{Category, Common, Content, Generator, Link, Person, Text, TextBody};
use crate::atom::markup::{Element, Xhtml};
use crate::atom::model::{DeletedEntry, Entry, Feed, Metadata, Source};
use crate::atom::namespaces::TOMBSTONES;
use crate::atom::values::LanguageTag;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{self, IriRef};
use crate::syntax::xml;

/// Leaves out foreign attributes and the link extensions, for which it has no room.
impl From<Feed> for theirs::Feed {
    fn from(feed: Feed) -> Self {
        let metadata = &feed.metadata;
        // Its feed has a language and a base of its own.
        let scope = Scope::default();
        let head = scope.metadata(metadata);
        let mut elements = metadata.extensions.clone();
        elements.extend(feed.deleted.iter().map(tombstone));
        Self {
            id: feed.id.to_string(),
            title: scope.text(&feed.title),
            updated: feed.updated.to_chrono(),
            authors: head.authors,
            categories: head.categories,
            contributors: head.contributors,
            generator: head.generator,
            icon: head.icon,
            links: head.links,
            logo: head.logo,
            rights: head.rights,
            subtitle: head.subtitle,
            extensions: extensions(&elements),
            namespaces: BTreeMap::new(),
            base: string(&metadata.common.base),
            lang: string(&metadata.common.lang),
            entries: feed.entries.into_iter().map(Into::into).collect(),
        }
    }
}

/// The entry's language and base move to its texts and links, since it has no room for them.
impl From<Entry> for theirs::Entry {
    fn from(entry: Entry) -> Self {
        let scope = Scope::default().within(&entry.common);
        let content_scope = scope.within(&entry.content_common);
        Self {
            id: entry.id.to_string(),
            title: scope.text(&entry.title),
            updated: entry.updated.to_chrono(),
            published: entry.published.map(Timestamp::to_chrono),
            authors: scope.people(&entry.authors),
            contributors: scope.people(&entry.contributors),
            categories: entry.categories.iter().map(category).collect(),
            links: scope.links(&entry.links),
            rights: entry.rights.map(|text| scope.text(&text)),
            summary: entry.summary.map(|text| scope.text(&text)),
            source: entry.source.map(|source| scope.source(&source)),
            content: entry.content.map(|content| content_scope.content(content)),
            extensions: extensions(&entry.extensions),
            namespaces: BTreeMap::new(),
        }
    }
}

/// The `xml:lang` and `xml:base` that hold for an element.
#[derive(Default)]
struct Scope {
    lang: Option<LanguageTag>,
    base: Option<String>,
}

impl Scope {
    fn within(&self, common: &Common) -> Self {
        let own_base = common.base.as_ref().map(|base| self.address(base));
        Self {
            lang: common.lang.clone().or_else(|| self.lang.clone()),
            base: own_base.or_else(|| self.base.clone()),
        }
    }

    fn address(&self, address: &IriRef) -> String {
        let address = address.as_str();
        let (Some(base), None) = (&self.base, iri::scheme_of(address)) else {
            return address.to_owned();
        };
        if iri::scheme_of(base).is_some() {
            iri::resolve(base, address)
        } else if address.starts_with('/') {
            address.to_owned()
        } else if address.is_empty() || address.starts_with(['?', '#']) {
            [base, address].concat()
        } else {
            // The base is itself relative to the feed's, and so is the result.
            [base.trim_end_matches(|c| c != '/'), address].concat()
        }
    }

    fn text(&self, text: &Text) -> theirs::Text {
        let (r#type, value) = match &text.body {
            TextBody::Plain(words) => (theirs::TextType::Text, words.clone()),
            TextBody::Html(markup) => (theirs::TextType::Html, markup.clone()),
            TextBody::Xhtml(markup) => (theirs::TextType::Xhtml, in_div(markup)),
        };
        let scope = self.within(&text.common);
        theirs::Text {
            value,
            r#type,
            lang: string(&scope.lang),
            base: scope.base,
        }
    }

    fn content(&self, content: Content) -> theirs::Content {
        let mut result = theirs::Content {
            lang: string(&self.lang),
            base: self.base.clone(),
            ..theirs::Content::default()
        };
        let (kind, value) = match content {
            Content::Text(words) => ("text".to_owned(), words),
            Content::Html(markup) => ("html".to_owned(), markup),
            Content::Xhtml(markup) => ("xhtml".to_owned(), in_div(&markup)),
            Content::Xml(kind, element) => (kind.to_string(), element.as_str().to_owned()),
            Content::OtherText(kind, text) => (kind.to_string(), text),
            Content::Binary(kind, bytes) => (kind.to_string(), BASE64_STANDARD.encode(bytes)),
            Content::OutOfLine(address, kind, _) => {
                (result.content_type, result.src) = (string(&kind), Some(address.to_string()));
                return result;
            }
        };
        (result.content_type, result.value) = (Some(kind), Some(value));
        result
    }

    fn people(&self, people: &[Person]) -> Vec<theirs::Person> {
        let one = |person: &Person| {
            let scope = self.within(&person.common);
            theirs::Person {
                name: person.name.clone(),
                email: string(&person.email),
                uri: person.uri.as_ref().map(|uri| scope.address(uri)),
                extensions: extensions(&person.extensions),
            }
        };
        people.iter().map(one).collect()
    }

    fn links(&self, links: &[Link]) -> Vec<theirs::Link> {
        let one = |link: &Link| theirs::Link {
            href: self.within(&link.common).address(&link.href),
            rel: link.relation().to_owned(),
            hreflang: string(&link.hreflang),
            mime_type: string(&link.media_type),
            title: link.title.clone(),
            length: string(&link.length),
        };
        links.iter().map(one).collect()
    }

    fn source(&self, source: &Source) -> theirs::Source {
        let scope = self.within(&source.metadata.common);
        let title = source.title.as_ref().map(|title| scope.text(title));
        theirs::Source {
            id: string(&source.id).unwrap_or_default(),
            title: title.unwrap_or_default(),
            updated: source.updated.unwrap_or(Timestamp::EPOCH).to_chrono(),
            ..scope.metadata(&source.metadata)
        }
    }

    /// A source without its id, title and time.
    fn metadata(&self, metadata: &Metadata) -> theirs::Source {
        theirs::Source {
            authors: self.people(&metadata.authors),
            contributors: self.people(&metadata.contributors),
            categories: metadata.categories.iter().map(category).collect(),
            links: self.links(&metadata.links),
            generator: metadata.generator.as_ref().map(generator),
            icon: metadata.icon.as_ref().map(|icon| self.address(icon)),
            logo: metadata.logo.as_ref().map(|logo| self.address(logo)),
            rights: metadata.rights.as_ref().map(|text| self.text(text)),
            subtitle: metadata.subtitle.as_ref().map(|text| self.text(text)),
            ..theirs::Source::default()
        }
    }
}

fn string(value: &Option<impl ToString>) -> Option<String> {
    value.as_ref().map(ToString::to_string)
}

fn in_div(markup: &Xhtml) -> String {
    format!("<div xmlns=\"{}\">{}</div>", xml::XHTML, markup.as_str())
}

fn category(category: &Category) -> theirs::Category {
    theirs::Category {
        term: category.term.clone(),
        scheme: string(&category.scheme),
        label: category.label.clone(),
    }
}

fn generator(generator: &Generator) -> theirs::Generator {
    theirs::Generator {
        value: generator.name.clone(),
        uri: string(&generator.uri),
        version: generator.version.clone(),
    }
}

fn tombstone(deleted: &DeletedEntry) -> Element {
    let when = deleted.when.to_string();
    let attributes = [("ref", deleted.id.as_str()), ("when", &when)];
    Element::empty("at:deleted-entry", TOMBSTONES, &attributes)
}

fn extensions(elements: &[Element]) -> ExtensionMap {
    let mut map = ExtensionMap::new();
    // An `Element` is well-formed, and nests only so deep.
    let documents = elements
        .iter()
        .flat_map(|element| roxmltree::Document::parse(element.as_str()));
    for document in documents {
        let extension = extension(document.root_element());
        let (prefix, name) = extension
            .name
            .split_once(':')
            .unwrap_or(("", &extension.name));
        let names = map.entry(prefix.to_owned()).or_default();
        names.entry(name.to_owned()).or_default().push(extension);
    }
    map
}

/// Each declares its namespaces itself, so that it can be moved to any feed.
fn extension(element: Node<'_, '_>) -> Extension {
    let source = element.document().input_text();
    let name_at = |start: usize| {
        let mut words = source[start..].split([' ', '=', '/', '>']);
        words.next().unwrap_or("").to_owned()
    };
    let mut result = Extension {
        name: name_at(element.range().start + "<".len()),
        ..Extension::default()
    };
    let parent = element.parent_element();
    for namespace in element.namespaces() {
        let inherited = parent.and_then(|parent| parent.lookup_namespace_uri(namespace.name()));
        if inherited != Some(namespace.uri()) {
            let name = namespace
                .name()
                .map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"));
            result.attrs.insert(name, namespace.uri().to_owned());
        }
    }
    for attribute in element.attributes() {
        let name = name_at(attribute.range().start);
        result.attrs.insert(name, attribute.value().to_owned());
    }
    for child in element.children() {
        if child.is_element() {
            let name = child.tag_name().name().to_owned();
            result
                .children
                .entry(name)
                .or_default()
                .push(extension(child));
        } else if let Some(text) = child.text() {
            result.value.get_or_insert_default().push_str(text);
        }
    }
    result
}

//! atom_syndication's model as ours. It holds any string anywhere, so each value is checked.

use std::collections::BTreeMap;
use std::str::FromStr;

use atom_syndication as theirs;
use atom_syndication::extension::{Extension, ExtensionMap};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::atom::constructs::{
    Category, Common, Content, Generator, Link, LinkExtensions, Person, Text, TextBody,
};
use crate::atom::markup::{Element, Xhtml};
use crate::atom::model::{Entry, Feed, Metadata, Source};
use crate::atom::values::{Carriage, MediaType};
use crate::syntax::checked::{InvalidValue, Rule};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Iri;
use crate::syntax::xml;

static LENGTH: Rule = Rule {
    code: "bad-length",
    expected: "a length in bytes",
    help: "write a whole number",
    section: "RFC 4287 section 4.2.7.6",
};
static BASE64: Rule = Rule {
    code: "bad-base64",
    expected: "Base64",
    help: "encode the content, or give it a text or XML media type",
    section: "RFC 4287 section 4.1.3.3",
};
/// atom_syndication drops the declaration of this one prefix when it reads.
const DUBLIN_CORE: (&str, &str) = ("dc", "http://purl.org/dc/elements/1.1/");

type Checked<T> = Result<T, InvalidValue>;

/// Fails at the first value that Atom does not allow, such as an id that is no IRI.
impl TryFrom<theirs::Feed> for Feed {
    type Error = InvalidValue;

    fn try_from(feed: theirs::Feed) -> Checked<Self> {
        let scope = Scope::top().with(&feed.namespaces);
        let mut result = Self::new(
            feed.id.trim().parse()?,
            scope.text(feed.title)?,
            time(feed.updated)?,
        );
        result.metadata = scope.metadata(theirs::Source {
            authors: feed.authors,
            categories: feed.categories,
            contributors: feed.contributors,
            generator: feed.generator,
            icon: feed.icon,
            links: feed.links,
            logo: feed.logo,
            rights: feed.rights,
            subtitle: feed.subtitle,
            ..theirs::Source::default()
        })?;
        result.metadata.extensions = scope.extensions(&feed.extensions)?;
        result.metadata.common = common(feed.lang, feed.base)?;
        result.entries = each(feed.entries, |entry| scope.entry(entry))?;
        Ok(result)
    }
}

/// Fails at the first value that Atom does not allow, or a prefix that only its feed declares.
impl TryFrom<theirs::Entry> for Entry {
    type Error = InvalidValue;

    fn try_from(entry: theirs::Entry) -> Checked<Self> {
        Scope::top().entry(entry)
    }
}

/// The namespace of each prefix that is declared.
#[derive(Clone)]
struct Scope(BTreeMap<String, String>);

impl Scope {
    fn top() -> Self {
        Self([(DUBLIN_CORE.0.to_owned(), DUBLIN_CORE.1.to_owned())].into())
    }

    fn with(&self, namespaces: &BTreeMap<String, String>) -> Self {
        let mut scope = self.clone();
        scope.0.extend(namespaces.clone());
        scope
    }

    fn entry(&self, entry: theirs::Entry) -> Checked<Entry> {
        let scope = self.with(&entry.namespaces);
        let title = scope.text(entry.title)?;
        let mut result = Entry::new(entry.id.trim().parse()?, title, time(entry.updated)?);
        result.published = entry.published.map(time).transpose()?;
        result.authors = each(entry.authors, |person| scope.person(person))?;
        result.contributors = each(entry.contributors, |person| scope.person(person))?;
        result.categories = each(entry.categories, category)?;
        result.links = each(entry.links, link)?;
        result.rights = scope.optional_text(entry.rights)?;
        result.summary = scope.optional_text(entry.summary)?;
        result.extensions = scope.extensions(&entry.extensions)?;
        if let Some(source) = entry.source {
            result.source = Some(Box::new(scope.source(source)?));
        }
        if let Some(content) = entry.content {
            result.content_common = common(content.lang.clone(), content.base.clone())?;
            result.content = Some(scope.content(content)?);
        }
        Ok(result)
    }

    /// It stands for a missing title and time with an empty one and 1970.
    fn source(&self, source: theirs::Source) -> Checked<Source> {
        let (title, updated) = (self.text(source.title.clone())?, time(source.updated)?);
        Ok(Source {
            id: parsed(Some(source.id.clone()))?,
            title: (!source.title.is_empty()).then_some(title),
            updated: (updated != Timestamp::EPOCH).then_some(updated),
            metadata: self.metadata(source)?,
        })
    }

    fn metadata(&self, source: theirs::Source) -> Checked<Metadata> {
        Ok(Metadata {
            subtitle: self.optional_text(source.subtitle)?,
            authors: each(source.authors, |person| self.person(person))?,
            contributors: each(source.contributors, |person| self.person(person))?,
            categories: each(source.categories, category)?,
            links: each(source.links, link)?,
            generator: source.generator.map(generator).transpose()?,
            icon: parsed(source.icon)?,
            logo: parsed(source.logo)?,
            rights: self.optional_text(source.rights)?,
            ..Metadata::default()
        })
    }

    fn person(&self, person: theirs::Person) -> Checked<Person> {
        Ok(Person {
            uri: parsed(person.uri)?,
            email: parsed(person.email)?,
            extensions: self.extensions(&person.extensions)?,
            ..Person::new(person.name)
        })
    }

    fn optional_text(&self, text: Option<theirs::Text>) -> Checked<Option<Text>> {
        text.map(|text| self.text(text)).transpose()
    }

    fn text(&self, text: theirs::Text) -> Checked<Text> {
        let body = match text.r#type {
            theirs::TextType::Text => TextBody::Plain(text.value),
            theirs::TextType::Html => TextBody::Html(text.value),
            theirs::TextType::Xhtml => TextBody::Xhtml(self.xhtml(&text.value)?),
        };
        let common = common(text.lang, text.base)?;
        Ok(Text { body, common })
    }

    /// RFC 4287 section 4.1.3.3.
    fn content(&self, content: theirs::Content) -> Checked<Content> {
        if let Some(address) = parsed(content.src)? {
            let media_type = parsed(content.content_type)?;
            return Ok(Content::OutOfLine(
                address,
                media_type,
                LinkExtensions::default(),
            ));
        }
        let value = content.value.unwrap_or_default();
        let media_type: MediaType = match content.content_type.as_deref() {
            None | Some("text") => return Ok(Content::Text(value)),
            Some("html") => return Ok(Content::Html(value)),
            Some("xhtml") => return Ok(Content::Xhtml(self.xhtml(&value)?)),
            Some(other) => other.parse()?,
        };
        Ok(match media_type.carriage() {
            Carriage::Xml => Content::Xml(media_type, value.trim().parse()?),
            Carriage::Text => Content::OtherText(media_type, value),
            Carriage::Base64 => {
                let bytes = BASE64_STANDARD.decode(value.split_whitespace().collect::<String>());
                Content::Binary(media_type, bytes.map_err(|_| BASE64.broken_by(&value))?)
            }
        })
    }

    /// Its markup includes the `div`, and ours does not. A `div` that says more is kept.
    fn xhtml(&self, markup: &str) -> Checked<Xhtml> {
        let plain_div = format!("<div xmlns=\"{}\">", xml::XHTML);
        if let Some(rest) = markup.trim().strip_prefix(&plain_div)
            && let Some(inner) = rest.strip_suffix("</div>")
            && let Ok(inner) = inner.parse()
        {
            return Ok(inner);
        }
        markup.parse().or_else(|invalid| {
            let mut declaring = "<div".to_owned();
            for (prefix, namespace) in &self.0 {
                xml::push_attribute(&mut declaring, &format!("xmlns:{prefix}"), namespace);
            }
            format!("{declaring}>{markup}</div>")
                .parse()
                .map_err(|_| invalid)
        })
    }

    fn extensions(&self, map: &ExtensionMap) -> Checked<Vec<Element>> {
        each(
            map.values().flat_map(BTreeMap::values).flatten(),
            |extension| {
                let mut markup = String::new();
                self.write(extension, &[], &mut markup);
                markup.parse()
            },
        )
    }

    /// `declared` has the prefixes that the elements around it declare.
    fn write(&self, extension: &Extension, declared: &[&str], out: &mut String) {
        let mut declared = declared.to_vec();
        let own_prefix = prefix_of(&extension.name);
        out.extend(["<", &extension.name]);
        for (name, value) in &extension.attrs {
            // Its reader keeps only the local names of attributes, so `xmlns:geo` becomes `geo`.
            if Some(name.as_str()) == own_prefix && value.parse::<Iri>().is_ok() {
                xml::push_attribute(out, &format!("xmlns:{name}"), value);
                declared.push(name);
            } else {
                xml::push_attribute(out, name, value);
                declared.extend(name.strip_prefix("xmlns:"));
            }
        }
        let used = extension.attrs.keys().filter_map(|name| prefix_of(name));
        for prefix in used.chain(own_prefix) {
            if !declared.contains(&prefix)
                && let Some(namespace) = self.0.get(prefix)
            {
                xml::push_attribute(out, &format!("xmlns:{prefix}"), namespace);
                declared.push(prefix);
            }
        }
        out.push('>');
        xml::push_text(out, extension.value.as_deref().unwrap_or(""));
        for child in extension.children.values().flatten() {
            self.write(child, &declared, out);
        }
        out.extend(["</", &extension.name, ">"]);
    }
}

fn prefix_of(name: &str) -> Option<&str> {
    Some(name.split_once(':')?.0)
}

fn each<T, U>(
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(T) -> Checked<U>,
) -> Checked<Vec<U>> {
    items.into_iter().map(convert).collect()
}

/// A blank value counts as none.
fn parsed<T: FromStr>(text: Option<String>) -> Result<Option<T>, T::Err> {
    match text.as_deref().map(str::trim) {
        None | Some("") => Ok(None),
        Some(text) => text.parse().map(Some),
    }
}

fn time(time: theirs::FixedDateTime) -> Checked<Timestamp> {
    time.to_rfc3339().parse()
}

fn common(lang: Option<String>, base: Option<String>) -> Checked<Common> {
    Ok(Common {
        lang: parsed(lang)?,
        base: parsed(base)?,
        ..Common::default()
    })
}

fn category(category: theirs::Category) -> Checked<Category> {
    Ok(Category {
        scheme: parsed(category.scheme)?,
        label: category.label,
        ..Category::new(category.term)
    })
}

fn generator(generator: theirs::Generator) -> Checked<Generator> {
    Ok(Generator {
        name: generator.value,
        uri: parsed(generator.uri)?,
        version: generator.version,
    })
}

fn link(link: theirs::Link) -> Checked<Link> {
    let length = parsed(link.length.clone());
    let length = length.map_err(|_| LENGTH.broken_by(link.length().unwrap_or("")))?;
    let is_alternate = link.rel == "alternate";
    Ok(Link {
        rel: if is_alternate {
            None
        } else {
            parsed(Some(link.rel))?
        },
        media_type: parsed(link.mime_type)?,
        hreflang: parsed(link.hreflang)?,
        title: link.title,
        length,
        ..Link::new(link.href.trim().parse()?)
    })
}

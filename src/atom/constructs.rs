//! The parts that feeds and entries are made of (RFC 4287 sections 3, 4.1.3 and 4.2).

use super::markup::{Element, ForeignAttribute, Xhtml};
use super::values::{Carriage, Digest, Email, EntityTag, LanguageTag, MediaType, Relation};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Iri, IriRef};

/// The attributes that any Atom element may have (section 2).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Common {
    /// `xml:lang`.
    pub lang: Option<LanguageTag>,
    /// `xml:base`.
    pub base: Option<IriRef>,
    /// Attributes in other namespaces.
    pub attributes: Vec<ForeignAttribute>,
}

/// A title, subtitle, summary or rights statement (section 3.1). Strings convert to plain text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// The words, and how they are marked up.
    pub body: TextBody,
    /// Its language and base.
    pub common: Common,
}

/// The three types of [`Text`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextBody {
    /// Shown as it is.
    Plain(String),
    /// HTML source, which the writer escapes.
    Html(String),
    /// Inline XHTML.
    Xhtml(Xhtml),
}

impl From<TextBody> for Text {
    fn from(body: TextBody) -> Self {
        Self {
            body,
            common: Common::default(),
        }
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        TextBody::Plain(text).into()
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl TextBody {
    /// XHTML if that was `wanted` and the schema allows it, else HTML.
    pub(crate) fn from_cleaned(cleaned: crate::syntax::html::Cleaned, wanted: bool) -> Self {
        let mut markup = cleaned.markup;
        markup.truncate(markup.trim_ascii_end().len());
        markup.drain(..markup.len() - markup.trim_ascii_start().len());
        if wanted && !cleaned.is_foreign {
            Self::Xhtml(Xhtml::from_cleaned(markup))
        } else {
            Self::Html(markup)
        }
    }
}

impl Text {
    /// The words without their markup.
    pub(crate) fn plain(&self) -> std::borrow::Cow<'_, str> {
        match &self.body {
            TextBody::Plain(text) => text.into(),
            TextBody::Html(markup) => crate::syntax::html::plain_text(markup).into(),
            TextBody::Xhtml(markup) => crate::syntax::html::plain_text(markup.as_str()).into(),
        }
    }
}

/// An author or a contributor (section 3.2).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Person {
    /// The name that readers show.
    pub name: String,
    /// A page about the person.
    pub uri: Option<IriRef>,
    /// The person's email address.
    pub email: Option<Email>,
    /// Elements in other namespaces.
    pub extensions: Vec<Element>,
    /// The language of the name, and the base of `uri`.
    pub common: Common,
}

impl Person {
    /// A person with only a name.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            uri: None,
            email: None,
            extensions: Vec::new(),
            common: Common::default(),
        }
    }
}

/// A category or tag (section 4.2.2).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Category {
    /// What identifies it.
    pub term: String,
    /// The vocabulary that the term is from.
    pub scheme: Option<Iri>,
    /// What readers show in place of the term.
    pub label: Option<String>,
    /// The label's language.
    pub common: Common,
}

impl Category {
    /// A category with only a term.
    pub fn new(term: impl Into<String>) -> Self {
        Self {
            term: term.into(),
            scheme: None,
            label: None,
            common: Common::default(),
        }
    }
}

/// The program that made a feed (section 4.2.4).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generator {
    /// Its name.
    pub name: String,
    /// A page about it.
    pub uri: Option<IriRef>,
    /// Its version.
    pub version: Option<String>,
}

impl Generator {
    /// A generator with only a name.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            uri: None,
            version: None,
        }
    }
}

/// A reference to another resource (section 4.2.7).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// Where it is.
    pub href: IriRef,
    /// What it is to this feed or entry. Nothing means `alternate`.
    pub rel: Option<Relation>,
    /// Its media type.
    pub media_type: Option<MediaType>,
    /// Its language.
    pub hreflang: Option<LanguageTag>,
    /// Words about it.
    pub title: Option<String>,
    /// Its size in bytes.
    pub length: Option<u64>,
    /// Its digests, entity tag and time of change.
    pub link_extensions: LinkExtensions,
    /// The title's language, and the base of `href`.
    pub common: Common,
}

impl Link {
    /// An `alternate` link.
    pub fn new(href: IriRef) -> Self {
        let (link_extensions, common) = Default::default();
        Self {
            href,
            rel: None,
            media_type: None,
            hreflang: None,
            title: None,
            length: None,
            link_extensions,
            common,
        }
    }

    pub(crate) fn to(rel: &'static str, href: IriRef, media_type: Option<MediaType>) -> Self {
        Self {
            rel: Some(Relation::registered(rel)),
            media_type,
            ..Self::new(href)
        }
    }

    pub(crate) fn relation(&self) -> &str {
        Relation::short(self.rel.as_ref().map(Relation::as_str))
    }

    /// For an alternate link, what no other may share with it (sections 4.1.1 and 4.1.2).
    pub(crate) fn alternate_kind(&self) -> Option<(String, String)> {
        let (media_type, hreflang) = (
            self.media_type.as_ref().map(MediaType::as_str),
            self.hreflang.as_ref().map(LanguageTag::as_str),
        );
        super::validate::alternate_kind(self.relation(), media_type, hreflang)
    }
}

/// The attributes of the Atom Link Extensions draft. Other validators reject all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkExtensions {
    /// At most one for each hash function.
    pub digests: Vec<Digest>,
    /// The resource's HTTP entity tag.
    pub etag: Option<EntityTag>,
    /// When the resource last changed.
    pub modified: Option<Timestamp>,
}

/// What an entry holds or points to (section 4.1.3).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Plain text.
    Text(String),
    /// HTML source, which the writer escapes.
    Html(String),
    /// Inline XHTML.
    Xhtml(Xhtml),
    /// An inline document of an XML media type.
    Xml(MediaType, Element),
    /// Text of a `text/*` media type.
    OtherText(MediaType, String),
    /// Bytes of any other media type, written as Base64. The entry needs a summary.
    Binary(MediaType, Vec<u8>),
    /// The address and media type of content that is elsewhere. The entry needs a summary.
    OutOfLine(IriRef, Option<MediaType>, LinkExtensions),
}

impl From<TextBody> for Content {
    fn from(body: TextBody) -> Self {
        match body {
            TextBody::Plain(text) => Self::Text(text),
            TextBody::Html(markup) => Self::Html(markup),
            TextBody::Xhtml(markup) => Self::Xhtml(markup),
        }
    }
}

impl Content {
    /// Section 4.1.2.
    pub(crate) fn needs_summary(&self) -> bool {
        matches!(self, Self::Binary(..) | Self::OutOfLine(..))
    }

    /// A reader would decode it wrongly, since the media type alone decides that (section 4.1.3.3).
    pub(super) fn contradicts_its_type(&self) -> bool {
        match self {
            Self::Xml(media_type, _) => media_type.carriage() != Carriage::Xml,
            Self::OtherText(media_type, _) => media_type.carriage() != Carriage::Text,
            Self::Binary(media_type, _) => media_type.carriage() != Carriage::Base64,
            _ => false,
        }
    }
}

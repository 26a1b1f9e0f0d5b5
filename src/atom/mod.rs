//! The Atom Syndication Format (RFC 4287), with nothing about blogs.
//!
//! Build a [`Feed`] or an [`Entry`] and call `to_xml`, or check any document with [`validate`].
//! Values with a syntax of their own are types that come from [`str::parse`].
//!
//! ```
//! use atomgen::atom::{Content, Entry, Feed, Link, Person};
//!
//! let updated = "2024-03-01T10:00:00Z".parse()?;
//! let mut entry = Entry::new("tag:example.org,2024:first".parse()?, "Fish & chips", updated);
//! entry.links.push(Link::new("https://example.org/first/".parse()?));
//! entry.content = Some(Content::Html("<p>Hello</p>".into()));
//!
//! let mut feed = Feed::new("tag:example.org,2024:feed".parse()?, "Field notes", updated);
//! feed.metadata.authors.push(Person::new("A. Writer"));
//! feed.entries.push(entry);
//!
//! assert!(feed.to_xml()?.contains("<title>Fish &amp; chips</title>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod constructs;
mod markup;
mod model;
mod namespaces;
pub(crate) mod security;
#[cfg(feature = "atom_syndication")]
mod syndication;
mod to_xml;
mod validate;
mod values;
pub(crate) mod write;

pub use crate::syntax::checked::InvalidValue;
pub use crate::syntax::iri::{Id, Iri, IriRef};
pub use constructs::{
    Category, Common, Content, Generator, Link, LinkExtensions, Person, Text, TextBody,
};
pub(crate) use markup::split_name;
pub use markup::{Element, ForeignAttribute, Xhtml};
pub use model::{DeletedEntry, Entry, Feed, Metadata, Source};
pub(crate) use namespaces::{ATOM, HISTORY, XML_ENCRYPTION};
pub use security::{Signed, decrypt, verify};
pub(crate) use validate::faults;
pub use validate::validate;
pub(crate) use values::Carriage;
pub use values::{Digest, Email, EntityTag, HashAlgorithm, LanguageTag, MediaType, Relation};

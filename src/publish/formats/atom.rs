//! Atom (RFC 4287). [`crate::atom`] has its model and its writer.

use super::feed_format::{FeedEntry, FeedFormat, Item};
use crate::atom::security::Signer;
use crate::atom::{ATOM, Feed, Source, write};
use crate::diagnostic::Diagnostic;
use crate::syntax::iri::IriRef;
use crate::syntax::slug::short_hash;
use crate::syntax::xml::Writer;

pub(in crate::publish) struct Atom<'a> {
    /// Gives each entry a signature that goes wherever the entry is copied.
    pub signer: Option<&'a Signer>,
    /// The feed that a signed entry names as its own.
    pub source: &'a Source,
}

impl Atom<'_> {
    /// A feed need not name its generator, but others' feeds begin otherwise, mostly with a title.
    pub(super) fn is_ours(start: &str) -> bool {
        let root = format!("<feed xmlns=\"{ATOM}\"");
        let beginnings = [Writer::DECLARATION.trim_end(), &root, "  <id>"];
        let mut lines = start.lines();
        beginnings
            .iter()
            .all(|beginning| lines.next().is_some_and(|line| line.starts_with(beginning)))
    }
}

impl FeedFormat for Atom<'_> {
    fn item(&self, FeedEntry { entry, .. }: &FeedEntry) -> Result<Item, Diagnostic> {
        let Some(signer) = self.signer else {
            return Ok(Item(write::entry_in_feed(entry).into()));
        };
        let xml_id = format!("entry-{}", short_hash(entry.id.as_str(), 16));
        let unsigned = write::entry_to_sign(entry, self.source, &xml_id);
        Ok(Item(signer.sign(unsigned, Some(&xml_id))?.into()))
    }

    fn document(&self, head: &Feed, _: &IriRef, items: &[Item]) -> Result<String, Diagnostic> {
        Ok(write::feed(head, items.iter().map(|item| &item.0)))
    }
}

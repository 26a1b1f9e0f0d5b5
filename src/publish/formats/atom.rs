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
    /// A feed need not name its generator, but others' documents begin otherwise, mostly with a
    /// title. The marker of a merge conflict may stand between our lines.
    pub(super) fn is_ours(start: &str) -> bool {
        let mut lines = start.lines().filter(|line| !line.starts_with("<<<<<<<"));
        let mut next_is = |beginnings: &[&str]| {
            let line = lines.next().unwrap_or("");
            beginnings.iter().any(|start| line.starts_with(start))
        };
        let [feed, entry] = ["feed", "entry"].map(|root| format!("<{root} xmlns=\"{ATOM}\""));
        next_is(&[Writer::DECLARATION.trim_end()])
            && next_is(&[&feed, &entry])
            && next_is(&["  <id>", "  <ds:Signature "])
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

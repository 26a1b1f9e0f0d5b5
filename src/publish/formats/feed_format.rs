//! What a format for feeds is given, and what it must do.

use std::sync::Arc;

use crate::atom::{Entry, Feed};
use crate::diagnostic::Diagnostic;

/// A post as a format receives it. Atom is the model for all of them.
pub(in crate::publish) struct FeedEntry {
    pub entry: Entry,
}

/// An entry as one format writes it, which all the feeds that hold it share.
#[derive(Clone)]
pub(in crate::publish) struct Item(pub(super) Arc<str>);

pub(in crate::publish) trait FeedFormat {
    /// The entry as it stands in any feed of this format.
    fn item(&self, entry: &FeedEntry) -> Result<Item, Diagnostic>;

    /// The feed that `head` describes, with `items` in place of its entries.
    fn document(&self, head: &Feed, items: &[Item]) -> String;
}

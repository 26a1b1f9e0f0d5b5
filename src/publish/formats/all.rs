//! The list of formats.

use super::atom::Atom;
use super::feed_format::FeedFormat;
use super::json::JsonFeed;
use super::rss::Rss;
use crate::built::feeds::XML_MARK;
use crate::site::settings::Format;

pub(in crate::publish) struct Formats<'a> {
    pub atom: Atom<'a>,
}

impl Formats<'_> {
    pub(in crate::publish) fn get(&self, format: Format) -> &dyn FeedFormat {
        match format {
            Format::Atom => &self.atom,
            Format::Rss => &Rss,
            Format::Json => &JsonFeed,
        }
    }
}

/// Whether a file that has this `start` is a feed or a list of feeds as atomgen writes it.
pub(crate) fn is_ours(start: &str) -> bool {
    start.contains(XML_MARK) || Atom::is_ours(start) || JsonFeed::is_ours(start)
}

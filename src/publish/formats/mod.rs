//! The kinds of file that a build writes, a file each.
//!
//! A format for feeds implements [`FeedFormat`]. `html` and `opml` list the feeds.

mod atom;
mod feed_format;
pub(super) mod html;
pub(super) mod opml;
pub(crate) mod preview;

pub(super) use atom::Atom;
pub(super) use feed_format::{FeedEntry, FeedFormat, Item};

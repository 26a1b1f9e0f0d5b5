//! The kinds of file that a build writes, a file each.
//!
//! A format for feeds implements `FeedFormat`, and has a line in `all`. `html` and `opml` list
//! the feeds.

mod all;
mod atom;
mod feed_format;
pub(crate) mod html;
mod json;
pub(super) mod opml;
mod rss;

pub(super) use all::Formats;
pub(crate) use all::is_ours;
pub(super) use atom::Atom;
pub(super) use feed_format::{FeedEntry, Item};

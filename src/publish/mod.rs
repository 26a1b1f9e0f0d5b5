//! Which entries go into which documents, and writing them all.
//!
//! Entry point: [`Publication::write`]. The `plan` says which posts each feed holds. `documents`
//! renders each post once, as an `entry`, and hands that to the `open_feeds`, which write a feed
//! in each of its `formats` as soon as it is complete. Files reach the disk through `output`.

mod archives;
mod body_cache;
mod checks;
mod documents;
mod entry;
pub(crate) mod formats;
mod former_files;
mod groups;
mod listings;
mod open_feeds;
pub(crate) mod other_feeds;
pub(crate) mod output;
mod pages;
mod plan;
mod planned_feed;
pub(crate) mod preview;
mod protect;
mod publication;
pub(crate) mod replace;
pub(crate) mod selection;

pub(crate) use body_cache::BodyCache;
pub(crate) use entry::EntryMaker;
pub(crate) use publication::Publication;

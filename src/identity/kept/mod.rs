//! The ids that subscribers have from the generator's own feeds. Entry point: [`Keeper`].
//!
//! Feeds that make their ids in one way share a style, and a post's record has its id in each
//! style. An item that is no post has no record: its id gets back the address that the site had
//! when the style was first seen. `docs/ids.md` describes what is stored.

mod address;
mod items;
mod keeper;
mod style;

pub(crate) use items::{FeedIds, ItemId, Subject};
pub(crate) use keeper::{Keeper, KeptFeed, KeptSummary};

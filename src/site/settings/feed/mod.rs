//! Which feeds a site has: the `[feed]` table, and a `[[feeds]]` table for each named feed.

mod choices;
mod named;
mod paths;
mod selection;
mod table;

pub(crate) use choices::{BodyStyle, ContentKind, Format, Formulas, Grouping, Order};
pub(crate) use named::NamedFeed;
pub(crate) use paths::{OPML_PATH, OWNED_FOLDERS, PAGE_PATH, PathRule, USUAL_FEED_NAMES};
pub(crate) use selection::Selection;
pub(crate) use table::FeedSettings;
pub(super) use table::KEYS;

//! Someone else's feeds, as a subscriber's reader would see them.
//!
//! [`find`] lists those of a built folder, and [`FeedFile`] reads one.

mod atom;
mod file;
mod finding;
mod json;
mod keys;
#[cfg(any(test, fuzzing))]
pub(crate) mod oracle;
mod places;
mod rss;
mod seen;
#[cfg(test)]
mod tests;

pub(crate) use crate::syntax::xml::forgiving::Repair;
pub(crate) use file::{FeedFile, read};
pub(crate) use finding::{find, is_feed_file, starts_like_feed};
pub(crate) use keys::{bare, link_key, site_name, title_key, without_parameters, without_tracking};
pub(crate) use places::{FeedPlaces, Field, ItemPlaces, Kind, Syntax};
pub(crate) use seen::{Format, SeenFeed, SeenItem};

//! Someone else's feeds, as a subscriber's reader would see them.
//!
//! [`is_feed_file`] tells them from other files, and [`FeedFile`] reads one.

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
pub(crate) use finding::{JSON_MARK, XML_MARK, is_feed_file};
pub(crate) use keys::{bare, link_key, site_name, title_key, without_parameters, without_tracking};
pub(crate) use places::{Field, ItemPlaces, Kind, Syntax};
pub(crate) use seen::{Format, SeenFeed, SeenItem, ZONE_SECONDS};

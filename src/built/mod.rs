//! What the site's generator wrote: its pages and its feeds. This knows only a folder's path.
//!
//! Entry point: [`BuiltSite::read`].

pub(crate) mod addresses;
mod charset;
mod facts;
pub(crate) mod feeds;
pub(crate) mod folder;
pub(crate) mod layout;
mod linked_data;
pub(crate) mod scan;
mod site;
mod titles;
pub(crate) mod words;

pub(crate) use facts::Stated;
pub(crate) use site::BuiltSite;

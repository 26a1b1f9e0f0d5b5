//! What the site's generator wrote: its pages and its feeds. This knows only a folder's path.

pub(crate) mod feeds;
pub(crate) mod folder;
pub(crate) mod scan;
pub(crate) mod words;

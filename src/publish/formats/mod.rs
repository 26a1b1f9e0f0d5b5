//! The kinds of file that a build writes, a file each.

pub(crate) mod html;
pub(super) mod opml;

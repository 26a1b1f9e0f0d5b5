//! Bodies from the site as its generator built it.
//!
//! With `find`, the entry point is [`BuiltPages`], and `extract` cuts each body out of the page
//! that was found for its post. Without `find` it is [`body_at_link`].

mod at_link;
mod extract;
mod pages;
mod tree;

pub(super) use at_link::body_at_link;
pub(crate) use pages::BuiltPages;

//! Links and bodies from the site as its generator built it.
//!
//! With `find`, the entry point is [`BuiltPages`]: `finding` gives each post its page, and
//! `extract` cuts the body out of that. Both go by the `words` of the post's own Markdown.
//! Without `find` it is [`body_at_link`].

mod at_link;
mod blanking;
mod extract;
mod finding;
mod folder;
mod outer_block;
mod pages;
mod post_text;
mod tree;
mod words;

pub(super) use at_link::body_at_link;
pub(crate) use pages::BuiltPages;

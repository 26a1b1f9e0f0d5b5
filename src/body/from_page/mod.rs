//! Bodies from the site as its generator built it. Entry points: [`BuiltPages`] with `find`, and
//! [`page_at_link`] without.
//!
//! A `page` is parsed once, and its hidden parts are removed. The post's words then show which
//! element holds it (`container`). That element often has more before and after the post's `own`
//! parts (`edges`). A sample of the site's pages decides whether the theme put that there
//! (`votes`). `extract` takes these steps in order, and `checks` compares the result with the
//! Markdown.
//!
//! The comparison has three terms. A *run* is three consecutive words of the post. A *hit* is a
//! place where the page has a run. A *mark* is a link, a picture or a short block of the post,
//! which has too few words to be found by runs.

mod at_link;
mod checks;
mod container;
mod controls;
mod edges;
mod ends;
mod extract;
mod links;
mod members;
mod outline;
mod own;
mod page;
mod pages;
mod protected;
mod title;
mod votes;

pub(super) use at_link::page_at_link;
pub(super) use extract::{FromPage, Request};
pub(crate) use pages::BuiltPages;

//! Bodies from the site as its generator built it. Entry points: [`BuiltPages`] with `find`, and
//! [`page_at_link`] without.
//!
//! A `page` is parsed once, and loses what it hides. The post's words then show which element holds
//! it (`container`). What stands in there before and after the post's `own` parts is the theme's or
//! a component's (`edges`), and a sample of the site's pages decides which (`votes`). `extract`
//! takes those steps in order, and `checks` compares the result with the Markdown.

mod at_link;
mod checks;
mod container;
mod controls;
mod edges;
mod ends;
mod extract;
mod links;
mod locked;
mod members;
mod outline;
mod own;
mod page;
mod pages;
mod title;
mod votes;

pub(super) use at_link::page_at_link;
pub(super) use extract::{FromPage, Request};
pub(crate) use pages::BuiltPages;

//! `write_pages`: a page for each post, a home page, and the files that they use.
//!
//! Entry point: [`Pages`]. The `layout` says which file each address leads to. Each post's entry
//! becomes a page through the `view`, and the `addresses` in it tell which `sources` to publish as
//! `copies`. The `list` in the output remembers all these files, so that they go when their post does.

mod addresses;
mod copies;
mod dead_links;
mod layout;
mod list;
mod sources;
mod view;
mod writer;

pub(super) use copies::Copier;
pub(super) use writer::{Pages, STYLE, remove_all};

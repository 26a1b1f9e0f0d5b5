//! Files become posts: walk, decode, split and resolve. Entry point: [`Catalog::read`].

mod atom_table;
mod attachments;
pub(crate) mod batch;
mod catalog;
mod content;
mod digests;
mod fingerprint;
mod history;
mod load;
mod post;
mod reading;
mod resolve;
mod walk;

pub(crate) use atom_table::as_replies;
pub(crate) use attachments::asset_folder;
pub(crate) use catalog::Catalog;
pub(crate) use digests::DigestCache;
pub(crate) use fingerprint::*;
pub(crate) use load::{forbidden_character, has_too_many_signs, lock_if_large};
pub(crate) use post::Post;
pub use post::{Absence, LeftOut};
pub(crate) use reading::Reading;

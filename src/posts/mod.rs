//! Files become posts: walk, decode, split and resolve. Entry point: [`Catalog::read`].

mod atom_table;
mod attachments;
pub(crate) mod batch;
mod catalog;
mod content;
mod cover;
mod dates;
mod digests;
mod fingerprint;
mod history;
mod labels;
mod learn_rule;
mod lfs;
mod link;
mod load;
mod measure;
mod post;
mod post_file;
mod reading;
mod resolve;
mod standalone;
mod submodules;
mod title;
mod visibility;
mod walk;

pub(crate) use atom_table::as_replies;
pub(crate) use attachments::asset_folder;
pub(crate) use catalog::Catalog;
pub(crate) use digests::DigestCache;
pub(crate) use fingerprint::*;
pub(crate) use learn_rule::{Learned, learn_rule};
pub(crate) use load::{forbidden_character, has_too_many_signs, lock_if_large};
pub use post::{Absence, LeftOut};
pub(crate) use post::{Exposure, Post};
pub(crate) use reading::Reading;

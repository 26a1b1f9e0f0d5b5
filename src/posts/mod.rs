//! Files become posts: walk, decode, split and resolve.
//!
//! Entry points: [`Catalog::read_with_pages`], and [`Catalog::read`] where there are no pages.

mod atom_table;
mod attachments;
mod authors;
pub(crate) mod batch;
mod candidate;
mod candidates;
mod catalog;
mod choosing;
mod content;
mod cover;
mod dates;
mod digests;
mod disagreements;
mod finding;
mod fingerprint;
mod history;
mod labels;
mod learn_rule;
mod lfs;
mod link;
mod load;
mod measure;
mod other_markup;
mod pictures;
mod post;
mod post_file;
mod reading;
mod resolve;
mod shown_text;
mod submodules;
mod title;
mod visibility;
mod walk;
mod with_pages;
pub(crate) mod words;

pub(crate) use atom_table::as_replies;
pub(crate) use attachments::asset_folder;
pub(crate) use catalog::Catalog;
pub(crate) use choosing::LockedPosts;
pub(crate) use digests::DigestCache;
pub(crate) use fingerprint::*;
pub(crate) use learn_rule::{Learned, learn_rule};
pub(crate) use lfs::Pointer;
pub(crate) use load::{forbidden_character, has_too_much_markup, lock_if_large};
pub(crate) use measure::FETCH_LFS;
pub(crate) use pictures::{Pictures, Whereabouts, missing_picture};
pub use post::{Absence, LeftOut};
pub(crate) use post::{Exposure, Post, Presence};
pub(crate) use reading::Reading;
pub(crate) use with_pages::{FoundPage, FoundPages};

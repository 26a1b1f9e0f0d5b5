//! A post's body as safe HTML or XHTML with absolute addresses. Entry point: [`Renderer::render`].
//!
//! It comes from the post's `markdown`, or `from_page` in the built site. Either is parsed once into
//! a `tree`, which loses what is hidden and records each `removal`. Then come `translate` and the
//! `finish`. HTML that atomgen wrote itself can skip the tree.

mod direction;
mod excerpts;
mod finish;
mod forms;
mod formulas;
pub(crate) mod from_page;
mod markdown;
mod removal;
mod render;
mod repeated_title;
mod report;
mod translate;
mod tree;
mod variables;
mod written;

pub(crate) use finish::Body;
pub use removal::{Reason, Removal};
pub(crate) use render::*;

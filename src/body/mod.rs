//! A post's body as safe HTML or XHTML with absolute addresses. Entry point: [`Renderer::render`].
//!
//! It comes from the post's `markdown`, or from its page in the built site (`from_page`). Both end in the
//! same cleaner, which HTML that atomgen wrote itself can skip.

mod direction;
mod excerpts;
mod finish;
mod formulas;
pub(crate) mod from_page;
mod markdown;
mod render;
mod repeated_title;
mod report;
mod variables;
mod written;

pub(crate) use finish::Body;
pub(crate) use render::*;

//! A post's body as safe HTML or XHTML with absolute addresses. Entry point: [`Renderer::render`].
//!
//! It comes from the post's `markdown`, or from its page in the `built` site. Both end in the
//! same cleaner, which HTML that atomgen wrote itself can skip.

pub(crate) mod built;
mod direction;
mod excerpts;
mod finish;
mod formulas;
mod markdown;
mod render;
mod repeated_title;
mod report;
mod variables;
mod written;

pub(crate) use finish::Body;
pub(crate) use render::*;

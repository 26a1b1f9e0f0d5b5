//! Writes out what only the site's styles, controls and scripts showed. Entry point: [`translate`].
//!
//! It runs on a body from either source, once hidden parts and the theme's are gone, and before
//! controls and classes go.

pub(super) mod code;
mod drawn_formulas;
mod side_notes;

use super::report::Reporter;
use super::tree::BodyTree;
use crate::posts::Post;

#[derive(Clone, Copy)]
pub(super) enum Source {
    Markdown,
    Page,
}

pub(super) struct Context<'a> {
    pub source: Source,
    pub post: &'a Post,
    /// The post's own text, which is only evidence. It may hold locked parts.
    pub markdown: &'a str,
    pub reporter: &'a Reporter<'a>,
    pub sanitize: bool,
}

pub(super) fn translate(body: &mut BodyTree, context: &Context<'_>) {
    if let Source::Page = context.source {
        drawn_formulas::show_once(body);
        code::as_plain_lines(&mut body.tree);
    }
    if context.sanitize {
        side_notes::set_apart(&mut body.tree);
    }
}

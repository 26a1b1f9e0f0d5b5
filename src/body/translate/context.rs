//! What the translation knows besides the body.

use crate::body::report::Reporter;
use crate::posts::Post;

#[derive(Clone, Copy)]
pub(in crate::body) enum Source {
    Markdown,
    Page,
}

#[derive(Clone, Copy)]
pub(in crate::body) struct Context<'a> {
    pub source: Source,
    pub post: &'a Post,
    /// The post's own text, which is only evidence.
    pub markdown: &'a str,
    pub reporter: &'a Reporter<'a>,
    pub sanitize: bool,
}

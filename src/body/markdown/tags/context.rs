//! What the template tags of one post can see and use.

use super::template_files::TemplateFiles;
use crate::body::markdown::addresses::Addresses;
use crate::body::report::Reporter;
use crate::posts::Post;
use crate::site::conventions::{Conventions, TagSyntax};
use crate::site::settings::{SiteInfo, Templates};
use crate::syntax::data::Layers;

#[derive(Clone, Copy)]
pub(in crate::body) struct TagContext<'a> {
    pub syntax: TagSyntax,
    pub site: &'a SiteInfo,
    pub conventions: &'a dyn Conventions,
    /// The user's, from `atomgen.toml`.
    pub templates: &'a Templates,
    /// The site's own.
    pub template_files: &'a TemplateFiles<'a>,
    pub post: &'a Post,
    pub front: &'a Layers<'a>,
    pub addresses: &'a Addresses<'a>,
    pub reporter: &'a Reporter<'a>,
}

/// Turns Markdown into HTML in the site's dialect, unless that goes past a limit.
pub(in crate::body::markdown) type Markdownify<'a> = &'a dyn Fn(&str) -> Option<String>;

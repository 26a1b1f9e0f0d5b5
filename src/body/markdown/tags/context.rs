//! What the template tags of one post can see and use.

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
    pub templates: &'a Templates,
    pub post: &'a Post,
    pub front: &'a Layers<'a>,
    pub addresses: &'a Addresses<'a>,
    pub reporter: &'a Reporter<'a>,
}

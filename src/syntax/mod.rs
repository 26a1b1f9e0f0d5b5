//! Formats that know nothing of blogs.

pub(crate) mod checked;
pub(crate) mod data;
pub(crate) mod date;
pub(crate) mod html;
pub(crate) mod iri;
pub(crate) mod jinja;
pub(crate) mod liquid;
pub(crate) mod paths;
pub(crate) mod protected;
pub(crate) mod scan;
pub(crate) mod slug;
pub(crate) mod source;
pub(crate) mod tag_marks;
pub(crate) mod template;
pub(crate) mod xml;

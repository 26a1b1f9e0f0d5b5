//! XML 1.0, with no knowledge of Atom: escaping, writing, and reading within limits.

mod escape;
pub(crate) mod forgiving;
mod read;
mod strict;
mod writer;

pub(crate) use escape::{
    escaped, find_forbidden, is_plain_name, push_attribute, push_escaped, push_text,
    without_forbidden,
};
pub(crate) use read::{child, children, decode, decode_in_place, parse, text_of};
pub(crate) use strict::{check_declaration, find_emptied_prefix};
pub(crate) use writer::Writer;

pub(crate) const XHTML: &str = "http://www.w3.org/1999/xhtml";

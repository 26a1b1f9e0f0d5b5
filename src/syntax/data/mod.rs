//! Front matter and configuration in any syntax, as one tree of values that knows its lines.
//!
//! Values are gray_matter's [`Pod`]. It splits ordinary front matter, but its `Engine` can return
//! neither positions nor warnings, so the readers here fill the tree themselves. Every scalar is a
//! string, spelled as it was typed.

mod by_keys;
mod document;
mod fence;
mod front;
mod header;
mod json;
mod node;
mod reader;
mod script;
mod syntax;
mod toml;
mod tree;
mod yaml;
mod yaml_repair;
mod yaml_simple;

pub(crate) use document::Document;
pub(crate) use front::Headers;
pub(crate) use node::{Layers, Node};

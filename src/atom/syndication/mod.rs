//! Conversions to and from the `Feed` and `Entry` of atom_syndication. docs/library.md says what
//! its types have no room for.

mod from;
mod to;

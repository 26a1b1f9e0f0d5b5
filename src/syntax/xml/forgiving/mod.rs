//! Reads XML as feed readers do, and mends it on the way. Entry point: [`read_forgivingly`].
//!
//! The result is well-formed text and the places of its elements, so that a caller can edit the
//! text and keep all that it does not understand. No second copy of a well-formed text is made.
//!
//! A document that is cut short, or whose structure is broken, is still an error: guessing there
//! would lose items in silence.

mod mend;
mod outline;
mod patched;
mod prolog;
mod references;
mod tag;

pub(crate) use mend::{Holds, read_forgivingly};
pub(crate) use outline::{Attribute, Element};
pub(crate) use patched::Repair;
pub(crate) use references::{attribute_value, text_within};

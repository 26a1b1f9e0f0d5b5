//! Signed and encrypted documents (RFC 4287 section 5).
//!
//! Canonicalization and all cryptography are bergshamra's, behind the `crypto` feature. Its own
//! signer and verifier are not used: they take every `id` attribute for an XML id, and so refuse
//! a feed in which two XHTML entries have a heading of the same name.

mod algorithms;
mod encoded;
mod encryption;
mod failure;
mod keys;
#[cfg_attr(not(feature = "crypto"), path = "absent.rs")]
mod primitives;
mod sign;
mod verify;

pub use encryption::decrypt;
pub(crate) use encryption::{CIPHERS, encrypt};
pub(crate) use keys::{KeyKind, holds_private_key, load_key};
pub(crate) use primitives::{Key, check_available};
pub(crate) use sign::Signer;
pub use verify::{Signed, verify};

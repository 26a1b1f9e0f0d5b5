//! Stands in for `primitives.rs` without the `crypto` feature. No key can be loaded, so nothing
//! else here is ever reached.

use std::convert::Infallible;

use super::algorithms::Part;
use crate::diagnostic::Diagnostic;

const ABSENT: &str = "this atomgen was built without signing and encryption";

pub(crate) fn check_available() -> Result<(), Diagnostic> {
    Err(Diagnostic::error("no-crypto", ABSENT).with_help(
        "install it with `cargo install --locked --path . --features crypto` in its source folder",
    ))
}

pub(crate) struct Key {
    never: Infallible,
    pub public_der: Vec<u8>,
    pub certificate_der: Option<Vec<u8>>,
}

impl Key {
    pub(super) fn from_pem(_: &str) -> Option<Self> {
        None
    }

    pub(super) fn sign(&self, _: &str, _: &[u8]) -> Result<Vec<u8>, String> {
        match self.never {}
    }

    pub(super) fn verify(&self, _: &str, _: &[u8], _: &[u8]) -> Result<bool, String> {
        match self.never {}
    }

    pub(super) fn wrap(&self, _: &str, _: &[u8]) -> Result<Vec<u8>, String> {
        match self.never {}
    }

    pub(super) fn unwrap(
        &self,
        _: &str,
        _: [Option<&str>; 2],
        _: &[u8],
    ) -> Result<Vec<u8>, String> {
        match self.never {}
    }
}

pub(super) fn canonical(_: &str, _: Part, _: &str, _: &[&str]) -> Result<Vec<u8>, String> {
    Err(ABSENT.into())
}

pub(super) fn digest(_: &str, _: &[u8]) -> Result<Vec<u8>, String> {
    Err(ABSENT.into())
}

pub(super) fn encrypt(_: &str, _: &[u8]) -> Result<(Vec<u8>, Vec<u8>), String> {
    Err(ABSENT.into())
}

pub(super) fn decrypt(_: &str, _: &[u8], _: &[u8]) -> Result<Vec<u8>, String> {
    Err(ABSENT.into())
}

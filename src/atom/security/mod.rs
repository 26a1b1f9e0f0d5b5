//! Signed and encrypted documents (RFC 4287 section 5).
//!
//! Canonicalization and all cryptography are bergshamra's, behind the `crypto` feature. Its own
//! signer and verifier are not used: they take every `id` attribute for an XML id, and so refuse
//! a feed in which two XHTML entries have a heading of the same name.

mod encryption;
#[cfg_attr(not(feature = "crypto"), path = "absent.rs")]
mod primitives;
mod sign;
mod verify;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::diagnostic::Diagnostic;
pub use encryption::decrypt;
pub(crate) use encryption::{CIPHERS, encrypt};
pub(crate) use primitives::{Key, check_available};
pub(crate) use sign::Signer;
pub use verify::{Signed, verify};

const EXCLUSIVE: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
const ENVELOPED: &str = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
const RSA_SHA256: &str = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
const SHA256: &str = "http://www.w3.org/2001/04/xmlenc#sha256";
/// The one form of OAEP that every version of xmlsec1 reads.
const RSA_OAEP: &str = "http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p";

/// What a PEM file must hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyKind {
    Private,
    /// A certificate or a public key.
    Public,
    Certificate,
}

pub(crate) fn holds_private_key(bytes: &[u8]) -> bool {
    memchr::memmem::find(bytes, b"PRIVATE KEY-----").is_some()
}

/// Finds an RSA key of the wanted kind among the blocks of a PEM file. No message quotes the file.
pub(crate) fn load_key(pem: &[u8], kind: KeyKind) -> Result<Key, Diagnostic> {
    check_available()?;
    let (labels, what, help): (&[&str], _, _) = match kind {
        KeyKind::Private => (
            &["PRIVATE KEY", "RSA PRIVATE KEY"],
            "private key without a passphrase",
            "make one with `openssl genrsa -out feed.pem 3072`",
        ),
        KeyKind::Public => (
            &["CERTIFICATE", "PUBLIC KEY", "RSA PUBLIC KEY"],
            "public key or certificate",
            "make one from the private key with `openssl rsa -in feed.pem -pubout`",
        ),
        KeyKind::Certificate => (
            &["CERTIFICATE"],
            "certificate",
            "make one with `openssl req -x509 -key feed.pem`",
        ),
    };
    let text = String::from_utf8_lossy(pem).replace('\r', "");
    let block = |label: &&str| {
        let (begin, end) = (
            format!("-----BEGIN {label}-----"),
            format!("-----END {label}-----"),
        );
        let body = text.split_once(&begin)?.1.split_once(&end)?.0;
        Some(format!(
            "{begin}\n{}\n{end}\n",
            body.split_whitespace().collect::<Vec<_>>().join("\n")
        ))
    };
    let key = labels
        .iter()
        .filter_map(block)
        .find_map(|block| Key::from_pem(&block));
    key.ok_or_else(|| {
        Diagnostic::error("bad-key", format!("this is not an RSA {what} in PEM form"))
            .with_help(help)
    })
}

fn base64_in(node: roxmltree::Node<'_, '_>) -> Option<Vec<u8>> {
    let mut text = crate::syntax::xml::text_of(node);
    text.retain(|character| !character.is_ascii_whitespace());
    BASE64_STANDARD.decode(text).ok()
}

fn failure(action: &str, cause: String) -> Diagnostic {
    Diagnostic::error("crypto", format!("cannot {action}: {cause}"))
        .with_help("use an RSA key of 2048 to 4096 bits")
}

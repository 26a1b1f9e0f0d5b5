//! Keys, as PEM files hold them.

use super::primitives::{Key, check_available};
use crate::diagnostic::Diagnostic;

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

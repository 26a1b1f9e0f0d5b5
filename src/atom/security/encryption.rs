//! XML Encryption of a document's root, to RSA recipients (RFC 4287 section 5.2).

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use roxmltree::Node;

use super::algorithms::RSA_OAEP;
use super::encoded::base64_in;
use super::failure::failure;
use super::keys::{KeyKind, load_key};
use super::primitives::{self, Key};
use crate::atom::namespaces::{XML_ENCRYPTION, XML_SIGNATURE};
use crate::diagnostic::{Diagnostic, Error};
use crate::syntax::xml::{self, Writer, child};

/// The ciphers that can be chosen, the default first.
pub(crate) const CIPHERS: [(&str, &str); 4] = [
    ("aes256-gcm", "http://www.w3.org/2009/xmlenc11#aes256-gcm"),
    ("aes128-gcm", "http://www.w3.org/2009/xmlenc11#aes128-gcm"),
    ("aes256-cbc", "http://www.w3.org/2001/04/xmlenc#aes256-cbc"),
    ("aes128-cbc", "http://www.w3.org/2001/04/xmlenc#aes128-cbc"),
];

/// Encrypts the root of a document that the Atom writer wrote.
pub(crate) fn encrypt(
    document: &str,
    cipher: &str,
    recipients: &[Key],
) -> Result<String, Diagnostic> {
    let refuse = |cause| failure("encrypt", cause);
    let root = document
        .strip_prefix(Writer::DECLARATION)
        .unwrap_or(document)
        .trim_end();
    let (secret, ciphertext) = primitives::encrypt(cipher, root.as_bytes()).map_err(refuse)?;
    let wrapped: Vec<_> = recipients
        .iter()
        .map(|key| key.wrap(RSA_OAEP, &secret))
        .collect::<Result<_, _>>()
        .map_err(refuse)?;
    let cipher_data = |xml: &mut Writer, bytes: &[u8]| {
        xml.start("CipherData").children(|xml| {
            xml.start("CipherValue")
                .text(&BASE64_STANDARD.encode(bytes))
        });
    };
    let mut xml = Writer::document();
    xml.start("EncryptedData")
        .attribute("xmlns", XML_ENCRYPTION)
        .attribute("Type", &format!("{XML_ENCRYPTION}Element"))
        .children(|xml| {
            xml.start("EncryptionMethod")
                .attribute("Algorithm", cipher)
                .empty();
            xml.start("ds:KeyInfo")
                .attribute("xmlns:ds", XML_SIGNATURE)
                .children(|xml| {
                    for secret in &wrapped {
                        xml.start("EncryptedKey").children(|xml| {
                            xml.start("EncryptionMethod")
                                .attribute("Algorithm", RSA_OAEP)
                                .empty();
                            cipher_data(xml, secret);
                        });
                    }
                });
            cipher_data(xml, &ciphertext);
        });
    Ok(xml.finish())
}

/// Decrypts `document`, which findings call `name`, with the private key in `key_pem`.
///
/// # Errors
///
/// If the document is not encrypted to that key or is damaged, or if the `crypto` feature is off.
pub fn decrypt(name: &str, document: &[u8], key_pem: &[u8]) -> Result<String, Error> {
    const MOST_RECIPIENTS: usize = 1000;
    let key = load_key(key_pem, KeyKind::Private)?;
    let source = xml::decode(name, document)?;
    let tree = xml::parse(&source)?;
    let root = tree.root_element();
    let refuse = |message: &str, help: &str| {
        source.place(
            Diagnostic::error("cannot-decrypt", message).with_help(help),
            root.range().start,
        )
    };
    if !root.has_tag_name((XML_ENCRYPTION, "EncryptedData")) {
        return Err(refuse("this document is not encrypted", "read it as it is").into());
    }
    if root.descendants().any(|node| {
        node.attribute("Algorithm")
            .is_some_and(|name| name.ends_with("#rsa-1_5"))
    }) {
        let message = "its key is wrapped with RSA 1.5, which is not read because its padding is open to attack";
        return Err(refuse(message, "have it encrypted with rsa-oaep-mgf1p").into());
    }
    let cipher = method(root)
        .and_then(|method| method.attribute("Algorithm"))
        .unwrap_or("");
    let ciphertext = cipher_value(root).unwrap_or_default();
    let wrapped = root
        .descendants()
        .filter(|node| node.has_tag_name((XML_ENCRYPTION, "EncryptedKey")));
    // Every failure looks the same, so that none tells about the padding or the key.
    let plain = wrapped.take(MOST_RECIPIENTS).find_map(|wrapped| {
        let text = String::from_utf8(
            primitives::decrypt(cipher, &unwrap(&key, wrapped)?, &ciphertext).ok()?,
        )
        .ok()?;
        let text = if text.starts_with("<?xml ") {
            text
        } else {
            format!("{}{text}\n", Writer::DECLARATION)
        };
        let plain = crate::syntax::source::Source::new(name, text);
        xml::parse(&plain).is_ok().then_some(plain.text)
    });
    plain.ok_or_else(|| {
        refuse(
            "this document is not encrypted to this key, or it is damaged",
            "use the private key of one of its recipients",
        )
        .into()
    })
}

fn method<'a, 'input>(encrypted: Node<'a, 'input>) -> Option<Node<'a, 'input>> {
    child(encrypted, XML_ENCRYPTION, "EncryptionMethod")
}

fn cipher_value(encrypted: Node<'_, '_>) -> Option<Vec<u8>> {
    base64_in(child(
        child(encrypted, XML_ENCRYPTION, "CipherData")?,
        XML_ENCRYPTION,
        "CipherValue",
    )?)
}

fn unwrap(key: &Key, wrapped: Node<'_, '_>) -> Option<Vec<u8>> {
    let method = method(wrapped)?;
    let parameters = ["DigestMethod", "MGF"].map(|name| {
        method
            .children()
            .find(|node| node.tag_name().name() == name)?
            .attribute("Algorithm")
    });
    key.unwrap(
        method.attribute("Algorithm")?,
        parameters,
        &cipher_value(wrapped)?,
    )
    .ok()
}

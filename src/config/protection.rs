//! The `[sign]` and `[encrypt]` tables, with their keys loaded.

use std::path::Path;

use crate::atom::security::{self, CIPHERS, Key, KeyKind, Signer};
use crate::data::Node;
use crate::diagnostic::{Diagnostic, Findings};
use crate::files::{SiteFiles, read_bounded};
use crate::limits;

pub(crate) struct Signing {
    pub signer: Signer,
    /// Whether each entry of a feed gets a signature of its own.
    pub entries: bool,
}

pub(crate) struct Encryption {
    pub cipher: &'static str,
    pub recipients: Vec<Key>,
}

pub(super) struct KeyFiles<'a> {
    pub files: &'a SiteFiles,
    /// Whether the file at this place would end up on the site.
    pub is_published: &'a dyn Fn(&Path) -> bool,
}

impl KeyFiles<'_> {
    pub(super) fn signing(
        &self,
        table: Node<'_>,
        given_pem: Option<&[u8]>,
        findings: &mut Findings,
    ) -> Option<Signing> {
        table.check_keys(&["key", "certificate", "entries"], findings);
        findings.keep(security::check_available().map_err(|fault| table.place(fault)))?;
        let entries = table.get("entries").and_then(|node| findings.keep(node.flag())).unwrap_or(false);
        let key = match (given_pem, table.get("key")) {
            (Some(pem), file) => {
                // The file is not needed, but must not be published if it is there.
                file.map(|node| findings.keep(self.refuse_published(node)));
                security::load_key(pem, KeyKind::Private).map_err(|fault| fault.in_file("ATOMGEN_SIGN_KEY"))
            }
            (None, Some(node)) => self.load(node, KeyKind::Private),
            (None, None) => Err(table.error(
                "missing-key",
                "there is no key to sign with",
                "set `key` to a PEM file, or ATOMGEN_SIGN_KEY to its text",
            )),
        };
        let key = findings.keep(key)?;
        let mut certificate_der = None;
        if let Some(node) = table.get("certificate") {
            let certificate = findings.keep(self.load(node, KeyKind::Certificate))?;
            if certificate.public_der != key.public_der {
                findings.push(node.error(
                    "bad-key",
                    "this certificate is for another key",
                    "give the certificate of the signing key",
                ));
            }
            certificate_der = certificate.certificate_der;
        }
        Some(Signing { signer: Signer { key, certificate_der }, entries })
    }

    pub(super) fn encryption(&self, table: Node<'_>, findings: &mut Findings) -> Option<Encryption> {
        table.check_keys(&["recipients", "cipher"], findings);
        findings.keep(security::check_available().map_err(|fault| table.place(fault)))?;
        let cipher = table.get("cipher").and_then(|node| findings.keep(node.choice(&CIPHERS))).unwrap_or(CIPHERS[0].1);
        let listed = table.get("recipients").map(Node::items).unwrap_or_default();
        if listed.is_empty() {
            findings.push(table.error(
                "missing-key",
                "there is nobody to encrypt to",
                "list certificates or public keys under `recipients`",
            ));
        }
        let recipients =
            listed.into_iter().filter_map(|node| findings.keep(self.load(node, KeyKind::Public))).collect();
        Some(Encryption { cipher, recipients })
    }

    fn load(&self, node: Node<'_>, kind: KeyKind) -> Result<Key, Diagnostic> {
        self.refuse_published(node)?;
        let pem = read_bounded(&self.files.on_disk(node.text()?), node.text()?, limits::FILE_BYTES)?;
        security::load_key(&pem, kind).map_err(|fault| node.place(fault))
    }

    fn refuse_published(&self, node: Node<'_>) -> Result<(), Diagnostic> {
        let location = self.files.on_disk(node.text()?);
        let is_private =
            read_bounded(&location, "", limits::FILE_BYTES).is_ok_and(|pem| security::holds_private_key(&pem));
        // Both the file and a symbolic link to it may be what gets published.
        let link = location.parent().and_then(|folder| Some(folder.canonicalize().ok()?.join(location.file_name()?)));
        if is_private && location.canonicalize().ok().into_iter().chain(link).any(|place| (self.is_published)(&place)) {
            let mend = "move it out of the site, and replace the key if the site was ever published with it";
            return Err(node.error("published-key", "this private key is in a folder that gets published", mend));
        }
        Ok(())
    }
}

//! Signs and encrypts each document on its way to the output, if the settings say so.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use sha2::{Digest, Sha256};

use super::output::Output;
use crate::atom::security::{self, Signer};
use crate::diagnostic::Diagnostic;
use crate::identity::Seal;
use crate::site::settings::{Encryption, Protection};
use crate::syntax::slug::hex;

/// A hasher that is seeded with the cipher and the recipients.
fn keyed_hash(encryption: &Encryption) -> Sha256 {
    let mut keys: Vec<&[u8]> = encryption
        .recipients
        .iter()
        .map(|key| key.public_der.as_slice())
        .collect();
    keys.sort_unstable();
    keys.into_iter().fold(
        Sha256::new_with_prefix(encryption.cipher),
        Sha256::chain_update,
    )
}

/// The path of the document `name` in `folder`. Under encryption it gives nothing away.
pub(super) fn path(protection: &Protection, folder: &str, name: &str, id: &str) -> String {
    match &protection.encryption {
        Some(encryption) => format!(
            "{folder}/{}.atom",
            hex(&keyed_hash(encryption).chain_update(id).finalize()[..16])
        ),
        None => [folder, "/", name].concat(),
    }
}

pub(super) struct Protector<'a> {
    protection: &'a Protection,
    output: &'a Output<'a>,
    old_seals: &'a BTreeMap<String, Seal>,
    seals: Mutex<BTreeMap<String, Seal>>,
}

impl<'a> Protector<'a> {
    pub(super) fn new(
        protection: &'a Protection,
        output: &'a Output<'a>,
        old_seals: &'a BTreeMap<String, Seal>,
    ) -> Self {
        Self {
            protection,
            output,
            old_seals,
            seals: Mutex::default(),
        }
    }

    /// The signer, if each entry of a feed is to get a signature of its own.
    pub(super) fn entry_signer(&self) -> Option<&'a Signer> {
        match &self.protection.signing {
            Some(signing) if signing.entries => Some(&signing.signer),
            _ => None,
        }
    }

    /// Sends an Atom document to the output.
    pub(super) fn put(&self, path: String, mut document: String) -> Result<(), Diagnostic> {
        if let Some(signing) = &self.protection.signing {
            document = signing.signer.sign(document, None)?;
        }
        let Some(encryption) = &self.protection.encryption else {
            return self.output.put_feed(path, document.as_bytes());
        };
        let seal = self.put_encrypted(&path, &document, encryption)?;
        let mut seals = self.seals.lock().unwrap_or_else(PoisonError::into_inner);
        seals.insert(path, seal);
        Ok(())
    }

    fn put_encrypted(
        &self,
        path: &str,
        document: &str,
        encryption: &Encryption,
    ) -> Result<Seal, Diagnostic> {
        let input = hex(&keyed_hash(encryption).chain_update(document).finalize());
        // Ciphertext is random, so only the lock can tell that the file is still right.
        if let Some(seal) = self.old_seals.get(path)
            && seal.input == input
        {
            let most_bytes = 2 * document.len() + 4096 * (1 + encryption.recipients.len());
            let current = self.output.current(path, most_bytes)?;
            if current.is_some_and(|bytes| hex(&Sha256::digest(bytes)) == seal.output) {
                self.output.keep(path.to_owned());
                return Ok(seal.clone());
            }
        }
        let encrypted = security::encrypt(document, encryption.cipher, &encryption.recipients)?;
        self.output
            .put_feed(path.to_owned(), encrypted.as_bytes())?;
        let output = hex(&Sha256::digest(encrypted));
        Ok(Seal { input, output })
    }

    pub(super) fn into_seals(self) -> BTreeMap<String, Seal> {
        self.seals
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

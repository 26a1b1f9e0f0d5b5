//! Signs and encrypts each document on its way to the output, if the settings say so.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use sha2::{Digest, Sha256};

use crate::atom::{Entry, Source, security, write};
use crate::diagnostic::Diagnostic;
use crate::identity::Seal;
use crate::publish::output::Output;
use crate::site::settings::{Encryption, Settings};
use crate::syntax::slug::{hex, short_hash};

/// A hash that has taken in the cipher and the recipients.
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
pub(super) fn path(settings: &Settings, folder: &str, name: &str, id: &str) -> String {
    match &settings.protection.encryption {
        Some(encryption) => format!(
            "{folder}/{}.atom",
            hex(&keyed_hash(encryption).chain_update(id).finalize()[..16])
        ),
        None => [folder, "/", name].concat(),
    }
}

pub(super) struct Protector<'a> {
    settings: &'a Settings,
    output: &'a Output<'a>,
    old_seals: &'a BTreeMap<String, Seal>,
    seals: Mutex<BTreeMap<String, Seal>>,
}

impl<'a> Protector<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        output: &'a Output<'a>,
        old_seals: &'a BTreeMap<String, Seal>,
    ) -> Self {
        Self {
            settings,
            output,
            old_seals,
            seals: Mutex::default(),
        }
    }

    fn sign(&self, xml: String, xml_id: Option<&str>) -> Result<String, Diagnostic> {
        match &self.settings.protection.signing {
            Some(signing) => signing.signer.sign(xml, xml_id),
            None => Ok(xml),
        }
    }

    /// The entry as it stands in a feed, with a signature that goes wherever it is copied.
    pub(super) fn signed_entry(&self, entry: &Entry, feed: &Source) -> Result<String, Diagnostic> {
        let xml_id = format!("entry-{}", short_hash(entry.id.as_str(), 16));
        self.sign(write::entry_to_sign(entry, feed, &xml_id), Some(&xml_id))
    }

    pub(super) fn put(&self, path: String, document: String) -> Result<(), Diagnostic> {
        let document = self.sign(document, None)?;
        let Some(encryption) = &self.settings.protection.encryption else {
            return self.output.put(path, document.as_bytes());
        };
        let input = hex(&keyed_hash(encryption).chain_update(&document).finalize());
        // Ciphertext is random, so only the lock can tell that the file which is there is still right.
        let most = 2 * document.len() + 4096 * (1 + encryption.recipients.len());
        let seal = match self.old_seals.get(&path).filter(|seal| seal.input == input) {
            Some(seal)
                if self
                    .output
                    .current(&path, most)?
                    .is_some_and(|bytes| hex(&Sha256::digest(bytes)) == seal.output) =>
            {
                self.output.keep(path.clone());
                seal.clone()
            }
            _ => {
                let encrypted =
                    security::encrypt(&document, encryption.cipher, &encryption.recipients)?;
                self.output.put(path.clone(), encrypted.as_bytes())?;
                Seal {
                    input,
                    output: hex(&Sha256::digest(encrypted)),
                }
            }
        };
        self.seals
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(path, seal);
        Ok(())
    }

    pub(super) fn into_seals(self) -> BTreeMap<String, Seal> {
        self.seals
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

//! All that is used of bergshamra. Algorithms are named by their XML Security URIs.

use bergshamra::c14n::{C14nMode, canonicalize_doc};
use bergshamra::crypto::{cipher, keytransport, sign};
use bergshamra::xml::{NodeSet, uppsala};

use super::algorithms::Part;
use super::failure::failure;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits;

pub(crate) fn check_available() -> Result<(), Diagnostic> {
    bergshamra::initialize_backend()
        .map(drop)
        .map_err(|cause| failure("start the cryptography library", cause.to_string()))
}

fn cause(error: impl ToString) -> String {
    error.to_string()
}

/// An RSA key. It has no `Debug`, so that it cannot end up in a message.
pub(crate) struct Key {
    key: bergshamra::SoftwareKey,
    pub public_der: Vec<u8>,
    pub certificate_der: Option<Vec<u8>>,
}

impl Key {
    pub(super) fn from_pem(block: &str) -> Option<Self> {
        let loaded = bergshamra::keys::loader::load_pem_auto(block.as_bytes(), None)
            .ok()
            .filter(|key| key.algorithm_name() == "RSA")?;
        Some(Self {
            key: loaded.software_key().ok()??,
            public_der: loaded.to_spki_der()?,
            certificate_der: loaded.x509_chain.first().cloned(),
        })
    }

    pub(super) fn sign(&self, algorithm: &str, data: &[u8]) -> Result<Vec<u8>, String> {
        sign::from_uri(algorithm)
            .and_then(|method| method.sign(&self.key, data))
            .map_err(cause)
    }

    pub(super) fn verify(
        &self,
        algorithm: &str,
        data: &[u8],
        signature: &[u8],
    ) -> Result<bool, String> {
        Ok(sign::from_uri(algorithm)
            .map_err(cause)?
            .verify(&self.key, data, signature)
            .unwrap_or(false))
    }

    pub(super) fn wrap(&self, algorithm: &str, secret: &[u8]) -> Result<Vec<u8>, String> {
        keytransport::from_uri(algorithm)
            .and_then(|method| method.encrypt(&self.key, secret))
            .map_err(cause)
    }

    pub(super) fn unwrap(
        &self,
        algorithm: &str,
        [digest, mask]: [Option<&str>; 2],
        wrapped: &[u8],
    ) -> Result<Vec<u8>, String> {
        let mut parameters = keytransport::OaepParams::default();
        (parameters.digest_uri, parameters.mgf_uri) =
            (digest.map(str::to_owned), mask.map(str::to_owned));
        keytransport::from_uri_with_params(algorithm, parameters)
            .and_then(|method| method.decrypt(&self.key, wrapped))
            .map_err(cause)
    }
}

/// The canonical form of a `part` of `xml`. Comments are left out.
pub(super) fn canonical(
    xml: &str,
    part: Part,
    algorithm: &str,
    prefixes: &[&str],
) -> Result<Vec<u8>, String> {
    let mode = C14nMode::from_uri(algorithm)
        .ok_or("it uses a transform that could leave parts unsigned")?;
    let depth = u32::try_from(limits::XML_DEPTH + 2).map_err(cause)?;
    let document = uppsala::Parser::new()
        .with_max_depth(depth)
        .with_forbid_dtd(true)
        .parse(xml)
        .map_err(cause)?;
    let nodes = match document
        .document_element()
        .and_then(|root| document.first_child(root))
    {
        Some(child) if part == Part::OnlyChild => {
            Some(NodeSet::tree_without_comments(child, &document))
        }
        _ => mode
            .with_comments()
            .then(|| NodeSet::all_without_comments(&document)),
    };
    canonicalize_doc(&document, mode, nodes.as_ref(), prefixes).map_err(cause)
}

pub(super) fn digest(algorithm: &str, data: &[u8]) -> Result<Vec<u8>, String> {
    bergshamra::crypto::digest::digest(algorithm, data).map_err(cause)
}

/// Encrypts with a new random secret. Returns the secret and the ciphertext.
pub(super) fn encrypt(algorithm: &str, plain: &[u8]) -> Result<(Vec<u8>, Vec<u8>), String> {
    let method = cipher::from_uri(algorithm).map_err(cause)?;
    let mut secret = vec![0; method.key_size()];
    getrandom::fill(&mut secret).map_err(cause)?;
    let ciphertext = method.encrypt(&secret, plain).map_err(cause)?;
    Ok((secret, ciphertext))
}

pub(super) fn decrypt(
    algorithm: &str,
    secret: &[u8],
    ciphertext: &[u8],
) -> Result<Vec<u8>, String> {
    cipher::from_uri(algorithm)
        .and_then(|method| method.decrypt(secret, ciphertext))
        .map_err(cause)
}

//! The `[sign]` and `[encrypt]` tables, with their keys loaded.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::folders::Folders;
use super::keys::FILE;
use crate::atom::security::{self, CIPHERS, Key, KeyKind, Signer};
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::{Conventions, SiteFacts};
use crate::site::files::{SCRATCH, SiteFiles, read_bounded};
use crate::syntax::data::Node;
use crate::syntax::paths;

pub(crate) struct Signing {
    pub signer: Signer,
    /// Whether each entry of a feed gets a signature of its own.
    pub entries: bool,
}

pub(crate) struct Encryption {
    pub cipher: &'static str,
    pub recipients: Vec<Key>,
}

/// How documents are signed and encrypted, if they are.
#[derive(Default)]
pub(crate) struct Protection {
    pub signing: Option<Signing>,
    pub encryption: Option<Encryption>,
}

/// Loads keys, and refuses those that would end up on the site.
pub(super) struct KeyFiles<'a> {
    pub files: &'a SiteFiles,
    pub folders: &'a Folders,
    pub facts: &'a SiteFacts<'a>,
    pub conventions: &'a dyn Conventions,
}

impl KeyFiles<'_> {
    pub(super) fn read(
        &self,
        config: Node<'_>,
        given_pem: Option<&[u8]>,
        findings: &mut Findings,
    ) -> Protection {
        Protection {
            signing: config
                .get("sign")
                .and_then(|table| self.signing(table, given_pem, findings)),
            encryption: config
                .get("encrypt")
                .and_then(|table| self.encryption(table, findings)),
        }
    }

    /// Whether the file at this place would end up on the site.
    fn is_published(&self, place: &Path) -> bool {
        let in_folder =
            |folder: &String| place.starts_with(paths::resolved(&self.files.on_disk(folder)));
        let path = paths::relative(place, self.files.root()).unwrap_or_default();
        let in_theme = path.starts_with("themes/")
            && matches!(path.split('/').nth(2), Some("static" | "source"));
        if in_theme || in_folder(&self.facts.built) {
            return true;
        }
        if self
            .folders
            .statics
            .iter()
            .chain(&self.facts.copied)
            .any(in_folder)
        {
            return path.is_empty() || !self.conventions.withholds(&path);
        }
        let outputs = [&self.folders.output, &self.folders.configured_output];
        outputs
            .iter()
            .any(|output| place.starts_with(&output.location))
    }

    /// Where to look for copies of a key.
    fn published_folders(&self) -> Vec<PathBuf> {
        let statics = self.folders.statics.iter();
        let mut all: Vec<_> = statics.map(|folder| self.files.on_disk(folder)).collect();
        if !all.contains(&self.folders.output.location) {
            all.push(self.folders.output.location.clone());
        }
        all
    }

    fn signing(
        &self,
        table: Node<'_>,
        given_pem: Option<&[u8]>,
        findings: &mut Findings,
    ) -> Option<Signing> {
        table.check_keys(&["key", "certificate", "entries"], findings);
        findings.keep(security::check_available().map_err(|fault| table.place(fault)))?;
        let entries = table
            .get("entries")
            .and_then(|node| findings.keep(node.flag()))
            .unwrap_or(false);
        let key = match (given_pem, table.get("key")) {
            (Some(pem), file) => {
                findings.keep(self.refuse_published_variable(table, file, pem));
                security::load_key(pem, KeyKind::Private)
                    .map_err(|fault| fault.in_file("ATOMGEN_SIGN_KEY"))
            }
            (None, Some(node)) => self.load(node, KeyKind::Private, findings),
            (None, None) => Err(table.error(
                "missing-key",
                "there is no key to sign with",
                "set `key` to a PEM file, or ATOMGEN_SIGN_KEY to its text",
            )),
        };
        let key = findings.keep(key)?;
        let mut certificate_der = None;
        if let Some(node) = table.get("certificate") {
            let certificate = self.load(node, KeyKind::Certificate, findings);
            let certificate = findings.keep(certificate)?;
            if certificate.public_der != key.public_der {
                findings.push(node.error(
                    "bad-key",
                    "this certificate is for another key",
                    "give the certificate of the signing key",
                ));
            }
            certificate_der = certificate.certificate_der;
        }
        Some(Signing {
            signer: Signer {
                key,
                certificate_der,
            },
            entries,
        })
    }

    fn encryption(&self, table: Node<'_>, findings: &mut Findings) -> Option<Encryption> {
        table.check_keys(&["recipients", "cipher"], findings);
        findings.keep(security::check_available().map_err(|fault| table.place(fault)))?;
        let cipher = table
            .get("cipher")
            .and_then(|node| findings.keep(node.choice(&CIPHERS)))
            .unwrap_or(CIPHERS[0].1);
        let listed = table.get("recipients").map(Node::items).unwrap_or_default();
        if listed.is_empty() {
            findings.push(table.error(
                "missing-key",
                "there is nobody to encrypt to",
                "list certificates or public keys under `recipients`",
            ));
        }
        let load = |node| {
            let key = self.load(node, KeyKind::Public, findings);
            findings.keep(key)
        };
        Some(Encryption {
            cipher,
            recipients: listed.into_iter().filter_map(load).collect(),
        })
    }

    fn load(
        &self,
        node: Node<'_>,
        kind: KeyKind,
        findings: &mut Findings,
    ) -> Result<Key, Diagnostic> {
        let pem = self.read_pem(node)?;
        if matches!(kind, KeyKind::Public)
            && memchr::memmem::find_iter(&pem, b"-----BEGIN").count() > 1
        {
            let warning = Diagnostic::warning(
                "several-keys",
                "this file holds several keys, and only one is a recipient",
            );
            findings.push(
                node.place(warning.with_help("give each recipient a file with nothing else in it")),
            );
        }
        self.refuse_published(node, &pem)?;
        security::load_key(&pem, kind).map_err(|fault| node.place(fault))
    }

    fn read_pem(&self, node: Node<'_>) -> Result<Vec<u8>, Diagnostic> {
        let path = node.text()?;
        // This may be the key itself in Base64, so neither it nor its line is shown.
        if path.len() > 255 || path.contains('\n') {
            let fault = Diagnostic::error(
                "bad-key",
                "a key under [sign] or [encrypt] is not given as a path",
            );
            return Err(fault
                .in_file(FILE)
                .with_help("put the key into a file, and give that file's path"));
        }
        read_bounded(&self.files.on_disk(path), path, limits::FILE_BYTES)
    }

    /// A copy of the key, or a link to it or to its folder, among what gets published.
    fn published_copy(&self, pem: &[u8]) -> Option<PathBuf> {
        const DEEPEST: usize = 6;
        let matters = |entry: &DirEntry| {
            entry.depth() == 0
                || ![".git", "node_modules", SCRATCH]
                    .iter()
                    .any(|name| entry.file_name() == *name)
        };
        let walk = |folder: PathBuf| {
            WalkDir::new(folder)
                .follow_links(true)
                .max_depth(DEEPEST)
                .into_iter()
                .filter_entry(matters)
        };
        // A variable seldom keeps its file's last line break, or the kind of its line ends.
        let solid = |text: &[u8]| {
            text.iter()
                .copied()
                .filter(|byte| !byte.is_ascii_whitespace())
                .collect::<Vec<_>>()
        };
        let key = solid(pem);
        let lengths = key.len() as u64..=pem.len() as u64 * 9 / 8;
        let alike = |entry: &DirEntry| {
            entry
                .metadata()
                .is_ok_and(|file| file.is_file() && lengths.contains(&file.len()))
        };
        let mut candidates = self
            .published_folders()
            .into_iter()
            .flat_map(walk)
            .flatten()
            .filter(alike)
            .map(DirEntry::into_path);
        candidates.find(|place| {
            self.is_published(place) && std::fs::read(place).is_ok_and(|bytes| solid(&bytes) == key)
        })
    }

    /// The `file` is not needed beside `pem`, but must not be published if it is there.
    fn refuse_published_variable(
        &self,
        table: Node<'_>,
        file: Option<Node<'_>>,
        pem: &[u8],
    ) -> Result<(), Diagnostic> {
        if let Some((node, stored)) = file.and_then(|node| Some((node, self.read_pem(node).ok()?)))
        {
            self.refuse_published(node, &stored)?;
            if stored == pem {
                return Ok(());
            }
        }
        if security::holds_private_key(pem)
            && let Some(place) = self.published_copy(pem)
        {
            return Err(self.published(table, &place));
        }
        Ok(())
    }

    /// `pem` is what the file that `node` names holds.
    fn refuse_published(&self, node: Node<'_>, pem: &[u8]) -> Result<(), Diagnostic> {
        if !security::holds_private_key(pem) {
            return Ok(());
        }
        let location = self.files.on_disk(node.text()?);
        // Both the file and a symbolic link to it may be what gets published.
        let link = location
            .parent()
            .and_then(|folder| Some(folder.canonicalize().ok()?.join(location.file_name()?)));
        let own = location
            .canonicalize()
            .ok()
            .into_iter()
            .chain(link)
            .find(|place| self.is_published(place));
        own.or_else(|| self.published_copy(pem))
            .map_or(Ok(()), |place| Err(self.published(node, &place)))
    }

    fn published(&self, node: Node<'_>, place: &Path) -> Diagnostic {
        let shown = paths::relative(place, self.files.root())
            .unwrap_or_else(|| place.display().to_string());
        let help =
            "move it out of the site, and replace the key if the site was ever published with it";
        node.error(
            "published-key",
            format!("this private key is in a folder that gets published, as {shown}"),
            help,
        )
    }
}

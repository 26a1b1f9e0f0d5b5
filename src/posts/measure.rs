//! The length, type and digests of a link whose file is in the site.

use super::attachments::{Attachments, LocalFile, Need, missing};
use super::digests;
use crate::atom::{Digest, HashAlgorithm, Link, LinkExtensions, MediaType, Relation};
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::git;
use crate::syntax::data::Node;
use crate::syntax::iri::Parts;

pub(crate) const FETCH_LFS: &str = "run `git lfs pull`; with actions/checkout, set `lfs: true`";

impl Attachments<'_> {
    /// Completes a link from its local file, if it has one. `node` is the link as it was written.
    pub(super) fn complete(
        &self,
        link: &mut Link,
        node: Node<'_>,
        findings: &mut Findings,
    ) -> Result<(), Diagnostic> {
        let href = node.get("href").unwrap_or(node);
        let is_enclosure = Relation::short(link.rel.as_ref().map(Relation::as_str)) == "enclosure";
        let need = if is_enclosure {
            Need::Required
        } else {
            Need::Optional
        };
        let local = self.find(href, need)?;
        if let Some(file) = &local {
            self.digest(file, &mut link.link_extensions, node, findings)?;
        }
        let placed = self.placed(href, href.text()?, findings);
        if !is_enclosure {
            link.href = placed.unwrap_or_else(|| link.href.clone());
            return Ok(());
        }
        match local {
            Some(file) => {
                link.length = Some(checked_length(
                    &file,
                    self.length(&file)?,
                    link.length,
                    node,
                )?);
                link.href = placed.or(file.address).unwrap_or_else(|| link.href.clone());
            }
            None if link.length.is_some() => {}
            None if Parts::of(href.text()?).is_relative() => return Err(missing(href)),
            None => {
                let message = "this enclosure has no length, which podcast apps need";
                let warning = Diagnostic::warning("no-length", message);
                findings.push(node.place(warning.with_help("add `length`, in bytes")));
            }
        }
        if link.media_type.is_none() {
            link.media_type = MediaType::of_file(Parts::of(link.href.as_str()).path);
        }
        Ok(())
    }

    /// The file's bytes, where git stores them with other line ends than the disk has.
    fn as_stored(&self, file: &LocalFile) -> Option<Vec<u8>> {
        git::as_stored(self.files.root(), &file.path, &file.location)
    }

    fn length(&self, file: &LocalFile) -> Result<u64, Diagnostic> {
        if let Some(pointer) = &file.pointer {
            return Ok(pointer.size);
        }
        if let Some(bytes) = self.as_stored(file) {
            return Ok(bytes.len() as u64);
        }
        let metadata = file.location.metadata();
        let metadata =
            metadata.map_err(|cause| Diagnostic::io("read this file", &file.path, &cause));
        Ok(metadata?.len())
    }

    /// Checks the digests that were given against the file, and adds those that are configured.
    pub(super) fn digest(
        &self,
        file: &LocalFile,
        given: &mut LinkExtensions,
        node: Node<'_>,
        findings: &mut Findings,
    ) -> Result<(), Diagnostic> {
        let mut algorithms: Vec<_> = given.digests.iter().map(Digest::algorithm).collect();
        algorithms.extend(self.hashes);
        algorithms.sort();
        algorithms.dedup();
        if algorithms.is_empty() {
            return Ok(());
        }
        let real = match (&file.pointer, self.as_stored(file)) {
            (Some(pointer), _) => Ok(known_digests(&pointer.sha256, &given.digests, &algorithms)),
            (None, Some(bytes)) => digests::compute(&bytes[..], &algorithms),
            (None, None) => self
                .digests
                .digests(self.files, &file.location, &algorithms),
        };
        let real = real.map_err(|cause| Diagnostic::io("read this file", &file.path, &cause))?;
        if real.len() < algorithms.len() {
            let message = format!(
                "{} is only a Git LFS pointer, which gives no digest but its sha256",
                file.path
            );
            let warning = Diagnostic::warning("lfs-pointer", message).with_help(FETCH_LFS);
            findings.push(node.place(warning));
        }
        let is_contradicted = |real: &&Digest| {
            let mut same_kind = given
                .digests
                .iter()
                .filter(|own| own.algorithm() == real.algorithm());
            same_kind.any(|own| own != *real)
        };
        if let Some(real) = real.iter().find(is_contradicted) {
            let name = real.algorithm().name();
            let message = format!("the {name} of {} is {}", file.path, real.hex());
            let help = "correct the digest, or restore the file";
            return Err(node
                .get(name)
                .unwrap_or(node)
                .error("wrong-digest", message, help));
        }
        given.digests = real;
        Ok(())
    }
}

/// Those of `wanted` that are known without the file: a pointer's, and what the writer gave.
fn known_digests(sha256: &Digest, given: &[Digest], wanted: &[HashAlgorithm]) -> Vec<Digest> {
    let known = |algorithm: &HashAlgorithm| {
        [sha256]
            .into_iter()
            .chain(given)
            .find(|digest| digest.algorithm() == *algorithm)
    };
    wanted.iter().filter_map(known).cloned().collect()
}

fn checked_length(
    file: &LocalFile,
    length: u64,
    given: Option<u64>,
    node: Node<'_>,
) -> Result<u64, Diagnostic> {
    match node.get("length") {
        Some(wrong) if given != Some(length) => {
            let message = format!("{} has {length} bytes", file.path);
            Err(wrong.error(
                "wrong-length",
                message,
                "remove `length`; it comes from the file",
            ))
        }
        _ => Ok(length),
    }
}

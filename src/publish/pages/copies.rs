//! Copies a file when it has changed, and tells our earlier files from other people's.

use std::collections::HashSet;
use std::fs::Metadata;
use std::path::Path;

use sha2::{Digest as _, Sha256};

use super::list::{List, PAGE};
use crate::atom::{HashAlgorithm, security};
use crate::diagnostic::{Diagnostic, Findings, limits};
use crate::posts::{DigestCache, FETCH_LFS, Pointer};
use crate::publish::formats::html;
use crate::publish::output::{LIST_PATH, Output};
use crate::site::files::{SiteFiles, read_bounded};
use crate::site::git;
use crate::syntax::slug::hex;

/// A PEM file of the largest RSA key, with its certificates, is smaller than this.
const KEY_BYTES: usize = 32 << 10;

#[derive(Clone, Copy)]
pub(in crate::publish) struct Copier<'a> {
    pub files: &'a SiteFiles,
    pub digests: &'a DigestCache,
    pub output: &'a Output<'a>,
}

/// A file's content as git stores it, which is the same on every machine.
struct Content {
    digest: String,
    /// Its bytes, if git has given the file on the disk other line ends.
    converted: Option<Vec<u8>>,
}

impl Copier<'_> {
    /// Publishes the site's `file` at `path`, and returns its digest.
    pub(super) fn copy(
        &self,
        file: &str,
        path: &str,
        list: &List,
        findings: &mut Findings,
    ) -> Result<String, Diagnostic> {
        let source = self
            .files
            .locate(file)
            .unwrap_or_else(|| self.files.on_disk(file));
        check(file, &source, findings)?;
        let content = self.content(file, &source)?;
        let target = self.output.location(path)?;
        if let Ok(present) = target.metadata() {
            // A copy that has its source's size and time, and the right line, need not be read.
            let is_untouched = source
                .metadata()
                .is_ok_and(|own| have_one_stamp(&own, &present))
                && list.words(path).eq([&content.digest]);
            if is_untouched || self.digest_in_output(path).as_ref() == Some(&content.digest) {
                self.output.keep(path.to_owned());
                return Ok(content.digest);
            }
            if !self.is_ours(path, list) {
                self.output.give_way(path.to_owned());
                return Ok(content.digest);
            }
        }
        match &content.converted {
            Some(bytes) => self.output.put_over(path.to_owned(), bytes, |_| true)?,
            None => self.output.put_copy(path.to_owned(), &source)?,
        }
        Ok(content.digest)
    }

    fn content(&self, name: &str, location: &Path) -> Result<Content, Diagnostic> {
        let converted = git::as_stored(self.files.root(), name, location);
        let digest = match &converted {
            Some(bytes) => hex(&Sha256::digest(bytes)),
            None => {
                let digests = self
                    .digests
                    .digests(self.files, location, &[HashAlgorithm::Sha256]);
                let digests =
                    digests.map_err(|cause| Diagnostic::io("read this file", name, &cause))?;
                digests.iter().map(|digest| digest.hex()).collect()
            }
        };
        Ok(Content { digest, converted })
    }

    fn digest_in_output(&self, path: &str) -> Option<String> {
        let location = self.output.location(path).ok()?;
        Some(
            self.content(&self.output.display(path), &location)
                .ok()?
                .digest,
        )
    }

    /// Whether the file at `path` is still what the list says that an earlier build put there.
    pub(super) fn is_ours(&self, path: &str, list: &List) -> bool {
        let words: Vec<&str> = list.words(path).collect();
        if words.is_empty() {
            return false;
        }
        let is_copy = words.iter().any(|word| *word != PAGE);
        if is_copy
            && self
                .digest_in_output(path)
                .is_some_and(|own| words.contains(&own.as_str()))
        {
            return true;
        }
        let read = |location| read_bounded(location, path, limits::FEED_BYTES);
        let location = self.output.location(path);
        let Some(Ok(bytes)) = location.as_deref().ok().map(read) else {
            return false;
        };
        // A conflict in a static file is in its copy too.
        let has_conflict = bytes
            .split(|&byte| byte == b'\n')
            .any(|line| line.starts_with(b"<<<<<<< "));
        has_conflict || (words.contains(&PAGE) && html::is_ours(&bytes))
    }

    /// Removes the listed files that this build has not given the output.
    pub(super) fn remove_former(&self, list: &List) -> Result<(), Diagnostic> {
        if list.paths().next().is_none() {
            return Ok(());
        }
        // On a disk that ignores case, the old spelling of a path names the new file.
        let ignores_case = self.output.location(&LIST_PATH.to_uppercase())?.exists();
        let key = |path: &str| {
            if ignores_case {
                path.to_lowercase()
            } else {
                path.to_owned()
            }
        };
        let wanted = self.output.loose_files().into_iter();
        let wanted: HashSet<String> = wanted.map(|path| key(&path)).collect();
        for path in list.paths().filter(|path| !wanted.contains(&key(path))) {
            self.output.remove_if(path, |_| self.is_ours(path, list))?;
        }
        Ok(())
    }
}

fn have_one_stamp(a: &Metadata, b: &Metadata) -> bool {
    a.len() == b.len()
        && a.modified()
            .is_ok_and(|time| b.modified().ok() == Some(time))
}

/// Refuses to publish a private key, and warns of a file that is not really there.
fn check(file: &str, location: &Path, findings: &mut Findings) -> Result<(), Diagnostic> {
    if Pointer::read(location).is_some() {
        let message = "this is only a Git LFS pointer, and is published in place of its file";
        let warning = Diagnostic::warning("lfs-pointer", message).with_help(FETCH_LFS);
        findings.push(warning.in_file(file));
    }
    let is_small = location
        .metadata()
        .is_ok_and(|file| file.len() <= KEY_BYTES as u64);
    if is_small && security::holds_private_key(&read_bounded(location, file, KEY_BYTES)?) {
        let fault = Diagnostic::error("published-key", "this file holds a private key");
        let help = "move it out of the static folder, and link to it from no post";
        return Err(fault.in_file(file).with_help(help));
    }
    Ok(())
}

//! Git LFS pointers, which stand in for large files in a checkout that has not fetched them.

use std::fs::File;
use std::path::Path;

use crate::atom::{Digest, HashAlgorithm};
use crate::site::files::read_up_to;

/// The specification's bound on a pointer file.
const MOST_BYTES: usize = 1024;

/// What a pointer says of the real file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Pointer {
    pub size: u64,
    pub sha256: Digest,
}

impl Pointer {
    /// Nothing if the file is no pointer.
    pub(crate) fn read(location: &Path) -> Option<Self> {
        if location.metadata().ok()?.len() > MOST_BYTES as u64 {
            return None;
        }
        let bytes = read_up_to(File::open(location).ok()?, 0, MOST_BYTES).ok()??;
        Self::parse(str::from_utf8(&bytes).ok()?)
    }

    fn parse(text: &str) -> Option<Self> {
        let versions = [
            "https://git-lfs.github.com/spec/v1",
            "https://hawser.github.com/spec/v1",
        ];
        let version = text.lines().next()?.strip_prefix("version ")?;
        if !versions.contains(&version.trim()) {
            return None;
        }
        let value = |key: &str| {
            text.lines()
                .find_map(|line| Some(line.strip_prefix(key)?.trim()))
        };
        Some(Self {
            size: value("size ")?.parse().ok()?,
            sha256: Digest::new(HashAlgorithm::Sha256, value("oid sha256:")?).ok()?,
        })
    }
}

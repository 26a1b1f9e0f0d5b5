//! Digests of local files: streamed, all in one pass, and remembered for large files.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use sha2::digest::DynDigest;

use crate::atom::{Digest, HashAlgorithm};
use crate::site::files::SiteFiles;
use crate::syntax::slug::{hex, short_hash};

const CACHE_FILE: &str = "digests";

/// Digests by a key that changes whenever the file might have.
type Known = BTreeMap<(String, HashAlgorithm), Digest>;

#[derive(Default)]
pub(crate) struct DigestCache {
    stored: OnceLock<Known>,
    used: Mutex<Known>,
    /// Posts that share a file wait for each other, so that it is read once.
    file_locks: Mutex<HashMap<PathBuf, Arc<Mutex<()>>>>,
}

impl DigestCache {
    pub(crate) fn digests(
        &self,
        files: &SiteFiles,
        location: &Path,
        algorithms: &[HashAlgorithm],
    ) -> io::Result<Vec<Digest>> {
        let guard = Arc::clone(
            self.file_locks
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(location.to_owned())
                .or_default(),
        );
        let _guard = guard.lock();
        let Some(key) = change_key(&fs::metadata(location)?) else {
            return compute(File::open(location)?, algorithms);
        };
        let stored = self.stored.get_or_init(|| read_cache(files));
        let used = || self.used.lock().unwrap_or_else(PoisonError::into_inner);
        let known = |&algorithm: &HashAlgorithm| {
            let key = (key.clone(), algorithm);
            stored
                .get(&key)
                .cloned()
                .or_else(|| used().get(&key).cloned())
        };
        let digests = algorithms
            .iter()
            .map(known)
            .collect::<Option<Vec<_>>>()
            .map_or_else(|| compute(File::open(location)?, algorithms), Ok)?;
        used().extend(
            digests
                .iter()
                .map(|digest| ((key.clone(), digest.algorithm()), digest.clone())),
        );
        Ok(digests)
    }

    pub(crate) fn save(&self, files: &SiteFiles) {
        let used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        if self.stored.get().is_some_and(|stored| *stored != *used) {
            let line = |((key, algorithm), digest): (&(String, HashAlgorithm), &Digest)| {
                let line = format!("{key} {} {}", algorithm.name(), digest.hex());
                format!("{line} {}\n", short_hash(&line, 16))
            };
            files.save_cache(
                CACHE_FILE,
                used.iter().map(line).collect::<String>().as_bytes(),
            );
        }
    }
}

fn read_cache(files: &SiteFiles) -> Known {
    let entry = |line: &str| {
        let (line, _) = line
            .rsplit_once(' ')
            .filter(|(line, check)| short_hash(line, 16) == *check)?;
        let (key, rest) = line.split_once(' ')?;
        let (name, digits) = rest.split_once(' ')?;
        let algorithm = HashAlgorithm::ALL
            .into_iter()
            .find(|algorithm| algorithm.name() == name)?;
        Some((
            (key.to_owned(), algorithm),
            Digest::new(algorithm, digits).ok()?,
        ))
    };
    String::from_utf8_lossy(&files.read_cache(CACHE_FILE))
        .lines()
        .filter_map(entry)
        .collect()
}

/// No program can set a file's change time, so an edit that restores its size and its time still shows.
#[cfg(unix)]
fn change_key(metadata: &fs::Metadata) -> Option<String> {
    use std::os::unix::fs::MetadataExt;
    use std::time::{Duration, SystemTime};

    // A smaller file is hashed about as fast as it is looked up.
    const LARGE: u64 = 256 << 10;
    let changed = Duration::new(
        metadata.ctime().try_into().ok()?,
        metadata.ctime_nsec().try_into().ok()?,
    );
    // Within one tick of the file system's clock, a second edit would leave the same time.
    let tick = Duration::from_millis(if changed.subsec_nanos() == 0 {
        2000
    } else {
        12
    });
    let has_settled = SystemTime::UNIX_EPOCH.elapsed().ok()? > changed + tick;
    (metadata.len() >= LARGE && has_settled).then(|| {
        format!(
            "{}-{}-{}-{}",
            metadata.dev(),
            metadata.ino(),
            metadata.len(),
            changed.as_nanos()
        )
    })
}

#[cfg(not(unix))]
fn change_key(_: &fs::Metadata) -> Option<String> {
    None
}

pub(super) fn compute(
    mut file: impl Read,
    algorithms: &[HashAlgorithm],
) -> io::Result<Vec<Digest>> {
    let hasher = |algorithm: &HashAlgorithm| -> Box<dyn DynDigest> {
        match algorithm {
            HashAlgorithm::Md5 => Box::<md5::Md5>::default(),
            HashAlgorithm::Sha1 => Box::<sha1::Sha1>::default(),
            HashAlgorithm::Sha224 => Box::<sha2::Sha224>::default(),
            HashAlgorithm::Sha256 => Box::<sha2::Sha256>::default(),
            HashAlgorithm::Sha384 => Box::<sha2::Sha384>::default(),
            HashAlgorithm::Sha512 => Box::<sha2::Sha512>::default(),
        }
    };
    let mut hashers: Vec<_> = algorithms.iter().map(hasher).collect();
    let mut buffer = vec![0; 64 << 10];
    loop {
        match file.read(&mut buffer)? {
            0 => break,
            length => hashers
                .iter_mut()
                .for_each(|hasher| hasher.update(&buffer[..length])),
        }
    }
    let finish = |(&algorithm, mut hasher): (&HashAlgorithm, Box<dyn DynDigest>)| {
        let mut bytes = vec![0; hasher.output_size()];
        hasher
            .finalize_into_reset(&mut bytes)
            .map_err(io::Error::other)?;
        Digest::new(algorithm, &hex(&bytes)).map_err(io::Error::other)
    };
    algorithms.iter().zip(hashers).map(finish).collect()
}

//! Spares rendering a body that is already in its Entry Document.
//!
//! In a paired run this saved 44% of a rebuild, which is the build that a commit waits for.
//!
//! The cache holds no output, only what the end of each document hashed to when it was rendered
//! from a given body. A document counts as right only if it starts with the head that this build
//! makes and ends in those very bytes, so a stale or damaged cache can only cause a miss.

use std::collections::HashMap;
use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::xxh3_128;

use crate::body::BodySettings;
use crate::diagnostic::limits;
use crate::posts::Post;
use crate::site::files::SiteFiles;
use crate::site::settings::{BodyStyle, PageSource, Protection, SiteInfo};
use crate::syntax::iri::Id;

const CACHE_FILE: &str = "bodies";
/// The pictures that those bodies were found to have files for, each followed by a NUL.
const PICTURES_FILE: &str = "pictures";
const END: &str = "</entry>\n";

/// A key, then the hash and the length of the summary and content that it led to.
type Row = [u8; 36];

#[derive(Default)]
pub(crate) struct BodyCache {
    /// Identifies this build of atomgen and the settings that shape a body. It is `None` if bodies
    /// cannot be reused.
    context: Option<String>,
    stored: HashMap<u128, (u128, usize)>,
    /// What `PICTURES_FILE` held.
    pictures: String,
    used: Mutex<Vec<Row>>,
    has_news: AtomicBool,
}

/// Another build of atomgen may render otherwise, whatever its version says.
fn program() -> Option<String> {
    let file = fs::metadata(std::env::current_exe().ok()?).ok()?;
    #[cfg(unix)]
    let changed = (
        std::os::unix::fs::MetadataExt::ctime(&file),
        std::os::unix::fs::MetadataExt::ctime_nsec(&file),
    );
    #[cfg(not(unix))]
    let changed = file.created().ok();
    Some(format!(
        "{} {:?} {changed:?}",
        file.len(),
        file.modified().ok()?
    ))
}

fn read_row(row: &Row) -> Option<(u128, (u128, usize))> {
    let (key, rest) = row.split_first_chunk()?;
    let (hash, length) = rest.split_first_chunk()?;
    let length = usize::try_from(u32::from_le_bytes(length.try_into().ok()?)).ok()?;
    if length > limits::FILE_BYTES {
        return None;
    }
    Some((
        u128::from_le_bytes(*key),
        (u128::from_le_bytes(*hash), length),
    ))
}

impl BodyCache {
    /// `generator` names the conventions of `settings`.
    pub(crate) fn open(
        files: &SiteFiles,
        generator: &str,
        settings: BodySettings<'_>,
        protection: &Protection,
    ) -> Self {
        let is_plain = settings.templates.entry.is_none()
            && settings.built.is_none()
            && settings.folders.pages != PageSource::Atomgen
            && protection.signing.is_none()
            && protection.encryption.is_none();
        let mut context = None;
        if is_plain && let Some(program) = program() {
            let BodySettings {
                site,
                dialect,
                folders,
                ..
            } = settings;
            let (url, sanitize) = (&site.url, site.sanitize);
            let places = (&folders.statics, &folders.rules);
            context = Some(format!(
                "{program} {generator:?} {url:?} {dialect:?} {sanitize} {places:?}"
            ));
        }
        // If one of these pictures is gone, any body may need a warning, so all are rendered again.
        let pictures = String::from_utf8_lossy(&files.read_cache(PICTURES_FILE)).into_owned();
        let mut paths = pictures.split_terminator('\0');
        let mut bytes = Vec::new();
        if paths.all(|path| files.has_picture(path)) {
            bytes = files.read_cache(CACHE_FILE);
        }
        Self {
            context,
            pictures,
            stored: bytes.as_chunks().0.iter().filter_map(read_row).collect(),
            ..Self::default()
        }
    }

    /// A hash of all that the post's summary and content depend on. There is none if they depend on
    /// other files.
    pub(super) fn key(
        &self,
        post: &Post,
        id: &Id,
        style: BodyStyle,
        site: &SiteInfo,
    ) -> Option<u128> {
        let context = self.context.as_deref()?;
        if post.needs_front_matter {
            return None;
        }
        let texts = [
            Some(context),
            Some(&post.file),
            Some(id.as_str()),
            post.link.as_ref().map(|link| link.as_str()),
            post.summary.as_deref(),
            Some(&post.title),
            post.language(site).map(|tag| tag.as_str()),
        ];
        let mut input = Vec::with_capacity(512);
        input.extend(post.body_digest.to_le_bytes());
        input.extend([u8::from(post.math), post.exposure as u8]);
        input.extend([style.content as u8, style.formulas as u8]);
        for text in texts {
            input.extend(text.map_or(usize::MAX, str::len).to_le_bytes());
            input.extend(text.unwrap_or("").as_bytes());
        }
        Some(xxh3_128(&input))
    }

    /// Whether the file that `read` gives is `head` followed by the body that `key` stands for.
    pub(super) fn confirms(
        &self,
        key: u128,
        head: impl FnOnce() -> String,
        read: impl FnOnce(usize) -> Option<Vec<u8>>,
    ) -> bool {
        let Some(&(hash, length)) = self.stored.get(&key) else {
            return false;
        };
        let head = head();
        let head = head.strip_suffix(END).unwrap_or(&head).as_bytes();
        let is_right = read(head.len() + length).is_some_and(|file| {
            file.strip_prefix(head)
                .is_some_and(|tail| xxh3_128(tail) == hash)
        });
        if is_right {
            self.add(key, hash, length);
        }
        is_right
    }

    pub(super) fn remember(&self, key: u128, document: &str) {
        // The writer puts the summary and the content last.
        let mut lines =
            memchr::memmem::find_iter(document.as_bytes(), b"\n  <").map(|at| &document[at + 1..]);
        if let Some(tail) =
            lines.find(|rest| rest.starts_with("  <summary") || rest.starts_with("  <content"))
        {
            self.has_news.store(true, Ordering::Relaxed);
            self.add(key, xxh3_128(tail.as_bytes()), tail.len());
        }
    }

    fn add(&self, key: u128, hash: u128, length: usize) {
        let mut row = [0; size_of::<Row>()];
        row[..16].copy_from_slice(&key.to_le_bytes());
        row[16..32].copy_from_slice(&hash.to_le_bytes());
        row[32..].copy_from_slice(&u32::try_from(length).unwrap_or(u32::MAX).to_le_bytes());
        self.used
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(row);
    }

    pub(crate) fn save(&self, files: &SiteFiles) {
        let found = files.pictures_found().into_iter();
        let pictures: String = found.map(|path| path + "\0").collect();
        if pictures != self.pictures {
            files.save_cache(PICTURES_FILE, pictures.as_bytes());
        }
        let mut used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        if self.has_news.load(Ordering::Relaxed) || used.len() != self.stored.len() {
            used.sort_unstable_by_key(|row| row.first_chunk().copied().map(u128::from_le_bytes));
            files.save_cache(CACHE_FILE, used.as_flattened());
        }
    }
}

//! Reading the site's files, from the disk or as git's index has them.
//!
//! Paths are relative to the site's folder, with `/` between names on every system.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::picture_files::PictureFiles;
use crate::diagnostic::limits;
use crate::diagnostic::{Code, Diagnostic, Findings};
use crate::syntax::data::Document;
use crate::syntax::paths::{self, is_below};
use crate::syntax::source::Source;

/// What git is about to commit.
#[derive(Debug)]
pub(crate) struct Staged {
    /// Every path in the index.
    pub listed: HashSet<String>,
    /// Submodules, symbolic links and the folder above the repository, below which the index lists nothing.
    pub opaque: Vec<String>,
    /// The paths whose working copy differs. Their staged form is checked out below `shadow`.
    pub shadowed: BTreeSet<String>,
    pub shadow: PathBuf,
}

#[derive(Debug)]
pub(crate) struct SiteFiles {
    root: PathBuf,
    staged: Option<Staged>,
    pictures: PictureFiles,
}

impl SiteFiles {
    pub(crate) fn open(root: &Path) -> Result<Self, Diagnostic> {
        let root = root
            .canonicalize()
            .map_err(|cause| Diagnostic::io("open the site's folder", root.display(), &cause))?;
        Ok(Self {
            root,
            staged: None,
            pictures: PictureFiles::default(),
        })
    }

    pub(crate) fn as_staged(&self, staged: Staged) -> Self {
        Self {
            root: self.root.clone(),
            staged: Some(staged),
            pictures: PictureFiles::default(),
        }
    }

    /// The site's folder, with every symbolic link resolved.
    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    pub(crate) fn staged(&self) -> Option<&Staged> {
        self.staged.as_ref()
    }

    /// `path` in the working tree, whatever is staged.
    pub(crate) fn on_disk(&self, path: &str) -> PathBuf {
        let mut full = PathBuf::with_capacity(self.root.as_os_str().len() + path.len() + 1);
        full.push(&self.root);
        // The canonical form of a Windows path takes no forward slashes.
        if cfg!(windows) {
            full.extend(Path::new(path).components())
        } else {
            full.push(path)
        }
        full
    }

    /// False for a file that is on the disk but will not be committed.
    pub(crate) fn is_visible(&self, path: &str) -> bool {
        self.staged.as_ref().is_none_or(|staged| {
            staged.listed.contains(path)
                || staged.opaque.iter().any(|folder| is_below(path, folder))
        })
    }

    /// Where the bytes of `path` are, if it is a file.
    pub(crate) fn locate(&self, path: &str) -> Option<PathBuf> {
        Some(self.location(path)).filter(|location| self.is_visible(path) && location.is_file())
    }

    fn location(&self, path: &str) -> PathBuf {
        match &self.staged {
            Some(staged) if staged.shadowed.contains(path) => staged.shadow.join(path),
            _ => self.on_disk(path),
        }
    }

    pub(crate) fn is_file(&self, path: &str) -> bool {
        self.locate(path).is_some()
    }

    /// Whether the site has this picture. A picture is never read, so one that a sparse checkout
    /// leaves in git's index counts too.
    pub(crate) fn has_picture(&self, path: &str) -> bool {
        let is_listed = |staged: &Staged| staged.listed.contains(path);
        let exists = || self.staged.as_ref().is_some_and(is_listed) || self.is_file(path);
        self.pictures.has(path, exists)
    }

    /// Each path of which [`Self::has_picture`] has been true.
    pub(crate) fn pictures_found(&self) -> Vec<String> {
        self.pictures.found()
    }

    /// The pictures anywhere in the site that have this file name.
    pub(crate) fn pictures_named(&self, name: &str) -> impl Iterator<Item = &str> {
        let paths = self.pictures.named(name, &self.root).iter();
        paths
            .map(String::as_str)
            .filter(|path| self.is_visible(path))
    }

    pub(crate) fn is_folder(&self, path: &str) -> bool {
        self.on_disk(path).is_dir()
    }

    /// The names in a folder, sorted. A folder that cannot be listed has none.
    pub(crate) fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.on_disk(folder))
            .into_iter()
            .flatten()
            .flatten();
        let names: BTreeSet<String> = entries
            .filter_map(|entry| entry.file_name().into_string().ok())
            .collect();
        names.into_iter().collect()
    }

    /// Whether `location` is still in the site once its symbolic links are followed.
    pub(crate) fn contains(&self, location: &Path) -> bool {
        location
            .canonicalize()
            .is_ok_and(|real| real.starts_with(&self.root))
    }

    /// Whether it is a file of the site once its links are followed. Hidden files such as `.env`
    /// and `.git/config` are none, since they may hold a token.
    pub(crate) fn may_publish(&self, path: &str) -> bool {
        let Some(Ok(real)) = self.locate(path).map(|found| found.canonicalize()) else {
            return false;
        };
        let shadow = self
            .staged()
            .and_then(|staged| staged.shadow.canonicalize().ok());
        let mut tops = shadow.as_deref().into_iter().chain([self.root()]);
        !is_hidden(path) && tops.any(|top| is_plainly_below(&real, top))
    }

    pub(crate) fn read(&self, path: &str) -> Result<Vec<u8>, Diagnostic> {
        read_bounded(&self.location(path), path, limits::FILE_BYTES)
    }

    pub(crate) fn read_expecting(&self, path: &str, bytes: usize) -> Result<Vec<u8>, Diagnostic> {
        let limit = limits::FILE_BYTES;
        or_fault(
            File::open(self.location(path))
                .and_then(|file| read_up_to(file, bytes.min(limit), limit)),
            path,
            limit,
        )
    }

    pub(crate) fn read_text(
        &self,
        path: &str,
        findings: &mut Findings,
    ) -> Result<Source, Diagnostic> {
        Ok(Source::decode(path, self.read(path)?, findings))
    }

    /// Whether the file can be read and holds `word`.
    pub(crate) fn mentions(&self, path: &str, word: &str) -> bool {
        self.read(path)
            .is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains(word))
    }

    /// A YAML, TOML or JSON file, or the front matter of a Markdown file.
    pub(crate) fn read_data(
        &self,
        path: &str,
        findings: &mut Findings,
    ) -> Result<Document, Diagnostic> {
        Document::parse(self.read_text(path, findings)?, findings)
    }

    /// A file of `.atomgen/` that the build can do without. It is empty if it cannot be read.
    pub(crate) fn read_cache(&self, name: &str) -> Vec<u8> {
        read_bounded(
            &self.root.join(SCRATCH).join(name),
            name,
            limits::LOCK_BYTES,
        )
        .unwrap_or_default()
    }

    /// A cache is disposable, so a failure to write it is no failure of the build.
    pub(crate) fn save_cache(&self, name: &str, bytes: &[u8]) {
        let location = self.root.join(SCRATCH).join(name);
        // Removed first, in case it is a link to some other file.
        let _ = fs::remove_file(&location);
        let _ = File::create_new(location).and_then(|mut file| file.write_all(bytes));
    }

    /// `.atomgen/`, created so that git ignores it.
    pub(crate) fn scratch(&self) -> Result<PathBuf, Diagnostic> {
        let folder = self.root.join(SCRATCH);
        let ignore = folder.join(".gitignore");
        let create = || {
            // Scratch files are removed by name, so a link here would remove them elsewhere.
            if folder.is_symlink() || ignore.is_symlink() {
                return Err(io::Error::other("it is a symbolic link, or holds one"));
            }
            fs::create_dir_all(&folder)?;
            if fs::metadata(&ignore).is_ok_and(|found| found.len() > 0) {
                Ok(())
            } else {
                fs::write(&ignore, "*\n")
            }
        };
        create().map_err(|cause| Diagnostic::io("create this folder", SCRATCH, &cause))?;
        Ok(folder)
    }
}

fn is_hidden(path: &str) -> bool {
    path.split('/').any(|name| name.starts_with('.'))
}

/// Whether `real` is in the folder `top`, with no hidden name on the way. Neither holds a link.
pub(crate) fn is_plainly_below(real: &Path, top: &Path) -> bool {
    paths::relative(real, top).is_some_and(|below| !is_hidden(&below))
}

pub(crate) const SCRATCH: &str = ".atomgen";

/// Reads a feed or a key for [`adopt`](crate::adopt()), [`diff`](crate::diff()) or the checks in
/// [`atom`](crate::atom), which findings call `name`.
///
/// # Errors
///
/// If it cannot be read. If it is larger than those functions accept, without reading it all.
pub fn read_document(name: &str, reader: io::Result<impl Read>) -> Result<Vec<u8>, crate::Error> {
    Ok(or_fault(
        reader.and_then(|reader| read_up_to(reader, 0, limits::FEED_BYTES)),
        name,
        limits::FEED_BYTES,
    )?)
}

/// Reads a whole file, which messages call `name`, unless it is larger than `limit`.
pub(crate) fn read_bounded(
    location: &Path,
    name: &str,
    limit: usize,
) -> Result<Vec<u8>, Diagnostic> {
    // Most files end within this, and finding that out takes less time than asking for their length.
    const USUAL: usize = 16 << 10;
    let read = || {
        let (file, mut bytes) = (File::open(location)?, Vec::with_capacity(USUAL));
        if (&file).take(USUAL as u64).read_to_end(&mut bytes)? == USUAL {
            let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
            if length > limit {
                return Ok(None);
            }
            bytes.reserve_exact(length.saturating_sub(USUAL));
            file.take(limit as u64).read_to_end(&mut bytes)?;
        }
        Ok(Some(bytes).filter(|bytes| bytes.len() <= limit))
    };
    or_fault(read(), name, limit)
}

/// All of `reader`, which should have `expected` bytes, unless it has more than `limit`.
pub(crate) fn read_up_to(
    mut reader: impl Read,
    expected: usize,
    limit: usize,
) -> io::Result<Option<Vec<u8>>> {
    if expected > limit {
        return Ok(None);
    }
    // A read that stops at the expected length has reached the end, so no second one is needed.
    let mut bytes = vec![0; expected + 1];
    let first = reader.read(&mut bytes)?;
    bytes.truncate(first);
    if first != expected {
        reader
            .take((limit + 1 - first) as u64)
            .read_to_end(&mut bytes)?;
    }
    Ok(Some(bytes).filter(|bytes| bytes.len() <= limit))
}

/// `read` holds nothing if the file was larger than `limit`.
fn or_fault(
    read: io::Result<Option<Vec<u8>>>,
    name: &str,
    limit: usize,
) -> Result<Vec<u8>, Diagnostic> {
    read.map_err(|cause| Diagnostic::io("read this file", name, &cause))?
        .ok_or_else(|| {
            Diagnostic::error(
                Code::Limit,
                format!("this file is larger than {}", limits::size(limit)),
            )
            .in_file(name)
            .with_help("split it, or move embedded data into files of its own")
        })
}

//! What a build has learned about the site's picture files, so that it asks the disk only once.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::{OnceLock, PoisonError, RwLock};

use walkdir::{DirEntry, WalkDir};

use crate::syntax::{paths, slug};

#[derive(Debug, Default)]
pub(crate) struct PictureFiles {
    found: RwLock<BTreeSet<String>>,
    /// The paths of all pictures, by their file names. Only a picture that is sought needs it.
    by_name: OnceLock<HashMap<String, Vec<String>>>,
}

impl PictureFiles {
    /// Asks `exists` unless the picture has been found before.
    pub(super) fn has(&self, path: &str, exists: impl FnOnce() -> bool) -> bool {
        let found = self.found.read().unwrap_or_else(PoisonError::into_inner);
        if found.contains(path) {
            return true;
        }
        drop(found);
        let exists = exists();
        if exists {
            let mut found = self.found.write().unwrap_or_else(PoisonError::into_inner);
            found.insert(path.to_owned());
        }
        exists
    }

    /// All that [`Self::has`] has found, sorted.
    pub(super) fn found(&self) -> Vec<String> {
        let found = self.found.read().unwrap_or_else(PoisonError::into_inner);
        found.iter().cloned().collect()
    }

    /// The pictures below `root` that have this file name, in the order of their paths.
    pub(super) fn named(&self, name: &str, root: &Path) -> &[String] {
        let by_name = self.by_name.get_or_init(|| list(root));
        by_name.get(&*slug::nfc(name)).map_or(&[], Vec::as_slice)
    }
}

fn list(root: &Path) -> HashMap<String, Vec<String>> {
    let is_searched = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        // VuePress keeps the static folder in a hidden one.
        let is_hidden = name.starts_with('.') && name != ".vuepress";
        entry.depth() == 0 || !(is_hidden || name == "node_modules")
    };
    let entries = WalkDir::new(root).sort_by_file_name().into_iter();
    let mut by_name = HashMap::<String, Vec<String>>::new();
    for entry in entries.filter_entry(is_searched).flatten() {
        if let Some(path) = paths::relative(entry.path(), root)
            && paths::is_picture(&path)
        {
            let name = slug::nfc(paths::name_of(&path)).into_owned();
            by_name.entry(name).or_default().push(path);
        }
    }
    by_name
}

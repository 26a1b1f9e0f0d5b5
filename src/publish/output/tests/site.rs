//! A site in a scratch folder, whose output is `public`.

use std::fs;
use std::path::PathBuf;

use crate::built::feeds::XML_MARK;
use crate::diagnostic::Diagnostic;
use crate::publish::output::{Changes, Output, WriteLock};
use crate::site::files::SiteFiles;
use crate::site::settings::OutputFolder;
use crate::syntax::paths;

pub(super) struct Site {
    _scratch: tempfile::TempDir,
    pub files: SiteFiles,
    pub folder: OutputFolder,
}

impl Site {
    /// Each of `paths` is a file of the output that holds "old", and the mark of our files.
    pub(super) fn with(paths: &[&str]) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let files = SiteFiles::open(scratch.path()).unwrap();
        let folder = OutputFolder {
            location: files.root().join("public"),
            name: "public".into(),
        };
        let site = Self {
            _scratch: scratch,
            files,
            folder,
        };
        for path in paths {
            site.put(path, &format!("old{XML_MARK}"));
        }
        site
    }

    pub(super) fn at(&self, path: &str) -> PathBuf {
        self.folder.location.join(path)
    }

    pub(super) fn put(&self, path: &str, text: &str) {
        fs::create_dir_all(self.at(path).parent().unwrap()).unwrap();
        fs::write(self.at(path), text).unwrap();
    }

    /// Each file of the output as `path=text`, and each empty folder as `path/`, sorted.
    pub(super) fn listing(&self) -> Vec<String> {
        let mut listing = Vec::new();
        let walk = walkdir::WalkDir::new(&self.folder.location).min_depth(1);
        for entry in walk.into_iter().flatten() {
            let path = paths::relative(entry.path(), &self.folder.location).unwrap();
            if entry.file_type().is_file() {
                let text = fs::read_to_string(entry.path()).unwrap();
                let text = text.trim_end_matches(XML_MARK);
                listing.push(format!("{path}={text}"));
            } else if entry.file_type().is_dir() && entry.path().read_dir().unwrap().count() == 0 {
                listing.push(format!("{path}/"));
            }
        }
        listing.sort();
        listing
    }

    pub(super) fn lock(&self) -> WriteLock {
        WriteLock::acquire(&self.files).unwrap()
    }

    /// An output that only compares.
    pub(super) fn check(&self) -> Output<'_> {
        Output::open(&self.folder, None).unwrap()
    }

    /// Writes `text` at each of `paths`, and nothing else.
    pub(super) fn build(&self, paths: &[&str], text: &str) -> Changes {
        self.build_with(paths, text, || Ok(())).unwrap()
    }

    /// `first` runs just before the renames.
    pub(super) fn build_with(
        &self,
        paths: &[&str],
        text: &str,
        first: impl FnOnce() -> Result<(), Diagnostic>,
    ) -> Result<Changes, Diagnostic> {
        let lock = self.lock();
        let mut output = Output::open(&self.folder, Some(&lock))?;
        for &path in paths {
            output.put_over(path.into(), text.as_bytes(), |_| true)?;
        }
        let changes = output.changes();
        output.commit(&changes, first)?;
        Ok(changes)
    }
}

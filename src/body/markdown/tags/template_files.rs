//! The site's own includes, shortcodes and data files, each read when it is first needed.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::diagnostic::Findings;
use crate::site::conventions::Conventions;
use crate::site::files::SiteFiles;
use crate::syntax::iri::SiteUrl;
use crate::syntax::jinja::SiteTemplate;
use crate::syntax::liquid::{self, Value};
use crate::syntax::{paths, xml};

/// Folders within each other in a data folder.
const DATA_FOLDER_DEPTH: usize = 8;

/// Shared by all the posts of a build.
pub(in crate::body) struct TemplateFiles<'a> {
    files: &'a SiteFiles,
    conventions: &'a dyn Conventions,
    texts: Cache<Option<Arc<str>>>,
    compiled: Cache<Result<Arc<SiteTemplate>, String>>,
    /// By the name of a file or folder at the top of the data folder.
    data: OnceLock<BTreeMap<String, DataFile>>,
}

type Cache<T> = Mutex<HashMap<String, T>>;

struct DataFile {
    path: String,
    value: OnceLock<Option<Value>>,
}

pub(super) enum Data<'a> {
    Read(&'a Value),
    /// Such as a script, or a table in CSV.
    Unreadable,
    Absent,
}

fn cached<T: Clone>(cache: &Cache<T>, key: &str, make: impl FnOnce() -> T) -> T {
    let lock = || cache.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = lock().get(key) {
        return known.clone();
    }
    let made = make();
    lock().insert(key.to_owned(), made.clone());
    made
}

impl<'a> TemplateFiles<'a> {
    pub(in crate::body) fn new(files: &'a SiteFiles, conventions: &'a dyn Conventions) -> Self {
        Self {
            files,
            conventions,
            texts: Cache::default(),
            compiled: Cache::default(),
            data: OnceLock::new(),
        }
    }

    /// The folders that a generator's file names, with its settings filled in.
    pub(super) fn folders(&self, patterns: &[&str]) -> Vec<String> {
        let fill = |pattern: &&str| {
            let (mut folder, mut rest) = (String::new(), *pattern);
            while let Some((before, after)) = rest.split_once('{')
                && let Some((setting, after)) = after.split_once('}')
            {
                let (key, default) = setting.split_once('=').unwrap_or((setting, ""));
                let given = self
                    .conventions
                    .site_value(key)
                    .and_then(|node| node.as_text());
                folder.extend([before, given.unwrap_or(default)]);
                rest = after;
            }
            paths::join(&folder, rest)
        };
        patterns.iter().map(fill).collect()
    }

    /// The path and the text of `name` in the first of `folders` that has it.
    pub(super) fn find(&self, folders: &[String], name: &str) -> Option<(String, Arc<str>)> {
        folders.iter().find_map(|folder| {
            let path = paths::join(folder, name);
            let text = cached(&self.texts, &path, || self.read(&path))?;
            Some((path, text))
        })
    }

    fn read(&self, path: &str) -> Option<Arc<str>> {
        if !self.is_in_site(path) {
            return None;
        }
        let source = self.files.read_text(path, &mut Findings::default()).ok()?;
        Some(xml::without_forbidden(&source.text).into())
    }

    /// Whether it is a file of the site once its links are followed. Git's own are none, and may
    /// hold a token.
    fn is_in_site(&self, path: &str) -> bool {
        let real = self
            .files
            .locate(path)
            .and_then(|found| found.canonicalize().ok());
        let Some(real) = real else {
            return false;
        };
        let staged = self
            .files
            .staged()
            .and_then(|staged| staged.shadow.canonicalize().ok());
        let tops = staged.as_deref().into_iter().chain([self.files.root()]);
        let mut below = tops.filter_map(|top| real.strip_prefix(top).ok());
        !path.starts_with("../")
            && below
                .next()
                .is_some_and(|below| below.iter().all(|name| name != ".git"))
    }

    /// The Tera or Nunjucks template at `path`, or why MiniJinja cannot read it.
    pub(super) fn compile(
        &self,
        (path, text): (&str, &str),
        folders: &[String],
        url: &SiteUrl,
    ) -> Result<Arc<SiteTemplate>, String> {
        let load = |name: &str| Some(self.find(folders, name)?.1);
        cached(&self.compiled, path, || {
            SiteTemplate::compile(path, text, url, &load).map(Arc::new)
        })
    }

    /// The data file or folder called `name`.
    pub(super) fn data(&self, patterns: &[&str], name: &str) -> Data<'_> {
        let listed = self.data.get_or_init(|| {
            let folders = self.folders(patterns);
            let paths = folders.iter().rev().flat_map(|folder| self.data_in(folder));
            let unread = |path| DataFile {
                path,
                value: OnceLock::new(),
            };
            paths.map(|(name, path)| (name, unread(path))).collect()
        });
        let Some(file) = listed.get(name) else {
            return Data::Absent;
        };
        let value = file.value.get_or_init(|| self.read_data(&file.path, 0));
        value.as_ref().map_or(Data::Unreadable, Data::Read)
    }

    /// Names and paths.
    fn data_in(&self, folder: &str) -> Vec<(String, String)> {
        let mut names = self.files.names_in(folder);
        names.retain(|name| !name.starts_with('.'));
        let entry = |name: &String| {
            let key = paths::split_extension(name).0.replace(' ', "_");
            (key, paths::join(folder, name))
        };
        let mut entries: Vec<_> = names.iter().map(entry).collect();
        entries.retain(|(_, path)| self.files.is_folder(path) || self.files.is_file(path));
        entries
    }

    fn read_data(&self, path: &str, depth: usize) -> Option<Value> {
        if self.files.is_folder(path) {
            let location = self.files.on_disk(path);
            if depth == DATA_FOLDER_DEPTH || location.is_symlink() {
                return None;
            }
            let read =
                |(name, path): (String, String)| Some((name, self.read_data(&path, depth + 1)?));
            let entries: Option<Vec<_>> = self.data_in(path).into_iter().map(read).collect();
            return entries.map(liquid::table);
        }
        let is_data = matches!(
            paths::split_extension(path).1,
            "yml" | "yaml" | "json" | "toml"
        );
        if !is_data || !self.is_in_site(path) {
            return None;
        }
        let document = self.files.read_data(path, &mut Findings::default()).ok()?;
        Some(liquid::from_node(document.root()))
    }
}

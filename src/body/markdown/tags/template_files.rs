//! The site's own includes, shortcodes and data files, each read when it is first needed.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::diagnostic::Findings;
use crate::site::conventions::Conventions;
use crate::site::files::SiteFiles;
use crate::syntax::data::Node;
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
    post_folders: &'a [String],
    texts: Cache<Option<Arc<str>>>,
    compiled: Cache<Result<Arc<SiteTemplate>, String>>,
    /// By the name of a file or folder at the top of the data folder.
    data: OnceLock<BTreeMap<String, DataFile>>,
}

type Cache<T> = Mutex<HashMap<String, T>>;

pub(super) struct TemplateFile {
    pub path: String,
    pub text: Arc<str>,
}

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
    pub(in crate::body) fn new(
        files: &'a SiteFiles,
        conventions: &'a dyn Conventions,
        post_folders: &'a [String],
    ) -> Self {
        Self {
            files,
            conventions,
            post_folders,
            texts: Cache::default(),
            compiled: Cache::default(),
            data: OnceLock::new(),
        }
    }

    /// The folders that a generator's file names.
    pub(super) fn folders(&self, patterns: &[&str]) -> Vec<String> {
        let mut folders = Vec::new();
        for pattern in patterns {
            let Some(name) = pattern.strip_prefix("**/") else {
                folders.push(self.with_settings(pattern));
                continue;
            };
            let mut above = self.post_folders.first().map_or("", String::as_str);
            while !above.is_empty() {
                folders.push(paths::join(above, name));
                above = paths::folder_of(above);
            }
            folders.push(name.to_owned());
        }
        folders
    }

    fn with_settings(&self, pattern: &str) -> String {
        let (mut folder, mut rest) = (String::new(), pattern);
        while let Some((before, after)) = rest.split_once('{')
            && let Some((setting, after)) = after.split_once('}')
        {
            let (key, default) = setting.split_once('=').unwrap_or((setting, ""));
            let given = self.conventions.site_value(key);
            folder.push_str(before);
            folder.push_str(given.and_then(Node::as_text).unwrap_or(default));
            rest = after;
        }
        paths::join(&folder, rest)
    }

    /// `name` in the first of `folders` that has it.
    pub(super) fn find(&self, folders: &[String], name: &str) -> Option<TemplateFile> {
        folders.iter().find_map(|folder| {
            let path = paths::join(folder, name);
            let text = cached(&self.texts, &path, || self.read(&path))?;
            Some(TemplateFile { path, text })
        })
    }

    fn read(&self, path: &str) -> Option<Arc<str>> {
        if !self.files.may_publish(path) {
            return None;
        }
        let source = self.files.read_text(path, &mut Findings::default()).ok()?;
        Some(xml::without_forbidden(&source.text).into())
    }

    /// A Tera or Nunjucks template, or why MiniJinja cannot read it. Those that it names are in
    /// `folders`, or beside it.
    pub(super) fn compile(
        &self,
        file: &TemplateFile,
        folders: &[String],
        url: &SiteUrl,
    ) -> Result<Arc<SiteTemplate>, String> {
        let beside = [paths::folder_of(&file.path).to_owned()];
        let load = |name: &str| {
            let is_relative = name.starts_with("./") || name.starts_with("../");
            let folders = if is_relative { &beside } else { folders };
            Some(self.find(folders, name)?.text)
        };
        cached(&self.compiled, &file.path, || {
            SiteTemplate::compile(&file.path, &file.text, url, &load).map(Arc::new)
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
        if !is_data || !self.files.may_publish(path) {
            return None;
        }
        let document = self.files.read_data(path, &mut Findings::default()).ok()?;
        Some(liquid::from_node(document.root()))
    }
}

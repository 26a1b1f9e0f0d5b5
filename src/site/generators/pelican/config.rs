//! The literal settings of `pelicanconf.py`, and of `publishconf.py` over them.

use wildmatch::WildMatch;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::config_files::{folder_or, read_first};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Node};
use crate::syntax::paths;

pub(super) struct Config {
    /// The strongest first.
    files: Vec<Document>,
    /// The folder of articles, pages and static files.
    pub content: String,
    /// The folders in it that hold no articles.
    excluded: Vec<String>,
    ignored: Vec<WildMatch>,
}

impl Config {
    pub(super) fn read(site: &SiteFiles, findings: &mut Findings) -> Self {
        let read = |name| read_first(site, [name], findings);
        let names = ["publishconf.py", "pelicanconf.py"];
        let mut config = Self {
            files: names.into_iter().filter_map(read).collect(),
            content: String::new(),
            excluded: Vec::new(),
            ignored: Vec::new(),
        };
        config.content = folder_or(config.text("PATH"), "content");
        config.excluded = config.folders("PAGE_PATHS", &["pages"]);
        config
            .excluded
            .extend(config.folders("ARTICLE_EXCLUDES", &[]));
        let ignored = config.texts("IGNORE_FILES").unwrap_or_default();
        config.ignored = ignored.into_iter().map(WildMatch::new).collect();
        config.warn_of_drafts_in_code(findings);
        config
    }

    fn warn_of_drafts_in_code(&self, findings: &mut Findings) {
        let Some(file) = self.file_that_sets("DEFAULT_METADATA") else {
            return;
        };
        if self.defaults().is_none() && file.source.text.contains("draft") {
            let message = "`DEFAULT_METADATA` may make drafts of posts, and atomgen cannot read it";
            let warning = Diagnostic::warning("unknown-drafts", message).in_file(&file.source.name);
            findings.push(warning.with_help("write it as `{'status': 'draft'}`"));
        }
    }

    /// Names in lower case are the script's own variables.
    fn file_that_sets(&self, name: &str) -> Option<&Document> {
        let sets = |file: &&Document| {
            file.root()
                .written(name)
                .is_some_and(|node| node.key() == name)
        };
        self.files.iter().find(sets)
    }

    /// The file in which a setting takes effect.
    pub(super) fn file_for(&self, name: &str) -> &str {
        self.file_that_sets(name)
            .map_or("pelicanconf.py", |file| &file.source.name)
    }

    /// The path of the Atom feed that Pelican writes itself.
    pub(super) fn own_feed(&self) -> Option<&str> {
        let name = "FEED_ALL_ATOM";
        if self.file_that_sets(name).is_none() || self.is_computed(name) {
            return Some("feeds/all.atom.xml");
        }
        self.text(name)
    }

    pub(super) fn get(&self, name: &str) -> Option<Node<'_>> {
        self.file_that_sets(name)?.root().get(name)
    }

    pub(super) fn is_computed(&self, name: &str) -> bool {
        let is_computed = |file: &Document| file.root().is_computed_at(name);
        match self.file_that_sets(name) {
            Some(file) => is_computed(file),
            None => self.files.iter().any(is_computed),
        }
    }

    /// Whether it takes over all the settings of some other module.
    pub(super) fn imports_settings(&self) -> bool {
        let mut lines = self.files.iter().flat_map(|file| file.source.text.lines());
        lines.any(|line| {
            line.starts_with("from ") && line.contains("import *") && !line.contains("pelicanconf")
        })
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_text()
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        self.get(name)?.as_flag()
    }

    pub(super) fn texts(&self, name: &str) -> Option<Vec<&str>> {
        self.get(name).map(Node::texts)
    }

    pub(super) fn defaults(&self) -> Option<Node<'_>> {
        self.get("DEFAULT_METADATA").filter(|node| node.is_table())
    }

    /// A list of folders in the content folder, as paths in the site.
    pub(super) fn folders(&self, name: &str, usual: &[&str]) -> Vec<String> {
        let folders = self.texts(name).unwrap_or_else(|| usual.to_vec());
        let in_site = |folder| paths::join(&self.content, folder);
        folders.into_iter().map(in_site).collect()
    }

    pub(super) fn ignores(&self, path: &str) -> bool {
        let name = paths::name_of(path);
        self.excluded.iter().any(|folder| folder == path)
            || self.ignored.iter().any(|pattern| pattern.matches(name))
    }
}

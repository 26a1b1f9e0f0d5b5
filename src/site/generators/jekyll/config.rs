//! `_config.yml`, and what it says about a path: its collection, and whether it is excluded.

use wildmatch::WildMatch;

use crate::diagnostic::Findings;
use crate::site::conventions::config_files::{read_first, with_data_extensions};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers};
use crate::syntax::paths;

pub(super) struct Jekyll {
    config: Option<Document>,
    pub authors: Option<Document>,
    pub source: String,
}

impl Jekyll {
    pub(super) fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let config = read_first(
            files,
            ["_config.yml", "_config.yaml", "_config.toml"],
            findings,
        );
        let source = paths::join(
            "",
            config
                .as_ref()
                .and_then(|config| config.root().text_at("source"))
                .unwrap_or(""),
        );
        let authors = read_first(
            files,
            with_data_extensions(&paths::join(&source, "_data/authors")),
            findings,
        );
        Self {
            config,
            authors,
            source,
        }
    }

    pub(super) fn config(&self) -> Layers<'_> {
        Layers(self.config.iter().map(Document::root).collect())
    }

    pub(super) fn in_source<'p>(&self, path: &'p str) -> &'p str {
        paths::strip_folder(path, &self.source).unwrap_or(path)
    }

    pub(super) fn in_collections<'p>(&self, path: &'p str) -> &'p str {
        let path = self.in_source(path);
        paths::strip_folder(path, self.config().text_at("collections_dir").unwrap_or(""))
            .unwrap_or(path)
    }

    /// The name of the collection that holds `file`, and the path within it.
    pub(super) fn collection<'p>(&self, file: &'p str) -> (&'p str, &'p str) {
        let path = self.in_collections(file);
        match (split_at_posts(path), path.split_once('/')) {
            (Some((_, rest)), _) => ("posts", rest),
            (None, Some((folder, rest))) if folder.starts_with('_') => (&folder[1..], rest),
            _ => ("posts", path),
        }
    }

    pub(super) fn is_listed(&self, key: &str, path: &str) -> bool {
        let matches = |pattern: &str| {
            path == pattern
                || paths::is_below(path, pattern)
                || WildMatch::new(pattern).matches(path)
        };
        self.config().at(key).is_some_and(|list| {
            list.texts()
                .into_iter()
                .map(|text| text.trim_matches('/'))
                .any(|text| !text.is_empty() && matches(text))
        })
    }

    pub(super) fn is_excluded(&self, path: &str) -> bool {
        let path = self.in_source(path);
        let by_default = ["node_modules", "vendor/bundle", "gemfiles"]
            .iter()
            .any(|folder| path == *folder || paths::is_below(path, folder));
        (by_default || self.is_listed("exclude", path)) && !self.is_listed("include", path)
    }

    pub(super) fn folders_above_posts(&self, file: &str) -> Vec<String> {
        let above = split_at_posts(self.in_collections(file)).map_or("", |(above, _)| above);
        above
            .split('/')
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect()
    }
}

/// The folders above `_posts` or `_drafts`, and the path below it.
pub(super) fn split_at_posts(path: &str) -> Option<(&str, &str)> {
    let at_root = |name| Some(("", paths::strip_folder(path, name)?));
    at_root("_posts")
        .or_else(|| at_root("_drafts"))
        .or_else(|| path.split_once("/_posts/"))
        .or_else(|| path.split_once("/_drafts/"))
}

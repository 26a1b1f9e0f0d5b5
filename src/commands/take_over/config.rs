//! Adds settings to `atomgen.toml`, and keeps its comments and its layout.

use toml_edit::{DocumentMut, Item, TableLike, table, value};

use crate::diagnostic::Diagnostic;
use crate::site::files::SiteFiles;
use crate::site::settings::{FILE, Learned};
use crate::syntax::paths;

pub(super) struct Config {
    document: DocumentMut,
    /// The document's text before any change.
    before: String,
    has_windows_line_ends: bool,
}

impl Config {
    pub(super) fn read(files: &SiteFiles) -> Result<Self, Diagnostic> {
        let bytes = match files.is_file(FILE) {
            true => files.read(FILE)?,
            false => Vec::new(),
        };
        let document = str::from_utf8(&bytes)
            .ok()
            .and_then(|text| text.parse().ok());
        let document: DocumentMut = document.ok_or_else(|| {
            let error =
                Diagnostic::error("not-editable", "this file cannot be edited without loss");
            error
                .in_file(FILE)
                .with_help("save it as UTF-8, and adopt again")
        })?;
        Ok(Self {
            before: document.to_string(),
            has_windows_line_ends: bytes.windows(2).any(|pair| pair == b"\r\n"),
            document,
        })
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.document.contains_key(key)
    }

    /// Writes down what the built site stated, so that the hook, which sees no pages, knows it too.
    pub(super) fn add_facts(&mut self, learned: &Learned) {
        let facts = [
            ("url", &learned.url),
            ("title", &learned.title),
            ("subtitle", &learned.description),
            ("author", &learned.author),
            ("language", &learned.language),
        ];
        for (key, fact) in facts {
            if let Some(fact) = fact {
                self.document.entry(key).or_insert(value(fact));
            }
        }
    }

    pub(super) fn add_permalink(&mut self, rule: &str) {
        self.document.entry("permalink").or_insert(value(rule));
    }

    /// Sets `replace` unless a list narrows it, and `folder` unless it is right as it is.
    pub(super) fn set_built(&mut self, folder: &str, usual_folder: &str) {
        let Some(built) = self.table("built") else {
            return;
        };
        let configured = built.get("folder").and_then(Item::as_str);
        if paths::join("", configured.unwrap_or(usual_folder)) != folder {
            set(
                built,
                "folder",
                value(if folder.is_empty() { "." } else { folder }),
            );
        }
        if built
            .get("replace")
            .is_none_or(|item| item.as_bool() == Some(false))
        {
            set(built, "replace", value(true));
        }
    }

    /// Returns false if the user has chosen a path.
    pub(super) fn add_feed_path(&mut self, path: &str) -> bool {
        let feed = self.table("feed").filter(|feed| !feed.contains_key("path"));
        feed.map(|feed| feed.insert("path", value(path))).is_some()
    }

    fn table(&mut self, name: &str) -> Option<&mut dyn TableLike> {
        if !self.has(name) {
            // Comments at the file's end would otherwise come to stand under the new table.
            let comments = self.document.trailing().as_str().unwrap_or("").to_owned();
            let mut new = table();
            if !comments.trim().is_empty() {
                let prefix = format!("{}\n\n", comments.trim_end());
                new.as_table_mut()?.decor_mut().set_prefix(prefix);
                self.document.set_trailing("");
            }
            self.document.insert(name, new);
        }
        self.document.get_mut(name)?.as_table_like_mut()
    }

    pub(super) fn changed_text(&self) -> Option<String> {
        let text = Some(self.document.to_string()).filter(|text| *text != self.before)?;
        Some(match self.has_windows_line_ends {
            true => text.replace("\r\n", "\n").replace('\n', "\r\n"),
            false => text,
        })
    }
}

/// Keeps the comments above and after a key that is there.
fn set(table: &mut dyn TableLike, key: &str, mut new: Item) {
    let Some(old) = table.get_mut(key) else {
        table.insert(key, new);
        return;
    };
    if let Some((old, new)) = old.as_value().zip(new.as_value_mut()) {
        *new.decor_mut() = old.decor().clone();
    }
    *old = new;
}

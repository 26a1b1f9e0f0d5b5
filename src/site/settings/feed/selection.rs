//! The keys by which a feed picks its posts.

use crate::atom::LanguageTag;
use crate::site::settings::constructs::Constructs;
use crate::site::settings::site::locale;
use crate::syntax::data::Node;
use crate::syntax::{paths, slug};

/// A post must match one value of each list that has any, and none of `exclude_tags`.
#[derive(Debug, Default)]
pub(crate) struct Selection {
    folders: Vec<String>,
    tags: Vec<String>,
    exclude_tags: Vec<String>,
    authors: Vec<String>,
    pub languages: Vec<LanguageTag>,
}

/// Names match whatever their case.
fn folded(name: &str) -> String {
    slug::nfc(name.trim()).to_lowercase()
}

fn has_any<'a>(wanted: &[String], mut names: impl Iterator<Item = &'a str>) -> bool {
    !wanted.is_empty() && names.any(|name| wanted.contains(&folded(name)))
}

impl Selection {
    pub(super) const KEYS: [&str; 5] = ["folders", "tags", "exclude_tags", "authors", "languages"];

    pub(super) fn read(table: Node<'_>, reader: &mut Constructs<'_>) -> Self {
        let folder = |reader: &mut Constructs<'_>, node: Node<'_>| {
            let written = reader.findings.keep(node.text())?;
            Some(paths::join("", &slug::nfc(written)))
        };
        let tag = |reader: &mut Constructs<'_>, node: Node<'_>| {
            reader.findings.keep(node.text()).map(folded)
        };
        let author = |reader: &mut Constructs<'_>, node: Node<'_>| {
            let written = reader.findings.keep(node.text())?;
            let listed = reader.people.iter().find(|(key, _)| key == written);
            Some(folded(listed.map_or(written, |(_, person)| &person.name)))
        };
        Self {
            folders: reader.list(table, "folders", folder),
            tags: reader.list(table, "tags", tag),
            exclude_tags: reader.list(table, "exclude_tags", tag),
            authors: reader.list(table, "authors", author),
            languages: reader.list(table, "languages", |reader, node| {
                reader.findings.keep(locale(node))
            }),
        }
    }

    pub(crate) fn takes_file(&self, file: &str) -> bool {
        let holds_file = |folder: &String| paths::is_below(&slug::nfc(file), folder);
        self.folders.is_empty() || self.folders.iter().any(holds_file)
    }

    pub(crate) fn takes_tags<'a>(&self, tags: impl Iterator<Item = &'a str>) -> bool {
        self.tags.is_empty() || has_any(&self.tags, tags)
    }

    pub(crate) fn excludes_tags<'a>(&self, tags: impl Iterator<Item = &'a str>) -> bool {
        has_any(&self.exclude_tags, tags)
    }

    pub(crate) fn takes_authors<'a>(&self, names: impl Iterator<Item = &'a str>) -> bool {
        self.authors.is_empty() || has_any(&self.authors, names)
    }

    /// `de` also takes `de-AT` (RFC 4647 section 3.3.1).
    pub(crate) fn takes_language(&self, language: Option<&LanguageTag>) -> bool {
        let with_end = |tag: &LanguageTag| format!("{}-", tag.as_str().to_lowercase());
        let takes =
            |wanted| language.is_some_and(|tag| with_end(tag).starts_with(&with_end(wanted)));
        self.languages.is_empty() || self.languages.iter().any(takes)
    }
}

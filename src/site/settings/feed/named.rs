//! One `[[feeds]]` table.

use super::choices::{self, BodyStyle, Order};
use super::paths::TakenPaths;
use super::selection::Selection;
use crate::atom::{Element, Feed, Text};
use crate::diagnostic::{Diagnostic, quoted};
use crate::site::settings::constructs::Constructs;
use crate::syntax::data::Node;
use crate::syntax::iri::IriRef;

#[rustfmt::skip]
const KEYS: [&str; 12] = [
    "path", "rss", "json", "title", "subtitle", "icon", "logo", "extensions", "limit", "order",
    "content", "formulas",
];

/// A value that is `None` here is taken from `[feed]` or the site, except for the paths.
#[derive(Debug)]
pub(crate) struct NamedFeed {
    pub path: String,
    pub rss: Option<String>,
    pub json: Option<String>,
    title: Option<Text>,
    subtitle: Option<Text>,
    icon: Option<IriRef>,
    logo: Option<IriRef>,
    extensions: Option<Vec<Element>>,
    pub selection: Selection,
    pub limit: Option<usize>,
    pub order: Option<Order>,
    pub style: BodyStyle,
    /// The warning to give if it picks no post, which points at its table.
    pub if_empty: Diagnostic,
}

impl NamedFeed {
    pub(super) fn read(
        table: Node<'_>,
        usual: BodyStyle,
        taken: &mut TakenPaths,
        reader: &mut Constructs<'_>,
    ) -> Option<Self> {
        reader.findings.keep(table.table())?;
        table.check_keys(&[&KEYS[..], &Selection::KEYS].concat(), reader.findings);
        let path_node = reader.findings.keep(table.required("path"))?;
        let path = reader.findings.keep(taken.take(path_node))?;
        let content = reader.optional(table, "content", choices::content);
        let formulas = reader.optional(table, "formulas", choices::formulas);
        let message = format!("the feed {} picks no post", quoted(&path));
        let help = "a post must match each of `folders`, `tags`, `authors` and `languages` that \
                    is set; folders start at the site's own, as in \"content/notes\"";
        Some(Self {
            rss: reader.optional(table, "rss", |node| taken.take(node)),
            json: reader.optional(table, "json", |node| taken.take(node)),
            title: table.get("title").and_then(|node| reader.text(node)),
            subtitle: table.get("subtitle").and_then(|node| reader.text(node)),
            icon: table.get("icon").and_then(|node| reader.address(node)),
            logo: table.get("logo").and_then(|node| reader.address(node)),
            extensions: table.get("extensions").map(|_| reader.extensions(table)),
            selection: Selection::read(table, reader),
            limit: reader.optional(table, "limit", choices::limit),
            order: reader.optional(table, "order", choices::order),
            style: BodyStyle {
                content: content.unwrap_or(usual.content),
                formulas: formulas.unwrap_or(usual.formulas),
            },
            if_empty: path_node.place(Diagnostic::warning("empty-feed", message).with_help(help)),
            path,
        })
    }

    /// Replaces the site's title and other metadata in `head` with those that this table gives.
    pub(crate) fn describe(&self, head: &mut Feed) {
        let metadata = &mut head.metadata;
        if let Some(title) = &self.title {
            head.title = title.clone();
        }
        if self.subtitle.is_some() {
            metadata.subtitle.clone_from(&self.subtitle);
        }
        // RSS shows only one picture, which must not be the site's if the feed has its own.
        if self.icon.is_some() || self.logo.is_some() {
            metadata.logo.clone_from(&self.logo);
            metadata.icon = self.icon.clone().or(metadata.icon.take());
        }
        if let Some(extensions) = &self.extensions {
            metadata.extensions.clone_from(extensions);
        }
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &str> {
        let files = [Some(&self.path), self.rss.as_ref(), self.json.as_ref()];
        files.into_iter().flatten().map(String::as_str)
    }
}

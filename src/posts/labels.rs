//! A post's tags, categories, authors and language.

use super::post_file::PostFile;
use crate::atom::{LanguageTag, Person};
use crate::diagnostic::Findings;
use crate::site::settings::{self, Field};
use crate::syntax::data::Node;
use crate::syntax::slug;

/// Its tags, with the terms of any taxonomy that is not one of the other kinds.
pub(super) fn tags(file: &PostFile<'_>, findings: &mut Findings) -> Vec<String> {
    let taxonomies = file
        .front
        .at("taxonomies")
        .into_iter()
        .flat_map(Node::entries);
    let others = taxonomies
        .filter(|entry| !["tags", "categories", "authors", "author"].contains(&entry.key()));
    let nodes = file
        .fields
        .all(Field::Tags)
        .chain(file.front.at("taxonomies.tags"))
        .chain(others);
    terms(file, nodes, findings)
}

pub(super) fn categories(file: &PostFile<'_>, findings: &mut Findings) -> Vec<String> {
    let mut categories = file.reading.conventions.folder_categories(file.path);
    let nodes = file
        .fields
        .all(Field::Categories)
        .chain(file.front.at("taxonomies.categories"));
    categories.extend(terms(file, nodes, findings));
    categories
}

fn terms<'a>(
    file: &PostFile<'a>,
    nodes: impl Iterator<Item = Node<'a>>,
    findings: &mut Findings,
) -> Vec<String> {
    let mut terms = Vec::new();
    for node in nodes {
        let is_plural = node.key().ends_with(['s', 'S']);
        let split = |text| file.reading.conventions.split_terms(text, is_plural);
        if let Some(listed) = node.as_text().and_then(split) {
            terms.extend(listed);
            continue;
        }
        // Hexo nests lists for a hierarchy, and Docusaurus has tables with a label.
        for item in node.items().into_iter().flat_map(Node::items) {
            terms.extend(findings.tolerate(item.get("label").unwrap_or(item).text()));
        }
    }
    let filled = terms
        .into_iter()
        .map(str::trim)
        .filter(|term| !term.is_empty());
    filled.map(|term| slug::nfc(term).into_owned()).collect()
}

pub(super) fn authors(file: &PostFile<'_>, findings: &mut Findings) -> Vec<Person> {
    let conventions = file.reading.conventions;
    let directory = file.reading.site.directory(conventions);
    let Some(node) = file
        .fields
        .get(Field::Author)
        .or_else(|| file.front.at("taxonomies.authors"))
    else {
        return Vec::new();
    };
    // `author: false` only turns a theme's byline off.
    if node.as_flag().is_some() && !node.is_quoted() {
        return Vec::new();
    }
    if node.key().eq_ignore_ascii_case("authors")
        && let Some(names) = node
            .as_text()
            .and_then(|text| conventions.split_authors(text))
    {
        return names
            .into_iter()
            .filter_map(|name| directory.named(name, findings))
            .collect();
    }
    directory.read(node, findings)
}

/// From its front matter, else as its path gives it.
pub(super) fn language(
    file: &PostFile<'_>,
    from_path: Option<&str>,
    findings: &mut Findings,
) -> Option<LanguageTag> {
    let given = file
        .fields
        .get(Field::Language)
        .and_then(|node| findings.tolerate(settings::locale(node)));
    given.or_else(|| LanguageTag::from_locale(from_path?).ok())
}

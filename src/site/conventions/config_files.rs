//! Finding a generator's own files and folders.

use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::paths;

/// The extensions of data files.
pub(crate) const DATA: [&str; 4] = ["toml", "yaml", "yml", "json"];
/// The extensions of configuration files that are JavaScript or TypeScript.
pub(crate) const SCRIPT: [&str; 5] = ["js", "mjs", "cjs", "ts", "mts"];

/// The first of `paths` that exists, parsed.
pub(crate) fn read_first(
    files: &SiteFiles,
    paths: impl IntoIterator<Item = impl AsRef<str>>,
    findings: &mut Findings,
) -> Option<Document> {
    let path = paths
        .into_iter()
        .find(|path| files.is_file(path.as_ref()))?;
    let document = files.read_data(path.as_ref(), findings);
    findings.keep(document)
}

pub(crate) fn with_data_extensions(stem: &str) -> [String; 4] {
    DATA.map(|extension| format!("{stem}.{extension}"))
}

pub(crate) fn with_script_extensions(stem: &str) -> [String; 5] {
    SCRIPT.map(|extension| format!("{stem}.{extension}"))
}

/// The folder of the site that a setting names, or else the `usual` one.
pub(crate) fn folder_or(setting: Option<&str>, usual: &str) -> String {
    match setting {
        Some(path) if !path.starts_with('/') => paths::join("", path),
        _ => usual.to_owned(),
    }
}

/// The site's address, where one setting gives its host and another the path below that.
pub(crate) fn url_with_base<'a>(
    config: &Layers<'a>,
    url: Option<Node<'a>>,
    base_key: &str,
) -> Option<(String, Node<'a>)> {
    // Half an address would give wrong links and ids.
    if config.is_computed_at(base_key) {
        return None;
    }
    let node = url?;
    let host = node.as_text()?.trim().trim_end_matches('/');
    let base = format!(
        "/{}",
        config.text_at(base_key).unwrap_or("").trim_matches('/')
    );
    if host.is_empty() || host.ends_with(&base) {
        return Some((host.to_owned(), node));
    }
    Some((format!("{host}{base}"), node))
}

/// Why links are a guess where code gives the value of `setting`.
pub(crate) fn computed_by_code(setting: &str) -> String {
    format!("the site's configuration computes `{setting}`, and atomgen runs no code")
}

/// The first of `folders` that exists, or else the first.
pub(crate) fn first_folder(files: &SiteFiles, folders: &[&str]) -> Vec<String> {
    folders
        .iter()
        .find(|folder| files.is_folder(folder))
        .or(folders.first())
        .map(|&folder| folder.to_owned())
        .into_iter()
        .collect()
}

pub(crate) fn starts_with_underscore(path: &str) -> bool {
    paths::name_of(path).starts_with('_') && paths::name_of(path) != "_drafts"
}

/// The first of `keys` that names someone. Themes also keep switches and empty samples there.
pub(crate) fn first_author<'a>(mut keys: impl Iterator<Item = Node<'a>>) -> Option<Node<'a>> {
    let names_someone = |item: &Node<'_>| match item.as_text() {
        Some(text) => !text.trim().is_empty() && item.as_flag().is_none(),
        None => ["name", "display_name", "name.display", "key"]
            .iter()
            .any(|key| item.text_at(key).is_some()),
    };
    keys.find(|node| node.items().iter().any(names_someone))
}

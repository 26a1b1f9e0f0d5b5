//! Where the posts, the static files and the output are.

use std::path::Path;

use super::fields::FieldKeys;
use super::keys::FILE;
use super::pages::PageSource;
use super::post_folders;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::site::conventions::{FileRules, SiteFacts};
use crate::site::files::SiteFiles;
use crate::syntax::data::Node;
use crate::syntax::paths;

/// Paths are relative to the site's folder.
pub(crate) struct Folders {
    pub posts: Vec<String>,
    /// No setting names `posts`, and they may hold the site's other pages too.
    pub posts_among_pages: bool,
    /// Folders whose files appear at the site's root.
    pub statics: Vec<String>,
    pub output: OutputFolder,
    /// The output folder that a build without `--output` writes to.
    pub configured_output: OutputFolder,
    pub rules: FileRules,
    pub pages: PageSource,
}

/// What decides the output folder besides the `output` key.
pub(super) struct OutputChoice<'a> {
    /// By a flag, which wins over the key.
    pub given: Option<&'a Path>,
    /// Where neither is set.
    pub usual: &'a str,
}

impl Folders {
    pub(super) fn read(
        config: Node<'_>,
        facts: &SiteFacts<'_>,
        output: OutputChoice<'_>,
        pages: PageSource,
        keys: &FieldKeys,
        files: &SiteFiles,
        findings: &mut Findings,
    ) -> Self {
        let configured = config
            .get("output")
            .and_then(|node| findings.keep(node.text()));
        let configured = Path::new(configured.unwrap_or(output.usual));
        let mut listed = |key: &str| config.get(key).map(|node| folders(node, files, findings));
        let (statics, posts) = (listed("static"), listed("posts"));
        Self {
            statics: statics.unwrap_or_else(|| facts.statics.clone()),
            posts_among_pages: posts.is_none() && facts.posts_among_pages,
            posts: posts.unwrap_or_else(|| usual_or_found(&facts.posts, keys, files, findings)),
            output: OutputFolder::new(output.given.unwrap_or(configured), files.root()),
            configured_output: OutputFolder::new(configured, files.root()),
            rules: facts.file_rules.clone(),
            pages,
        }
    }
}

/// The generator's usual post folders or, if none of them exists, those that hold dated files.
pub(crate) fn usual_or_found(
    usual: &[String],
    keys: &FieldKeys,
    files: &SiteFiles,
    findings: &mut Findings,
) -> Vec<String> {
    if usual.iter().any(|folder| files.is_folder(folder)) {
        return usual.to_vec();
    }
    let found = post_folders::find(files, keys);
    if found.is_empty() {
        return usual.to_vec();
    }
    let shown = |folder: &String| quoted(if folder.is_empty() { "." } else { folder });
    let names = found.iter().map(shown).collect::<Vec<_>>().join(" and ");
    let note = Diagnostic::note("posts-found", format!("the posts were found in {names}"));
    findings.push(
        note.in_file(FILE)
            .with_help("set `posts` to say which folders hold them"),
    );
    found
}

/// Folders of the site, as paths relative to it.
pub(super) fn folders(node: Node<'_>, files: &SiteFiles, findings: &mut Findings) -> Vec<String> {
    let folder = |item: Node<'_>| match item.text()? {
        path if Path::new(path).has_root() => {
            paths::relative(&paths::resolved(Path::new(path)), files.root()).ok_or_else(|| {
                item.error(
                    "bad-value",
                    "this path is absolute",
                    format!("write it relative to the folder of {FILE}"),
                )
            })
        }
        path => Ok(paths::join("", path)),
    };
    node.items()
        .into_iter()
        .filter_map(|item| findings.keep(folder(item)))
        .collect()
}

/// The folder that a build writes to.
pub(crate) type OutputFolder = paths::NamedFolder;

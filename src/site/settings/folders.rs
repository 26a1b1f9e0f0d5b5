//! Where the posts, the static files and the output are.

use std::path::Path;

use super::fields::FieldKeys;
use super::keys::FILE;
use super::post_folders;
use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::site::conventions::{FileRules, PostPlaces, SiteFacts};
use crate::site::files::SiteFiles;
use crate::syntax::data::Node;
use crate::syntax::paths;

/// Where the posts' pages come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PageSource {
    /// A build writes them.
    Atomgen,
    /// They are searched for in the built site.
    BuiltSite,
    /// Something else makes them, if anything does.
    Unseen,
}

/// Paths are relative to the site's folder.
pub(crate) struct Folders {
    pub posts: Vec<String>,
    pub places: PostPlaces,
    /// Only their names and their dated files suggest the folders in `posts`.
    pub are_posts_guessed: bool,
    /// The folders that the site calls its main sections.
    pub main_sections: Vec<String>,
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
        let places = if posts.is_some() {
            PostPlaces::Given
        } else {
            facts.post_places
        };
        let guessed = posts
            .is_none()
            .then(|| guessed(&facts.posts, keys, files))
            .flatten();
        // With the built site, the note on the post folders waits until the pages have decided
        // them.
        if pages != PageSource::BuiltSite {
            findings.extend(guessed.as_deref().map(posts_found));
        }
        Self {
            statics: statics.unwrap_or_else(|| facts.statics.clone()),
            places,
            are_posts_guessed: guessed.is_some(),
            main_sections: facts.main_sections.clone(),
            posts: posts.or(guessed).unwrap_or_else(|| facts.posts.clone()),
            output: OutputFolder::new(output.given.unwrap_or(configured), files.root()),
            configured_output: OutputFolder::new(configured, files.root()),
            rules: facts.file_rules.clone(),
            pages,
        }
    }
}

/// The folders that hold dated files, if none of the generator's `usual` ones exists.
pub(crate) fn guessed(
    usual: &[String],
    keys: &FieldKeys,
    files: &SiteFiles,
) -> Option<Vec<String>> {
    if usual.iter().any(|folder| files.is_folder(folder)) {
        return None;
    }
    Some(post_folders::find(files, keys)).filter(|found| !found.is_empty())
}

/// The note that names the post `folders`, which no setting gave.
pub(crate) fn posts_found(folders: &[String]) -> Diagnostic {
    let shown = |folder: &String| quoted(if folder.is_empty() { "." } else { folder });
    let names = folders.iter().map(shown).collect::<Vec<_>>().join(" and ");
    Diagnostic::note("posts-found", format!("the posts were found in {names}"))
        .in_file(FILE)
        .with_help("set `posts` to say which folders hold them")
}

/// Folders of the site, as paths relative to it.
pub(super) fn folders(node: Node<'_>, files: &SiteFiles, findings: &mut Findings) -> Vec<String> {
    let folder = |item: Node<'_>| match item.text()? {
        path if Path::new(path).has_root() => {
            paths::relative(&paths::resolved(Path::new(path)), files.root()).ok_or_else(|| {
                item.error(
                    Code::BadValue,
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

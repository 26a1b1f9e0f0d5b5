//! The `[built]` table, and `--built`.

use std::path::Path;

use super::folders::{OutputFolder, folders};
use super::replace::Replace;
use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::site::files::SiteFiles;
use crate::syntax::data::Node;
use crate::syntax::html::Selector;

/// The site as its generator built it.
#[derive(Debug)]
pub(crate) struct BuiltSettings {
    pub folder: OutputFolder,
    /// Whether each post's page and body are searched for, and give it its link.
    pub find: bool,
    /// Where in each page the post's body is.
    pub selector: Option<Selector>,
    /// What to remove from each page.
    pub drop: Option<Selector>,
    /// The parts of each page that are never removed as the theme's.
    pub keep: Option<Selector>,
    /// Which of the generator's own feeds a build edits.
    pub replace: Option<Replace>,
    /// The folder that the generator builds into, if it exists and is not `folder`.
    other_folder: Option<String>,
}

impl BuiltSettings {
    /// `given_folder` is that of `--built`, which stands for `find = true`, as `replace` does.
    pub(super) fn read(
        config: Node<'_>,
        given_folder: Option<&Path>,
        usual_folder: &str,
        files: &SiteFiles,
        findings: &mut Findings,
    ) -> Option<Self> {
        let table = config.get("built");
        match table {
            Some(table) => table.check_keys(
                &["folder", "find", "selector", "drop", "keep", "replace"],
                findings,
            ),
            None if given_folder.is_none() => return None,
            None => {}
        }
        let get = |key: &str| table?.get(key);
        let configured = get("folder").and_then(|node| folders(node, files, findings).pop());
        let configured = Path::new(configured.as_deref().unwrap_or(usual_folder));
        let find = get("find").and_then(|node| findings.keep(node.flag()));
        let folder = OutputFolder::new(given_folder.unwrap_or(configured), files.root());
        let usual = OutputFolder::new(Path::new(usual_folder), files.root());
        let is_other = usual.location != folder.location && usual.location.is_dir();
        let replace = Replace::read(config, findings);
        let find = given_folder.is_some() || find == Some(true) || replace.is_some();
        if !find && get("selector").is_none() {
            for node in ["drop", "keep"].into_iter().filter_map(get) {
                let message = format!("`{}` does nothing, since no page is read", node.key());
                let help = "set `find = true` or a `selector` under [built]";
                let warning = Diagnostic::warning("unused-setting", message).with_help(help);
                findings.push(node.place(warning));
            }
        }
        Some(Self {
            folder,
            other_folder: is_other.then_some(usual.name),
            find,
            replace,
            selector: get("selector").and_then(|node| findings.keep(selector(node))),
            keep: get("keep").and_then(|node| findings.keep(selector(node))),
            drop: get("drop").and_then(|node| findings.keep(selector(node))),
        })
    }

    pub(crate) fn check_folder(&self) -> Result<(), Diagnostic> {
        if self.folder.location.is_dir() {
            Ok(())
        } else {
            Err(self.missing_folder())
        }
    }

    pub(crate) fn missing_folder(&self) -> Diagnostic {
        let message = format!("the built site is not in {}", quoted(&self.folder.name));
        let help = "run the site's generator first, or name the folder that it writes to with \
                    `--built` or `folder` under [built]";
        self.suggest_folder(Diagnostic::error(Code::NotBuilt, message).with_help(help))
    }

    /// Where `error` says that the folder is wrong, names the generator's own if that exists.
    pub(crate) fn suggest_folder(&self, error: Diagnostic) -> Diagnostic {
        match &self.other_folder {
            Some(other) if error.is(Code::NotBuilt) || error.is(Code::WrongFolder) => error
                .with_help(format!(
                    "did you mean {}? Name it with `--built` or `folder` under [built], or else \
                     run the site's generator first",
                    quoted(other)
                )),
            _ => error,
        }
    }
}

fn selector(node: Node<'_>) -> Result<Selector, Diagnostic> {
    let help = "write it as in a style sheet, such as \"article > .body, #text\"";
    Selector::new(node.text()?)
        .ok_or_else(|| node.error(Code::BadValue, "this is not a CSS selector", help))
}

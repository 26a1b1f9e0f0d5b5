//! The `[built]` table.

use super::folders::folders;
use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;
use crate::syntax::data::Node;
use crate::syntax::html::Selector;
use crate::syntax::paths;

/// The site as its generator built it.
#[derive(Debug)]
pub(crate) struct BuiltSite {
    pub folder: String,
    /// Where in each page the post's body is, if bodies are to be taken from there.
    pub selector: Option<Selector>,
}

impl BuiltSite {
    pub(super) fn read(
        table: Node<'_>,
        usual_folder: &str,
        files: &SiteFiles,
        findings: &mut Findings,
    ) -> Self {
        table.check_keys(&["folder", "selector"], findings);
        let folder = table
            .get("folder")
            .and_then(|node| folders(node, files, findings).pop())
            .unwrap_or_else(|| paths::join("", usual_folder));
        let selector = |node: Node<'_>| {
            let help = "use names, .classes, #ids and [attributes], joined by spaces, > or +";
            Selector::new(node.text()?)
                .ok_or_else(|| node.error("bad-value", "this CSS selector is not supported", help))
        };
        Self {
            folder,
            selector: table
                .get("selector")
                .and_then(|node| findings.keep(selector(node))),
        }
    }
}

//! A built page as a tree of what it shows, with `selector`, `keep` and `drop` applied.

use super::members::{self, Reserved};
use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::built::folder;
use crate::diagnostic::{Code, Diagnostic, limits};
use crate::site::settings::BuiltSettings;
use crate::syntax::html::tree::{self, NodeId, Tree};
use crate::syntax::html::{self, Selector, Space};
use crate::syntax::iri;

pub(in crate::body) struct Page {
    pub(super) body: BodyTree,
    /// Its file, as messages name it.
    pub(super) name: String,
    pub(super) address: String,
    /// The address against which the page's relative addresses are resolved.
    pub(super) base: String,
    /// The element that `selector` names.
    pub(super) selected: Option<NodeId>,
    pub(super) reserved: Reserved,
}

impl Page {
    /// `path` is relative to the built folder.
    pub(super) fn open(
        built: &BuiltSettings,
        path: &str,
        address: &str,
        sanitize: bool,
    ) -> Result<Self, Diagnostic> {
        let name = built.folder.display(path);
        let refusal = |what: String| {
            Diagnostic::error(Code::Limit, format!("this page {what}"))
                .in_file(&name)
                .with_help("split or simplify its post; docs/limits.md lists the limits")
        };
        let page = folder::read_page(&built.folder, path)?;
        if page.is_cut_short {
            let limit = limits::size(limits::BUILT_PAGE_BYTES);
            return Err(refusal(format!("is larger than {limit}")));
        }
        let tree = html::parse_document(&page.text);
        let tree = tree.map_err(|overflow| refusal(overflow.to_string()))?;

        // Selectors are matched before anything is removed from the page.
        let all = |selector: &Option<Selector>| match selector {
            Some(selector) => selector.all(&tree),
            None => Vec::new(),
        };
        let (kept, dropped) = (all(&built.keep), all(&built.drop));
        let selected = all(&built.selector).first().copied();
        let reserved = members::reserved(&page.text, &tree);
        let base = base(&tree, address);

        let mut body = BodyTree::new(tree);
        if selected.is_some() {
            show_whole_page(&mut body.tree);
        }
        body.reveal(sanitize);
        kept.into_iter().for_each(|id| body.keep(id));
        for id in dropped {
            body.remove(id, Reason::Drop);
        }
        Ok(Self {
            body,
            name,
            address: address.to_owned(),
            base,
            selected,
            reserved,
        })
    }
}

/// The HTML standard's "document base URL": the first `<base>` that has an `href` counts, unless
/// that is a script or data.
fn base(page: &Tree, address: &str) -> String {
    let nodes = page
        .nodes()
        .filter_map(|node| Some((node, tree::element(node)?)));
    let mut bases = nodes.filter(|(node, element)| {
        element.name() == "base"
            && element.space() == Space::Html
            && node
                .ancestors()
                .all(|outer| tree::name(outer) != "template")
    });
    let reference = bases.find_map(|(_, base)| base.attribute("href"));
    let base = reference.map(|reference| iri::resolve(address, reference));
    base.filter(|base| html::is_safe_address(base, html::Usage::Link))
        .unwrap_or_else(|| address.to_owned())
}

/// Some themes hide `<html>` or `<body>` until a script has run. With a `selector`, the user has
/// said that the post is there all the same.
fn show_whole_page(page: &mut Tree) {
    for name in ["html", "body"] {
        if let Some(id) = tree::find(page.root(), name).map(|node| node.id()) {
            tree::edit(page, id, |element| {
                for attribute in ["hidden", "style", "class"] {
                    element.remove(attribute);
                }
            });
        }
    }
}

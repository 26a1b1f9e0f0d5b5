//! A built page as a tree, with `selector` and `drop` applied.

use ego_tree::NodeId;
use scraper::{ElementRef, Html};

use crate::built::folder;
use crate::diagnostic::{Diagnostic, limits};
use crate::site::settings::BuiltSettings;
use crate::syntax::html;

pub(super) struct PageTree {
    pub html: Html,
    /// The element that `selector` names.
    pub selected: Option<NodeId>,
}

impl PageTree {
    /// `path` is from the built folder.
    pub(super) fn open(built: &BuiltSettings, path: &str) -> Result<Self, Diagnostic> {
        let refusal = |what: String| {
            Diagnostic::error("limit", format!("this page {what}"))
                .in_file(built.folder.display(path))
                .with_help("split or simplify its post; docs/limits.md lists the limits")
        };
        let page = folder::read_page(&built.folder, path)?;
        if page.is_cut_short {
            let limit = limits::size(limits::BUILT_PAGE_BYTES);
            return Err(refusal(format!("is larger than {limit}")));
        }
        let html = html::parse_document(&page.text);
        let html = html.map_err(|overflow| refusal(overflow.to_string()))?;
        Ok(Self::new(html, built))
    }

    /// Both selectors see the page as it was built.
    fn new(mut html: Html, built: &BuiltSettings) -> Self {
        let selected = built
            .selector
            .as_ref()
            .and_then(|selector| selector.first(&html));
        let selected = selected.map(|element| element.id());
        let unwanted = built.drop.iter().flat_map(|drop| drop.all(&html));
        let unwanted: Vec<NodeId> = unwanted.map(|element| element.id()).collect();
        for id in unwanted {
            if let Some(mut node) = html.tree.get_mut(id) {
                node.detach();
            }
        }
        Self { html, selected }
    }

    pub(super) fn selected_html(&self) -> Option<String> {
        let element = ElementRef::wrap(self.html.tree.get(self.selected?)?)?;
        Some(element.inner_html())
    }
}

//! Tells a closed tab or fold, which any visitor can open, from what is hidden.

use std::collections::HashSet;

use ego_tree::NodeRef;

use super::css::Style;
use crate::syntax::html::tree::{self, Element, Node, Tree};

/// Words in the name or a class of a panel.
#[rustfmt::skip]
const PANEL_WORDS: [&str; 15] = [
    "tab", "tabs", "tabbed", "tabcontent", "tabitem", "tabpane", "tabpanel", "accordion",
    "carousel", "collapse", "collapsed", "collapsible", "fold", "foldable", "slide",
];
/// Words in the name or a class of an element whose children are panels.
const GROUP_WORDS: [&str; 5] = ["tabs", "accordion", "carousel", "slides", "slideshow"];
/// Attributes of a panel: Alpine's, Vue's and those of many small scripts.
const PANEL_ATTRIBUTES: [&str; 4] = ["x-show", "v-show", "data-tab", "data-tab-item"];
/// How much of a name or a list of classes is read. A group's is read for each of its children.
const NAME_BYTES: usize = 512;

/// The buttons and links of a post that open something.
pub(super) struct Controls<'a> {
    /// The ids that they name.
    targets: HashSet<&'a str>,
    /// The classes of those to which a script gives the job of opening their neighbour.
    openers: HashSet<&'a str>,
}

impl<'a> Controls<'a> {
    pub(super) fn of(tree: &'a Tree) -> Self {
        let (mut targets, mut openers) = (HashSet::new(), HashSet::new());
        for (node, element) in tree::elements(tree.root()) {
            if element.name() == "script"
                && let Some(code) = node.first_child().and_then(tree::text)
                && code.contains("click")
                && goes_to_neighbour(code)
            {
                openers.extend(strings_in(code).map(|name| name.trim_start_matches('.')));
            }
            for (name, value) in element.attributes() {
                match name {
                    "aria-controls" | "data-target" | "data-bs-target" | "commandfor" => {
                        targets.extend(value.split_ascii_whitespace().map(without_hash));
                    }
                    "data-toggle" | "data-bs-toggle" => {
                        targets.extend(element.attribute("href").map(without_hash));
                    }
                    "onclick" | "href" if name == "onclick" || value.starts_with("javascript:") => {
                        targets.extend(strings_in(value).map(without_hash));
                    }
                    _ => {}
                }
            }
        }
        Self { targets, openers }
    }

    pub(super) fn can_open(
        &self,
        node: NodeRef<'_, Node>,
        element: &Element,
        style: &Style<'_>,
    ) -> bool {
        let parent = node.parent().and_then(tree::element);
        let previous = node.prev_siblings().find_map(tree::element);
        // Docusaurus slides the content of a `<details>` open.
        let slides_open = parent.is_some_and(|parent| parent.name() == "details")
            && style.number("height") == Some(0.0);
        let id = element.filled("id");
        is_panel(element)
            || slides_open
            || parent.is_some_and(|parent| is_called(parent, &GROUP_WORDS))
            || previous.is_some_and(opens_its_neighbour)
            || previous
                .is_some_and(|control| control.classes().any(|class| self.openers.contains(class)))
            || id.is_some_and(|id| self.targets.contains(id))
    }
}

fn strings_in(code: &str) -> impl Iterator<Item = &str> {
    code.split(['\'', '"']).skip(1).step_by(2)
}

fn goes_to_neighbour(code: &str) -> bool {
    let steps = ["nextElementSibling", "nextSibling", ".next("];
    steps.iter().any(|step| code.contains(step))
}

fn without_hash(target: &str) -> &str {
    target.trim_start_matches('#')
}

fn is_panel(element: &Element) -> bool {
    let has = |name: &&str| element.attribute(name).is_some();
    element.attribute("role") == Some("tabpanel")
        || element.attribute("hidden") == Some("until-found")
        || PANEL_ATTRIBUTES.iter().any(has)
        || is_called(element, &PANEL_WORDS)
}

fn is_called(element: &Element, words: &[&str]) -> bool {
    let names = [element.name(), element.attribute("class").unwrap_or("")];
    let names = names
        .into_iter()
        .map(|name| &name[..name.floor_char_boundary(NAME_BYTES)]);
    let mut own = names.flat_map(|name| name.split(|c: char| !c.is_ascii_alphabetic()));
    own.any(|own| words.iter().any(|word| own.eq_ignore_ascii_case(word)))
}

fn opens_its_neighbour(control: &Element) -> bool {
    let handler = control.attribute("onclick").unwrap_or("");
    let names_no_panel = control.attribute("aria-controls").is_none();
    (control.attribute("aria-expanded").is_some() && names_no_panel) || goes_to_neighbour(handler)
}

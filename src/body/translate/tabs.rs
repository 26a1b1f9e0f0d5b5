//! A reader shows all the panels of a set of tabs at once, so each gets its label above it.
//! Entry point: [`label_panels`].

use std::collections::{HashMap, HashSet};

use super::boxes;
use super::nodes::{self, attribute, elements, is_called};
use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, NodeId, Ref};

const TAB_WORDS: [&str; 6] = ["tab", "tabs", "tabbed", "tabset", "tabpane", "tabitem"];
const ROW_WORDS: [&str; 6] = ["nav", "labels", "list", "header", "links", "buttons"];
/// The attributes of a panel from which a script makes its label.
#[rustfmt::skip]
const OWN_LABELS: [&str; 6] = ["data-title", "data-label", "data-tab-label", "data-name", "label", "title"];
/// A longer text is no label.
const LABEL_BYTES: usize = 120;
/// A label, a row of labels or a group of panels is within so many wrappers at most.
const WRAPPERS: usize = 3;

/// A row of labels, and each label's words with its panel.
struct Set {
    row: Option<NodeId>,
    panels: Vec<(String, NodeId)>,
}

pub(super) fn label_panels(body: &mut BodyTree) {
    let ids = nodes::gather(&body.tree, |node, element| {
        Some((element.filled("id")?, node))
    });
    let ids: HashMap<&str, Ref<'_>> = ids.into_iter().rev().collect();
    let sets = nodes::gather(&body.tree, |node, _| {
        (row_of_labels(node, &ids).or_else(|| label_before_panel(node)))
            .or_else(|| panel_with_own_label(node))
    });
    let mut labelled = HashSet::new();
    for Set { row, panels } in sets {
        if panels.iter().any(|(_, panel)| labelled.contains(panel)) {
            continue;
        }
        row.inspect(|&row| body.remove(row, Reason::Double));
        for (label, panel) in panels {
            labelled.insert(panel);
            tree::edit(&mut body.tree, panel, |panel| {
                let of_tabs =
                    OWN_LABELS
                        .into_iter()
                        .chain(["role", "aria-labelledby", "aria-hidden"]);
                of_tabs.for_each(|name| panel.remove(name));
            });
            let quote = nodes::wrap(&mut body.tree, panel, "blockquote");
            boxes::add_title(&mut body.tree, quote, &label);
        }
    }
}

/// The control that `item` is or wraps.
fn control(item: Ref<'_>) -> Option<Ref<'_>> {
    let inwards = std::iter::successors(Some(item), |&outer| {
        let mut shown = nodes::shown_children(outer);
        shown.next().filter(|_| shown.next().is_none())
    });
    inwards.take(WRAPPERS).find(|&node| match tree::name(node) {
        "button" | "label" => true,
        "a" if attribute(node, "href").is_some_and(|to| to.starts_with('#')) => true,
        _ => attribute(node, "role") == Some("tab"),
    })
}

fn words(label: Ref<'_>) -> String {
    let own = Some(nodes::line_of(label)).filter(|words| !words.is_empty());
    let given = || attribute(label, "aria-label").or(attribute(label, "title"));
    own.or_else(|| given().map(str::to_owned))
        .unwrap_or_default()
}

/// The labels in `row`, if it holds nothing else.
fn labels_in(row: Ref<'_>) -> Option<Vec<Ref<'_>>> {
    // In an element that is called a row of tabs, a label need be no control.
    let is_named = is_called(row, &TAB_WORDS) && is_called(row, &ROW_WORDS);
    let label = |item| {
        let label = control(item).or(tree::element(item).filter(|_| is_named).map(|_| item))?;
        let mut inner = tree::elements(label).skip(1);
        let is_text =
            |(_, part): (_, &Element)| matches!(part.name(), "p" | "ul" | "pre" | "button");
        (!inner.any(is_text) && words(label).len() <= LABEL_BYTES).then_some(label)
    };
    nodes::shown_children(row).map(label).collect()
}

fn row_of_labels(row: Ref<'_>, ids: &HashMap<&str, Ref<'_>>) -> Option<Set> {
    if !matches!(tree::name(row), "ul" | "ol" | "nav" | "menu") && !is_panel(row) {
        return None;
    }
    let labels = labels_in(row)?;
    let first = *labels.first()?;
    let mut near = [row].into_iter().chain(row.ancestors()).take(WRAPPERS);
    let is_certain =
        attribute(first, "role") == Some("tab") || near.any(|node| is_called(node, &TAB_WORDS));
    // A list of links to the parts of a post, or a lone button, is before a block too.
    if !is_certain && (tree::name(first) == "a" || labels.len() == 1) {
        return None;
    }
    let named: Option<Vec<_>> = labels.iter().map(|&label| target(label, ids)).collect();
    let panels = named.or_else(|| panels_after(row, labels.len()))?;
    let pairs = labels
        .into_iter()
        .map(words)
        .zip(panels.iter().map(Ref::id));
    Some(Set {
        row: Some(row.id()),
        panels: pairs.collect(),
    })
}

/// The panel that a label names.
fn target<'a>(label: Ref<'a>, ids: &HashMap<&str, Ref<'a>>) -> Option<Ref<'a>> {
    let names = [
        "aria-controls",
        "href",
        "data-target",
        "data-bs-target",
        "data-href",
    ];
    let references = names.into_iter().filter_map(|name| attribute(label, name));
    let mut targets = references.filter_map(|id| ids.get(id.trim_start_matches('#')).copied());
    targets.find(|&panel| is_panel(panel) && label.ancestors().all(|outer| outer != panel))
}

fn is_panel(node: Ref<'_>) -> bool {
    let name = tree::name(node);
    matches!(name, "div" | "section" | "pre" | "figure" | "article") || name.contains('-')
}

/// The `count` panels that follow a row of labels, as its siblings or in a group of their own.
fn panels_after(row: Ref<'_>, count: usize) -> Option<Vec<Ref<'_>>> {
    fn blocks<'a>(nodes: impl Iterator<Item = Ref<'a>>) -> impl Iterator<Item = Ref<'a>> {
        elements(nodes).filter(|&node| !matches!(tree::name(node), "input" | "script" | "style"))
    }
    let outermost = std::iter::successors(Some(row), |&inner| nodes::wrapper(inner)).last()?;
    let all_panels =
        |nodes: &Vec<Ref<'_>>| nodes.len() == count && nodes.iter().all(|&node| is_panel(node));
    let with_content = blocks(outermost.next_siblings())
        .filter(|&node| tree::has_content(node) || is_called(node, &["pane", "panel"]));
    let siblings: Vec<_> = with_content.take(count + 1).collect();
    let groups = std::iter::successors(siblings.first().copied(), |&group| {
        let mut inner = blocks(group.children());
        inner.next().filter(|_| inner.next().is_none())
    });
    let mut grouped = groups
        .take(WRAPPERS)
        .map(|group| blocks(group.children()).collect());
    Some(siblings.clone())
        .filter(all_panels)
        .or_else(|| grouped.find(all_panels))
}

/// A radio button, its label and then its panel, which styles show when it is checked.
fn label_before_panel(label: Ref<'_>) -> Option<Set> {
    if tree::name(label) != "label" {
        return None;
    }
    let button = elements(label.prev_siblings()).next()?;
    let panel = elements(label.next_siblings()).next()?;
    let earlier = elements(button.prev_siblings()).next();
    let is_in_row = earlier.is_some_and(|earlier| tree::name(earlier) == "label");
    (attribute(button, "type") == Some("radio") && is_panel(panel) && !is_in_row).then(|| Set {
        row: Some(label.id()),
        panels: vec![(words(label), panel.id())],
    })
}

/// A panel from whose attribute a script makes the label.
fn panel_with_own_label(panel: Ref<'_>) -> Option<Set> {
    if !is_panel(panel)
        || !(attribute(panel, "role") == Some("tabpanel") || is_called(panel, &TAB_WORDS))
    {
        return None;
    }
    let label = OWN_LABELS
        .into_iter()
        .find_map(|name| attribute(panel, name))?;
    (nodes::line_of(panel) != label).then(|| Set {
        row: None,
        panels: vec![(label.to_owned(), panel.id())],
    })
}

//! A reader shows all the panels of a set of tabs at once, so each gets its label above it.
//! Entry point: [`label_panels`].

use std::collections::{HashMap, HashSet};

use super::boxes;
use super::nodes::{self, attribute, elements, is_called};
use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, NodeId, Ref};

#[rustfmt::skip]
const TAB_WORDS: [&str; 7] = ["tab", "tabs", "tabbed", "tabset", "tabpane", "tabitem", "tabcontent"];
const ROW_WORDS: [&str; 6] = ["nav", "labels", "list", "header", "links", "buttons"];
/// The attributes of a panel from which a script makes its label.
#[rustfmt::skip]
const OWN_LABELS: [&str; 6] = ["data-title", "data-label", "data-tab-label", "data-name", "label", "title"];
/// A longer text is no label.
const LABEL_BYTES: usize = 120;
/// A label, a row of labels or a group of panels is within this many wrappers at most.
const WRAPPERS: usize = 3;

/// A set of tabs.
struct Set {
    /// What shows the labels on the page.
    labels: Vec<NodeId>,
    /// Each label's words with its panel.
    panels: Vec<(String, NodeId)>,
}

impl Set {
    fn new(shown_by: &[Ref<'_>], labels: &[Ref<'_>], panels: &[Ref<'_>]) -> Self {
        let mut shown_by: Vec<_> = shown_by.iter().map(Ref::id).collect();
        let mut pairs = Vec::new();
        for (&label, &panel) in labels.iter().zip(panels) {
            let words = words(label);
            // Some themes repeat the label in its panel, for print.
            let first = nodes::shown_children(panel).next();
            let copy = first.filter(|&first| {
                is_called(first, &["title", "label"]) && nodes::line_of(first) == words
            });
            shown_by.extend(copy.map(|copy| copy.id()));
            pairs.push((words, panel.id()));
        }
        Self {
            labels: shown_by,
            panels: pairs,
        }
    }
}

/// The panels by their ids, and by the ids of the labels that they name. Some themes use the same
/// ids in every set.
type Panels<'a> = HashMap<&'a str, Vec<Ref<'a>>>;

pub(super) fn label_panels(body: &mut BodyTree) {
    let mut ids = Panels::new();
    for panel in nodes::gather(&body.tree, |node, _| is_panel(node).then_some(node)) {
        for name in ["id", "aria-labelledby"] {
            if let Some(id) = attribute(panel, name) {
                ids.entry(id).or_default().push(panel);
            }
        }
    }
    let sets = nodes::gather(&body.tree, |node, _| {
        row_of_labels(node, &ids)
            .or_else(|| labels_then_panels(node))
            .or_else(|| label_before_panel(node))
            .or_else(|| panel_with_own_label(node))
    });
    let mut labelled = HashSet::new();
    for Set { labels, panels } in sets {
        if panels.iter().any(|(_, panel)| labelled.contains(panel)) {
            continue;
        }
        for label in labels {
            body.remove(label, Reason::Double);
        }
        for (label, panel) in panels {
            labelled.insert(panel);
            tree::edit(&mut body.tree, panel, |panel| {
                let of_tabs =
                    OWN_LABELS
                        .into_iter()
                        .chain(["role", "aria-labelledby", "aria-hidden"]);
                of_tabs.for_each(|name| panel.remove(name));
            });
            // Panels may be the items of a list, in which a quote cannot stand.
            let item = body
                .tree
                .get(panel)
                .filter(|&item| tree::name(item) == "li");
            if let Some(list) = item.and_then(|item| item.parent()).map(|list| list.id()) {
                for id in [list, panel] {
                    tree::edit(&mut body.tree, id, |element| element.rename("div"));
                }
            }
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
        "a" if attribute(node, "href").is_none_or(|to| to.starts_with('#')) => true,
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
    if attribute(row, "role") == Some("tablist") {
        let is_tab = |&node: &Ref<'_>| attribute(node, "role") == Some("tab");
        let holds_panel = |node| attribute(node, "role") == Some("tabpanel");
        let tabs: Vec<_> = row.descendants().filter(is_tab).collect();
        if !tabs.is_empty() {
            return (!row.descendants().any(holds_panel)).then_some(tabs);
        }
    }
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

fn row_of_labels(row: Ref<'_>, ids: &Panels<'_>) -> Option<Set> {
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
    Some(Set::new(&[row], &labels, &panels))
}

/// The next panel that a label names, or that names the label.
fn target<'a>(label: Ref<'_>, ids: &Panels<'a>) -> Option<Ref<'a>> {
    #[rustfmt::skip]
    let names = ["aria-controls", "href", "data-target", "data-bs-target", "data-href", "id"];
    let references = names.into_iter().filter_map(|name| attribute(label, name));
    let mut candidates = references.filter_map(|id| ids.get(id.trim_start_matches('#')));
    candidates.find_map(|panels| {
        // Nodes are numbered in the order of the page.
        let next = panels.partition_point(|panel| panel.id() <= label.id());
        let is_apart = |panel: &&Ref<'_>| {
            panel.id() != label.id() && label.ancestors().all(|outer| outer.id() != panel.id())
        };
        panels.get(next).or(panels.last()).filter(is_apart).copied()
    })
}

fn is_panel(node: Ref<'_>) -> bool {
    let name = tree::name(node);
    matches!(name, "div" | "section" | "pre" | "figure" | "article") || name.contains('-')
}

/// The elements among `nodes` that can be a label or a panel.
fn blocks<'a>(nodes: impl Iterator<Item = Ref<'a>>) -> impl Iterator<Item = Ref<'a>> {
    elements(nodes).filter(|&node| !matches!(tree::name(node), "input" | "script" | "style"))
}

/// The `count` panels that follow a row of labels, as its siblings or in a group of their own.
fn panels_after(row: Ref<'_>, count: usize) -> Option<Vec<Ref<'_>>> {
    let outermost = std::iter::successors(Some(row), |&inner| nodes::wrapper(inner)).last()?;
    let all_panels = |nodes: &Vec<Ref<'_>>| {
        let is_item = |node: Ref<'_>| {
            node.parent()
                .is_some_and(|list| is_called(list, &TAB_WORDS))
        };
        nodes.len() == count
            && nodes
                .iter()
                .all(|&node| is_panel(node) || is_item(node) && tree::name(node) == "li")
    };
    let with_content = blocks(outermost.next_siblings())
        .filter(|&node| tree::has_content(node) || is_called(node, &["pane", "panel"]));
    let mut siblings: Vec<_> = with_content.take(count + 1).collect();
    let groups = std::iter::successors(siblings.first().copied(), |&group| {
        let mut inner = blocks(group.children());
        inner.next().filter(|_| inner.next().is_none())
    });
    let mut grouped = groups
        .take(WRAPPERS)
        .map(|group| blocks(group.children()).collect());
    // Where no element holds the set, the post goes on after the last panel.
    let is_named = |&node: &Ref<'_>| is_called(node, &TAB_WORDS);
    if count > 1 && siblings.iter().take_while(|node| is_named(node)).count() == count {
        siblings.truncate(count);
    }
    Some(siblings)
        .filter(all_panels)
        .or_else(|| grouped.find(all_panels))
}

/// An element that holds several labels and then as many panels, with nothing around either.
fn labels_then_panels(set: Ref<'_>) -> Option<Set> {
    let is_label = |&node: &Ref<'_>| {
        let name = tree::name(node);
        name == "label" || name.ends_with("-tab") || attribute(node, "role") == Some("tab")
    };
    let labels: Vec<_> = blocks(set.children()).take_while(is_label).collect();
    if labels.len() < 2 {
        return None;
    }
    let panels: Vec<_> = blocks(set.children()).skip(labels.len()).collect();
    (panels.len() == labels.len() && panels.iter().all(|&panel| is_panel(panel)))
        .then(|| Set::new(&labels, &labels, &panels))
}

/// A radio button, its label and then its panel, which styles show when it is checked. The button
/// may have its label as an attribute.
fn label_before_panel(button: Ref<'_>) -> Option<Set> {
    if tree::name(button) != "input" || attribute(button, "type") != Some("radio") {
        return None;
    }
    let is_label = |&node: &Ref<'_>| tree::name(node) == "label";
    let mut next = elements(button.next_siblings()).peekable();
    let label = next.next_if(is_label).unwrap_or(button);
    let panel = next.next().filter(|&panel| is_panel(panel))?;
    let is_in_row = elements(button.prev_siblings())
        .take(1)
        .any(|node| is_label(&node));
    (!is_in_row && !words(label).is_empty()).then(|| Set::new(&[label], &[label], &[panel]))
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
        labels: Vec::new(),
        panels: vec![(label.to_owned(), panel.id())],
    })
}

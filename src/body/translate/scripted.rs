//! What a script draws, such as a chart, a gallery or a player, becomes a link.

use super::context::{Context, Source};
use super::nodes::{self, attribute, has_word, is_called};
use super::typed::{Fence, Typed};
use crate::body::forms::{PAGE_LABEL, page_of_player};
use crate::body::removal::{self, Reason};
use crate::body::tree::BodyTree;
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref, Tree};

/// The languages of diagrams, as the classes of the elements in which their scripts look for them.
#[rustfmt::skip]
const DIAGRAMS: [&str; 9] = [
    "mermaid", "graphviz", "plantuml", "flowchart", "wavedrom", "markmap", "abc", "vega", "nomnoml",
];
/// Words in the class or id of an empty element that a script fills.
#[rustfmt::skip]
const DRAWINGS: [&str; 16] = [
    "chart", "charts", "chartjs", "echarts", "plot", "plotly", "graph", "map", "gallery", "pdf",
    "player", "aplayer", "dplayer", "asciinema", "widget", "embed",
];

/// A diagram's source becomes a block of code, with a link to the page where it is drawn.
pub(super) fn keep_diagrams(body: &mut BodyTree, typed: &Typed<'_>, context: &Context<'_>) {
    let diagrams = nodes::gather(&body.tree, |node, element| {
        let is_text = |child: Ref<'_>| matches!(tree::name(child), "" | "br" | "code");
        if !matches!(element.name(), "div" | "pre") || !node.children().all(is_text) {
            return None;
        }
        // The class `language-mermaid` is also on a block that shows the source on purpose.
        let mut classes = tree::elements(node)
            .take(2)
            .flat_map(|(_, element)| element.classes());
        let named = classes.find_map(|class| {
            DIAGRAMS
                .into_iter()
                .find(|name| class.split('-').next() == Some(name))
        });
        if named.is_none() && (element.name() == "pre" || element.filled("class").is_none()) {
            return None;
        }
        let pieces = node.descendants().map(|part| {
            if tree::name(part) == "br" {
                "\n"
            } else {
                tree::text(part).unwrap_or("")
            }
        });
        let source: String = pieces.collect();
        let language = named.or_else(|| typed.fence(&source).and_then(Fence::language))?;
        let source = source
            .trim_end()
            .trim_start_matches(['\n', '\r'])
            .to_owned();
        (!source.is_empty()).then(|| (node.id(), format!("language-{language}"), source))
    });
    for (id, class, source) in diagrams {
        let tree = &mut body.tree;
        let source = nodes::new_text(tree, &source);
        let code = nodes::new_around(tree, Element::new("code").with("class", &class), source);
        let pre = nodes::new_around(tree, Element::new("pre"), code);
        tree::replace(tree, id, pre);
        insert_link_after(tree, pre, context);
        let message =
            "a diagram that a script draws is shown as its source, with a link to the page";
        context
            .reporter
            .say(|| 0, Diagnostic::note("diagram-source", message));
    }
}

pub(super) fn link_to_page(body: &mut BodyTree, context: &Context<'_>) {
    link_players(&mut body.tree);
    let scripts = std::cell::OnceCell::new();
    let is_in_script = |id: &str| {
        let scripts: &String = scripts.get_or_init(|| {
            let all = nodes::whole_page(body).filter(|(_, element)| element.name() == "script");
            all.filter_map(|(script, _)| tree::text(script.first_child()?))
                .collect()
        });
        [format!("'{id}'"), format!("\"{id}\""), format!("#{id}")]
            .iter()
            .any(|name| scripts.contains(name))
    };
    let mut places = Vec::new();
    tree::outermost(&body.tree, |node, element| {
        let is_drawn = is_data(node, element) || is_placeholder(node, element, &is_in_script);
        places.extend(is_drawn.then(|| {
            (
                node.id(),
                removal::selector_of(node),
                element.name().contains('-'),
            )
        }));
        is_drawn || matches!(element.name(), "pre" | "svg" | "math")
    });
    for (id, selector, is_custom) in places {
        // An empty custom element gets its warning when it is written.
        if !insert_link_after(&mut body.tree, id, context) || is_custom {
            continue;
        }
        body.remove(id, Reason::Scripted);
        let message = format!(
            "a script draws {}, so the entry has a link to the page instead",
            quoted(&selector)
        );
        let help = match context.source {
            Source::Page => {
                "put a picture or some words into that element, or name it in `drop` under [built]"
            }
            Source::Markdown => "put a picture or some words into that element",
        };
        let warning = Diagnostic::warning("drawn-by-script", message).with_help(help);
        context
            .reporter
            .say_near(selector.rsplit(['#', '.']).next().unwrap_or(""), warning);
    }
}

/// An embedded player's address becomes that of its page, of which the writer makes a link.
fn link_players(tree: &mut Tree) {
    let players = nodes::gather(tree, |node, element| {
        let address = match element.name() {
            "iframe" | "embed" => element.filled("src")?.to_owned(),
            "lite-youtube" => format!(
                "https://www.youtube.com/embed/{}",
                element.filled("videoid")?
            ),
            "lite-vimeo" => format!(
                "https://player.vimeo.com/video/{}",
                element.filled("videoid")?
            ),
            _ => return None,
        };
        let title = element.filled("title").or(element.filled("playlabel"));
        let frame = Element::new("iframe").with("src", &page_of_player(&address)?);
        Some((node.id(), frame.with("title", title.unwrap_or(""))))
    });
    for (id, frame) in players {
        let frame = tree.orphan(Node::Element(frame)).id();
        tree::replace(tree, id, frame);
    }
}

/// Whether it holds only JSON, which a script reads and replaces.
fn is_data(node: Ref<'_>, element: &Element) -> bool {
    let only = node
        .first_child()
        .filter(|only| only.next_sibling().is_none());
    let text = only.and_then(tree::text).unwrap_or("").trim();
    matches!(element.name(), "div" | "span" | "textarea")
        && text.starts_with(['[', '{'])
        && text.contains("\":")
        && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

fn is_placeholder(node: Ref<'_>, element: &Element, is_in_script: &dyn Fn(&str) -> bool) -> bool {
    let has_data = || {
        let mut data = element
            .attributes()
            .filter(|(name, _)| name.starts_with("data-"));
        data.any(|(_, value)| value.starts_with(['{', '[', '/']) || value.contains("://"))
    };
    let is_named = || {
        let id = element.filled("id");
        is_called(node, &DRAWINGS)
            || is_called(node, &DIAGRAMS)
            || id.is_some_and(|id| {
                has_word(id, &DRAWINGS) || is_in_script(id) || is_before_script(node)
            })
    };
    let is_empty = || !tree::has_content(node) && !has_picture_beside(node);
    match element.name() {
        "canvas" => is_empty(),
        "div" | "figure" | "section" => {
            is_empty() && (has_data() || is_named()) && !is_for_control(node)
        }
        // A script that only loads a library has no such id.
        "script" => {
            let is_called_for = element
                .filled("id")
                .is_some_and(|id| has_word(id, &["asciicast", "embed", "widget"]))
                || element.filled("data-id").is_some();
            element.filled("src").is_some() && is_called_for
        }
        name => {
            name.contains('-')
                && !name.ends_with("-icon")
                && attribute(node, "aria-hidden").is_none()
                && is_empty()
        }
    }
}

fn is_before_script(node: Ref<'_>) -> bool {
    let next = nodes::elements(node.next_siblings()).next();
    next.is_some_and(|next| tree::name(next) == "script")
}

/// Whether it is the target of a link, or is filled only when a control opens it.
fn is_for_control(node: Ref<'_>) -> bool {
    is_called(node, &["anchor"])
        || node
            .ancestors()
            .any(|outer| is_called(outer, &["modal", "popup"]))
}

/// An empty element in a wrapper with a picture or a player only keeps room or draws a frame.
fn has_picture_beside(node: Ref<'_>) -> bool {
    let is_wrapped = node
        .parent()
        .is_some_and(|outer| matches!(tree::name(outer), "div" | "figure" | "a" | "span"));
    let beside = nodes::elements(node.prev_siblings())
        .take(1)
        .chain(nodes::elements(node.next_siblings()).take(1));
    is_wrapped
        && beside
            .into_iter()
            .any(|other| tree::has_content(other) && !tree::has_words(other))
}

/// Returns false if the node is already in a link, which it only decorates.
fn insert_link_after(tree: &mut Tree, id: NodeId, context: &Context<'_>) -> bool {
    let Some(node) = tree
        .get(id)
        .filter(|node| node.ancestors().all(|outer| tree::name(outer) != "a"))
    else {
        return false;
    };
    let is_in_line = node.parent().and_then(tree::element).is_some_and(|outer| {
        outer.name() == "p" || !outer.is_block() && !outer.name().contains('-')
    });
    let earlier = node
        .prev_siblings()
        .find(|&earlier| tree::has_content(earlier));
    let is_repeated = earlier.is_some_and(|earlier| tree::texts(earlier).eq([PAGE_LABEL]))
        && !tree::has_words(node);
    if let Some(page) = context.post.link.as_ref().filter(|_| !is_repeated) {
        let words = nodes::new_text(tree, PAGE_LABEL);
        let mut link = nodes::new_around(tree, Element::link(page.as_str()), words);
        if !is_in_line {
            link = nodes::new_around(tree, Element::new("p"), link);
        }
        tree.get_mut(id)
            .map(|mut node| node.insert_id_after(link).id());
    }
    true
}

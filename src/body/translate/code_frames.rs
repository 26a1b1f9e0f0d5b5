//! A block of code without the frame that its theme draws around it. Entry point: [`rewrite`].
//!
//! The label that names its language goes, and the language stays as a class. A file's name becomes
//! a caption.

use super::code::{self, Plain};
use super::nodes::{self, attribute, is_called};
use super::typed::{Fence, Typed};
use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, NodeId, Ref};

/// A theme puts at most this many elements around a block.
const WRAPPERS: usize = 4;
/// A longer text beside a block is a part of the post.
const LABEL_BYTES: usize = 120;
/// Labels that themes give a block which has no language.
const NO_LANGUAGE: [&str; 6] = ["code", "text", "txt", "plain", "plaintext", "fallback"];

struct Block {
    id: NodeId,
    plain: Plain,
    language: Option<String>,
    caption: Option<String>,
    /// What names the language or the file.
    labels: Vec<NodeId>,
}

pub(super) fn rewrite(body: &mut BodyTree, typed: &Typed<'_>) {
    let mut blocks = Vec::new();
    tree::outermost(&body.tree, |node, _| {
        let block = code::plain(node).map(|plain| Block::read(node, plain, typed));
        block.map(|block| blocks.push(block)).is_some()
    });
    for block in blocks {
        for label in block.labels {
            body.remove(label, Reason::Double);
        }
        let tree = &mut body.tree;
        let pre = tree
            .extend_tree(block.plain.into_tree(block.language.as_deref()))
            .id();
        tree::replace(tree, block.id, pre);
        // Rouge may put its table into a `<code>`.
        let outer = tree.get(pre).and_then(nodes::wrapper);
        if let Some(code) = outer.filter(|&outer| tree::name(outer) == "code") {
            tree::unwrap(tree, code.id());
        }
        if let Some(caption) = block.caption {
            let figure = nodes::wrap(tree, pre, "figure");
            let words = nodes::new_text(tree, &caption);
            let caption = nodes::new_around(tree, Element::new("figcaption"), words);
            nodes::prepend(tree, figure, caption);
        }
    }
}

impl Block {
    fn read(node: Ref<'_>, mut plain: Plain, typed: &Typed<'_>) -> Self {
        let text = plain.text();
        let fence = typed.fence(&text);
        plain.add_signs(&text, fence);
        let (frames, mut labels) = frames(node);
        labels.extend(code::heading_of(node));
        labels.extend(
            node.children()
                .filter(|&child| code::is_label_in_pre(child)),
        );
        labels.extend(label_above(frames.last().copied().unwrap_or(node)));
        let inner = node
            .descendants()
            .filter(|&inner| matches!(tree::name(inner), "pre" | "code"));
        let near: Vec<Ref<'_>> = inner.take(WRAPPERS).chain([node]).chain(frames).collect();
        let named = near.iter().find_map(|&node| language_of(node));
        let language = named.or(fence.and_then(Fence::language));

        let (mut caption, mut gone) = (None, Vec::new());
        for label in labels {
            let words = nodes::line_of(label);
            let mut known = language.into_iter().chain(fence.and_then(Fence::language));
            if known.any(|language| is_name_of(&words, language))
                || NO_LANGUAGE.contains(&&*words.to_lowercase())
            {
                gone.push(label.id());
            } else if is_caption(label, &words, fence) && caption.is_none() {
                gone.push(label.id());
                caption = Some(words);
            }
        }
        // Styles may show a file's name from an attribute.
        let given = |node: &Ref<'_>| {
            let names = [
                "data-title",
                "data-file",
                "data-filename",
                "data-name",
                "file",
                "title",
            ];
            let words = names.into_iter().find_map(|name| attribute(*node, name))?;
            (words.contains(['.', '/']) || fence?.info.contains(words) && Some(words) != language)
                .then(|| words.to_owned())
        };
        let is_shown = |words: &String| {
            near.last()
                .is_some_and(|&outer| nodes::line_of(outer).contains(words))
        };
        Self {
            id: node.id(),
            caption: caption
                .or_else(|| near.iter().find_map(given).filter(|words| !is_shown(words))),
            language: language.map(str::to_owned),
            labels: gone,
            plain,
        }
    }
}

/// The elements around a block that hold nothing else but labels, and those labels.
fn frames(block: Ref<'_>) -> (Vec<Ref<'_>>, Vec<Ref<'_>>) {
    let (mut frames, mut labels, mut inner) = (Vec::new(), Vec::new(), block);
    for outer in block.ancestors().take(WRAPPERS) {
        let name = tree::name(outer);
        let is_label = |other: Ref<'_>| {
            let is_prose = matches!(tree::name(other), "" | "ul" | "ol")
                || tree::find(other, "pre").is_some()
                || (tree::name(other) == "p" && attribute(other, "class").is_none());
            !is_prose
                && tree::texts(other)
                    .map(|text| text.trim().len())
                    .sum::<usize>()
                    <= LABEL_BYTES
        };
        let mut others = outer
            .children()
            .filter(|&other| other != inner && tree::has_words(other) && !code::is_gutter(other));
        if !(matches!(name, "div" | "figure" | "code") || name.contains('-'))
            || !others.clone().all(is_label)
        {
            break;
        }
        others
            .by_ref()
            .for_each(|other| split_label(other, &mut labels));
        frames.push(outer);
        inner = outer;
    }
    (frames, labels)
}

/// A label that stands before a block's frame, with no element around the two.
fn label_above(frame: Ref<'_>) -> Option<Ref<'_>> {
    let above = frame.prev_siblings().find(|&node| tree::has_words(node))?;
    let is_plain = above.children().all(|child| tree::text(child).is_some());
    (is_plain
        && is_called(above, &["code", "lang", "language"])
        && matches!(tree::name(above), "div" | "span"))
    .then_some(above)
}

/// Collects the labels in the bar above a block, such as a language and a file's name, without its
/// buttons.
fn split_label<'a>(node: Ref<'a>, labels: &mut Vec<Ref<'a>>) {
    let mut parts = node.children().filter(|&part| tree::has_words(part));
    if matches!(tree::name(node), "button" | "svg") {
        return;
    }
    if tree::name(node) == "figcaption" && parts.clone().count() == 1
        || parts.clone().any(|part| tree::text(part).is_some())
    {
        labels.push(node);
    } else {
        parts.by_ref().for_each(|part| split_label(part, labels));
    }
}

fn language_of(node: Ref<'_>) -> Option<&str> {
    let element = tree::element(node)?;
    let prefixed = element.classes().find_map(|class| {
        let mut prefixes = ["language-", "lang-", "highlight-source-"].into_iter();
        prefixes.find_map(|prefix| class.strip_prefix(prefix))
    });
    // Hexo and Pandoc write `highlight python` and `sourceCode python`.
    let second = || {
        let mut classes = element.classes();
        let is_first = matches!(
            (element.name(), classes.next()?),
            ("figure", "highlight") | (_, "sourceCode")
        );
        classes.next().filter(|_| is_first)
    };
    (prefixed
        .or(element.filled("data-lang"))
        .or(element.filled("data-language")))
    .or_else(second)
}

/// Whether `label` spells the language out, as "JavaScript" does "js", or abbreviates it.
fn is_name_of(label: &str, language: &str) -> bool {
    let label = label
        .to_lowercase()
        .replace("++", "pp")
        .replace('#', "sharp");
    let language = language.to_lowercase().replace("++", "pp");
    let abbreviates = |short: &str, long: &str| {
        let mut rest = long.chars();
        short.chars().next() == long.chars().next()
            && short
                .chars()
                .all(|letter| rest.any(|other| other == letter))
    };
    let is_shell = |name: &str| matches!(name, "sh" | "bash" | "zsh" | "shell" | "console");
    label == language
        || (is_shell(&label) && is_shell(&language))
        || (label.chars().all(|letter| letter.is_ascii_alphanumeric())
            && (abbreviates(&language, &label) || abbreviates(&label, &language)))
}

/// Whether a label names the block's file. One that is a caption already, or has a link, stays.
fn is_caption(label: Ref<'_>, words: &str, fence: Option<&Fence<'_>>) -> bool {
    let stays = tree::name(label) == "figcaption"
        || tree::find(label, "a").is_some()
        || label
            .parent()
            .is_some_and(|outer| tree::name(outer) == "figcaption");
    let is_typed = fence.is_some_and(|fence| fence.info.contains(words));
    !stays
        && (is_typed
            || tree::name(label) == "th"
            || code::is_label_in_pre(label)
            || is_called(label, &["filename", "file", "title"]))
}

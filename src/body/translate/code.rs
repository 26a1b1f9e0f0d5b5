//! Highlighted code as plain lines without their numbers.
//!
//! Highlighters break lines with styles and number them with markup, and readers keep neither.

use super::diffs;
use super::nodes::is_called;
use super::typed::Fence;
use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref, Tree};

/// What Pygments, Rouge, Chroma, Prism, highlight.js, Shiki and others call a line's number.
const NUMBER_CLASSES: &[&str] = &["ln", "lnt", "gutter", "giallo-ln", "hljs-ln-numbers"];
const NUMBER_WORDS: &[&str] = &["lineno", "linenum", "line-num", "line_num", "linenr"];
/// The classes that those highlighters give a line.
const LINE_CLASSES: &[&str] = &["line", "token-line", "code-line", "giallo-l"];
/// The class that marks a gutter is on one of its first few nodes.
const FIRST_NODES: usize = 4;

/// A block of code as text, with only the markup that its writer may have meant.
pub(super) struct Plain {
    /// A `<pre>` with a `<code>` in it.
    tree: Tree,
    /// The lines, counted from 0, whose elements say that they were added or removed.
    signs: Vec<(usize, char)>,
}

/// Nothing unless `node` is a block of code, or a table that sets one beside its line numbers.
pub(super) fn plain(node: Ref<'_>) -> Option<Plain> {
    let blocks = match tree::name(node) {
        "pre" => vec![node],
        "table" => numbered_cells(node)?,
        _ => return None,
    };
    let mut tree = Tree::new(Node::Element(Element::new("pre")));
    let mut lines = Lines {
        open: tree
            .root_mut()
            .append(Node::Element(Element::new("code")))
            .id(),
        plain: tree,
        line: Line::NoneYet,
        number: 0,
        signs: Vec::new(),
    };
    for block in blocks {
        // What stands beside the `<pre>` in a cell is only the template's indentation.
        lines.children(tree::find(block, "pre").unwrap_or(block));
        lines.line = Line::OwesBreak;
    }
    Some(Plain {
        tree: lines.plain,
        signs: lines.signs,
    })
}

/// Pygments puts a file's name into a row of its own, above the code and its numbers.
pub(super) fn heading_of(table: Ref<'_>) -> Option<Ref<'_>> {
    let row = children_named(table, "tbody").find_map(|group| children_named(group, "tr").next());
    children_named(row?, "th").next()
}

/// Some themes name the language or the file within the `<pre>`, before its `<code>`.
pub(super) fn is_label_in_pre(node: Ref<'_>) -> bool {
    node.parent()
        .is_some_and(|outer| tree::name(outer) == "pre")
        && node.prev_siblings().nth(FIRST_NODES).is_none()
        && is_called(node, &["lang", "language", "filename", "title"])
        && tree::find(node, "code").is_none()
        && node
            .next_siblings()
            .any(|next| tree::find(next, "code").is_some())
}

impl Plain {
    pub(super) fn text(&self) -> String {
        tree::texts(self.tree.root()).collect()
    }

    /// Starts each line with its sign, if this is a diff that lacks them. `text` is its own.
    pub(super) fn add_signs(&mut self, text: &str, fence: Option<&Fence<'_>>) {
        let Some(signs) = diffs::signs(text, &self.signs, fence) else {
            return;
        };
        let (mut signs, mut starts_line) = (signs.into_iter(), true);
        let nodes: Vec<NodeId> = self
            .tree
            .root()
            .descendants()
            .map(|node| node.id())
            .collect();
        for id in nodes {
            if let Some(mut node) = self.tree.get_mut(id)
                && let Node::Text(piece) = node.value()
            {
                let mut signed = String::new();
                for line in piece.split_inclusive('\n') {
                    signed.extend(starts_line.then(|| signs.next()).flatten());
                    signed.push_str(line);
                    starts_line = line.ends_with('\n');
                }
                *piece = signed.into();
            }
        }
    }

    pub(super) fn into_tree(mut self, language: Option<&str>) -> Tree {
        let code = self.tree.root().first_child().map(|code| code.id());
        if let Some((code, language)) = code.zip(language) {
            let class = format!("language-{language}");
            tree::edit(&mut self.tree, code, |code| code.set("class", &class));
        }
        self.tree
    }
}

fn children_named<'a>(parent: Ref<'a>, name: &'a str) -> impl Iterator<Item = Ref<'a>> {
    let children = parent.children();
    children.filter(move |&child| tree::name(child) == name)
}

/// For a table that sets code beside its line numbers, the cells that hold the code.
fn numbered_cells(table: Ref<'_>) -> Option<Vec<Ref<'_>>> {
    let in_pre = table.ancestors().any(|outer| tree::name(outer) == "pre");
    let mut cells = Vec::new();
    for row in children_named(table, "tbody").flat_map(|group| children_named(group, "tr")) {
        let mut own = children_named(row, "td");
        let (first, second) = match own.next() {
            Some(first) => (first, own.next()),
            None if heading_of(table).is_some_and(|cell| is_called(cell, &["filename"])) => {
                continue;
            }
            None => return None,
        };
        let is_code = |cell| in_pre || tree::find(cell, "pre").is_some();
        // A writer's own table may number its examples too, but not as code.
        let mut start = first
            .descendants()
            .take(FIRST_NODES)
            .filter_map(tree::element);
        let is_gutter = is_code(first) || start.any(is_marked_as_number);
        match second {
            Some(code) if is_gutter && is_code(code) && has_only_numbers(first) => cells.push(code),
            None if is_code(first) && tree::element(first)?.has_class(&["code"]) => {
                cells.push(first);
            }
            _ => return None,
        }
        if own.next().is_some() {
            return None;
        }
    }
    (!cells.is_empty()).then_some(cells)
}

/// For a part that stands beside a block of code, whether it is that block's line numbers.
pub(in crate::body) fn is_gutter(node: Ref<'_>) -> bool {
    if !tree::has_words(node) || !has_only_numbers(node) {
        return false;
    }
    let numbers: Vec<&str> = tree::texts(node).flat_map(str::split_whitespace).collect();
    let mut lines = (1_u32..).zip(&numbers);
    let counts_up = numbers.len() > 1 && lines.all(|(line, number)| number.parse() == Ok(line));
    // In a `<pre>` of their own, numbers may be what the code printed.
    tree::element(node).is_some_and(is_marked_as_number)
        || (counts_up && tree::find(node, "pre").is_none())
}

fn has_only_numbers(node: Ref<'_>) -> bool {
    let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace();
    tree::texts(node).all(|text| text.chars().all(is_numeric))
}

fn is_marked_as_number(element: &Element) -> bool {
    let names_number = |class: &str| {
        let has =
            |word: &&str| class.len() >= word.len() && class.to_ascii_lowercase().contains(word);
        NUMBER_CLASSES.contains(&class) || NUMBER_WORDS.iter().any(has)
    };
    let is_unselectable = |style: &str| style.replace(' ', "").contains("user-select:none");
    element.classes().any(names_number) || element.attribute("style").is_some_and(is_unselectable)
}

pub(in crate::body) fn is_line_number(node: Ref<'_>) -> bool {
    !matches!(tree::name(node), "code" | "pre" | "table")
        && has_only_numbers(node)
        && tree::has_words(node)
        && tree::element(node).is_some_and(is_marked_as_number)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    NoneYet,
    /// The element of a line has begun, and has shown nothing so far.
    Empty,
    Begun,
    Ended,
    /// The element of a line has ended, and no line break has come since.
    OwesBreak,
}

struct Lines {
    plain: Tree,
    open: NodeId,
    line: Line,
    /// Of the line that is being written.
    number: usize,
    signs: Vec<(usize, char)>,
}

impl Lines {
    /// The parser has bounded the depth, so this may recurse.
    fn children(&mut self, parent: Ref<'_>) {
        for node in parent.children() {
            match tree::element(node) {
                Some(element) => self.element(node, element),
                None => self.text(tree::text(node).unwrap_or("")),
            }
        }
    }

    fn element(&mut self, node: Ref<'_>, element: &Element) {
        match element.name() {
            "br" => self.text("\n"),
            "button" | "script" | "style" | "svg" => {}
            _ if is_line_number(node) || is_label_in_pre(node) => {}
            _ if self.is_whole_line(node) && diffs::sign_of(node).is_some() => self.line(node),
            "table" => match numbered_cells(node) {
                Some(cells) => cells.into_iter().for_each(|cell| self.line(cell)),
                None => self.children(node),
            },
            "div" | "p" | "tr" | "li" => self.line(node),
            "a" if element
                .attribute("href")
                .is_none_or(|to| to.starts_with('#')) =>
            {
                self.children(node);
            }
            "a" | "b" | "strong" | "i" | "em" | "mark" | "ins" | "del" | "sub" | "sup" | "img" => {
                self.markup(node, element);
            }
            _ if element.has_class(LINE_CLASSES) || element.attribute("data-line").is_some() => {
                self.line(node);
            }
            _ => self.children(node),
        }
    }

    fn is_whole_line(&self, node: Ref<'_>) -> bool {
        let is_break = |next| {
            tree::name(next) == "br" || tree::text(next).is_some_and(|text| text.starts_with('\n'))
        };
        self.line != Line::Begun
            && node.next_sibling().is_none_or(is_break)
            && tree::texts(node).all(|text| !text.trim_end().contains('\n'))
    }

    /// What a writer may have put into the code on purpose.
    fn markup(&mut self, node: Ref<'_>, element: &Element) {
        self.pay_break();
        let mut bare = Element::new(element.name());
        for (name, value) in element.attributes() {
            if matches!(name, "href" | "src" | "alt") {
                bare.set(name, value);
            }
        }
        let outer = self.open;
        if let Some(mut open) = self.plain.get_mut(outer) {
            self.open = open.append(Node::Element(bare)).id();
        }
        self.line = Line::Begun;
        self.children(node);
        self.open = outer;
    }

    fn line(&mut self, node: Ref<'_>) {
        self.pay_break();
        if self.line != Line::NoneYet {
            self.line = Line::Empty;
        }
        self.signs
            .extend(diffs::sign_of(node).map(|sign| (self.number, sign)));
        self.children(node);
        if matches!(self.line, Line::Empty | Line::Begun) {
            self.line = Line::OwesBreak;
        }
    }

    fn pay_break(&mut self) {
        if self.line == Line::OwesBreak {
            self.push("\n");
        }
    }

    fn text(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        if !text.starts_with('\n') {
            self.pay_break();
        }
        self.push(text);
    }

    fn push(&mut self, text: &str) {
        self.number += memchr::memchr_iter(b'\n', text.as_bytes()).count();
        self.line = if text.ends_with('\n') {
            Line::Ended
        } else {
            Line::Begun
        };
        let Some(mut open) = self.plain.get_mut(self.open) else {
            return;
        };
        if let Some(mut last) = open.last_child()
            && let Node::Text(earlier) = last.value()
        {
            return earlier.push_slice(text);
        }
        open.append(Node::Text(text.into()));
    }
}

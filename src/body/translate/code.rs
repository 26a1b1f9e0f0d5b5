//! Highlighted code as plain lines without their numbers.
//!
//! Highlighters break lines with styles and number them with markup, and readers keep neither.

use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref, Tree};

/// What Pygments, Rouge, Chroma, Prism, highlight.js, Shiki and others call a line's number.
const NUMBER_CLASSES: &[&str] = &["ln", "lnt", "gutter", "giallo-ln", "hljs-ln-numbers"];
const NUMBER_WORDS: &[&str] = &["lineno", "linenum", "line-num", "line_num", "linenr"];
/// What they call a line.
const LINE_CLASSES: &[&str] = &["line", "token-line", "code-line", "giallo-l"];
/// They mark a gutter or name the language on one of a block's first few nodes.
const FIRST_NODES: usize = 4;
/// Or they name the language on one of so many wrappers.
const WRAPPERS: usize = 2;

pub(super) fn as_plain_lines(tree: &mut Tree) {
    let mut rewritten = Vec::new();
    tree::outermost(tree, |node, element| {
        let blocks = match element.name() {
            "pre" => Some(vec![node]),
            "table" => numbered_cells(node, false),
            _ => None,
        };
        let plain = blocks.map(|blocks| (node.id(), plain_block(&blocks)));
        plain.map(|plain| rewritten.push(plain)).is_some()
    });
    for (id, plain) in rewritten {
        let plain = tree.extend_tree(plain).id();
        tree::replace(tree, id, plain);
    }
}

fn children_named<'a>(parent: Ref<'a>, name: &'a str) -> impl Iterator<Item = Ref<'a>> {
    let children = parent.children();
    children.filter(move |&child| tree::name(child) == name)
}

/// For a table that sets code beside its line numbers, the cells that hold the code.
fn numbered_cells(table: Ref<'_>, in_pre: bool) -> Option<Vec<Ref<'_>>> {
    let mut cells = Vec::new();
    for row in children_named(table, "tbody").flat_map(|group| children_named(group, "tr")) {
        let mut own = children_named(row, "td");
        let (first, second) = (own.next()?, own.next());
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

/// The content of `blocks` as one `<pre>`.
fn plain_block(blocks: &[Ref<'_>]) -> Tree {
    let mut code = Element::new("code");
    if let Some(language) = blocks.first().and_then(|&block| language(block)) {
        code.set("class", &format!("language-{language}"));
    }
    let mut plain = Tree::new(Node::Element(Element::new("pre")));
    let mut lines = Lines {
        open: plain.root_mut().append(Node::Element(code)).id(),
        plain,
        line: Line::NoneYet,
    };
    for &block in blocks {
        // What stands beside the `<pre>` in a cell is only the template's indentation.
        lines.children(tree::find(block, "pre").unwrap_or(block));
        lines.line = Line::OwesBreak;
    }
    lines.plain
}

fn language(block: Ref<'_>) -> Option<&str> {
    let near = block.descendants().take(FIRST_NODES - 1);
    let near = near.chain(block.ancestors().take(WRAPPERS));
    near.filter_map(tree::element).find_map(|element| {
        let mut classes = element.classes();
        (classes.find_map(|class| class.strip_prefix("language-")))
            .or_else(|| element.attribute("data-lang"))
            .or_else(|| element.attribute("data-language"))
    })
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
            _ if is_line_number(node) => {}
            "table" => match numbered_cells(node, true) {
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
            _ if element.has_class(LINE_CLASSES) => self.line(node),
            _ => self.children(node),
        }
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

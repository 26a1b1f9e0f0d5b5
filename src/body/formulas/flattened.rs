//! Makes MathML read rightly where its tags are stripped. Entry point: [`add_hints`].
//!
//! newsboat and mail gateways keep a formula's characters and nothing else, so one third reads
//! "13". The characters that linear notation needs, as in "1/3", go into annotations, which a
//! browser does not draw. Each is within an `mphantom`, which leaves the spacing of the operators
//! beside it alone, and still hides it if a sanitizer strips only the annotation's tags.

use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref, Tree};

/// Text to put on both sides of a node.
struct Hint {
    node: NodeId,
    before: String,
    after: &'static str,
}

pub(super) fn add_hints(tree: &mut Tree, math: NodeId) {
    let mut hints = Vec::new();
    let Some(math) = tree.get(math) else {
        return;
    };
    // A formula that has been copied from a feed of ours has its hints.
    let is_hint = |node: Ref<'_>| node.parent().is_some_and(|up| tree::name(up) == "mphantom");
    if (math.descendants()).any(|node| tree::name(node) == "semantics" && is_hint(node)) {
        return;
    }
    for (node, element) in tree::elements(math) {
        collect(node, element, &mut hints);
    }
    for hint in hints {
        insert(tree, &hint);
    }
}

fn parts<'a>(node: Ref<'a>) -> impl Iterator<Item = Ref<'a>> {
    node.children()
        .filter(|&child| tree::element(child).is_some())
}

fn collect(node: Ref<'_>, element: &Element, hints: &mut Vec<Hint>) {
    let mut add = |node: Ref<'_>, before: &str, after| {
        let (node, before) = (node.id(), before.to_owned());
        hints.push(Hint {
            node,
            before,
            after,
        });
    };
    // An operand after `operator`, in parentheses unless it is a single symbol.
    let grouped = |operand: Ref<'_>, operator: &str, gap| match is_single(operand) {
        true => (operator.to_owned(), gap),
        false => (format!("{operator}("), ")"),
    };
    let children: Vec<Ref<'_>> = parts(node).take(4).collect();
    let gap = if touches(node.next_siblings()) {
        " "
    } else {
        ""
    };
    match (element.name(), &children[..]) {
        ("mfrac", &[_, lower]) if is_binomial(element) => add(lower, " choose ", ""),
        ("mfrac", &[upper, lower]) => {
            for (part, operator) in [(upper, ""), (lower, "/")] {
                let (before, after) = grouped(part, operator, "");
                add(part, &before, after);
            }
            if touches(node.prev_siblings()) || touches(node.next_siblings()) {
                add(node, " (", ")");
            }
        }
        ("msqrt", &[only]) if is_single(only) => add(node, "√", gap),
        ("msqrt", _) => add(node, "√(", ")"),
        ("mroot", &[base, index]) => {
            add(base, "(", ")");
            add(index, "^(1/", ")");
        }
        (
            name @ ("msub" | "msup" | "msubsup" | "munder" | "mover" | "munderover"),
            [base, scripts @ ..],
        ) => {
            let operators = if matches!(name, "msup" | "mover") {
                ["^", ""]
            } else {
                ["_", "^"]
            };
            // Limits are followed by what they apply to, and not by a factor.
            let last_gap = if tree::name(*base) == "mo" { " " } else { gap };
            for (index, (&script, operator)) in scripts.iter().zip(operators).enumerate() {
                let gap = if index + 1 == scripts.len() {
                    last_gap
                } else {
                    ""
                };
                let is_mark = name.starts_with("mo") || name == "munder" || is_prime(script);
                if !(is_mark && is_operator(script)) {
                    let (before, after) = grouped(script, operator, gap);
                    add(script, &before, after);
                }
            }
        }
        ("mtd", [.., last]) => add(*last, "", end_of_cell(node)),
        ("mspace", _) if element.filled("width").is_some() => add(node, "", " "),
        // The name of a function, such as "sin".
        ("mi" | "mo", _) if is_name(node) && is_in_row(node) => add(node, " ", " "),
        _ => {}
    }
}

/// Whether it is one number, letter or operator.
fn is_single(node: Ref<'_>) -> bool {
    let mut symbols = node
        .descendants()
        .filter(|&node| !is_wrapper(node) && tree::element(node).is_some());
    let first = symbols.next().map(tree::name);
    matches!(first, Some("mi" | "mn" | "mo" | "mtext")) && symbols.next().is_none()
}

fn is_wrapper(node: Ref<'_>) -> bool {
    matches!(tree::name(node), "mrow" | "mstyle" | "mspace" | "mpadded")
}

fn is_operator(node: Ref<'_>) -> bool {
    is_single(node) && tree::find(node, "mo").is_some()
}

fn is_prime(node: Ref<'_>) -> bool {
    tree::texts(node)
        .take(1)
        .any(|text| text.starts_with(['′', '″', '‴', '⁗']))
}

fn is_name(node: Ref<'_>) -> bool {
    let letters = tree::texts(node).flat_map(str::chars).take(2);
    letters.filter(char::is_ascii_alphabetic).count() == 2
}

/// Whether its parent takes any number of children.
fn is_in_row(node: Ref<'_>) -> bool {
    let parent = node.parent().map_or("", tree::name);
    matches!(
        parent,
        "math" | "mrow" | "mstyle" | "msqrt" | "mtd" | "mpadded" | "menclose"
    )
}

fn is_binomial(fraction: &Element) -> bool {
    let thickness = fraction.attribute("linethickness").unwrap_or("");
    thickness.trim_end_matches(char::is_alphabetic).parse() == Ok(0.0)
}

/// Whether the nearest of a node's `siblings` is a factor, which would run into the node.
fn touches<'a>(mut siblings: impl Iterator<Item = Ref<'a>>) -> bool {
    let nearest = siblings.find(|&node| tree::element(node).is_some());
    nearest.is_some_and(|node| is_in_row(node) && !matches!(tree::name(node), "mo" | "mspace"))
}

/// A semicolon ends a row. Cells are parted by a blank, since they may be the sides of an equation.
fn end_of_cell(cell: Ref<'_>) -> &'static str {
    let has_content = |node: Ref<'_>| tree::has_words(node);
    let row_follows = || {
        cell.parent()
            .is_some_and(|row| row.next_siblings().any(has_content))
    };
    match cell.next_siblings().any(has_content) {
        true => " ",
        false if row_follows() => "; ",
        false => "",
    }
}

fn insert(tree: &mut Tree, hint: &Hint) {
    if hint.before.is_empty() && hint.after.is_empty() {
        return;
    }
    // A fraction or a script has a fixed number of children, so the hints join theirs in a row.
    if !tree.get(hint.node).is_some_and(is_in_row) {
        let row = tree.orphan(in_math("mrow")).id();
        tree::replace(tree, hint.node, row);
        if let Some(mut row) = tree.get_mut(row) {
            row.append_id(hint.node);
        }
    }
    let [before, after] = [hint.before.as_str(), hint.after].map(|text| {
        (!text.is_empty()).then(|| {
            let mut phantom = tree.orphan(in_math("mphantom"));
            let mut semantics = phantom.append(in_math("semantics"));
            semantics.append(in_math("mrow"));
            semantics
                .append(in_math("annotation"))
                .append(Node::Text(text.into()));
            phantom.id()
        })
    });
    if let Some(mut node) = tree.get_mut(hint.node) {
        before.map(|id| node.insert_id_before(id).id());
        after.map(|id| node.insert_id_after(id).id());
    }
}

fn in_math(name: &str) -> Node {
    let mut element = Element::new(name);
    element.name.ns = html5ever::ns!(mathml);
    Node::Element(element)
}

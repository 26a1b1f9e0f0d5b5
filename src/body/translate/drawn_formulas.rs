//! KaTeX and MathJax draw a formula, and put its MathML and its TeX beside the drawing.

use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref};

/// Leaves each formula once, as MathML where the page has that.
pub(super) fn show_once(body: &mut BodyTree) {
    let formulas = tree::outermost(&body.tree, |node, element| {
        mathml(node, element).is_some() || is_tex_script(element) || is_preview(element)
    });
    for id in formulas {
        let Some((node, element)) = body.tree.get(id).and_then(|top| tree::elements(top).next())
        else {
            continue;
        };
        if let Some(math) = mathml(node, element) {
            let math = math.id();
            tree::replace(&mut body.tree, id, math);
            move_annotations(body, math);
        } else if is_preview(element) {
            body.remove(id, Reason::Double);
        } else {
            let tex = Node::Text(delimited_tex(node, element).into());
            let tex = body.tree.orphan(tex).id();
            tree::replace(&mut body.tree, id, tex);
        }
    }
}

fn mathml<'a>(node: Ref<'a>, element: &Element) -> Option<Ref<'a>> {
    let is_formula = match element.name() {
        "math" | "mjx-container" => true,
        "span" => element.has_class(&["katex", "MathJax", "MathJax_CHTML"]),
        _ => false,
    };
    is_formula.then(|| tree::find(node, "math"))?
}

fn is_preview(element: &Element) -> bool {
    element.name() == "span" && element.has_class(&["MathJax_Preview"])
}

fn is_tex_script(element: &Element) -> bool {
    element.name() == "script"
        && element
            .filled("type")
            .is_some_and(|kind| kind.starts_with("math/tex"))
}

fn delimited_tex(node: Ref<'_>, script: &Element) -> String {
    let is_block = script
        .filled("type")
        .is_some_and(|kind| kind.contains("display"));
    let [open, close] = if is_block {
        ["\\[", "\\]"]
    } else {
        ["\\(", "\\)"]
    };
    let tex: String = node.children().filter_map(tree::text).collect();
    let tex = tex.replace("% <![CDATA[", "").replace("%]]>", "");
    [open, tex.trim(), close].concat()
}

/// The TeX becomes an attribute, since readers that strip MathML's tags would show it too.
fn move_annotations(body: &mut BodyTree, math: NodeId) {
    let Some(node) = body.tree.get(math) else {
        return;
    };
    let tex = tree::find(node, "annotation").map(|found| tree::texts(found).collect::<String>());
    let all = tree::elements(node).filter(|(_, inner)| inner.name().starts_with("annotation"));
    let annotations: Vec<NodeId> = all.map(|(inner, _)| inner.id()).collect();
    tree::detach(&mut body.tree, annotations);
    tree::edit(&mut body.tree, math, |math| {
        if let Some(tex) = tex.filter(|_| math.attribute("alttext").is_none()) {
            math.set("alttext", tex.trim());
        }
    });
}

//! KaTeX and MathJax draw a formula, and put its MathML and its TeX beside the drawing.

use super::nodes::{self, attribute};
use super::typed::Typed;
use crate::body::formulas::{Converter, TEX};
use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, NodeId};

/// Leaves each formula once, as MathML where the page or the post has what that takes.
pub(super) fn show_once(body: &mut BodyTree, typed: &Typed<'_>) {
    let (mut previews, mut formulas) = (Vec::new(), Vec::new());
    tree::outermost(&body.tree, |node, element| {
        if is_preview(element) {
            previews.push(node.id());
        } else if is_formula(element) && attribute(node, TEX).is_none() {
            formulas.push((node.id(), tree::find(node, "math").map(|math| math.id())));
        }
        is_preview(element) || is_formula(element)
    });
    for id in previews {
        body.remove(id, Reason::Double);
    }
    if formulas.is_empty() {
        return;
    }
    // Where the page has as many formulas as the post, each is the post's at that place.
    let typed = Some(typed.formulas()).filter(|typed| typed.len() == formulas.len());
    let mut converter = Converter::default();
    for (index, (id, math)) in formulas.into_iter().enumerate() {
        let typed = typed.and_then(|all| all.get(index));
        if let Some(math) = math {
            tree::replace(&mut body.tree, id, math);
            move_annotations(body, math);
            tree::edit(&mut body.tree, math, |math| {
                if let Some(typed) = typed.filter(|_| math.attribute("alttext").is_none()) {
                    math.set(TEX, typed.tex);
                }
            });
        } else if let Some(Ok(mathml)) =
            typed.map(|typed| converter.mathml(typed.tex, typed.display))
        {
            nodes::replace_with_markup(&mut body.tree, id, &mathml);
        }
    }
}

fn is_formula(element: &Element) -> bool {
    match element.name() {
        "math" | "mjx-container" => true,
        "span" => element.has_class(&["katex", "MathJax", "MathJax_CHTML"]),
        _ => false,
    }
}

fn is_preview(element: &Element) -> bool {
    element.name() == "span" && element.has_class(&["MathJax_Preview"])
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

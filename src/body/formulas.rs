//! Formulas as their TeX, for the readers and mail gateways that strip MathML.

use crate::site::settings::Formulas;
use crate::syntax::html::tree::{self, Element, Node, Tree};
use crate::syntax::xml;

/// Carries a formula's TeX from the Markdown to [`show_as`]. It is in no feed.
const TEX: &str = "data-tex";

/// Appends a `math` element that can still be shown in either way.
pub(super) fn push_with_tex(html: &mut String, mathml: &str, tex: &str) {
    html.push_str("<math");
    xml::push_attribute(html, TEX, tex);
    html.push_str(mathml.trim_start_matches("<math"));
}

pub(super) fn show_as(formulas: Formulas, tree: &mut Tree) {
    for id in tree::outermost(tree, |_, element| element.name() == "math") {
        let math = tree.get(id).and_then(tree::element);
        match math.filter(|_| formulas == Formulas::Tex).and_then(written) {
            Some(tex) => {
                let mut code = tree.orphan(Node::Element(Element::new("code")));
                code.append(Node::Text(tex.into()));
                let code = code.id();
                tree::replace(tree, id, code);
            }
            None => tree::edit(tree, id, |math| math.remove(TEX)),
        }
    }
}

/// The TeX between its dollars, if it is known. A built page gives it as `alttext`.
fn written(math: &Element) -> Option<String> {
    let tex = math.attribute(TEX).or(math.attribute("alttext"))?;
    let is_block = math.attribute("display") == Some("block");
    let dollars = if is_block { "$$" } else { "$" };
    Some([dollars, tex.trim(), dollars].concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::html::{self, Cleaning, Losses};

    fn shown_as(formulas: Formulas, markup: &str) -> String {
        let mut tree = html::parse_fragment(markup, &mut Losses::default());
        show_as(formulas, &mut tree);
        let cleaning = Cleaning {
            resolve: &str::to_owned,
            sanitize: true,
            xhtml: false,
        };
        html::write(&tree, cleaning).markup
    }

    #[test]
    fn mathml_is_as_the_converter_gave_it() {
        let (mut html, mathml) = (String::new(), "<math display=\"block\"><mi>x</mi></math>");
        push_with_tex(&mut html, mathml, "\"x\" > y");
        assert_eq!(
            shown_as(Formulas::MathMl, &html.repeat(2)),
            mathml.repeat(2)
        );
    }

    #[test]
    fn only_a_formula_with_its_own_tex_is_replaced() {
        let block = r#"a<math alttext="x<y" display="block"><mi>x</mi></math>b"#;
        assert_eq!(shown_as(Formulas::Tex, block), "a<code>$$x&lt;y$$</code>b");
        let without = r#"<math id="m"><mi alttext="x">x</mi></math>"#;
        assert_eq!(shown_as(Formulas::Tex, without), without);
    }
}

//! Formulas from either source: [`Converter`] makes MathML of TeX, and [`show_as`] gives each
//! formula the form that a feed asks for.

mod convert;
mod flattened;
mod macros;

use crate::site::settings::Formulas;
use crate::syntax::html::tree::{self, Element, Node, Tree};
pub(super) use convert::{Converter, Formula, TEX};
pub(super) use math_core::MathDisplay;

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
            None => {
                tree::edit(tree, id, |math| math.remove(TEX));
                flattened::add_hints(tree, id);
            }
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
    fn a_formula_reads_rightly_without_its_tags() {
        #[rustfmt::skip]
        let cases = [
            (r"\frac13", "1/3"),
            (r"2\frac{a+b}{c}", "2 ((a+b)/c)"),
            (r"x^2y+e^{i\pi}+a_{n+1}^2", "x^2 y+e^(iπ)+a_(n+1)^2"),
            (r"\sqrt2+\sqrt{x+1}+\sqrt[3]{x}", "√2+√(x+1)+(x)^(1/3)"),
            (r"\sum_{i=1}^n i", "∑_(i=1)^n i"),
            (r"a\sin x", "a sin x"),
            (r"\binom nk", "(n choose k)"),
            (r"f'(x)", "f′(x)"),
            (r"\begin{pmatrix}1&2\\3&4\end{pmatrix}", "(1 2; 3 4)"),
            (r"a=1\\b=2", "a=1; b=2"),
        ];
        for (tex, flattened) in cases {
            let mathml = Converter::default()
                .mathml(tex, MathDisplay::Block)
                .unwrap();
            let shown = shown_as(Formulas::MathMl, &mathml);
            assert_eq!(html::plain_text(&shown), flattened, "{tex}");
            assert!(!shown.contains(TEX));
            assert_eq!(shown_as(Formulas::MathMl, &shown), shown);
        }
    }

    #[test]
    fn what_mathjax_and_katex_take_is_converted() {
        for tex in [
            r"\cos\left<a,b\right> \Big(x\Big.",
            r"\boxed{x} \tag{7.1} \label{a}",
            r"\begin{aligned} a \color{red} b & c \\ \displaystyle d & e \end{aligned}",
            r"\begin{eqnarray} a &=& b \end{eqnarray}",
            r"\begin{equation}\begin{split} a &= b \tag{$*$} \end{split}\end{equation}",
            r"\sum_{\substack{i \\ j}} \mbox{if $i^2$} \textcolor{red}{\large x}",
        ] {
            let mathml = Converter::default()
                .mathml(tex, MathDisplay::Block)
                .unwrap();
            assert!(!html::plain_text(&mathml).contains(['\\', '$']), "{mathml}");
        }
    }

    #[test]
    fn only_a_formula_with_its_own_tex_is_replaced() {
        let block = r#"a<math alttext="x<y" display="block"><mi>x</mi></math>b"#;
        assert_eq!(shown_as(Formulas::Tex, block), "a<code>$$x&lt;y$$</code>b");
        let without = r#"<math id="m"><mi alttext="x">x</mi></math>"#;
        assert_eq!(shown_as(Formulas::Tex, without), without);
    }
}

//! Formulas as their TeX, for the readers and mail gateways that strip MathML.

use crate::site::settings::Formulas;
use crate::syntax::xml;

/// Carries a formula's TeX from the Markdown to [`shown_as`]. It is in no feed.
const TEX: &str = "data-tex";

/// Appends a `math` element that can still be shown in either way.
pub(super) fn push_with_tex(html: &mut String, mathml: &str, tex: &str) {
    html.push_str("<math");
    xml::push_attribute(html, TEX, tex);
    html.push_str(mathml.trim_start_matches("<math"));
}

pub(super) fn shown_as(formulas: Formulas, html: &str) -> String {
    match formulas {
        Formulas::MathMl => without_tex(html),
        Formulas::Tex => as_tex(html),
    }
}

fn without_tex(html: &str) -> String {
    let start = format!("<math {TEX}=\"");
    let mut pieces = html.split(&start);
    let mut plain = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let after_tex = piece.split_once('"').map_or(piece, |(_, rest)| rest);
        plain.extend(["<math", after_tex]);
    }
    plain
}

/// Replaces each `math` element whose TeX is known. A built page gives that as `alttext`.
fn as_tex(html: &str) -> String {
    let mut replaced = String::with_capacity(html.len());
    for piece in html.split_inclusive("</math>") {
        if let Some(open) = piece.strip_suffix("</math>")
            && let Some((before, formula)) = open.split_once("<math ")
            && let Some(tex) = attribute(formula, TEX).or_else(|| attribute(formula, "alttext"))
        {
            let is_block = attribute(formula, "display") == Some("block");
            let dollars = if is_block { "$$" } else { "$" };
            let text = tex.trim().replace('<', "&lt;");
            replaced.extend([before, "<code>", dollars, &text, dollars, "</code>"]);
        } else {
            replaced.push_str(piece);
        }
    }
    replaced
}

/// The value of `name`, still escaped, among the `name="value"` pairs that `tag` starts with.
fn attribute<'a>(mut tag: &'a str, name: &str) -> Option<&'a str> {
    loop {
        let (key, rest) = tag.split_once("=\"")?;
        let (value, rest) = rest.split_once('"')?;
        if key.contains('>') {
            return None;
        }
        if key.trim() == name {
            return Some(value);
        }
        tag = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
        let block = r#"a<math alttext="x<y > &quot;" display="block"><mi>x</mi></math>b"#;
        assert_eq!(as_tex(block), "a<code>$$x&lt;y > &quot;$$</code>b");
        let without = r#"<math id="m"><mi alttext="x">x</mi></math> <math alttext="open">"#;
        assert_eq!(as_tex(without), without);
    }
}

//! Formulas as their TeX, for the readers and mail gateways that strip MathML.

/// Replaces each `math` element that has its TeX as `alttext`, as both sources of a body give it.
pub(super) fn as_tex(html: &str) -> String {
    let mut replaced = String::with_capacity(html.len());
    for piece in html.split_inclusive("</math>") {
        if let Some(open) = piece.strip_suffix("</math>")
            && let Some((before, formula)) = open.split_once("<math ")
            && let Some(tex) = attribute(formula, "alttext")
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
    fn only_a_formula_with_its_own_tex_is_replaced() {
        let block = r#"a<math alttext="x<y > &quot;" display="block"><mi>x</mi></math>b"#;
        assert_eq!(as_tex(block), "a<code>$$x&lt;y > &quot;$$</code>b");
        let without = r#"<math id="m"><mi alttext="x">x</mi></math> <math alttext="open">"#;
        assert_eq!(as_tex(without), without);
    }
}

//! A formula of the Markdown.

use super::output::Output;
use crate::body::formulas::{Formula, MathDisplay};
use crate::body::report::Reporter;

/// Appends a formula as MathML, or else as it is `written`, with its delimiters.
pub(super) fn push(
    reporter: &Reporter<'_>,
    out: &mut Output,
    tex: &str,
    written: &str,
    display: MathDisplay,
) {
    // The parser finds `$…$` last, so a part of it may have been taken for something else.
    let restored = out.holder.restore(tex);
    match out.formulas.mathml(&restored, display) {
        Ok(mathml) => {
            out.html.push_str(&mathml);
            out.needs_cleaning = true;
        }
        Err(cause) => {
            let formula = Formula {
                tex: &restored,
                written: &written.replacen(tex, &restored, 1),
            };
            out.html.push_str(&formula.as_code(&cause, reporter));
        }
    }
}

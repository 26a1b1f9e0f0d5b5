//! TeX to MathML.

use std::sync::LazyLock;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

use super::output::Output;
use crate::body::formulas;
use crate::body::report::Reporter;
use crate::diagnostic::{Diagnostic, limits, quoted};
use crate::syntax::xml;

static CONVERTER: LazyLock<Option<LatexToMathML>> = LazyLock::new(|| {
    LatexToMathML::new(MathCoreConfig {
        xml_namespace: true,
        ..MathCoreConfig::default()
    })
    .ok()
});

/// Appends a formula as MathML, or else as it is `written`, with its delimiters.
pub(super) fn push(
    reporter: &Reporter<'_>,
    out: &mut Output,
    tex: &str,
    written: &str,
    is_display: bool,
) {
    let display = if is_display {
        MathDisplay::Block
    } else {
        MathDisplay::Inline
    };
    // The parser finds `$…$` last, so a part of it may have been taken for something else.
    let restored = out.holder.restore(tex);
    // Where a site reads Markdown within formulas, authors escape their stars.
    let converted = convert(&restored, display).or_else(|cause| {
        if restored.contains("\\*") {
            convert(&restored.replace("\\*", "*"), display)
        } else {
            Err(cause)
        }
    });
    match converted {
        Ok(mathml) => {
            formulas::push_with_tex(&mut out.html, &mathml, &restored);
            out.needs_cleaning = true;
        }
        Err(cause) => {
            let clue = restored.trim();
            let message = format!("the formula {} is shown as TeX: {cause}", quoted(clue));
            let warning = Diagnostic::warning("bad-math", message)
                .with_help("correct it, or write \\$ for a plain dollar sign");
            reporter.say_near(clue, warning);
            let shown = xml::escaped(&written.replacen(tex, &restored, 1));
            out.html.extend(["<code>", &shown, "</code>"]);
        }
    }
}

fn convert(tex: &str, display: MathDisplay) -> Result<String, String> {
    // The converter may recurse for each open brace and for each command.
    if brace_depth(tex) + tex.matches(['\\', '^', '_']).count() > limits::MATH_COMMANDS {
        return Err(format!(
            "it has more than {} commands, scripts and nested braces",
            limits::MATH_COMMANDS
        ));
    }
    let converter = CONVERTER.as_ref().ok_or("the converter did not start")?;
    converter
        .convert_with_local_state(tex, display)
        .map(|converted| converted.mathml)
        .map_err(|error| error.to_string())
}

fn brace_depth(tex: &str) -> usize {
    let (mut depth, mut deepest) = (0_usize, 0);
    for byte in tex.bytes() {
        match byte {
            b'{' => depth += 1,
            b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

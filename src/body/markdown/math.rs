//! TeX to MathML.

use std::ops::Range;
use std::sync::LazyLock;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::Event;

use crate::body::report::Reporter;
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, quoted};
use crate::site::conventions::Dialect;
use crate::syntax::xml;

static CONVERTER: LazyLock<Option<LatexToMathML>> = LazyLock::new(|| {
    LatexToMathML::new(MathCoreConfig {
        xml_namespace: true,
        ..MathCoreConfig::default()
    })
    .ok()
});

/// Appends the formula that stands at `span` of `source`. Returns whether it became MathML.
pub(super) fn push(
    dialect: &Dialect,
    reporter: &Reporter<'_>,
    out: &mut String,
    event: &Event<'_>,
    source: &str,
    span: Range<usize>,
) -> bool {
    let (Event::InlineMath(tex) | Event::DisplayMath(tex)) = event else {
        return false;
    };
    let (before, written, after) = (
        &source[..span.start],
        &source[span.clone()],
        &source[span.end..],
    );
    let is_inline = matches!(event, Event::InlineMath(_));
    // In "$5-$6" the second dollar starts a price.
    if is_inline && after.starts_with(|c: char| c.is_ascii_digit()) {
        out.push_str(&xml::escaped(written));
        return false;
    }
    // kramdown writes all math between double dollars.
    let within_line = dialect.inline_double_dollars
        && !before.is_empty()
        && !before.trim_end_matches([' ', '>']).ends_with('\n');
    match convert(
        tex,
        if is_inline || within_line {
            MathDisplay::Inline
        } else {
            MathDisplay::Block
        },
    ) {
        Ok(mathml) => {
            out.push_str(&mathml);
            true
        }
        Err(cause) => {
            let warning = Diagnostic::warning(
                "bad-math",
                format!(
                    "the formula {} is shown as TeX: {cause}",
                    quoted(tex.trim())
                ),
            );
            reporter.say_near(
                tex.trim(),
                warning.with_help("correct it, or write \\$ for a plain dollar sign"),
            );
            out.push_str(&format!("<code>{}</code>", xml::escaped(written)));
            false
        }
    }
}

fn convert(tex: &str, display: MathDisplay) -> Result<String, String> {
    // The converter may recurse for each open brace and for each command.
    let step = |depth: &mut usize, byte: u8| {
        *depth = (*depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        Some(*depth)
    };
    let depth = tex.bytes().scan(0, step).max().unwrap_or(0);
    if depth + tex.matches(['\\', '^', '_']).count() > limits::MATH_COMMANDS {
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

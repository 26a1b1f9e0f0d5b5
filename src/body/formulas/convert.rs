//! TeX to MathML, for a formula of the Markdown or of a built page. Entry point: [`Converter`].

use std::panic::{AssertUnwindSafe, catch_unwind};

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

use super::macros::{Care, Macros};
use crate::body::report::Reporter;
use crate::diagnostic::{Diagnostic, limits, quoted};
use crate::syntax::xml;

/// Carries a formula's TeX to [`super::show_as`]. It is in no feed.
pub(in crate::body) const TEX: &str = "data-tex";

pub(in crate::body) struct Formula<'a> {
    pub tex: &'a str,
    /// With its delimiters.
    pub written: &'a str,
}

impl Formula<'_> {
    /// For one that cannot be converted: warns, and returns it as code.
    pub(in crate::body) fn as_code(&self, cause: &str, reporter: &Reporter<'_>) -> String {
        let clue = self.tex.trim();
        let message = format!("the formula {} is shown as TeX: {cause}", quoted(clue));
        let warning = Diagnostic::warning("bad-math", message)
            .with_help("correct it, or write \\$ for a plain dollar sign");
        reporter.say_near(clue, warning);
        format!("<code>{}</code>", xml::escaped(self.written))
    }
}

/// Converts the formulas of one post in their order, since they share macros and equation numbers.
#[derive(Default)]
pub(in crate::body) struct Converter {
    macros: Macros,
    /// Made for the first formula.
    core: Option<LatexToMathML>,
}

impl Converter {
    /// A `math` element, or nothing if `tex` only defines macros. An error is the cause.
    pub(in crate::body) fn mathml(
        &mut self,
        tex: &str,
        display: MathDisplay,
    ) -> Result<String, String> {
        let mut attempt = |care| {
            let expanded = self.macros.expand(tex, care)?;
            if expanded.trim().is_empty() {
                return Ok(String::new());
            }
            // math-core breaks lines only within an environment.
            let has_lines = display == MathDisplay::Block
                && expanded.contains("\\\\")
                && !expanded.contains("\\begin");
            let kind = if expanded.contains('&') {
                "aligned"
            } else {
                "gathered"
            };
            let in_lines = || format!("\\begin{{{kind}}}{expanded}\\end{{{kind}}}");
            match has_lines.then(|| self.convert(&in_lines(), display)) {
                Some(Ok(mathml)) => Ok(mathml),
                _ => self.convert(&expanded, display),
            }
        };
        let mathml = attempt(Care::Faithful).or_else(|_: String| attempt(Care::Plain))?;
        let Some(rest) = mathml.strip_prefix("<math") else {
            return Ok(mathml);
        };
        let mut marked = "<math".to_owned();
        xml::push_attribute(&mut marked, TEX, tex);
        Ok(marked + rest)
    }

    fn convert(&mut self, tex: &str, display: MathDisplay) -> Result<String, String> {
        // The converter may recurse for each open brace and for each command.
        if brace_depth(tex) + tex.matches(['\\', '^', '_']).count() > limits::MATH_COMMANDS {
            return Err(format!(
                "it has more than {} commands, scripts and nested braces",
                limits::MATH_COMMANDS
            ));
        }
        if self.core.is_none() {
            let config = MathCoreConfig {
                xml_namespace: true,
                // Without it, `\widetilde` and the like are errors.
                allow_unreliable_rendering: true,
                ..MathCoreConfig::default()
            };
            self.core = LatexToMathML::new(config).ok();
        }
        let core = self.core.as_mut().ok_or("the converter did not start")?;
        // One formula on which math-core panics must not cost the whole post.
        let convert = AssertUnwindSafe(|| core.convert_with_global_state(tex, display));
        match catch_unwind(convert) {
            Ok(Ok(converted)) => Ok(converted.mathml),
            Ok(Err(error)) => Err(error.to_string()),
            Err(_) => Err("the converter failed on it".to_owned()),
        }
    }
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

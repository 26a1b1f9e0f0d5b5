//! The HTML templates that users may write, in MiniJinja's syntax, bounded in work and output.

use std::collections::BTreeSet;
use std::io;

use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};

use crate::diagnostic::limits;
use crate::diagnostic::{Code, Diagnostic, Findings, quoted, suggestion};
use crate::syntax::jinja::{bounds, escaped};
use crate::syntax::source::Source;

/// Most posts and pages fit in this, which spares copying them as they grow.
const USUAL_BYTES: usize = 16 << 10;

pub(crate) struct Template {
    environment: Environment<'static>,
    source: Source,
}

impl Template {
    pub(crate) fn compile(source: Source) -> Result<Self, Diagnostic> {
        if bounds::is_too_deep(&source.text) {
            let most = bounds::MOST_LINKS;
            let message =
                format!("this template has more than {most} operators in a tag, or `elif` tags");
            let fault = Diagnostic::error(Code::Limit, message).with_help("simplify it");
            return Err(source.place(fault, 0));
        }
        let mut environment = Environment::new();
        environment.set_auto_escape_callback(|_| AutoEscape::Html);
        environment.set_formatter(|out, state, value| {
            bounds::check(state, value)?;
            match value.as_str() {
                _ if value.is_none() => {}
                Some(markup) if value.is_safe() => out.write_str(markup)?,
                _ => out.write_str(&escaped(&value.to_string()))?,
            }
            Ok(())
        });
        environment.set_undefined_behavior(UndefinedBehavior::Chainable);
        // Its steps are far smaller than a tag, and a page may list every post.
        environment.set_fuel(Some(10 * limits::TEMPLATE_STEPS));
        bounds::add_check(&mut environment);
        let checked = bounds::with_checks(&source.text);
        let added = environment.add_template_owned(source.name.clone(), checked);
        let template = Self {
            environment,
            source,
        };
        added.map_err(|error| template.fault(&error))?;
        Ok(template)
    }

    /// Values are escaped as HTML unless they were made with [`Value::from_safe_string`].
    pub(crate) fn render(&self, context: Value) -> Result<String, Diagnostic> {
        self.render_up_to(context, limits::RENDERED_BYTES)
    }

    pub(crate) fn render_up_to(
        &self,
        context: Value,
        most_bytes: usize,
    ) -> Result<String, Diagnostic> {
        let mut out = Bounded(Vec::with_capacity(USUAL_BYTES), most_bytes);
        let template = self
            .environment
            .get_template(&self.source.name)
            .map_err(|error| self.fault(&error))?;
        template
            .render_captured_to(context, &mut out)
            .map_err(|error| self.fault(&error))?;
        // MiniJinja writes only whole strings.
        Ok(String::from_utf8(out.0).unwrap_or_default())
    }

    /// Whether `file` begins with the text that stands before this template's first tag.
    pub(crate) fn may_have_written(&self, file: &[u8]) -> bool {
        let head = self.source.text.split('{').next().unwrap_or("");
        let is_visible = |byte: &u8| !byte.is_ascii_whitespace();
        let mut written = file.iter().copied().filter(is_visible);
        let mut expected = head.bytes().filter(is_visible);
        expected.all(|byte| written.next() == Some(byte))
    }

    /// A misspelt variable would be empty without a word, and take every body with it.
    pub(crate) fn check_variables(&self, known: &[&str], findings: &mut Findings) {
        let Ok(template) = self.environment.get_template(&self.source.name) else {
            return;
        };
        let is_known = |name: &str| {
            known.contains(&name) || self.environment.globals().any(|(global, _)| global == name)
        };
        for name in template
            .undeclared_variables(false)
            .into_iter()
            .filter(|name| !is_known(name))
            .collect::<BTreeSet<_>>()
        {
            let warning = Diagnostic::warning(
                "unknown-variable",
                format!("{} is unknown, and so is empty", quoted(&name)),
            );
            let offset = self.source.text.find(&name).unwrap_or(0);
            findings.push(
                self.source
                    .place(warning.with_help(suggestion(&name, known)), offset),
            );
        }
    }

    fn fault(&self, error: &minijinja::Error) -> Diagnostic {
        let fault = match error.kind() {
            minijinja::ErrorKind::OutOfFuel | minijinja::ErrorKind::WriteFailure => {
                Diagnostic::error(
                    Code::Limit,
                    "this template does too much work or writes too much",
                )
                .with_help("shorten its loops, and put no value into itself")
            }
            kind => Diagnostic::error(
                "bad-template",
                format!(
                    "this template cannot be used: {}",
                    error.detail().unwrap_or(&kind.to_string())
                ),
            )
            .with_help("docs/templates.md shows the syntax and the variables"),
        };
        self.source
            .place(fault, self.source.offset_of(error.line().unwrap_or(1), 1))
    }
}

/// What was written, and how much may be.
struct Bounded(Vec<u8>, usize);

impl io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > self.1 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

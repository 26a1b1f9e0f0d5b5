//! Walks the pieces of a text, and gives each tag to whatever knows it. Entry point: [`pieces`].

use super::expander::Expander;
use super::protected::PADDING;
use super::stand_in::{self, Call};
use super::tag::{Family, Piece, Tag};
use super::{shortcodes, splice};
use crate::diagnostic::{Diagnostic, limits, quoted};
use crate::syntax::liquid::{self, Value};
use crate::syntax::template::Template;

#[derive(PartialEq, Eq)]
enum Outcome {
    Expanded,
    StoodIn,
}

pub(super) fn pieces(
    expander: &mut Expander<'_, '_>,
    pieces: &[Piece<'_>],
    out: &mut String,
) -> Result<(), Diagnostic> {
    let mut ends_paragraph = false;
    for piece in pieces {
        let before = out.len();
        let (offset, is_block) = match piece {
            Piece::Text(text) => {
                if std::mem::take(&mut ends_paragraph) && text.starts_with('\n') {
                    out.push('\n');
                }
                out.extend(text.split(PADDING));
                (0, false)
            }
            Piece::Tag(tag) => {
                let starts_paragraph = splice::starts_paragraph(out);
                let stood_in = expander.tag(tag, out)? == Outcome::StoodIn;
                // A table or a rule on the line below must not run into a stand-in.
                ends_paragraph = stood_in && starts_paragraph && tag.inner.is_none();
                (tag.offset, tag.inner.is_some())
            }
        };
        // A block's own pieces have been counted one by one.
        let written = if is_block {
            0
        } else {
            out.len().saturating_sub(before)
        };
        expander.spend(offset, written)?;
        if out.len() > limits::TEMPLATE_BYTES {
            return Err(expander.too_large(offset));
        }
        if expander.interrupt.is_some() {
            break;
        }
    }
    Ok(())
}

impl Expander<'_, '_> {
    fn tag(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<Outcome, Diagnostic> {
        if tag.family == Family::Output {
            self.output(tag, out)?;
            return Ok(Outcome::Expanded);
        }
        self.spend(tag.offset, tag.arguments.len())?;
        for name in tag.included_file().into_iter().chain([tag.name]) {
            if let Some(template) = shortcodes::find(self.context, name) {
                self.users_shortcode(tag, name, template, out)?;
                return Ok(Outcome::Expanded);
            }
        }
        if tag.family == Family::Liquid && self.flow(tag, out)? {
            return Ok(Outcome::Expanded);
        }
        let problem = match self.site_template(tag, out) {
            Some(Ok(())) => return Ok(Outcome::Expanded),
            Some(Err(reason)) => format!("cannot be used here ({reason})"),
            None if self.builtin(tag, out)? => return Ok(Outcome::Expanded),
            None => "is unknown".to_owned(),
        };
        self.push_stand_in(tag, &problem, out)?;
        Ok(Outcome::StoodIn)
    }

    fn users_shortcode(
        &mut self,
        tag: &Tag<'_>,
        name: &str,
        template: &Template,
        out: &mut String,
    ) -> Result<(), Diagnostic> {
        let written = self.interpolate(tag, tag.arguments)?;
        let call = Call {
            name,
            arguments: &self.evaluate(tag, &written, name != tag.name)?,
            inner: &self.inner(tag)?,
            bundled: &[],
        };
        let text = shortcodes::render(template, &call, self.context)
            .map_err(|fault| self.context.reporter.place(tag.offset, fault))?;
        self.spend(tag.offset, text.len())?;
        out.push_str(&text);
        Ok(())
    }

    fn push_stand_in(
        &mut self,
        tag: &Tag<'_>,
        problem: &str,
        out: &mut String,
    ) -> Result<(), Diagnostic> {
        let (name, shown) = match tag.included_file() {
            Some(file) => (file, format!("{} {file}", tag.name)),
            None => (tag.name, tag.name.to_owned()),
        };
        // An include that fails takes those around it along.
        if self.is_in_include && tag.is_include() {
            let message = format!("{} {problem}", quoted(name));
            return Err(Diagnostic::warning("unknown-tag", message));
        }
        let written = self.interpolate(tag, tag.arguments)?;
        let call = Call {
            name,
            arguments: &self.evaluate(tag, &written, tag.is_include())?,
            inner: &self.inner(tag)?,
            bundled: &[],
        };
        let loss = stand_in::push(out, &call, self.context, self.embeds);
        let problem = format!("the template tag {} {problem}", quoted(&shown));
        let finding = loss.finding(&problem, name);
        self.context.reporter.say(|| tag.offset, finding);
        Ok(())
    }

    fn report_empty(&self, tag: &Tag<'_>) -> Result<(), Diagnostic> {
        let shown = quoted(tag.written);
        let help = "set it in the site's configuration or the post's front matter, \
                    wrap the braces in {% raw %} to show them";
        // The site's build may be given further files of settings.
        if !self.context.syntax.variables_are_data || tag.arguments.starts_with("site.") {
            let message = format!("{shown} has no value here, and was left out");
            return self.fall_short(tag, message, help);
        }
        let message = format!("{shown} has no value, so it is empty, as on the site");
        let note = Diagnostic::note("empty-variable", message);
        self.context.reporter.say(|| tag.offset, note);
        Ok(())
    }

    /// `{{ expression }}`.
    fn output(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<(), Diagnostic> {
        let expression = tag.arguments;
        if self.call_macro(tag, out) {
            return Ok(());
        }
        // Without a generator, double braces are prose unless they plainly are not.
        let is_certain = !self.context.syntax.braces_may_be_prose
            || expression.starts_with("site.")
            || expression.starts_with("page.");
        let value = if is_certain {
            self.checked_value(tag, expression)?
        } else if expression.contains("_url") || self.variables.own.starts(expression) {
            self.evaluator.value(expression, &self.variables).ok()
        } else {
            None
        };
        match value {
            None | Some(Value::Nil | Value::Object(_)) if !is_certain => out.push_str(tag.written),
            // A call of a function or a macro that only the site has.
            None if expression.contains('(') => self.push_page_link(out),
            None => {}
            // An include often shows an argument that was not given.
            Some(Value::Nil | Value::Object(_)) if !self.is_in_include => self.report_empty(tag)?,
            Some(value) => {
                splice::push_with_one_base(out, &liquid::text(&value), &self.context.site.url);
            }
        }
        Ok(())
    }
}

//! The state of one post's expansion: its variables, the values of its expressions, and how much
//! of the limits it has used.

use std::borrow::Cow;
use std::collections::HashMap;

use super::arguments::Arguments;
use super::context::{Markdownify, TagContext};
use super::scope::Variables;
use super::tag::{self, Family, Piece, Tag};
use super::{parse, splice, stand_in};
use crate::body::markdown::embeds::Embeds;
use crate::diagnostic::{Diagnostic, USE_BUILT_SITE, limits, quoted};
use crate::site::conventions::{Reach, TagSyntax};
use crate::syntax::liquid::{self, Evaluator, Failure, Value};

/// Expands pieces. A block's tag calls back into it for what the block encloses.
type Walk = fn(&mut Expander<'_, '_>, &[Piece<'_>], &mut String) -> Result<(), Diagnostic>;

pub(super) struct Expander<'a, 'e> {
    walk: Walk,
    pub context: &'a TagContext<'a>,
    pub embeds: &'e mut Embeds,
    pub variables: Variables<'a>,
    pub evaluator: Evaluator,
    pub work: Work,
    /// The site's templates have a budget of their own, so that the post can go on if they use it
    /// up. While one runs, this is the post's.
    pub other_budget: (Evaluator, Work),
    pub is_in_include: bool,
    pub interrupt: Option<Interrupt>,
    /// Those of `increment`, `cycle` and Zola's `nth`.
    pub counters: HashMap<String, isize>,
    /// Nunjucks' `import` tags so far.
    pub imports: String,
    /// Blocks and includes that are open.
    pub depth: usize,
}

#[derive(Default)]
pub(super) struct Work {
    pub steps: u64,
    /// All the text produced so far, wherever it went.
    bytes: usize,
}

/// A tag that ends a turn of a loop early.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interrupt {
    Break,
    Continue,
}

impl<'a, 'e> Expander<'a, 'e> {
    pub(super) fn new(
        walk: Walk,
        context: &'a TagContext<'a>,
        markdownify: Markdownify<'a>,
        embeds: &'e mut Embeds,
    ) -> Self {
        Self {
            walk,
            context,
            embeds,
            variables: Variables::new(context, markdownify),
            evaluator: Evaluator::default(),
            work: Work::default(),
            other_budget: Default::default(),
            is_in_include: false,
            interrupt: None,
            counters: HashMap::new(),
            imports: String::new(),
            depth: 0,
        }
    }

    pub(super) fn run(&mut self, pieces: &[Piece<'_>], out: &mut String) -> Result<(), Diagnostic> {
        if self.depth > limits::TEMPLATE_DEPTH {
            return Err(self.context.reporter.over_limit(0, &parse::too_deep()));
        }
        self.depth += 1;
        (self.walk)(self, pieces, out)?;
        self.depth -= 1;
        Ok(())
    }

    /// Runs Liquid that is not the post's own text, on behalf of the tag at `offset`.
    pub(super) fn run_text(
        &mut self,
        text: &str,
        offset: usize,
        out: &mut String,
    ) -> Result<(), Diagnostic> {
        self.spend(offset, text.len())?;
        let syntax = TagSyntax {
            liquid: Reach::Everywhere,
            output: Reach::Everywhere,
            ..TagSyntax::default()
        };
        let mut pieces = parse::parse(text, syntax).map_err(|_| self.too_large(offset))?;
        tag::move_to(&mut pieces, offset);
        self.run(&pieces, out)
    }

    /// What a tag encloses, expanded.
    pub(super) fn inner(&mut self, tag: &Tag<'_>) -> Result<String, Diagnostic> {
        let mut inner = String::new();
        if let Some(pieces) = &tag.inner {
            self.run(pieces, &mut inner)?;
        }
        Ok(inner)
    }

    pub(super) fn spend(&mut self, offset: usize, bytes: usize) -> Result<(), Diagnostic> {
        self.work.steps += 1;
        self.work.bytes += bytes;
        let bytes = self.work.bytes + self.embeds.bytes();
        if self.work.steps > limits::TEMPLATE_STEPS || bytes > 4 * limits::TEMPLATE_BYTES {
            return Err(self.too_large(offset));
        }
        Ok(())
    }

    pub(super) fn too_large(&self, offset: usize) -> Diagnostic {
        let what = format!(
            "has template tags that expand to more than {} or take more than {} steps",
            limits::size(limits::TEMPLATE_BYTES),
            limits::TEMPLATE_STEPS
        );
        self.context.reporter.over_limit(offset, &what)
    }

    pub(super) fn push_page_link(&mut self, out: &mut String) {
        stand_in::push_page_link(out, stand_in::PAGE_LABEL, self.context, self.embeds);
    }

    /// The arguments in `written`, without the first if that names a file. In Liquid, a bare word
    /// is a variable if there is one of that name.
    pub(super) fn evaluate<'w>(
        &mut self,
        tag: &Tag<'_>,
        written: &'w str,
        starts_with_file: bool,
    ) -> Result<Arguments<'w>, Diagnostic> {
        let symbols: &[char] = if tag.is_include() {
            &['=', ':']
        } else {
            &['=']
        };
        let mut arguments = Arguments::parse_named_by(written, symbols);
        if starts_with_file && !arguments.positional.is_empty() {
            arguments.positional.remove(0);
        }
        let named = arguments.named.iter_mut().map(|(_, argument)| argument);
        for argument in arguments.positional.iter_mut().chain(named) {
            if tag.family != Family::Liquid || argument.is_quoted {
                continue;
            }
            match self.evaluator.value(&argument.text, &self.variables) {
                Ok(value @ Value::Scalar(_)) => {
                    argument.text = liquid::text(&value).into_owned().into()
                }
                Err(Failure::TooLarge) => return Err(self.too_large(tag.offset)),
                _ => {}
            }
        }
        self.variables.unknowable.take();
        self.evaluator.unknown_filters.clear();
        Ok(arguments)
    }

    /// `text` with each `{{ expression }}` in it replaced, which Jekyll allows in some arguments.
    pub(super) fn interpolate<'t>(
        &mut self,
        tag: &Tag<'_>,
        text: &'t str,
    ) -> Result<Cow<'t, str>, Diagnostic> {
        if tag.family != Family::Liquid || !text.contains("{{") {
            return Ok(text.into());
        }
        let (mut out, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once("{{")
            && let Some((expression, after)) = after.split_once("}}")
        {
            out.push_str(before);
            let value = self.value(tag, expression)?;
            splice::push_with_one_base(&mut out, &liquid::text(&value), &self.context.site.url);
            rest = after;
        }
        Ok((out + rest).into())
    }

    /// Says that `tag` could not be expanded in full. In an include, the include fails instead.
    pub(super) fn fall_short(
        &self,
        tag: &Tag<'_>,
        message: String,
        help: &str,
    ) -> Result<(), Diagnostic> {
        let help = format!("{help}, or {USE_BUILT_SITE}");
        let warning = Diagnostic::warning("unknown-tag", message).with_help(help);
        if self.is_in_include {
            return Err(warning);
        }
        self.context.reporter.say(|| tag.offset, warning);
        Ok(())
    }

    /// Returns whether `tag` has just asked for a variable that only the generator knows.
    pub(super) fn check_variables(&self, tag: &Tag<'_>) -> Result<bool, Diagnostic> {
        let Some(name) = self.variables.unknowable.take() else {
            return Ok(false);
        };
        let message = format!("only the site's generator knows {}", quoted(&name));
        self.fall_short(tag, message, "check that the post reads well without it")?;
        Ok(true)
    }

    /// The value of a Liquid expression, or nothing if a warning has said why it has none.
    pub(super) fn checked_value(
        &mut self,
        tag: &Tag<'_>,
        expression: &str,
    ) -> Result<Option<Value>, Diagnostic> {
        let value = self.evaluator.value(expression, &self.variables);
        let filters = std::mem::take(&mut self.evaluator.unknown_filters);
        if self.check_variables(tag)? {
            return Ok(value.ok().filter(|value| *value != Value::Nil));
        }
        let value = match value {
            Ok(value) => value,
            Err(Failure::TooLarge) => return Err(self.too_large(tag.offset)),
            Err(Failure::Unreadable) => {
                let message = format!(
                    "the expression {} cannot be read",
                    quoted(expression.trim())
                );
                self.fall_short(tag, message, "wrap the braces in {% raw %} to show them")?;
                return Ok(None);
            }
        };
        if !matches!(value, Value::Nil) {
            for filter in filters {
                let message = format!(
                    "the filter {} is unknown, and was passed over",
                    quoted(&filter)
                );
                let help =
                    format!("check that the text reads well without it, or {USE_BUILT_SITE}");
                let warning = Diagnostic::warning("unknown-tag", message).with_help(help);
                self.context.reporter.say(|| tag.offset, warning);
            }
        }
        Ok(Some(value))
    }

    pub(super) fn value(&mut self, tag: &Tag<'_>, expression: &str) -> Result<Value, Diagnostic> {
        Ok(self.checked_value(tag, expression)?.unwrap_or_default())
    }
}

//! Template tags in a post's body: Liquid, Nunjucks, and Hugo's and Zola's shortcodes. Entry point: [`expand`].

mod arguments;
mod builtin;
mod context;
mod flow;
mod parse;
mod scope;

use std::borrow::Cow;
use std::collections::HashMap;

use minijinja::{Value as TemplateValue, context};

use super::embeds::Embeds;
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, quoted};
use crate::site::conventions::TagSyntax;
use crate::syntax::liquid::{self, Evaluator, Failure, Value};
use crate::syntax::paths;
use arguments::Arguments;
pub(in crate::body) use context::TagContext;
use flow::Interrupt;
use parse::{Family, Piece, Tag};
use scope::Variables;

/// What the site's generator would expand, and where.
fn syntax(context: &TagContext<'_>) -> TagSyntax {
    let front = context.front;
    let is_off = front.flag_at("render_with_liquid") == Some(false)
        || front.flag_at("disableNunjucks") == Some(true)
        || matches!(
            front.text_at("templateEngineOverride"),
            Some("md" | "false")
        );
    if is_off {
        TagSyntax::default()
    } else {
        context.syntax
    }
}

/// Returns Markdown. HTML that must not be read as Markdown goes into `embeds`.
pub(super) fn expand<'t>(
    context: &TagContext<'_>,
    body: &'t str,
    embeds: &mut Embeds,
) -> Result<Cow<'t, str>, Diagnostic> {
    if !memchr::memchr_iter(b'{', body.as_bytes())
        .any(|at| matches!(body.as_bytes().get(at + 1), Some(b'{' | b'%')))
    {
        return Ok(body.into());
    }
    let pieces = parse::parse(body, syntax(context))
        .map_err(|(offset, what)| context.reporter.over_limit(offset, &what))?;
    let mut expander = Expander {
        context,
        embeds,
        variables: Variables::new(context),
        evaluator: Evaluator::default(),
        interrupt: None,
        counters: HashMap::new(),
        steps: 0,
        bytes: 0,
    };
    let mut out = String::with_capacity(body.len());
    expander.run(&pieces, &mut out)?;
    Ok(out.into())
}

struct Expander<'a, 'e> {
    context: &'a TagContext<'a>,
    embeds: &'e mut Embeds,
    variables: Variables<'a>,
    evaluator: Evaluator,
    interrupt: Option<Interrupt>,
    /// Those of `increment` and `cycle`.
    counters: HashMap<String, isize>,
    steps: u64,
    /// All the text produced so far, wherever it went.
    bytes: usize,
}

impl Expander<'_, '_> {
    fn run(&mut self, pieces: &[Piece<'_>], out: &mut String) -> Result<(), Diagnostic> {
        for piece in pieces {
            let before = out.len();
            let offset = match piece {
                Piece::Text(text) => {
                    out.push_str(text);
                    0
                }
                Piece::Tag(tag) => {
                    self.tag(tag, out)?;
                    tag.offset
                }
            };
            // A block's own pieces have been counted one by one.
            let is_block = matches!(piece, Piece::Tag(tag) if tag.inner.is_some());
            self.spend(
                offset,
                if is_block {
                    0
                } else {
                    out.len().saturating_sub(before)
                },
            )?;
            if out.len() > limits::TEMPLATE_BYTES {
                return Err(self.too_large(offset));
            }
            if self.interrupt.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn spend(&mut self, offset: usize, bytes: usize) -> Result<(), Diagnostic> {
        (self.steps, self.bytes) = (self.steps + 1, self.bytes + bytes);
        if self.steps > limits::TEMPLATE_STEPS || self.bytes > 4 * limits::TEMPLATE_BYTES {
            Err(self.too_large(offset))
        } else {
            Ok(())
        }
    }

    fn too_large(&self, offset: usize) -> Diagnostic {
        let size = limits::size(limits::TEMPLATE_BYTES);
        self.context.reporter.over_limit(
            offset,
            &format!(
                "has template tags that expand to more than {size} or take more than {} steps",
                limits::TEMPLATE_STEPS
            ),
        )
    }

    fn tag(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<(), Diagnostic> {
        if tag.family == Family::Output {
            return self.output(tag, out);
        }
        if self.user_shortcode(tag, out)?
            || (tag.family == Family::Liquid && self.flow(tag, out)?)
            || self.builtin(tag, out)?
        {
            return Ok(());
        }
        let name = included_file(tag).unwrap_or(tag.name);
        let help = format!(
            "text inside it is kept; to give it a form in the feed, define {} under [shortcodes] in atomgen.toml",
            quoted(name)
        );
        let shown = if name == tag.name {
            name.to_owned()
        } else {
            format!("{} {name}", tag.name)
        };
        self.warn(
            tag,
            format!(
                "the template tag {} is unknown, and was left out",
                quoted(&shown)
            ),
            &help,
        );
        self.run(tag.inner.as_deref().unwrap_or_default(), out)
    }

    fn warn(&self, tag: &Tag<'_>, message: String, help: &str) {
        self.context.reporter.say(
            || tag.offset,
            Diagnostic::warning("unknown-tag", message).with_help(help),
        );
    }

    /// What a tag encloses, expanded.
    fn inner(&mut self, tag: &Tag<'_>) -> Result<String, Diagnostic> {
        let mut inner = String::new();
        self.run(tag.inner.as_deref().unwrap_or_default(), &mut inner)?;
        Ok(inner)
    }

    /// The value of a Liquid expression. What cannot be read has none.
    fn value(&mut self, tag: &Tag<'_>, expression: &str) -> Result<Value, Diagnostic> {
        let value = self.evaluator.value(expression, &self.variables);
        for filter in std::mem::take(&mut self.evaluator.unknown_filters)
            .iter()
            .filter(|_| !matches!(value, Ok(Value::Nil)))
        {
            self.warn(
                tag,
                format!(
                    "the filter {} is unknown, and was passed over",
                    quoted(filter)
                ),
                "check that the text reads well without it",
            );
        }
        value.or_else(|failure| {
            if failure == Failure::TooLarge {
                Err(self.too_large(tag.offset))
            } else {
                Ok(Value::Nil)
            }
        })
    }

    /// `{{ expression }}`.
    fn output(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<(), Diagnostic> {
        // Without a generator, double braces are prose unless they plainly are not.
        let is_certain = !self.context.syntax.braces_may_be_prose
            || ["site.", "page."]
                .iter()
                .any(|object| tag.arguments.starts_with(object));
        let may_be = is_certain
            || tag.arguments.contains("_url")
            || self.variables.is_assigned(tag.arguments);
        match if may_be {
            self.value(tag, tag.arguments)?
        } else {
            Value::Nil
        } {
            Value::Nil if !is_certain => out.push_str(tag.written),
            Value::Nil | Value::Object(_) => {
                let help = "set it in the site's configuration or the post's front matter, or wrap the braces in {% raw %} to show them";
                self.warn(
                    tag,
                    format!(
                        "{} has no value here, and was left out",
                        quoted(tag.written)
                    ),
                    help,
                );
            }
            value => self.push_with_one_base(out, &liquid::text(&value)),
        }
        Ok(())
    }

    /// Posts put the base path before tags and filters that add it themselves.
    fn push_with_one_base(&self, out: &mut String, text: &str) {
        let url = &self.context.site.url;
        let kept = [url.base_path(), &format!("{}/", url.base_path())]
            .into_iter()
            .find_map(|base| out.strip_suffix(base))
            .map(str::len);
        if let Some(length) =
            kept.filter(|_| !url.base_path().is_empty() && url.strip_base(text).is_some())
        {
            out.truncate(length);
        }
        out.push_str(text);
    }

    fn user_shortcode(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<bool, Diagnostic> {
        let shortcodes = &self.context.templates.shortcodes;
        let file = included_file(tag);
        let names = [
            file,
            file.map(|file| paths::split_extension(file).0),
            Some(tag.name),
        ];
        let Some((name, template)) = names
            .into_iter()
            .flatten()
            .find_map(|name| shortcodes.get_key_value(name))
        else {
            return Ok(false);
        };
        let arguments = Arguments::parse(tag.arguments);
        let mut text_of =
            |argument: &arguments::Argument<'_>| -> Result<TemplateValue, Diagnostic> {
                // In Liquid, a bare word is a variable if there is one of that name.
                let variable = if tag.family == Family::Liquid && !argument.is_quoted {
                    self.value(tag, &argument.text)?
                } else {
                    Value::Nil
                };
                Ok(if matches!(variable, Value::Nil) {
                    argument.text.as_ref().into()
                } else {
                    liquid::text(&variable).as_ref().into()
                })
            };
        let args = arguments
            .positional
            .iter()
            .skip(usize::from(name != tag.name))
            .map(&mut text_of)
            .collect::<Result<Vec<_>, _>>()?;
        let named = arguments
            .named
            .iter()
            .map(|(key, argument)| Ok((key.to_string(), text_of(argument)?)));
        let named: std::collections::BTreeMap<String, TemplateValue> =
            named.collect::<Result<_, Diagnostic>>()?;
        let inner = TemplateValue::from_safe_string(self.inner(tag)?);
        let page = crate::body::variables::of(self.context.post, self.context.site);
        let site = page.get_attr("site").unwrap_or_default();
        let text = template
            .render(context! { args, inner, page, site, ..TemplateValue::from(named) })
            .map_err(|fault| self.context.reporter.place(tag.offset, fault))?;
        self.spend(tag.offset, text.len())?;
        out.push_str(&text);
        Ok(true)
    }
}

/// The file of `{% include figure.html … %}`, which is what tells one include from another.
fn included_file<'t>(tag: &Tag<'t>) -> Option<&'t str> {
    let is_include = tag.family == Family::Liquid
        && matches!(
            tag.name,
            "include" | "include_relative" | "include_cached" | "render"
        );
    tag.arguments
        .split_whitespace()
        .next()
        .filter(|_| is_include)
        .map(|file| file.trim_matches(['"', '\'', ',']))
}

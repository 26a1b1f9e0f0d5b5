//! Template tags in a post's body: Liquid, Nunjucks, and Hugo's and Zola's shortcodes.
//! Entry point: [`expand`].
//!
//! `parse` finds the tags, and `walk` gives each to whatever knows it. A tag is the user's
//! (`shortcodes`), Liquid's own (`flow`), the site's (`includes`) or the generator's (`builtin`).
//! Any other gets a `stand_in`.

pub(super) mod arguments;
mod builtin;
mod caption;
mod context;
mod expander;
mod flow;
mod includes;
mod locked;
mod parse;
mod scope;
pub(super) mod shortcodes;
mod splice;
pub(super) mod stand_in;
mod template_files;
mod walk;

use std::borrow::Cow;

use super::embeds::Embeds;
use crate::diagnostic::Diagnostic;
use crate::site::conventions::TagSyntax;
use context::Markdownify;
pub(in crate::body) use context::TagContext;
use expander::Expander;
pub(in crate::body) use locked::locked_parts;
pub(in crate::body) use template_files::TemplateFiles;

/// Returns Markdown, without the post's locked parts. HTML that must not be read as Markdown goes
/// into `embeds`.
pub(super) fn expand<'t>(
    context: &TagContext<'_>,
    body: &'t str,
    is_mdx: bool,
    markdownify: Markdownify<'_>,
    embeds: &mut Embeds,
) -> Result<Cow<'t, str>, Diagnostic> {
    let syntax = if is_mdx || is_switched_off(context) {
        TagSyntax::default()
    } else {
        context.syntax
    };
    let parts = locked_parts(body, syntax, is_mdx);
    let text = locked::withhold(body, &parts, None, context, embeds);
    let bytes = text.as_bytes();
    if memchr::memchr_iter(b'{', bytes).any(|at| matches!(bytes.get(at + 1), Some(b'{' | b'%'))) {
        // The site's templates and data may have a say.
        context.addresses.looked_elsewhere.set(true);
        let pieces = parse::parse(&text, syntax)
            .map_err(|(offset, what)| context.reporter.over_limit(offset, &what))?;
        let mut out = String::with_capacity(text.len());
        Expander::new(walk::pieces, context, markdownify, embeds).run(&pieces, &mut out)?;
        return Ok(out.into());
    }
    if parts.is_empty() {
        return Ok(body.into());
    }
    Ok(text.replace(locked::PADDING, "").into())
}

fn is_switched_off(context: &TagContext<'_>) -> bool {
    let front = context.front;
    front.flag_at("render_with_liquid") == Some(false)
        || front.flag_at("disableNunjucks") == Some(true)
        || matches!(
            front.text_at("templateEngineOverride"),
            Some("md" | "false")
        )
}

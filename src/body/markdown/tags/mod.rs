//! Template tags in a post's body: Liquid, Nunjucks, and Hugo's and Zola's shortcodes.
//! Entry point: [`expand`].
//!
//! `parse` finds the tags, and `walk` gives each to whatever knows it. A tag is the user's
//! (`shortcodes`), Liquid's own (`flow`), the site's (`includes`) or the generator's (`builtin`).
//! Any other gets a `stand_in`.

pub(super) mod arguments;
mod builtin;
mod caption;
mod code;
mod context;
mod expander;
mod flow;
mod includes;
mod media;
mod named;
mod obsidian;
mod parse;
mod protected;
mod roles;
mod scope;
pub(super) mod shortcodes;
mod splice;
pub(super) mod stand_in;
mod tag;
mod template_files;
mod walk;

use std::borrow::Cow;

use super::embeds::Embeds;
use crate::diagnostic::Diagnostic;
use crate::site::conventions::{Reach, TagSyntax};
use context::Markdownify;
pub(in crate::body) use context::TagContext;
use expander::Expander;
pub(in crate::body) use protected::protected_parts;
pub(in crate::body) use template_files::TemplateFiles;

/// Returns Markdown, without the post's protected parts. HTML that must not be read as Markdown goes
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
    let parts = protected_parts(body, syntax, is_mdx);
    let text = protected::withhold(body, &parts, None, context, embeds);
    let text = obsidian::without_comments(text, context);
    if may_hold_tags(&text, syntax) {
        // The site's templates and data may have a say.
        context.addresses.looked_elsewhere.set(true);
        let pieces = parse::parse(&text, syntax)
            .map_err(|over| context.reporter.over_limit(over.offset, &over.what))?;
        let mut out = String::with_capacity(text.len());
        Expander::new(walk::pieces, context, markdownify, embeds).run(&pieces, &mut out)?;
        return Ok(out.into());
    }
    if let Cow::Borrowed(body) = text {
        return Ok(body.into());
    }
    Ok(text.replace(protected::PADDING, "").into())
}

fn may_hold_tags(text: &str, syntax: TagSyntax) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr_iter(b'{', bytes).any(|at| match bytes.get(at + 1) {
        Some(b'{' | b'%') => true,
        Some(b'#') => syntax.comments != Reach::Nowhere,
        _ => false,
    })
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

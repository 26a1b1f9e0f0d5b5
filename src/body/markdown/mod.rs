//! A body from the post's own Markdown. Entry point: [`render`].
//!
//! Template tags are expanded first, then the site's dialect becomes CommonMark, and that HTML.

mod addresses;
mod code_ranges;
mod embeds;
mod excerpt;
mod held;
mod lost_pictures;
mod mdx;
mod rewrite;
mod tags;
mod write;

use std::borrow::Cow;
use std::cell::Cell;

use super::report::Reporter;
use super::written::Written;
use crate::diagnostic::{Diagnostic, limits};
use crate::posts;
use crate::site::conventions::{Dialect, TagSyntax};
use crate::syntax::iri::Id;
use crate::syntax::{paths, slug, xml};
pub(super) use addresses::{Addresses, PostIndex};
use embeds::Embeds;
use held::Holder;
pub(super) use tags::{TagContext, TemplateFiles};

pub(super) fn render(
    source: &str,
    dialect: &Dialect,
    context: &TagContext<'_>,
    id: &Id,
) -> Result<Written, Diagnostic> {
    let TagContext { post, reporter, .. } = *context;
    let is_mdx_file = is_mdx(&post.file);
    let mut dialect = dialect_of_post(dialect, post.math, is_mdx_file, source);
    // A note may be unused only because its mark is in the protected part.
    if dialect.shows_unused_notes
        && source.contains("[^")
        && has_protected_part(source, &post.file, &dialect, context.syntax)
    {
        dialect.to_mut().shows_unused_notes = false;
    }
    let dialect = &*dialect;
    let key = slug::short_hash(id.as_str(), 10);
    let uses = Cell::new(0);
    let markdownify = |text: &str| {
        // Each use has footnotes of its own.
        let key = format!("{key}-{}", uses.replace(uses.get() + 1));
        Some(to_html(text, dialect, context, &key).ok()?.html)
    };

    let mut embeds = Embeds::default();
    let guard = posts::lock_if_large(source);
    check_signs(source, reporter)?;
    let mut text = tags::expand(context, source, dialect.mdx, &markdownify, &mut embeds)?;
    let _guard = guard.or_else(|| posts::lock_if_large(&text));
    if dialect.mdx {
        let context = mdx::MdxContext {
            tags: context,
            math: dialect.math,
            is_mdx_file,
        };
        text = Cow::from(mdx::strip(&context, &text, &mut embeds)?);
    }
    if let Some(with_break) = excerpt::with_own_break(&text, context.front) {
        text = Cow::from(with_break);
    }
    let mut written = to_html(&text, dialect, context, &key)?;
    embeds.fill(&mut written);
    if written.needs_cleaning
        && let Some(html) = lost_pictures::replace(&written.html, context.addresses)
    {
        written.html = html;
    }
    // A character reference can spell what XML forbids. The XML writer leaves it out.
    if memchr::memmem::find(text.as_bytes(), b"&#").is_some()
        && let Some((_, character)) = xml::find_forbidden(&written.html)
    {
        reporter.say_near("&#", posts::forbidden_character(character));
    }
    Ok(written)
}

/// Whether the site protects a part of the post. Its page then holds ciphertext, or before a last step
/// of the site's build even the text and the password.
pub(super) fn has_protected_part(
    source: &str,
    file: &str,
    dialect: &Dialect,
    syntax: TagSyntax,
) -> bool {
    !tags::protected_parts(source, syntax, dialect.mdx || is_mdx(file)).is_empty()
}

fn is_mdx(file: &str) -> bool {
    paths::split_extension(file).1.eq_ignore_ascii_case("mdx")
}

/// For Markdown that holds no more template tags.
fn to_html(
    markdown: &str,
    dialect: &Dialect,
    tags: &TagContext<'_>,
    key: &str,
) -> Result<Written, Diagnostic> {
    check_signs(markdown, tags.reporter)?;
    let mut holder = Holder::default();
    let text = rewrite::rewrite(dialect, markdown, &mut holder);
    check_signs(&text, tags.reporter)?;
    let context = write::WriteContext {
        dialect,
        sanitize: tags.site.sanitize,
        addresses: tags.addresses,
        reporter: tags.reporter,
    };
    write::write(&context, &text, holder, key)
}

/// The site's dialect, as far as it holds for this post.
fn dialect_of_post<'d>(
    site: &'d Dialect,
    math: bool,
    is_mdx_file: bool,
    source: &str,
) -> Cow<'d, Dialect> {
    let mut dialect = Cow::Borrowed(site);
    if is_mdx_file {
        dialect = Cow::Owned(site.clone().with_mdx());
    }
    if math != site.math {
        dialect.to_mut().math = math;
    }
    // A template tag may pass on the HTML that it encloses, which the site then shows.
    if site.omits_html && source.contains("{{") {
        dialect.to_mut().omits_html = false;
    }
    dialect
}

fn check_signs(markdown: &str, reporter: &Reporter<'_>) -> Result<(), Diagnostic> {
    if posts::has_too_much_markup(markdown) {
        let what = format!(
            "has more than {} line breaks and markup characters",
            limits::MARKUP_CHARACTERS
        );
        return Err(reporter.over_limit(0, &what));
    }
    Ok(())
}

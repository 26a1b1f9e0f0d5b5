//! What stands in for a tag or component that only the site can render: its text, the picture or
//! link that its arguments name, or else a link to the post's page. Entry point: [`push`].

use std::borrow::Cow;

use super::arguments::Arguments;
use super::context::TagContext;
use super::named::Named;
use super::roles::Role;
use super::splice::{self, Position};
pub(in crate::body::markdown) use crate::body::forms::PAGE_LABEL;
use crate::body::markdown::embeds::{Embed, Embeds, link, start_tag};
use crate::body::markdown::lost_pictures;
use crate::diagnostic::{Diagnostic, USE_BUILT_SITE, quoted};
use crate::syntax::html::Usage;
use crate::syntax::xml::escaped;

/// A use of a tag or component.
pub(in crate::body::markdown) struct Call<'a> {
    /// For an include, its file.
    pub name: &'a str,
    pub arguments: &'a Arguments<'a>,
    /// The Markdown between it and its end tag.
    pub inner: &'a str,
    /// The files among its arguments that a bundler renames.
    pub bundled: &'a [&'a str],
}

/// What a subscriber misses with a stand-in.
#[derive(Clone, Copy)]
pub(in crate::body::markdown) enum Loss {
    /// Only the site's styling, which a feed never has.
    Looks,
    /// Possibly words or pictures.
    Content,
}

impl Loss {
    /// `problem` is the start of a sentence. `name` is the tag's key under `[shortcodes]`.
    pub(in crate::body::markdown) fn finding(self, problem: &str, name: &str) -> Diagnostic {
        let finding = match self {
            Self::Looks => {
                Diagnostic::note("unstyled-tag", format!("{problem}, and lost its styling"))
            }
            Self::Content => {
                Diagnostic::warning("unknown-tag", format!("{problem}, and got a stand-in"))
            }
        };
        finding.with_help(format!(
            "to give it a form in the feed, define {} under [shortcodes] in atomgen.toml, \
             or {USE_BUILT_SITE}",
            quoted(name)
        ))
    }
}

pub(in crate::body::markdown) fn push(
    out: &mut String,
    call: &Call<'_>,
    context: &TagContext<'_>,
    embeds: &mut Embeds,
) -> Loss {
    let named = Named::find(call.name, call.arguments, &context.site.url);
    let (role, has_text) = (Role::of(call.name), !call.inner.trim().is_empty());
    let position = splice::position(out);
    if position != Position::Text {
        push_within_markup(out, position, call, &named, context);
        return Loss::Content;
    }
    if role == Role::Ornament && !has_text {
        push_nothing(out, embeds);
        return Loss::Looks;
    }
    let embed = named.embed(&|address, description| picture(address, description, call, context));
    let is_link = named.link.is_some() && named.pictures.is_empty();
    match (role, embed) {
        (Role::Code, _) => push_page_link(out, PAGE_LABEL, context, embeds),
        (Role::Drawing, _) if has_text => {
            let code = escaped(call.inner.trim_matches('\n').trim_end());
            out.push_str(&embeds.hold(format!("<pre><code>{code}\n</code></pre>")));
        }
        (Role::Frame, None) if has_text => {
            let title = title_of(call.arguments).or_else(|| title_in_words(call.arguments));
            let title = title.map(|title| embeds.hold(strong(&title)));
            let text = with_tab_labels(call.inner, embeds);
            push_block(out, title, &text);
            return Loss::Looks;
        }
        _ if has_text && is_link && !call.inner.trim().contains('\n') => {
            let start = start_tag("a", &[("href", named.link.as_deref())]);
            let (start, end) = (embeds.hold(start), embeds.hold("</a>".into()));
            out.extend([&start, call.inner.trim(), &end]);
        }
        (_, Some(embed)) if has_text => push_block(out, Some(embeds.hold_embed(embed)), call.inner),
        (_, None) if has_text => {
            let title = title_of(call.arguments).map(|title| embeds.hold(strong(&title)));
            push_block(out, title, call.inner);
        }
        (_, Some(embed)) => out.push_str(&embeds.hold_embed(embed)),
        (_, None) => {
            let keys = ["text", "content", "title", "label", "caption"];
            let label = call.arguments.first_of(&keys).unwrap_or(PAGE_LABEL);
            push_page_link(out, label, context, embeds);
        }
    }
    match role {
        Role::Link if is_link && (has_text || named.label().is_some()) => Loss::Looks,
        // A picture whose file is renamed or missing has a warning of its own.
        Role::Picture if !named.pictures.is_empty() => Loss::Looks,
        _ => Loss::Content,
    }
}

/// Within an address or a tag of HTML, where a stand-in can be no markup itself.
fn push_within_markup(
    out: &mut String,
    position: Position,
    call: &Call<'_>,
    named: &Named<'_>,
    context: &TagContext<'_>,
) {
    let address = named.pictures.first().or(named.link.as_ref());
    match (position, address, &context.post.link) {
        _ if !call.inner.trim().is_empty() => out.push_str(call.inner.trim()),
        (Position::Markup, ..) => {}
        (_, Some(address), _) => splice::push_address(out, address, &context.site.url),
        (Position::LinkAddress, _, Some(page)) => out.push_str(page.as_str()),
        _ => {}
    }
}

fn picture(address: &str, description: &str, call: &Call<'_>, context: &TagContext<'_>) -> Embed {
    if call.bundled.contains(&address) {
        return missing_picture(description, context);
    }
    match context.addresses.resolve_in_markdown(address, Usage::Media) {
        Ok(found) => Embed {
            html: start_tag("img", &[("src", Some(&found)), ("alt", Some(description))]),
            unlinked: None,
        },
        Err(_) => missing_picture(description, context),
    }
}

/// Tells a reader of a picture that only the post's page can show.
pub(in crate::body::markdown) fn missing_picture(
    description: &str,
    context: &TagContext<'_>,
) -> Embed {
    let label = lost_pictures::label(description);
    Embed {
        html: match &context.post.link {
            Some(page) => link(page.as_str(), &label),
            None => escaped(&label),
        },
        unlinked: Some(escaped(&label)),
    }
}

fn strong(text: &str) -> String {
    format!("<strong>{}</strong>", escaped(text))
}

fn title_of(arguments: &Arguments<'_>) -> Option<String> {
    let title = arguments.first_of(&["title", "summary", "label", "header"])?;
    Some(title.to_owned())
}

/// What follows the names of styles and icons, as in `{% fold blue open, The answer %}`.
fn title_in_words(arguments: &Arguments<'_>) -> Option<String> {
    let is_style = |word: &&str| {
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "-_, ".contains(c);
        word.chars().all(is_plain) && (!word.contains(' ') || word.contains('-'))
    };
    let words: Vec<&str> = arguments.words().skip_while(is_style).collect();
    if words.is_empty() {
        return None;
    }
    Some(words.join(" "))
}

/// Hexo's themes start each tab with `<!-- tab Label@icon -->`.
fn with_tab_labels<'t>(text: &'t str, embeds: &mut Embeds) -> Cow<'t, str> {
    if !text.contains("<!-- tab ") {
        return text.into();
    }
    let mut labelled = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let comment = line.trim().strip_prefix("<!-- tab ");
        let Some(inside) = comment.and_then(|rest| rest.strip_suffix("-->")) else {
            labelled.push_str(line);
            continue;
        };
        let label = inside.split('@').next().unwrap_or(inside).trim();
        let margin = &line[..line.len() - line.trim_start().len()];
        labelled.extend(["\n", margin, &embeds.hold(strong(label)), "\n\n"]);
    }
    labelled.into()
}

/// The text of a block, after its title, picture or link.
fn push_block(out: &mut String, head: Option<String>, inner: &str) {
    let Some(head) = head else {
        return splice::push_enclosed(out, inner);
    };
    // On a line of its own where the text is, and as far indented.
    let text = inner.trim_start();
    let blanks = &inner[..inner.len() - text.len()];
    let gap = if blanks.contains('\n') && !splice::is_within_html(out) {
        "\n"
    } else {
        " "
    };
    splice::push_enclosed(out, &[blanks, &head, gap, blanks, text].concat());
}

/// A link to the post's page, unless the same link stands right before it.
pub(in crate::body::markdown) fn push_page_link(
    out: &mut String,
    label: &str,
    context: &TagContext<'_>,
    embeds: &mut Embeds,
) {
    let Some(page) = &context.post.link else {
        return push_nothing(out, embeds);
    };
    let html = link(page.as_str(), label);
    if embeds.ends(out, &html) || splice::position(out) != Position::Text {
        return push_nothing(out, embeds);
    }
    let unlinked = Some(String::new());
    out.push_str(&embeds.hold_embed(Embed { html, unlinked }));
}

/// Keeps a line within HTML from becoming blank, which would end the HTML.
fn push_nothing(out: &mut String, embeds: &mut Embeds) {
    if splice::is_within_html(out) {
        out.push_str(&embeds.hold(String::new()));
    }
}

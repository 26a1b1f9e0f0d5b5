//! What stands in for a tag or component that only the site can render: the picture or link that
//! its arguments name, or else a link to the post's page. Entry point: [`push`].

use super::arguments::{Argument, Arguments};
use super::caption::inline_markdown;
use super::context::TagContext;
use super::splice::{self, Position};
use crate::body::markdown::embeds::{Embed, Embeds, link, start_tag};
use crate::diagnostic::{Diagnostic, USE_BUILT_SITE, quoted};
use crate::syntax::xml::escaped;
use crate::syntax::{iri, paths};

pub(in crate::body::markdown) const PAGE_LABEL: &str = "[Shown on the site]";
const PICTURES: [&str; 7] = ["avif", "gif", "jpeg", "jpg", "png", "svg", "webp"];
const DOWNLOADS: [&str; 8] = ["m4a", "mov", "mp3", "mp4", "ogg", "pdf", "wav", "webm"];
const LINK_KEYS: [&str; 4] = ["href", "url", "link", "to"];
const LABEL_KEYS: [&str; 6] = ["text", "title", "label", "name", "caption", "alt"];
const CAPTION_KEYS: [&str; 4] = ["caption", "desc", "description", "title"];
/// A subscriber misses nothing without these.
const ORNAMENTS: [&str; 4] = ["anchor", "icon", "spacer", "toc"];
/// Their text is a program for a drawing, which Markdown would garble.
const DRAWINGS: [&str; 6] = [
    "chart", "echarts", "graphviz", "mermaid", "plantuml", "tikz",
];

/// A use of a tag or component.
pub(in crate::body::markdown) struct Call<'a> {
    /// For an include, its file.
    pub name: &'a str,
    pub arguments: &'a Arguments<'a>,
    /// The Markdown between it and its end tag.
    pub inner: &'a str,
}

/// The warning that goes with a stand-in. `name` is its key under `[shortcodes]`.
pub(in crate::body::markdown) fn warning(message: String, name: &str) -> Diagnostic {
    let help = format!(
        "to give it a form in the feed, define {} under [shortcodes] in atomgen.toml, \
         or {USE_BUILT_SITE}",
        quoted(name)
    );
    Diagnostic::warning("unknown-tag", message).with_help(help)
}

pub(in crate::body::markdown) fn push(
    out: &mut String,
    call: &Call<'_>,
    context: &TagContext<'_>,
    embeds: &mut Embeds,
) {
    let named = Named::find(call, context);
    let (position, page) = (splice::position(out), context.post.link.as_ref());
    let has_text = !call.inner.trim().is_empty();
    if position != Position::Text {
        let address = named.pictures.first().or(named.link.as_ref());
        match (position, address, page) {
            _ if has_text => out.push_str(call.inner.trim()),
            (Position::Markup, ..) => {}
            (_, Some(address), _) => splice::push_address(out, address, &context.site.url),
            (Position::LinkAddress, _, Some(page)) => out.push_str(page.as_str()),
            _ => {}
        }
        return;
    }
    let name = paths::split_extension(call.name).0.to_ascii_lowercase();
    let embed = named.embed(call.arguments);
    if has_text && DRAWINGS.contains(&name.as_str()) {
        let code = escaped(call.inner.trim_matches('\n').trim_end());
        out.push_str(&embeds.hold(format!("<pre><code>{code}\n</code></pre>")));
    } else if has_text {
        push_block(out, call, &named, embeds);
    } else if let Some(embed) = embed {
        out.push_str(&embeds.hold_embed(embed));
    } else if !ORNAMENTS.contains(&name.as_str()) {
        let label = call
            .arguments
            .first_of(&["text", "content", "title", "label", "caption"]);
        push_page_link(out, label.unwrap_or(PAGE_LABEL), context, embeds);
    } else if splice::is_within_html(out) {
        out.push_str(&embeds.hold(String::new()));
    }
}

/// The text of a block is kept, with its title, its picture or its link.
fn push_block(out: &mut String, call: &Call<'_>, named: &Named, embeds: &mut Embeds) {
    let is_inline = !call.inner.trim().contains('\n');
    if let (Some(address), [], true) = (&named.link, &named.pictures[..], is_inline) {
        let [start, end] = [start_tag("a", &[("href", Some(address))]), "</a>".into()];
        out.extend([&embeds.hold(start), call.inner.trim(), &embeds.hold(end)]);
        return;
    }
    let title = call
        .arguments
        .first_of(&["title", "summary", "label", "header"]);
    let title = title.map(|title| embeds.hold(format!("<strong>{}</strong>", escaped(title))));
    let embed = named
        .embed(call.arguments)
        .map(|embed| embeds.hold_embed(embed));
    let Some(head) = embed.or(title) else {
        return splice::push_enclosed(out, call.inner);
    };
    // On a line of its own where the text is, and as far indented.
    let text = call.inner.trim_start();
    let blanks = &call.inner[..call.inner.len() - text.len()];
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
    let page = context.post.link.as_ref();
    let html = page.map_or(String::new(), |page| link(page.as_str(), label));
    let is_needed = !html.is_empty() && !embeds.ends(out, &html);
    if is_needed && splice::position(out) == Position::Text {
        let unlinked = Some(String::new());
        out.push_str(&embeds.hold_embed(Embed { html, unlinked }));
    } else if splice::is_within_html(out) {
        out.push_str(&embeds.hold(String::new()));
    }
}

/// The addresses among a tag's arguments.
#[derive(Default)]
struct Named {
    pictures: Vec<String>,
    link: Option<String>,
    /// The arguments without a name that are neither addresses nor sizes.
    words: Vec<String>,
}

impl Named {
    fn find(call: &Call<'_>, context: &TagContext<'_>) -> Self {
        let name = call.name.to_ascii_lowercase();
        let is_about_pictures = |name: &str| {
            ["img", "image", "figure", "photo", "picture"]
                .iter()
                .any(|word| name.contains(word))
        };
        let mut named = Self::default();
        let mut add = |key: &str, argument: &Argument<'_>| {
            let (key, text) = (key.to_ascii_lowercase(), argument.text.trim());
            let extension = extension(text);
            let is_web = matches!(iri::scheme_of(text), Some("http" | "https"));
            let is_word = !text.is_empty() && !text.contains(char::is_whitespace);
            let address = || match text.starts_with('/') {
                true => context.site.url.rooted(text),
                false => text.to_owned(),
            };
            let is_aside = ["dark", "icon", "avatar", "srcset"]
                .iter()
                .any(|word| key.contains(word));
            let is_text = LABEL_KEYS.contains(&&*key) || CAPTION_KEYS.contains(&&*key);
            if is_aside || (is_text && key != "name") || text.contains(['*', '\n', '{']) {
                return;
            }
            let is_source = is_about_pictures(&key) || (is_about_pictures(&name) && key == "src");
            if PICTURES.contains(&&*extension) || (is_source && is_word && text.contains('/')) {
                named.pictures.push(address());
            } else if is_word && LINK_KEYS.contains(&&*key) {
                named.link = Some(address());
            } else if is_word && (is_web || DOWNLOADS.contains(&&*extension)) {
                named.link.get_or_insert_with(address);
            } else if key.is_empty() && text.contains(char::is_alphabetic) {
                named.words.push(text.to_owned());
            }
        };
        let positional = call
            .arguments
            .positional
            .iter()
            .map(|argument| ("", argument));
        let keyed = call
            .arguments
            .named
            .iter()
            .map(|(key, argument)| (*key, argument));
        for (key, argument) in positional.chain(keyed) {
            match argument.as_list() {
                Some(items) => items.iter().for_each(|item| add(key, item)),
                None => add(key, argument),
            }
        }
        named.pictures.dedup();
        named
    }

    fn embed(&self, arguments: &Arguments<'_>) -> Option<Embed> {
        let words = self.words.join(" ");
        if self.pictures.is_empty() {
            let address = self.link.as_ref()?;
            let label = arguments.first_of(&LABEL_KEYS);
            let label = label.unwrap_or(if words.is_empty() { address } else { &words });
            return Some(Embed {
                html: link(address, label),
                unlinked: Some(escaped(label)),
            });
        }
        let caption = arguments.first_of(&CAPTION_KEYS);
        let mut alt = arguments.first_of(&["alt"]).or(caption).or(Some(&words));
        let picture = |source: &String| {
            start_tag(
                "img",
                &[("src", Some(source)), ("alt", alt.take().or(Some("")))],
            )
        };
        let pictures: String = self.pictures.iter().map(picture).collect();
        let linked = match &self.link {
            Some(address) => format!(
                "{}{pictures}</a>",
                start_tag("a", &[("href", Some(address))])
            ),
            None => pictures.clone(),
        };
        let html = match caption.map(inline_markdown) {
            Some(caption) => format!("<figure>{linked}<figcaption>{caption}</figcaption></figure>"),
            None => linked,
        };
        Some(Embed {
            html,
            unlinked: Some(pictures),
        })
    }
}

fn extension(address: &str) -> String {
    let path = address.split(['?', '#']).next().unwrap_or(address);
    paths::split_extension(path).1.to_ascii_lowercase()
}

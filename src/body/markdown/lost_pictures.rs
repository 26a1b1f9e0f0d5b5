//! A link to the post's page in place of a picture whose address is not known.

use html5ever::tokenizer::Tag;

use super::addresses::Addresses;
use super::rewrite::tags_in;
use crate::diagnostic::{Code, Diagnostic, USE_BUILT_SITE};
use crate::syntax::html::tokens::{self, Handler};
use crate::syntax::xml::{push_attribute, push_escaped};

/// The words that stand in for a picture.
pub(super) fn label(description: &str) -> String {
    match description.trim() {
        "" => "[Picture]".to_owned(),
        description => format!("[Picture: {description}]"),
    }
}

/// Tells a reader of a picture that only the post's page can show.
pub(super) fn push_stand_in(
    html: &mut String,
    addresses: &Addresses<'_>,
    description: &str,
    is_in_link: bool,
) {
    let words = label(description);
    match &addresses.post.link {
        Some(page) if !is_in_link => {
            html.push_str("<a");
            push_attribute(html, "href", page.as_str());
            html.push('>');
            push_escaped(html, &words);
            html.push_str("</a>");
        }
        _ => push_escaped(html, &words),
    }
}

/// Whether the picture at `reference` can be shown. If not, that has been said.
fn is_known(reference: &str, addresses: &Addresses<'_>) -> bool {
    if reference.trim().is_empty() {
        warn_of_no_address(addresses, "<img");
        return false;
    }
    addresses.resolve_in_html(reference).is_ok()
}

/// Mostly a template or a script was to give it one.
pub(super) fn warn_of_no_address(addresses: &Addresses<'_>, clue: &str) {
    let help = format!("write its address into the post, or {USE_BUILT_SITE}");
    let warning = Diagnostic::warning(Code::MissingPicture, "a picture has no address");
    addresses.reporter.say_near(clue, warning.with_help(help));
}

/// `html` with a stand-in for each such `img`, if it has any.
pub(super) fn replace(html: &str, addresses: &Addresses<'_>) -> Option<String> {
    memchr::memmem::find(html.as_bytes(), b"<img")?;
    let (mut replaced, mut done) = (String::new(), 0);
    let (mut is_in_link, mut is_in_script) = (false, false);
    for (at, tag) in tags_in(html) {
        match tag.name {
            "a" => is_in_link = !tag.is_end,
            "script" | "template" | "textarea" => is_in_script = !tag.is_end,
            "img" if !tag.is_end && !is_in_script && !is_plainly_shown(tag.written) => {
                let mut picture = Picture::default();
                tokens::tokenize(tag.written, &mut picture);
                if !picture.is_left_to_cleaner && !is_known(&picture.source, addresses) {
                    replaced.push_str(&html[done..at]);
                    push_stand_in(&mut replaced, addresses, &picture.description, is_in_link);
                    done = at + tag.written.len();
                }
            }
            _ => {}
        }
    }
    if done == 0 {
        None
    } else {
        Some(replaced + &html[done..])
    }
}

/// Spares most pictures a closer look.
fn is_plainly_shown(tag: &str) -> bool {
    tag.contains(" src=\"/") || tag.contains(" src=\"http")
}

#[derive(Default)]
struct Picture {
    source: String,
    description: String,
    /// It may be hidden, or have its address in another attribute.
    is_left_to_cleaner: bool,
}

impl Handler for Picture {
    fn start(&mut self, tag: Tag, is_raw: bool) -> bool {
        for attribute in tag.attrs {
            let value = &*attribute.value;
            match &*attribute.name.local {
                "src" => self.source = value.to_owned(),
                "alt" => self.description = value.to_owned(),
                "hidden" | "srcset" => self.is_left_to_cleaner = true,
                "style" => {
                    self.is_left_to_cleaner |= value.contains("none") || value.contains("hidden")
                }
                name => {
                    self.is_left_to_cleaner |=
                        name.starts_with("data-") && value.contains(['/', '.'])
                }
            }
        }
        is_raw
    }
}

//! The pictures and the link that the arguments of an unknown tag name.
//! Entry point: [`Named::find`].

use super::arguments::{Argument, Arguments};
use super::caption::inline_markdown;
use crate::body::markdown::embeds::{Embed, link, start_tag};
use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::paths;
use crate::syntax::xml::escaped;

const PICTURES: [&str; 7] = ["avif", "gif", "jpeg", "jpg", "png", "svg", "webp"];
const DOWNLOADS: [&str; 8] = ["m4a", "mov", "mp3", "mp4", "ogg", "pdf", "wav", "webm"];
const PICTURE_WORDS: [&str; 5] = ["img", "image", "figure", "photo", "picture"];
/// In the key of a picture that is a variant or a decoration.
const MINOR_WORDS: [&str; 4] = ["dark", "icon", "avatar", "srcset"];
const LINK_KEYS: [&str; 4] = ["href", "url", "link", "to"];
const LABEL_KEYS: [&str; 6] = ["text", "title", "label", "name", "caption", "alt"];
const CAPTION_KEYS: [&str; 4] = ["caption", "desc", "description", "title"];

pub(super) struct Named<'a> {
    arguments: &'a Arguments<'a>,
    pub pictures: Vec<String>,
    pub link: Option<String>,
    /// The arguments without a name that are neither addresses nor sizes.
    words: Vec<String>,
}

fn has_any(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.contains(word))
}

impl<'a> Named<'a> {
    pub(super) fn find(tag: &str, arguments: &'a Arguments<'a>, url: &SiteUrl) -> Self {
        let mut named = Self {
            arguments,
            pictures: Vec::new(),
            link: None,
            words: Vec::new(),
        };
        let shows_pictures = has_any(&tag.to_ascii_lowercase(), &PICTURE_WORDS);
        let positional = arguments.positional.iter().map(|argument| ("", argument));
        let keyed = arguments.named.iter().map(|(key, value)| (*key, value));
        for (key, argument) in positional.chain(keyed) {
            let key = key.to_ascii_lowercase();
            let items = argument.as_list();
            for item in items.as_deref().unwrap_or(std::slice::from_ref(argument)) {
                named.add(&key, item, shows_pictures, url);
            }
        }
        named.pictures.dedup();
        named
    }

    fn add(&mut self, key: &str, argument: &Argument<'_>, shows_pictures: bool, url: &SiteUrl) {
        let text = argument.text.trim();
        let is_prose = key != "name" && (LABEL_KEYS.contains(&key) || CAPTION_KEYS.contains(&key));
        let is_pattern = text.contains(['*', '\n', '{']);
        if is_prose || is_pattern || has_any(key, &MINOR_WORDS) {
            return;
        }
        let path = text.split(['?', '#']).next().unwrap_or(text);
        let extension = paths::split_extension(path).1.to_ascii_lowercase();
        let is_web = matches!(iri::scheme_of(text), Some("http" | "https"));
        let is_word = !text.is_empty() && !text.contains(char::is_whitespace);
        let is_source = has_any(key, &PICTURE_WORDS) || (shows_pictures && key == "src");
        let address = if text.starts_with('/') {
            url.rooted(text)
        } else {
            text.to_owned()
        };
        if PICTURES.contains(&&*extension) || (is_source && is_word && text.contains('/')) {
            self.pictures.push(address);
        } else if (is_word || text.starts_with('/')) && LINK_KEYS.contains(&key) {
            self.link = Some(address);
        } else if is_word && (is_web || DOWNLOADS.contains(&&*extension)) {
            self.link.get_or_insert(address);
        } else if key.is_empty() && text.contains(char::is_alphabetic) {
            self.words.push(address);
        }
    }

    /// The text of the link, if the arguments give one.
    pub(super) fn label(&self) -> Option<String> {
        match self.arguments.first_of(&LABEL_KEYS) {
            Some(label) => Some(label.to_owned()),
            None if self.words.is_empty() => None,
            None => Some(self.words.join(" ")),
        }
    }

    /// `picture` gives the markup for an address and its description.
    pub(super) fn embed(&self, picture: &dyn Fn(&str, &str) -> Embed) -> Option<Embed> {
        if self.pictures.is_empty() {
            let address = self.link.as_ref()?;
            let label = self.label().unwrap_or_else(|| address.clone());
            return Some(Embed {
                html: link(address, &label),
                unlinked: Some(escaped(&label)),
            });
        }
        let (caption, words) = (self.arguments.first_of(&CAPTION_KEYS), self.words.join(" "));
        let description = self.arguments.first_of(&["alt"]).or(caption);
        let mut description = description.unwrap_or(&words);
        let (mut html, mut unlinked) = (String::new(), String::new());
        for address in &self.pictures {
            // It describes only the first.
            let shown = picture(address, std::mem::take(&mut description));
            unlinked.push_str(shown.unlinked.as_ref().unwrap_or(&shown.html));
            html.push_str(&shown.html);
        }
        if let Some(address) = &self.link {
            html = start_tag("a", &[("href", Some(address))]) + &unlinked + "</a>";
        }
        if let Some(caption) = caption.map(inline_markdown) {
            html = format!("<figure>{html}<figcaption>{caption}</figcaption></figure>");
        }
        Some(Embed {
            html,
            unlinked: Some(unlinked),
        })
    }
}

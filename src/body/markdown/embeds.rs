//! HTML that a template tag produced, kept out of Markdown's way until that has been rendered.

use crate::body::written::Written;
use crate::diagnostic::limits;
use crate::syntax::{html, xml};

/// XML forbids both, so no post's own text holds them.
const OPEN: char = '\u{fffe}';
const CLOSE: char = '\u{ffff}';
/// The first of ten control characters that serve as digits. XML forbids these too, so nothing of a
/// word is left where Markdown makes an attribute of it, as in a heading's id.
const ZERO: u8 = 0x11;

fn word(number: usize) -> String {
    let digits = number.to_string().into_bytes().into_iter();
    let digits = digits.map(|digit| char::from(digit - b'0' + ZERO));
    [OPEN].into_iter().chain(digits).chain([CLOSE]).collect()
}

fn number_of(digits: &str) -> Option<usize> {
    if digits.is_empty() {
        return None;
    }
    digits.bytes().try_fold(0usize, |number, digit| {
        let value = digit.checked_sub(ZERO)?;
        number.checked_mul(10)?.checked_add(usize::from(value))
    })
}

#[derive(Default)]
pub(super) struct Embeds {
    held: Vec<Embed>,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct Embed {
    pub html: String,
    /// What to show within a link, if `html` is a link itself.
    pub unlinked: Option<String>,
}

impl Embeds {
    /// A word that stands for `html` in Markdown text.
    pub(super) fn hold(&mut self, html: String) -> String {
        self.hold_embed(Embed {
            html,
            unlinked: None,
        })
    }

    pub(super) fn hold_embed(&mut self, embed: Embed) -> String {
        self.bytes += embed.html.len();
        self.held.push(embed);
        word(self.held.len() - 1)
    }

    /// Of all that has been held.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether the last thing in `markdown` is the word for the last embed, and that is `html`.
    pub(super) fn ends(&self, markdown: &str, html: &str) -> bool {
        self.held.last().is_some_and(|last| last.html == html)
            && markdown.trim_end().ends_with(&word(self.held.len() - 1))
    }

    pub(super) fn fill(mut self, written: &mut Written) {
        if self.held.is_empty() {
            return;
        }
        let (mut html, mut place) = (String::new(), Place::default());
        self.push_filled(&mut html, &written.html, &mut place);
        written.html = html;
        written.needs_cleaning = true;
    }

    fn push_filled(&mut self, html: &mut String, text: &str, place: &mut Place) {
        let mut pieces = text.split(OPEN);
        let first = pieces.next().unwrap_or("");
        html.push_str(first);
        place.pass(first);
        for piece in pieces {
            let (digits, rest) = piece.split_once(CLOSE).unwrap_or(("", piece));
            // Each is used once, so repeating its word cannot multiply it.
            let held = number_of(digits).and_then(|index| self.held.get_mut(index));
            let embed = held.map(std::mem::take).unwrap_or_default();
            let markup = match embed.unlinked {
                Some(unlinked) if place.in_link || place.in_tag => unlinked,
                _ => embed.html,
            };
            if place.in_tag {
                html.push_str(&xml::escaped(&html::plain_text(&markup)).replace('"', "&quot;"));
            } else if place.depth < limits::TEMPLATE_DEPTH {
                // What a tag encloses may hold the words of other tags.
                let mut inside = Place {
                    in_link: place.in_link,
                    depth: place.depth + 1,
                    ..Place::default()
                };
                self.push_filled(html, &markup, &mut inside);
            }
            // A block of code ends the paragraph around its word, so the lines below need another.
            match rest.strip_prefix('\n') {
                Some(below) if place.in_paragraph && html.ends_with("</pre>") => {
                    html.extend(["\n<p>", below])
                }
                _ => html.push_str(rest),
            }
            place.pass(rest);
        }
    }
}

/// What is open where a word stands.
#[derive(Default)]
struct Place {
    in_paragraph: bool,
    in_link: bool,
    /// As in the description of a picture.
    in_tag: bool,
    depth: usize,
}

impl Place {
    fn pass(&mut self, html: &str) {
        let is_open = |start, end, was_open| match (html.rfind(start), html.rfind(end)) {
            (None, None) => was_open,
            (opened, closed) => opened > closed,
        };
        self.in_paragraph = is_open("<p>", "</p>", self.in_paragraph);
        self.in_link = is_open("<a ", "</a>", self.in_link);
        self.in_tag = is_open("=\"", ">", self.in_tag) && is_open("<", ">", self.in_tag);
    }
}

/// `<name a="b">`, without the attributes that have no value.
pub(super) fn start_tag(name: &str, attributes: &[(&str, Option<&str>)]) -> String {
    let mut tag = format!("<{name}");
    for (name, value) in attributes {
        value.inspect(|value| xml::push_attribute(&mut tag, name, value));
    }
    tag + ">"
}

pub(super) fn link(address: &str, text: &str) -> String {
    format!(
        "{}{}</a>",
        start_tag("a", &[("href", Some(address))]),
        xml::escaped(text)
    )
}

pub(super) fn code_start(language: Option<&str>) -> String {
    let mut tags = String::with_capacity(48) + "<pre><code";
    if let Some(language) = language.filter(|language| !language.is_empty()) {
        xml::push_attribute(&mut tags, "class", &["language-", language].concat());
    }
    tags + ">"
}

//! HTML that a template tag produced, kept out of Markdown's way until that has been rendered.

use crate::body::written::Written;
use crate::syntax::xml;

/// XML forbids both, so no post's own text holds them.
const OPEN: char = '\u{fffe}';
const CLOSE: char = '\u{ffff}';

#[derive(Default)]
pub(super) struct Embeds(Vec<String>);

impl Embeds {
    /// A word that stands for `html` in Markdown text.
    pub(super) fn hold(&mut self, html: String) -> String {
        self.0.push(html);
        format!("{OPEN}{}{CLOSE}", self.0.len() - 1)
    }

    pub(super) fn fill(mut self, written: &mut Written) {
        if self.0.is_empty() {
            return;
        }
        let mut pieces = written.html.split(OPEN);
        let mut html = pieces.next().unwrap_or("").to_owned();
        let mut in_paragraph = ends_in_paragraph(&html, false);
        for piece in pieces {
            let (number, rest) = piece.split_once(CLOSE).unwrap_or(("", piece));
            // Each is used once, so repeating its word cannot multiply it.
            html.extend(
                number
                    .parse()
                    .ok()
                    .and_then(|index: usize| self.0.get_mut(index))
                    .map(std::mem::take),
            );
            // A block of code ends the paragraph around its word, so the lines below need another.
            match rest
                .strip_prefix('\n')
                .filter(|_| in_paragraph && html.ends_with("</pre>"))
            {
                Some(below) => html.extend(["\n<p>", below]),
                None => html.push_str(rest),
            }
            in_paragraph = ends_in_paragraph(rest, in_paragraph);
        }
        *written = Written {
            html,
            needs_cleaning: true,
        };
    }
}

fn ends_in_paragraph(html: &str, starts_in_one: bool) -> bool {
    match (html.rfind("<p>"), html.rfind("</p>")) {
        (None, None) => starts_in_one,
        (opened, closed) => opened > closed,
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

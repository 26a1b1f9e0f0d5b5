//! Headings, with the ids that the site gives them, so that links to them lead somewhere.

use std::collections::HashMap;

use pulldown_cmark::HeadingLevel;

use super::contents::Contents;
use crate::site::conventions::dialect::Anchors;
use crate::syntax::{slug, xml};

const NAMES: [&str; 6] = ["h1", "h2", "h3", "h4", "h5", "h6"];

pub(super) struct Headings {
    anchors: Anchors,
    /// Each id so far, with the last number that was put after it to make another.
    used: HashMap<String, usize>,
    /// Where the open heading's id belongs.
    id_offset: usize,
    /// Only if the post asks for it.
    pub contents: Option<Contents>,
}

impl Headings {
    pub(super) fn new(anchors: Anchors, has_contents: bool) -> Self {
        Self {
            anchors,
            used: HashMap::new(),
            id_offset: 0,
            contents: has_contents.then(Contents::default),
        }
    }

    pub(super) fn start(&mut self, html: &mut String, level: HeadingLevel) {
        html.extend(["<", NAMES[level as usize - 1]]);
        self.id_offset = html.len();
        html.push('>');
    }

    /// Gives the heading the id in its `{#id}`, or one made from its `words`.
    pub(super) fn end(&mut self, html: &mut String, level: HeadingLevel, mut words: &str) {
        let mut given = None;
        // Braces in a code span do not end the HTML.
        if let Some((title, list)) = split_attributes(words)
            && let Some(above) = html.strip_suffix(&words[title.len()..])
        {
            html.truncate(above.trim_end().len());
            given = list.split(' ').find_map(|word| word.strip_prefix('#'));
            words = title;
        }
        let id = given.map_or_else(|| anchor(self.anchors, words.trim()), str::to_owned);
        if !id.is_empty() {
            let mut attribute = String::with_capacity(id.len() + 16);
            let id = self.unique(id);
            if let Some(contents) = &mut self.contents {
                contents.add(level, &id, words.trim());
            }
            xml::push_attribute(&mut attribute, "id", &id);
            html.insert_str(self.id_offset, &attribute);
        }
        html.extend(["</", NAMES[level as usize - 1], ">\n"]);
    }

    /// `id`, or failing that `id` with the first number that no heading has yet.
    fn unique(&mut self, id: String) -> String {
        let Some(&last) = self.used.get(&id) else {
            self.used.insert(id.clone(), 0);
            return id;
        };
        let separator = match self.anchors {
            Anchors::PythonMarkdown => '_',
            _ => '-',
        };
        let mut number = last + 1;
        while self.used.contains_key(&format!("{id}{separator}{number}")) {
            number += 1;
        }
        let numbered = format!("{id}{separator}{number}");
        self.used.extend([(id, number), (numbered.clone(), 0)]);
        numbered
    }
}

/// The words before a closing `{#id .class}`, and that list. Other braces are prose.
fn split_attributes(words: &str) -> Option<(&str, &str)> {
    let (title, list) = words.strip_suffix('}')?.rsplit_once('{')?;
    let is_name = |name: &str| {
        !name.is_empty()
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "-_:.".contains(c))
    };
    let is_attribute = |word: &str| word.strip_prefix(['#', '.']).is_some_and(is_name);
    let is_list = !list.trim().is_empty() && list.split_whitespace().all(is_attribute);
    is_list.then_some((title, list))
}

fn anchor(style: Anchors, words: &str) -> String {
    match style {
        Anchors::GitHub => slug::anchor(words),
        Anchors::GitHubAscii => {
            slug::anchor(&slug::without_accents(words).replace(|c: char| !c.is_ascii(), ""))
        }
        Anchors::Kramdown => {
            let from_letter = words.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
            match slug::anchor(&from_letter.replace(|c: char| !c.is_ascii() || c == '_', "")) {
                id if id.is_empty() => "section".to_owned(),
                id => id,
            }
        }
        Anchors::PythonMarkdown => {
            slug::hyphenate(&anchor(Anchors::GitHubAscii, words), |c| c != '-')
        }
        Anchors::Words => slug::words(words),
        Anchors::AsciiWords => slug::ascii(words),
        Anchors::CasedWords => slug::hyphenate(&slug::without_accents(words), |c| {
            !c.is_whitespace() && !c.is_ascii_punctuation()
        }),
        Anchors::LowerCaseWords => anchor(Anchors::CasedWords, words).to_lowercase(),
        Anchors::Underscores => words.replace(' ', "_"),
    }
}

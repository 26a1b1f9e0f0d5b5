//! What CommonMark has no syntax for. A placeholder stands for it while the text is parsed.

use std::borrow::Cow;

use crate::body::formulas::MathDisplay;

/// XML forbids both, so no post's own text holds them.
const OPEN: char = '\u{1}';
const CLOSE: char = '\u{2}';

pub(super) enum Held {
    Html(String),
    /// Text in which no Markdown is read.
    Verbatim(String),
    Formula {
        tex: String,
        display: MathDisplay,
        written: String,
    },
    /// Attributes as HTML spells them, for the element that has just ended.
    AttributesOfPrevious(String),
    AttributesOfNext(String),
    /// `[[target|label]]`, or with `!` before it a picture.
    WikiLink {
        target: String,
        label: Option<String>,
        is_picture: bool,
        written: String,
    },
    /// The paragraph that it starts gets no `p` element.
    BareParagraph,
    /// A table of contents.
    Contents,
}

impl Held {
    /// What to show where it turns out to mean nothing, as in code.
    pub(super) fn into_written(self) -> String {
        match self {
            Self::Html(written)
            | Self::Verbatim(written)
            | Self::Formula { written, .. }
            | Self::WikiLink { written, .. } => written,
            Self::AttributesOfPrevious(_)
            | Self::AttributesOfNext(_)
            | Self::BareParagraph
            | Self::Contents => String::new(),
        }
    }
}

#[derive(Default)]
pub(super) struct Holder(Vec<Option<Held>>);

impl Holder {
    /// A placeholder that Markdown reads as a word.
    pub(super) fn word(&mut self, held: Held) -> String {
        self.0.push(Some(held));
        format!("{OPEN}{}{CLOSE}", self.0.len() - 1)
    }

    /// A placeholder for a line of its own. As a comment, it is a block that ends with that line.
    pub(super) fn block(&mut self, held: Held) -> String {
        format!("<!--{}-->", self.word(held))
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Forgets all but the first `count`, because their placeholders were not used.
    pub(super) fn keep_first(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub(super) fn has_contents(&self) -> bool {
        self.0
            .iter()
            .any(|held| matches!(held, Some(Held::Contents)))
    }

    pub(super) fn starts_bare_paragraph(&self, text: &str) -> bool {
        let held = leading_number(text).and_then(|(number, _)| self.0.get(number));
        matches!(held, Some(Some(Held::BareParagraph)))
    }

    /// Splits `text` at its first placeholder. Each works once, so repeating it multiplies nothing.
    pub(super) fn split<'t>(&mut self, text: &'t str) -> Option<(&'t str, Option<Held>, &'t str)> {
        if self.0.is_empty() {
            return None;
        }
        let (before, rest) = text.split_at(text.find(OPEN)?);
        let Some((number, after)) = leading_number(rest) else {
            return Some((before, None, &rest[OPEN.len_utf8()..]));
        };
        let held = self.0.get_mut(number).and_then(Option::take);
        Some(
            match (before.strip_suffix("<!--"), after.strip_prefix("-->")) {
                (Some(before), Some(after)) => (before, held, after),
                _ => (before, held, after),
            },
        )
    }

    /// `text` as it was before parts of it were held.
    pub(super) fn restore<'t>(&mut self, text: &'t str) -> Cow<'t, str> {
        let (mut restored, mut rest) = (String::new(), text);
        while let Some((before, held, after)) = self.split(rest) {
            restored.push_str(before);
            restored.extend(held.map(Held::into_written));
            rest = after;
        }
        if rest.len() == text.len() {
            text.into()
        } else {
            (restored + rest).into()
        }
    }
}

pub(super) fn is_in(text: &str) -> bool {
    text.contains(OPEN)
}

/// The number of the placeholder that `text` starts with, and the text after it.
fn leading_number(text: &str) -> Option<(usize, &str)> {
    let inner = text.strip_prefix(OPEN)?;
    let (digits, rest) = inner.split_at(inner.find(|c: char| !c.is_ascii_digit())?);
    Some((digits.parse().ok()?, rest.strip_prefix(CLOSE)?))
}

//! Writes indented XML, one element a line.

use super::{push_attribute, push_escaped_noting, push_text};
use crate::scan::{is, is_between};

/// An element is `start`, any number of `attribute`s, then one of `empty`, `text`, `markup` and `children`.
#[derive(Debug, Default)]
pub(crate) struct Writer {
    out: String,
    open: Vec<&'static str>,
    margin: usize,
}

impl Writer {
    pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";

    pub(crate) fn document() -> Self {
        Self { out: Self::DECLARATION.to_owned(), ..Self::default() }
    }

    /// A writer for elements that will stand `margin` levels deep in another document.
    pub(crate) fn fragment(margin: usize) -> Self {
        Self { margin, ..Self::default() }
    }

    pub(crate) fn reserve(&mut self, bytes: usize) {
        self.out.reserve(bytes);
    }

    pub(crate) fn start(&mut self, name: &'static str) -> &mut Self {
        self.indent();
        self.out.push('<');
        self.out.push_str(name);
        self.open.push(name);
        self
    }

    pub(crate) fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        push_attribute(&mut self.out, name, value);
        self
    }

    pub(crate) fn optional(&mut self, name: &str, value: Option<&str>) -> &mut Self {
        match value {
            Some(value) => self.attribute(name, value),
            None => self,
        }
    }

    pub(crate) fn empty(&mut self) {
        self.open.pop();
        self.out.push_str("/>\n");
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.out.push('>');
        let start = self.out.len();
        if !push_if_ordinary(&mut self.out, text) {
            push_text(&mut self.out, text);
            protect_trailing_blanks(&mut self.out, start);
        }
        self.close();
    }

    /// Content that is already well-formed XML.
    pub(crate) fn markup(&mut self, pieces: &[&str]) {
        self.out.push('>');
        let start = self.out.len();
        self.out.extend(pieces.iter().copied());
        protect_trailing_blanks(&mut self.out, start);
        self.close();
    }

    pub(crate) fn children(&mut self, write: impl FnOnce(&mut Self)) {
        self.out.push_str(">\n");
        write(self);
        let name = self.open.pop().unwrap_or_default();
        self.indent();
        self.out.extend(["</", name, ">\n"]);
    }

    /// A whole element that is already well-formed, on a line of its own.
    pub(crate) fn element(&mut self, markup: &str) {
        self.indent();
        let start = self.out.len();
        self.out.extend([markup, "\n"]);
        protect_trailing_blanks(&mut self.out, start);
    }

    /// What a [`Self::fragment`] writer has finished.
    pub(crate) fn append(&mut self, fragment: &str) {
        self.out.push_str(fragment);
    }

    pub(crate) fn finish(self) -> String {
        self.out
    }

    fn close(&mut self) {
        self.out.extend(["</", self.open.pop().unwrap_or_default(), ">\n"]);
    }

    fn indent(&mut self) {
        (0..self.margin + self.open.len()).for_each(|_| self.out.push_str("  "));
    }
}

/// Appends `text` in one scan, unless it has a blank before a line break, a carriage return or what XML forbids.
fn push_if_ordinary(out: &mut String, text: &str) -> bool {
    let (start, mut is_ordinary) = (out.len(), true);
    let judge = |at: usize| {
        is_ordinary &= match text.as_bytes()[..=at] {
            [.., b' ' | b'\t', b'\n'] => false,
            [.., b'\t' | b'\n'] => true,
            [.., 0xef] => text[at..].starts_with(super::is_allowed),
            _ => false,
        }
    };
    push_escaped_noting(out, text, |bytes| is_between(bytes, 0, 0x1f) | is(bytes, 0xef), judge);
    if !is_ordinary {
        out.truncate(start);
    }
    is_ordinary
}

/// Writes a blank before a line break as a reference, which whitespace fixers leave alone.
fn protect_trailing_blanks(out: &mut String, from: usize) {
    let written = &out.as_bytes()[from..];
    let pairs = written.iter().zip(written.get(1..).unwrap_or_default());
    // It never stops early, so that the compiler takes many bytes at a time.
    if pairs.fold(false, |any, (&byte, &next)| any | ((next == b'\n') & ((byte == b' ') | (byte == b'\t')))) {
        let protected = out[from..].replace(" \n", "&#32;\n").replace("\t\n", "&#9;\n");
        out.replace_range(from.., &protected);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_single_scan_writes_what_the_careful_way_does() {
        let mut random = fastrand::Rng::with_seed(10);
        let pieces = ["word word", "a", "<", ">", "&", "é", "，", "\n", "\t", " ", "\r", "\u{1}", "\u{ffff}"];
        let mut taken = 0;
        for _ in 0..5000 {
            let kinds = random.usize(1..=pieces.len());
            let text: String = (0..random.usize(..40)).map(|_| pieces[random.usize(..kinds)]).collect();
            let (mut quick, mut careful) = (String::new(), String::new());
            push_text(&mut careful, &text);
            protect_trailing_blanks(&mut careful, 0);
            let is_taken = push_if_ordinary(&mut quick, &text);
            assert_eq!(quick, if is_taken { &careful } else { "" }, "{text:?}");
            taken += usize::from(is_taken);
        }
        assert!((2000..4500).contains(&taken));
    }
}

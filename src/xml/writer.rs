//! Writes indented XML, one element a line.

use super::{push_attribute, push_text};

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
        push_text(&mut self.out, text);
        protect_trailing_blanks(&mut self.out, start);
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

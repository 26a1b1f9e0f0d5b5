//! Footnotes, numbered in the order of their marks and listed at the end.
//!
//! Their ids are on `sup` and `li`, where the strictest readers still keep them.

use std::collections::HashMap;
use std::fmt::Write;

use crate::body::excerpts::FOOTNOTE_MARK_CLASS;

pub(super) struct Footnotes<'a> {
    key: &'a str,
    /// For each label, its number and how often it was marked.
    marked: HashMap<String, (usize, usize)>,
    notes: Vec<(String, String)>,
    /// The labels of the notes being written, each with the output that it interrupted.
    open: Vec<(String, String)>,
    bytes: usize,
}

impl<'a> Footnotes<'a> {
    pub(super) fn new(key: &'a str) -> Self {
        Self {
            key,
            marked: HashMap::new(),
            notes: Vec::new(),
            open: Vec::new(),
            bytes: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn write_mark(&mut self, out: &mut String, label: &str) {
        let (key, next) = (self.key, self.marked.len() + 1);
        let (number, count) = self.marked.entry(label.to_lowercase()).or_insert((next, 0));
        *count += 1;
        let again = if *count > 1 {
            format!("-{count}")
        } else {
            String::new()
        };
        let _ = write!(
            out,
            "<sup class=\"{FOOTNOTE_MARK_CLASS}\" id=\"fnref-{key}-{number}{again}\">\
             <a href=\"#fn-{key}-{number}\">{number}</a></sup>"
        );
    }

    pub(super) fn begin(&mut self, out: &mut String, label: &str) {
        self.open.push((label.to_lowercase(), std::mem::take(out)));
    }

    pub(super) fn end(&mut self, out: &mut String) {
        if let Some((label, outer)) = self.open.pop() {
            self.bytes += out.len();
            self.notes.push((label, std::mem::replace(out, outer)));
        }
    }

    /// Leaves out the notes that nothing refers to, and returns the label of the first.
    pub(super) fn drop_unused(&mut self) -> Option<String> {
        let is_unused = |(label, _): &mut (String, String)| !self.marked.contains_key(label);
        let unused: Vec<_> = self.notes.extract_if(.., is_unused).collect();
        unused.into_iter().next().map(|(label, _)| label)
    }

    /// A note that nothing refers to is listed last.
    pub(super) fn write_list(mut self, out: &mut String) {
        if self.notes.is_empty() {
            return;
        }
        let key = self.key;
        let number = |(label, note)| (self.marked.remove(&label).map(|(number, _)| number), note);
        let mut notes: Vec<_> = std::mem::take(&mut self.notes)
            .into_iter()
            .map(number)
            .collect();
        notes.sort_by_key(|(number, _)| number.unwrap_or(usize::MAX));
        out.push_str("<section class=\"footnotes\">\n<hr/>\n<ol>\n");
        for (number, note) in notes {
            let note = note.trim_end();
            let (text, end) = note
                .strip_suffix("</p>")
                .map_or((note, ""), |text| (text, "</p>"));
            let _ = match number {
                Some(number) => writeln!(
                    out,
                    "<li id=\"fn-{key}-{number}\">{text} \
                     <a href=\"#fnref-{key}-{number}\">↩\u{fe0e}</a>{end}</li>"
                ),
                None => writeln!(out, "<li>{note}</li>"),
            };
        }
        out.push_str("</ol>\n</section>\n");
    }
}

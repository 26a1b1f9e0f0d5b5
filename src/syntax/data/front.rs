//! Finds where a post's front matter ends and its body begins, in each generator's way.

use std::ops::Range;

use gray_matter::Pod;

use super::fence::{Extent, Fence, line_end};
use super::header::{self, Header};
use super::json;
use super::reader::Reader;
use super::syntax::Syntax;
use super::tree::Tree;
use crate::diagnostic::{Code, Diagnostic, Findings, limits};
use crate::syntax::source::{Source, lines_from};

/// Which `Key: value` lines at the start of a post are front matter, although nothing fences them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Headers {
    /// Only those with keys that front matter usually has, since prose may start with "Note:".
    #[default]
    WithKnownKeys,
    /// All of them, as Pelican reads them.
    Any,
}

/// The values, and the offset of the body.
type Split = (Tree, usize);

pub(super) fn split(
    source: &Source,
    headers: Headers,
    findings: &mut Findings,
) -> Result<Split, Diagnostic> {
    let text = source.text.as_str();
    let none = (Tree::leaf(Pod::Null, 0), 0);
    let Some((start, first)) = lines_from(text, 0).find(|(_, line)| !line.trim().is_empty()) else {
        return Ok(none);
    };
    let mut front = Front {
        reader: Reader { source, findings },
        text,
        start,
        headers,
    };
    match Fence::opened_by(first) {
        Some(fence) => front.fenced(&fence),
        None => Ok(front.unusual(first)?.unwrap_or(none)),
    }
}

struct Front<'a> {
    reader: Reader<'a>,
    text: &'a str,
    /// The offset of the first line that is not blank.
    start: usize,
    headers: Headers,
}

impl Front<'_> {
    fn fenced(&mut self, fence: &Fence) -> Result<Split, Diagnostic> {
        let (mut end, mut error) = (None, None);
        if let Some(extent) = fence.find(self.text, self.start) {
            end = Some(extent.head.end);
            match self.read(fence.syntax, extent) {
                Ok(split) => return Ok(split),
                Err(fault) => error = Some(fault),
            }
        }
        if fence.closer == "---"
            && let Some(extent) = self.up_to_dashes(line_end(self.text, self.start))
            && end.is_none_or(|end| extent.head.end < end)
        {
            return self.read(fence.syntax, extent);
        }
        Err(error.unwrap_or_else(|| {
            let help = format!("end it with a line that holds only {}", fence.closer);
            let unclosed =
                Diagnostic::error("unclosed-front-matter", "this front matter is never closed");
            self.reader
                .source
                .place(unclosed.with_help(help), self.start)
        }))
    }

    /// Front matter without a usual opener. Its `first` line may as well be the body's.
    fn unusual(&mut self, first: &str) -> Result<Option<Split>, Diagnostic> {
        let (text, start) = (self.text, self.start);
        let after_brace = text[start..].trim_start().strip_prefix('{');
        if after_brace.is_some_and(|rest| rest.trim_start().starts_with('"')) {
            let end = json::end_of_value(&self.reader, start)?;
            let extent = Extent {
                head: start..end,
                body_start: end,
            };
            return self.read(Syntax::Json, extent).map(Some);
        }
        if let Some(extent) = self.up_to_semicolons(first) {
            return self.read(Syntax::JsonMembers, extent).map(Some);
        }
        // Hugo and Hexo take a longer fence, and Hexo's older posts have only the closing one.
        let has_opener = is_run_of('-', first);
        let head_start = if has_opener {
            line_end(text, start)
        } else {
            start
        };
        if is_yaml_up_to_dashes(text, head_start, has_opener)
            && let Some(extent) = self.up_to_dashes(head_start)
        {
            return self.read(Syntax::Yaml, extent).map(Some);
        }
        if let Some(header) = Header::nikola(text, start) {
            return self.read_header(header).map(Some);
        }
        let header = Header::pelican(text, start);
        if header.is_telling() || (self.headers == Headers::Any && header.end > start) {
            return self.read_header(header).map(Some);
        }
        Ok(None)
    }

    /// Hugo, Hexo and JavaScript's gray-matter stop at any line that starts with three dashes.
    fn up_to_dashes(&self, from: usize) -> Option<Extent> {
        let (end, line) = lines_from(self.text, from).find(|(_, line)| line.starts_with("---"))?;
        let rest = line.trim_start_matches('-').trim_start();
        let body_start = if rest.is_empty() {
            line_end(self.text, end)
        } else {
            end + line.len() - rest.len()
        };
        Some(Extent {
            head: from..end,
            body_start,
        })
    }

    /// Hexo's JSON has no braces, and `;;;` after it or around it.
    fn up_to_semicolons(&self, first: &str) -> Option<Extent> {
        let from = if is_run_of(';', first) {
            line_end(self.text, self.start)
        } else {
            self.start
        };
        if !self.text[from..].trim_start().starts_with('"') {
            return None;
        }
        let (end, _) = lines_from(self.text, from).find(|(_, line)| is_run_of(';', line))?;
        self.text[from..end].contains("\":").then(|| Extent {
            head: from..end,
            body_start: line_end(self.text, end),
        })
    }

    fn read(&mut self, syntax: Syntax, extent: Extent) -> Result<Split, Diagnostic> {
        let (source, head) = (self.reader.source, extent.head);
        self.check_size(&head)?;
        // Pelican reads `Key: value` lines between dashes too, and YAML only with a plugin.
        let mut header = None;
        if self.headers == Headers::Any && matches!(syntax, Syntax::Yaml) {
            header = Header::filling(self.text, head.clone());
        }
        if let Some(header) = header.take_if(|header| header.is_unlike_yaml()) {
            return Ok((header.into_tree(&mut self.reader), extent.body_start));
        }
        let tree = match (syntax.read(source, head, self.reader.findings), header) {
            (Err(_), Some(header)) => header.into_tree(&mut self.reader),
            (tree, _) => tree?,
        };
        if !matches!(tree.value, Pod::Hash(_) | Pod::Null) {
            let help = "write lines such as `title: Hello`, with a space after the colon";
            let error = Diagnostic::error("syntax", "this front matter has no keys");
            return Err(source.place(error.with_help(help), tree.place.offset));
        }
        Ok((tree, extent.body_start))
    }

    fn read_header(&mut self, header: Header<'_>) -> Result<Split, Diagnostic> {
        let end = header.end;
        self.check_size(&(self.start..end))?;
        Ok((header.into_tree(&mut self.reader), end))
    }

    fn check_size(&self, head: &Range<usize>) -> Result<(), Diagnostic> {
        if head.len() <= limits::FRONT_MATTER_BYTES {
            return Ok(());
        }
        let message = format!(
            "this front matter is larger than {}",
            limits::size(limits::FRONT_MATTER_BYTES)
        );
        Err(self.reader.source.place(
            Diagnostic::error(Code::Limit, message)
                .with_help("move its data into a file of its own"),
            head.start,
        ))
    }
}

fn is_run_of(sign: char, line: &str) -> bool {
    let line = line.trim_end();
    line.len() >= 3 && line.chars().all(|character| character == sign)
}

/// Whether the lines from `start` on look like YAML with a title or date, and end in dashes.
fn is_yaml_up_to_dashes(text: &str, start: usize, has_opener: bool) -> bool {
    let (mut telling, mut blank, mut had_blank) = (false, false, false);
    for (_, line) in lines_from(text, start) {
        if is_run_of('-', line) {
            // Below a plain header and a blank line, dashes are a rule or underline a heading.
            let is_in_body = blank || (had_blank && line.trim_end() != "---");
            return telling && (has_opener || !is_in_body);
        }
        blank = line.trim().is_empty();
        had_blank |= blank;
        match header::key_and_value(line) {
            Some((key, _)) => telling |= header::is_telling(key),
            None if blank || line.starts_with([' ', '\t', '-']) => {}
            None if line.starts_with('#') && (has_opener || (telling && !had_blank)) => {}
            None => return false,
        }
    }
    false
}

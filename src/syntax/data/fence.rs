//! Front matter between two marker lines, which gray_matter finds. Entry point: [`Fence::find`].

use std::ops::Range;

use gray_matter::engine::Engine;
use gray_matter::{Matter, Pod};
use serde::de::IgnoredAny;

use super::syntax::Syntax;
use crate::syntax::source::lines_from;

/// The line that opens front matter, and what follows from it.
pub(super) struct Fence {
    pub syntax: Syntax,
    opener: &'static str,
    /// The usual closer. The opener closes it too.
    pub closer: &'static str,
}

/// Where a post's values are, and where its body starts.
pub(super) struct Extent {
    pub head: Range<usize>,
    pub body_start: usize,
}

/// gray_matter's engines turn `1.10` into 1.1, expand aliases without bound and know no lines.
/// So this one reads nothing, and the values are read where they stand in the file.
struct SplitOnly;

impl Engine for SplitOnly {
    fn parse(_: &str) -> gray_matter::Result<Pod> {
        Ok(Pod::Null)
    }
}

impl Fence {
    pub(super) fn opened_by(line: &str) -> Option<Self> {
        let (opener, closer, syntax) = match line.trim() {
            "---" => ("---", "---", Syntax::Yaml),
            "---yaml" => ("---yaml", "---", Syntax::Yaml),
            "--- yaml" => ("--- yaml", "---", Syntax::Yaml),
            "+++" => ("+++", "+++", Syntax::Toml),
            "---toml" => ("---toml", "---", Syntax::Toml),
            "---json" => ("---json", "---", Syntax::Json),
            "---js" => ("---js", "---", Syntax::JavaScript),
            _ => return None,
        };
        Some(Self {
            syntax,
            opener,
            closer,
        })
    }

    /// The front matter that opens at `start`, if it is closed.
    pub(super) fn find(&self, text: &str, start: usize) -> Option<Extent> {
        let head_start = line_end(text, start);
        let next_text = |from| lines_from(text, from).find(|(_, line)| !line.trim().is_empty());
        let (mut end, line) = next_text(head_start)?;
        // gray_matter cannot tell front matter that is empty from one that is never closed.
        if ![self.opener, self.other_closer()].contains(&line.trim_end()) {
            // It trims what it finds.
            let matter_start = end + line.len() - line.trim_start().len();
            let length = self.matter_length(text[start..].trim_start())?;
            (end, _) = next_text(line_end(text, matter_start + length))?;
        }
        Some(Extent {
            head: head_start..end,
            body_start: line_end(text, end),
        })
    }

    fn other_closer(&self) -> &'static str {
        if self.opener == "---" {
            "..."
        } else {
            self.closer
        }
    }

    /// gray_matter copies its whole input three times, so it gets no more than it needs.
    fn matter_length(&self, post: &str) -> Option<usize> {
        let mut matter = Matter::<SplitOnly>::new();
        self.opener.clone_into(&mut matter.delimiter);
        matter.close_delimiter = Some(self.other_closer().to_owned());
        let mut size = 384;
        loop {
            let is_whole = size >= post.len();
            let end = if is_whole {
                post.len()
            } else {
                memchr::memrchr(b'\n', &post.as_bytes()[..size]).unwrap_or(0)
            };
            let split = matter.parse::<IgnoredAny>(&post[..end]).ok()?;
            if !split.matter.is_empty() {
                return Some(split.matter.len());
            }
            if is_whole {
                return None;
            }
            size *= 4;
        }
    }
}

/// The offset after the line that `offset` is in.
pub(super) fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr(b'\n', &text.as_bytes()[offset..]).map_or(text.len(), |at| offset + at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn front_matter_ends_at_its_first_closer_however_long_it_is() {
        let mut random = fastrand::Rng::with_seed(12);
        let long = "é".repeat(150);
        let lines = [
            "", " ", "a: b ", "  c", "---", "--- ", "...", " ---", "----", &long,
        ];
        for _ in 0..5000 {
            let mut text = String::from("---");
            for _ in 0..random.usize(..12) {
                text.extend(["\n", lines[random.usize(..lines.len())]]);
            }
            let is_closer = |(_, line): &(usize, &str)| matches!(line.trim_end(), "---" | "...");
            let closer = lines_from(&text, 0).skip(1).find(is_closer);
            let found = Fence::opened_by("---").unwrap().find(&text, 0);
            assert_eq!(
                found.map(|extent| extent.head),
                closer.map(|(end, _)| 4..end),
                "{text:?}"
            );
        }
    }
}

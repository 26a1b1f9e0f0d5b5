//! Tells code from prose, for the steps that rewrite Markdown before it is parsed.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag};

pub(super) const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM)
    .union(Options::ENABLE_DEFINITION_LIST);

/// Where the code spans, code blocks and `code` elements of a text are.
pub(super) struct CodeRanges(Vec<Range<usize>>);

impl CodeRanges {
    pub(super) fn of(text: &str) -> Self {
        let (mut ranges, mut raw_start) = (Vec::new(), None);
        for (event, span) in Parser::new_ext(text, OPTIONS).into_offset_iter() {
            match event {
                Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => ranges.push(span),
                Event::Html(_) | Event::InlineHtml(_) => {
                    for (at, _) in text[span.clone()].match_indices("code") {
                        let (before, after) = text.split_at(span.start + at);
                        if before.ends_with("</") {
                            ranges.extend(raw_start.take().map(|start| start..before.len()));
                        } else if before.ends_with('<')
                            && after["code".len()..].starts_with(['>', ' '])
                        {
                            raw_start = Some(before.len());
                        }
                    }
                }
                _ => {}
            }
        }
        // Code in backticks may stand inside a `code` element.
        ranges.sort_by_key(|span| span.start);
        ranges.dedup_by(|inner, outer| inner.end <= outer.end);
        Self(ranges)
    }

    pub(super) fn contains(&self, offset: usize) -> bool {
        self.0
            .get(self.0.partition_point(|span| span.end <= offset))
            .is_some_and(|span| span.contains(&offset))
    }
}

//! For engines that have no indented code, such as MDX and Eleventy's.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::lines::{Fences, indent_of, is_blank, last_line, push_dedented, strip_list_marker};
use crate::body::markdown::code_ranges::OPTIONS;

/// The text without the indentation that CommonMark would take for code, if it has any.
pub(super) fn remove(text: &str) -> Option<String> {
    if !text.contains("    ") && !text.contains('\t') {
        return None;
    }
    let (mut out, mut done) = (String::new(), 0);
    for (event, span) in Parser::new_ext(text, OPTIONS).into_offset_iter() {
        if !matches!(event, Event::Start(Tag::CodeBlock(CodeBlockKind::Indented))) {
            continue;
        }
        // The block starts four columns into the list item that it is in, if any.
        let margin = last_line(&text[..span.start]);
        let start = span.start - margin.len();
        if is_blank(margin) && start >= done {
            out.push_str(&text[done..start]);
            let kept = indent_of(margin).saturating_sub(4);
            push_blocks(&mut out, &text[start..span.end], kept);
            done = span.end;
        }
    }
    (done > 0).then(|| out + &text[done..])
}

/// Appends `lines` so that each block among them starts in the column `kept`.
fn push_blocks(out: &mut String, lines: &str, kept: usize) {
    let mut fences = Fences::default();
    let (mut block_indent, mut starts_block, mut is_in_list) = (0, true, false);
    for line in lines.split_inclusive('\n') {
        let (indent, words) = (indent_of(line), line.trim());
        if !words.is_empty() && !fences.is_open() {
            let goes_on_item = is_in_list && indent > block_indent;
            if starts_block && !goes_on_item {
                (block_indent, is_in_list) = (indent, false);
            }
            is_in_list |= strip_list_marker(words).is_some();
        }
        push_dedented(out, line, block_indent.min(indent).saturating_sub(kept));
        let is_code = fences.is_code(line);
        starts_block = !is_code && (words.is_empty() || words.ends_with("-->"));
    }
}

//! In MDX all text between tags is Markdown, where CommonMark has HTML up to a blank line.

use super::html_tags::{EndFinder, Tag};
use super::lines::{Fences, first_line, indent_of, is_blank, split_indent, split_line};
use crate::body::markdown::held::{Held, Holder};

/// The elements in which Markdown would do harm.
const VERBATIM: [&str; 5] = ["math", "pre", "script", "style", "svg"];

/// The text with each line that starts with a tag set apart from the lines around it.
pub(super) fn separate(mut text: &str, holder: &mut Holder) -> Option<String> {
    text.find('<')?;
    let mut out = String::with_capacity(text.len());
    let (mut fences, mut ends) = (Fences::default(), EndFinder::new());
    while !text.is_empty() {
        let (margin, start) = split_indent(text);
        let first = if fences.is_open() {
            None
        } else {
            Tag::at(start)
        };
        let Some(first) = first else {
            let (line, below) = split_line(text);
            fences.is_code(line);
            out.push_str(line);
            text = below;
            continue;
        };
        let tags = &start[..leading_tags(start, &mut ends)];
        let (rest_of_line, below) = split_line(&start[tags.len()..]);
        text = below;
        let has_text = !is_blank(rest_of_line);
        if has_text && !first.is_block() {
            out.extend([margin, tags, rest_of_line]);
            continue;
        }
        // Without a blank line, these would go on the paragraph above.
        if has_text || indent_of(margin) >= 4 {
            out.push('\n');
        }
        if has_text {
            let word = holder.word(Held::BareParagraph);
            out.extend([margin, &word, " ", tags, rest_of_line]);
            if ends_with_block_tag(rest_of_line) {
                out.push('\n');
            }
        } else {
            let markup = holder.restore(tags).into_owned();
            out.extend([margin, &holder.block(Held::Html(markup)), "\n"]);
        }
    }
    Some(out)
}

/// The length of the tags, and of the verbatim elements, that follow each other at the start.
fn leading_tags(text: &str, ends: &mut EndFinder) -> usize {
    let mut length = 0;
    loop {
        let (space, rest) = split_indent(&text[length..]);
        let Some(tag) = Tag::at(rest) else {
            return length;
        };
        length += space.len() + tag.written.len();
        if tag.opens() && tag.is_one_of(&VERBATIM) {
            length += ends.end_tag(&tag, &text[length..]).map_or(0, |end| end.end);
        }
    }
}

fn ends_with_block_tag(line: &str) -> bool {
    let line = first_line(line).trim_end();
    let last = line.rfind('<').and_then(|at| Tag::at(&line[at..]));
    last.is_some_and(|tag| tag.is_block() && line.ends_with(tag.written))
}

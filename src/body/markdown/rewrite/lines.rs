//! Looking at Markdown a line at a time.

pub(super) fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

pub(super) fn last_line(text: &str) -> &str {
    &text[memchr::memrchr(b'\n', text.as_bytes()).map_or(0, |at| at + 1)..]
}

/// The first line with its line break, and the lines after it.
pub(super) fn split_line(text: &str) -> (&str, &str) {
    text.split_at(text.len().min(first_line(text).len() + 1))
}

/// The spaces and tabs that `line` starts with, and the rest.
pub(super) fn split_indent(line: &str) -> (&str, &str) {
    line.split_at(line.len() - line.trim_start_matches([' ', '\t']).len())
}

pub(super) fn is_blank(text: &str) -> bool {
    text.trim_ascii_start().is_empty()
}

/// How far `line` is indented. A tab leads to the next multiple of four.
pub(super) fn indent_of(line: &str) -> usize {
    split_indent(line).0.bytes().fold(0, |column, byte| {
        column + if byte == b'\t' { 4 - column % 4 } else { 1 }
    })
}

/// Appends `line`, indented by up to `columns` fewer.
pub(super) fn push_dedented(out: &mut String, line: &str, columns: usize) {
    if columns == 0 {
        return out.push_str(line);
    }
    let kept = indent_of(line).saturating_sub(columns);
    out.extend(std::iter::repeat_n(' ', kept));
    out.push_str(split_indent(line).1);
}

/// `line` without the bullet or number of a list item, if it starts with one.
pub(super) fn strip_list_marker(line: &str) -> Option<&str> {
    let after_digits = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let after_marker = if after_digits.len() < line.len() {
        after_digits.strip_prefix(['.', ')'])?
    } else {
        line.strip_prefix(['-', '*', '+'])?
    };
    after_marker.strip_prefix([' ', '\t'])
}

/// Follows fenced code from line to line, for steps that run before the text can be parsed.
#[derive(Default)]
pub(in crate::body::markdown) struct Fences {
    /// The symbol and the length of the open fence.
    open: Option<(char, usize)>,
}

impl Fences {
    pub(in crate::body::markdown) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Takes the next line, and tells whether it is a fence or lies between two.
    pub(in crate::body::markdown) fn is_code(&mut self, line: &str) -> bool {
        let text = line.trim_start_matches([' ', '\t', '>']);
        if let Some((symbol, length)) = self.open {
            let after = text.trim_start_matches(symbol);
            if text.len() - after.len() >= length && is_blank(after) {
                self.open = None;
            }
            return true;
        }
        let text = strip_list_marker(text).unwrap_or(text).trim_start();
        self.open = ['`', '~'].into_iter().find_map(|symbol| {
            let info = text.trim_start_matches(symbol);
            let length = text.len() - info.len();
            (length >= 3 && !info.contains(symbol)).then_some((symbol, length))
        });
        self.open.is_some()
    }
}

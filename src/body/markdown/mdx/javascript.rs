//! As much of JavaScript as it takes to find where a piece of it ends.

use crate::syntax::liquid::unquote;

pub(super) fn is_module_statement(text: &str) -> bool {
    let line = text.lines().next().unwrap_or("");
    if let Some(rest) = line.strip_prefix("import ") {
        return rest.starts_with(['{', '"', '\'', '*'])
            || rest.ends_with('{')
            || rest.contains(" from '")
            || rest.contains(" from \"");
    }
    let words = [
        "async ",
        "class ",
        "const ",
        "default ",
        "function ",
        "let ",
        "var ",
        "{",
        "* ",
    ];
    let exported = line.strip_prefix("export ");
    exported.is_some_and(|rest| words.iter().any(|word| rest.starts_with(word)))
}

/// The length of the `import` and `export` statements that `text` starts with. They end at a blank
/// line outside all brackets, or at the line `fence`.
pub(super) fn module_length(text: &str, fence: Option<&str>) -> usize {
    let (mut depth, mut at) = (0usize, 0);
    let mut has_comment_end = true;
    while let Some(&byte) = text.as_bytes().get(at) {
        let rest = &text.as_bytes()[at..];
        at += match byte {
            b'\n' => {
                let below = &text[at + 1..];
                let line = below.lines().next().unwrap_or("").trim();
                let blanks = below.len() - below.trim_start().len();
                // A bracket in a regular expression or in JSX text must not take the prose along.
                let ends = line.is_empty() && (depth == 0 || starts_with_prose(below, blanks));
                if ends || Some(line) == fence {
                    return at + 1;
                }
                below[..blanks].rfind('\n').map_or(1, |last| last + 1)
            }
            b'"' | b'\'' | b'`' => string_length(rest).unwrap_or(1),
            b'/' if rest.starts_with(b"//") => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            b'/' if rest.starts_with(b"/*") && has_comment_end => {
                let end = memchr::memmem::find(rest, b"*/");
                has_comment_end = end.is_some();
                end.map_or(1, |end| end + 2)
            }
            b'\\' => 2,
            _ => {
                depth += usize::from(b"{([".contains(&byte));
                depth = depth.saturating_sub(usize::from(b"})]".contains(&byte)));
                1
            }
        };
    }
    text.len()
}

/// Whether the line that comes after `blanks` is neither indented nor like code.
fn starts_with_prose(text: &str, blanks: usize) -> bool {
    let line = text[blanks..].lines().next().unwrap_or("").trim_end();
    text[..blanks].ends_with('\n')
        && !line.starts_with(['}', ')', ']', '/'])
        && !line.ends_with([';', ',', '{', '('])
}

/// With its quotes. Only backticks go on past a line, so an apostrophe in prose opens no string.
fn string_length(text: &[u8]) -> Option<usize> {
    let (quote, mut at) = (*text.first()?, 1);
    loop {
        match *text.get(at)? {
            b'\\' => at += 1,
            b'\n' if quote != b'`' => return None,
            byte if byte == quote => return Some(at + 1),
            _ => {}
        }
        at += 1;
    }
}

/// The name and the string of `import name from "file"` or `export const name = "text"`.
pub(super) fn definition(line: &str) -> Option<(&str, &str)> {
    let (name, value) = match line.strip_prefix("import ") {
        Some(rest) => rest.split_once(" from ")?,
        None => line.strip_prefix("export const ")?.split_once('=')?,
    };
    Some((name.trim(), literal(value.trim().trim_end_matches(';'))?))
}

/// The text of a string in which nothing is computed.
pub(super) fn literal(code: &str) -> Option<&str> {
    unquote(code).filter(|text| !text.contains("${"))
}

/// The length up to the first `closer` outside strings and inner braces, or else how far the
/// search went.
pub(super) fn balanced(text: &str, closer: u8) -> Result<usize, usize> {
    if text.starts_with("{/*") {
        let after = text[2..].split_once("*/").ok_or(text.len())?.1.trim_start();
        if after.starts_with('}') {
            return Ok(text.len() - after.len() + 1);
        }
    }
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    let mut previous = b'{';
    for (at, byte) in text.bytes().enumerate().skip(1) {
        // The string of an attribute is JSX's, and has no escapes.
        let is_code = closer == b'}' || depth > 0;
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') if is_code => is_escaped = true,
            (Some(b'\''), b'\n') if is_code => quote = None,
            (Some(opener), _) if opener == byte => quote = None,
            (Some(_), _) => {}
            // After a letter it is an apostrophe in JSX text.
            (None, b'\'') if previous.is_ascii_alphanumeric() => {}
            (None, b'"' | b'\'' | b'`') => quote = Some(byte),
            (None, _) if byte == closer && depth == 0 => return Ok(at + 1),
            (None, b'{') => depth += 1,
            (None, b'}') => depth = depth.saturating_sub(1),
            (None, b'<') if closer == b'>' && depth == 0 => return Err(at),
            _ => {}
        }
        previous = byte;
    }
    Err(text.len())
}

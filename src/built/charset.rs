//! A page's bytes as text (HTML standard, section 13.2.3).

use encoding_rs::Encoding;
use html5ever::tokenizer::Tag;

use super::scan::attribute;
use crate::diagnostic::Findings;
use crate::syntax::html::tokens::{self, Handler};
use crate::syntax::source::{Source, with_unix_line_ends};

/// The standard looks at 1,024 bytes first, and starts again at a declaration further down.
const DECLARATION_BYTES: usize = 64 << 10;

/// Starts the other character sets of ISO-2022-JP, which is otherwise plain ASCII.
const ESCAPE: u8 = 0x1b;

/// A byte-order mark wins, then `<meta charset>`. Valid UTF-8 is taken as such whatever it declares,
/// since static hosts say so in a header, which wins over the page.
pub(super) fn decode(bytes: Vec<u8>) -> String {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if memchr::memchr2(0, ESCAPE, text.as_bytes()).is_none() => {
            return match text.strip_prefix('\u{feff}') {
                Some(rest) => with_unix_line_ends(rest.to_owned()),
                None => with_unix_line_ends(text),
            };
        }
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    match declared(&bytes) {
        Some(encoding) => with_unix_line_ends(encoding.decode(&bytes).0.into_owned()),
        None => Source::decode("", bytes, &mut Findings::default()).text,
    }
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
    let mut declaration = Declaration(None);
    tokens::tokenize(&start, &mut declaration);
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    declaration.0.map(Encoding::output_encoding)
}

struct Declaration(Option<&'static Encoding>);

impl Handler for Declaration {
    fn start(&mut self, tag: Tag, is_raw: bool) -> bool {
        if &*tag.name == "meta" && self.0.is_none() {
            self.0 = label(&tag).and_then(|label| Encoding::for_label(label.as_bytes()));
        }
        is_raw
    }
}

fn label(meta: &Tag) -> Option<String> {
    if let Some(label) = attribute(meta, "charset") {
        return Some(label.to_owned());
    }
    if !attribute(meta, "http-equiv")?.eq_ignore_ascii_case("content-type") {
        return None;
    }
    let content = attribute(meta, "content")?.to_ascii_lowercase();
    let value = content.split_once("charset")?.1.trim_start();
    let value = value
        .strip_prefix('=')?
        .trim_start_matches([' ', '"', '\'']);
    value.split([' ', '"', '\'', ';']).next().map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn the_first_real_declaration_counts() {
        for (head, expected) in [
            ("<meta charset=' ISO-8859-15'>", '€'),
            (
                "<meta http-equiv=Content-Type content='text/html; Charset = \"l9\"'>",
                '€',
            ),
            (
                "<!-- <meta charset=koi8-r> --><meta charset=none><meta charset=l9>",
                '€',
            ),
            ("<meta name=about content='charset=l9'>", '¤'),
            ("<meta charset=utf-16>", '\u{fffd}'),
        ] {
            let text = decode([head.as_bytes(), b"\xa4"].concat());
            assert_eq!(text.chars().last(), Some(expected), "{head}");
        }
        assert!(decode("<meta charset=l9>é".into()).ends_with('é'));
        assert!(decode(b"<meta charset=iso-2022-jp>\x1b$B$\"\x1b(B".into()).ends_with('あ'));
    }
}

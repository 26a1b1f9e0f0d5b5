//! Writes indented XML, one element a line.

use super::escape::{is_allowed, push_attribute, without_forbidden};
use crate::syntax::scan::{any_marked, each_marked, is, is_between};

/// A character above U+FFFF takes four bytes, of which the first is at least this.
const FIRST_WIDE_BYTE: u8 = 0xf0;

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
        Self {
            out: Self::DECLARATION.to_owned(),
            ..Self::default()
        }
    }

    /// A writer for elements that will stand `margin` levels deep in another document.
    pub(crate) fn fragment(margin: usize) -> Self {
        Self {
            margin,
            ..Self::default()
        }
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
        let start = self.out.len();
        push_attribute(&mut self.out, name, value);
        protect_wide_characters(&mut self.out, start);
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
        if !push_character_data(&mut self.out, text) {
            self.out.truncate(start);
            push_character_data(&mut self.out, &without_forbidden(text));
        }
        self.close();
    }

    /// Content that is already well-formed XML.
    pub(crate) fn markup(&mut self, pieces: &[&str]) {
        self.out.push('>');
        let start = self.out.len();
        self.out.extend(pieces.iter().copied());
        protect_trailing_blanks(&mut self.out, start);
        protect_wide_characters(&mut self.out, start);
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
        protect_wide_characters(&mut self.out, start);
    }

    /// What a [`Self::fragment`] writer has finished.
    pub(crate) fn append(&mut self, fragment: &str) {
        self.out.push_str(fragment);
    }

    pub(crate) fn finish(self) -> String {
        self.out
    }

    fn close(&mut self) {
        self.out
            .extend(["</", self.open.pop().unwrap_or_default(), ">\n"]);
    }

    fn indent(&mut self) {
        (0..self.margin + self.open.len()).for_each(|_| self.out.push_str("  "));
    }
}

/// Appends `text` in one scan, and returns whether XML allows all of its characters.
///
/// `>` is escaped only where it must be (XML 1.0 section 2.4), as in RFC 4287's own `&lt;br>`.
fn push_character_data(out: &mut String, text: &str) -> bool {
    let (bytes, mut done, mut all_allowed) = (text.as_bytes(), 0, true);
    let may_matter = |bytes| {
        is(bytes, b'<')
            | is(bytes, b'&')
            | is(bytes, b']')
            | is_between(bytes, 0, 0x1f)
            | is_between(bytes, 0xef, 0xff)
    };
    each_marked(bytes, may_matter, |at| {
        let mut replace = |at: usize, reference| {
            out.push_str(&text[done..at]);
            out.push_str(reference);
            done = at + 1;
        };
        if bytes[at] == b'<' {
            return replace(at, "&lt;");
        }
        match bytes[..=at] {
            [.., b'&'] => replace(at, "&amp;"),
            [.., b']', b']'] if bytes.get(at + 1) == Some(&b'>') => replace(at + 1, "&gt;"),
            // As in `protect_trailing_blanks`.
            [.., b' ', b'\n'] => replace(at - 1, "&#32;"),
            [.., b'\t', b'\n'] => replace(at - 1, "&#9;"),
            [.., b'\n' | b']'] => {}
            // A parser would turn it into a line feed.
            [.., b'\r'] => replace(at, "&#13;"),
            // As in `protect_wide_characters`.
            [.., FIRST_WIDE_BYTE..=0xff] => {
                out.push_str(&text[done..at]);
                out.extend(text[at..].chars().next().map(reference_to));
                done = at + 4;
            }
            _ => all_allowed &= text[at..].starts_with(is_allowed),
        }
    });
    out.push_str(&text[done..]);
    all_allowed
}

/// Writes a blank before a line break as a reference, which whitespace fixers leave alone.
fn protect_trailing_blanks(out: &mut String, from: usize) {
    let written = &out.as_bytes()[from..];
    let pairs = written.iter().zip(written.get(1..).unwrap_or_default());
    // It never stops early, so that the compiler takes many bytes at a time.
    if pairs.fold(false, |any, (&byte, &next)| {
        any | ((next == b'\n') & ((byte == b' ') | (byte == b'\t')))
    }) {
        let protected = out[from..]
            .replace(" \n", "&#32;\n")
            .replace("\t\n", "&#9;\n");
        out.replace_range(from.., &protected);
    }
}

/// Writes each character above U+FFFF, such as an emoji, as a reference. Xerces, the parser of
/// jing and of many Java programs, refuses a document if one falls at the end of its buffer.
fn protect_wide_characters(out: &mut String, from: usize) {
    let written = &out[from..];
    let has_any = any_marked(written.as_bytes(), |bytes| {
        is_between(bytes, FIRST_WIDE_BYTE, 0xff)
    });
    // A reference means nothing in CDATA, a comment, an instruction or a name.
    if !has_any || written.contains("<!") || written.contains("<?") {
        return;
    }
    let (mut protected, mut is_in_tag, mut quote) = (String::new(), false, None);
    for character in written.chars() {
        match (character, quote) {
            ('<' | '>', None) => is_in_tag = character == '<',
            ('"' | '\'', None) if is_in_tag => quote = Some(character),
            (_, Some(open)) if character == open => quote = None,
            _ => {}
        }
        if character.len_utf8() == 4 && (!is_in_tag || quote.is_some()) {
            protected.push_str(&reference_to(character));
        } else {
            protected.push(character);
        }
    }
    out.replace_range(from.., &protected);
}

fn reference_to(character: char) -> String {
    format!("&#x{:X};", u32::from(character))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_character_is_a_reference_wherever_one_is_read() {
        let mut writer = Writer::default();
        writer.start("a").attribute("b", "🦀").children(|xml| {
            xml.start("c").markup(&["it's 🦀"]);
            xml.element("<𠀀 d='>🦀'>🦀</𠀀>");
            xml.element("<e><![CDATA[>🦀]]></e>");
        });
        let expected = "<a b=\"&#x1F980;\">\n  <c>it's &#x1F980;</c>\n  \
                        <𠀀 d='>&#x1F980;'>&#x1F980;</𠀀>\n  <e><![CDATA[>🦀]]></e>\n</a>\n";
        assert_eq!(writer.finish(), expected);
    }

    #[test]
    fn a_parser_reads_any_text_back_and_no_line_ends_in_a_blank() {
        let mut random = fastrand::Rng::with_seed(10);
        let pieces = [
            "word word",
            "]",
            "]]",
            ">",
            "<",
            "&",
            "é",
            "，",
            "🦀",
            "\n",
            "\t",
            " ",
            "\r",
            "\u{1}",
            "\u{ffff}",
        ];
        for _ in 0..5000 {
            let kinds = random.usize(1..=pieces.len());
            let text: String = (0..random.usize(..40))
                .map(|_| pieces[random.usize(..kinds)])
                .collect();
            let mut writer = Writer::default();
            writer.start("a").text(&text);
            let written = writer.finish();
            let document = roxmltree::Document::parse(&written).expect(&written);
            assert_eq!(
                document.root_element().text().unwrap_or(""),
                without_forbidden(&text)
            );
            assert!(
                ["]]>", " \n", "\t\n", "🦀"]
                    .iter()
                    .all(|unwanted| !written.contains(unwanted)),
                "{written:?}"
            );
        }
    }
}

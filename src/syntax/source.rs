//! A decoded text file that can point at its own lines. Entry point: [`Source::decode`].

use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Diagnostic, Findings, Position};

#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
    may_hold_secret: OnceLock<bool>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: String) -> Self {
        Self {
            name: name.into(),
            text,
            line_starts: OnceLock::new(),
            may_hold_secret: OnceLock::new(),
        }
    }

    /// Reads text however it was saved. The result has no byte-order mark, and `\n` ends its lines.
    pub(crate) fn decode(name: &str, bytes: Vec<u8>, findings: &mut Findings) -> Self {
        let (mut text, doubt) = decode_bytes(bytes);
        if text.starts_with('\u{feff}') {
            text = text.trim_start_matches('\u{feff}').to_owned();
        }
        let source = Self::new(name, with_unix_line_ends(text));
        if let Some(doubt) = doubt {
            let (message, first) = match doubt {
                Doubt::Guessed(encoding) => (
                    format!(
                        "this file is not UTF-8, and was read as {}",
                        encoding.name()
                    ),
                    source.text.find(|c: char| !c.is_ascii()),
                ),
                Doubt::Damaged(encoding) => (
                    format!(
                        "bytes that are not {} were replaced with U+FFFD",
                        encoding.name()
                    ),
                    source.text.find(char::REPLACEMENT_CHARACTER),
                ),
            };
            let warning = Diagnostic::warning("encoding", message)
                .with_help("check this line, and save the file as UTF-8");
            findings.push(source.place(warning, first.unwrap_or(0)));
        }
        source
    }

    /// Points `diagnostic` at the byte `offset` of this file.
    pub(crate) fn place(&self, diagnostic: Diagnostic, offset: usize) -> Diagnostic {
        const CONTEXT: usize = 100;
        let offset = self.text.floor_char_boundary(offset);
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let start = starts[line - 1];
        let end = starts.get(line).map_or(self.text.len(), |next| next - 1);
        let from = self
            .text
            .floor_char_boundary(offset.saturating_sub(CONTEXT).max(start));
        let to = self.text.floor_char_boundary(end.min(offset + CONTEXT));
        let is_secret = *self
            .may_hold_secret
            .get_or_init(|| may_hold_secret(&self.text));
        let (from, to) = if is_secret {
            (offset, offset)
        } else {
            (from, to)
        };
        diagnostic.in_file(&self.name).at(Position {
            line,
            column: self.text[start..offset].chars().count() + 1,
            excerpt: self.text[from..to].to_owned(),
            excerpt_offset: offset - from,
        })
    }

    /// The byte at a line and a character in it, both counted from 1.
    pub(crate) fn offset_of(&self, line: usize, column: usize) -> usize {
        let start = self
            .line_starts()
            .get(line.saturating_sub(1))
            .copied()
            .unwrap_or(self.text.len());
        self.text[start..]
            .char_indices()
            .nth(column.saturating_sub(1))
            .map_or(self.text.len(), |(at, _)| start + at)
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at + 1)).collect()
        })
    }
}

/// Whether `text` sets a password or asks for encryption. No line of it is shown then, since
/// findings end up in public logs. This reads no syntax, so it holds for a broken file too.
fn may_hold_secret(text: &str) -> bool {
    let is_set = |after: &str| {
        let name_end = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
        name_end
            .trim_start_matches(['"', '\'', ' ', '\t', '\u{a0}'])
            .starts_with([':', '=', '：'])
    };
    if !super::protected::parts(text, |_, _| false).is_empty() {
        return true;
    }
    let text = text.to_ascii_lowercase();
    let sets = |key: &str| {
        // A longer name is no key, which keeps this linear.
        let after = |at: usize| &text[at..text.floor_char_boundary(at + 64)];
        memchr::memmem::find_iter(text.as_bytes(), key).any(|at| is_set(after(at)))
    };
    let is_encrypting_tag =
        |line: &str| line.contains("crypt") && (line.contains("{{") || line.contains("{%"));
    ["passw", "passphrase", "pwd", "crypt", "protected"]
        .into_iter()
        .any(sets)
        || text.lines().any(is_encrypting_tag)
}

/// The lines of `text` from byte `from` on, each with its offset and without its line break.
pub(crate) fn lines_from(text: &str, from: usize) -> impl Iterator<Item = (usize, &str)> {
    text[from..].split_inclusive('\n').scan(from, |next, line| {
        let start = std::mem::replace(next, *next + line.len());
        Some((start, line.strip_suffix('\n').unwrap_or(line)))
    })
}

pub(crate) fn with_unix_line_ends(text: String) -> String {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    // A file that was converted to Windows line ends twice has two carriage returns.
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

enum Doubt {
    Guessed(&'static Encoding),
    Damaged(&'static Encoding),
}

fn decode_bytes(bytes: Vec<u8>) -> (String, Option<Doubt>) {
    if let Some(text) = utf32(&bytes) {
        return (text, None);
    }
    let marked = Encoding::for_bom(&bytes)
        .map(|(encoding, _)| encoding)
        .or_else(|| unmarked_utf16(&bytes));
    if let Some(encoding) = marked {
        let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
        return (
            text.into_owned(),
            damaged.then_some(Doubt::Damaged(encoding)),
        );
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, None),
        Err(error) => error.into_bytes(),
    };
    // UTF-8 with a stray byte must not be taken for a code page, which would garble all the rest.
    let (sound, stray) = bytes.utf8_chunks().fold((0, 0), |(sound, stray), chunk| {
        (
            sound + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            stray + chunk.invalid().len(),
        )
    });
    if sound >= stray {
        return (
            String::from_utf8_lossy(&bytes).into_owned(),
            Some(Doubt::Damaged(UTF_8)),
        );
    }
    let encoding = guess_code_page(&bytes);
    (
        encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        Some(Doubt::Guessed(encoding)),
    )
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // One or two accents are too little evidence against the commonest code page.
    if bytes.iter().filter(|byte| !byte.is_ascii()).count() < 3 {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}

/// Front matter and markup open with ASCII, so every other byte of their UTF-16 is zero.
pub(crate) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// encoding_rs leaves UTF-32 out, and would take its mark for that of UTF-16.
pub(crate) fn utf32(bytes: &[u8]) -> Option<String> {
    let unit: fn([u8; 4]) -> u32 = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return None,
    };
    bytes
        .as_chunks()
        .0
        .iter()
        .skip(1)
        .map(|&chunk| char::from_u32(unit(chunk)))
        .collect()
}

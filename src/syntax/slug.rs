//! Words for addresses and file names. Each generator builds its own rule from these parts.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark, is_nfc};

pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        text.into()
    } else {
        text.nfc().collect::<String>().into()
    }
}

/// A letter or digit of any script, or a mark that belongs to one, as Devanagari vowels do.
pub(crate) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || (!character.is_ascii() && is_combining_mark(character))
}

/// Joins the runs of characters that `keep` accepts with single hyphens.
pub(crate) fn hyphenate(text: &str, keep: impl Fn(char) -> bool) -> String {
    let mut slug = String::with_capacity(text.len());
    for word in text
        .split(|character| !keep(character))
        .filter(|word| !word.is_empty())
    {
        if !slug.is_empty() {
            slug.push('-');
        }
        slug.push_str(word);
    }
    slug
}

/// Lower-case words of any script, joined by hyphens.
pub(crate) fn words(text: &str) -> String {
    hyphenate(&nfc(&text.to_lowercase()), is_word_character)
}

/// Lower-case ASCII words, with other scripts transliterated.
pub(crate) fn ascii(text: &str) -> String {
    hyphenate(&deunicode::deunicode(text), |c| c.is_ascii_alphanumeric()).to_ascii_lowercase()
}

/// Latin letters without their accents. Other scripts stay as they are.
pub(crate) fn without_accents(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in nfc(text).chars() {
        let latin = matches!(character, '\u{c0}'..='\u{24f}' | '\u{1e00}'..='\u{1eff}')
            && character.is_alphabetic();
        match deunicode::deunicode_char(character) {
            Some(letters) if latin => plain.push_str(letters),
            _ => plain.push(character),
        }
    }
    plain
}

/// [`words`] as a file name that every common file system accepts. Never empty.
pub(crate) fn file_stem(text: &str) -> String {
    const MOST_BYTES: usize = 96;
    let mut stem = words(text);
    stem.truncate(stem.floor_char_boundary(MOST_BYTES));
    let numbered_device = stem.len() == 4
        && (stem.starts_with("com") || stem.starts_with("lpt"))
        && stem.ends_with(|c: char| c.is_ascii_digit());
    // Windows reserves these names, whatever extension follows.
    if stem.is_empty() || numbered_device || matches!(stem.as_str(), "con" | "prn" | "aux" | "nul")
    {
        stem.push('x');
    }
    stem
}

/// Hexadecimal digits that stand for `text` for good: XXH3's output is frozen.
pub(crate) fn short_hash(text: &str, digits: usize) -> String {
    let mut hash = format!("{:016x}", xxhash_rust::xxh3::xxh3_64(text.as_bytes()));
    hash.truncate(digits);
    hash
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// As GitHub names a heading's anchor: punctuation goes, and each space is a hyphen.
pub(crate) fn anchor(text: &str) -> String {
    let mut anchor = String::with_capacity(text.len());
    for character in text.to_lowercase().chars() {
        match character {
            ' ' | '-' => anchor.push('-'),
            _ if character == '_' || is_word_character(character) => anchor.push(character),
            _ => {}
        }
    }
    anchor
}

//! Text as hashed words, which compare alike in Markdown and in HTML.
//!
//! Case, punctuation and spacing play no part, since generators change them.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher, RandomState};

use crate::syntax::{scan, slug};

pub(crate) type KeyMap<V> = HashMap<u64, V, KeyHasher>;
pub(crate) type KeySet = HashSet<u64, KeyHasher>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Word {
    pub hash: u64,
    pub is_number: bool,
}

pub(crate) fn mix(state: u64, value: u64) -> u64 {
    let product = u128::from(state.rotate_left(23) ^ value) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Chinese, Japanese and Korean characters count as a word each.
fn stands_alone(character: char) -> bool {
    matches!(character, '\u{3040}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{20000}'..)
}

/// Soft hyphens and zero-width characters, which typographic filters put into words.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}')
}

/// A word is hashed in blocks of so many bytes, and nearly every word fits in one.
const BLOCK: usize = 16;
/// The bit that ASCII's small letters and digits have, the one that only its letters have, and the
/// one that it lacks, each in every byte of a block.
const LOWER: u128 = u128::from_le_bytes([0x20; BLOCK]);
const LETTER: u128 = u128::from_le_bytes([0x40; BLOCK]);
const NOT_ASCII: u128 = u128::from_le_bytes([0x80; BLOCK]);

impl Word {
    fn of_block(before: u64, block: u128) -> Self {
        Self {
            hash: mix(before ^ (block >> 64) as u64, block as u64),
            is_number: block & (LETTER | NOT_ASCII) == 0,
        }
    }

    fn of(lower: &str) -> Self {
        let (mut hash, mut is_number) = (0, true);
        for piece in lower.as_bytes().chunks(BLOCK) {
            let block = Self::of_block(hash, block_of(piece));
            (hash, is_number) = (block.hash, is_number && block.is_number);
        }
        Self { hash, is_number }
    }
}

fn block_of(bytes: &[u8]) -> u128 {
    let block = bytes.first_chunk().copied();
    u128::from_le_bytes(block.unwrap_or_else(|| scan::padded(bytes)))
}

/// Calls `visit` with each word of `text`.
///
/// A build from the built site reads each word four times, so ASCII words are found and hashed many
/// bytes at a time. On the benchmark's posts that takes half the time of a loop over characters.
pub(crate) fn each_word(text: &str, mut visit: impl FnMut(Word)) {
    let bytes = text.as_bytes();
    let may_be_in_word = |bytes: scan::Bytes| {
        let is_letter = scan::is_between(bytes | scan::Bytes::splat(0x20), b'a', b'z');
        is_letter | scan::is_between(bytes, b'0', b'9') | scan::is_between(bytes, 0x80, 0xff)
    };
    let (mut start, mut others) = (None, Vec::new());
    for offset in (0..=bytes.len()).step_by(64) {
        let inside =
            scan::marks_in_few(&bytes[offset..bytes.len().min(offset + 64)], may_be_in_word);
        let mut changes = inside ^ (inside << 1 | u64::from(start.is_some()));
        while changes != 0 {
            let at = offset + changes.trailing_zeros() as usize;
            changes &= changes - 1;
            let Some(from) = start.take() else {
                start = Some(at);
                continue;
            };
            let own = u128::MAX >> (8 * BLOCK.saturating_sub(at - from));
            let block = block_of(&bytes[from..]) & own;
            if at - from <= BLOCK && block & NOT_ASCII == 0 {
                visit(Word::of_block(0, block | LOWER & own));
            } else {
                push_words(&text[from..at], &mut others);
                others.drain(..).for_each(&mut visit);
            }
        }
    }
}

/// For a text in any script.
fn push_words(text: &str, words: &mut Vec<Word>) {
    let mut lower = String::new();
    let text = slug::nfc(text);
    for character in text.chars().chain([' ']).filter(|&c| !is_invisible(c)) {
        if character.is_alphanumeric() && !stands_alone(character) {
            lower.extend(character.to_lowercase());
            continue;
        }
        if !lower.is_empty() {
            words.push(Word::of(&lower));
            lower.clear();
        }
        if character.is_alphanumeric() {
            words.push(Word::of(character.encode_utf8(&mut [0; 4])));
        }
    }
}

pub(crate) fn hashes(text: &str) -> Vec<u64> {
    let mut words = Vec::new();
    each_word(text, |word| words.push(word.hash));
    words
}

/// One value for a sequence of words, unless there are none.
pub(crate) fn key(words: &[u64]) -> Option<u64> {
    words.iter().copied().reduce(mix)
}

pub(crate) fn key_of(text: &str) -> Option<u64> {
    key(&hashes(text))
}

/// So many words in a row seldom occur in two texts by chance.
pub(crate) const RUN_WORDS: usize = 3;

/// Turns words into overlapping runs of [`RUN_WORDS`].
#[derive(Default)]
pub(crate) struct Runs {
    last: [u64; 2],
}

impl Runs {
    /// The run that ends in `word`. Numbers are passed over: pages add them to code and to notes.
    pub(crate) fn push(&mut self, word: Word) -> Option<u64> {
        if word.is_number {
            return None;
        }
        let [first, second] = self.last;
        self.last = [second, word.hash];
        (first != 0).then(|| mix(mix(first, second), word.hash))
    }
}

/// For keys that are hashes already. The standard hasher would take longer than finding them did.
#[derive(Clone)]
pub(crate) struct KeyHasher(u64);

impl Default for KeyHasher {
    fn default() -> Self {
        Self(RandomState::new().hash_one(()))
    }
}

impl BuildHasher for KeyHasher {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        self.clone()
    }
}

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = mix(self.0, key);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(text: &str) -> Vec<u64> {
        let (mut runs, mut found) = (Runs::default(), Vec::new());
        each_word(text, |word| found.extend(runs.push(word)));
        found
    }

    #[test]
    fn what_generators_change_makes_no_difference() {
        assert_eq!(key_of("It's -- \"ÉTÉ\"..."), key_of("it’s – “été”…"));
        assert_eq!(key_of("用Rust写"), key_of("用 Rust 写"));
        assert_eq!(key_of("Ge\u{ad}zei\u{200b}ten"), key_of("Gezeiten"));
        assert_eq!(key_of("re\u{301}cif \u{1112}\u{1161}"), key_of("récif 하"));
        assert_ne!(key_of("Part 1"), key_of("Part 2"));
        assert_ne!(key_of("dog bites man"), key_of("man bites dog"));
        assert_eq!(key_of("— ¶ —"), None);
    }

    #[test]
    fn the_quick_way_finds_the_same_words_as_the_plain_one() {
        let pieces = [
            " ", "-", "a", "Z", "7", "@", "é", "’", "写", "\u{ad}", "abcdefgH",
        ];
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let text: String = (0..random.usize(..80))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let (mut quick, mut plain) = (Vec::new(), Vec::new());
            each_word(&text, |word| quick.push(word));
            push_words(&text, &mut plain);
            assert_eq!(quick, plain, "{text}");
        }
    }

    #[test]
    fn runs_overlap_and_pass_over_numbers() {
        assert!(runs("one two").is_empty());
        assert_eq!(runs("one two three four")[1..], runs("two three four"));
        assert_eq!(runs("1 let x 2 be"), runs("let x be"));
    }
}

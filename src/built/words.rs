//! Text as hashed words, which compare alike in Markdown and in HTML.
//!
//! Case, punctuation and spacing play no part, since generators change them.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher, RandomState};

use crate::syntax::slug;

pub(crate) type KeyMap<V> = HashMap<u64, V, KeyHasher>;
pub(crate) type KeySet = HashSet<u64, KeyHasher>;

#[derive(Clone, Copy)]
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

impl Word {
    const NONE: Self = Self {
        hash: 0,
        is_number: true,
    };

    /// Nine ASCII letters fit without overlap, and [`mix`] scrambles the result later.
    fn with(self, lower: char) -> Self {
        Self {
            hash: self.hash.rotate_left(7) ^ u64::from(lower),
            is_number: self.is_number & lower.is_ascii_digit(),
        }
    }
}

/// So many bytes are read at a time, and the words in them visited afterwards.
const CHUNK: usize = 32;

pub(crate) fn each_word(text: &str, mut visit: impl FnMut(Word)) {
    let text = slug::nfc(text);
    let (mut rest, mut word) = (&*text, Word::NONE);
    let mut ended = [Word::NONE; CHUNK];
    while !rest.is_empty() {
        let (chunk, mut count);
        ((chunk, rest), count) = (rest.split_at(rest.floor_char_boundary(CHUNK)), 0);
        let mut end = |word: Word, is_end: bool| {
            ended[count % CHUNK] = word;
            count += usize::from(is_end & (word.hash != 0));
        };
        if chunk.is_ascii() {
            // This loop has no branch, since the processor cannot guess where a word ends.
            for byte in chunk.bytes() {
                let is_inside = byte.is_ascii_alphanumeric();
                end(word, !is_inside);
                // Digits have that bit of the lower case already.
                let longer = word.with(char::from(byte | 0x20));
                word = std::hint::select_unpredictable(is_inside, longer, Word::NONE);
            }
        } else {
            for character in chunk.chars().filter(|&c| !is_invisible(c)) {
                if stands_alone(character) || !character.is_alphanumeric() {
                    end(std::mem::replace(&mut word, Word::NONE), true);
                    end(Word::NONE.with(character), character.is_alphanumeric());
                } else {
                    word = character.to_lowercase().fold(word, Word::with);
                }
            }
        }
        ended[..count].iter().copied().for_each(&mut visit);
    }
    if word.hash != 0 {
        visit(word);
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

/// Turns words into overlapping runs of three, which seldom occur in two texts by chance.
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
    fn runs_overlap_and_pass_over_numbers() {
        assert!(runs("one two").is_empty());
        assert_eq!(runs("one two three four")[1..], runs("two three four"));
        assert_eq!(runs("1 let x 2 be"), runs("let x be"));
    }
}

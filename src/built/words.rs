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

pub(crate) fn each_word(text: &str, mut visit: impl FnMut(Word)) {
    const NONE: Word = Word {
        hash: 0,
        is_number: true,
    };
    let mut word = NONE;
    let mut finish = |word: &mut Word| {
        if word.hash != 0 {
            visit(std::mem::replace(word, NONE));
        }
    };
    let add = |word: &mut Word, lower: char| {
        word.hash = (word.hash ^ u64::from(lower)).wrapping_mul(0x100_0000_01b3);
        word.is_number &= lower.is_ascii_digit();
    };
    for character in slug::nfc(text).chars() {
        if character.is_ascii_alphanumeric() {
            add(&mut word, character.to_ascii_lowercase());
        } else if is_invisible(character) {
            continue;
        } else if character.is_ascii() || !character.is_alphanumeric() {
            finish(&mut word);
        } else if stands_alone(character) {
            finish(&mut word);
            add(&mut word, character);
            finish(&mut word);
        } else {
            for lower in character.to_lowercase() {
                add(&mut word, lower);
            }
        }
    }
    finish(&mut word);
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

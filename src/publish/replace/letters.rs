//! Whether one text has the words of another, whatever their markup, spaces and punctuation.

use std::cell::OnceCell;
use std::collections::HashSet;

use xxhash_rust::xxh3::xxh3_64;

/// About three words of English, or five characters of Chinese: rarely shared by chance.
const RUN_BYTES: usize = 16;

/// The letters of a text, in lower case. Digits do not count, since code may have line numbers.
pub(super) struct Letters {
    letters: String,
    /// The hash of every run in it. Most texts are found whole, and then it is not needed.
    runs: OnceCell<HashSet<u64>>,
}

/// How many runs of a text another has, and how many it lacks.
#[derive(Clone, Copy, Default)]
pub(super) struct Overlap {
    pub found: usize,
    pub missing: usize,
}

fn letters_of(text: &str) -> impl Iterator<Item = char> {
    let letters = text.chars().filter(|c| c.is_alphabetic());
    letters.flat_map(char::to_lowercase)
}

impl Letters {
    pub(super) fn of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            letters: texts.into_iter().flat_map(letters_of).collect(),
            runs: OnceCell::new(),
        }
    }

    /// Each of `texts` is looked for alone, since a generator may put them in another order.
    pub(super) fn overlap(&self, texts: &[String]) -> Overlap {
        let mut overlap = Overlap::default();
        let mut short = String::new();
        for text in texts {
            let letters: String = letters_of(text).collect();
            if letters.len() < RUN_BYTES {
                short.push_str(&letters);
            } else {
                self.count(&letters, &mut overlap);
            }
        }
        if overlap.found + overlap.missing == 0 && !short.is_empty() {
            self.count(&short, &mut overlap);
        }
        overlap
    }

    fn count(&self, letters: &str, overlap: &mut Overlap) {
        // Searching a longer text for each of many blocks would take quadratic time.
        const SEARCHED_BYTES: usize = 64 << 10;
        let (runs, rest) = letters.as_bytes().as_chunks::<RUN_BYTES>();
        if self.letters.len() <= SEARCHED_BYTES && self.letters.contains(letters) {
            overlap.found += runs.len().max(1);
            return;
        }
        if runs.is_empty() {
            overlap.missing += usize::from(self.letters.len() <= SEARCHED_BYTES);
            return;
        }
        let own = self.runs.get_or_init(|| {
            let windows = self.letters.as_bytes().windows(RUN_BYTES);
            windows.map(xxh3_64).collect()
        });
        let last = letters.as_bytes().last_chunk().filter(|_| !rest.is_empty());
        for run in runs.iter().chain(last) {
            match own.contains(&xxh3_64(run)) {
                true => overlap.found += 1,
                false => overlap.missing += 1,
            }
        }
    }
}

/// The letters and the digits of `text`, for comparisons in which a secret may be a number.
pub(super) fn without_punctuation(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// How many bytes of `markup` are neither space nor tag: quick to count, and near enough to tell a
/// summary from a whole text.
pub(super) fn text_length(markup: &str) -> usize {
    let (mut length, mut rest) = (0, markup.as_bytes());
    while !rest.is_empty() {
        let (text, tag) = rest.split_at(memchr::memchr(b'<', rest).unwrap_or(rest.len()));
        length += text.iter().filter(|byte| **byte > b' ').count();
        rest = memchr::memchr(b'>', tag).map_or(&[], |end| &tag[end + 1..]);
    }
    length
}

//! The kinds of element that a page is made of. Pages of one template have nearly the same.

use std::ops::Sub;

/// A page has about a hundred kinds of element, so with 1,024 bits few of them share a bit.
const WORDS: usize = 16;
const BITS: usize = WORDS * 64;

/// A set of kinds, each as one bit that its hash chooses.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout([u64; WORDS]);

impl Layout {
    pub(super) fn add(&mut self, element: &str, class: &str) {
        let seed = element
            .bytes()
            .fold(0, |seed, byte| seed << 8 ^ u64::from(byte));
        let hash = xxhash_rust::xxh3::xxh3_64_with_seed(class.as_bytes(), seed);
        self.set((hash % BITS as u64) as usize);
    }

    fn set(&mut self, bit: usize) {
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    /// The kinds that at least three in four of `pages` have.
    pub(crate) fn usual(pages: &[&Self]) -> Self {
        let mut usual = Self::default();
        for bit in 0..BITS {
            let having = pages
                .iter()
                .filter(|page| page.0[bit / 64] >> (bit % 64) & 1 == 1);
            if having.count() * 4 >= pages.len().max(1) * 3 {
                usual.set(bit);
            }
        }
        usual
    }

    pub(crate) fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

impl Sub for Layout {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}

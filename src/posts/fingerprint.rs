//! What a post can be recognised by after it has moved, without any of its text.
//!
//! The lock stores these, so none of the hashing here may ever change.

use std::{fmt, str::FromStr};

use xxhash_rust::xxh3::xxh3_64;

use crate::syntax::scan::{each_marked, is_between, marks_in};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint {
    pub title: u32,
    pub body: u64,
    pub sketch: Sketch,
}

impl Fingerprint {
    /// `known` may supply the sketch of a body that was seen before, which saves making it.
    pub(crate) fn of(title: &str, body: &str, known: impl FnOnce(u64) -> Option<Sketch>) -> Self {
        let body = body.trim();
        let digest = xxh3_64(body.as_bytes());
        Self {
            title: (xxh3_64(title.trim().as_bytes()) >> 32) as u32,
            body: digest,
            sketch: known(digest).unwrap_or_else(|| Sketch::of(body)),
        }
    }

    /// An empty body is no evidence of anything.
    pub(crate) fn has_same_body(&self, other: &Self) -> bool {
        self.body == other.body && self.body != xxh3_64(b"")
    }
}

pub(crate) const SLOTS: usize = 24;
const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_";

/// A MinHash of the runs of 16 bytes that start at a space or, for scripts without spaces, at a letter.
///
/// Each run falls into one slot by its hash. A slot keeps 12 bits of its least hash, or 0 if it is empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Sketch(pub [u16; SLOTS]);

/// The two halves of a 128-bit product, folded together.
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xbf58_476d_1ce4_e5b9);
    product as u64 ^ (product >> 64) as u64
}

impl Sketch {
    fn of(text: &str) -> Self {
        // Setting this bit in every byte makes letter case no matter.
        const CASE: u128 = u128::MAX / 255 * 0x20;
        let mut least = [u64::MAX; SLOTS];
        let mut add_run = |from: &[u8]| {
            let Some(run) = from.first_chunk() else {
                return;
            };
            let run = u128::from_le_bytes(*run) | CASE;
            let hash = mix(run as u64, (run >> 64) as u64);
            let slot = &mut least[(((hash & 0xffff_ffff) * SLOTS as u64) >> 32) as usize];
            *slot = hash.min(*slot);
        };
        // 0xE0 to 0xEF start the letters of the scripts of East and South-East Asia.
        let starts_run = |bytes| is_between(bytes, 0, b' ') | is_between(bytes, 0xe0, 0xef);
        let mut rest = text.as_bytes();
        while let Some((batch, with_runs)) = rest.first_chunk::<64>().zip(rest.first_chunk::<81>())
        {
            let mut marks = marks_in(batch, starts_run);
            while let Some(last) = marks.checked_ilog2() {
                // Rounds of four are easier to predict, and adding the last run again changes nothing.
                for _ in 0..4 {
                    add_run(&with_runs[(marks | 1 << last).trailing_zeros() as usize + 1..]);
                    marks &= marks.wrapping_sub(1);
                }
            }
            rest = &rest[batch.len()..];
        }
        each_marked(rest, starts_run, |at| add_run(&rest[at + 1..]));
        Self(least.map(|hash| {
            if hash == u64::MAX {
                0
            } else {
                (mix(hash, 0) % 4095) as u16 + 1
            }
        }))
    }

    /// An estimate of the share of text that two bodies have in common, in percent.
    pub(crate) fn likeness(&self, other: &Self) -> u32 {
        // Fewer than this is a stock phrase, however short the texts are.
        const LEAST_EVIDENCE: u32 = 6;
        let (mut same, mut used) = (0, 0);
        for (a, b) in self.0.iter().zip(&other.0) {
            same += u32::from(a == b && *a != 0);
            used += u32::from((a | b) != 0);
        }
        if same < LEAST_EVIDENCE {
            0
        } else {
            same * 100 / used
        }
    }

    /// Whether the body is long enough that being the same cannot be chance.
    pub(crate) fn is_telling(&self) -> bool {
        self.likeness(self) > 0
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.sketch.0.map(|slot| {
            [
                DIGITS[usize::from(slot >> 6)],
                DIGITS[usize::from(slot & 63)],
            ]
        });
        write!(
            f,
            "{:08x}.{:016x}.{}",
            self.title,
            self.body,
            str::from_utf8(digits.as_flattened()).map_err(|_| fmt::Error)?
        )
    }
}

impl FromStr for Fingerprint {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let mut parts = text.split('.');
        let mut part = |length| parts.next().filter(|part| part.len() == length).ok_or(());
        let title = u32::from_str_radix(part(8)?, 16).map_err(drop)?;
        let body = u64::from_str_radix(part(16)?, 16).map_err(drop)?;
        let value = |digit: u8| match digit {
            b'0'..=b'9' => Ok(digit - b'0'),
            b'A'..=b'Z' => Ok(digit - b'A' + 10),
            b'a'..=b'z' => Ok(digit - b'a' + 36),
            b'-' => Ok(62),
            b'_' => Ok(63),
            _ => Err(()),
        };
        let mut slots = [0; SLOTS];
        for (slot, &[high, low]) in slots
            .iter_mut()
            .zip(part(2 * SLOTS)?.as_bytes().as_chunks().0)
        {
            *slot = u16::from(value(high)?) << 6 | u16::from(value(low)?);
        }
        if parts.next().is_some() {
            Err(())
        } else {
            Ok(Self {
                title,
                body,
                sketch: Sketch(slots),
            })
        }
    }
}

//! Finds bytes of some kind, sixteen at a time, where they are too close together for memchr to pay.

pub(crate) use wide::u8x16 as Bytes;

/// Calls `found` with the offset of each byte that `test` marks, in order.
#[inline(always)]
pub(crate) fn each_marked(bytes: &[u8], test: impl Fn(Bytes) -> Bytes, mut found: impl FnMut(usize)) {
    let marks_of = |block: &[u8; 16]| u64::from(test(Bytes::from_array(*block)).to_bitmask());
    // Four blocks at a time, since the processor mispredicts the end of each batch of marks.
    for (index, batch) in bytes.chunks(64).enumerate() {
        let (blocks, tail) = batch.as_chunks::<16>();
        let mut marks = match bytes.last_chunk::<16>() {
            _ if tail.is_empty() => 0,
            Some(last) => marks_of(last) >> (16 - tail.len()),
            None => {
                let mut padded = [0; 16];
                padded[..tail.len()].copy_from_slice(tail);
                marks_of(&padded) & ((1 << tail.len()) - 1)
            }
        };
        marks = blocks.iter().rev().fold(marks, |later, block| later << 16 | marks_of(block));
        while marks != 0 {
            found(index * 64 + marks.trailing_zeros() as usize);
            marks &= marks - 1;
        }
    }
}

/// Whether `test` marks any byte. It is for tests that seldom do, so it never stops early.
#[inline(always)]
pub(crate) fn any_marked(bytes: &[u8], test: impl Fn(Bytes) -> Bytes) -> bool {
    let Some(last) = bytes.last_chunk::<16>() else {
        let mut any = false;
        each_marked(bytes, test, |_| any = true);
        return any;
    };
    bytes
        .as_chunks::<16>()
        .0
        .iter()
        .fold(test(Bytes::from_array(*last)), |any, block| any | test(Bytes::from_array(*block)))
        .to_bitmask()
        != 0
}

#[inline(always)]
pub(crate) fn is(bytes: Bytes, byte: u8) -> Bytes {
    bytes.simd_eq(Bytes::splat(byte))
}

#[inline(always)]
pub(crate) fn is_between(bytes: Bytes, least: u8, most: u8) -> Bytes {
    let above_least = bytes - Bytes::splat(least);
    above_least.min(Bytes::splat(most - least)).simd_eq(above_least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_gives_what_a_plain_loop_does() {
        let mut random = fastrand::Rng::with_seed(16);
        for length in 0..200 {
            let bytes: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
            let expected: Vec<usize> = (0..length).filter(|&at| bytes[at] <= 20 || bytes[at] == 200).collect();
            let test = |block| is_between(block, 0, 20) | is(block, 200);
            let mut found = Vec::new();
            each_marked(&bytes, test, |at| found.push(at));
            assert_eq!((any_marked(&bytes, test), found), (!expected.is_empty(), expected));
        }
    }
}

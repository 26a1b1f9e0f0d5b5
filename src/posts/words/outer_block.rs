//! The first or last block of a post's text, by which its start or end is found on the page.

#[derive(Default, Clone)]
pub(crate) struct OuterBlock {
    pub words: Vec<u64>,
    /// For each formula, tag or footnote mark in it, how many of `words` stand before that.
    pub holes: Vec<usize>,
    /// It has characters that are rare in prose, and that may mean something to the generator.
    pub has_rare_characters: bool,
}

impl OuterBlock {
    /// The words between its holes. A piece may have none.
    pub(crate) fn pieces(&self) -> Vec<&[u64]> {
        let (mut pieces, mut start) = (Vec::new(), 0);
        for &hole in &self.holes {
            pieces.push(&self.words[start..hole]);
            start = hole;
        }
        pieces.push(&self.words[start..]);
        pieces
    }
}

/// Whether `shown` is made of `pieces`, with any words between them.
pub(crate) fn fits(pieces: &[&[u64]], shown: &[u64]) -> bool {
    let [first, inner @ .., last] = pieces else {
        return pieces == [shown];
    };
    let rest = shown.strip_prefix(*first);
    let Some(mut rest) = rest.and_then(|rest| rest.strip_suffix(*last)) else {
        return false;
    };
    for piece in inner.iter().filter(|piece| !piece.is_empty()) {
        match rest.windows(piece.len()).position(|some| some == *piece) {
            Some(start) => rest = &rest[start + piece.len()..],
            None => return false,
        }
    }
    true
}

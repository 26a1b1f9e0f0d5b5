//! Checks whether the page shows a post's first and last block as the Markdown has them.
//!
//! Only then is it certain that what stands beyond them belongs to the theme.

use super::outline::{Outline, Place};
use super::own::Side;
use crate::built::words::{self, RUN_WORDS};
use crate::posts::words::outer_block::{self, OuterBlock};
use crate::posts::words::{End, PostText};

/// This many words at the end of a block are enough to find it.
const OUTER_WORDS: usize = 12;

/// One end of a post on its page.
pub(super) struct PostEnd {
    pub kind: End,
    /// The page's blocks that match the post's first or last one, once its formulas and tags are
    /// filled in.
    pub filled_in: Vec<Place>,
    /// The block is plain words, but the page lacks it. The page is stale or hides some of the
    /// words.
    pub is_reworded: bool,
}

/// Returns the post's start and its end.
pub(super) fn find(
    page: &Outline<'_>,
    container: Place,
    post: &PostText,
    title: &[u64],
) -> [PostEnd; 2] {
    let search = Search {
        page,
        container,
        post,
    };
    // A heading that repeats the title is removed along with the theme's.
    let first = post.first_blocks.iter().find(|block| block.words != title);
    [
        search.end(post.ends[0], first, Side::Before),
        search.end(post.ends[1], Some(&post.last_block), Side::After),
    ]
}

struct Search<'a> {
    page: &'a Outline<'a>,
    container: Place,
    post: &'a PostText,
}

impl Search<'_> {
    fn end(&self, kind: End, block: Option<&OuterBlock>, side: Side) -> PostEnd {
        let mut end = PostEnd {
            kind,
            filled_in: Vec::new(),
            is_reworded: false,
        };
        let Some(block) = block.filter(|block| !block.words.is_empty()) else {
            return end;
        };
        let pieces = block.pieces();
        let mut with_words = pieces.iter().filter(|piece| !piece.is_empty());
        let outermost = if side == Side::Before {
            let piece = with_words.next();
            piece.and_then(|piece| piece.chunks(OUTER_WORDS).next())
        } else {
            let piece = with_words.next_back();
            piece.and_then(|piece| piece.rchunks(OUTER_WORDS).next())
        };
        if outermost.is_some_and(|words| self.has_run_of(words)) {
            return end;
        }
        let fitting = self.fitting(&pieces);
        if !block.has_rare_characters && block.holes.is_empty() {
            end.is_reworded = fitting.is_empty();
        } else if fitting.is_empty() {
            // The generator turned the block into something else, as it does with a line that
            // includes a file.
            end.kind = End::Unknown;
        } else if !block.holes.is_empty() {
            end.filled_in = fitting;
        }
        end
    }

    /// Whether the page has one of the runs in `words` as often as the post has it.
    fn has_run_of(&self, words: &[u64]) -> bool {
        let hits = self.page.hits(self.container);
        let mut runs = words
            .windows(RUN_WORDS)
            .filter_map(|three| self.post.places.get(&words::key(three)?));
        runs.any(|&run| {
            let shown = hits.iter().filter(|&&hit| hit == run).count();
            shown >= self.post.runs[run as usize].count as usize
        })
    }

    fn fitting(&self, pieces: &[&[u64]]) -> Vec<Place> {
        let fits = |&place: &Place| {
            let (part, counts) = (&self.page[place], self.page[place].counts());
            let is_block = part.is_heading() || matches!(part.name, "p" | "li" | "td" | "dd");
            let is_in_contents = part.name == "li" && counts.locally_linked_words == counts.words;
            is_block && !is_in_contents && outer_block::fits(pieces, self.page.words(place))
        };
        self.page.descendants(self.container).filter(fits).collect()
    }
}

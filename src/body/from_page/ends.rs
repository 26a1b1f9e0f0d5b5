//! Whether the page shows a post's first and last block as the Markdown has them.
//!
//! Only then is it sure that what stands beyond them is the theme's.

use super::outline::{Outline, Place};
use crate::built::words::{self, RUN_WORDS};
use crate::posts::words::outer_block::{self, OuterBlock};
use crate::posts::words::{End, PostText};

/// So many words at the end of a block are enough to look for.
const OUTER_WORDS: usize = 12;

/// One end of a post on its page.
pub(super) struct PostEnd {
    pub kind: End,
    /// The blocks that read as the post's outermost one, with its formulas and tags filled in.
    pub filled_in: Vec<Place>,
    /// The page lacks that block though it is plain words, as one does that is stale or
    /// hides some of them.
    pub is_reworded: bool,
}

/// The start and the end.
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
    // A heading that repeats the title goes with the theme's.
    let first = post.first_blocks.iter().find(|block| block.words != title);
    [
        search.end(post.ends[0], first, true),
        search.end(post.ends[1], Some(&post.last_block), false),
    ]
}

struct Search<'a> {
    page: &'a Outline<'a>,
    container: Place,
    post: &'a PostText,
}

impl Search<'_> {
    fn end(&self, kind: End, block: Option<&OuterBlock>, is_start: bool) -> PostEnd {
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
        let outermost = if is_start {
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
            // The generator made something else of it, as of a line that includes a file.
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

//! Decides whether a part of a page has the post's own words, links or pictures. Such a part is
//! never removed as the theme's.
//!
//! A theme may repeat the post's words in a description above it or a teaser below it. So each run
//! and each mark counts only as often as the Markdown has it, and the occurrences that are furthest
//! from the side in question count first.

use std::collections::HashSet;
use std::ops::Range;

use super::outline::{Outline, Place, Verdicts, is_most};
use super::title::Header;
use crate::built::words::{self, RUN_WORDS};
use crate::posts::words::{Mark, PostText};

/// Eight runs are a sentence of ten words, which does not match by chance. In Chinese, where each
/// character is a word, that is still longer than a tag or a label.
const SURE_RUNS: usize = 8;
/// A block up to this length is compared whole. A longer one is found by its runs.
const SHORT_BLOCK_WORDS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
}

pub(super) struct Own<'a> {
    page: &'a Outline<'a>,
    post: &'a PostText,
    /// The ids of the footnotes that the text links to.
    notes: HashSet<&'a str>,
    /// For each side, the hits that count and the places of the marks that do, in order.
    hits: [Vec<usize>; 2],
    marks: [Vec<Place>; 2],
}

impl<'a> Own<'a> {
    /// The title and the parts that are already marked for removal are skipped.
    pub(super) fn new(
        page: &'a Outline<'a>,
        post: &'a PostText,
        header: &Header,
        container: Place,
        verdicts: &Verdicts,
    ) -> Self {
        let (mut hits, mut marks, mut notes) = (Vec::new(), Vec::new(), HashSet::new());
        let (mut place, mut next_hit) = (container + 1, page[container].hit_range().start);
        while place < page[container].end {
            let part = &page[place];
            let is_title = || part.is_heading() && header.is_title(page, post, place);
            if verdicts.of(place).is_some() || is_title() {
                hits.extend(next_hit..part.hit_range().start);
                (place, next_hit) = (part.end, part.hit_range().end);
                continue;
            }
            let key = mark_at(page, place).and_then(Mark::key);
            marks.extend(
                key.filter(|key| post.marks.contains_key(key))
                    .map(|key| (place, key)),
            );
            if part.name == "sup" {
                let links = [part.parent].into_iter().chain(page.children(place));
                let targets =
                    links.filter_map(|link| page[link].attribute("href")?.split_once('#'));
                notes.extend(targets.map(|(_, id)| id));
            }
            place = if part.name == "pre" {
                part.end
            } else {
                place + 1
            };
        }
        hits.extend(next_hit..page[container].hit_range().end);

        let (sides, all_hits) = ([Side::Before, Side::After], page.hits(0));
        let hits = sides.map(|side| {
            let mut left: Vec<u32> = post.runs.iter().map(|run| run.count).collect();
            innermost(&hits, side, |hit| {
                take_one(&mut left[all_hits[hit] as usize])
            })
        });
        let marks = sides.map(|side| {
            let mut left = post.marks.clone();
            let counted = innermost(&marks, side, |(_, key)| {
                left.get_mut(&key).is_some_and(take_one)
            });
            counted.into_iter().map(|(place, _)| place).collect()
        });
        Self {
            page,
            post,
            notes,
            hits,
            marks,
        }
    }

    pub(super) fn is_own(&self, place: Place, side: Side) -> bool {
        let (part, counts) = (&self.page[place], self.page[place].counts());
        let runs = count_in(&self.hits[side as usize], part.hit_range());
        // A menu may repeat words of the post. The post's own links are matched as marks instead.
        let is_menu = is_most(counts.linked_words, counts.words) && part.name != "p";
        runs >= SURE_RUNS
            || (runs > 0 && !is_menu)
            || (part.name != "header" && count_in(&self.marks[side as usize], place..part.end) > 0)
            || self.reads_as_own(place, side)
            || self.was_given_to_a_tag(place)
            || self.holds_note(place)
    }

    /// Whether it is a plain Markdown block with the words of one of the post's. That counts even
    /// if the theme repeats those words further in.
    fn reads_as_own(&self, place: Place, side: Side) -> bool {
        let (part, counts) = (&self.page[place], self.page[place].counts());
        let outer = match side {
            Side::Before => self.post.first_blocks.first(),
            Side::After => Some(&self.post.last_block),
        };
        let is_outer = outer.is_some_and(|block| block.words == self.page.words(place));
        let is_bare = part.is_prose() && part.classes().next().is_none();
        let is_long = counts.hits as usize >= SURE_RUNS && is_most(counts.hits, counts.words);
        is_bare && counts.words > 0 && (is_outer || is_long)
    }

    /// Whether most of its words were the argument of a template tag or a picture's description.
    fn was_given_to_a_tag(&self, place: Place) -> bool {
        let (counts, optional) = (self.page[place].counts(), &self.post.optional_runs);
        let runs = self
            .page
            .words(place)
            .windows(RUN_WORDS)
            .filter_map(words::key);
        let runs = runs.filter(|run| optional.contains(run)).count();
        // A single run may match by chance. Each further run covers one more word.
        runs > 1 && counts.top_headings == 0 && is_most((runs + RUN_WORDS - 1) as u32, counts.words)
    }

    fn holds_note(&self, place: Place) -> bool {
        let parts = &self.page.parts[place..self.page[place].end];
        let mut ids = parts.iter().filter_map(|part| part.attribute("id"));
        !self.notes.is_empty() && ids.any(|id| self.notes.contains(id))
    }
}

fn mark_at<'a>(page: &'a Outline<'_>, place: Place) -> Option<Mark<'a>> {
    let (part, words) = (&page[place], page.words(place));
    match part.name {
        "" => (words.len() <= SHORT_BLOCK_WORDS).then_some(Mark::Piece(words)),
        "a" => part.attribute("href").map(Mark::Link),
        "img" | "video" | "audio" | "source" | "iframe" | "embed" | "script" => {
            part.attribute("src").map(Mark::Picture)
        }
        _ if words.is_empty() || words.len() > SHORT_BLOCK_WORDS || !part.is_block() => None,
        _ => {
            // An item and the one paragraph in it are one block.
            let is_same = |child: Place| page[child].is_block() && page.words(child) == words;
            (!page.children(place).any(is_same)).then_some(Mark::Block(words))
        }
    }
}

/// Keeps the `items` that `counts` accepts, asking it first about those furthest from `side`.
fn innermost<T: Copy>(items: &[T], side: Side, mut counts: impl FnMut(T) -> bool) -> Vec<T> {
    let mut items = items.to_vec();
    if side == Side::Before {
        items.reverse();
    }
    items.retain(|&item| counts(item));
    if side == Side::Before {
        items.reverse();
    }
    items
}

fn take_one(left: &mut u32) -> bool {
    std::mem::replace(left, left.saturating_sub(1)) > 0
}

fn count_in(sorted: &[usize], range: Range<usize>) -> usize {
    sorted.partition_point(|&at| at < range.end) - sorted.partition_point(|&at| at < range.start)
}

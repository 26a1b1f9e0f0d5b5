//! Counts what a site's pages have in common, which must come from its theme.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::own::Side;

/// A site may have a few templates, so an element that one page in five chooses is a container.
const TEMPLATE_ONE_IN: usize = 5;
/// The same text on two pages counts as repeated. Two pages may have the same kind of element by
/// chance, so that takes three.
const FEWEST_TO_REPEAT: usize = 2;
const FEWEST_TO_BE_USUAL: usize = 3;

/// The path to the element that one page takes for the post's.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    ByText(u64),
    /// The post has too few words, so the element was chosen by its markup.
    ByMarkup(u64),
}

/// What one page says of the theme, as keys.
#[derive(Default)]
pub(super) struct Ballot {
    /// Whether the post starts, and ends, with its own text.
    pub plain_ends: [bool; 2],
    /// The kinds of element that stand before and after the post's text.
    pub slots: [Vec<u64>; 2],
    /// The blocks of text and the pictures that are not the post's.
    pub contents: Vec<u64>,
}

/// For each key, the number of sampled pages that have it.
#[derive(Default)]
struct Tally {
    votes: BTreeMap<u64, usize>,
    voters: usize,
}

impl Tally {
    fn add(&mut self, keys: &[u64]) {
        let mut keys = keys.to_vec();
        keys.sort_unstable();
        keys.dedup();
        for key in keys {
            *self.votes.entry(key).or_default() += 1;
        }
        self.voters += 1;
    }

    /// Whether at least `fewest` pages, and more than half of all, have `key`.
    fn has_majority(&self, key: u64, fewest: usize) -> bool {
        let votes = self.votes.get(&key).copied().unwrap_or(0);
        votes >= fewest && votes * 2 > self.voters
    }

    /// The keys that enough pages have to be a template's, the most common first.
    fn leaders(&self) -> Vec<u64> {
        let mut leaders: Vec<_> = self.votes.iter().collect();
        leaders.retain(|(_, votes)| **votes * TEMPLATE_ONE_IN >= self.voters);
        leaders.sort_by_key(|(_, votes)| Reverse(**votes));
        leaders.into_iter().map(|(key, _)| *key).collect()
    }
}

#[derive(Default)]
pub(super) struct Theme {
    /// The paths to the elements that hold a post.
    pub(super) containers: Vec<u64>,
    /// Counted only for posts with plain text at that end, so that a component that many posts end
    /// with is not taken for the theme's.
    plain_slots: [Tally; 2],
    all_slots: [Tally; 2],
    contents: Tally,
}

impl Theme {
    /// A choice by markup counts only where no post has text.
    pub(super) fn with_containers(choices: &[Choice]) -> Self {
        let (mut by_text, mut by_markup) = (Tally::default(), Tally::default());
        for choice in choices {
            match *choice {
                Choice::ByText(path) => by_text.add(&[path]),
                Choice::ByMarkup(path) => by_markup.add(&[path]),
            }
        }
        let tally = if by_text.voters > 0 {
            by_text
        } else {
            by_markup
        };
        Self {
            containers: tally.leaders(),
            ..Self::default()
        }
    }

    pub(super) fn count(&mut self, ballot: &Ballot) {
        for (side, slots) in ballot.slots.iter().enumerate() {
            self.all_slots[side].add(slots);
            if ballot.plain_ends[side] {
                self.plain_slots[side].add(slots);
            }
        }
        self.contents.add(&ballot.contents);
    }

    /// Whether enough pages have voted to tell the usual from the rare.
    pub(super) fn is_known(&self) -> bool {
        self.contents.voters >= FEWEST_TO_BE_USUAL
    }

    /// Whether the theme puts this kind of element at this side of a post. Nothing if no post
    /// has plain text there.
    pub(super) fn has_slot(&self, side: Side, slot: u64) -> Option<bool> {
        let tally = &self.plain_slots[side as usize];
        (tally.voters > 0).then(|| tally.has_majority(slot, 1))
    }

    /// Whether most pages have this slot, whether the theme or the post put it there.
    pub(super) fn is_usual_slot(&self, side: Side, slot: u64) -> bool {
        self.all_slots[side as usize].has_majority(slot, FEWEST_TO_BE_USUAL)
    }

    pub(super) fn repeats(&self, content: u64) -> bool {
        self.contents.has_majority(content, FEWEST_TO_REPEAT)
    }
}

//! Which element of a page holds the post.

use super::outline::{Outline, Part, Place};
use super::title::Header;
use super::votes::{Choice, Theme};
use crate::built::words;
use crate::posts::words::PostText;

/// A page needs this many runs before they show where the body is. A title or a teaser of six words
/// already has four.
const FEWEST_RUNS: usize = 5;
/// This many runs may be outside the container, by chance or in a short heading that the theme has
/// moved, as long as they are at most a tenth of all.
const STRAY_RUNS: usize = 2;
const STRAY_ONE_IN: usize = 10;
/// More may be outside the element that the other pages chose: a whole title, and one run in a
/// hundred besides.
const USUAL_STRAY_RUNS: usize = 5;
const USUAL_STRAY_ONE_IN: usize = 100;
/// Even so, the element must hold half of a short post.
const MOST_STRAY_ONE_IN: usize = 2;
/// The length of a date line with its author and tags. An element with more words may be a post. A
/// picture counts as this many words.
const HEADER_WORDS: u32 = 20;

/// The element in which the theme usually puts posts, if this post is in it, and otherwise the best
/// one on this page.
pub(super) fn choose(page: &Outline<'_>, post: &PostText, header: &Header, theme: &Theme) -> Place {
    let mut counter = RunCounter::new(page, post.runs.len());
    let slack = if counter.has_text() {
        (USUAL_STRAY_RUNS + counter.total / USUAL_STRAY_ONE_IN)
            .min(counter.total / MOST_STRAY_ONE_IN)
    } else {
        counter.total
    };
    let paths = paths(page);
    let usual = theme.containers.iter().find_map(|path| {
        let places = page.descendants(0).filter(|&place| paths[place] == *path);
        let holders = places.filter(|&place| counter.holds_all_but(place, slack));
        holders.max_by_key(|&place| (page.hits(place).len(), weight(&page[place])))
    });
    usual.unwrap_or_else(|| match counter.total {
        0 => by_markup(page, &header.title),
        _ => by_text(page, &mut counter),
    })
}

/// The container that this page suggests without the help of the others.
pub(super) fn own_choice(page: &Outline<'_>, post: &PostText, header: &Header) -> Choice {
    let mut counter = RunCounter::new(page, post.runs.len());
    if counter.has_text() {
        Choice::ByText(paths(page)[by_text(page, &mut counter)])
    } else {
        Choice::ByMarkup(paths(page)[by_markup(page, &header.title)])
    }
}

/// Counts how many different runs of the post an element has, since a page may repeat some.
struct RunCounter<'a> {
    page: &'a Outline<'a>,
    /// For each run, the number of the last call of `count` that saw it.
    seen_in: Vec<u32>,
    counts: u32,
    /// The number of different runs on the whole page.
    total: usize,
}

impl<'a> RunCounter<'a> {
    fn new(page: &'a Outline<'a>, runs: usize) -> Self {
        let mut counter = Self {
            page,
            seen_in: vec![0; runs],
            counts: 0,
            total: 0,
        };
        counter.total = counter.count(0);
        counter
    }

    fn has_text(&self) -> bool {
        self.total >= FEWEST_RUNS
    }

    fn count(&mut self, place: Place) -> usize {
        self.counts += 1;
        let mut count = 0;
        for &run in self.page.hits(place) {
            let last = std::mem::replace(&mut self.seen_in[run as usize], self.counts);
            count += usize::from(last != self.counts);
        }
        count
    }

    /// Whether this element holds all the runs that the page has, except at most `slack`.
    fn holds_all_but(&mut self, place: Place, slack: usize) -> bool {
        let hits = self.page.hits(place).len();
        hits == self.page.hits(0).len()
            || (hits + slack >= self.total && self.count(place) + slack >= self.total)
    }
}

/// The smallest element that groups all of the post's text.
fn by_text(page: &Outline<'_>, counter: &mut RunCounter<'_>) -> Place {
    let slack = STRAY_RUNS.min(counter.total / STRAY_ONE_IN);
    let rank = |place: &Place| {
        let (part, counts) = (&page[*place], page[*place].counts());
        let is_beside = matches!(part.name, "aside" | "nav" | "header" | "footer");
        (!is_beside, counts.top_headings > 0, counts.hits)
    };
    let (mut place, mut container) = (0, 0);
    loop {
        let children = page.children(place);
        let holders = children.filter(|&child| counter.holds_all_but(child, slack));
        let Some(child) = holders.max_by_key(rank) else {
            return container;
        };
        place = child;
        let part = &page[place];
        let groups_prose = || page.children(place).any(|inner| page[inner].name == "p");
        if part.is_prose() && part.name != "table" || matches!(part.name, "figure" | "details") {
            return container;
        }
        if part.is_wrapper() || (part.name == "td" && groups_prose()) {
            container = place;
        }
    }
}

/// Finds the container of a post without text: an `<article>` or `<main>`, or else the element
/// around its title.
fn by_markup(page: &Outline<'_>, title: &[u64]) -> Place {
    let all = || page.descendants(0);
    let heading = all().find(|&place| page[place].is_heading() && page.words(place) == title);
    let has_more = |place: &Place| {
        let counts = page[*place].counts();
        counts.media > 0 || counts.words > title.len() as u32 + HEADER_WORDS
    };
    let is_main = |place: &Place| {
        matches!(page[*place].name, "article" | "main")
            || page[*place].attribute("role") == Some("main")
    };
    let around_title = || heading.into_iter().flat_map(|place| page.ancestors(place));
    let largest = || {
        all()
            .filter(is_main)
            .max_by_key(|&place| weight(&page[place]))
    };
    (around_title().filter(has_more).find(is_main))
        .or_else(largest)
        .or_else(|| {
            around_title()
                .filter(has_more)
                .find(|&place| page[place].is_wrapper())
        })
        .or_else(|| page.find(0, "body"))
        .unwrap_or(0)
}

/// How much an element shows.
fn weight(part: &Part<'_>) -> u32 {
    part.counts().words + HEADER_WORDS * part.counts().media
}

/// For each part, a key that is the same for its counterpart on another page of one template.
fn paths(page: &Outline<'_>) -> Vec<u64> {
    let mut paths: Vec<u64> = Vec::with_capacity(page.parts.len());
    for part in &page.parts {
        let above = paths.get(part.parent).copied().unwrap_or(0);
        // Only wrappers can be containers, and the classes of the body name the page's state.
        let step = match part.name {
            "" => 0,
            name if part.is_wrapper() && name != "body" => label(name, part.classes().next()),
            name => label(name, None),
        };
        paths.push(words::mix(above, step));
    }
    paths
}

/// A key for an element's name and class. Digits are ignored, since they are often the post's
/// number.
pub(super) fn label(name: &str, class: Option<&str>) -> u64 {
    let class = class
        .unwrap_or("")
        .bytes()
        .filter(|byte| !byte.is_ascii_digit());
    let bytes = name.bytes().chain([b'.']).chain(class);
    bytes.fold(0, |key, byte| words::mix(key, byte.into()))
}

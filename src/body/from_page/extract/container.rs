//! Which element of a page holds the post.

use super::outline::{Outline, Part, Place};
use crate::built::words;

/// With fewer of its runs on the page, a post's text does not show where its body is.
const FEWEST_RUNS: usize = 5;

/// Counts how many different runs of the post an element has, since a page may repeat some.
pub(super) struct RunCounter<'a> {
    page: &'a Outline<'a>,
    /// For each run, the count in which it was last seen.
    seen_in: Vec<u32>,
    counts: u32,
    /// Of the whole page.
    pub total: usize,
}

impl<'a> RunCounter<'a> {
    pub(super) fn new(page: &'a Outline<'a>, runs: usize) -> Self {
        let mut counter = Self {
            page,
            seen_in: vec![0; runs],
            counts: 0,
            total: 0,
        };
        counter.total = counter.count(0);
        counter
    }

    pub(super) fn has_text(&self) -> bool {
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

    /// Whether no more than `slack` of the runs on the page are only outside this element.
    pub(super) fn holds_all_but(&mut self, place: Place, slack: usize) -> bool {
        let hits = self.page.hits(place).len();
        hits == self.page.hits(0).len()
            || (hits + slack >= self.total && self.count(place) + slack >= self.total)
    }
}

/// The smallest element that groups all of the post's text.
pub(super) fn by_text(page: &Outline<'_>, counter: &mut RunCounter<'_>) -> Place {
    // A run or two may stand outside by chance, or in a heading that the theme has moved.
    let slack = (counter.total / 10).min(2);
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

/// For a post without text, where no other page shows the way: the element that HTML has for it,
/// or the one around its title.
pub(super) fn by_markup(page: &Outline<'_>, title: &[u64]) -> Place {
    let all = || page.descendants(0);
    let heading = all().find(|&place| page[place].is_heading() && page.words(place) == title);
    let has_more = |place: &Place| {
        let counts = page[*place].counts();
        counts.media > 0 || counts.words as usize > title.len() + 20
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
pub(super) fn weight(part: &Part<'_>) -> u32 {
    part.counts().words + 20 * part.counts().media
}

/// For each part, a key that is the same for its counterpart on another page of one template.
pub(super) fn routes(page: &Outline<'_>) -> Vec<u64> {
    let mut routes: Vec<u64> = Vec::with_capacity(page.parts.len());
    for part in &page.parts {
        let above = routes.get(part.parent).copied().unwrap_or(0);
        // Only wrappers can be containers, and the classes of the body name the page's state.
        let step = match part.name {
            "" => 0,
            name if part.is_wrapper() && name != "body" => label(name, part.classes().next()),
            name => label(name, None),
        };
        routes.push(words::mix(above, step));
    }
    routes
}

/// An element's name with its class, less the digits, which often number the post.
pub(super) fn label(name: &str, class: Option<&str>) -> u64 {
    let class = class
        .unwrap_or("")
        .bytes()
        .filter(|byte| !byte.is_ascii_digit());
    let bytes = name.bytes().chain([b'.']).chain(class);
    bytes.fold(0, |key, byte| words::mix(key, byte.into()))
}

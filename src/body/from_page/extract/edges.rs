//! What a theme puts before and after a post within the same element: title, date, tags and so on.

use std::collections::HashSet;

use super::container;
use super::ends::{self, PostEnd};
use super::outline::{Outline, Place};
use super::pictures::Sources;
use super::votes::{Ballot, Theme};
use crate::built::words::{self, KeyMap};
use crate::posts::words::{End, PostText};

const BEFORE: usize = 0;
const AFTER: usize = 1;
/// A date line or a plea to share is shorter than this.
const LINE_WORDS: u32 = 40;
/// Wrappers within the container that are searched for more of the theme.
const MOST_LEVELS: usize = 3;

/// What the front matter says, and a theme shows above the post.
pub(super) struct Header {
    /// The words of the title.
    pub title: Vec<u64>,
    /// The word for the year of publication.
    pub year: Option<u64>,
}

/// A part outside the post's text.
struct Slot {
    place: Place,
    /// Stands for its kind and position: the second `<p>` from outside, say.
    key: u64,
    /// No other part there is of its kind, as the paragraphs or cells of a notebook are.
    is_lone: bool,
}

pub(super) struct Edges<'a> {
    page: &'a Outline<'a>,
    post: &'a PostText,
    title: &'a [u64],
    year: Option<u64>,
    container: Place,
    ends: [PostEnd; 2],
    /// The ids that the marks of footnotes lead to.
    notes: HashSet<&'a str>,
    /// At each side, the parts that stand outside the post's text, the outermost first.
    outside: [Vec<Place>; 2],
}

impl<'a> Edges<'a> {
    /// Parts that are `dropped` already are passed over.
    pub(super) fn new(
        page: &'a Outline<'a>,
        post: &'a PostText,
        header: &'a Header,
        container: Place,
        dropped: &[bool],
    ) -> Self {
        let mut edges = Self {
            page,
            post,
            title: &header.title,
            year: header.year,
            container,
            ends: ends::find(page, container, post, &header.title),
            notes: note_ids(page, container),
            outside: Default::default(),
        };
        edges.outside = [BEFORE, AFTER].map(|side| edges.outside_at(side, dropped));
        edges
    }

    fn outside_at(&self, side: usize, dropped: &[bool]) -> Vec<Place> {
        let page = self.page;
        let is_needed = self.needed_hits(side);
        let first_hit = page[self.container].hit_range().start;
        let is_own = |place: Place| {
            let hits = page[place].hit_range();
            let has_needed =
                is_needed[hits.start - first_hit..hits.end - first_hit].contains(&true);
            !self.is_title(place)
                && (has_needed || self.reads_as_own(place) || self.holds_end(place, side))
        };
        let (mut outside, mut parent) = (Vec::new(), self.container);
        for _ in 0..MOST_LEVELS {
            let mut children: Vec<Place> = page.children(parent).collect();
            children.retain(|&child| !dropped[child] && self.shows(child));
            if side == AFTER {
                children.reverse();
            }
            let own = children.iter().position(|&child| is_own(child));
            outside.extend(&children[..own.unwrap_or(children.len())]);
            match own.map(|index| children[index]) {
                Some(child) if page[child].is_wrapper() && self.is_plain(side) => parent = child,
                _ => break,
            }
        }
        outside
    }

    /// Whether it has the post's outermost block, where formulas or tags break that up.
    fn holds_end(&self, place: Place, side: usize) -> bool {
        let blocks = &self.ends[side].filled_in;
        let next = blocks.get(blocks.partition_point(|&block| block < place));
        next.is_some_and(|&block| block < self.page[place].end) && !self.holds_title(place)
    }

    /// For each hit in the container, whether the post needs it. A description above the post or
    /// a teaser below it only repeats runs that stand further in.
    fn needed_hits(&self, side: usize) -> Vec<bool> {
        let hits = self.page.hits(self.container);
        let mut left: Vec<u32> = self.post.runs.iter().map(|run| run.count).collect();
        let mut take = |&run: &u32| {
            let count = &mut left[run as usize];
            std::mem::replace(count, count.saturating_sub(1)) > 0
        };
        if side == AFTER {
            return hits.iter().map(take).collect();
        }
        let mut is_needed: Vec<bool> = hits.iter().rev().map(&mut take).collect();
        is_needed.reverse();
        is_needed
    }

    /// Whether it is a block as Markdown makes them, with the post's words.
    fn reads_as_own(&self, place: Place) -> bool {
        let (page, part) = (self.page, &self.page[place]);
        let is_short_block = |place: Place| {
            let is_block = page[place].is_prose() || matches!(page[place].name, "li" | "td");
            let words = page.words(place);
            is_block
                && words.len() <= 12
                && words::key(words).is_some_and(|key| self.post.short_blocks.contains(&key))
        };
        let counts = part.counts();
        let is_bare = part.is_prose() && (part.is_heading() || part.classes().next().is_none());
        let has_short_block = || page.descendants(place).any(is_short_block);
        is_short_block(place)
            || (is_bare && counts.hits > 0 && counts.hits * 2 + 2 >= counts.words)
            || (is_bare && has_short_block())
            || self.has_only_loose_words(place)
            || self.holds_note(place)
    }

    /// As a table of short cells has, or a caption. A list of tags or of contents may too.
    fn has_only_loose_words(&self, place: Place) -> bool {
        let (words, counts) = (self.page.words(place), self.page[place].counts());
        let is_foreign = |word: &&u64| !self.post.loose_words.contains(word);
        let most_foreign = words.len() / 5;
        counts.linked_words * 2 < counts.words
            && counts.top_headings == 0
            && words.iter().filter(is_foreign).nth(most_foreign).is_none()
    }

    fn holds_note(&self, place: Place) -> bool {
        let parts = &self.page.parts[place..self.page[place].end];
        let mut ids = parts.iter().filter_map(|part| part.attribute("id"));
        !self.notes.is_empty() && ids.any(|id| self.notes.contains(id))
    }

    fn shows(&self, place: Place) -> bool {
        let part = &self.page[place];
        match part.text() {
            Some(text) => !text.trim().is_empty(),
            None => !matches!(part.name, "" | "meta" | "link" | "style"),
        }
    }

    fn is_plain(&self, side: usize) -> bool {
        self.ends[side].kind == End::Text
    }

    fn is_title(&self, place: Place) -> bool {
        let (part, words) = (&self.page[place], self.page.words(place));
        // A theme may add a prompt or a number to it.
        let has_title = || {
            let is_close = words.len() <= self.title.len() + 3;
            is_close
                && words
                    .windows(self.title.len())
                    .any(|some| some == self.title)
        };
        !self.title.is_empty()
            && part.counts().media == 0
            && (part.is_heading() || !part.is_prose() || part.counts().hits == 0)
            && (words == self.title || (part.counts().top_headings > 0 && has_title()))
    }

    /// Whether it is the title's heading, or a header around that.
    fn holds_title(&self, place: Place) -> bool {
        let mut inner = self.page.descendants(place);
        let is_header = self.page[place].counts().words < self.title.len() as u32 + 3 * LINE_WORDS;
        self.is_title(place)
            || (is_header
                && inner.any(|inner| self.page[inner].is_heading() && self.is_title(inner)))
    }

    /// The parts at one side, the outermost first.
    fn slots(&self, side: usize) -> Vec<Slot> {
        let kind_of = |place: Place| {
            let part = &self.page[place];
            let class = part.classes().next().or_else(|| part.attribute("id"));
            let has_words = part.counts().words > 0;
            words::mix(container::label(part.name, class), has_words.into())
        };
        let (mut counts, mut slots) = (KeyMap::<u64>::default(), Vec::new());
        for &place in &self.outside[side] {
            let kind = kind_of(place);
            let count = counts.entry(kind).or_default();
            slots.push(Slot {
                place,
                key: words::mix(kind, *count),
                is_lone: false,
            });
            *count += 1;
        }
        for slot in &mut slots {
            slot.is_lone = counts.get(&kind_of(slot.place)) == Some(&1);
        }
        slots
    }

    /// A key for its text or, failing that, its picture.
    fn content(&self, place: Place) -> Option<u64> {
        let picture = || {
            let mut parts = self.page.parts[place..self.page[place].end].iter();
            let image = parts.find(|part| part.name == "img")?;
            let source = Sources::of(image)?.src?;
            // A relative address is the same for different pictures.
            if !source.starts_with('/') && !source.starts_with("http") {
                return None;
            }
            words::key_of(source)
        };
        words::key(self.page.words(place)).or_else(picture)
    }

    /// Blocks that stand where the post has only text, as an advertisement does.
    fn insertions(&self) -> impl Iterator<Item = Place> {
        let hits = self.page.hits(0);
        self.page.children(self.container).filter(move |&place| {
            let (counts, next) = (self.page[place].counts(), self.page[place].hit_range().end);
            if counts.words < 4 || counts.hits > 0 || next == 0 || next == hits.len() {
                return false;
            }
            let (above, below) = (hits[next - 1], hits[next]);
            above < below && !self.post.has_gap(above, below) && !self.reads_as_own(place)
        })
    }

    pub(super) fn ballot(&self) -> Ballot {
        let foreign = self
            .outside
            .iter()
            .flatten()
            .copied()
            .chain(self.insertions());
        Ballot {
            plain_ends: [BEFORE, AFTER].map(|side| self.is_plain(side)),
            slots: [BEFORE, AFTER]
                .map(|side| self.slots(side).iter().map(|slot| slot.key).collect()),
            contents: foreign.filter_map(|place| self.content(place)).collect(),
        }
    }

    /// Marks only the title and what stands above it.
    pub(super) fn drop_title(&self, dropped: &mut [bool]) {
        let before = &self.outside[BEFORE];
        // In a post without text, every part is outside it.
        let mut near_top = before.iter().take(8);
        if let Some(index) = near_top.position(|&place| self.holds_title(place)) {
            for &place in &before[..=index] {
                dropped[place] |= !self.is_picture(place);
            }
        }
    }

    pub(super) fn drop_theme(&self, theme: &Theme, dropped: &mut [bool]) {
        self.drop_title(dropped);
        let repeats = |place| self.content(place).is_some_and(|key| theme.repeats(key));
        for side in [BEFORE, AFTER] {
            for slot in self.slots(side) {
                let place = slot.place;
                // Posts that end in plain text lack it, so a component of this one has made it.
                let is_own = !self.is_plain(side) && theme.has_slot(side, slot.key) == Some(false);
                dropped[place] |= repeats(place) && !is_own;
                dropped[place] |= self.is_themes(&slot, side, theme);
            }
        }
        for place in self.insertions() {
            dropped[place] |= theme.is_known() && repeats(place);
        }
    }

    /// Whether it shows a picture and at most a caption, as a cover does.
    fn is_picture(&self, place: Place) -> bool {
        let (part, counts) = (&self.page[place], self.page[place].counts());
        counts.media > 0 && (counts.words == 0 || part.name == "figure")
    }

    fn is_themes(&self, slot: &Slot, side: usize, theme: &Theme) -> bool {
        let place = slot.place;
        let (part, counts) = (&self.page[place], self.page[place].counts());
        if self.is_picture(place) {
            return false;
        }
        let is_line = counts.words < LINE_WORDS;
        let is_mostly_links = counts.linked_words * 2 > counts.words;
        let has_slot = theme.has_slot(side, slot.key);
        if has_slot == Some(true) || self.is_marked_as_theme(place) {
            return true;
        }
        let may_be_component = counts.media > 0 || counts.code_blocks > 0 || part.name == "table";
        let has_other_words = counts.words > 0 && !may_be_component;
        match self.ends[side].kind {
            End::Markup if !has_other_words => false,
            // What is long and rare was made for this post, as a bibliography is.
            End::Text | End::Markup => {
                is_line || is_mostly_links || !theme.is_known() || self.has_teasers(place)
            }
            End::Unknown if !has_other_words || !slot.is_lone => false,
            // The votes are on another element if that of a post without text was not found.
            End::Unknown if has_slot.is_some() => self.post.runs.is_empty() && self.is_date(place),
            End::Unknown if side == BEFORE && is_line => {
                theme.is_usual_slot(side, slot.key) || self.is_date(place)
            }
            End::Unknown => is_mostly_links && theme.is_usual_slot(side, slot.key),
        }
    }

    /// Whether it is a few words with the post's year, and no heading, list or quote.
    fn is_date(&self, place: Place) -> bool {
        let (part, words) = (&self.page[place], self.page.words(place));
        let has_year = self.year.is_some_and(|year| words.contains(&year));
        has_year && words.len() <= 12 && (part.name == "p" || !part.is_prose())
    }

    /// Whether it has a heading that links to another page.
    fn has_teasers(&self, place: Place) -> bool {
        self.page.descendants(place).any(|inner| {
            let counts = self.page[inner].counts();
            self.page[inner].is_heading() && counts.linked_words > counts.locally_linked_words
        })
    }

    /// Whether HTML itself says that it is about the post, and no part of it.
    fn is_marked_as_theme(&self, place: Place) -> bool {
        let part = &self.page[place];
        let is_marked = |place: Place| {
            let relation = self.page[place].attribute("rel").unwrap_or("");
            let mut relations = relation.split_ascii_whitespace();
            self.page[place].name == "time"
                || relations.any(|name| matches!(name, "tag" | "author" | "prev" | "next"))
        };
        let is_line = part.counts().words < LINE_WORDS && part.name != "blockquote";
        matches!(part.name, "header" | "footer" | "nav" | "form")
            || (is_line && (place..part.end).any(is_marked))
    }
}

/// A footnote's mark is a link within the page that is set as a superscript.
fn note_ids<'a>(page: &Outline<'a>, container: Place) -> HashSet<&'a str> {
    let mut ids = HashSet::new();
    for place in page.descendants(container) {
        if page[place].name == "sup" {
            let links = [page[place].parent].into_iter().chain(page.children(place));
            let targets = links.filter_map(|link| page[link].attribute("href")?.split_once('#'));
            ids.extend(targets.map(|(_, id)| id));
        }
    }
    ids
}

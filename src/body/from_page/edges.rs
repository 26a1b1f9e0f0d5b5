//! Finds what a theme puts before and after a post within the same element: the title, the date,
//! the tags and so on.

use super::container;
use super::ends::{self, PostEnd};
use super::outline::{Outline, Place, Verdicts, is_most};
use super::own::{Own, Side};
use super::title::Header;
use super::votes::{Ballot, Theme};
use crate::body::removal::Reason;
use crate::built::words::{self, KeyMap};
use crate::posts::words::{End, PostText};

const SIDES: [Side; 2] = [Side::Before, Side::After];
/// A date line or a request to share the post is shorter than this, which is about two sentences.
const LINE_WORDS: u32 = 40;
/// The theme's parts are looked for this many wrappers deep within the container.
const MOST_LEVELS: usize = 3;
/// A theme puts only a few parts above the title, such as a cover and a breadcrumb. The limit keeps
/// a later heading from being taken for the title in a post without text.
const PARTS_ABOVE_TITLE: usize = 8;
/// A shorter block in the middle of the post may be a component's label, such as "Note".
const INSERTION_WORDS: u32 = 4;

/// A part outside the post's text.
struct Slot {
    place: Place,
    /// A key for its kind and position, such as the second `<p>` from the outside.
    key: u64,
    /// It is the only part of its kind on that side. A notebook's cells, for example, are not.
    is_lone: bool,
}

pub(super) struct Edges<'a> {
    page: &'a Outline<'a>,
    post: &'a PostText,
    header: &'a Header,
    own: Own<'a>,
    container: Place,
    ends: [PostEnd; 2],
    /// At each side, the parts that stand outside the post's text, the outermost first.
    outside: [Vec<Place>; 2],
}

impl<'a> Edges<'a> {
    /// Parts that are already marked for removal are skipped.
    pub(super) fn new(
        page: &'a Outline<'a>,
        post: &'a PostText,
        header: &'a Header,
        container: Place,
        verdicts: &Verdicts,
    ) -> Self {
        let mut edges = Self {
            page,
            post,
            header,
            own: Own::new(page, post, header, container, verdicts),
            container,
            ends: ends::find(page, container, post, &header.title),
            outside: Default::default(),
        };
        edges.outside = SIDES.map(|side| edges.outside_at(side, verdicts));
        edges
    }

    fn outside_at(&self, side: Side, verdicts: &Verdicts) -> Vec<Place> {
        let page = self.page;
        let is_own = |place: Place| {
            !self.header.is_title(page, self.post, place)
                && (self.own.is_own(place, side) || self.holds_end(place, side))
        };
        let (mut outside, mut parent) = (Vec::new(), self.container);
        for _ in 0..MOST_LEVELS {
            let mut children: Vec<Place> = page.children(parent).collect();
            children.retain(|&child| verdicts.of(child).is_none() && self.shows(child));
            if side == Side::After {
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

    /// Whether the part holds the post's first or last block, where formulas or tags keep runs from
    /// matching that block.
    fn holds_end(&self, place: Place, side: Side) -> bool {
        let blocks = &self.ends[side as usize].filled_in;
        let next = blocks.get(blocks.partition_point(|&block| block < place));
        next.is_some_and(|&block| block < self.page[place].end) && !self.holds_title(place)
    }

    fn shows(&self, place: Place) -> bool {
        let part = &self.page[place];
        match part.text() {
            Some(text) => !text.trim().is_empty(),
            None => !matches!(part.name, "" | "meta" | "link" | "style"),
        }
    }

    fn is_plain(&self, side: Side) -> bool {
        self.ends[side as usize].kind == End::Text
    }

    fn holds_title(&self, place: Place) -> bool {
        self.header.holds_title(self.page, self.post, place)
    }

    /// The parts at one side, the outermost first.
    fn slots(&self, side: Side) -> Vec<Slot> {
        let kind_of = |place: Place| {
            let part = &self.page[place];
            let class = part.classes().next().or_else(|| part.attribute("id"));
            let has_words = part.counts().words > 0;
            words::mix(container::label(part.name, class), has_words.into())
        };
        let (mut counts, mut slots) = (KeyMap::<u64>::default(), Vec::new());
        for &place in &self.outside[side as usize] {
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

    /// A key for the part's text or, if it has none, for its picture.
    fn content(&self, place: Place) -> Option<u64> {
        let picture = || {
            let mut parts = self.page.parts[place..self.page[place].end].iter();
            let image = parts.find(|part| part.name == "img")?;
            let source = image.attribute("src")?;
            // The same relative address names a different picture on each page.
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
            if counts.words < INSERTION_WORDS || counts.hits > 0 || next == 0 || next == hits.len()
            {
                return false;
            }
            let (above, below) = (hits[next - 1], hits[next]);
            above < below
                && !self.post.has_gap(above, below)
                && !self.own.is_own(place, Side::After)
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
            plain_ends: SIDES.map(|side| self.is_plain(side)),
            slots: SIDES.map(|side| self.slots(side).iter().map(|slot| slot.key).collect()),
            contents: foreign.filter_map(|place| self.content(place)).collect(),
        }
    }

    /// Marks the title and what stands above it.
    pub(super) fn mark_title(&self, verdicts: &mut Verdicts) {
        let before = &self.outside[Side::Before as usize];
        let mut near_top = before.iter().take(PARTS_ABOVE_TITLE);
        let title = near_top.position(|&place| self.holds_title(place));
        for &place in title.map_or(&[][..], |index| &before[..=index]) {
            if !self.is_picture(place) {
                verdicts.mark(place, Reason::Title);
            }
        }
    }

    pub(super) fn mark_theme(&self, theme: &Theme, verdicts: &mut Verdicts) {
        let repeats = |place| self.content(place).is_some_and(|key| theme.repeats(key));
        for side in SIDES {
            for slot in self.slots(side) {
                // If posts that end in plain text lack this slot, a component of this post made it.
                let is_own = !self.is_plain(side) && theme.has_slot(side, slot.key) == Some(false);
                if repeats(slot.place) && !is_own {
                    verdicts.mark(slot.place, Reason::Repeated);
                } else if self.belongs_to_theme(&slot, side, theme) {
                    verdicts.mark(slot.place, Reason::Theme);
                }
            }
        }
        for place in self.insertions() {
            if theme.is_known() && repeats(place) {
                verdicts.mark(place, Reason::Repeated);
            }
        }
    }

    /// Whether it shows a picture and at most a caption, as a cover does.
    fn is_picture(&self, place: Place) -> bool {
        let (part, counts) = (&self.page[place], self.page[place].counts());
        counts.media > 0 && (counts.words == 0 || part.name == "figure")
    }

    /// Decides on a part whose content other pages do not repeat. The less certain it is where the
    /// post ends on this side, the more evidence it takes to remove the part.
    fn belongs_to_theme(&self, slot: &Slot, side: Side, theme: &Theme) -> bool {
        let place = slot.place;
        let (part, counts) = (&self.page[place], self.page[place].counts());
        if self.is_picture(place) {
            return false;
        }
        let is_line = counts.words < LINE_WORDS;
        let is_mostly_links = is_most(counts.linked_words, counts.words);
        let has_slot = theme.has_slot(side, slot.key);
        if has_slot == Some(true) || self.is_marked_as_theme(place) {
            return true;
        }
        if self.ends[side as usize].is_reworded && part.is_prose() && !is_mostly_links {
            return false;
        }
        let may_be_component = counts.media > 0 || counts.code_blocks > 0 || part.name == "table";
        let has_other_words = counts.words > 0 && !may_be_component;
        match self.ends[side as usize].kind {
            End::Markup if !has_other_words => false,
            // A long part that other pages lack was made for this post, like a bibliography.
            End::Text | End::Markup => {
                is_line || is_mostly_links || !theme.is_known() || self.has_teasers(place)
            }
            End::Unknown if !has_other_words || !slot.is_lone => false,
            // If the container of a post without text was not found, the votes are about another
            // element.
            End::Unknown if has_slot.is_some() => {
                self.post.runs.is_empty() && self.header.is_date(self.page, place)
            }
            End::Unknown if side == Side::Before && is_line => {
                theme.is_usual_slot(side, slot.key) || self.header.is_date(self.page, place)
            }
            End::Unknown => is_mostly_links && theme.is_usual_slot(side, slot.key),
        }
    }

    /// Whether it has a heading that links to another page.
    fn has_teasers(&self, place: Place) -> bool {
        self.page.descendants(place).any(|inner| {
            let counts = self.page[inner].counts();
            self.page[inner].is_heading() && counts.linked_words > counts.locally_linked_words
        })
    }

    /// Whether its elements or link relations say that it is about the post and not a part of it.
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

//! A page as a flat list of its nodes, compared with the text of a post.
//!
//! Every part knows the running totals at its start and its end, so a question about all that it
//! contains takes no walk through it.

use std::ops::Range;

use crate::body::removal::Reason;
use crate::built::words::{self, Runs};
use crate::posts::words::PostText;
use crate::syntax::html::tree::{self, Edge, Element, NodeId, Ref, Tree};

/// Icon sets are drawn at 16 to 32 pixels.
const ICON_PIXELS: f32 = 32.0;

/// Whether `part` is more than half of `whole`.
pub(super) fn is_most(part: u32, whole: u32) -> bool {
    part > whole / 2
}

/// An index into [`Outline::parts`].
pub(super) type Place = usize;

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub words: u32,
    /// The words in links, and the words in links within the page.
    pub linked_words: u32,
    pub locally_linked_words: u32,
    /// Runs of words that the post has too.
    pub hits: u32,
    /// Pictures, players and embedded pages.
    pub media: u32,
    pub code_blocks: u32,
    pub top_headings: u32,
}

pub(super) struct Part<'a> {
    pub node: Ref<'a>,
    /// The element's name. Text and comments have none.
    pub name: &'a str,
    pub parent: Place,
    /// The place after its last descendant.
    pub end: Place,
    before: Counts,
    after: Counts,
}

pub(super) struct Outline<'a> {
    /// In the order of the page. The first is the document.
    pub parts: Vec<Part<'a>>,
    words: Vec<u64>,
    /// Each occurrence of one of the post's runs, as its place in [`PostText::runs`].
    hits: Vec<u32>,
}

impl<'a> Part<'a> {
    pub(super) fn element(&self) -> Option<&'a Element> {
        tree::element(self.node)
    }

    pub(super) fn text(&self) -> Option<&'a str> {
        tree::text(self.node)
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&'a str> {
        self.element()?.attribute(name)
    }

    pub(super) fn classes(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.element().into_iter().flat_map(Element::classes)
    }

    pub(super) fn is_heading(&self) -> bool {
        self.element().is_some_and(Element::is_heading)
    }

    pub(super) fn is_block(&self) -> bool {
        self.element().is_some_and(Element::is_block)
    }

    /// Whether Markdown itself makes such elements.
    pub(super) fn is_prose(&self) -> bool {
        let blocks = ["p", "ul", "ol", "dl", "blockquote", "pre", "table"];
        blocks.contains(&self.name) || self.is_heading()
    }

    /// Whether it only groups other elements.
    pub(super) fn is_wrapper(&self) -> bool {
        let names = ["div", "section", "article", "main", "body", "center"];
        names.contains(&self.name) || self.name.contains('-')
    }

    /// The totals of everything that it contains.
    pub(super) fn counts(&self) -> Counts {
        let (after, before) = (self.after, self.before);
        Counts {
            words: after.words - before.words,
            linked_words: after.linked_words - before.linked_words,
            locally_linked_words: after.locally_linked_words - before.locally_linked_words,
            hits: after.hits - before.hits,
            media: after.media - before.media,
            code_blocks: after.code_blocks - before.code_blocks,
            top_headings: after.top_headings - before.top_headings,
        }
    }

    /// The range of its hits among those of the whole page.
    pub(super) fn hit_range(&self) -> Range<usize> {
        self.before.hits as usize..self.after.hits as usize
    }

    fn is_media(&self) -> bool {
        match self.name {
            "img" | "video" | "audio" | "iframe" | "embed" | "object" | "canvas" | "math" => true,
            "svg" => !self.is_icon(),
            "script" => self
                .attribute("src")
                .is_some_and(|src| src.contains("//gist.")),
            _ => false,
        }
    }

    /// Whether this SVG is a small symbol that needs the site's styles.
    pub(super) fn is_icon(&self) -> bool {
        let is_small = |size: &str| {
            let pixels = size.trim_end_matches("px").parse::<f32>();
            size == "1em" || pixels.is_ok_and(|pixels| pixels <= ICON_PIXELS)
        };
        let is_large = |size: &str| size.trim_end_matches("px").parse::<f32>().is_ok();
        // This matches `icon-link`, `octicon` and `iconLink`. A size rules out `silicon-wafer`.
        let width = self.attribute("width");
        let is_called =
            !width.is_some_and(is_large) && self.classes().any(|class| class.contains("icon"));
        let mut children = self.node.children().filter_map(tree::element);
        self.attribute("aria-hidden") == Some("true")
            || width.is_some_and(is_small)
            || is_called
            || children.all(|child| matches!(child.name(), "use" | "title"))
    }
}

impl<'a> Outline<'a> {
    pub(super) fn new(page: &'a Tree, post: &PostText) -> Self {
        let mut builder = Builder {
            outline: Self {
                parts: Vec::with_capacity(page.values().len()),
                words: Vec::new(),
                hits: Vec::new(),
            },
            post,
            totals: Counts::default(),
            runs: Runs::default(),
            open: 0,
            link: None,
            broken_word: String::new(),
        };
        for edge in page.root().traverse() {
            match edge {
                Edge::Open(node) => builder.open(node),
                Edge::Close(_) => builder.close(),
            }
        }
        builder.outline
    }

    pub(super) fn place_of(&self, id: NodeId) -> Option<Place> {
        self.parts.iter().position(|part| part.node.id() == id)
    }

    pub(super) fn children(&self, parent: Place) -> impl Iterator<Item = Place> {
        let end = self[parent].end;
        let within = move |place: Place| (place < end).then_some(place);
        std::iter::successors(within(parent + 1), move |&child| within(self[child].end))
    }

    pub(super) fn descendants(&self, place: Place) -> Range<Place> {
        place + 1..self[place].end
    }

    /// The ancestors, from the parent up to the document.
    pub(super) fn ancestors(&self, place: Place) -> impl Iterator<Item = Place> {
        let parent = |&place: &Place| (place > 0).then(|| self[place].parent);
        std::iter::successors(parent(&place), parent)
    }

    /// The first descendant of this name.
    pub(super) fn find(&self, place: Place, name: &str) -> Option<Place> {
        self.descendants(place)
            .find(|&inner| self[inner].name == name)
    }

    pub(super) fn words(&self, place: Place) -> &[u64] {
        let part = &self[place];
        &self.words[part.before.words as usize..part.after.words as usize]
    }

    pub(super) fn hits(&self, place: Place) -> &[u32] {
        &self.hits[self[place].hit_range()]
    }
}

impl<'a> std::ops::Index<Place> for Outline<'a> {
    type Output = Part<'a>;

    fn index(&self, place: Place) -> &Part<'a> {
        &self.parts[place]
    }
}

/// For each part, the reason for removing it, if there is one.
pub(super) struct Verdicts(Vec<Option<Reason>>);

impl Verdicts {
    pub(super) fn new(page: &Outline<'_>) -> Self {
        Self(vec![None; page.parts.len()])
    }

    pub(super) fn of(&self, place: Place) -> Option<Reason> {
        self.0[place]
    }

    /// A part keeps the first reason that it is given.
    pub(super) fn mark(&mut self, place: Place, reason: Reason) {
        self.0[place].get_or_insert(reason);
    }

    /// The marked parts in `container` that are not inside another marked part.
    pub(super) fn outermost(
        &self,
        page: &Outline<'_>,
        container: Place,
    ) -> impl Iterator<Item = (Place, Reason)> {
        let mut next = 0;
        page.descendants(container).filter_map(move |place| {
            let reason = self.0[place].filter(|_| place >= next)?;
            next = page[place].end;
            Some((place, reason))
        })
    }
}

struct Builder<'a, 'p> {
    outline: Outline<'a>,
    post: &'p PostText,
    totals: Counts,
    runs: Runs,
    open: Place,
    /// The open link, and whether it leads to a place in this page.
    link: Option<(Place, bool)>,
    /// The text before a `<wbr>`, whose last word goes on after it.
    broken_word: String,
}

impl<'a> Builder<'a, '_> {
    fn open(&mut self, node: Ref<'a>) {
        let place = self.outline.parts.len();
        let part = Part {
            node,
            name: tree::name(node),
            parent: self.open,
            end: place + 1,
            before: self.totals,
            after: self.totals,
        };
        if let Some(text) = part.text() {
            if !matches!(self.outline[self.open].name, "script" | "style" | "title") {
                self.add_text(node, text);
            }
        } else if part.name == "a" {
            self.link = part
                .attribute("href")
                .map(|href| (place, href.starts_with('#')));
        } else {
            self.totals.media += u32::from(part.is_media());
            self.totals.code_blocks += u32::from(part.name == "pre");
            self.totals.top_headings += u32::from(part.name == "h1");
        }
        self.outline.parts.push(part);
        self.open = place;
    }

    fn close(&mut self) {
        let (place, end) = (self.open, self.outline.parts.len());
        let part = &mut self.outline.parts[place];
        (part.end, part.after) = (end, self.totals);
        self.open = part.parent;
        self.link.take_if(|(link, _)| *link == place);
    }

    fn add_text(&mut self, node: Ref<'a>, text: &str) {
        let wbr = node
            .next_sibling()
            .filter(|&next| tree::name(next) == "wbr");
        if wbr
            .and_then(|wbr| tree::text(wbr.next_sibling()?))
            .is_some()
        {
            self.broken_word.push_str(text);
        } else if self.broken_word.is_empty() {
            self.add_words(text);
        } else {
            let whole = std::mem::take(&mut self.broken_word) + text;
            self.add_words(&whole);
        }
    }

    fn add_words(&mut self, text: &str) {
        let Outline { words, hits, .. } = &mut self.outline;
        words::each_word(text, |word| {
            words.push(word.hash);
            let run = self
                .runs
                .push(word)
                .and_then(|run| self.post.places.get(&run));
            hits.extend(run);
        });
        let added = words.len() as u32 - self.totals.words;
        (self.totals.words, self.totals.hits) = (words.len() as u32, hits.len() as u32);
        if let Some((_, is_local)) = self.link {
            self.totals.linked_words += added;
            self.totals.locally_linked_words += if is_local { added } else { 0 };
        }
    }
}

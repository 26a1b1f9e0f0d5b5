//! A page as a flat list of its nodes, held against the text of a post.
//!
//! Every part knows the running totals at its start and its end, so a question about all that it
//! contains takes no walk through it.

use std::ops::Range;

use ego_tree::NodeRef;
use ego_tree::iter::Edge;
use scraper::node::Element;
use scraper::{Html, Node};

use crate::built::words::{self, Runs};
use crate::posts::words::PostText;

/// A part's place in [`Outline::parts`].
pub(super) type Place = usize;

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub words: u32,
    /// Those in links, and of these, those in links within the page.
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
    pub node: NodeRef<'a, Node>,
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
        self.node.value().as_element()
    }

    pub(super) fn text(&self) -> Option<&'a str> {
        self.node.value().as_text().map(|text| &**text)
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&'a str> {
        let mut all = self.element()?.attrs();
        all.find(|(found, _)| *found == name)
            .map(|(_, value)| value)
    }

    pub(super) fn classes(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.attribute("class")
            .unwrap_or("")
            .split_ascii_whitespace()
    }

    pub(super) fn has_class(&self, names: &[&str]) -> bool {
        self.classes().any(|class| names.contains(&class))
    }

    pub(super) fn is_heading(&self) -> bool {
        matches!(self.name, "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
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

    /// Of all that it contains.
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

    /// How many words the page has above it.
    pub(super) fn words_before(&self) -> u32 {
        self.before.words
    }

    /// Where its hits are among all of the page.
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

    /// Whether this SVG is a small sign that needs the site's styles.
    pub(super) fn is_icon(&self) -> bool {
        let is_small = |size: &str| {
            let pixels = size.trim_end_matches("px").parse::<f32>();
            size == "1em" || pixels.is_ok_and(|pixels| pixels <= 32.0)
        };
        let mut children = self
            .node
            .children()
            .filter_map(|child| child.value().as_element());
        self.attribute("aria-hidden") == Some("true")
            || self.attribute("width").is_some_and(is_small)
            || self.classes().any(|class| class.contains("icon"))
            || children.all(|child| matches!(child.name(), "use" | "title"))
    }
}

impl<'a> Outline<'a> {
    pub(super) fn new(page: &'a Html, post: &PostText) -> Self {
        let mut builder = Builder {
            outline: Self {
                parts: Vec::with_capacity(page.tree.values().len()),
                words: Vec::new(),
                hits: Vec::new(),
            },
            post,
            totals: Counts::default(),
            runs: Runs::default(),
            open: 0,
            link: None,
        };
        for edge in page.tree.root().traverse() {
            match edge {
                Edge::Open(node) => builder.open(node),
                Edge::Close(_) => builder.close(),
            }
        }
        builder.outline
    }

    pub(super) fn children(&self, parent: Place) -> impl Iterator<Item = Place> {
        let end = self[parent].end;
        let within = move |place: Place| (place < end).then_some(place);
        std::iter::successors(within(parent + 1), move |&child| within(self[child].end))
    }

    pub(super) fn descendants(&self, place: Place) -> Range<Place> {
        place + 1..self[place].end
    }

    /// From its parent up to the document.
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

    pub(super) fn texts(&self, place: Place) -> impl Iterator<Item = &'a str> {
        self.parts[place..self[place].end]
            .iter()
            .filter_map(Part::text)
    }
}

impl<'a> std::ops::Index<Place> for Outline<'a> {
    type Output = Part<'a>;

    fn index(&self, place: Place) -> &Part<'a> {
        &self.parts[place]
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
}

impl<'a> Builder<'a, '_> {
    fn open(&mut self, node: NodeRef<'a, Node>) {
        let place = self.outline.parts.len();
        let part = Part {
            node,
            name: node.value().as_element().map_or("", Element::name),
            parent: self.open,
            end: place + 1,
            before: self.totals,
            after: self.totals,
        };
        if let Some(text) = part.text() {
            if !matches!(self.outline[self.open].name, "script" | "style" | "title") {
                self.add_words(text);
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

//! Cuts a post's body out of its page. Entry points: [`learn_theme`] and [`Page::body`].
//!
//! The post's words show which element holds it (`container`). What stands in there before and
//! after those words is the theme's or a component's (`edges`), and a sample of the site's pages
//! decides which (`votes`). Then `controls` go, and the rest is written out for the cleaner.

mod code;
mod container;
mod controls;
mod edges;
mod ends;
mod notes;
mod outline;
mod pictures;
mod votes;
mod write;

use rayon::prelude::*;

use super::tree::PageTree;
use crate::built::words::{self, KeySet};
use crate::posts::words::PostText;
use crate::syntax::iri::{self, IriRef};
use container::RunCounter;
use controls::Controls;
use edges::{Edges, Header};
use notes::NoteIds;
use outline::{Outline, Place};
pub(super) use votes::Theme;
use votes::{Ballot, Tally};
use write::Writer;

/// A post's page, with what is known of the post.
pub(super) struct Page {
    tree: PageTree,
    address: IriRef,
    post: PostText,
    header: Header,
    /// The only words that may be published, if the post has a locked part.
    open_words: Option<KeySet>,
}

#[derive(Default)]
pub(in crate::body) struct Body {
    pub html: String,
    /// What its relative addresses are relative to.
    pub base: String,
}

/// Lets the pages that `open` gives for `voters` vote. Each is opened twice, so that none is held.
pub(super) fn learn_theme<V: Sync>(
    voters: &[V],
    open: impl Fn(&V) -> Option<Page> + Sync,
) -> Theme {
    let choices: Vec<_> = voters
        .par_iter()
        .filter_map(|voter| Some(open(voter)?.own_choice()))
        .collect();
    let has_text = choices.iter().any(|(_, by_text)| *by_text);
    let mut routes = Tally::default();
    for (route, _) in choices.iter().filter(|(_, by_text)| *by_text == has_text) {
        routes.add(&[*route]);
    }
    let mut theme = Theme::default();
    theme.containers = routes.leaders();

    let ballots: Vec<_> = voters
        .par_iter()
        .filter_map(|voter| Some(open(voter)?.ballot(&theme)))
        .collect();
    for ballot in &ballots {
        theme.count(ballot);
    }
    theme
}

impl Page {
    pub(super) fn new(
        tree: PageTree,
        address: IriRef,
        post: PostText,
        title: &str,
        year: &str,
    ) -> Self {
        Self {
            tree,
            address,
            post,
            open_words: None,
            header: Header {
                title: words::hashes(title),
                year: words::key_of(year),
            },
        }
    }

    /// Where a part of the post is locked, its page has ciphertext or, before a last step of the
    /// site's build, even the text. Then only blocks of `open_words` are kept, and no picture.
    pub(super) fn keep_only(&mut self, open_words: KeySet) {
        self.open_words = Some(open_words);
    }

    pub(super) fn has_selection(&self) -> bool {
        self.tree.selected.is_some()
    }

    /// `key` makes this post's footnote ids differ from every other's.
    pub(super) fn body(&self, theme: &Theme, key: &str) -> Body {
        let page = self.outline();
        let selected = self.selected(&page);
        let container = selected.unwrap_or_else(|| self.container(&page, theme));
        let mut dropped = self.controls(&page, container);
        let edges = Edges::new(&page, &self.post, &self.header, container, &dropped);
        match selected {
            Some(_) => edges.drop_title(&mut dropped),
            None => edges.drop_theme(theme, &mut dropped),
        }
        if let Some(open_words) = &self.open_words {
            drop_all_but(open_words, &page, container, &mut dropped);
        }
        let base = page
            .find(0, "base")
            .and_then(|base| page[base].attribute("href"));
        let notes = NoteIds::new(&page, container, &dropped, key);
        let writer = Writer::new(&page, &dropped, self.address.as_str(), notes);
        Body {
            html: writer.write(container, &self.post),
            base: iri::resolve(self.address.as_str(), base.unwrap_or("")),
        }
    }

    fn outline(&self) -> Outline<'_> {
        Outline::new(&self.tree.html, &self.post)
    }

    fn selected(&self, page: &Outline<'_>) -> Option<Place> {
        let selected = self.tree.selected?;
        page.parts
            .iter()
            .position(|part| part.node.id() == selected)
    }

    /// The route of the container as this page alone suggests it, and whether its text did.
    fn own_choice(&self) -> (u64, bool) {
        let page = self.outline();
        let mut counter = RunCounter::new(&page, self.post.runs.len());
        let place = if counter.has_text() {
            container::by_text(&page, &mut counter)
        } else {
            container::by_markup(&page, &self.header.title)
        };
        (container::routes(&page)[place], counter.has_text())
    }

    /// The element in which the theme puts posts, provided that this one is in it.
    fn container(&self, page: &Outline<'_>, theme: &Theme) -> Place {
        let mut counter = RunCounter::new(page, self.post.runs.len());
        let slack = if counter.has_text() {
            (5 + counter.total / 100).min(counter.total / 2)
        } else {
            counter.total
        };
        let routes = container::routes(page);
        let usual = theme.containers.iter().find_map(|route| {
            let places = page.descendants(0).filter(|&place| routes[place] == *route);
            let holders = places.filter(|&place| counter.holds_all_but(place, slack));
            holders.max_by_key(|&place| (page.hits(place).len(), container::weight(&page[place])))
        });
        usual.unwrap_or_else(|| match counter.total {
            0 => container::by_markup(page, &self.header.title),
            _ => container::by_text(page, &mut counter),
        })
    }

    /// For each part, whether it is left out as a control.
    fn controls(&self, page: &Outline<'_>, container: Place) -> Vec<bool> {
        let mut dropped = vec![false; page.parts.len()];
        let controls = Controls {
            page,
            post: &self.post,
            container,
            address: self.address.as_str(),
        };
        controls.drop_all(&mut dropped);
        pictures::drop_doubles(page, container, &mut dropped);
        dropped
    }

    fn ballot(&self, theme: &Theme) -> Ballot {
        let page = self.outline();
        let container = self.container(&page, theme);
        let dropped = self.controls(&page, container);
        Edges::new(&page, &self.post, &self.header, container, &dropped).ballot()
    }
}

fn drop_all_but(open_words: &KeySet, page: &Outline<'_>, container: Place, dropped: &mut [bool]) {
    for block in page.children(container) {
        let words = page.words(block);
        dropped[block] |= words.is_empty() || !words.iter().all(|word| open_words.contains(word));
    }
    for place in page.descendants(container) {
        let part = &page[place];
        dropped[place] |= !matches!(part.name, "" | "br") && part.counts().words == 0;
    }
}

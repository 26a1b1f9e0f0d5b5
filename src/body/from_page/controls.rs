//! Finds the parts that work only in a browser: tables of contents, heading anchors, buttons and
//! icons.

use std::collections::HashSet;

use super::outline::{Outline, Place, Verdicts};
use crate::body::removal::Reason;
use crate::body::translate::code;
use crate::posts::words::{Mark, PostText};
use crate::syntax::iri;

/// The longest label beside a theme's share links, such as "If you liked this, please share".
const SHARE_LABEL_WORDS: u32 = 12;
/// The longest label above a table of contents or on a copy button.
const LABEL_WORDS: u32 = 5;
/// In a table of contents, one word in ten may be outside the links, such as a section's number.
const UNLINKED_ONE_IN: u32 = 10;
/// An anchor that holds a heading's id is among the first few nodes in it.
const FIRST_NODES: usize = 4;

pub(super) struct Controls<'a> {
    pub page: &'a Outline<'a>,
    pub post: &'a PostText,
    pub container: Place,
    /// The page's own address.
    pub address: &'a str,
}

impl Controls<'_> {
    pub(super) fn verdicts(&self) -> Verdicts {
        let page = self.page;
        let mut verdicts = Verdicts::new(page);
        let headings = self.heading_ids();
        let (mut place, mut heading) = (self.container + 1, None);
        while place < page[self.container].end {
            heading.take_if(|heading: &mut Place| page[*heading].end <= place);
            let part = &page[place];
            if part.is_heading() {
                heading = Some(place);
            }
            let control = match part.name {
                "" => None,
                // A later step of the site's build may still encrypt it.
                _ if part.attribute("data-password").is_some() => {
                    verdicts.mark(place, Reason::Protected);
                    Some(place)
                }
                "a" if self.is_anchor(place, heading, &headings) => Some(place),
                "a" if self.is_share_link(place) => {
                    Some(self.with_wrappers(place, SHARE_LABEL_WORDS))
                }
                "ul" | "ol" | "nav" if self.is_contents(place, &headings) => {
                    Some(self.with_wrappers(place, LABEL_WORDS))
                }
                _ => self.is_control(place).then_some(place),
            };
            place = match control {
                Some(control) => {
                    verdicts.mark(control, Reason::Control);
                    page[control].end
                }
                // Highlighters give their own meaning to classes.
                None if part.name == "pre" => part.end,
                None => place + 1,
            };
        }
        verdicts
    }

    /// The ids by which a heading is linked to: its own, a child's or its section's.
    fn ids_of(&self, heading: Place) -> impl Iterator<Item = &str> {
        let page = self.page;
        let near = page.descendants(heading).take(FIRST_NODES);
        let places = near.chain([heading, page[heading].parent]);
        let names = places.flat_map(|place| ["id", "name"].map(|key| page[place].attribute(key)));
        names.flatten()
    }

    fn heading_ids(&self) -> HashSet<&str> {
        let all = self.page.descendants(0);
        let headings = all.filter(|&place| self.page[place].is_heading());
        headings.flat_map(|heading| self.ids_of(heading)).collect()
    }

    fn leads_to_heading(&self, link: Place, headings: &HashSet<&str>) -> bool {
        let href = self.page[link].attribute("href").unwrap_or("");
        let id = href.strip_prefix('#');
        id.is_some_and(|id| headings.contains(id) || headings.contains(&*iri::decode(id)))
    }

    /// Whether `link` is the symbol in or beside a heading that links to that heading.
    fn is_anchor(&self, link: Place, heading: Option<Place>, headings: &HashSet<&str>) -> bool {
        let (part, counts) = (&self.page[link], self.page[link].counts());
        let Some((_, fragment)) = part.attribute("href").and_then(|href| href.split_once('#'))
        else {
            return false;
        };
        let is_to_heading = headings.contains(fragment) || self.leads_to_heading(link, headings);
        let Some(heading) = heading else {
            // A symbol may have words for screen readers.
            let mut inner = self
                .page
                .descendants(link)
                .flat_map(|place| self.page[place].classes());
            let is_symbol = counts.words == 0
                || inner.any(|class| matches!(class, "sr-only" | "visually-hidden"));
            return is_to_heading && is_symbol && self.page.find(link, "img").is_none();
        };
        // Some themes add a word such as "Permalink". Others make the heading's own words the link.
        let is_added = counts.words < self.page[heading].counts().words
            && counts.hits == 0
            && !self.post.has(Mark::Block(self.page.words(link)))
            && !self.post.has(Mark::Block(self.page.words(heading)));
        // A heading's own id is often the only thing that its empty anchor holds.
        let is_empty = || self.page.descendants(link).is_empty() && part.attribute("id").is_some();
        let is_to_own = || self.ids_of(heading).any(|id| id == iri::decode(fragment));
        let is_symbol = counts.words == 0 || (is_added && is_to_own());
        is_to_heading && is_symbol && !is_empty()
    }

    /// Whether `link` passes this page's address to another site.
    fn is_share_link(&self, link: Place) -> bool {
        let part = &self.page[link];
        let address = part.attribute("href").unwrap_or("");
        let Some((_, query)) = address.split_once('?') else {
            return false;
        };
        let own = self.address.split_once("://").map_or("", |(_, rest)| rest);
        let own = iri::decode(own.trim_end_matches('/').trim_end_matches(".html"));
        let is_in_prose =
            self.page[part.parent].counts().hits > 0 && self.page[part.parent].is_prose();
        !is_in_prose && iri::decode(query).contains(&*own) && !self.post.has(Mark::Link(address))
    }

    /// Whether `list` links to the page's headings and was not typed by the writer.
    fn is_contents(&self, list: Place, headings: &HashSet<&str>) -> bool {
        let counts = self.page[list].counts();
        if counts.words == 0
            || (counts.words - counts.locally_linked_words) * UNLINKED_ONE_IN > counts.words
        {
            return false;
        }
        let links = self
            .page
            .descendants(list)
            .filter(|&place| self.page[place].name == "a");
        let to_headings = links.filter(|&link| self.leads_to_heading(link, headings));
        let count = to_headings.count();
        count > 0 && self.post.local_links < count
    }

    /// The outermost element around `place` that adds at most `label_words` words to it.
    fn with_wrappers(&self, place: Place, label_words: u32) -> Place {
        let own = self.page[place].counts();
        let adds_little = |&outer: &Place| {
            let counts = self.page[outer].counts();
            outer > self.container
                && counts.words - own.words <= label_words
                && counts.hits == own.hits
                && counts.code_blocks == 0
                && counts.media == own.media
        };
        self.page
            .ancestors(place)
            .take_while(adds_little)
            .last()
            .unwrap_or(place)
    }

    fn is_control(&self, place: Place) -> bool {
        let (part, counts) = (&self.page[place], self.page[place].counts());
        let is_for_copying = |class: &str| {
            let mut words = class.split(['-', '_']);
            words.any(|word| matches!(word, "copy" | "clipboard" | "copybtn"))
        };
        let opens_fold = || {
            ["aria-controls", "aria-expanded"]
                .iter()
                .any(|name| part.attribute(name).is_some())
        };
        let is_beside_code = part.parent != self.container
            && self.page[part.parent].counts().code_blocks > counts.code_blocks;
        match part.name {
            "svg" => part.is_icon(),
            // A button is content if it holds a picture that it enlarges, or names a tab or a fold.
            "button" => {
                let is_label = part.attribute("role") == Some("tab")
                    || counts.hits > 0
                    || (counts.words > 0 && opens_fold());
                !is_label && self.page.find(place, "img").is_none()
            }
            "clipboard-copy" | "dialog" | "title" | "meta" | "link" => true,
            // Only a script would give it an address.
            "img" => part
                .attribute("src")
                .is_none_or(|source| source.trim().is_empty()),
            "div" | "span" if is_beside_code && code::is_gutter(part.node) => true,
            _ => {
                let is_small = counts.words < LABEL_WORDS && counts.hits + counts.media == 0;
                is_small && counts.code_blocks == 0 && part.classes().any(is_for_copying)
            }
        }
    }
}

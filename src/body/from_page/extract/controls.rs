//! What serves only in a browser: tables of contents, heading anchors, buttons and icons.

use std::collections::HashSet;

use super::outline::{Outline, Place};
use super::{code, container};
use crate::posts::words::PostText;
use crate::syntax::iri;

pub(super) struct Controls<'a> {
    pub page: &'a Outline<'a>,
    pub post: &'a PostText,
    pub container: Place,
    /// The page's own address.
    pub address: &'a str,
}

impl Controls<'_> {
    pub(super) fn drop_all(&self, dropped: &mut [bool]) {
        let page = self.page;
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
                "a" if self.is_anchor(place, heading, &headings) => Some(place),
                "a" if self.is_share_link(place) => Some(self.with_wrappers(place, 12)),
                "ul" | "ol" | "nav" if self.is_contents(place, &headings) => {
                    Some(self.with_wrappers(place, 5))
                }
                _ => self.is_control(place).then_some(place),
            };
            place = match control {
                Some(control) => {
                    dropped[control] = true;
                    page[control].end
                }
                // Highlighters give their own meaning to classes.
                None if part.name == "pre" => part.end,
                None => place + 1,
            };
        }
    }

    /// The ids by which a heading is linked to: its own, a child's or its section's.
    fn ids_of(&self, heading: Place) -> impl Iterator<Item = &str> {
        let page = self.page;
        let near = page.descendants(heading).take(4);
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

    /// The sign in or beside a heading that links to it.
    fn is_anchor(&self, link: Place, heading: Option<Place>, headings: &HashSet<&str>) -> bool {
        let (part, counts) = (&self.page[link], self.page[link].counts());
        let Some((_, fragment)) = part.attribute("href").and_then(|href| href.split_once('#'))
        else {
            return false;
        };
        let is_to_heading = headings.contains(fragment) || self.leads_to_heading(link, headings);
        let Some(heading) = heading else {
            // Its only words are for screen readers.
            let mut inner = self.page.descendants(link).map(|place| &self.page[place]);
            let is_sign = counts.words == 0
                || inner.any(|part| part.has_class(&["sr-only", "visually-hidden"]));
            return is_to_heading && is_sign && self.page.find(link, "img").is_none();
        };
        let is_whole_heading = counts.words == self.page[heading].counts().words;
        // A heading's own id is often the only thing that its empty anchor holds.
        let is_empty = || self.page.descendants(link).is_empty() && part.attribute("id").is_some();
        let is_to_own = || self.ids_of(heading).any(|id| id == iri::decode(fragment));
        let is_sign = counts.words == 0 || (!is_whole_heading && is_to_own());
        is_to_heading && is_sign && !is_empty()
    }

    /// A link that hands this page's address to another site.
    fn is_share_link(&self, link: Place) -> bool {
        let part = &self.page[link];
        let Some((_, query)) = part.attribute("href").and_then(|href| href.split_once('?')) else {
            return false;
        };
        let own = self.address.split_once("://").map_or("", |(_, rest)| rest);
        let own = iri::decode(own.trim_end_matches('/').trim_end_matches(".html"));
        let is_in_prose =
            self.page[part.parent].counts().hits > 0 && self.page[part.parent].is_prose();
        !is_in_prose && iri::decode(query).contains(&*own)
    }

    /// A list of links to the page's headings, unless the writer typed it.
    fn is_contents(&self, list: Place, headings: &HashSet<&str>) -> bool {
        let counts = self.page[list].counts();
        if counts.words == 0 || counts.locally_linked_words * 10 < counts.words * 9 {
            return false;
        }
        let links = self
            .page
            .descendants(list)
            .filter(|&place| self.page[place].name == "a");
        let to_headings = links
            .take(50)
            .filter(|&link| self.leads_to_heading(link, headings));
        let count = to_headings.count();
        count > 0 && self.post.local_links < count
    }

    /// The outermost element around `place` that adds only a label of some words to it.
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

    /// Whether something hidden follows it. The cleaner keeps that only if it sees what opens it.
    fn opens_fold(&self, button: Place) -> bool {
        let after = self.page[button].end..self.page[self.container].end;
        let mut next = after.map(|place| &self.page[place]).take(8);
        let next = next.find(|part| part.element().is_some());
        next.is_some_and(|part| code::is_hidden(part) && container::weight(part) > 0)
    }

    fn is_control(&self, place: Place) -> bool {
        let (part, counts) = (&self.page[place], self.page[place].counts());
        let is_for_copying = |class: &str| {
            let mut words = class.split(['-', '_']);
            words.any(|word| matches!(word, "copy" | "clipboard" | "copybtn"))
        };
        match part.name {
            "svg" => part.is_icon(),
            // One may hold a picture that it enlarges, or name a tab or a fold.
            "button" => {
                let is_label = part.attribute("role") == Some("tab")
                    || counts.hits > 0
                    || self.opens_fold(place);
                !is_label && self.page.find(place, "img").is_none()
            }
            "clipboard-copy" | "dialog" | "title" | "meta" | "link" => true,
            "div" | "span"
                if part.parent != self.container && code::is_gutter(self.page, place) =>
            {
                true
            }
            // A later step of the site's build may have yet to encrypt it.
            _ if part.attribute("data-password").is_some() => true,
            _ => {
                let is_small = counts.words <= 3 && counts.hits + counts.media == 0;
                is_small && counts.code_blocks == 0 && part.classes().any(is_for_copying)
            }
        }
    }
}

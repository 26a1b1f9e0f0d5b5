//! The title and the date that a theme shows above a post.

use super::outline::{Outline, Place};
use crate::built::words;
use crate::posts::Post;
use crate::posts::words::{Mark, PostText};

/// A theme may add this many words to a title, such as a prompt or a number.
const ADDED_WORDS: usize = 3;
/// A header with a date line, a description and tags has fewer words than this besides the title.
const HEADER_WORDS: usize = 120;
/// The longest date line, such as "Updated on Monday, 1 January 2024 by A. Writer".
const DATE_WORDS: usize = 12;

/// The title and date from the front matter, as words to look for.
pub(super) struct Header {
    /// The words of the title.
    pub title: Vec<u64>,
    /// The word for the year of publication.
    year: Option<u64>,
}

impl Header {
    pub(super) fn of(post: &Post) -> Self {
        Self {
            title: words::hashes(&post.title),
            year: words::key_of(&post.published.year().to_string()),
        }
    }

    pub(super) fn is_title(&self, page: &Outline<'_>, post: &PostText, place: Place) -> bool {
        let (part, words, title) = (&page[place], page.words(place), &self.title);
        // The writer's own first heading may contain the title too.
        let contains_title = || {
            words.len() <= title.len() + ADDED_WORDS
                && words.windows(title.len()).any(|some| some == title)
                && !post.has(Mark::Block(words))
        };
        !title.is_empty()
            && part.counts().media == 0
            && (part.is_heading() || !part.is_prose() || part.counts().hits == 0)
            && (words == title || (part.counts().top_headings > 0 && contains_title()))
    }

    /// Whether it is the title's heading, or a header around that.
    pub(super) fn holds_title(&self, page: &Outline<'_>, post: &PostText, place: Place) -> bool {
        let is_heading =
            |inner: Place| page[inner].is_heading() && self.is_title(page, post, inner);
        let is_header = page.words(place).len() < self.title.len() + HEADER_WORDS;
        self.is_title(page, post, place) || (is_header && page.descendants(place).any(is_heading))
    }

    /// Whether it is a few words with the post's year, and no heading, list or quote.
    pub(super) fn is_date(&self, page: &Outline<'_>, place: Place) -> bool {
        let (part, words) = (&page[place], page.words(place));
        let has_year = self.year.is_some_and(|year| words.contains(&year));
        has_year && words.len() <= DATE_WORDS && (part.name == "p" || !part.is_prose())
    }
}

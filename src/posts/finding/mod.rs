//! Finds each candidate's page by its words and its title. Entry point: [`find`].
//!
//! A post is known by a small sample of its runs of words. The page at its permalink is tried
//! first. If any post is left, all other pages are scanned once against an index of the samples.

mod copies;
mod evidence;
pub(super) mod explain;
mod facts;
mod index;
mod search;

use std::collections::{HashMap, HashSet};

use super::candidate::{Candidate, Origin};
use super::choosing::own_name;
use super::reading::Reading;
use crate::built::BuiltSite;
use crate::built::folder::{self, PageList};
use crate::built::scan::{DateSource, Scan};
use crate::diagnostic::Diagnostic;
use crate::syntax::paths;
use evidence::{Wanted, name_key};
pub(super) use facts::beside_page;
use search::Search;
pub(super) use search::Tally;

/// Gives each of `all` its page, if it has one.
pub(super) fn find(
    reading: &Reading<'_>,
    built: &BuiltSite,
    names: &PageNames,
    all: &mut [Candidate],
) -> Result<Tally, Diagnostic> {
    let pages = PageList {
        listing: &built.listing,
        url: &reading.site.url,
    };
    // Nearly every site has a README, for which no page should have to be read.
    let is_wanted = |one: &Candidate| {
        one.origin == Origin::PostFolder
            || one.post.published.is_some()
            || !names.like(&one.post.file).is_empty()
    };
    let places: Vec<usize> = (0..all.len())
        .filter(|&place| is_wanted(&all[place]))
        .collect();
    let wanted: Vec<_> = places
        .iter()
        .map(|&place| Wanted::new(&all[place], reading.site, &pages))
        .collect();
    let search = Search {
        pages: &pages,
        built,
        wanted: &wanted,
        facts: facts::Asking::new(reading.site, built),
    };
    let (matches, tally) = search.run()?;
    for (place, found) in places.into_iter().zip(matches) {
        all[place].page = found.map(|found| found.page);
        all[place].sample = Box::default();
    }
    Ok(tally)
}

/// The pages of the built site by their last names.
pub(super) struct PageNames(HashMap<u64, Vec<usize>>);

impl PageNames {
    pub(super) fn of(pages: &PageList<'_>) -> Self {
        let mut names: HashMap<u64, Vec<usize>> = HashMap::new();
        for (place, path) in pages.listing.pages.iter().enumerate() {
            if let Some(key) = name_key(paths::page_of(path)) {
                names.entry(key).or_default().push(place);
            }
        }
        Self(names)
    }

    /// The pages that are named like `file`.
    fn like(&self, file: &str) -> &[usize] {
        let pages = name_key(own_name(file)).and_then(|key| self.0.get(&key));
        pages.map_or(&[], Vec::as_slice)
    }

    /// The first of them that is not `taken`.
    pub(super) fn page_for(&self, file: &str, taken: &HashSet<usize>) -> Option<usize> {
        self.like(file)
            .iter()
            .copied()
            .find(|page| !taken.contains(page))
    }
}

/// Whether the page marks a date as that of its publication. A list has the dates of other posts.
pub(super) fn has_date(pages: &PageList<'_>, page: usize) -> bool {
    let Ok(page) = folder::read_page(&pages.listing.folder, pages.path(page)) else {
        return false;
    };
    let dates = Scan::of(&page.text, |_| {}).dates;
    dates
        .first()
        .is_some_and(|(source, _)| *source != DateSource::FirstTime)
}

//! Gives each post the page that fits it best, and no page to two posts.

use std::cmp::Reverse;
use std::collections::HashMap;

use rayon::prelude::*;

use super::evidence::{self, Doubt, Fit, Seen, Wanted};
use super::facts;
use super::index::Index;
use crate::built::folder::{self, PageList};
use crate::built::scan::Scan;
use crate::built::words::KeySet;
use crate::diagnostic::Diagnostic;
use crate::posts::pages::PageFacts;
use crate::syntax::date::Zone;
use crate::syntax::paths;

pub(super) struct Match {
    pub page: usize,
    pub fit: Fit,
    pub facts: PageFacts,
    /// The page's canonical address, where that suggests a wrong folder or `url`.
    pub shifted: Option<String>,
}

pub(super) struct Outcome {
    /// For each wanted post.
    pub matches: Vec<Option<Match>>,
    /// How many pages have scripts and next to no text.
    pub blank_pages: usize,
    /// How many have a post's title in their head.
    pub titled_pages: usize,
    /// The pages that were too large to be read to their end.
    pub cut_short: Vec<usize>,
}

#[derive(Default)]
struct Searched {
    candidates: Vec<(usize, Match)>,
    is_blank: bool,
    is_titled: bool,
    is_cut_short: bool,
}

pub(super) struct Search<'a> {
    pub pages: &'a PageList<'a>,
    pub wanted: &'a [Wanted<'a>],
    pub zone: &'a Zone,
}

impl Search<'_> {
    pub(super) fn run(&self) -> Result<Outcome, Diagnostic> {
        let mut outcome = Outcome {
            matches: self.try_guesses(),
            blank_pages: 0,
            titled_pages: 0,
            cut_short: Vec::new(),
        };
        if outcome.matches.iter().all(Option::is_some) {
            return Ok(outcome);
        }

        let mut is_taken = vec![false; self.pages.listing.pages.len()];
        for found in outcome.matches.iter().flatten() {
            is_taken[found.page] = true;
        }
        let index = Index::new(self.wanted);
        let free = (0..is_taken.len())
            .into_par_iter()
            .filter(|&page| !is_taken[page]);
        let searched: Vec<_> = free
            .map(|page| (page, self.search(page, &index, &outcome.matches)))
            .collect();
        let mut candidates = Vec::new();
        for (page, searched) in searched {
            let searched = searched?;
            candidates.extend(searched.candidates);
            outcome.blank_pages += usize::from(searched.is_blank);
            outcome.titled_pages += usize::from(searched.is_titled);
            if searched.is_cut_short {
                outcome.cut_short.push(page);
            }
        }
        self.assign(candidates, &mut outcome.matches, is_taken);
        Ok(outcome)
    }

    /// Where the permalink rule is right, no other page has to be read.
    fn try_guesses(&self) -> Vec<Option<Match>> {
        let mut claims: HashMap<usize, usize> = HashMap::new();
        for page in self.wanted.iter().filter_map(|wanted| wanted.guess) {
            *claims.entry(page).or_default() += 1;
        }
        let try_guess = |wanted: &Wanted<'_>| {
            let place = wanted.guess.filter(|page| claims[page] == 1)?;
            let sample: KeySet = wanted.sample.iter().copied().collect();
            // A page that cannot be read is reported by the search.
            let (page, _) = self.see(place, |run| sample.contains(&run)).ok()?;
            let fit = evidence::fit(wanted, &page, false)?;
            let is_certain = fit.doubt.is_none() && page.is_plainly_of(wanted);
            is_certain.then(|| self.pair(wanted, &page, fit))
        };
        self.wanted.par_iter().map(try_guess).collect()
    }

    /// Also says whether the page was cut short.
    fn see(
        &self,
        place: usize,
        is_wanted: impl Fn(u64) -> bool,
    ) -> Result<(Seen<'_>, bool), Diagnostic> {
        let page = folder::read_page(&self.pages.listing.folder, &self.pages.listing.pages[place])?;
        let mut runs = KeySet::default();
        let scan = Scan::of(&page.text, |run| {
            if is_wanted(run) {
                runs.insert(run);
            }
        });
        Ok((Seen::new(place, scan, runs, self.pages), page.is_cut_short))
    }

    fn search(
        &self,
        place: usize,
        index: &Index,
        settled: &[Option<Match>],
    ) -> Result<Searched, Diagnostic> {
        let (page, is_cut_short) = self.see(place, |run| index.has(run))?;
        let posts = index.posts_for(&page);
        let is_held = |post: usize| {
            let wanted = &self.wanted[post];
            wanted.has_text() && wanted.share_in(&page.runs) >= 60
        };
        let held = posts.iter().filter(|&&post| is_held(post)).count();
        let mut searched = Searched {
            is_blank: page.is_blank() && !page.scan.is_redirect,
            is_cut_short,
            ..Searched::default()
        };
        for post in posts.into_iter().filter(|&post| settled[post].is_none()) {
            let wanted = &self.wanted[post];
            searched.is_titled |= wanted.titles().any(|key| page.titles.contains(&key));
            if let Some(fit) = evidence::fit(wanted, &page, held > usize::from(is_held(post))) {
                searched
                    .candidates
                    .push((post, self.pair(wanted, &page, fit)));
            }
        }
        Ok(searched)
    }

    fn pair(&self, wanted: &Wanted<'_>, page: &Seen<'_>, fit: Fit) -> Match {
        Match {
            page: page.place,
            fit,
            facts: facts::of(wanted, page, self.pages, self.zone),
            shifted: facts::shifted_address(page, self.pages),
        }
    }

    /// The best fits choose first. Of equal pages the shortest path wins, since a translation or
    /// another copy adds to the original's.
    fn assign(
        &self,
        mut candidates: Vec<(usize, Match)>,
        matches: &mut [Option<Match>],
        mut is_taken: Vec<bool>,
    ) {
        const TOO_CLOSE: usize = 10;
        let path = |found: &Match| paths::page_of(&self.pages.listing.pages[found.page]);
        candidates.sort_by_key(|(post, found)| {
            (
                Reverse(found.fit.score),
                path(found).len(),
                found.page,
                *post,
            )
        });
        let mut runners_up = Vec::new();
        for (post, found) in candidates {
            if matches[post].is_some() {
                runners_up.push((post, found));
            } else if !std::mem::replace(&mut is_taken[found.page], true) {
                matches[post] = Some(found);
            }
        }
        for (post, other) in runners_up {
            let Some(best) = &mut matches[post] else {
                continue;
            };
            let is_copy = path(&other).contains(path(best));
            if !is_taken[other.page] && !is_copy && best.fit.score - other.fit.score < TOO_CLOSE {
                best.fit.doubt.get_or_insert(Doubt::Rival(other.page));
            }
        }
    }
}

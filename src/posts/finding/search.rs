//! Gives each post the page that fits it best, and no page to two posts.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::evidence::{self, Fit, Seen, Wanted, points};
use super::facts::Asking;
use super::index::Index;
use crate::built::BuiltSite;
use crate::built::folder::{self, PageList};
use crate::built::scan::Scan;
use crate::built::words::KeySet;
use crate::diagnostic::Diagnostic;
use crate::posts::candidate::{Doubt, Origin, PostPage};
use crate::syntax::paths;

/// Scores that differ by less than the weakest clue's points do not tell two pages apart.
const TOO_CLOSE: usize = points::OPEN_TO_SEARCH_ENGINES;
/// A copy of a post outside the post folders takes the post's page only if the page has a third
/// more of the copy's words.
const STRAY_PENALTY: usize = 33 * points::EACH_PERCENT_OF_TEXT;

pub(super) struct Match {
    pub page: Box<PostPage>,
    fit: Fit,
}

/// What the search saw of the pages that it read.
#[derive(Default)]
pub(in crate::posts) struct Tally {
    /// How many pages have scripts and next to no text.
    pub blank_pages: usize,
    /// How many have a post's title in their head.
    pub titled_pages: usize,
    /// The pages that were too large to be read to their end.
    pub cut_short: Vec<usize>,
}

#[derive(Default)]
struct Searched {
    pairs: Vec<(usize, Match)>,
    is_blank: bool,
    is_titled: bool,
    is_cut_short: bool,
}

pub(super) struct Search<'a> {
    pub pages: &'a PageList<'a>,
    pub built: &'a BuiltSite,
    pub wanted: &'a [Wanted<'a>],
    pub facts: Asking<'a>,
}

impl<'a> Search<'a> {
    /// The page of each wanted post.
    pub(super) fn run(&self) -> Result<(Vec<Option<Match>>, Tally), Diagnostic> {
        let (mut matches, mut tally) = (self.try_guesses(), Tally::default());
        if matches.iter().all(Option::is_some) {
            return Ok((matches, tally));
        }

        let mut is_taken = vec![false; self.pages.listing.pages.len()];
        for found in matches.iter().flatten() {
            is_taken[found.page.place] = true;
        }
        let index = Index::new(self.wanted);
        let free = (0..is_taken.len())
            .into_par_iter()
            .filter(|&page| !is_taken[page]);
        let searched: Vec<_> = free
            .map(|page| (page, self.search(page, &index, &matches)))
            .collect();
        let mut pairs = Vec::new();
        for (page, searched) in searched {
            let searched = searched?;
            pairs.extend(searched.pairs);
            tally.blank_pages += usize::from(searched.is_blank);
            tally.titled_pages += usize::from(searched.is_titled);
            if searched.is_cut_short {
                tally.cut_short.push(page);
            }
        }
        self.assign(pairs, &mut matches, is_taken);
        Ok((matches, tally))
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
            let fit = evidence::fit(wanted, &page, 0)?;
            let is_certain = fit.doubt.is_none() && page.is_plainly_of(wanted);
            is_certain.then(|| self.pair(wanted, &page, fit))
        };
        self.wanted.par_iter().map(try_guess).collect()
    }

    /// Scans a page, and also says whether it was too large to be read to its end.
    fn see(
        &self,
        place: usize,
        is_wanted: impl Fn(u64) -> bool,
    ) -> Result<(Seen<'_>, bool), Diagnostic> {
        let page = folder::read_page(&self.pages.listing.folder, self.pages.path(place))?;
        let mut runs = KeySet::default();
        let scan = Scan::of(&page.text, |run| {
            if is_wanted(run) {
                runs.insert(run);
            }
        });
        Ok((
            Seen::new(place, scan, runs, self.pages, self.built),
            page.is_cut_short,
        ))
    }

    fn search(
        &self,
        place: usize,
        index: &Index,
        settled: &[Option<Match>],
    ) -> Result<Searched, Diagnostic> {
        let (page, is_cut_short) = self.see(place, |run| index.has(run))?;
        let posts = index.posts_for(&page);
        let is_held = |post: usize| self.wanted[post].is_whole_in(&page);
        let held = posts.iter().filter(|&&post| is_held(post)).count();
        let mut searched = Searched {
            is_blank: page.is_blank() && !page.scan.is_redirect,
            is_cut_short,
            ..Searched::default()
        };
        for post in posts.into_iter().filter(|&post| settled[post].is_none()) {
            let wanted = &self.wanted[post];
            searched.is_titled |= wanted.titles().any(|key| page.titles.contains(&key));
            if let Some(fit) = evidence::fit(wanted, &page, held - usize::from(is_held(post))) {
                searched.pairs.push((post, self.pair(wanted, &page, fit)));
            }
        }
        Ok(searched)
    }

    fn pair(&self, wanted: &Wanted<'_>, page: &Seen<'_>, fit: Fit) -> Match {
        let page = Box::new(self.facts.of(wanted, page, self.pages, fit.doubt));
        Match { page, fit }
    }

    /// The best fits choose first. Of equal pages the shortest path wins, since a translation or
    /// another copy adds to the original's. Of equal files, that in a post folder wins.
    fn assign(
        &self,
        mut pairs: Vec<(usize, Match)>,
        matches: &mut [Option<Match>],
        mut is_taken: Vec<bool>,
    ) {
        self.mark_usual_folders(&mut pairs, matches);
        pairs.sort_by_key(|(post, found)| {
            let is_stray = self.wanted[*post].origin == Origin::Elsewhere;
            let score = found
                .fit
                .score
                .saturating_sub(usize::from(is_stray) * STRAY_PENALTY);
            (
                Reverse(score),
                self.path_of(found).len(),
                found.page.place,
                *post,
            )
        });
        let mut runners_up = Vec::new();
        for (post, found) in pairs {
            if matches[post].is_some() {
                runners_up.push((post, found));
            } else if !std::mem::replace(&mut is_taken[found.page.place], true) {
                matches[post] = Some(found);
            }
        }
        for (post, other) in runners_up {
            if let Some(best) = &mut matches[post]
                && !is_taken[other.page.place]
            {
                self.weigh(best, other);
                is_taken[best.page.place] = true;
            }
        }
    }

    /// Puts `other` in the place of `best` if it is the version that the site publishes, and doubts
    /// `best` if nothing tells them apart.
    fn weigh(&self, best: &mut Match, mut other: Match) {
        if let Some((first, second)) = best.fit.version.zip(other.fit.version) {
            if second.beats(first) {
                std::mem::swap(best, &mut other);
            }
            if first.differs_clearly(second) {
                return;
            }
            // The fuller page may be for members, or the shorter one may be left from an old build.
            // A copy for members adds a folder to the public page's path.
            if first.standing == second.standing && second.shows_less_than(first) {
                if self.path_of(best).contains(self.path_of(&other)) {
                    std::mem::swap(best, &mut other);
                }
                best.page.doubt = Some(Doubt::Rival(other.page.place));
                return;
            }
        }
        let is_copy = self.path_of(&other).contains(self.path_of(best));
        if !is_copy && best.fit.score.abs_diff(other.fit.score) < TOO_CLOSE {
            best.page
                .doubt
                .get_or_insert(Doubt::Rival(other.page.place));
        }
    }

    /// Marks the pages that lie in a folder with the page of a post that has no other to choose from.
    fn mark_usual_folders(&self, pairs: &mut [(usize, Match)], settled: &[Option<Match>]) {
        let mut choices = vec![0; settled.len()];
        pairs.iter().for_each(|(post, _)| choices[*post] += 1);
        let only = pairs
            .iter()
            .filter(|(post, _)| choices[*post] == 1)
            .map(|(_, found)| found);
        let folder = |found: &Match| paths::folder_of(self.path_of(found));
        let usual: HashSet<&str> = only.chain(settled.iter().flatten()).map(folder).collect();
        for (_, found) in pairs {
            let is_usual = usual.contains(folder(found));
            if let Some(version) = &mut found.fit.version {
                version.standing.is_among_posts = is_usual;
            }
        }
    }

    fn path_of(&self, found: &Match) -> &'a str {
        paths::page_of(self.pages.path(found.page.place))
    }
}

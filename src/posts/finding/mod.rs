//! Finds each post's page by its words and its title. Entry point: [`find_pages`].
//!
//! A post is known by a small sample of its runs of words. The page at its permalink is tried
//! first. If any post is left, all other pages are scanned once against an index of the samples.

mod evidence;
mod explain;
mod facts;
mod index;
mod search;

use std::collections::HashMap;

use rayon::prelude::*;

use super::catalog::Catalog;
use super::pages::PageFacts;
use super::post::{Exposure, Post};
use super::reading::Reading;
use super::words::PostText;
use crate::atom::LanguageTag;
use crate::built::BuiltSite;
use crate::built::folder::PageList;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::settings::BuiltSettings;
use crate::syntax::date::Timestamp;
use evidence::{Doubt, Wanted};
use search::Search;

const SAMPLE_SIZE: usize = 32;

/// The page of each post that has one, by the post's file.
pub(crate) type FoundPages = HashMap<String, FoundPage>;

pub(crate) struct FoundPage {
    /// Its path from the built folder.
    pub path: String,
    /// It may be another post's, and a warning has said so.
    pub is_doubtful: bool,
}

/// Finds the page of each post of `catalog`, and gives the post what that page says.
pub(crate) fn find_pages(
    built: &BuiltSettings,
    site: &BuiltSite,
    reading: &Reading<'_>,
    catalog: &mut Catalog,
    findings: &mut Findings,
) -> Result<FoundPages, Diagnostic> {
    let posts = catalog.awaiting_pages(reading.folders);
    let found = find(reading, site, &posts, findings);
    let found = found.map_err(|error| built.suggest_folder(error))?;
    let (mut pages, mut facts) = (HashMap::new(), HashMap::new());
    for found in found {
        let page = FoundPage {
            path: found.path,
            is_doubtful: found.is_doubtful,
        };
        pages.insert(found.post.file.clone(), page);
        facts.insert(found.post.file.clone(), found.facts);
    }
    catalog.take_from_pages(reading, facts, findings);
    Ok(pages)
}

struct Found<'a> {
    pub post: &'a Post,
    /// The page's path from the built folder.
    pub path: String,
    pub facts: PageFacts,
    pub is_doubtful: bool,
}

/// Those of `posts` that have a page, in their order.
fn find<'a>(
    reading: &Reading<'a>,
    site: &BuiltSite,
    posts: &[&'a Post],
    findings: &mut Findings,
) -> Result<Vec<Found<'a>>, Diagnostic> {
    let pages = PageList {
        listing: &site.listing,
        url: &reading.site.url,
    };
    let wanted: Vec<_> = posts
        .par_iter()
        .map(|post| wanted(reading, post, &pages))
        .collect();
    let wanted = wanted.into_iter().collect::<Result<Vec<_>, _>>()?;
    let search = Search {
        pages: &pages,
        wanted: &wanted,
        zone: &reading.site.zone,
    };
    let outcome = search.run()?;
    for &page in &outcome.cut_short {
        findings.push(explain::cut_short(&pages, page));
    }

    // Drafts need have no page, and a file without a date may be no post.
    let has_dates = posts.iter().any(|post| post.published != Timestamp::EPOCH);
    let (mut expected, mut trusted) = (0, 0);
    for (post, found) in posts.iter().zip(&outcome.matches) {
        if !post.is_draft && (post.published != Timestamp::EPOCH || !has_dates) {
            let doubt = found.as_ref().map(|found| found.fit.doubt);
            expected += 1;
            trusted += usize::from(doubt.is_some_and(|doubt| doubt != Some(Doubt::LacksText)));
        }
    }
    explain::check_site(&pages, &outcome, trusted, expected)?;
    if let Some(warning) = explain::shifted_site(&pages, &outcome.matches) {
        findings.push(warning);
    }

    let mut all = Vec::with_capacity(posts.len());
    for (post, found) in posts.iter().zip(outcome.matches) {
        let Some(found) = found else { continue };
        if let Some(doubt) = found.fit.doubt {
            findings.push(explain::doubtful(&pages, found.page, doubt).in_file(&post.file));
        }
        all.push(Found {
            post,
            path: pages.listing.pages[found.page].clone(),
            facts: found.facts,
            is_doubtful: found.fit.doubt.is_some(),
        });
    }
    Ok(all)
}

fn wanted<'a>(
    reading: &Reading<'a>,
    post: &'a Post,
    pages: &PageList<'_>,
) -> Result<Wanted<'a>, Diagnostic> {
    // The page of a locked post has none of its words.
    let sample = if post.exposure == Exposure::Locked {
        Box::default()
    } else {
        PostText::of(reading, post)?.sample(SAMPLE_SIZE)
    };
    let language = post.language(reading.site).map(LanguageTag::as_str);
    Ok(Wanted::new(post, sample, language, pages))
}

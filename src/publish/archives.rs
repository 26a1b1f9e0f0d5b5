//! Archive pages (RFC 5005 section 4).
//!
//! The lock says which page each post is on, so a page never changes its set of entries. A
//! backdated post goes on a new page, and not among those of its own time.

use super::planned_feed::PlannedFeed;
use crate::atom::{Element, HISTORY};
use crate::identity::{Assignment, TrackedPost};
use crate::site::settings::SiteInfo;

fn path(page: usize) -> String {
    format!("feeds/archive/{page}.atom")
}

/// The pages behind `main`, which gets a link to the newest. `picked` is all the posts that it
/// could hold, in its order, and `limit` is the size of a page.
pub(super) fn plan(
    site: &SiteInfo,
    picked: &[usize],
    limit: usize,
    assignment: &mut Assignment<'_>,
    main: &mut PlannedFeed,
) -> Vec<PlannedFeed> {
    // A page whose posts are all deleted stays, empty, to keep the chain whole.
    let known_pages = assignment.records().filter_map(|record| record.archive);
    let last_known = known_pages.max().unwrap_or(0);
    let last_page = fill_pages(&mut assignment.posts, picked, last_known, limit);
    if last_page > 0 {
        main.link("prev-archive", &path(last_page), site);
    }

    let posts = &assignment.posts;
    let mut members = vec![Vec::new(); last_page];
    for &index in picked {
        if let Some(page) = posts[index].record.archive {
            members[page - 1].push(index);
        }
    }
    let page = |(number, members): (usize, Vec<usize>)| {
        let id = main.head.id.clone();
        let mut page = PlannedFeed::new(site, id, path(number), main.style, posts, members);
        let gone = assignment.rest.records.iter();
        page.date_by_removals(gone.filter(|record| record.archive == Some(number)));
        let mark = Element::empty("fh:archive", HISTORY, &[]);
        page.head.metadata.extensions.push(mark);
        page.link("current", &main.path, site);
        if number > 1 {
            page.link("prev-archive", &path(number - 1), site);
        }
        if number < last_page {
            page.link("next-archive", &path(number + 1), site);
        }
        page
    };
    (1..).zip(members).map(page).collect()
}

/// Makes pages, from the end of `picked`, until every post is on one or among the first `limit`.
fn fill_pages(
    posts: &mut [TrackedPost<'_>],
    picked: &[usize],
    mut last_page: usize,
    limit: usize,
) -> usize {
    let unplaced: Vec<usize> = (0..picked.len())
        .rev()
        .filter(|&position| posts[picked[position]].record.archive.is_none())
        .collect();
    for page in unplaced.chunks(limit).take_while(|page| page[0] >= limit) {
        last_page += 1;
        for &position in page {
            posts[picked[position]].record.archive = Some(last_page);
        }
    }
    last_page
}

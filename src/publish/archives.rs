//! Archive pages (RFC 5005 section 4).
//!
//! The lock says which page each post is on, so a page never changes its set of entries. A
//! backdated post goes on a new page, and not among those of its own time.

use super::plan::PlannedFeed;
use crate::atom::{Element, HISTORY};
use crate::identity::{Lock, TrackedPost};
use crate::site::settings::Settings;

fn path(page: usize) -> String {
    format!("feeds/archive/{page}.atom")
}

/// Makes pages, oldest posts first, until every post is on one or among the `limit` newest.
fn fill_pages(posts: &mut [TrackedPost<'_>], mut last_page: usize, limit: usize) -> usize {
    let unplaced: Vec<usize> = (0..posts.len())
        .rev()
        .filter(|&index| posts[index].record.archive.is_none())
        .collect();
    for page in unplaced.chunks(limit).take_while(|page| page[0] >= limit) {
        last_page += 1;
        page.iter()
            .for_each(|&index| posts[index].record.archive = Some(last_page));
    }
    last_page
}

pub(super) fn plan(
    settings: &Settings,
    posts: &mut [TrackedPost<'_>],
    lock: &Lock,
    main: &mut PlannedFeed,
) -> Vec<PlannedFeed> {
    // A page whose posts are all deleted stays, empty, to keep the chain whole.
    let records = posts
        .iter()
        .map(|tracked| &tracked.record)
        .chain(&lock.records);
    let last_page = records
        .filter_map(|record| record.archive)
        .max()
        .unwrap_or(0);
    let last_page = fill_pages(posts, last_page, settings.feed.limit);
    let mut members = vec![Vec::new(); last_page];
    for (index, page) in posts
        .iter()
        .enumerate()
        .filter_map(|(index, tracked)| Some((index, tracked.record.archive?)))
    {
        members[page - 1].push(index);
    }
    if last_page > 0 {
        main.link("prev-archive", &path(last_page), settings);
    }
    let page = |(number, members): (usize, Vec<usize>)| {
        let mut page = PlannedFeed {
            is_archive: true,
            ..PlannedFeed::new(settings, lock.main_feed(), path(number), posts, members)
        };
        page.head
            .metadata
            .extensions
            .push(Element::empty("fh:archive", HISTORY, &[]));
        page.link("current", &settings.feed.path, settings);
        if number > 1 {
            page.link("prev-archive", &path(number - 1), settings);
        }
        if number < last_page {
            page.link("next-archive", &path(number + 1), settings);
        }
        page
    };
    (1..).zip(members).map(page).collect()
}

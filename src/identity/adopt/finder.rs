//! Which post each item of an old feed is. Entry point: [`find_posts`].

use std::collections::{HashMap, HashSet};

use crate::built::feeds::{SeenFeed, SeenItem, link_key, site_name, title_key};
use crate::posts::Post;
use crate::syntax::iri::{Parts, SiteUrl};

/// As far as a wrong time zone can move a post.
const ZONE_SECONDS: u64 = 26 * 3600;
/// More posts than this with one title and nearly one time cannot be told apart.
const MOST_OF_A_TITLE: usize = 64;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Found {
    /// Its index.
    pub post: usize,
    /// Or else by its title and date.
    pub by_link: bool,
}

/// For each item of `feed`, the one of `posts` that it is.
pub(crate) fn find_posts(posts: &[Post], feed: &SeenFeed, url: &SiteUrl) -> Vec<Option<Found>> {
    let finder = Finder::new(posts, url);
    let (site, home) = (site_name(url.host()), feed.host());
    let is_at_home = |item: &SeenItem| {
        let host = item.host();
        host.is_none() || host == home || host.as_ref() == Some(&site)
    };
    let by_path: Vec<Option<usize>> = feed.items.iter().map(|item| finder.by_link(item)).collect();
    let items = || feed.items.iter().zip(by_path.iter().copied());
    let linked: HashSet<usize> = by_path.iter().flatten().copied().collect();
    let at_home = items().filter(|(item, _)| is_at_home(item));
    let linked_at_home: HashSet<usize> = at_home.filter_map(|(_, post)| post).collect();

    let find = |(item, by_path): (&SeenItem, Option<usize>)| {
        // An item may link to another site's page that has a post's path.
        if let Some(post) = by_path
            && (is_at_home(item) || !linked_at_home.contains(&post))
        {
            return Some(Found {
                post,
                by_link: true,
            });
        }
        let post = finder
            .by_title(item)
            .filter(|post| !linked.contains(post))?;
        Some(Found {
            post,
            by_link: false,
        })
    };
    items().map(find).collect()
}

struct Finder<'a> {
    posts: &'a [Post],
    by_link: HashMap<String, Vec<usize>>,
    /// Each post at its published time and at its updated time, in seconds and sorted.
    by_title: HashMap<String, Vec<(i64, usize)>>,
}

impl<'a> Finder<'a> {
    fn new(posts: &'a [Post], url: &SiteUrl) -> Self {
        let mut by_link: HashMap<String, Vec<usize>> = HashMap::new();
        let mut by_title: HashMap<String, Vec<(i64, usize)>> = HashMap::new();
        for (index, post) in posts.iter().enumerate() {
            let times = [post.published, post.updated()].map(|time| (time.unix_seconds(), index));
            let same_title = by_title.entry(title_key(&post.title)).or_default();
            same_title.extend(times);
            let Some(link) = &post.link else { continue };
            let mut add = |link| by_link.entry(link_key(link)).or_default().push(index);
            add(link.as_str());
            // The old site may have stood at the root of its host.
            if !url.base_path().is_empty()
                && let Some(below_base) = url.strip_base(Parts::of(link.as_str()).path)
            {
                add(below_base);
            }
        }
        for same_title in by_title.values_mut() {
            same_title.sort_unstable();
            same_title.dedup();
        }
        Self {
            posts,
            by_link,
            by_title,
        }
    }

    fn by_link(&self, item: &SeenItem) -> Option<usize> {
        match self.by_link.get(&link_key(item.link.as_deref()?))?[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// That of the same time, else of the same day, else the nearest that a wrong zone explains.
    fn by_title(&self, item: &SeenItem) -> Option<usize> {
        let same_title = self.by_title.get(&title_key(&item.title))?;
        let Some(time) = item.published.or(item.updated) else {
            let (_, first) = *same_title.first()?;
            let is_only = same_title.iter().all(|&(_, post)| post == first);
            return is_only.then_some(first);
        };
        let (seconds, day) = (time.unix_seconds(), time.day());
        let middle = same_title.partition_point(|&(own, _)| own < seconds);
        let around = same_title[middle.saturating_sub(MOST_OF_A_TITLE / 2)..].iter();
        let (_, post) = around
            .take(MOST_OF_A_TITLE)
            .map(|&(own, post)| (own.abs_diff(seconds), post))
            .filter(|&(distance, _)| distance <= ZONE_SECONDS)
            .min_by_key(|&(distance, post)| {
                let is_other_day = self.posts[post].published.day() != day;
                (distance != 0, is_other_day, distance)
            })?;
        Some(post)
    }
}

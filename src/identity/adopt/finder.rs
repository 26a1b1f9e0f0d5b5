//! Which post each item of an old feed is. Entry point: [`find_posts`].

use std::collections::{HashMap, HashSet};

use crate::built::feeds::{SeenFeed, SeenItem, ZONE_SECONDS, link_key, site_name, title_key};
use crate::posts::Post;
use crate::syntax::iri::{IriRef, Parts, SiteUrl};

/// More posts than this with one title and nearly one time cannot be told apart.
const MOST_OF_A_TITLE: usize = 64;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Found {
    /// The post's index.
    pub post: usize,
    /// Whether it was found by its link, rather than by its title and date.
    pub by_link: bool,
}

/// For each item of `feed`, the one of `posts` that it is.
pub(crate) fn find_posts(posts: &[Post], feed: &SeenFeed, url: &SiteUrl) -> Vec<Option<Found>> {
    let finder = Finder::new(posts, url);
    let homes = [None, feed.host(), Some(site_name(url.host()))];
    // A feed that never links to the site's host is from before a move.
    let has_moved = !feed.items.iter().any(|item| homes.contains(&item.host()));
    let former_host = feed.usual_host().filter(|_| has_moved);
    let by_link = |item: &SeenItem| {
        let post = finder.by_link(item)?;
        if title_key(&posts[post].title) == title_key(&item.title) {
            return Some(post);
        }
        // A link post's item leads to what it is about, which may have the path of another post.
        let named = finder.by_title(item).map(|named| &posts[named]);
        let outside = named.and_then(Post::external_url).map(IriRef::as_str);
        let is_own_page = if homes.contains(&item.host()) {
            outside != item.link.as_deref()
        } else {
            item.host() == former_host && named.is_none()
        };
        is_own_page.then_some(post)
    };
    let by_link: Vec<Option<usize>> = feed.items.iter().map(by_link).collect();
    let linked: HashSet<usize> = by_link.iter().flatten().copied().collect();

    let find = |(item, by_link): (&SeenItem, Option<usize>)| {
        let by_title = || finder.by_title(item).filter(|post| !linked.contains(post));
        Some(Found {
            post: by_link.or_else(by_title)?,
            by_link: by_link.is_some(),
        })
    };
    feed.items.iter().zip(by_link).map(find).collect()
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

    /// Of an entry's links to several translations, its title says which is its own.
    fn by_link(&self, item: &SeenItem) -> Option<usize> {
        let at = |link: &String| match self.by_link.get(&link_key(link))?[..] {
            [only] => Some(only),
            _ => None,
        };
        let (first, title) = (at(item.link.as_ref()?), title_key(&item.title));
        let mut all = first
            .into_iter()
            .chain(item.other_links.iter().filter_map(at));
        let titled = all.find(|&post| title_key(&self.posts[post].title) == title);
        titled.or(first)
    }

    /// Among the posts with the item's title, that of the same time wins, then that of the same day,
    /// and then the nearest that a wrong zone explains.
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

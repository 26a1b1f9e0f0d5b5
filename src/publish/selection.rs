//! Which posts a feed picks, and in which order. Both give indexes of the build's posts.

use std::cmp::Reverse;

use crate::identity::TrackedPost;
use crate::posts::Post;
use crate::site::conventions::TieOrder;
use crate::site::settings::{Order, Selection, SiteInfo};

/// A build's posts, newest first, with those of one time in their generator's order.
pub(super) struct Timeline(Vec<usize>);

impl Timeline {
    pub(super) fn new(posts: &[TrackedPost<'_>], ties: TieOrder) -> Self {
        let mut indexes: Vec<usize> = (0..posts.len()).collect();
        indexes.sort_by(|&a, &b| {
            let (a, b) = (posts[a].post, posts[b].post);
            let by_time = b.published.cmp(&a.published);
            by_time.then_with(|| a.break_tie(b, ties))
        });
        Self(indexes)
    }

    /// All the posts that `selection` takes, before any limit.
    pub(super) fn pick(
        &self,
        posts: &[TrackedPost<'_>],
        selection: &Selection,
        order: Order,
        site: &SiteInfo,
    ) -> Vec<usize> {
        let mut picked = self.0.clone();
        picked.retain(|&index| takes(selection, posts[index].post, site));
        if order == Order::Updated {
            picked.sort_by_key(|&index| Reverse(posts[index].updated()));
        }
        picked
    }
}

pub(crate) fn takes(selection: &Selection, post: &Post, site: &SiteInfo) -> bool {
    let authors = post.authors(site).iter();
    selection.takes_file(&post.file)
        && selection.takes_tags(post.terms())
        && !selection.excludes_tags(post.terms())
        && selection.takes_authors(authors.map(|author| author.name.as_str()))
        && selection.takes_language(post.language(site))
}

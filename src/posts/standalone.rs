//! Tells a site's documentation and its About page from its posts, where one folder holds them all.

use std::collections::HashSet;

use super::catalog::Catalog;
use crate::site::settings::Folders;
use crate::site::settings::post_folders::{Candidate, is_usual_page, post_folders_in};
use crate::syntax::paths;

impl Catalog {
    /// The files among `posts` and `undated` that are pages of the site and no posts.
    pub(crate) fn standalone_pages(&self, folders: &Folders) -> HashSet<&str> {
        let mut pages = HashSet::new();
        if !folders.posts_among_pages {
            return pages;
        }
        // Where no file has a date, nothing but the names of folders can tell.
        let dated = self.posts.iter().map(|post| (post, true));
        let undated = self
            .undated
            .iter()
            .map(|post| (post, self.posts.is_empty()));
        let all: Vec<_> = dated
            .chain(undated)
            .map(|(post, is_dated)| Candidate {
                path: &post.file,
                is_dated,
            })
            .collect();
        for root in &folders.posts {
            let chosen = post_folders_in(root, &all);
            let is_post = |path: &str| {
                chosen
                    .iter()
                    .any(|folder| paths::is_below(path, folder) && !is_usual_page(path, folder))
            };
            let below = all
                .iter()
                .map(|file| file.path)
                .filter(|path| paths::is_below(path, root));
            pages.extend(below.filter(|path| !is_post(path)));
        }
        pages
    }
}

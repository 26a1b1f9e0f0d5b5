//! Keeps a site that has a lock from getting old posts as new ones.
//!
//! A lock without `folder` lines has published only what the names of folders chose. Its lines do
//! not tell which posts those were, since the hook writes one for every dated file.

use std::collections::BTreeMap;

use serde_json::json;

use crate::diagnostic::{Diagnostic, Findings};
use crate::posts::candidate::{Candidate, Origin, Role};
use crate::posts::catalog::Catalog;
use crate::posts::post::{Absence, Post};
use crate::site::conventions::PostPlaces;
use crate::site::settings::post_folders::{DatedFile, is_usual_page, post_folders_in};
use crate::site::settings::{FILE, Folders};
use crate::syntax::date::Timestamp;
use crate::syntax::paths;

/// What the lock says of the posts so far.
pub(crate) struct LockedPosts<'a> {
    /// The folders that the built site has shown to hold posts, each with the time before which
    /// its files stay out.
    pub folders: &'a BTreeMap<String, Option<Timestamp>>,
    /// The date of its newest post.
    pub newest: Option<Timestamp>,
    /// Whether it has this file as published.
    pub has_file: &'a dyn Fn(&str) -> bool,
}

impl LockedPosts<'_> {
    /// Marks the old ones among the posts that only their pages show, and returns the lock's
    /// folders with those of the others.
    pub(super) fn hold_back(
        &self,
        all: &[Candidate],
        by_names: &[bool],
        sections: &[&str],
        roles: &mut [Role],
    ) -> BTreeMap<String, Option<Timestamp>> {
        let is_found = |&place: &usize| roles[place] == Role::Post && !by_names[place];
        let found: Vec<usize> = (0..all.len()).filter(is_found).collect();
        // A line for a file outside the post folders comes from a `posts` that has been removed.
        let was_published =
            |one: &&Candidate| one.origin == Origin::Elsewhere && (self.has_file)(&one.post.file);
        let published = found.iter().map(|&place| &all[place]).filter(was_published);
        let since = match self.folders.values().min() {
            Some(since) => *since,
            None => published
                .filter_map(Candidate::date)
                .chain(self.newest)
                .min(),
        };

        let mut folders = self.folders.clone();
        folders.retain(|folder, _| {
            all.iter()
                .any(|one| paths::is_below(&one.post.file, folder))
        });
        for place in found {
            let candidate = &all[place];
            if candidate.date() < since && !candidate.post.is_draft {
                roles[place] = Role::OldPost;
            } else if candidate.page.is_some() && !folders.contains_key(sections[place]) {
                folders.insert(sections[place].to_owned(), since);
            }
        }
        folders
    }
}

impl Catalog {
    /// Leaves out the old posts whose extensions did not count when the lock began. `locked` are the
    /// files and dates of the posts that it has published.
    pub(crate) fn hold_back_rare_markdown(
        &mut self,
        locked: &[(&str, Timestamp)],
        findings: &mut Findings,
    ) {
        let rare = locked
            .iter()
            .filter(|(file, _)| paths::is_rare_markdown(file));
        let newest = locked.iter().map(|(_, date)| *date).max();
        let since = rare.map(|(_, date)| *date).chain(newest).min();
        // A post of the same time may be this one under its earlier name.
        let is_old = |post: &mut Post| {
            paths::is_rare_markdown(&post.file)
                && Some(post.published) < since
                && !post.is_draft
                && locked
                    .iter()
                    .all(|(file, date)| *date != post.published && *file != post.file)
        };
        for post in self.posts.extract_if(.., is_old) {
            findings.push(old_post(&self.post_folders).in_file(&post.file));
            self.left_out.push(post.left_out(Absence::Unusable));
        }
    }
}

/// The note on a post that is held back. `posts` takes it in if it names these `folders`.
pub(in crate::posts) fn old_post(folders: &[String]) -> Diagnostic {
    // A string of JSON is one of TOML too.
    let literal = |folder: &String| json!(if folder.is_empty() { "." } else { folder }).to_string();
    let list = folders.iter().map(literal).collect::<Vec<_>>().join(", ");
    let message =
        "left out, because it is older than the lock, and subscribers would get it as new";
    let help = format!("to take such posts in, put `posts = [{list}]` in {FILE}");
    Diagnostic::note("old-post", message).with_help(help)
}

/// For each candidate, whether it is a post by the names of folders alone.
pub(super) fn chosen_by_names(all: &[Candidate], folders: &Folders) -> Vec<bool> {
    let is_in_folder = |one: &&Candidate| one.origin == Origin::PostFolder;
    if !matches!(folders.places, PostPlaces::AmongPages | PostPlaces::Unknown) {
        return all.iter().map(|one| is_in_folder(&one)).collect();
    }
    // Where no file has a date, nothing but the names of folders can tell.
    let has_dates = all
        .iter()
        .filter(is_in_folder)
        .any(|one| one.post.published.is_some());
    let files = all.iter().filter(is_in_folder).map(|one| DatedFile {
        path: &one.post.file,
        is_dated: one.post.published.is_some() || !has_dates,
    });
    let files: Vec<_> = files.collect();
    let chosen = folders
        .posts
        .iter()
        .flat_map(|root| post_folders_in(root, &files));
    let chosen: Vec<String> = chosen.collect();
    let is_chosen = |one: &Candidate| {
        let file = &one.post.file;
        let holds = |folder: &String| paths::is_below(file, folder) && !is_usual_page(file, folder);
        is_in_folder(&one) && chosen.iter().any(holds)
    };
    all.iter().map(is_chosen).collect()
}

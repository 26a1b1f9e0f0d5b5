//! What was taken out of one post's body, and why. Entry point: [`explain`].

use std::slice;

use crate::body::{Explain, Removal};
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings, Severity};
use crate::identity::{LOCK_FILE, StoredLock};
use crate::publish::EntryMaker;
use crate::site::files::SiteFiles;
use crate::site::settings::Keys;
use crate::syntax::paths;

/// What [`explain`] found out about one post.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Explanation {
    /// The post's file, from the site's folder.
    pub post: String,
    /// The parts of its page, or of its own HTML, that its entry lacks.
    pub removals: Vec<Removal>,
    /// The warnings and notes about this post.
    pub diagnostics: Vec<Diagnostic>,
}

/// Lists what the entry of `post` lacks. That is the path of a post or a draft, from the site's
/// folder. No file is written.
///
/// # Errors
///
/// As for [`build`](crate::build()), and if that file has no entry.
pub fn explain(options: &Options, post: &str) -> Result<Explanation, Error> {
    let post = paths::join("", post);
    with_threads(|| {
        let (files, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let mut options = options.clone();
        options.drafts = true;
        let site = Site::open(&files, &options, Keys::Unneeded, &mut findings)?;
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let lock = findings.require(stored)?.lock;
        let (catalog, pages) = site.read_posts_and_pages(&lock, &mut findings)?;
        let mut assignment = site.assign_ids(&catalog, lock, &mut findings);
        site.leave_out_pageless(&mut assignment);
        let maker = EntryMaker::new(
            &site.settings.feed,
            &site.settings.protection,
            site.reading(),
            site.body_settings().with_pages(pages.as_ref()),
            &catalog,
            &assignment,
            &mut findings,
        );
        let maker = maker.explain(Explain::Posts(slice::from_ref(&post)));

        let mut posts = assignment.posts.iter();
        let index = posts.position(|tracked| tracked.post.file == post);
        let removals = index.map(|index| maker.removals(index, &mut findings));
        findings.retain(|found| found.severity() == Severity::Error || found.file() == Some(&post));
        findings.stop_on_errors()?;
        let removals = findings.require(removals.ok_or_else(|| no_entry(&post)))?;
        Ok(Explanation {
            post: post.clone(),
            removals,
            diagnostics: findings.into_vec(),
        })
    })
}

fn no_entry(file: &str) -> Diagnostic {
    let help = "give the path of a post from the site's folder; `atomgen build --check` names the \
                posts that are left out";
    let error = Diagnostic::usage("this file has no entry in the feed");
    error.in_file(file).with_help(help)
}

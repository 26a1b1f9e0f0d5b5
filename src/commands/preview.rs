//! One page that shows the feed as a reader would. Entry point: [`preview`].

use std::path::PathBuf;

use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::identity::{LOCK_FILE, StoredLock};
use crate::publish::EntryMaker;
use crate::publish::formats;
use crate::publish::output::WriteLock;
use crate::site::files::{SCRATCH, SiteFiles};

/// A preview page that has been written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Preview {
    /// The page's file, in `.atomgen/`.
    pub page: PathBuf,
    /// How many entries it shows.
    pub entries: usize,
    /// Warnings and notes, which the page shows too.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes a page with the feed's entries and all drafts. It changes neither the output nor the lock.
///
/// With [`Options::check`] the page is not written.
///
/// # Errors
///
/// As for [`build`](crate::build()).
pub fn preview(options: &Options) -> Result<Preview, Error> {
    with_threads(|| {
        let (files, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let mut options = options.clone();
        options.drafts = true;
        let site = Site::open(&files, &options, true, &mut findings)?;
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

        let entries = maker.previewed(&mut findings);
        findings.stop_on_errors()?;

        let diagnostics = findings.into_vec();
        let (template, feed) = (
            site.settings.templates.preview.as_ref(),
            &site.settings.feed,
        );
        let html =
            formats::preview::page(template, &feed.path, site.reading(), &entries, &diagnostics)?;
        let name = format!("{SCRATCH}/preview.html");
        if !options.check {
            WriteLock::acquire(&files)?.replace_durably(
                &files.on_disk(&name),
                &name,
                html.as_bytes(),
            )?;
        }
        Ok(Preview {
            page: dunce::simplified(&files.on_disk(&name)).to_owned(),
            entries: entries.len(),
            diagnostics,
        })
    })
}

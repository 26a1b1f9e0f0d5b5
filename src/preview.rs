//! One page that shows the feed as a reader would. Entry point: [`preview`].

use std::path::PathBuf;

use rayon::prelude::*;

use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::feed::{EntryMaker, pages};
use crate::files::{SCRATCH, SiteFiles};
use crate::identity::{LOCK_FILE, StoredLock};
use crate::options::Options;
use crate::output::Turn;
use crate::site::{Site, with_threads};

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
/// # Errors
///
/// As for [`build`](crate::build()).
pub fn preview(options: &Options) -> Result<Preview, Error> {
    with_threads(|| {
        let (files, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let site = Site::open(&files, &Options { drafts: true, ..options.clone() }, true, &mut findings)?;
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let mut lock = findings.require(stored)?.lock;
        let catalog = site.read_posts(&mut lock, &mut findings);
        let maker = EntryMaker::new(site.reading(), &catalog, &lock, &mut findings);

        let mut published = (0..catalog.posts.len()).filter(|&index| !catalog.posts[index].is_draft);
        let beyond_feed = published.nth(site.settings.feed.limit).unwrap_or(usize::MAX);
        let make = |(index, post)| {
            let mut own = Findings::default();
            let entry = maker.make(index, &mut own).filter(|_| index < beyond_feed || catalog.posts[index].is_draft);
            (entry.map(|entry| Box::new((entry, post))), own)
        };
        let mut entries = Vec::new();
        for (entry, own) in catalog.posts.par_iter().enumerate().map(make).collect::<Vec<_>>() {
            entries.extend(entry.map(|entry| *entry));
            findings.append(own);
        }
        findings.stop_on_errors()?;

        let diagnostics = findings.into_vec();
        let html = pages::preview(site.reading(), &entries, &diagnostics)?;
        let name = format!("{SCRATCH}/preview.html");
        Turn::take(&files)?.replace_durably(&files.on_disk(&name), &name, html.as_bytes())?;
        Ok(Preview { page: files.on_disk(&name), entries: entries.len(), diagnostics })
    })
}

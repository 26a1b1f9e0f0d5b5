//! One page that shows the feed as a reader would. Entry point: [`preview`].

use std::fs;
use std::path::PathBuf;

use crate::body::Explain;
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::identity::{LOCK_FILE, StoredLock};
use crate::publish::EntryMaker;
use crate::publish::output::WriteLock;
use crate::publish::preview::{COPIES_FOLDER, LocalFiles, PreviewPage};
use crate::site::files::{SCRATCH, SiteFiles};
use crate::site::settings::{Keys, PageSource};

/// A preview page that has been written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Preview {
    /// The page's file, in `.atomgen/`.
    pub page: PathBuf,
    /// How many drafts and entries of the main feed it shows. It lists older posts too.
    pub entries: usize,
    /// Warnings and notes, which the page shows too.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes a page with each post's entry, drafts too. It changes neither the output nor the lock.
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
        let site = Site::open(&files, &options, Keys::Unneeded, &mut findings)?;
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let lock = findings.require(stored)?.lock;
        let (catalog, pages) = site.read_posts_and_pages(&lock, &mut findings)?;
        let mut assignment = site.assign_ids(&catalog, lock, &mut findings);
        let pageless = site.leave_out_pageless(&mut assignment);
        let maker = EntryMaker::new(
            &site.settings.feed,
            &site.settings.protection,
            site.reading(),
            site.body_settings().with_pages(pages.as_ref()),
            &catalog,
            &assignment,
            &mut findings,
        );
        let maker = maker.explain(Explain::All);

        let write_lock = (!options.check).then(|| WriteLock::acquire(&files));
        let write_lock = findings.require(write_lock.transpose())?;
        let copies = write_lock.as_ref().map(|_| empty_copies_folder(&files));
        let copies = findings.require(copies.transpose())?;
        let local = local_files(&site);
        let page = PreviewPage::new(&maker, local.as_ref(), copies.as_deref(), &mut findings);
        findings.stop_on_errors()?;

        let diagnostics = findings.into_vec();
        let template = site.settings.templates.preview.as_ref();
        let left_out = [&catalog.left_out[..], &pageless].concat();
        let html = page.render(template, &left_out, &diagnostics)?;
        let name = format!("{SCRATCH}/preview.html");
        if let Some(write_lock) = write_lock {
            write_lock.replace_durably(&files.on_disk(&name), &name, html.as_bytes())?;
        }
        Ok(Preview {
            page: dunce::simplified(&files.on_disk(&name)).to_owned(),
            entries: page.entries(),
            diagnostics,
        })
    })
}

/// The folder that has the posts' pages, if one is known.
fn local_files<'a>(site: &'a Site<'_>) -> Option<LocalFiles<'a>> {
    let (settings, root) = (&site.settings, site.files.root());
    let folder = match (&settings.built, &settings.folders.pages) {
        (Some(built), _) => &built.folder,
        (None, PageSource::Atomgen) => &settings.folders.output,
        (None, _) => return None,
    };
    Some(LocalFiles::new(folder, &settings.site.url, root))
}

fn empty_copies_folder(files: &SiteFiles) -> Result<PathBuf, Diagnostic> {
    let name = format!("{SCRATCH}/{COPIES_FOLDER}");
    let folder = files.on_disk(&name);
    // This removes a symbolic link without following it. What it cannot remove fails below.
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir(&folder).map_err(|cause| Diagnostic::io("create this folder", &name, &cause))?;
    Ok(folder)
}

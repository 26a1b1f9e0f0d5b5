//! The pipeline. Entry point: [`build`].

use crate::body::from_page::BuiltPages;
use crate::commands::lock_keeping::{self, KnownPosts};
use crate::commands::lost_lock::warn_of_lost_ids;
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::commands::replacing::Edits;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::identity::{Assignment, KeptSummary, LOCK_FILE, Record, StoredLock};
use crate::posts::{Catalog, LeftOut};
use crate::publish::output::{Changes, Output, WriteLock};
use crate::publish::replace::{EditedFeed, Faults, Replacement};
use crate::publish::{BodyCache, Publication, other_feeds};
use crate::site::files::SiteFiles;
use crate::site::hosts;
use crate::site::settings::Keys;

/// What a build did or, with [`Options::check`], would do. Paths are from the site's folder.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The site generator whose rules were followed, as the `generator` key spells it.
    pub generator: &'static str,
    /// The main feed's file.
    pub feed: String,
    /// The site's address, with a final slash.
    pub url: String,
    /// The file of the feed that subscribers have: the generator's main feed under `replace`, and
    /// otherwise [`Report::feed`].
    pub subscribed_feed: String,
    /// The address of that file, which begins with [`Report::url`].
    pub subscribed_url: String,
    /// How many entries the main feed has.
    pub entries: usize,
    /// How many posts are published.
    pub posts: usize,
    /// The files that are new or changed, the lock among them.
    pub written: Vec<String>,
    /// The files that no longer belong.
    pub removed: Vec<String>,
    /// How many files were right already.
    pub unchanged: usize,
    /// The Markdown files that are not in the feed.
    pub left_out: Vec<LeftOut>,
    /// Whether this was a preview, which leaves the lock alone.
    pub preview: bool,
    /// Whether only the lock was kept current, as by the hook of a site that is read when built.
    pub lock_only: bool,
    /// The generator's own feeds, if `replace` has the build edit them.
    pub edited: Vec<EditedFeed>,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    /// Whether any file was, or would be, written or removed.
    pub fn changed(&self) -> bool {
        !self.written.is_empty() || !self.removed.is_empty()
    }
}

/// Builds a site's feeds and Entry Documents, and updates its lock.
///
/// # Errors
///
/// With every fault that was found in the configuration, the posts and the lock. No file has
/// changed then, unless the disk failed while finished files were being renamed into place.
pub fn build(options: &Options) -> Result<Report, Error> {
    if options.drafts && options.output.is_none() {
        let misuse =
            Diagnostic::usage("--drafts needs --output, so that no draft is published by accident");
        return Err(misuse
            .with_help("add `--output .atomgen/drafts`, or run `atomgen preview`")
            .into());
    }
    with_threads(|| {
        let (files, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let site = Site::open(&files, options, Keys::Needed, &mut findings)?;
        let write_lock = if options.check {
            None
        } else {
            Some(findings.require(WriteLock::acquire(&files))?)
        };
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let stored = findings.require(stored)?;
        if options.ci {
            lock_keeping::warn_if_uncommitted(&files, &stored, &mut findings);
        }
        let pipeline = Pipeline {
            site: &site,
            options,
            write_lock: write_lock.as_ref(),
            set_aside: &|_| false,
        };
        Ok(pipeline.run(stored, findings)?.report)
    })
}

/// One build of a site that has been opened.
pub(super) struct Pipeline<'a> {
    pub site: &'a Site<'a>,
    pub options: &'a Options,
    /// Nothing is written unless this is given.
    pub write_lock: Option<&'a WriteLock>,
    /// Picks the records that stay in the lock although their posts are missing. They get no
    /// tombstone.
    pub set_aside: &'a (dyn Fn(&Record) -> bool + Sync),
}

pub(super) struct Built {
    pub report: Report,
    /// The changes to files, by their paths in the output folder. There are none if only the lock
    /// is kept.
    pub changes: Option<Changes>,
    /// The lock without the records that were set aside, if there are any.
    pub partial_lock: Option<String>,
    /// For `adopt --built`: the lock with the ids, and without what only writing files adds to it.
    pub kept: Option<KeptSummary>,
}

/// Every document of a build, written beside the output folder and not yet in it.
struct Staged<'a> {
    output: Output<'a>,
    edits: Edits<'a>,
    bodies: BodyCache,
    /// How many entries the main feed has.
    entries: usize,
}

impl<'a> Pipeline<'a> {
    /// Runs the build. Under `replace` the deployment of the whole site depends on it, so a fault
    /// in a post affects only that post.
    pub(super) fn run(&self, stored: StoredLock, findings: Findings) -> Result<Built, Error> {
        if self.site.replace().is_none() || self.options.strict {
            return self.attempt(stored, findings, &mut Faults::never());
        }
        let mut faults = Faults::excusable();
        loop {
            match self.attempt(stored.clone(), findings.clone(), &mut faults) {
                Err(error) if faults.excuse(&error) => {}
                outcome => return outcome,
            }
            if let Some(write_lock) = self.write_lock.filter(|_| !self.site.keeps_only_lock()) {
                write_lock.start_again()?;
            }
        }
    }

    fn attempt(
        &self,
        mut stored: StoredLock,
        mut findings: Findings,
        faults: &mut Faults,
    ) -> Result<Built, Error> {
        let seems_first = stored.is_blank() && !self.site.is_preview;
        let is_thrown_away = self.options.ci && self.write_lock.is_some() && stored.exists();
        let known = is_thrown_away.then(|| KnownPosts::of(&stored));
        let mut lock = std::mem::take(&mut stored.lock);
        let (mut catalog, pages) = self.site.read_posts_and_pages(&lock, &mut findings)?;
        let faulty = faults.leave_out(&mut catalog, &mut lock, &mut findings);
        let mut assignment = self.site.assign_ids(&catalog, lock, &mut findings);
        assignment.rest.records.extend(faulty);
        if seems_first && !findings.has_errors() {
            warn_of_lost_ids(self.site, &assignment, self.write_lock, &mut findings);
        }
        let aside: Vec<Record> = assignment
            .rest
            .records
            .extract_if(.., |record| (self.set_aside)(record))
            .collect();
        let replacement = (self.site).plan_edits(&catalog, &mut assignment, faults, &mut findings);
        let kept = (self.site.is_taking_over).then(|| KeptSummary::of(&assignment));
        let pageless = self.site.leave_out_pageless(&mut assignment);
        let mut staged = self.stage(
            &catalog,
            pages.as_ref(),
            replacement.as_ref(),
            &mut assignment,
            &mut findings,
        )?;
        if self.options.strict {
            findings.make_warnings_errors();
        }
        findings.stop_on_errors()?;

        let partial_lock = if aside.is_empty() {
            None
        } else {
            Some(assignment.lock_text())
        };
        assignment.rest.records.extend(aside);
        let new_lock = self.changed_lock(&assignment, &stored);
        // These warnings are added after `strict` is applied, since they are no reason to stop a
        // deployment.
        if new_lock.is_some() {
            lock_keeping::warn_if_ignored(self.site.files, &mut findings);
            if let Some(known) = known {
                known.warn_if_behind(&assignment, self.site.files, &mut findings);
            }
        }
        let entries = staged.as_ref().map_or(0, |staged| staged.entries);
        let edits = staged.as_mut().map(|staged| &mut staged.edits);
        let (edited, apart) = edits.map(Edits::finish).unwrap_or_default();
        let changes = findings.require(self.commit(staged, new_lock.as_deref()))?;

        let mut report = self.report(changes.as_ref(), new_lock.is_some(), findings);
        report.entries = entries;
        if let Some((folder, _)) = self.site.replace()
            && let Some(main) = edited.first()
        {
            let path = main
                .file
                .strip_prefix(&folder.display(""))
                .unwrap_or(&main.file);
            report.subscribed_url = self.site.settings.site.url.below(path).to_string();
            report.subscribed_feed.clone_from(&main.file);
        }
        report.edited = edited;
        report.written.extend(apart);
        report.posts = assignment.posts.len();
        report.left_out = [&catalog.left_out[..], &pageless].concat();
        Ok(Built {
            report,
            changes,
            partial_lock,
            kept,
        })
    }

    /// Writes every document to a temporary file. Returns nothing if only the lock is kept.
    fn stage(
        &self,
        catalog: &Catalog,
        pages: Option<&BuiltPages<'_>>,
        replacement: Option<&Replacement<'_>>,
        assignment: &mut Assignment<'_>,
        findings: &mut Findings,
    ) -> Result<Option<Staged<'a>>, Error> {
        let (site, options) = (self.site, self.options);
        if site.keeps_only_lock() {
            let message = "the hook keeps only the lock current, since the feed is made from the \
                           built site";
            let help = "run `atomgen build` after the site's generator, as in CI";
            findings.push(Diagnostic::note("lock-only", message).with_help(help));
            return Ok(None);
        }
        // Posts are rendered even after an error, so that one run reports everything.
        let write_lock = if findings.has_errors() {
            None
        } else {
            self.write_lock
        };
        let (settings, body_settings) = (&site.settings, site.body_settings().with_pages(pages));
        let (feed, protection) = (&settings.feed, &settings.protection);
        let generator = settings.generator.key;
        let (output, bodies) = rayon::join(
            || Output::open(&settings.folders.output, write_lock),
            || BodyCache::open(site.files, generator, body_settings, protection),
        );
        let output = findings.require(output)?;
        let publication = Publication {
            feed,
            protection,
            reading: site.reading(),
            body_settings,
            catalog,
            output: &output,
            bodies: &bodies,
            replacement,
            progress: &|done, all| options.report_progress(done, all),
        };
        let entries = publication.write(assignment, findings);
        if settings.built.is_some() {
            let (paths, folder) = (output.changed_loose_files(), &settings.folders.output);
            other_feeds::warn_of_overwriting(&paths, folder, assignment, findings);
        }
        let mut edits = Edits::default();
        if let Some(replacement) = replacement.filter(|_| !findings.has_errors()) {
            let staged = site.stage_edits(replacement, &output, write_lock, findings);
            edits = findings.require(staged)?;
        }
        if settings.built.is_some() {
            let (paths, folder) = (output.changed_loose_files(), &settings.folders.output);
            other_feeds::warn_of_stale_copies(&paths, folder, findings);
        }
        if let Some(built) = settings.built_site.as_ref().filter(|_| !site.is_preview) {
            findings.extend(hosts::unpublished_output(
                site.files,
                &settings.folders.output,
            ));
            if replacement.is_none() {
                findings.extend(other_feeds::note_on_linked_feeds(settings, built));
            }
        }
        Ok(Some(Staged {
            output,
            edits,
            bodies,
            entries,
        }))
    }

    /// The lock's new text, unless it is to stay as it is.
    fn changed_lock(&self, assignment: &Assignment<'_>, stored: &StoredLock) -> Option<String> {
        // A first lock holds the feed's id, which is made from the site's address.
        if self.site.is_preview || (!self.site.settings.site.has_home() && !stored.exists()) {
            return None;
        }
        Some(assignment.lock_text()).filter(|text| !stored.holds(text))
    }

    fn commit(
        &self,
        staged: Option<Staged<'_>>,
        new_lock: Option<&str>,
    ) -> Result<Option<Changes>, Diagnostic> {
        let files = self.site.files;
        let write_lock_file = || match self.write_lock.zip(new_lock) {
            Some((write_lock, text)) => {
                write_lock.replace_durably(&files.on_disk(LOCK_FILE), LOCK_FILE, text.as_bytes())
            }
            None => Ok(()),
        };
        let Some(mut staged) = staged else {
            return write_lock_file().map(|()| None);
        };
        let changes = staged.output.changes();
        if self.write_lock.is_some() {
            // The lock goes first, so that no id is ever published that it does not hold.
            staged
                .output
                .commit(&changes, || staged.edits.commit(write_lock_file))?;
            self.site.digests.save(files);
            staged.bodies.save(files);
        }
        Ok(Some(changes))
    }

    /// The part of the report that is about files. The caller adds the posts.
    fn report(&self, changes: Option<&Changes>, has_new_lock: bool, findings: Findings) -> Report {
        let no_changes = Changes::default();
        let changes = changes.unwrap_or(&no_changes);
        let settings = &self.site.settings;
        let output = &settings.folders.output;
        let named = |paths: &[String]| {
            paths
                .iter()
                .map(|path| output.display(path))
                .collect::<Vec<_>>()
        };
        let (mut written, mut unchanged) = (named(&changes.written), changes.unchanged.len());
        if has_new_lock {
            written.push(LOCK_FILE.to_owned());
        } else if !self.site.is_preview {
            unchanged += 1;
        }
        Report {
            generator: settings.generator.key,
            feed: output.display(&settings.feed.path),
            url: settings.site.url.as_str().to_owned(),
            subscribed_feed: output.display(&settings.feed.path),
            subscribed_url: settings.site.url.below(&settings.feed.path).to_string(),
            entries: 0,
            posts: 0,
            written,
            removed: named(&changes.removed),
            unchanged,
            left_out: Vec::new(),
            preview: self.site.is_preview,
            lock_only: self.site.keeps_only_lock(),
            edited: Vec::new(),
            diagnostics: findings.into_vec(),
        }
    }
}

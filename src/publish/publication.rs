//! The steps that turn a build's posts into files.

use super::body_cache::BodyCache;
use super::documents::DocumentWriter;
use super::entry::EntryMaker;
use super::listings::Listings;
use super::open_feeds::OpenFeeds;
use super::output::Output;
use super::pages::{self, Copier, Pages};
use super::plan::Planner;
use super::protect::Protector;
use super::replace::Replacement;
use super::{checks, former_files};
use crate::body::BodySettings;
use crate::diagnostic::Findings;
use crate::identity::Assignment;
use crate::posts::{Catalog, Reading};
use crate::site::settings::{FeedSettings, PageSource, Protection};

pub(crate) struct Publication<'a> {
    pub feed: &'a FeedSettings,
    pub protection: &'a Protection,
    pub reading: Reading<'a>,
    pub body_settings: BodySettings<'a>,
    pub catalog: &'a Catalog,
    pub output: &'a Output<'a>,
    pub bodies: &'a BodyCache,
    pub replacement: Option<&'a Replacement<'a>>,
    /// Told how many posts are done, and how many there are.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

impl Publication<'_> {
    /// Returns how many entries the main feed has.
    pub(crate) fn write(&self, assignment: &mut Assignment<'_>, findings: &mut Findings) -> usize {
        let site = self.reading.site;
        let planner = Planner {
            site,
            settings: self.feed,
            protection: self.protection,
            conventions: self.reading.conventions,
            ties: self.reading.settings.ties,
            now: self.reading.now,
        };
        let plan = planner.plan(assignment, findings);
        checks::surplus_enclosures(&plan, &assignment.posts, findings);
        if !self.feed.paths.is_empty() && checks::has_clashing_paths(&plan, findings) {
            return 0;
        }

        let old_seals = std::mem::take(&mut assignment.rest.seals);
        let protector = Protector::new(self.protection, self.output, &old_seals);
        let maker = EntryMaker::new(
            self.feed,
            self.protection,
            self.reading,
            self.body_settings,
            self.catalog,
            assignment,
            findings,
        );
        let feeds = OpenFeeds::new(
            &plan,
            assignment.posts.len(),
            &maker.source,
            &site.url,
            &protector,
            self.output,
        );
        let listings = Listings::new(
            site,
            self.feed,
            self.protection,
            self.body_settings.templates,
            &plan,
            self.output,
        );
        let copier = Copier {
            files: self.reading.files,
            digests: self.reading.digests,
            output: self.output,
        };
        let mut pages = None;
        if self.reading.folders.pages == PageSource::Atomgen {
            let template = self.body_settings.templates.site.as_ref();
            let opened = Pages::new(&maker, &plan, template, copier, findings);
            pages = findings.keep(opened);
        }
        let documents = DocumentWriter {
            maker: &maker,
            feeds: &feeds,
            listings: &listings,
            pages: pages.as_ref(),
            protector: &protector,
            output: self.output,
            bodies: self.bodies,
            replacement: self.replacement,
        };
        documents.write_all(self.progress, findings);
        feeds.finish(findings);
        findings.keep(listings.write());
        let finished = match pages {
            Some(pages) => pages.finish(findings),
            None => pages::remove_all(copier),
        };
        findings.keep(finished);
        findings.keep(former_files::remove(
            &assignment.rest.files,
            &old_seals,
            self.output,
        ));
        findings.keep(listings.refuse_leftovers());
        self.output.report_foreign(&plan.main.path, findings);

        assignment.rest.files = former_files::to_remember(&plan, self.feed);
        assignment.rest.seals = protector.into_seals();
        plan.main.posts.len()
    }
}

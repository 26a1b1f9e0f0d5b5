//! The files that list a site's feeds: the OPML for readers, and the page for visitors.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use minijinja::Value;

use super::formats::{html, opml};
use super::output::Output;
use super::planned_feed::Plan;
use crate::atom::Entry;
use crate::built::feeds::XML_MARK;
use crate::diagnostic::{Diagnostic, limits};
use crate::posts::Post;
use crate::site::settings::{
    FeedSettings, OPML_PATH, PAGE_PATH, Protection, SiteInfo, Templates, USUAL_FEED_NAMES,
};

/// How many of the main feed's entries the page lists.
const LATEST: usize = 10;

pub(super) struct Listings<'a> {
    site: &'a SiteInfo,
    settings: &'a FeedSettings,
    is_encrypted: bool,
    templates: &'a Templates,
    plan: &'a Plan,
    output: &'a Output<'a>,
    /// What the page shows of each entry, by its position in the main feed.
    cards: Mutex<BTreeMap<usize, Value>>,
}

impl<'a> Listings<'a> {
    pub(super) fn new(
        site: &'a SiteInfo,
        settings: &'a FeedSettings,
        protection: &Protection,
        templates: &'a Templates,
        plan: &'a Plan,
        output: &'a Output<'a>,
    ) -> Self {
        Self {
            site,
            settings,
            is_encrypted: protection.encryption.is_some(),
            templates,
            plan,
            output,
            cards: Mutex::default(),
        }
    }

    /// Notes the entry of the post at `index`, if the page lists it.
    pub(super) fn add(&self, index: usize, entry: &Entry, post: &Post) {
        let mut latest = self.plan.main.posts.iter().take(LATEST);
        if self.settings.page
            && let Some(position) = latest.position(|&listed| listed == index)
        {
            let card = html::card(entry, post);
            let mut cards = self.cards.lock().unwrap_or_else(PoisonError::into_inner);
            cards.insert(position, card);
        }
    }

    pub(super) fn write(&self) -> Result<(), Diagnostic> {
        if self.settings.has_opml() {
            let list = opml::write(&self.site.url, self.plan, self.is_encrypted);
            self.output.put(OPML_PATH.to_owned(), list.as_bytes())?;
        }
        if self.settings.page {
            self.write_page()?;
        }
        Ok(())
    }

    /// Under encryption, fails if an earlier build's file stays and shows what is now hidden.
    pub(super) fn refuse_leftovers(&self) -> Result<(), Diagnostic> {
        if !self.is_encrypted {
            return Ok(());
        }
        if !self.settings.has_opml() {
            self.refuse_if_marked(OPML_PATH, XML_MARK)?;
        }
        if !self.settings.page {
            self.refuse_if_marked(PAGE_PATH, html::MARK)?;
        }
        for path in USUAL_FEED_NAMES {
            if self.plan.files().all(|(written, _)| written != path) {
                self.refuse_if_marked(path, "<generator>atomgen</generator>")?;
            }
        }
        Ok(())
    }

    fn write_page(&self) -> Result<(), Diagnostic> {
        let cards = self.cards.lock().unwrap_or_else(PoisonError::into_inner);
        let cards = cards.values().cloned().collect();
        let template = self.templates.page.as_ref();
        let page = html::feed_page(self.site, template, self.plan, cards, self.is_encrypted)?;
        // Version 0.1.0 put no mark into a page from the user's template.
        let is_from_template = |file: &[u8]| template.is_some_and(|own| own.may_have_written(file));
        self.output
            .put_over(PAGE_PATH.to_owned(), page.as_bytes(), is_from_template)
    }

    fn refuse_if_marked(&self, path: &str, mark: &str) -> Result<(), Diagnostic> {
        let left = self.output.current(path, limits::FILE_BYTES)?;
        let is_marked = String::from_utf8_lossy(&left.unwrap_or_default()).contains(mark);
        if !is_marked || self.output.removes(path) {
            return Ok(());
        }
        let message = "an earlier build wrote this file, and it may show what is now encrypted";
        Err(Diagnostic::error("plain-text-left", message)
            .in_file(self.output.display(path))
            .with_help("delete it"))
    }
}

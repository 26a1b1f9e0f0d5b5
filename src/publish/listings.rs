//! The files that list a site's feeds: the OPML for readers, and the page for visitors.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use minijinja::Value;

use super::formats::{html, opml};
use super::output::Output;
use super::planned_feed::Plan;
use crate::atom::Entry;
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
        if self.settings.by.is_empty() {
            self.refuse_plain_text(OPML_PATH, opml::MARK)?;
        } else {
            let list = opml::write(&self.site.url, self.plan, self.is_encrypted);
            self.output.put(OPML_PATH.to_owned(), list.as_bytes())?;
        }
        if self.settings.page {
            self.write_page()?;
        } else {
            self.refuse_plain_text(PAGE_PATH, html::MARK)?;
        }
        for path in USUAL_FEED_NAMES {
            if self.plan.feeds().all(|feed| feed.path != path) {
                self.refuse_plain_text(path, "<generator>atomgen</generator>")?;
            }
        }
        Ok(())
    }

    fn write_page(&self) -> Result<(), Diagnostic> {
        let cards = self.cards.lock().unwrap_or_else(PoisonError::into_inner);
        let cards = cards.values().cloned().collect();
        let template = self.templates.page.as_ref();
        let page = html::feed_page(self.site, template, self.plan, cards, self.is_encrypted)?;
        self.output.put(PAGE_PATH.to_owned(), page.as_bytes())
    }

    /// Under encryption, fails if a file that this build does not write is there and has `mark`.
    fn refuse_plain_text(&self, path: &str, mark: &str) -> Result<(), Diagnostic> {
        if !self.is_encrypted {
            return Ok(());
        }
        let left = self.output.current(path, limits::FILE_BYTES)?;
        if !String::from_utf8_lossy(&left.unwrap_or_default()).contains(mark) {
            return Ok(());
        }
        let message = "an earlier build wrote this file, and it may show what is now encrypted";
        Err(Diagnostic::error("plain-text-left", message)
            .in_file(self.output.display(path))
            .with_help("delete it"))
    }
}

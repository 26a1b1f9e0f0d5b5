//! A post that holds only valid values, and why a file may be none.
//!
//! A [`Post`] holds no body. That is read again when it is rendered, so memory does not grow with the text.

use std::cmp::Ordering;

use super::fingerprint::Fingerprint;
use crate::atom::{Category, Common, Element, LanguageTag, Link, MediaType, Person, Source, Text};
use crate::site::conventions::TieOrder;
use crate::site::settings::SiteInfo;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Id, IriRef};
use crate::syntax::{paths, slug};

/// `Date` is an `Option` while the post's page may still give it a date, and a `Timestamp` after
/// that.
#[derive(Debug)]
pub(crate) struct Post<Date = Timestamp> {
    pub file: String,
    pub title: String,
    /// False if its file's name stands in for a title.
    pub has_own_title: bool,
    pub slug: String,
    pub published: Date,
    pub(super) updated: Option<Timestamp>,
    /// Its web page, if it has one.
    pub link: Option<IriRef>,
    /// Where the generator's rules put its page, once `link` is the page that was found.
    pub expected_link: Option<IriRef>,
    pub presence: Presence,
    /// Empty if they are the site's.
    pub(super) authors: Vec<Person>,
    /// Its tags and categories, except those under `atom`.
    pub(super) terms: Vec<String>,
    pub summary: Option<String>,
    pub(super) language: Option<LanguageTag>,
    pub translation_key: Option<String>,
    pub image: Option<IriRef>,
    /// It names a cover whose address only the built site knows.
    pub has_lost_cover: bool,
    pub exposure: Exposure,
    /// Its place among posts of the same time, where the generator has weights.
    pub(super) weight: Option<i32>,
    pub math: bool,
    pub given_id: Option<Id>,
    pub is_draft: bool,
    pub extras: Option<Box<Extras>>,
    pub fingerprint: Fingerprint,
    pub(super) file_bytes: usize,
    pub(super) body_start: usize,
    /// The hash of the body, byte for byte.
    pub body_digest: u128,
    /// Rendering it may need front matter that this value does not hold.
    pub needs_front_matter: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    InFeeds,
    /// The post has a line in the lock and no entry. The built site has no page for it, but the
    /// hook cannot know that.
    OnlyInLock,
}

/// How much of a post's text may be published.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exposure {
    Whole,
    /// The site's own feed gives only its excerpt.
    Excerpt,
    /// The site shows it only to those who have its password.
    Protected,
}

/// The parts of an entry that few posts have.
#[derive(Debug, Default)]
pub(crate) struct Extras {
    pub title: Option<Text>,
    pub summary: Option<Text>,
    pub rights: Option<Text>,
    pub contributors: Vec<Person>,
    pub categories: Vec<Category>,
    pub links: Vec<Link>,
    pub source: Option<Box<Source>>,
    pub extensions: Vec<Element>,
    pub common: Common,
    /// The page that a link post is about.
    pub external_url: Option<IriRef>,
    /// What the site's theme puts before the addresses of its pictures.
    pub picture_prefix: Option<String>,
}

impl Post {
    /// Never before `published`, which readers would find odd.
    pub(crate) fn updated(&self) -> Timestamp {
        self.updated
            .filter(|updated| *updated > self.published)
            .unwrap_or(self.published)
    }

    /// Which of two posts of the same time the site's generator lists first.
    pub(crate) fn break_tie(&self, other: &Self, order: TieOrder) -> Ordering {
        let weighted = |post: &Self| {
            (
                post.weight
                    .filter(|&weight| weight != 0)
                    .unwrap_or(i32::MAX),
                post.title.to_lowercase(),
            )
        };
        let by_file = || slug::nfc(&self.file).cmp(&slug::nfc(&other.file));
        match order {
            TieOrder::File => by_file(),
            TieOrder::FileReversed => by_file().reverse(),
            TieOrder::WeightThenTitle => weighted(self).cmp(&weighted(other)).then_with(by_file),
            TieOrder::Link => self.link.cmp(&other.link).then_with(by_file),
        }
    }
}

impl<Date> Post<Date> {
    pub(super) fn dated(self, published: Timestamp) -> Post {
        Post {
            published,
            file: self.file,
            title: self.title,
            has_own_title: self.has_own_title,
            slug: self.slug,
            updated: self.updated,
            link: self.link,
            authors: self.authors,
            terms: self.terms,
            summary: self.summary,
            language: self.language,
            translation_key: self.translation_key,
            image: self.image,
            has_lost_cover: self.has_lost_cover,
            exposure: self.exposure,
            weight: self.weight,
            math: self.math,
            given_id: self.given_id,
            is_draft: self.is_draft,
            extras: self.extras,
            fingerprint: self.fingerprint,
            file_bytes: self.file_bytes,
            body_start: self.body_start,
            body_digest: self.body_digest,
            needs_front_matter: self.needs_front_matter,
            presence: self.presence,
            expected_link: self.expected_link,
        }
    }

    pub(crate) fn left_out(&self, reason: Absence) -> LeftOut {
        LeftOut {
            file: self.file.clone(),
            reason,
            fingerprint: Some(self.fingerprint),
        }
    }

    /// Its own, else those of the feed that it was republished from, else the site's.
    pub(crate) fn authors<'a>(&'a self, site: &'a SiteInfo) -> &'a [Person] {
        let from_source = self
            .extras
            .as_ref()
            .and_then(|extras| extras.source.as_ref())
            .map(|source| &source.metadata.authors);
        [Some(&self.authors), from_source]
            .into_iter()
            .flatten()
            .find(|authors| !authors.is_empty())
            .unwrap_or(&site.metadata.authors)
    }

    pub(crate) fn categories(&self) -> Vec<Category> {
        self.terms
            .iter()
            .map(Category::new)
            .chain(self.own_categories().iter().cloned())
            .collect()
    }

    /// The terms of [`Self::categories`].
    pub(crate) fn terms(&self) -> impl Iterator<Item = &str> {
        self.terms
            .iter()
            .chain(self.own_categories().iter().map(|category| &category.term))
            .map(String::as_str)
    }

    fn own_categories(&self) -> &[Category] {
        self.extras
            .as_ref()
            .map_or(&[], |extras| &extras.categories)
    }

    pub(crate) fn language<'a>(&'a self, site: &'a SiteInfo) -> Option<&'a LanguageTag> {
        self.language.as_ref().or(site.language())
    }

    /// Whether it is a file such as `index.fr.md`, in a language that is not the site's.
    pub(crate) fn is_translated_bundle(&self, site: &SiteInfo) -> bool {
        let Some(own) = &self.language else {
            return false;
        };
        // The site may name a region, as in `en-US`, where its files say `en`.
        let usual = site.language().map_or("en", LanguageTag::as_str);
        let rest = usual.strip_prefix(own.as_str());
        let is_usual = rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-'));
        !is_usual && self.is_bundle() && paths::name_of(&self.file).matches('.').count() == 2
    }

    pub(crate) fn is_original_bundle(&self, site: &SiteInfo) -> bool {
        self.is_bundle() && !self.is_translated_bundle(site)
    }

    /// Whether it is the `index` file of a folder.
    pub(super) fn is_bundle(&self) -> bool {
        paths::name_of(&self.file).starts_with("index.")
    }

    /// The address that the post's relative addresses are resolved against.
    pub(crate) fn base<'a>(&'a self, site: &'a SiteInfo) -> &'a IriRef {
        self.link.as_ref().unwrap_or(site.url.address())
    }

    pub(crate) fn external_url(&self) -> Option<&IriRef> {
        self.extras.as_ref()?.external_url.as_ref()
    }

    pub(crate) fn page_link(&self) -> Option<Link> {
        Some(Link::to(
            "alternate",
            self.link.clone()?,
            Some(MediaType::html()),
        ))
    }
}

/// Why a file is not in the feed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Absence {
    /// It is a draft.
    Draft,
    /// Its date has not come yet.
    Future,
    /// Its expiry date has passed.
    Expired,
    /// The site keeps it out of feeds and lists.
    Unlisted,
    /// It is undated or not Markdown, or its generator would not publish it. A warning says which.
    Unusable,
    /// The built site has no page for it, or it is one of the site's other pages.
    NoPage,
}

impl std::fmt::Display for Absence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Draft => "draft",
            Self::Future => "future",
            Self::Expired => "expired",
            Self::Unlisted => "unlisted",
            Self::Unusable => "unusable",
            Self::NoPage => "no-page",
        })
    }
}

/// A file in a post folder that is not in the feed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its path from the site's folder.
    pub file: String,
    /// Why it is not.
    pub reason: Absence,
    /// Tells an unpublished post from a new draft in its place. It is never stored.
    pub(crate) fingerprint: Option<Fingerprint>,
}

impl LeftOut {
    pub(super) fn unread(file: String) -> Self {
        Self {
            file,
            reason: Absence::Unusable,
            fingerprint: None,
        }
    }
}

//! A post and its rendered body become an Atom entry.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::formats::FeedEntry;
use super::planned_feed::{atom_link, main_self_link};
use super::protect;
use crate::atom::{self, Content, Element, Entry, Link, MediaType, Metadata, Source};
use crate::body::{Body, BodySettings, Explain, Removal, Renderer};
use crate::diagnostic::{Diagnostic, Findings};
use crate::identity::{Assignment, TrackedPost};
use crate::posts::{self, Catalog, Exposure, Post, Reading};
use crate::site::settings::{BodyStyle, FeedSettings, Protection, SiteInfo};
use crate::syntax::iri::{Id, IriRef, Parts};
use crate::syntax::source;

const MEDIA_RSS: &str = "http://search.yahoo.com/mrss/";

pub(crate) struct EntryMaker<'a> {
    pub(super) settings: &'a FeedSettings,
    protection: &'a Protection,
    pub(super) reading: Reading<'a>,
    catalog: &'a Catalog,
    pub(super) posts: &'a [TrackedPost<'a>],
    renderer: Renderer<'a>,
    /// For each translation key, the newest post in each language.
    translations: HashMap<&'a str, Vec<&'a Post>>,
    /// Lets an entry stand alone (RFC 4287 section 4.2.11).
    pub(super) source: Source,
}

/// One post's entry, in each style that was asked for.
pub(super) struct Entries {
    /// In the main feed's style, which is also that of the Entry Document.
    pub usual: FeedEntry,
    others: Vec<(BodyStyle, FeedEntry)>,
    /// The body depends on other files than the post's.
    pub looked_elsewhere: bool,
    /// Part of the post's text is not for subscribers.
    pub withholds_text: bool,
    /// Only for the posts that [`EntryMaker::explain`] has named.
    pub removals: Vec<Removal>,
}

impl Entries {
    pub(super) fn in_style(&self, style: BodyStyle) -> &FeedEntry {
        let other = self.others.iter().find(|(known, _)| *known == style);
        other.map_or(&self.usual, |(_, entry)| entry)
    }
}

impl<'a> EntryMaker<'a> {
    pub(crate) fn new(
        settings: &'a FeedSettings,
        protection: &'a Protection,
        reading: Reading<'a>,
        body_settings: BodySettings<'a>,
        catalog: &'a Catalog,
        assignment: &'a Assignment<'a>,
        findings: &mut Findings,
    ) -> Self {
        let posts = &assignment.posts;
        Self {
            settings,
            protection,
            reading,
            catalog,
            posts,
            renderer: Renderer::new(reading.files, body_settings, &catalog.posts, findings),
            translations: translations(posts, reading.site),
            source: feed_as_source(reading.site, &settings.path, assignment.rest.main_feed()),
        }
    }

    /// Has the removals from these posts' bodies listed.
    pub(crate) fn explain(mut self, posts: Explain<'a>) -> Self {
        self.renderer.explain = posts;
        self
    }

    /// What the post's body lacks, if [`Self::explain`] has named that post.
    pub(crate) fn removals(&self, index: usize, findings: &mut Findings) -> Vec<Removal> {
        let text = findings.keep(self.reload(index));
        let made = text.and_then(|text| self.make_from(index, text, std::iter::empty(), findings));
        made.map(|made| made.removals).unwrap_or_default()
    }

    pub(super) fn document_path(&self, index: usize) -> String {
        let record = &self.posts[index].record;
        protect::path(
            self.protection,
            "entries",
            &record.document,
            record.id.as_str(),
        )
    }

    pub(super) fn reload(&self, index: usize) -> Result<source::Source, Diagnostic> {
        self.reading.reload(self.posts[index].post)
    }

    /// The entry of the post's Entry Document.
    #[cfg(fuzzing)]
    pub(crate) fn make(&self, index: usize, findings: &mut Findings) -> Option<Entry> {
        let text = findings.keep(self.reload(index))?;
        let entries = self.make_from(index, text, std::iter::empty(), findings)?;
        Some(entries.usual.entry)
    }

    /// The post's entry in the main feed's style, and in those of `styles` that differ.
    pub(super) fn make_from(
        &self,
        index: usize,
        text: source::Source,
        styles: impl Iterator<Item = BodyStyle>,
        findings: &mut Findings,
    ) -> Option<Entries> {
        let mut distinct = vec![self.settings.style()];
        for style in styles {
            if !distinct.contains(&style) {
                distinct.push(style);
            }
        }
        // A fault in a parser that others wrote should name the post and spare the rest.
        let render = AssertUnwindSafe(|| self.render(index, text, &distinct, findings));
        catch_unwind(render).unwrap_or_else(|_| {
            let message = "rendering this post crashed, which is a fault in atomgen";
            let help =
                "report it with this file; `atom: {skip: true}` leaves the post out meanwhile";
            let fault = Diagnostic::error("internal", message).with_help(help);
            findings.push(fault.in_file(&self.posts[index].post.file));
            None
        })
    }

    /// The entry without its summary and content.
    pub(super) fn head(&self, index: usize) -> Entry {
        let (site, tracked) = (self.reading.site, &self.posts[index]);
        let post = tracked.post;
        let mut entry = Entry::new(
            tracked.record.id.clone(),
            post.title.as_str(),
            tracked.updated(),
        );
        entry.published = Some(post.published);
        entry.authors = post.authors(site).to_vec();
        entry.categories = post.categories();
        entry.links.extend(self.page_link(post));
        if self.settings.entry_documents {
            let document = self.document_path(index);
            entry.links.push(atom_link("self", &document, site));
        }
        if let Some(extras) = &post.extras {
            entry.title = extras.title.clone().unwrap_or(entry.title);
            entry.links.extend(extras.links.iter().cloned());
            entry.rights = extras.rights.clone();
            entry.contributors = extras.contributors.clone();
            entry.source = extras.source.clone();
            entry.extensions = extras.extensions.clone();
            entry.common = extras.common.clone();
        }
        if post.exposure == Exposure::Protected {
            entry.links.retain(|link| link.relation() != "enclosure");
        }
        if let Some(address) = post.external_url() {
            let is_there = |link: &Link| link.relation() == "related" && link.href == *address;
            if !entry.links.iter().any(is_there) {
                entry.links.push(Link::to("related", address.clone(), None));
            }
        }
        entry.common.lang = post.language(site).cloned();
        self.link_replies(&mut entry, post);
        self.link_translations(&mut entry, post);
        if let Some(cover) = self.cover(post) {
            entry.extensions.extend(cover_elements(cover));
        }
        entry
    }

    fn cover(&self, post: &'a Post) -> Option<&'a IriRef> {
        if self.settings.thumbnails {
            post.image.as_ref()
        } else {
            None
        }
    }

    fn page_link(&self, post: &Post) -> Option<Link> {
        let mut link = post.page_link()?;
        if let Some(query) = &self.settings.link_query {
            link.href = with_query(&link.href, query).unwrap_or(link.href);
        }
        Some(link)
    }

    fn render(
        &self,
        index: usize,
        text: source::Source,
        styles: &[BodyStyle],
        findings: &mut Findings,
    ) -> Option<Entries> {
        let (post, id) = (self.posts[index].post, &self.posts[index].record.id);
        // Its text is not even parsed, so that no finding can quote it.
        if post.exposure == Exposure::Protected {
            let bodies = styles.iter().map(|&style| Body::protected(post, style));
            return self.entries(index, bodies.collect(), None);
        }
        let document = findings.keep(self.reading.reopen(post, text))?;
        let front = self
            .catalog
            .front_matter(&document, self.reading.conventions);
        let mut own_content = None;
        if post.exposure == Exposure::Whole {
            own_content = self.reading.own_content(post, &front, findings);
        }
        let rendered = self
            .renderer
            .render(post, id, &document, &front, styles, findings)?;

        if let Some((content, node)) = &own_content {
            let lacks_summary = rendered.bodies.iter().any(|body| body.summary.is_none());
            if content.needs_summary() && lacks_summary {
                let help = "add `summary` to the front matter";
                findings.push(node.place(atom::faults::no_summary().with_help(help)));
            } else if !document.body().trim().is_empty() {
                let message = "`atom.content` stands in the feed in place of the post's body";
                findings.push(node.place(Diagnostic::note("body-replaced", message)));
            }
        }
        let own_content = own_content.as_ref().map(|(content, _)| content);
        let mut entries = self.entries(index, rendered.bodies, own_content)?;
        entries.looked_elsewhere = rendered.looked_elsewhere;
        entries.withholds_text = rendered.withholds_text;
        entries.removals = rendered.removals;
        Some(entries)
    }

    /// The first of `bodies` is in the main feed's style.
    fn entries(
        &self,
        index: usize,
        bodies: Vec<Body>,
        own_content: Option<&Content>,
    ) -> Option<Entries> {
        let post = self.posts[index].post;
        let mut entries = bodies.into_iter().map(|body| {
            let style = body.style;
            let entry = FeedEntry {
                entry: self.with_body(index, body, own_content),
                cover: self.cover(post).cloned(),
                external_url: post.external_url().cloned(),
            };
            (style, entry)
        });
        Some(Entries {
            usual: entries.next()?.1,
            others: entries.collect(),
            looked_elsewhere: false,
            withholds_text: false,
            removals: Vec::new(),
        })
    }

    fn with_body(&self, index: usize, body: Body, own_content: Option<&Content>) -> Entry {
        let mut entry = self.head(index);
        entry.summary = body.summary;
        entry.content = own_content.cloned().or(body.content.map(Content::from));
        if entry.common.base.is_none() {
            let marked_up = match (&entry.content, &mut entry.summary) {
                (None, Some(summary)) => &mut summary.common,
                _ => &mut entry.content_common,
            };
            let base = self.posts[index].post.base(self.reading.site);
            marked_up.base.get_or_insert_with(|| base.clone());
        }
        entry
    }

    fn link_replies(&self, entry: &mut Entry, post: &Post) {
        if let (Some(reference), Some(page)) = (&self.settings.replies, &post.link)
            && entry.links.iter().all(|link| link.relation() != "replies")
            && let Ok(address) = page.join(reference)
        {
            entry.links.push(posts::as_replies(Link::new(address)));
        }
    }

    fn link_translations(&self, entry: &mut Entry, post: &Post) {
        let site = self.reading.site;
        let key = post.translation_key.as_deref();
        let Some(versions) = key.and_then(|key| self.translations.get(key)) else {
            return;
        };
        let mut others = versions.clone();
        others.retain(|other| other.language(site) != post.language(site));
        if others.is_empty() {
            return;
        }
        let links = entry.links.iter();
        let mut kinds: HashSet<_> = links.filter_map(Link::alternate_kind).collect();
        // The post's own page comes again at the end, since some readers follow the last alternate.
        for version in others.into_iter().chain([post]) {
            let Some(mut link) = self.page_link(version) else {
                continue;
            };
            link.hreflang = version.language(site).cloned();
            if link.alternate_kind().is_some_and(|kind| kinds.insert(kind)) {
                entry.links.push(link);
            }
        }
    }
}

/// Readers show the thumbnail, and newsletter services take the content.
fn cover_elements(cover: &IriRef) -> [Element; 2] {
    let url = ("url", cover.as_str());
    let media_type = MediaType::of_file(Parts::of(cover.as_str()).path);
    let mut attributes = vec![url, ("medium", "image")];
    if let Some(media_type) = &media_type
        && media_type.as_str().starts_with("image/")
    {
        attributes.push(("type", media_type.as_str()));
    }
    [
        Element::empty("media:thumbnail", MEDIA_RSS, &[url]),
        Element::empty("media:content", MEDIA_RSS, &attributes),
    ]
}

/// `address` with `query` after any that it has, and before its fragment.
fn with_query(address: &IriRef, query: &str) -> Option<IriRef> {
    let parts = Parts::of(address.as_str());
    let before = address.as_str().strip_suffix(parts.fragment)?;
    let separator = match parts.query {
        "" => "?",
        "?" => "",
        _ => "&",
    };
    [before, separator, query, parts.fragment]
        .concat()
        .parse()
        .ok()
}

fn translations<'a>(posts: &[TrackedPost<'a>], site: &SiteInfo) -> HashMap<&'a str, Vec<&'a Post>> {
    let mut translations: HashMap<&str, Vec<&Post>> = HashMap::new();
    for post in posts.iter().map(|tracked| tracked.post) {
        let (Some(key), Some(_)) = (&post.translation_key, &post.link) else {
            continue;
        };
        let (versions, language) = (translations.entry(key).or_default(), post.language(site));
        if versions
            .iter()
            .all(|other| other.language(site) != language)
        {
            versions.push(post);
        }
    }
    translations
}

fn feed_as_source(site: &SiteInfo, feed_path: &str, id: Id) -> Source {
    let all = &site.metadata;
    let home = all.links.iter().take(1).cloned();
    let metadata = Metadata {
        authors: all.authors.clone(),
        contributors: all.contributors.clone(),
        categories: all.categories.clone(),
        rights: all.rights.clone(),
        links: home.chain([main_self_link(feed_path, site)]).collect(),
        common: atom::Common {
            lang: all.common.lang.clone(),
            ..atom::Common::default()
        },
        ..Metadata::default()
    };
    Source {
        id: Some(id),
        title: Some(site.title.clone()),
        updated: None,
        metadata,
    }
}

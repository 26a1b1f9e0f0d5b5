//! A post and its rendered body become an Atom entry.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::protect;
use crate::atom::{self, Content, Element, Entry, Link, MediaType, Metadata, Source, Text};
use crate::body::{BodySettings, Renderer};
use crate::diagnostic::{Diagnostic, Findings};
use crate::identity::{Assignment, Lock, TrackedPost};
use crate::posts::{self, Catalog, Post, Reading};
use crate::site::settings::{ContentKind, Settings};
use crate::syntax::iri::Id;
use crate::syntax::source;

const MEDIA_RSS: &str = "http://search.yahoo.com/mrss/";

pub(crate) struct EntryMaker<'a> {
    reading: Reading<'a>,
    catalog: &'a Catalog,
    settings: &'a Settings,
    pub(crate) posts: &'a [TrackedPost<'a>],
    renderer: Renderer<'a>,
    /// For each translation key, the newest post in each language.
    translations: HashMap<&'a str, Vec<&'a Post>>,
    /// Lets an entry stand alone (RFC 4287 section 4.2.11).
    pub(super) source: Source,
}

impl<'a> EntryMaker<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        reading: Reading<'a>,
        body_settings: BodySettings<'a>,
        catalog: &'a Catalog,
        assignment: &'a Assignment<'a>,
        findings: &mut Findings,
    ) -> Self {
        let posts = &assignment.posts;
        let mut translations: HashMap<&str, Vec<&Post>> = HashMap::new();
        for post in posts
            .iter()
            .map(|tracked| tracked.post)
            .filter(|post| post.link.is_some())
        {
            let Some(key) = &post.translation_key else {
                continue;
            };
            let versions = translations.entry(key).or_default();
            if versions
                .iter()
                .all(|other| other.language(&settings.site) != post.language(&settings.site))
            {
                versions.push(post);
            }
        }
        let renderer = Renderer::new(reading.files, body_settings, &catalog.posts, findings);
        Self {
            reading,
            catalog,
            settings,
            posts,
            renderer,
            translations,
            source: feed_as_source(settings, &assignment.rest),
        }
    }

    pub(crate) fn document_path(&self, index: usize) -> String {
        let record = &self.posts[index].record;
        protect::path(
            self.settings,
            "entries",
            &record.document,
            record.id.as_str(),
        )
    }

    pub(crate) fn make(&self, index: usize, findings: &mut Findings) -> Option<Entry> {
        let text = findings.keep(self.reading.reload(self.posts[index].post))?;
        self.make_from(index, text, findings)
            .map(|(entry, _)| entry)
    }

    /// The post's entry, and whether other files had a say in its body.
    pub(super) fn make_from(
        &self,
        index: usize,
        text: source::Source,
        findings: &mut Findings,
    ) -> Option<(Entry, bool)> {
        // A fault in a parser that others wrote should name the post and spare the rest.
        catch_unwind(AssertUnwindSafe(|| self.entry(index, text, findings))).unwrap_or_else(|_| {
            let fault = Diagnostic::error(
                "internal",
                "rendering this post crashed, which is a fault in atomgen",
            );
            findings.push(fault.in_file(&self.posts[index].post.file).with_help(
                "report it with this file; `atom: {skip: true}` leaves the post out meanwhile",
            ));
            None
        })
    }

    pub(super) fn id(&self, index: usize) -> &Id {
        &self.posts[index].record.id
    }

    /// The entry without its summary and content.
    pub(super) fn head(&self, index: usize) -> Entry {
        let (settings, post) = (self.settings, self.posts[index].post);
        let mut entry = Entry::new(self.id(index).clone(), post.title.as_str(), post.updated());
        entry.published = Some(post.published);
        entry.authors = post.authors(&settings.site).to_vec();
        entry.categories = post.categories();
        entry.links.extend(post.page_link());
        entry.links.push(Link::to(
            "self",
            settings.site.url.below(&self.document_path(index)),
            Some(MediaType::atom()),
        ));
        if let Some(extras) = &post.extras {
            entry.title = extras.title.clone().unwrap_or(entry.title);
            entry.links.extend(extras.links.iter().cloned());
            (entry.rights, entry.contributors) =
                (extras.rights.clone(), extras.contributors.clone());
            (entry.source, entry.extensions) = (extras.source.clone(), extras.extensions.clone());
            entry.common = extras.common.clone();
        }
        entry.common.lang = post.language(&settings.site).cloned();
        self.link_replies(&mut entry, post);
        self.link_translations(&mut entry, post);
        if let Some(image) = post.image.as_ref().filter(|_| settings.feed.thumbnails) {
            entry.extensions.push(Element::empty(
                "media:thumbnail",
                MEDIA_RSS,
                &[("url", image.as_str())],
            ));
        }
        entry
    }

    fn entry(
        &self,
        index: usize,
        text: source::Source,
        findings: &mut Findings,
    ) -> Option<(Entry, bool)> {
        let (settings, post) = (self.settings, self.posts[index].post);
        let document = findings.keep(self.reading.reopen(post, text))?;
        let front = self
            .catalog
            .front_matter(&document, self.reading.conventions);
        let own_content = self.reading.own_content(post, &front, findings);
        let rendered = self
            .renderer
            .render(post, self.id(index), &document, &front, findings)?;

        let mut entry = self.head(index);
        let given = post
            .extras
            .as_ref()
            .and_then(|extras| extras.summary.clone());
        entry.summary = given
            .or_else(|| post.summary.as_deref().map(Text::from))
            .or(rendered.summary.map(Text::from));
        // RFC 4287 section 4.1.2: an entry without a page needs its content.
        let body = Content::from(rendered.body);
        let is_linked = entry
            .links
            .iter()
            .any(|link| link.relation() == "alternate");
        entry.content = match own_content {
            Some((content, node)) => {
                if content.needs_summary() && entry.summary.is_none() {
                    findings.push(node.place(
                        atom::faults::no_summary().with_help("add `summary` to the front matter"),
                    ));
                } else if !document.body().trim().is_empty() {
                    findings.push(node.place(Diagnostic::note(
                        "body-replaced",
                        "`atom.content` stands in the feed in place of the post's body",
                    )));
                }
                Some(content)
            }
            None => (settings.feed.content != ContentKind::Summary
                || !is_linked
                || entry.summary.is_none())
            .then_some(body),
        };
        let base = entry
            .common
            .base
            .is_none()
            .then(|| post.base(&settings.site).clone());
        match (&entry.content, &mut entry.summary) {
            (None, Some(summary)) => summary.common.base = summary.common.base.take().or(base),
            _ => entry.content_common.base = base,
        }
        Some((entry, rendered.looked_elsewhere))
    }

    fn link_replies(&self, entry: &mut Entry, post: &Post) {
        let address = self
            .settings
            .feed
            .replies
            .as_ref()
            .and_then(|reference| post.link.as_ref()?.join(reference).ok());
        if entry.links.iter().all(|link| link.relation() != "replies") {
            entry
                .links
                .extend(address.map(|address| posts::as_replies(Link::new(address))));
        }
    }

    fn link_translations(&self, entry: &mut Entry, post: &Post) {
        let settings = self.settings;
        let versions = post
            .translation_key
            .as_deref()
            .and_then(|key| self.translations.get(key))
            .into_iter()
            .flatten()
            .copied();
        let others: Vec<&Post> = versions
            .filter(|other| other.language(&settings.site) != post.language(&settings.site))
            .collect();
        if others.is_empty() {
            return;
        }
        let mut kinds: HashSet<_> = entry
            .links
            .iter()
            .filter_map(Link::alternate_kind)
            .collect();
        // The post's own page comes again at the end, because some readers follow the last alternate.
        for version in others.into_iter().chain([post]) {
            let link = version.page_link().map(|link| Link {
                hreflang: version.language(&settings.site).cloned(),
                ..link
            });
            entry.links.extend(
                link.filter(|link| link.alternate_kind().is_some_and(|kind| kinds.insert(kind))),
            );
        }
    }
}

fn feed_as_source(settings: &Settings, lock: &Lock) -> Source {
    let all = &settings.site.metadata;
    let own = Link::to(
        "self",
        settings.site.url.below(&settings.feed.path),
        Some(MediaType::atom()),
    );
    let metadata = Metadata {
        authors: all.authors.clone(),
        contributors: all.contributors.clone(),
        categories: all.categories.clone(),
        rights: all.rights.clone(),
        links: all.links.iter().take(1).cloned().chain([own]).collect(),
        common: atom::Common {
            lang: all.common.lang.clone(),
            ..atom::Common::default()
        },
        ..Metadata::default()
    };
    Source {
        id: Some(lock.main_feed()),
        title: Some(settings.site.title.clone()),
        updated: None,
        metadata,
    }
}

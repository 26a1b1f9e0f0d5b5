//! Files become posts. Entry point: [`Catalog::read`].
//!
//! A [`Post`] holds no body. That is read again when it is rendered, so memory does not grow with the text.

mod atom_table;
mod attachments;
mod content;
mod digests;
mod fingerprint;
mod history;
mod load;
mod resolve;
mod walk;

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;

use crate::ahead::{self, ahead};
use crate::atom::{Category, Content, LanguageTag, Link, MediaType, Person};
use crate::config::Settings;
use crate::config::generators::Generator;
use crate::data::{Document, Layers, Node};
use crate::date::Timestamp;
use crate::diagnostic::{Diagnostic, Findings};
use crate::files::{self, SiteFiles};
use crate::iri::{Id, IriRef};
use crate::source::Source;
pub(crate) use atom_table::{Extras, as_replies};
use attachments::Attachments;
pub(crate) use attachments::asset_folder;
pub(crate) use digests::DigestCache;
pub(crate) use fingerprint::{Fingerprint, SLOTS, Sketch};
pub(crate) use load::{forbidden_character, has_too_many_signs, turn_for};

#[derive(Debug)]
pub(crate) struct Post {
    pub file: String,
    pub title: String,
    pub slug: String,
    pub published: Timestamp,
    updated: Option<Timestamp>,
    /// Its web page, if it has one.
    pub link: Option<IriRef>,
    /// Empty if they are the site's.
    authors: Vec<Person>,
    /// Its tags and categories, except those under `atom`.
    terms: Vec<String>,
    pub summary: Option<String>,
    language: Option<LanguageTag>,
    pub translation_key: Option<String>,
    pub image: Option<IriRef>,
    pub math: bool,
    pub given_id: Option<Id>,
    pub is_draft: bool,
    pub extras: Option<Box<Extras>>,
    pub fingerprint: Fingerprint,
    file_bytes: usize,
    body_start: usize,
    /// Of the body exactly as it is.
    pub body_digest: u128,
    /// Rendering it may take more of its front matter than this holds.
    pub needs_front_matter: bool,
}

impl Post {
    /// Never before `published`, which readers would find odd.
    pub(crate) fn updated(&self) -> Timestamp {
        self.updated.filter(|updated| *updated > self.published).unwrap_or(self.published)
    }

    /// Its own, else those of the feed that it was republished from, else the site's.
    pub(crate) fn authors<'a>(&'a self, settings: &'a Settings) -> &'a [Person] {
        let from_source =
            self.extras.as_ref().and_then(|extras| extras.source.as_ref()).map(|source| &source.metadata.authors);
        [Some(&self.authors), from_source]
            .into_iter()
            .flatten()
            .find(|authors| !authors.is_empty())
            .unwrap_or(&settings.metadata.authors)
    }

    pub(crate) fn categories(&self) -> Vec<Category> {
        self.terms.iter().map(Category::new).chain(self.own_categories().iter().cloned()).collect()
    }

    /// Those of [`Self::categories`].
    pub(crate) fn terms(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().chain(self.own_categories().iter().map(|category| &category.term)).map(String::as_str)
    }

    fn own_categories(&self) -> &[Category] {
        self.extras.as_ref().map_or(&[], |extras| &extras.categories)
    }

    pub(crate) fn language<'a>(&'a self, settings: &'a Settings) -> Option<&'a LanguageTag> {
        self.language.as_ref().or(settings.language())
    }

    /// What its relative addresses are relative to.
    pub(crate) fn base<'a>(&'a self, settings: &'a Settings) -> &'a IriRef {
        self.link.as_ref().unwrap_or(settings.url.address())
    }

    pub(crate) fn page_link(&self) -> Option<Link> {
        Some(Link::to("alternate", self.link.clone()?, Some(MediaType::html())))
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
    /// Its front matter keeps it out of feeds.
    Unlisted,
    /// It has no date, or its generator would not publish it. A warning says which.
    Unusable,
}

impl std::fmt::Display for Absence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Draft => "draft",
            Self::Future => "future",
            Self::Expired => "expired",
            Self::Unlisted => "unlisted",
            Self::Unusable => "unusable",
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

/// What reading the posts needs.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub files: &'a SiteFiles,
    pub settings: &'a Settings,
    pub now: Timestamp,
    pub drafts: bool,
    pub digests: &'a DigestCache,
    /// The sketch of the body that has this digest, if the lock has it.
    pub known_sketch: &'a (dyn Fn(u64) -> Option<Sketch> + Sync),
}

impl<'a> Reading<'a> {
    fn attachments<'p>(&'p self, post: &'p str, page: &'p IriRef) -> Attachments<'p> {
        Attachments { files: self.files, settings: self.settings, digests: self.digests, post, page }
    }

    fn split(&self, source: Source, findings: &mut Findings) -> Result<Document, Diagnostic> {
        Document::post(source, self.settings.generator == Generator::Pelican, findings)
    }

    /// Reads a post again, for its body.
    pub(crate) fn reload(&self, post: &Post) -> Result<Source, Diagnostic> {
        load::reload(self.files, post)
    }

    /// What [`Self::reload`] gave, with its front matter if rendering may need that.
    pub(crate) fn reopen(&self, post: &Post, source: Source) -> Result<Document, Diagnostic> {
        let mut document = if post.needs_front_matter {
            self.split(source, &mut Findings::default())?
        } else {
            Document::without_values(source)
        };
        document.body_start = post.body_start;
        Ok(document)
    }

    /// A picture of the post that is among the site's files, as a `data:` address.
    pub(crate) fn picture(&self, post: &Post, address: &str) -> Option<String> {
        self.attachments(&post.file, post.base(self.settings)).picture(address)
    }

    /// The post's `atom.content` and where it stands, if it has that.
    pub(crate) fn own_content<'d>(
        &self,
        post: &Post,
        front: &Layers<'d>,
        findings: &mut Findings,
    ) -> Option<(Content, Node<'d>)> {
        let node = atom_table::find(front)?.get("content")?;
        let attachments = self.attachments(&post.file, post.base(self.settings));
        Some((
            content::read(node, &attachments, &mut self.settings.constructs(post.base(self.settings), findings))?,
            node,
        ))
    }
}

/// All the posts of a site.
pub(crate) struct Catalog {
    /// Newest first. Posts of the same instant are in the order of their files.
    pub posts: Vec<Post>,
    pub left_out: Vec<LeftOut>,
    folder_data: HashMap<String, Document>,
}

impl Catalog {
    pub(crate) fn read(reading: &Reading<'_>, findings: &mut Findings) -> Self {
        let Reading { files, settings, drafts, .. } = *reading;
        let draft_folders = if drafts { walk::draft_folders(files, settings) } else { Vec::new() };
        let folders: Vec<&str> = settings.posts.iter().chain(&draft_folders).map(String::as_str).collect();
        let found = walk::walk(files, settings, &folders, drafts, findings);
        let mut catalog =
            Self { posts: Vec::new(), left_out: Vec::new(), folder_data: read_folder_data(reading, &found, findings) };

        // Filled and then collected in place, so that the posts are not held twice.
        let mut posts: Vec<Option<Post>> = found.par_iter().map(|_| None).collect();
        let batches = found.par_chunks(ahead::POSTS).zip(posts.par_chunks_mut(ahead::POSTS)).with_max_len(1);
        let rests: Vec<_> = batches.map(|(found, posts)| catalog.read_batch(reading, found, posts)).collect();
        for (left_out, own) in rests {
            catalog.left_out.extend(left_out);
            findings.append(own);
        }
        #[expect(clippy::filter_map_identity, reason = "`flatten` does not collect in place")]
        let posts = posts.into_iter().filter_map(|post| post).collect();
        catalog.posts = posts;
        if settings.updated_from_git {
            let edits = findings.keep(history::last_edits(files.root(), &settings.posts)).unwrap_or_default();
            catalog
                .posts
                .iter_mut()
                .for_each(|post| post.updated = post.updated.or_else(|| edits.get(&post.file).copied()));
        }
        rayon::join(|| catalog.posts.sort_by_cached_key(|post| std::cmp::Reverse(post.published)), || drop(found));
        catalog
    }

    /// Gives each of `found` its place in `posts`, and returns those that are left out.
    fn read_batch(
        &self,
        reading: &Reading<'_>,
        found: &[walk::Found<'_>],
        posts: &mut [Option<Post>],
    ) -> (Vec<LeftOut>, Findings) {
        let (mut left_out, mut findings) = (Vec::new(), Findings::default());
        let contents = found.iter().map(|found| reading.files.read(&found.file));
        let contents = ahead(contents, |bytes| bytes.as_ref().map_or(0, Vec::capacity));
        for ((found, bytes), post) in found.iter().zip(contents).zip(posts) {
            let (outcome, own) = self.read_one(reading, found, bytes);
            *post = outcome.map_err(|absent| left_out.push(absent)).ok();
            findings.append(own);
        }
        (left_out, findings)
    }

    fn read_one(
        &self,
        reading: &Reading<'_>,
        found: &walk::Found<'_>,
        bytes: Result<Vec<u8>, Diagnostic>,
    ) -> (Result<Post, LeftOut>, Findings) {
        let mut findings = Findings::default();
        let document =
            bytes.and_then(|bytes| reading.split(load::decode(&found.file, bytes, &mut findings), &mut findings));
        let left_out = |reason, fingerprint| LeftOut { file: found.file.clone(), reason, fingerprint };
        let Some(document) = findings.keep(document) else { return (Err(left_out(Absence::Unusable, None)), findings) };
        if document.source.text[..document.body_start].contains('\\') {
            load::warn_of_escapes(document.root(), &mut findings);
        }
        let inherited = self.inherited(&found.file);
        let front = self.front_matter(&document, reading.settings);
        let fields = reading.settings.field_keys.sort(&front);
        let outcome = resolve::Resolver {
            reading,
            found,
            document: &document,
            inherited: &inherited,
            front: &front,
            fields,
            findings: &mut findings,
        }
        .resolve();
        // An unfinished draft should not fail a strict build, unless it is unclear that it is one.
        if matches!(outcome, Err(Absence::Draft | Absence::Unlisted)) {
            findings.retain(|found| found.code() == "bad-value");
        }
        (
            outcome
                .map_err(|reason| left_out(reason, Some(Fingerprint::of("", document.body(), reading.known_sketch)))),
            findings,
        )
    }

    fn inherited(&self, file: &str) -> Vec<&Document> {
        if self.folder_data.is_empty() {
            Vec::new()
        } else {
            folders_above(file).filter_map(|folder| self.folder_data.get(folder)).collect()
        }
    }

    /// A post's own front matter, over the defaults that its generator gives it.
    pub(crate) fn front_matter<'a>(&'a self, document: &'a Document, settings: &'a Settings) -> Layers<'a> {
        let file = &document.source.name;
        Layers(
            [document.root()].into_iter().chain(settings.conventions.defaults(file, &self.inherited(file))).collect(),
        )
    }
}

/// Nearest first.
fn folders_above(file: &str) -> impl Iterator<Item = &str> {
    file.rmatch_indices('/').map(|(at, _)| &file[..at])
}

fn read_folder_data(
    reading: &Reading<'_>,
    found: &[walk::Found<'_>],
    findings: &mut Findings,
) -> HashMap<String, Document> {
    let nearest: BTreeSet<&str> = found.iter().map(|found| files::folder_of(&found.file)).collect();
    let folders: BTreeSet<&str> = nearest
        .iter()
        .flat_map(|folder| folders_above(folder).chain([*folder]))
        .filter(|folder| !folder.is_empty())
        .collect();
    let read = |folder: &str| {
        let path = reading
            .settings
            .conventions
            .folder_data(folder)
            .into_iter()
            .find(|path| reading.files.locate(path).is_some_and(|place| reading.files.contains(&place)))?;
        let document = Document::read(reading.files, &path, findings);
        Some((folder.to_owned(), findings.keep(document)?))
    };
    folders.into_iter().filter_map(read).collect()
}

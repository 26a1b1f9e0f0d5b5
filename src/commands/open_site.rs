//! A site read into memory, with an id for each post: what `build`, `preview` and `adopt` all start from.

use std::collections::{HashMap, HashSet};

use crate::body::BodySettings;
use crate::body::from_page::BuiltPages;
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings, USE_BUILT_SITE};
use crate::identity::{self, Assigning, Assignment, Lock, Record};
use crate::posts::{Absence, Catalog, DigestCache, LeftOut, LockedPosts, Post, Presence, Reading};
use crate::site::conventions::PostPlaces;
use crate::site::files::SiteFiles;
use crate::site::settings::{BuiltSettings, FILE, Keys, Overrides, Settings};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::SiteUrl;
use crate::syntax::{paths, slug};

pub(crate) struct Site<'a> {
    pub files: &'a SiteFiles,
    pub settings: Settings,
    pub now: Timestamp,
    /// A preview never writes the lock.
    pub is_preview: bool,
    /// This run is that of `adopt --built`, which writes only the ids.
    pub is_taking_over: bool,
    drafts: bool,
    pub digests: DigestCache,
}

/// Runs `work` on threads whose stacks hold the deepest input that the limits allow.
pub(crate) fn with_threads<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    // Beyond this the disk is the limit, and the stacks would count against a memory cap.
    const MOST_THREADS: usize = 8;
    let threads = std::thread::available_parallelism()
        .map_or(1, usize::from)
        .min(MOST_THREADS);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(16 << 20)
        .build();
    pool.map_err(|cause| Diagnostic::io("start threads", "atomgen", &std::io::Error::other(cause)))?
        .install(work)
}

impl<'a> Site<'a> {
    pub(crate) fn open(
        files: &'a SiteFiles,
        options: &Options,
        keys: Keys,
        findings: &mut Findings,
    ) -> Result<Self, Error> {
        let url = options
            .url
            .as_deref()
            .map(str::parse::<SiteUrl>)
            .transpose();
        let url = url.map_err(|invalid| {
            Diagnostic::usage(format!("--url: {invalid}")).with_help(invalid.rule.help)
        })?;
        let overrides = Overrides {
            url: url.as_ref(),
            output: options.output.as_deref(),
            built: options.built.as_deref(),
            sign_key: options.sign_key.as_deref(),
            keys,
        };
        let settings = Settings::load(files, overrides, findings)?;
        let clock = Timestamp::now();
        let now = options.now.unwrap_or(clock);
        let is_preview =
            options.drafts || url.is_some() || now.unix_seconds() > clock.unix_seconds();
        Ok(Self {
            files,
            settings,
            now,
            is_preview,
            is_taking_over: false,
            drafts: options.drafts,
            digests: DigestCache::default(),
        })
    }

    /// The built site, if the posts' pages are to be found in it.
    fn searched_site(&self) -> Option<&BuiltSettings> {
        self.settings.built.as_ref().filter(|built| built.find)
    }

    /// Whether this is the hook of a site whose feed is made from its pages. The hook does not read
    /// them, since they may be missing or older than what is staged.
    pub(crate) fn keeps_only_lock(&self) -> bool {
        self.searched_site().is_some() && self.files.staged().is_some()
    }

    pub(crate) fn reading(&self) -> Reading<'_> {
        let settings = &self.settings;
        Reading {
            files: self.files,
            site: &settings.site,
            folders: &settings.folders,
            conventions: &*settings.conventions,
            settings: &settings.posts,
            feed_path: &settings.feed.path,
            now: self.now,
            drafts: self.drafts,
            digests: &self.digests,
            built: self.searched_site().map(|built| built.folder.name.as_str()),
            had_posts: &|_| false,
            was_published: &|_| false,
            known_sketch: &|_| None,
        }
    }

    pub(crate) fn body_settings(&self) -> BodySettings<'_> {
        let settings = &self.settings;
        BodySettings {
            site: &settings.site,
            folders: &settings.folders,
            conventions: &*settings.conventions,
            dialect: &settings.dialect,
            tags: settings.tags,
            templates: &settings.templates,
            built: settings.built.as_ref(),
            pages: None,
        }
    }

    /// Calls `work` with a reading that knows `lock`, which spares making the sketches of its bodies.
    fn with_lock<T>(&self, lock: &Lock, work: impl FnOnce(&Reading<'_>) -> T) -> T {
        let prints = lock.records.iter().map(|record| &record.fingerprint);
        let sketches: HashMap<u64, _> = prints.map(|print| (print.body, &print.sketch)).collect();
        let ahead = published_in(lock).filter(|record| record.published > self.now);
        let ahead: HashSet<i64> = ahead
            .map(|record| record.published.unix_seconds())
            .collect();
        work(&Reading {
            known_sketch: &|body| sketches.get(&body).map(|sketch| **sketch),
            was_published: &|time| ahead.contains(&time.unix_seconds()),
            had_posts: &|folder| {
                published_in(lock).any(|record| paths::is_below(&record.file, folder))
            },
            ..self.reading()
        })
    }

    /// The posts as their files give them, without a look at any page.
    pub(crate) fn read_posts(&self, lock: &Lock, findings: &mut Findings) -> Catalog {
        let found_folders: Vec<String> = lock.post_folders.keys().cloned().collect();
        let mut catalog = self.with_lock(lock, |reading| {
            Catalog::read(reading, &found_folders, findings)
        });
        self.finish_catalog(&mut catalog, lock, findings);
        catalog
    }

    /// With `find`, and outside the hook, the pages choose the posts and give them their links.
    pub(crate) fn read_posts_and_pages(
        &self,
        lock: &Lock,
        findings: &mut Findings,
    ) -> Result<(Catalog, Option<BuiltPages<'_>>), Error> {
        let Some(built) = self.searched_site().filter(|_| !self.keeps_only_lock()) else {
            return Ok((self.read_posts(lock, findings), None));
        };
        let site = self
            .settings
            .built_site
            .as_ref()
            .ok_or_else(|| built.missing_folder());
        let site = findings.require(site)?;
        let files: HashSet<&str> = published_in(lock)
            .map(|record| record.file.as_str())
            .collect();
        let locked = LockedPosts {
            folders: &lock.post_folders,
            newest: published_in(lock).map(|record| record.published).max(),
            has_file: &|file| files.contains(&*slug::nfc(file)),
        };
        let read = self.with_lock(lock, |reading| {
            Catalog::read_with_pages(reading, site, &locked, findings)
        });
        let (mut catalog, found) =
            findings.require(read.map_err(|error| built.suggest_folder(error)))?;
        self.finish_catalog(&mut catalog, lock, findings);
        let pages = BuiltPages::new(built, &self.reading(), &catalog.posts, found);
        Ok((catalog, Some(pages)))
    }

    fn finish_catalog(&self, catalog: &mut Catalog, lock: &Lock, findings: &mut Findings) {
        if self.settings.folders.places != PostPlaces::Given {
            let locked = published_in(lock).map(|record| (record.file.as_str(), record.published));
            catalog.hold_back_rare_markdown(&locked.collect::<Vec<_>>(), findings);
        }
        if catalog.posts.is_empty() && catalog.left_out.is_empty() {
            let note = Diagnostic::note("no-posts", "no post was found").in_file(FILE);
            findings.push(note.with_help("if there are some, set `posts` to their folder"));
        }
    }

    /// Leaves out the posts that have no page. Their records stay in the lock, as the hook would
    /// leave them.
    pub(crate) fn leave_out_pageless(&self, assignment: &mut Assignment<'_>) -> Vec<LeftOut> {
        let mut left_out = Vec::new();
        let posts = &mut assignment.posts;
        for tracked in posts.extract_if(.., |tracked| tracked.post.presence == Presence::OnlyInLock)
        {
            left_out.push(tracked.post.left_out(Absence::NoPage));
            assignment.rest.records.push(tracked.record);
        }
        left_out
    }

    pub(crate) fn assign_ids<'c>(
        &self,
        catalog: &'c Catalog,
        mut lock: Lock,
        findings: &mut Findings,
    ) -> Assignment<'c> {
        let settings = &self.settings;
        if settings.folders.places == PostPlaces::Given {
            lock.post_folders.clear();
        } else if let Some(folders) = &catalog.found_folders {
            lock.post_folders.clone_from(folders);
        }
        let known_ids = (!settings.site.has_home()).then(|| {
            lock.records
                .iter()
                .map(|record| record.id.clone())
                .collect::<HashSet<_>>()
        });
        let assigning = Assigning {
            files: self.files,
            settings: &settings.ids,
            home: &settings.site.home,
            feed_path: &settings.feed.path,
            feed_id: settings.feed.id.as_ref(),
            has_tombstones: settings.feed.tombstone_days.is_some(),
            now: self.now,
            place: &|post, keys, diagnostic| self.place(post, keys, diagnostic),
        };
        let (mut assignment, shared) = rayon::join(
            || identity::assign(catalog, lock, &assigning, findings),
            // Links that came from pages cannot collide, and the hook's links are only guesses.
            || match self.searched_site() {
                Some(_) => Findings::default(),
                None => shared_pages(catalog),
            },
        );
        findings.append(shared);
        if let Some(known_ids) = known_ids {
            assignment
                .posts
                .retain(|tracked| known_ids.contains(&tracked.record.id));
            let message = "only the built site states the site's address, so the hook leaves the ids of new posts to the build";
            let note = Diagnostic::note("no-url", message).in_file(FILE);
            findings.push(note.with_help("set `url`, and the hook gives them too"));
        }
        assignment
    }

    /// Points `diagnostic` at the first of `keys` that the post's front matter has.
    fn place(&self, post: &Post, keys: &[&str], diagnostic: Diagnostic) -> Diagnostic {
        let document = self
            .files
            .read_data(&post.file, &mut Findings::default())
            .ok();
        match document
            .as_ref()
            .and_then(|document| keys.iter().find_map(|key| document.root().at(key)))
        {
            Some(node) => node.place(diagnostic),
            None => diagnostic.in_file(&post.file),
        }
    }
}

fn published_in(lock: &Lock) -> impl Iterator<Item = &Record> {
    lock.records
        .iter()
        .filter(|record| record.state.is_published())
}

fn shared_pages(catalog: &Catalog) -> Findings {
    let mut findings = Findings::default();
    let mut pages = HashMap::with_capacity(catalog.posts.len());
    for post in catalog.posts.iter().rev() {
        if let Some((link, other)) = post
            .link
            .as_ref()
            .and_then(|link| Some((link, pages.insert(link, post)?)))
        {
            let warning = Diagnostic::warning(
                "shared-page",
                format!("this post and {} both link to {link}", other.file),
            );
            let help =
                format!("give one of them another slug, correct `permalink`, or {USE_BUILT_SITE}");
            findings.push(warning.in_file(&post.file).with_help(help));
        }
    }
    findings
}

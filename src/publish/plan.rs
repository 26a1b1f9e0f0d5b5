//! The feed documents of a build: their paths, their heads and their posts.

use std::collections::BTreeMap;

use super::{archives, protect};
use crate::atom::{Category, DeletedEntry, Element, Feed, HISTORY, Link, MediaType, Text};
use crate::identity::{Assignment, Lock, TrackedPost};
use crate::site::settings::{Grouping, Settings};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::slug;

pub(super) struct PlannedFeed {
    pub path: String,
    /// The feed without its entries.
    pub head: Feed,
    /// Indexes of its posts, newest first.
    pub posts: Vec<usize>,
    pub is_archive: bool,
}

impl PlannedFeed {
    pub(super) fn new(
        settings: &Settings,
        id: Id,
        path: String,
        all: &[TrackedPost<'_>],
        posts: Vec<usize>,
    ) -> Self {
        // A feed without entries has a fixed time, so that the clock never reaches it.
        let updated = posts
            .iter()
            .map(|&post| all[post].post.updated())
            .max()
            .unwrap_or(Timestamp::EPOCH);
        let head = Feed {
            metadata: settings.site.metadata.clone(),
            ..Feed::new(id, settings.site.title.clone(), updated)
        };
        let mut feed = Self {
            path,
            head,
            posts,
            is_archive: false,
        };
        feed.link("self", &feed.path.clone(), settings);
        feed
    }

    pub(super) fn link(&mut self, rel: &'static str, path: &str, settings: &Settings) {
        self.head.metadata.links.push(Link::to(
            rel,
            settings.site.url.below(path),
            Some(MediaType::atom()),
        ));
    }

    /// What every feed that can be subscribed to has.
    fn subscribable(mut self, settings: &Settings) -> Self {
        let metadata = &mut self.head.metadata;
        metadata.links.extend(
            settings
                .feed
                .hubs
                .iter()
                .map(|hub| Link::to("hub", hub.clone(), None)),
        );
        // RFC 5005 section 2.
        metadata.extensions.extend(
            settings
                .feed
                .complete
                .then(|| Element::empty("fh:complete", HISTORY, &[])),
        );
        self
    }
}

/// The main feed comes first. New archive pages and further feeds are recorded in `lock`.
pub(super) fn feeds(
    settings: &Settings,
    assignment: &mut Assignment<'_>,
    now: Timestamp,
) -> Vec<PlannedFeed> {
    let Assignment { posts, rest: lock } = assignment;
    let newest = (0..posts.len()).take(settings.feed.limit).collect();
    let mut main = PlannedFeed::new(
        settings,
        lock.main_feed(),
        settings.feed.path.clone(),
        posts,
        newest,
    )
    .subscribable(settings);
    main.head.deleted = tombstones(settings, lock, now);
    main.head.updated = main
        .head
        .deleted
        .iter()
        .map(|deleted| deleted.when)
        .fold(main.head.updated, Timestamp::max);
    let archives = if settings.feed.archives {
        archives::plan(settings, posts, lock, &mut main)
    } else {
        Vec::new()
    };
    let mut feeds = vec![main];
    for &grouping in &settings.feed.by {
        feeds.extend(
            groups(grouping, settings, posts)
                .into_iter()
                .map(|(name, members)| {
                    further_feed(grouping, name, members, settings, posts, lock)
                }),
        );
    }
    feeds.extend(archives);
    feeds
}

/// RFC 6721.
fn tombstones(settings: &Settings, lock: &Lock, now: Timestamp) -> Vec<DeletedEntry> {
    let Some(days) = settings.feed.tombstone_days else {
        return Vec::new();
    };
    let gone = lock
        .records
        .iter()
        .filter_map(|record| Some(DeletedEntry::new(record.id.clone(), record.state.since()?)));
    let mut recent: Vec<_> = gone
        .filter(|deleted| {
            now.unix_seconds() - deleted.when.unix_seconds() < i64::from(days) * 86_400
        })
        .collect();
    recent.sort_by(|a, b| b.when.cmp(&a.when).then_with(|| a.id.cmp(&b.id)));
    recent
}

/// The newest posts of each tag, author or language.
fn groups<'a>(
    grouping: Grouping,
    settings: &'a Settings,
    posts: &[TrackedPost<'a>],
) -> BTreeMap<&'a str, Vec<usize>> {
    let mut groups: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, TrackedPost { post, .. }) in posts.iter().enumerate() {
        let names: Vec<&str> = match grouping {
            Grouping::Tag => post.terms().collect(),
            Grouping::Author => post
                .authors(&settings.site)
                .iter()
                .map(|author| author.name.as_str())
                .collect(),
            Grouping::Language => post
                .language(&settings.site)
                .map(|tag| tag.as_str())
                .into_iter()
                .collect(),
        };
        for name in names {
            let members = groups.entry(name).or_default();
            if members.len() < settings.feed.limit && members.last() != Some(&index) {
                members.push(index);
            }
        }
    }
    groups
}

fn further_feed(
    grouping: Grouping,
    name: &str,
    members: Vec<usize>,
    settings: &Settings,
    posts: &[TrackedPost<'_>],
    lock: &mut Lock,
) -> PlannedFeed {
    let id = lock.further_feed(grouping.name(), name);
    let path = protect::path(
        settings,
        &format!("feeds/{}", grouping.name()),
        &file_name(grouping, name),
        id.as_str(),
    );
    let language = members
        .first()
        .and_then(|&first| posts[first].post.language(&settings.site))
        .cloned();
    let mut feed = PlannedFeed::new(settings, id, path, posts, members).subscribable(settings);
    feed.head.title = Text::from(format!("{}: {name}", settings.site.title.plain()));
    match grouping {
        Grouping::Tag => feed.head.metadata.categories.push(Category::new(name)),
        Grouping::Language => feed.head.metadata.common.lang = language,
        Grouping::Author => {}
    }
    feed
}

/// Depends on the name alone, so no other tag can ever move a feed. A name that had to be changed
/// gets a hash, which keeps `C`, `c` and `C++` apart on any disk.
fn file_name(grouping: Grouping, name: &str) -> String {
    let stem = slug::file_stem(name);
    let is_usual_tag = grouping == Grouping::Language
        && crate::atom::LanguageTag::from_locale(name).is_ok_and(|usual| usual.as_str() == name)
        && stem.len() == name.len();
    // Case-insensitive disks fold some lower-case letters together too, as with σ and ς.
    let is_faithful = stem == name
        && name
            .to_uppercase()
            .chars()
            .flat_map(char::to_lowercase)
            .eq(name.chars());
    if is_faithful || is_usual_tag {
        format!("{stem}.atom")
    } else {
        format!("{stem}_{}.atom", slug::short_hash(name, 10))
    }
}

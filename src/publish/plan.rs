//! Which feeds a build writes, and which posts each holds. Entry point: [`Planner::plan`].

use std::collections::BTreeMap;

use super::planned_feed::{Plan, PlannedFeed};
use super::{archives, protect};
use crate::atom::{Category, DeletedEntry, Element, HISTORY, LanguageTag, Link, Text};
use crate::identity::{Assignment, Lock, TrackedPost};
use crate::posts::Post;
use crate::site::settings::{FeedSettings, Grouping, Protection, SiteInfo};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::slug;

pub(super) struct Planner<'a> {
    pub site: &'a SiteInfo,
    pub settings: &'a FeedSettings,
    pub protection: &'a Protection,
    pub now: Timestamp,
}

impl<'a> Planner<'a> {
    /// New archive pages and the ids of new feeds are recorded in the lock.
    pub(super) fn plan(&self, assignment: &mut Assignment<'_>) -> Plan {
        let mut main = self.main_feed(assignment);
        let mut archives = Vec::new();
        if self.settings.archives {
            archives = archives::plan(self.site, self.settings.limit, assignment, &mut main);
        }
        let Assignment { posts, rest: lock } = assignment;
        let mut further = Vec::new();
        for &grouping in &self.settings.by {
            for (name, members) in self.groups(grouping, posts) {
                further.push(self.group_feed(grouping, name, members, posts, lock));
            }
        }
        Plan {
            main,
            further,
            archives,
        }
    }

    fn main_feed(&self, assignment: &Assignment<'_>) -> PlannedFeed {
        let Assignment { posts, rest: lock } = assignment;
        let newest = (0..posts.len()).take(self.settings.limit).collect();
        let path = self.settings.path.clone();
        let mut main = self.subscribable(lock.main_feed(), path, posts, newest);
        main.head.deleted = self.tombstones(lock);
        let deletions = main.head.deleted.iter().map(|deleted| deleted.when);
        main.head.updated = deletions.fold(main.head.updated, Timestamp::max);
        main
    }

    /// What every feed has that can be subscribed to.
    fn subscribable(
        &self,
        id: Id,
        path: String,
        posts: &[TrackedPost<'_>],
        members: Vec<usize>,
    ) -> PlannedFeed {
        let mut feed = PlannedFeed::new(self.site, id, path, self.settings.style(), posts, members);
        let metadata = &mut feed.head.metadata;
        for hub in &self.settings.hubs {
            metadata.links.push(Link::to("hub", hub.clone(), None));
        }
        // RFC 5005 section 2.
        if self.settings.complete {
            let mark = Element::empty("fh:complete", HISTORY, &[]);
            metadata.extensions.push(mark);
        }
        feed
    }

    /// RFC 6721.
    fn tombstones(&self, lock: &Lock) -> Vec<DeletedEntry> {
        let Some(days) = self.settings.tombstone_days else {
            return Vec::new();
        };
        let too_old = self.now.unix_seconds() - i64::from(days) * 86_400;
        let mut recent = Vec::new();
        for record in &lock.records {
            if let Some(when) = record.state.since()
                && when.unix_seconds() > too_old
            {
                recent.push(DeletedEntry::new(record.id.clone(), when));
            }
        }
        recent.sort_by(|a, b| b.when.cmp(&a.when).then_with(|| a.id.cmp(&b.id)));
        recent
    }

    /// The newest posts of each tag, author or language.
    fn groups(
        &self,
        grouping: Grouping,
        posts: &[TrackedPost<'a>],
    ) -> BTreeMap<&'a str, Vec<usize>> {
        let mut groups: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, tracked) in posts.iter().enumerate() {
            for name in names(grouping, tracked.post, self.site) {
                let members = groups.entry(name).or_default();
                if members.len() < self.settings.limit && members.last() != Some(&index) {
                    members.push(index);
                }
            }
        }
        groups
    }

    fn group_feed(
        &self,
        grouping: Grouping,
        name: &str,
        members: Vec<usize>,
        posts: &[TrackedPost<'_>],
        lock: &mut Lock,
    ) -> PlannedFeed {
        let id = lock.further_feed(grouping.name(), name);
        let (folder, file) = (
            format!("feeds/{}", grouping.name()),
            file_name(grouping, name),
        );
        let path = protect::path(self.protection, &folder, &file, id.as_str());
        let newest = members.first().map(|&index| posts[index].post);
        let language = newest.and_then(|post| post.language(self.site)).cloned();
        let mut feed = self.subscribable(id, path, posts, members);
        feed.head.title = Text::from(format!("{}: {name}", self.site.title.plain()));
        match grouping {
            Grouping::Tag => feed.head.metadata.categories.push(Category::new(name)),
            Grouping::Language => feed.head.metadata.common.lang = language,
            Grouping::Author => {}
        }
        feed
    }
}

/// The post's tags, its authors' names or its language.
fn names<'a>(grouping: Grouping, post: &'a Post, site: &'a SiteInfo) -> Vec<&'a str> {
    match grouping {
        Grouping::Tag => post.terms().collect(),
        Grouping::Author => {
            let authors = post.authors(site).iter();
            authors.map(|author| author.name.as_str()).collect()
        }
        Grouping::Language => Vec::from_iter(post.language(site).map(LanguageTag::as_str)),
    }
}

/// Depends on the name alone, so no other tag can ever move a feed. A name that had to be changed
/// gets a hash, which keeps `C`, `c` and `C++` apart on any disk.
fn file_name(grouping: Grouping, name: &str) -> String {
    let stem = slug::file_stem(name);
    let is_usual_tag = grouping == Grouping::Language
        && LanguageTag::from_locale(name).is_ok_and(|usual| usual.as_str() == name)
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

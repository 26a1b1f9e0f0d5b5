//! Which feeds a build writes, and which posts each holds. Entry point: [`Planner::plan`].

use super::groups::{self, Group, Grouper};
use super::planned_feed::{Plan, PlannedFeed, is_self, main_self_link};
use super::selection::Timeline;
use super::{archives, checks, protect};
use crate::atom::{Category, DeletedEntry, Element, HISTORY, Link, Text};
use crate::diagnostic::Findings;
use crate::identity::{Assignment, Lock, Record, TrackedPost};
use crate::site::conventions::{Conventions, TieOrder};
use crate::site::settings::{FeedSettings, Grouping, NamedFeed, Protection, Selection, SiteInfo};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;

pub(super) struct Planner<'a> {
    pub site: &'a SiteInfo,
    pub settings: &'a FeedSettings,
    pub protection: &'a Protection,
    pub conventions: &'a dyn Conventions,
    pub ties: TieOrder,
    pub now: Timestamp,
}

impl Planner<'_> {
    /// New archive pages and the ids of new feeds are recorded in the lock.
    pub(super) fn plan(&self, assignment: &mut Assignment<'_>, findings: &mut Findings) -> Plan {
        let (site, settings) = (self.site, self.settings);
        let timeline = Timeline::new(&assignment.posts, self.ties);
        let picked = timeline.pick(&assignment.posts, &settings.selection, settings.order, site);
        let mut main = self.main_feed(&picked, assignment);
        checks::new_posts_behind_limit(&picked, settings.limit, &assignment.posts, findings);
        let mut archives = Vec::new();
        if settings.archives {
            archives = archives::plan(site, &picked, settings.limit, assignment, &mut main);
        }

        let Assignment { posts, rest: lock } = assignment;
        let mut further = Vec::new();
        for named in &settings.named {
            let feed = self.named_feed(named, &timeline, posts, lock);
            if feed.posts.is_empty() {
                findings.push(named.if_empty.clone());
            }
            further.push(feed);
        }
        for &grouping in &settings.by {
            further.extend(self.group_feeds(grouping, &timeline, posts, lock));
        }
        Plan {
            main,
            further,
            archives,
        }
    }

    fn main_feed(&self, picked: &[usize], assignment: &Assignment<'_>) -> PlannedFeed {
        let (settings, Assignment { posts, rest: lock }) = (self.settings, assignment);
        let members = picked.iter().copied().take(settings.limit).collect();
        let path = settings.path.clone();
        let mut feed = self.subscribable(lock.main_feed(), path, posts, members);
        self.mark_if_complete(&mut feed, settings.limit);
        (feed.rss, feed.json) = (settings.rss.clone(), settings.json.clone());
        if let Some(link) = feed
            .head
            .metadata
            .links
            .iter_mut()
            .find(|link| is_self(link))
        {
            *link = main_self_link(&settings.path, self.site);
        }
        self.apply_selection(&settings.selection, lock, &mut feed);
        feed
    }

    fn named_feed(
        &self,
        named: &NamedFeed,
        timeline: &Timeline,
        posts: &[TrackedPost<'_>],
        lock: &mut Lock,
    ) -> PlannedFeed {
        let order = named.order.unwrap_or(self.settings.order);
        let limit = named.limit.unwrap_or(self.settings.limit);
        let mut members = timeline.pick(posts, &named.selection, order, self.site);
        members.truncate(limit);
        let id = lock.named_feed(&named.path);
        let mut feed = self.subscribable(id, named.path.clone(), posts, members);
        (feed.rss, feed.json) = (named.rss.clone(), named.json.clone());
        feed.style = named.style;
        self.apply_selection(&named.selection, lock, &mut feed);
        named.describe(&mut feed.head);
        self.mark_if_complete(&mut feed, limit);
        feed
    }

    /// Gives `feed` the language of `selection`, and the deletions that concern it.
    fn apply_selection(&self, selection: &Selection, lock: &Lock, feed: &mut PlannedFeed) {
        if let [language] = selection.languages.as_slice() {
            feed.head.metadata.common.lang = Some(language.clone());
            self.describe_in(language.as_str(), feed);
        }
        // The lock knows the file of a post that is gone, but not its tags or authors.
        let may_have_held = |record: &&Record| selection.takes_file(&record.file);
        let gone = lock.records.iter().filter(may_have_held);
        feed.date_by_removals(gone.clone());
        feed.head.deleted = self.tombstones(gone);
    }

    fn group_feeds(
        &self,
        grouping: Grouping,
        timeline: &Timeline,
        posts: &[TrackedPost<'_>],
        lock: &mut Lock,
    ) -> Vec<PlannedFeed> {
        let (site, settings) = (self.site, self.settings);
        let grouper = Grouper {
            grouping,
            rule: settings.paths.get(&grouping),
            site,
            conventions: self.conventions,
        };
        let ranked = timeline.pick(posts, &Selection::default(), settings.order, site);
        let removals = lock.records.iter();
        let last_removed = removals.max_by_key(|record| record.removed_at()).cloned();
        let mut feeds = Vec::new();
        for group in grouper.groups(posts, &ranked, settings.limit) {
            // As with a named feed, `adopt` knows it by the path that the user chose.
            let id = match &group.path {
                Some(path) => lock.named_feed(path),
                None => lock.further_feed(grouping.name(), group.name),
            };
            let mut feed = self.group_feed(grouping, group, id, posts);
            feed.date_by_removals(&last_removed);
            feeds.push(feed);
        }
        feeds
    }

    fn group_feed(
        &self,
        grouping: Grouping,
        Group {
            name,
            path,
            members,
        }: Group<'_>,
        id: Id,
        posts: &[TrackedPost<'_>],
    ) -> PlannedFeed {
        let path = path.unwrap_or_else(|| {
            let folder = format!("feeds/{}", grouping.name());
            let file = groups::file_name(grouping, name);
            protect::path(self.protection, &folder, &file, id.as_str())
        });
        let mut feed = self.subscribable(id, path, posts, members);
        self.mark_if_complete(&mut feed, self.settings.limit);
        feed.head.title = Text::from(format!("{}: {name}", self.site.title.plain()));
        match grouping {
            Grouping::Tag => feed.head.metadata.categories.push(Category::new(name)),
            Grouping::Language => {
                feed.head.metadata.common.lang = name.parse().ok();
                self.describe_in(name, &mut feed);
            }
            Grouping::Author => {}
        }
        feed
    }

    /// Gives `feed` the title and subtitle that the site has in `language`, where it has any.
    fn describe_in(&self, language: &str, feed: &mut PlannedFeed) {
        let Some(language) = self.conventions.language(language) else {
            return;
        };
        if let Some(title) = language.title {
            feed.head.title = title.into();
        }
        if let Some(subtitle) = language.subtitle {
            feed.head.metadata.subtitle = Some(subtitle.into());
        }
    }

    /// A feed with the id, links and metadata that every feed except an archive page has.
    fn subscribable(
        &self,
        id: Id,
        path: String,
        posts: &[TrackedPost<'_>],
        members: Vec<usize>,
    ) -> PlannedFeed {
        let mut feed = PlannedFeed::new(self.site, id, path, self.settings.style(), posts, members);
        for hub in &self.settings.hubs {
            let link = Link::to("hub", hub.clone(), None);
            feed.head.metadata.links.push(link);
        }
        feed
    }

    /// RFC 5005 section 2. Readers would delete what a feed with a limit leaves out.
    fn mark_if_complete(&self, feed: &mut PlannedFeed, limit: usize) {
        if self.settings.complete && limit == usize::MAX {
            let mark = Element::empty("fh:complete", HISTORY, &[]);
            feed.head.metadata.extensions.push(mark);
        }
    }

    /// RFC 6721.
    fn tombstones<'r>(&self, gone: impl IntoIterator<Item = &'r Record>) -> Vec<DeletedEntry> {
        let Some(days) = self.settings.tombstone_days else {
            return Vec::new();
        };
        let too_old = self.now.unix_seconds() - i64::from(days) * 86_400;
        let mut recent = Vec::new();
        for record in gone {
            if let Some(when) = record.state.since()
                && when.unix_seconds() > too_old
            {
                recent.push(DeletedEntry::new(record.id.clone(), when));
            }
        }
        recent.sort_by(|a, b| b.when.cmp(&a.when).then_with(|| a.id.cmp(&b.id)));
        recent
    }
}

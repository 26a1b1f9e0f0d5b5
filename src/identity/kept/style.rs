//! One way in which the generator makes ids: which feeds have it, and the id of a new post.

use std::collections::HashMap;

use xxhash_rust::xxh3::xxh3_128;

use super::address::Spelling;
use super::items::FeedIds;
use crate::built::feeds::bare;
use crate::identity::assignment::{Assignment, TrackedPost};
use crate::identity::id_rule::IdRule;
use crate::identity::lock::{Evidence, IdStyle, Record};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{self, IriRef, Parts, SiteUrl};

/// This many of the newest posts are checked to see whether the rule still gives their ids.
pub(super) const WITNESSES: usize = 5;

pub(super) struct Style<'a> {
    pub name: String,
    pub stored: IdStyle,
    pub rule: Option<IdRule>,
    /// It was first seen in this run, so each id is as subscribers have it.
    pub is_new: bool,
    /// The rule that the first of its feeds follows today, at the site's address of today.
    pub rule_today: Option<IdRule>,
    /// The hash of the id that each post has today in the feeds so far, by the post's index.
    pub today: HashMap<usize, u128>,
    url: &'a SiteUrl,
    holders: HashMap<u128, Holder>,
    /// Whether any of the newest posts that were sent has the id that its link gives by the rule.
    rule_holds: bool,
}

/// The post that has an id.
struct Holder {
    is_published: bool,
    title: u32,
    published: Timestamp,
}

pub(super) fn hash(id: &str) -> u128 {
    xxh3_128(id.as_bytes())
}

impl<'a> Style<'a> {
    pub(super) fn new(
        name: String,
        stored: IdStyle,
        assignment: &Assignment<'_>,
        url: &'a SiteUrl,
    ) -> Self {
        let mut style = Self {
            name,
            rule: stored.rule.as_deref().and_then(IdRule::parse),
            stored,
            is_new: false,
            rule_today: None,
            today: HashMap::new(),
            url,
            holders: HashMap::new(),
            rule_holds: false,
        };
        for record in assignment.records() {
            if let Some(kept) = record.kept.get(&style.name) {
                style.holders.insert(hash(&kept.id), Holder::of(record));
            }
        }
        let sent = assignment.posts.iter().filter_map(|tracked| {
            let kept = tracked.record.kept.get(&style.name)?;
            (kept.evidence == Evidence::Sent).then_some((tracked, &*kept.id))
        });
        let mut witnesses = sent.take(WITNESSES);
        style.rule_holds = witnesses.any(|(post, id)| style.by_rule(post).as_deref() == Some(id));
        style
    }

    fn by_rule(&self, tracked: &TrackedPost<'_>) -> Option<String> {
        self.by_rule_at(tracked, tracked.post.link.as_ref()?)
    }

    fn by_rule_at(&self, tracked: &TrackedPost<'_>, link: &IriRef) -> Option<String> {
        self.rule.as_ref()?.apply_at(tracked.post, link, self.url)
    }

    /// How many of the posts in `feed` show that it has this style. Returns `None` if that is ruled out.
    pub(super) fn fit(
        &self,
        feed: &FeedIds<'_>,
        spelling: &Spelling,
        posts: &[TrackedPost<'_>],
        has_own_rule: impl FnOnce() -> bool,
    ) -> Option<usize> {
        let address = &self.stored.address;
        if self.is_new && spelling.address.as_ref().is_some_and(|own| own != address) {
            return None;
        }
        let (mut agreeing, mut is_off_rule) = (0, false);
        for (index, id) in feed.posts() {
            let tracked = &posts[index];
            let known = tracked.record.kept.get(&self.name).map(|kept| &*kept.id);
            let today = self.today.get(&index);
            if known == Some(id) || today == Some(&hash(id)) {
                agreeing += 1;
                continue;
            }
            if self.is_new && known.is_some() {
                return None;
            }
            let as_of_old = spelling.as_at(address, id);
            let by_rule_today = || self.rule_today.as_ref()?.apply(tracked.post, self.url);
            if known == Some(&as_of_old)
                || self.by_rule(tracked) == Some(as_of_old)
                || by_rule_today().as_deref() == Some(id)
            {
                agreeing += 1;
            } else if today.is_some() {
                return None;
            } else {
                is_off_rule = true;
            }
        }
        (agreeing > 0 || !is_off_rule || !has_own_rule()).then_some(agreeing)
    }

    /// The id that a post is to have. `given` is its item's id, with the site's original address in it.
    pub(super) fn id_of(&self, tracked: &TrackedPost<'_>, given: String) -> String {
        let kept = tracked.record.kept.get(&self.name);
        if let Some(sent) = kept.filter(|kept| kept.evidence == Evidence::Sent) {
            return sent.id.to_string();
        }
        let by_rule = self.by_rule(tracked).filter(|_| !self.is_new);
        let Some(by_rule) = by_rule.filter(|id| self.comes_from_address(&given, id, tracked))
        else {
            return given;
        };
        // The rule may not know which characters the generator escapes.
        let first = match is_spelling_of(&given, &by_rule) {
            true => given,
            false => by_rule,
        };
        match kept.map(|expected| &*expected.id) {
            Some(expected) if expected == first => first,
            Some(expected) if !self.is_wrong(expected, &first, tracked) => expected.to_owned(),
            _ => self.unless_taken(first, &tracked.record),
        }
    }

    /// Records that subscribers get the post with `id`.
    pub(super) fn send(&mut self, tracked: &mut TrackedPost<'_>, id: &str) {
        let is_news = match tracked.record.kept.get(&self.name) {
            Some(kept) if kept.evidence == Evidence::Sent => false,
            // An expectation that comes true stays as it is, so that a build does not undo the hook.
            Some(expected) if *expected.id == *id => self.by_rule(tracked).as_deref() != Some(id),
            _ => !self.is_taken(id, &tracked.record),
        };
        if is_news {
            self.record(&mut tracked.record, id, Evidence::Sent);
        }
    }

    /// Whether the generator made `given` from the post's address, so that a rename changes it.
    /// Any other id is one that the writer chose, and stays by itself.
    fn comes_from_address(&self, given: &str, by_rule: &str, tracked: &TrackedPost<'_>) -> bool {
        let link = tracked.post.link.as_ref().map_or("", IriRef::as_str);
        let path = self.url.strip_base(Parts::of(link).path).unwrap_or("");
        let (path, host) = (iri::decode(bare(path)), Parts::of(given).host());
        let is_at_home = host.is_empty() || host == Parts::of(&self.stored.address).host();
        is_spelling_of(given, by_rule)
            || (is_at_home && !path.is_empty() && iri::decode(given).contains(&*path))
    }

    /// Whether `expected` differs from `first` for another reason than that the post has moved.
    /// The hook sees no pages, so it may have guessed the post's address wrong.
    fn is_wrong(&self, expected: &str, first: &str, tracked: &TrackedPost<'_>) -> bool {
        let guess = tracked.post.expected_link.as_ref();
        let by_guess = guess.and_then(|guess| self.by_rule_at(tracked, guess));
        is_spelling_of(expected, first)
            || (self.rule_holds && by_guess.as_deref() == Some(expected))
    }

    /// Gives a post that has no id in this style the one that the rule gives it.
    pub(super) fn expect(&mut self, tracked: &mut TrackedPost<'_>) {
        if (self.is_new || self.rule_holds)
            && tracked.record.kept.get(&self.name).is_none()
            && let Some(id) = self.by_rule(tracked)
        {
            let id = self.unless_taken(id, &tracked.record);
            self.record(&mut tracked.record, &id, Evidence::Expected);
        }
    }

    /// Falls back on atomgen's own id if another post has `id`. A new post at an old one's address
    /// would otherwise never reach those who have the old one.
    fn unless_taken(&self, id: String, record: &Record) -> String {
        if self.is_taken(&id, record) {
            record.id.to_string()
        } else {
            id
        }
    }

    /// A post that is gone gives up its id to one with its title or its time.
    fn is_taken(&self, id: &str, record: &Record) -> bool {
        self.holders.get(&hash(id)).is_some_and(|holder| {
            let is_alike =
                holder.title == record.fingerprint.title || holder.published == record.published;
            holder.is_published || !is_alike
        })
    }

    fn record(&mut self, record: &mut Record, id: &str, evidence: Evidence) {
        record.kept.add(&self.name, id, evidence);
        self.holders.insert(hash(id), Holder::of(record));
    }
}

impl Holder {
    fn of(record: &Record) -> Self {
        Self {
            is_published: record.state.is_published(),
            title: record.fingerprint.title,
            published: record.published,
        }
    }
}

fn is_spelling_of(id: &str, other: &str) -> bool {
    iri::decode(id) == iri::decode(other)
}

//! Gives the items of each feed the ids that subscribers have, and records new ones in the lock.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::address::Spelling;
use super::items::{FeedIds, ItemId, Subject};
use super::style::{Style, WITNESSES, hash};
use crate::built::feeds::{link_key, site_name};
use crate::identity::assignment::{Assignment, TrackedPost};
use crate::identity::id_rule::IdRule;
use crate::identity::lock::{Evidence, IdStyle, KeptIds, MAIN_STYLE};
use crate::syntax::iri::{Parts, SiteUrl};
use crate::syntax::{paths, slug};

/// Each style costs an id on every post's line. The surveyed blogs have at most three.
const MOST_STYLES: usize = 16;
/// The lock lists at most this many feeds for a style, unless a feed's ids leave its style in doubt.
const MOST_LISTED_FEEDS: usize = 8;
/// This many of a feed's posts are enough to work out its rule.
const RULE_SAMPLES: usize = 200;
/// The hexadecimal digits of an MD5 hash or a UUID, the shortest that templates make of an address.
const HASH_DIGITS: usize = 32;

pub(crate) struct Keeper<'a, 'p> {
    pub assignment: &'a mut Assignment<'p>,
    /// The main style comes first.
    styles: Vec<Style<'a>>,
    /// The hashes of the ids that several items share in any feed so far.
    shared: HashSet<u128>,
    url: &'a SiteUrl,
    /// The generator's own ids end in the file's name, where the address has it tidied.
    ids_use_file_name: bool,
}

/// The ids that one feed is to have, where they differ from those that it has.
#[derive(Default)]
pub(crate) struct KeptFeed {
    pub id: Option<String>,
    /// The items' ids, each with the item's index.
    pub items: Vec<(usize, String)>,
    /// The ids that stand for several things in this feed, and so were not recorded.
    pub shared: Vec<String>,
}

/// What a lock holds of the generator's ids.
#[derive(Default)]
pub(crate) struct KeptSummary {
    /// The lock's text.
    pub lock: String,
    /// Whether the hook, which sees no pages, can work out the address of a new post.
    pub has_known_addresses: bool,
    /// How many of today's posts have an id.
    pub posts: usize,
    /// The rule of the main style.
    pub rule: Option<String>,
}

impl KeptSummary {
    pub(crate) fn of(assignment: &Assignment<'_>) -> Self {
        let (posts, styles) = (assignment.posts.iter(), &assignment.rest.styles);
        let is_as_expected = |TrackedPost { post, .. }: &TrackedPost<'_>| {
            post.link.is_some() && post.link == post.expected_link
        };
        Self {
            lock: assignment.lock_text(),
            has_known_addresses: posts.clone().take(WITNESSES).any(is_as_expected),
            posts: posts
                .filter(|post| post.record.kept != KeptIds::default())
                .count(),
            rule: styles.get(MAIN_STYLE).and_then(|style| style.rule.clone()),
        }
    }
}

impl<'a, 'p> Keeper<'a, 'p> {
    /// `url` is the address that the posts' links have.
    pub(crate) fn new(
        assignment: &'a mut Assignment<'p>,
        url: &'a SiteUrl,
        ids_use_file_name: bool,
    ) -> Self {
        let stored = assignment.rest.styles.clone().into_iter();
        let style = |(name, stored)| Style::new(name, stored, assignment, url);
        let mut styles: Vec<Style<'a>> = stored.map(style).collect();
        styles.sort_by_key(|style| style.name != MAIN_STYLE);
        Self {
            assignment,
            styles,
            shared: HashSet::new(),
            url,
            ids_use_file_name,
        }
    }

    /// The feeds that the lock names, with the site's main feed first.
    pub(crate) fn listed_feeds(&self) -> Vec<String> {
        let feeds = self.styles.iter().flat_map(|style| &style.stored.feeds);
        feeds.cloned().collect()
    }

    /// The host that the site had when its ids were first seen.
    pub(crate) fn first_host(&self) -> Option<String> {
        let address = Parts::of(&self.styles.first()?.stored.address);
        Some(site_name(address.host()))
    }

    /// Returns `None` if the ids cannot be kept. The first feed that is given decides the main style.
    pub(crate) fn keep(&mut self, feed: &FeedIds<'_>) -> Option<KeptFeed> {
        let ids = feed.items.iter().filter_map(|item| item.id);
        let spelling = Spelling::of(ids.chain(feed.id), feed.hosts, self.url);
        let number = self.style_of(feed, &spelling)?;
        if self.styles[number].today.is_empty() {
            self.styles[number].rule_today = self.rule_of(feed);
        }
        let style = &mut self.styles[number];
        for (post, id) in feed.posts() {
            style.today.entry(post).or_insert_with(|| hash(id));
        }
        let feed_id = feed.id.map(|id| spelling.as_at(&style.stored.address, id));

        let shared = shared_ids(feed);
        self.shared.extend(shared.iter().map(|id| hash(id)));
        let id_of = |item: &ItemId<'_>| Some(self.id_of((number, feed), item, item.id?, &spelling));
        let mut ids: Vec<Option<String>> = feed.items.iter().map(id_of).collect();
        keep_apart(feed, &mut ids);
        let changed = ids.into_iter().enumerate().filter_map(|(index, id)| {
            Some((index, id.filter(|id| feed.items[index].id != Some(id))?))
        });
        Some(KeptFeed {
            id: feed_id.filter(|id| feed.id != Some(id)),
            items: changed.collect(),
            shared: shared.into_iter().map(str::to_owned).collect(),
        })
    }

    /// Gives the posts that no feed holds their ids by rule, and puts the styles into the lock.
    /// The hook, which sees no feeds, does only this.
    pub(crate) fn finish(self) {
        for mut style in self.styles {
            // Of two posts at one address, the older has its id.
            for tracked in self.assignment.posts.iter_mut().rev() {
                style.expect(tracked);
            }
            self.assignment.rest.styles.insert(style.name, style.stored);
        }
    }

    /// `id` is the item's, and `style` the index of its feed's style.
    fn id_of(
        &mut self,
        (style, feed): (usize, &FeedIds<'_>),
        item: &ItemId<'_>,
        id: &str,
        spelling: &Spelling,
    ) -> String {
        let is_shared = self.shared.contains(&hash(id));
        let (style, lock) = (&mut self.styles[style], &mut self.assignment.rest);
        let mut given = spelling.as_at(&style.stored.address, id);
        // A hash cannot be given its old address back, so the lock has to hold it.
        if is_hash(id, item.link) {
            let key = item_key(&style.name, item, self.url);
            if let Some(held) = lock.items.get(&key) {
                given.clone_from(held);
            } else if feed.is_published && !is_shared && item.subject == Subject::Other {
                lock.items.insert(key, given.clone());
            }
        }
        let record = match item.subject {
            Subject::Other => return given,
            Subject::Record(record) => &lock.records[record],
            Subject::Post(post) if is_shared => &self.assignment.posts[post].record,
            Subject::Post(post) => {
                let tracked = &mut self.assignment.posts[post];
                let id = style.id_of(tracked, given);
                if feed.is_published {
                    style.send(tracked, &id);
                }
                return id;
            }
        };
        let kept = record.kept.get(&style.name);
        let kept = kept.filter(|kept| kept.evidence == Evidence::Sent || !is_shared);
        kept.map_or(given, |kept| kept.id.to_string())
    }

    /// The index of the style that `feed` has, which is a new one if no other fits.
    fn style_of(&mut self, feed: &FeedIds<'_>, spelling: &Spelling) -> Option<usize> {
        let lists = |style: &Style<'_>| style.stored.feeds.iter().any(|path| path == feed.path);
        if let Some(number) = self.styles.iter().position(lists) {
            return Some(number);
        }
        let has_namesake = |style: &Style<'_>| {
            let mut names = style.stored.feeds.iter().map(|path| paths::name_of(path));
            names.any(|name| name == paths::name_of(feed.path))
        };
        let fits = self
            .styles
            .iter()
            .enumerate()
            .filter_map(|(number, style)| {
                let has_own_rule = || self.rule_of(feed).is_some();
                let agreeing = style.fit(feed, spelling, &self.assignment.posts, has_own_rule)?;
                Some((agreeing, has_namesake(style), number))
            });
        // Of styles that fit equally well, the first wins.
        let best = fits
            .rev()
            .max_by_key(|&(agreeing, is_namesake, _)| (agreeing, is_namesake));
        let Some((agreeing, is_namesake, number)) = best else {
            return self.add_style(feed, spelling);
        };
        let (earlier, style) = (&self.styles[..number], &self.styles[number]);
        let could_be_mistaken = |other: &Style<'_>| agreeing == 0 || other.rule == style.rule;
        let has_room = !is_namesake && style.stored.feeds.len() < MOST_LISTED_FEEDS;
        if style.is_new && (has_room || earlier.iter().any(could_be_mistaken)) {
            self.styles[number].stored.feeds.push(feed.path.to_owned());
        }
        Some(number)
    }

    fn add_style(&mut self, feed: &FeedIds<'_>, spelling: &Spelling) -> Option<usize> {
        if !feed.is_published || self.styles.len() == MOST_STYLES {
            return None;
        }
        // Two branches that each add a style must not give them one name.
        let name = if self.styles.is_empty() {
            MAIN_STYLE.to_owned()
        } else {
            slug::short_hash(feed.path, 6)
        };
        let usual_address = || self.url.as_str().trim_end_matches('/').to_owned();
        let stored = IdStyle {
            address: spelling.address.clone().unwrap_or_else(usual_address),
            rule: self.rule_of(feed).and_then(|rule| rule.to_text()),
            feeds: vec![feed.path.to_owned()],
        };
        let mut style = Style::new(name, stored, self.assignment, self.url);
        style.is_new = true;
        self.styles.push(style);
        Some(self.styles.len() - 1)
    }

    fn rule_of(&self, feed: &FeedIds<'_>) -> Option<IdRule> {
        let posts = feed.posts();
        let posts = posts.map(|(post, id)| (self.assignment.posts[post].post, id));
        // Every rule starts from the link, so a post without one speaks against none.
        let linked = posts.filter(|(post, _)| post.link.is_some());
        let samples: Vec<_> = linked.take(RULE_SAMPLES).collect();
        IdRule::infer(&samples, self.url, self.ids_use_file_name)
    }
}

/// The ids that items with different links or titles share.
fn shared_ids<'a>(feed: &FeedIds<'a>) -> BTreeSet<&'a str> {
    let mut owners = HashMap::with_capacity(feed.items.len());
    let mut is_shared = |id, item: &ItemId<'a>| {
        let own = (item.link, item.title);
        *owners.entry(id).or_insert(own) != own
    };
    let items = feed.items.iter();
    items
        .filter_map(|item| item.id.filter(|id| is_shared(*id, item)))
        .collect()
}

/// A page that now stands at a post's old address must not get that post's id.
fn keep_apart(feed: &FeedIds<'_>, ids: &mut [Option<String>]) {
    let mut order: Vec<usize> = (0..ids.len()).collect();
    order.sort_by_key(|&index| feed.items[index].subject == Subject::Other);
    let mut owners = HashMap::with_capacity(ids.len());
    for index in order {
        let (Some(id), given) = (&mut ids[index], feed.items[index].id) else {
            continue;
        };
        if *owners.entry(hash(id)).or_insert(given) != given {
            id.push_str("#page");
        }
    }
}

/// Whether `id` holds a hash, other than as part of the address of its page.
fn is_hash(id: &str, link: &str) -> bool {
    let is_long = |run: &str| run.bytes().filter(u8::is_ascii_hexdigit).count() >= HASH_DIGITS;
    let mut runs = id.split(|c: char| !c.is_ascii_hexdigit() && c != '-');
    runs.any(|run| run.len() >= HASH_DIGITS && is_long(run) && !link.contains(run))
}

/// The lock's key for an item that is no post. It does not depend on the site's address.
fn item_key(style: &str, item: &ItemId<'_>, url: &SiteUrl) -> String {
    let Parts { path, fragment, .. } = Parts::of(item.link);
    let page = link_key(url.strip_base(path).unwrap_or(path));
    slug::short_hash(&format!("{style} {page}{fragment} {}", item.title), 16)
}

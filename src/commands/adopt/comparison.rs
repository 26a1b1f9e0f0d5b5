//! Compares the posts with the old feeds, which show the site's true time zone and permalink rule.

use std::collections::{BTreeMap, HashSet};

use super::addresses;
use super::zones::{self, Times};
use crate::built::feeds::{self, SeenFeed, SeenItem};
use crate::commands::open_site::Site;
use crate::diagnostic::{Code, Diagnostic, Findings};
use crate::identity::Lock;
use crate::identity::adopt::{OldFeed, find_posts};
use crate::posts::{Catalog, Learned, Post, learn_rule};
use crate::site::settings::FILE;
use crate::site::settings::permalink::{Permalink, Rule};
use crate::syntax::date::Zone;
use crate::syntax::iri::{self, Parts};
use crate::syntax::slug;

/// The settings that the old feeds follow, where the site's differ.
#[derive(Default)]
pub(super) struct Rules {
    pub timezone: Option<String>,
    pub permalink: Option<String>,
}

pub(super) struct Comparison<'a> {
    pub catalog: Catalog,
    pub feeds: Vec<OldFeed<'a>>,
    /// What reading the posts gave.
    pub findings: Findings,
}

impl<'a> Comparison<'a> {
    /// Gives `site` the old feeds' rules, and reads its posts by those. Ids that follow from links
    /// and times are then right even before the writer has copied the settings.
    pub(super) fn with_learned_rules(
        site: &mut Site<'_>,
        lock: &Lock,
        feeds: &'a [SeenFeed],
    ) -> (Self, Rules) {
        let (mut best, mut rules) = (Self::read(site, lock, feeds), Rules::default());
        for name in zones::guesses(&best.times(), &site.settings.site.zone) {
            let Some(zone) = Zone::named(&name) else {
                continue;
            };
            let before = std::mem::replace(&mut site.settings.site.zone, zone);
            let trial = Self::read(site, lock, feeds);
            if trial.agrees_better_than(&best, site) {
                (best, rules.timezone) = (trial, Some(name));
                break;
            }
            site.settings.site.zone = before;
        }

        let links = best.links(site);
        let known: Vec<_> = links.iter().map(|(post, link)| (*post, &**link)).collect();
        if let Learned::Rule(text) = learn_rule(&site.reading(), &best.catalog, &known)
            && let Ok(rule) = Rule::parse(&text)
        {
            site.settings.posts.permalink = Permalink::Rule(rule);
            (best, rules.permalink) = (Self::read(site, lock, feeds), Some(text));
        }
        if rules.timezone.is_some() {
            best.findings.retain(|found| !found.is(Code::GuessedDay));
        }
        (best, rules)
    }

    fn read(site: &Site<'_>, lock: &Lock, feeds: &'a [SeenFeed]) -> Self {
        let mut findings = Findings::default();
        let catalog = match site.read_posts_and_pages(lock, &mut findings) {
            Ok((catalog, _)) => catalog,
            // A build says what is wrong with the built site. The rules still give links.
            Err(_) => site.read_posts(lock, &mut findings),
        };
        let compare = |feed| OldFeed {
            feed,
            named: addresses::named_feed(feed, site),
            found: find_posts(&catalog.posts, feed, &site.settings.site.url),
        };
        Self {
            feeds: feeds.iter().map(compare).collect(),
            catalog,
            findings,
        }
    }

    /// Each post that is in an old feed, with its first item.
    fn pairs(&self) -> Vec<(&Post, &'a SeenItem)> {
        let (mut pairs, mut seen) = (Vec::new(), HashSet::new());
        for (item, found) in self.feeds.iter().flat_map(OldFeed::items) {
            if let Some(found) = found
                && seen.insert(found.post)
            {
                pairs.push((&self.catalog.posts[found.post], item));
            }
        }
        pairs
    }

    fn times(&self) -> Vec<Times> {
        let times = |(post, item): (&Post, &SeenItem)| {
            let (ours, theirs) = match item.published {
                Some(published) => (post.published, published),
                None => (post.updated(), item.updated?),
            };
            Some(Times { ours, theirs })
        };
        self.pairs().into_iter().filter_map(times).collect()
    }

    /// A zone must explain most of the times that differ, or else some links. Less could be chance.
    fn agrees_better_than(&self, other: &Self, site: &Site<'_>) -> bool {
        let wrong_times = |of: &Self| of.times().iter().filter(|times| !times.agree()).count();
        let (own, others) = (wrong_times(self), wrong_times(other));
        let has_better_links = self.moved_links(site).len() < other.moved_links(site).len();
        own * 2 < others || (own <= others && has_better_links)
    }

    /// The host that most of the posts' items link to.
    fn old_host(&self) -> Option<String> {
        let pairs = self.pairs();
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for host in pairs.iter().filter_map(|(_, item)| item.host()) {
            *counts.entry(host).or_default() += 1;
        }
        let most = counts.into_iter().find(|(_, n)| n * 2 > pairs.len());
        most.map(|(host, _)| host)
    }

    /// The address that each post had. An item of a blog of links points at another site instead.
    fn links(&self, site: &Site<'_>) -> Vec<(&Post, String)> {
        let hosts = [None, self.old_host(), Some(addresses::host_of(site))];
        let our_query = site.settings.feed.link_query.as_deref().unwrap_or("");
        let is_ours = |parameter: &str| our_query.split('&').any(|ours| ours == parameter);
        let own_link = |(post, item): (&'_ Post, &SeenItem)| {
            let link = item.link.as_deref()?;
            let is_external = post.external_url().is_some_and(|url| url.as_str() == link);
            if is_external || !hosts.contains(&item.host()) {
                return None;
            }
            Some(feeds::without_parameters(
                &feeds::without_tracking(link),
                is_ours,
            ))
        };
        let with_link = |pair| Some((pair, own_link(pair)?));
        let linked = self.pairs().into_iter().filter_map(with_link);
        linked.map(|((post, _), link)| (post, link)).collect()
    }

    /// Those of [`Self::links`] that lead to another page than the post's link does.
    fn moved_links(&self, site: &Site<'_>) -> Vec<(&Post, String)> {
        let page = |link: &str| {
            let Parts { path, query, .. } = Parts::of(link);
            let path = site.settings.site.url.strip_base(path).unwrap_or(path);
            // Every server answers for a folder with its index file, and adds a missing slash.
            let path = path.strip_suffix("/index.html").unwrap_or(path);
            format!("{}{query}", slug::nfc(&iri::decode(path.trim_matches('/'))))
        };
        let mut links = self.links(site);
        links.retain(|(post, old)| {
            let new = post.link.as_ref();
            new.is_none_or(|new| page(new.as_str()) != page(old))
        });
        links
    }

    pub(super) fn report_links(&self, site: &Site<'_>, rules: &Rules, findings: &mut Findings) {
        if let Some(old) = self.old_host()
            && old != addresses::host_of(site)
        {
            let url = site.settings.site.url.as_str();
            let message = format!("the old feed links to {old}, and the new one to {url}");
            let note = Diagnostic::note("host-changed", message).in_file(FILE);
            findings.push(note.with_help("unless the blog has moved, correct `url`"));
        }
        // The built site gives the links, and they are right whatever the rule is.
        if site.reading().finds_pages() {
            for (post, _) in self.pairs().iter().filter(|(post, _)| post.link.is_none()) {
                let message = "the old feed has this, and the new one would leave it out";
                let help = "if it is a post, set `posts` to the folders that hold them; \
                            `atomgen build --check` says why it is left out";
                let warning = Diagnostic::warning("post-dropped", message);
                findings.push(warning.in_file(&post.file).with_help(help));
            }
            return;
        }
        if let Some(rule) = &rules.permalink {
            let message = "the old feed's links follow another rule than the new feed's would";
            let help = format!("unless the pages have moved, set `permalink` to \"{rule}\"");
            let warning = Diagnostic::warning("link-changed", message).in_file(FILE);
            findings.push(warning.with_help(help));
        }
        for (post, old) in self.moved_links(site) {
            let new = post.link.as_ref().map_or("none", |link| link.as_str());
            let message = format!("this post's link was {old}, and would be {new}");
            let help = "if its page has not moved, give it that address with `permalink` in its \
                        front matter; if it has, redirect the old address";
            let warning = Diagnostic::warning("link-changed", message).in_file(&post.file);
            findings.push(warning.with_help(help));
        }
    }
}

//! Whose feed it is, which post each item is, and whether its link works. Entry point: [`Finder`].

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use crate::built::addresses::is_passing;
use crate::built::feeds::{SeenFeed, SeenItem, ZONE_SECONDS, link_key, site_name, title_key};
use crate::identity::TrackedPost;
use crate::posts::Post;
use crate::site::settings::SiteInfo;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{self, Parts, SiteUrl};
use crate::syntax::paths;

/// What an item gets besides its id.
#[derive(Clone, Copy)]
pub(super) enum Role<'a> {
    Post(&'a Post),
    /// A post that is password-protected as a whole.
    Protected(&'a Post),
    /// A file that the site keeps out of feeds, or may.
    Hidden,
    Other,
}

pub(super) struct PlannedItem<'a> {
    pub role: Role<'a>,
    /// The link that replaces a broken one.
    pub link: Option<String>,
}

#[derive(PartialEq, Eq)]
pub(super) enum Owner {
    Site,
    /// The site's own items, with the addresses that they have on this host.
    Host(String),
    Others,
}

pub(super) struct Finder<'a> {
    /// The posts, in the assignment's order.
    pub posts: Vec<&'a Post>,
    by_page: HashMap<String, usize>,
    /// The posts of each title, each with its published time in seconds, and sorted by that time.
    by_title: HashMap<String, Vec<(i64, usize)>>,
    url: &'a SiteUrl,
    folder: &'a Path,
    /// The site's own hosts, as [`site_name`] spells them.
    pub hosts: Vec<String>,
}

pub(super) fn is_near(time: Timestamp, other: Timestamp) -> bool {
    time.unix_seconds().abs_diff(other.unix_seconds()) <= ZONE_SECONDS
}

impl<'a> Finder<'a> {
    pub(super) fn new(posts: &[TrackedPost<'a>], site: &'a SiteInfo, folder: &'a Path) -> Self {
        let mut finder = Self {
            posts: posts.iter().map(|tracked| tracked.post).collect(),
            by_page: HashMap::with_capacity(posts.len()),
            by_title: HashMap::with_capacity(posts.len()),
            url: &site.url,
            folder,
            hosts: Vec::new(),
        };
        for url in [&site.url, &site.home] {
            let (in_unicode, _) = idna::domain_to_unicode(url.host());
            finder
                .hosts
                .extend([url.host(), &in_unicode].map(site_name));
        }
        finder.hosts.dedup();
        for (index, post) in finder.posts.iter().enumerate() {
            let same_title = finder.by_title.entry(title_key(&post.title)).or_default();
            same_title.push((post.published.unix_seconds(), index));
            if let Some(link) = &post.link {
                let path = Parts::of(link.as_str()).path;
                let key = link_key(site.url.strip_base(path).unwrap_or(path));
                finder.by_page.entry(key).or_insert(index);
            }
        }
        finder
            .by_title
            .values_mut()
            .for_each(|all| all.sort_unstable());
        finder
    }

    /// The absolute form of `address` if it is on the site, even if the generator has mangled it.
    fn on_site(&self, address: &str, hosts: &[String]) -> Option<String> {
        let parts = Parts::of(address);
        if parts.authority.is_some() && parts.scheme.is_some() {
            if hosts.contains(&site_name(parts.host())) {
                return Some(address.to_owned());
            }
            // A template may join the site's address and a path without a slash.
            let path = address.strip_prefix(self.url.origin())?;
            let mended = [self.url.origin(), "/", path].concat();
            return self.by_path(&mended).map(|_| mended);
        }
        let schemes = ["https%3A//", "http%3A//", "https:/", "http:/", "//"];
        let bare = schemes
            .iter()
            .find_map(|scheme| address.strip_prefix(scheme));
        let rest = bare.unwrap_or(address);
        let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        if hosts.contains(&site_name(host)) {
            return Some([self.url.origin(), path].concat());
        }
        (bare.is_none() && parts.scheme.is_none()).then(|| iri::resolve(self.url.as_str(), address))
    }

    fn by_path(&self, address: &str) -> Option<usize> {
        let mut path = Parts::of(address).path.to_owned();
        while path.contains("//") {
            path = path.replace("//", "/");
        }
        // A generator may leave the site's own path out, or put it in twice.
        let once = self.url.strip_base(&path);
        let twice = once.and_then(|rest| self.url.strip_base(rest));
        let mut paths = [once, Some(&path), twice].into_iter().flatten();
        paths.find_map(|path| self.by_page.get(&link_key(path)).copied())
    }

    /// The post with the item's title that is nearest to it in time, if a wrong zone explains that.
    fn by_title(&self, item: &SeenItem) -> Option<usize> {
        let same_title = self.by_title.get(&title_key(&item.title))?;
        let Some(time) = item.published.or(item.updated) else {
            return (same_title.len() == 1).then(|| same_title[0].1);
        };
        let later = same_title.partition_point(|&(own, _)| own < time.unix_seconds());
        let around = same_title.iter().skip(later.saturating_sub(1)).take(3);
        let mut near: Vec<_> = around
            .map(|&(own, post)| (own.abs_diff(time.unix_seconds()), post))
            .collect();
        near.sort_unstable();
        match near[..] {
            // Translations often have one title and one time.
            [(first, _), (second, _), ..] if first == second => None,
            [(distance, post), ..] if distance <= ZONE_SECONDS => Some(post),
            [(_, post)] if is_near(self.posts[post].updated(), time) => Some(post),
            _ => None,
        }
    }

    /// Whether `address` is on the site's host, and the built site has nothing there.
    pub(super) fn is_dead(&self, address: &str) -> bool {
        let parts = Parts::of(address);
        if !self.hosts.contains(&site_name(parts.host())) {
            return false;
        }
        let Some(path) = self.url.strip_base(parts.path) else {
            return false;
        };
        let path = paths::join("", iri::decode(path).trim_start_matches('/'));
        let files = [
            paths::join(&path, "index.html"),
            format!("{path}.html"),
            path,
        ];
        !files.iter().any(|file| self.folder.join(file).is_file())
    }

    pub(super) fn owner(&self, feed: &SeenFeed) -> Owner {
        let (mut own, mut retold) = (0, 0);
        let mut hosts: BTreeMap<String, (usize, usize)> = BTreeMap::new();
        for item in &feed.items {
            let is_own_id = |id: &str| {
                let tagged = id
                    .strip_prefix("tag:")
                    .and_then(|rest| rest.split(',').next());
                self.hosts
                    .contains(&site_name(tagged.unwrap_or(Parts::of(id).host())))
            };
            let Some(link) = item.link.as_deref() else {
                own += 1;
                continue;
            };
            // A link post links to someone else's page, and its id is often its own.
            let is_own_page = |id: &str| {
                let has_path = Parts::of(id).path.len() > self.url.base_path().len() + 1;
                has_path
                    && self.hosts.contains(&site_name(Parts::of(id).host()))
                    && !self.is_dead(id)
            };
            let mut others = item.own_id.iter().chain(&item.other_links);
            if self.on_site(link, &self.hosts).is_some() || others.any(|id| is_own_page(id)) {
                own += 1;
                continue;
            }
            let post = self.by_title(item).map(|post| self.posts[post]);
            let is_about =
                |post: &Post| post.external_url().is_some_and(|url| url.as_str() == link);
            let has_own_id = item.own_id.as_deref().is_some_and(is_own_id);
            // The site's id is not enough, since an aggregator gives its ids to other people's posts.
            if post.is_some_and(|post| has_own_id || is_about(post)) {
                own += 1;
                continue;
            }
            retold += usize::from(post.is_some());
            let (items, copies) = hosts.entry(item.host().unwrap_or_default()).or_default();
            *items += 1;
            *copies += usize::from(self.by_path(link).is_some());
        }
        let is_most = |count: usize| count * 2 >= feed.items.len();
        let commonest = hosts.into_iter().max_by_key(|(_, counts)| *counts);
        match commonest {
            _ if is_most(own) => Owner::Site,
            Some((host, (items, copies))) if is_most(items) => {
                let home = feed
                    .home
                    .as_deref()
                    .map(|home| site_name(Parts::of(home).host()));
                let is_home = [feed.host(), home].contains(&Some(host.clone()));
                match copies > 0 || is_home || is_most(retold) {
                    true => Owner::Host(host),
                    false => Owner::Others,
                }
            }
            _ if is_most(own + retold) => Owner::Site,
            _ => Owner::Others,
        }
    }

    /// For each item the post that it is, if any, and a link in place of a broken one.
    /// All of `hosts` count as the site's, but links to `wrong_host` are broken.
    pub(super) fn find(
        &self,
        feed: &SeenFeed,
        hosts: &[String],
        wrong_host: Option<&str>,
    ) -> Vec<Found> {
        let by_address = |item: &SeenItem| {
            let addresses = item
                .link
                .iter()
                .chain(&item.other_links)
                .chain(&item.own_id);
            let mut addresses = addresses.filter(|address| address.contains('/'));
            addresses.find_map(|address| {
                let address = self.on_site(address, hosts)?;
                // A comment links to its post, and is no post.
                let is_part = !Parts::of(&address).fragment.is_empty();
                let post = self.by_path(&address)?;
                (!is_part || self.by_title(item) == Some(post)).then_some(post)
            })
        };
        let linked: Vec<Option<usize>> = feed.items.iter().map(by_address).collect();
        let is_linked: HashSet<usize> = linked.iter().flatten().copied().collect();
        let mut ids: HashMap<usize, Option<&str>> = HashMap::new();
        let find = |(item, linked): (&'_ SeenItem, Option<usize>)| {
            let link = item
                .link
                .as_deref()
                .and_then(|link| self.on_site(link, hosts));
            let link = link.map(|link| {
                let parts = Parts::of(&link);
                if wrong_host != Some(&site_name(parts.host())) {
                    return link;
                }
                let path = parts.path.trim_start_matches('/');
                [self.url.origin(), "/", path, parts.query, parts.fragment].concat()
            });
            let post = linked.or_else(|| {
                let post = self
                    .by_title(item)
                    .filter(|post| !is_linked.contains(post))?;
                // A link that works leads to something else of that name, unless the post has no page.
                let is_other = self.posts[post].link.is_some()
                    && link.as_ref().is_some_and(|link| !self.is_dead(link));
                (!is_other).then_some(post)
            });
            (post, link)
        };
        let mut all = Vec::with_capacity(feed.items.len());
        for (item, (post, link)) in feed
            .items
            .iter()
            .zip(feed.items.iter().zip(linked).map(find))
        {
            // A second item with another id is not the post, but an update or a remark on it.
            let id = item.own_id.as_deref();
            let post = post.filter(|post| *ids.entry(*post).or_insert(id) == id);
            let link = id.and_then(|_| self.mended_link(item, link, post));
            all.push(Found { post, link });
        }
        all
    }

    /// `on_site` is the item's link in full. A link post has none, and keeps its outside link.
    fn mended_link(
        &self,
        item: &SeenItem,
        on_site: Option<String>,
        post: Option<usize>,
    ) -> Option<String> {
        let written = item.link.as_deref()?;
        let page = post.and_then(|post| self.posts[post].link.as_ref());
        let Some((page, link)) = page.zip(on_site.as_ref()) else {
            let is_local = || is_passing(Parts::of(written).host());
            return match page {
                Some(page) if is_local() => Some(page.to_string()),
                _ => on_site.filter(|link| link != written && !self.is_dead(link)),
            };
        };
        let (parts, own) = (Parts::of(link), Parts::of(page.as_str()));
        let works = link_key(parts.path) == link_key(own.path)
            || (!parts.path.contains("//") && self.by_path(link) != post && !self.is_dead(link));
        match works {
            true => on_site.filter(|link| link != written),
            false => Some([page.as_str(), parts.query, parts.fragment].concat()),
        }
    }
}

pub(super) struct Found {
    pub post: Option<usize>,
    pub link: Option<String>,
}

//! The built site as one value, which holds no page's text. Entry point: [`BuiltSite::read`].

use std::collections::HashSet;
use std::sync::OnceLock;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::addresses::{self, ends_of, find_page};
use super::feeds::{self, FeedFile, SeenFeed};
use super::folder::{Listing, read_page};
use super::layout::Layout;
use super::scan::Scan;
use crate::diagnostic::Diagnostic;
use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::paths::{self, NamedFolder};

/// A sample of this size shows what a site's pages have in common.
const SAMPLE_PAGES: usize = 48;

pub(crate) struct BuiltSite {
    pub listing: Listing,
    /// The home page, unless it is a redirect.
    pub(super) home: Option<Head>,
    /// Some of its other pages.
    pub(super) sample: Vec<Head>,
    /// The pages that its sitemaps list.
    in_sitemap: HashSet<usize>,
    /// The site's address, as the sitemaps have it.
    pub(super) sitemap_address: Option<SiteUrl>,
    feeds: OnceLock<Vec<String>>,
    main_feed: OnceLock<Option<SeenFeed>>,
}

/// What one page says of itself and its site.
pub(super) struct Head {
    pub path: String,
    pub scan: Scan,
}

impl BuiltSite {
    pub(crate) fn read(folder: &NamedFolder) -> Result<Self, Diagnostic> {
        let listing = Listing::read(folder)?;
        // A page that cannot be read is reported if a post needs it.
        let head = |page: usize| {
            let path = listing.pages[page].clone();
            let scan = Scan::of(&read_page(folder, &path).ok()?.text, |_| {});
            (!scan.is_redirect && !scan.is_ours).then_some(Head { path, scan })
        };
        let home = listing.page_at("");
        // Chosen by their hashes, so that a new page seldom changes the choice.
        let mut pages: Vec<usize> = (0..listing.pages.len()).collect();
        pages.retain(|&page| Some(page) != home);
        pages.sort_by_cached_key(|&page| xxh3_64(listing.pages[page].as_bytes()));
        pages.truncate(SAMPLE_PAGES);
        let (sample, (in_sitemap, sitemap_address)) = rayon::join(
            || pages.into_par_iter().filter_map(head).collect(),
            || read_sitemaps(&listing),
        );
        Ok(Self {
            home: home.and_then(head),
            sample,
            in_sitemap,
            sitemap_address,
            listing,
            feeds: OnceLock::new(),
            main_feed: OnceLock::new(),
        })
    }

    /// The home page first.
    pub(super) fn heads(&self) -> impl Iterator<Item = &Head> {
        self.home.iter().chain(&self.sample)
    }

    pub(crate) fn home_layout(&self) -> Layout {
        self.home
            .as_ref()
            .map(|home| home.scan.layout)
            .unwrap_or_default()
    }

    /// Whether the site has a sitemap, and that leaves the page out.
    pub(crate) fn is_missing_from_sitemap(&self, page: usize) -> bool {
        !self.in_sitemap.is_empty() && !self.in_sitemap.contains(&page)
    }

    /// The feeds that the pages name, each once and the home page's first. Each is a full address
    /// or a path from the host's root, and need not exist.
    pub(crate) fn named_feeds(&self) -> Vec<String> {
        let (mut named, mut seen) = (Vec::new(), HashSet::new());
        for head in self.heads() {
            let base = head.scan.base_of(&format!("/{}", head.path));
            let addresses = head.scan.feeds.iter().map(|href| iri::resolve(&base, href));
            named.extend(addresses.filter(|address| seen.insert(address.clone())));
        }
        named
    }

    /// The paths of the generator's feeds, sorted. atomgen's own are not among them.
    pub(crate) fn feeds(&self) -> &[String] {
        self.feeds.get_or_init(|| {
            let listing = &self.listing;
            // Some sites give their feed a page's name, such as `feed/index.html`.
            let named = self.named_feeds();
            let as_pages = named
                .iter()
                .filter_map(|address| find_page(listing, address));
            let mut paths: Vec<&String> = as_pages.map(|(page, _)| &listing.pages[page]).collect();
            paths.extend(&listing.others);
            let is_feed = |path: &&String| feeds::is_feed_file(&listing.folder.location, path);
            let mut feeds: Vec<String> = paths.into_par_iter().filter(is_feed).cloned().collect();
            feeds.sort_unstable();
            feeds.dedup();
            feeds
        })
    }

    /// The one of [`Self::feeds`] that is served at `address`, whatever its host.
    pub(crate) fn feed_at(&self, address: &str) -> Option<&str> {
        let feeds = self.feeds();
        let served = |rest: &str| {
            let path = iri::decode(rest);
            let names = ["", "index.xml", "index.html"].map(|name| paths::join(&path, name));
            names.iter().find_map(|name| feeds.binary_search(name).ok())
        };
        let place = ends_of(address).find_map(|(_, rest)| served(rest))?;
        Some(&feeds[place])
    }

    /// The first feed that the home page names, or else the one that is nearest to the top.
    pub(crate) fn main_feed_path(&self) -> Option<&str> {
        let named = self.named_feeds();
        let by_home = self.home.as_ref().map_or(0, |home| home.scan.feeds.len());
        let of_home = named
            .iter()
            .take(by_home)
            .find_map(|address| self.feed_at(address));
        let depth = |path: &&str| path.matches('/').count();
        let of_others = named.iter().filter_map(|address| self.feed_at(address));
        let all = of_others.chain(self.feeds().iter().map(String::as_str));
        of_home.or(all.min_by_key(depth))
    }

    pub(crate) fn main_feed(&self) -> Option<&SeenFeed> {
        let read = || self.read_feed(self.main_feed_path()?);
        self.main_feed.get_or_init(read).as_ref()
    }

    /// A feed that cannot be read is no evidence.
    fn read_feed(&self, path: &str) -> Option<SeenFeed> {
        let folder = &self.listing.folder;
        let file = FeedFile::open(&folder.location, path, &folder.display(path));
        Some(file.ok()?.feed)
    }

    /// The pages that the items of `feed` link to.
    pub(crate) fn pages_in(&self, feed: &SeenFeed) -> HashSet<usize> {
        let links = feed.items.iter().filter_map(|item| item.link.as_deref());
        let found = links.filter_map(|link| find_page(&self.listing, link));
        found.map(|(page, _)| page).collect()
    }

    /// The pages that any of the generator's feeds links to.
    pub(crate) fn pages_in_feeds(&self) -> HashSet<usize> {
        let feeds = self.feeds().iter().filter_map(|path| self.read_feed(path));
        feeds.flat_map(|feed| self.pages_in(&feed)).collect()
    }
}

/// The pages that the sitemaps list, and the address that most of their entries give the site.
fn read_sitemaps(listing: &Listing) -> (HashSet<usize>, Option<SiteUrl>) {
    let is_sitemap =
        |path: &&String| paths::name_of(path).starts_with("sitemap") && path.ends_with(".xml");
    let (mut pages, mut sites) = (HashSet::new(), Vec::new());
    for path in listing.others.iter().filter(is_sitemap) {
        let Ok(sitemap) = read_page(&listing.folder, path) else {
            continue;
        };
        for entry in sitemap.text.split("<loc>").skip(1) {
            let address = entry.split("</").next().unwrap_or("").trim();
            let address = address
                .trim_start_matches("<![CDATA[")
                .trim_end_matches("]]>");
            let address = address.replace("&amp;", "&");
            if let Some((page, base)) = find_page(listing, &address) {
                pages.insert(page);
                if sites.len() < SAMPLE_PAGES {
                    sites.extend(addresses::site_at(&address, base));
                }
            }
        }
    }
    (pages, commonest(sites).map(|(site, _)| site))
}

/// The value that occurs most often, with its count. Of two, the earlier wins.
pub(super) fn commonest<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Option<(T, usize)> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for value in values {
        match counts.iter_mut().find(|(known, _)| *known == value) {
            Some((_, count)) => *count += 1,
            None => counts.push((value, 1)),
        }
    }
    counts.into_iter().rev().max_by_key(|(_, count)| *count)
}

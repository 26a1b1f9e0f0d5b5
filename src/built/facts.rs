//! What the built site states of itself: its address, title, description, language and author.

use super::addresses::{self, find_page, is_local, is_passing, site_of_file};
use super::folder::read_page;
use super::linked_data::LinkedData;
use super::scan::as_name;
use super::site::{BuiltSite, Head, commonest};
use crate::atom::LanguageTag;
use crate::syntax::iri::{Parts, SiteUrl};

/// This many of a feed's first items are enough to show its site's address.
const SAMPLE_ITEMS: usize = 48;

/// A value, and where the site states it.
#[derive(Debug, Clone)]
pub(crate) struct Stated<T> {
    pub value: T,
    /// Where it was found, in words that can follow "from".
    pub source: &'static str,
}

/// The first of `sources` that gives a value.
fn first_stated<T>(sources: &[(&'static str, &dyn Fn() -> Option<T>)]) -> Option<Stated<T>> {
    let stated = |&(source, read): &(_, &dyn Fn() -> _)| {
        Some(Stated {
            value: read()?,
            source,
        })
    };
    sources.iter().find_map(stated)
}

impl BuiltSite {
    /// The address that each kind of evidence gives the site, the most trusted first.
    pub(crate) fn addresses(&self) -> Vec<Stated<SiteUrl>> {
        let in_feed = || self.address_in_feed();
        let mut stated = self.addresses_in_pages();
        stated.extend(first_stated(&[("the site's feed", &in_feed)]));
        stated
    }

    fn addresses_in_pages(&self) -> Vec<Stated<SiteUrl>> {
        let in_linked_data = |head: &Head| {
            let data = LinkedData::parse(&head.scan.linked_data);
            data.addresses()
                .find_map(|address| site_of_file(address, &head.path))
        };
        let canonical = |head: &Head| site_of_file(head.scan.canonical.as_ref()?, &head.path);
        let shared = |head: &Head| site_of_file(head.scan.shared_address.as_ref()?, &head.path);
        let sources = [
            ("canonical links", self.usual(canonical)),
            ("`og:url`", self.usual(shared)),
            ("JSON-LD", self.usual(in_linked_data)),
            ("the sitemap", self.sitemap_address.clone()),
        ];
        let stated = |(source, value): (_, Option<_>)| {
            Some(Stated {
                value: value?,
                source,
            })
        };
        sources.into_iter().filter_map(stated).collect()
    }

    fn address_in_feed(&self) -> Option<SiteUrl> {
        let feed = self.main_feed()?;
        let links = feed
            .items
            .iter()
            .take(SAMPLE_ITEMS)
            .filter_map(|item| item.link.as_ref());
        let sites = links.filter_map(|link| {
            let (_, base) = find_page(&self.listing, link)?;
            addresses::site_at(link, base)
        });
        let by_items = commonest(sites).map(|(site, _)| site);
        let (named, path) = (self.named_feeds(), self.main_feed_path()?);
        let mut own_addresses = feed.self_link.iter().chain(&named);
        by_items.or_else(|| own_addresses.find_map(|address| site_of_file(address, path)))
    }

    /// The text of the file by which GitHub Pages is told the site's domain.
    pub(crate) fn cname(&self) -> Option<String> {
        let listing = &self.listing;
        let path = listing.others.iter().find(|path| *path == "CNAME")?;
        Some(read_page(&listing.folder, path).ok()?.text)
    }

    /// The origin of the local server or the preview that the site was built for, if it was.
    pub(crate) fn passing_origin(&self) -> Option<String> {
        if let Some(stated) = self.addresses_in_pages().first() {
            let site = &stated.value;
            return is_passing(site.host()).then(|| site.origin().to_owned());
        }
        // A writer may link to a local server, but loads no style sheet from one on every page.
        let origins = self.heads().filter_map(|head| {
            let mut addresses = head.scan.loaded.iter().chain(&head.scan.feeds);
            let local = addresses.find(|address| is_local(Parts::of(address).host()))?;
            addresses::site_at(local, "")
        });
        let (site, pages) = commonest(origins)?;
        (pages * 2 > self.heads().count()).then(|| site.origin().to_owned())
    }

    pub(crate) fn title(&self) -> Option<Stated<String>> {
        let shared = |head: &Head| as_name(head.scan.site_name.as_ref()?);
        let in_data = |head: &Head| as_name(LinkedData::parse(&head.scan.linked_data).site_name()?);
        let home = self.home.as_ref();
        first_stated(&[
            ("`og:site_name`", &|| {
                home.and_then(shared).or_else(|| self.usual(shared))
            }),
            ("JSON-LD", &|| in_data(home?)),
            ("the site's feed", &|| {
                as_name(self.main_feed()?.title.as_ref()?)
            }),
            ("the pages' titles", &|| self.name_in_titles()),
            ("the home page", &|| as_name(&home?.scan.title)),
        ])
    }

    /// What the site is called in the titles of its pages.
    pub(crate) fn names_in_pages(&self) -> Vec<String> {
        let of_home = self
            .home
            .as_ref()
            .and_then(|home| as_name(&home.scan.title));
        of_home.into_iter().chain(self.name_in_titles()).collect()
    }

    /// What most titles of the form `Post | Site` end or start with.
    fn name_in_titles(&self) -> Option<String> {
        let ends = self.heads().flat_map(|head| {
            let mut parts = head.scan.title_parts();
            let ends = [parts.pop(), parts.first().copied()];
            ends.into_iter().flatten().filter_map(as_name)
        });
        let (name, pages) = commonest(ends)?;
        (pages > 1 && pages * 2 > self.heads().count()).then_some(name)
    }

    pub(crate) fn description(&self) -> Option<Stated<String>> {
        // Hugo and others make one up from the title, such as "Recent content on …".
        let in_feed = || {
            let feed = self.main_feed()?;
            let text = as_name(feed.description.as_ref()?)?;
            (!text.contains(feed.title.as_ref()?)).then_some(text)
        };
        first_stated(&[
            ("the home page", &|| {
                as_name(self.home.as_ref()?.scan.description.as_ref()?)
            }),
            ("the site's feed", &in_feed),
        ])
    }

    pub(crate) fn language(&self) -> Option<Stated<LanguageTag>> {
        let of_page = |head: &Head| head.scan.language_tag();
        let in_feed = || LanguageTag::from_locale(self.main_feed()?.language.as_ref()?).ok();
        let home = self.home.as_ref();
        first_stated(&[
            ("`<html lang>`", &|| {
                home.and_then(of_page).or_else(|| self.usual(of_page))
            }),
            ("the site's feed", &in_feed),
        ])
    }

    /// The author that the home page names, or else the one that most other pages name.
    pub(crate) fn author(&self) -> Option<Stated<String>> {
        let of_page = |head: &Head| head.scan.authors().into_iter().next();
        let of_most = || {
            let names: Vec<String> = self.heads().filter_map(of_page).collect();
            let (name, pages) = commonest(&names)?;
            (pages * 2 > names.len()).then(|| name.clone())
        };
        first_stated(&[
            ("the home page", &|| of_page(self.home.as_ref()?)),
            ("the pages", &of_most),
            ("the site's feed", &|| {
                as_name(self.main_feed()?.author.as_ref()?)
            }),
        ])
    }

    /// The value that `read` gives for the most pages.
    fn usual<T: PartialEq>(&self, read: impl Fn(&Head) -> Option<T>) -> Option<T> {
        commonest(self.heads().filter_map(read)).map(|(value, _)| value)
    }
}

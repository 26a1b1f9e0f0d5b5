//! What a page gives its post besides a body: its link, and a title, date, cover and authors.

use super::evidence::{Seen, Wanted};
use crate::built::addresses::{names_in, site_of_file};
use crate::built::folder::PageList;
use crate::built::scan::DateSource;
use crate::built::{BuiltSite, words};
use crate::posts::authors::may_be_key;
use crate::posts::candidate::{Doubt, Origin, OtherAddress, PostPage};
use crate::site::conventions::addresses::single_slashes;
use crate::site::settings::{SiteInfo, is_same_host};
use crate::syntax::date::{NamedDate, Timestamp, TypedDate, Zone};
use crate::syntax::iri::{self, IriRef, Parts};

/// What is needed to ask a page for its post's facts.
pub(super) struct Asking<'a> {
    site: &'a SiteInfo,
    /// The keys of what the site is called, which is no post's title.
    site_names: Vec<u64>,
}

impl<'a> Asking<'a> {
    pub(super) fn new(site: &'a SiteInfo, built: &BuiltSite) -> Self {
        let names = built
            .names_in_pages()
            .into_iter()
            .chain([site.title.plain().to_string()]);
        let site_names = names.filter_map(|name| words::key_of(&name)).collect();
        Self { site, site_names }
    }

    pub(super) fn of(
        &self,
        wanted: &Wanted<'_>,
        page: &Seen<'_>,
        pages: &PageList<'_>,
        doubt: Option<Doubt>,
    ) -> PostPage {
        let (post, site, scan) = (wanted.post, self.site, &page.scan);
        let link = link(wanted, page, pages);
        let has_configured_author =
            !site.metadata.authors.is_empty() && site.learned.author.is_none();
        let needs_authors = post.authors.iter().any(may_be_key) || !has_configured_author;
        let first_date = scan
            .dates
            .first()
            .and_then(|(_, text)| TypedDate::parse(text).ok());
        PostPage {
            place: page.place,
            doubt,
            title: (!post.has_own_title && !wanted.has_protected_text)
                .then(|| scan.own_title(&self.site_names))
                .flatten(),
            published: post
                .published
                .is_none()
                .then(|| published(page, wanted.origin, &site.zone))
                .flatten(),
            exact_time: first_date
                .filter(|date| date.has_offset())
                .and_then(|date| site.zone.resolve(date)),
            cover: cover(wanted, &link, page, pages),
            authors: if needs_authors {
                scan.authors()
            } else {
                Vec::new()
            },
            language: scan.language_tag(),
            layout: scan.layout,
            other_address: self.other_address(page),
            link,
        }
    }

    /// The address that the page gives for itself, unless `url` and its path give the same.
    fn other_address(&self, page: &Seen<'_>) -> Option<OtherAddress> {
        let stated = page
            .scan
            .canonical
            .as_ref()
            .or(page.scan.shared_address.as_ref())?;
        Parts::of(stated).authority?;
        let Some(site) = site_of_file(stated, page.path) else {
            // It may be the page's, with fewer folders than the built folder has.
            let path = iri::decode(Parts::of(stated).path);
            let names = names_in(&path);
            let is_own = !names.is_empty() && names_in(page.path).ends_with(&names);
            return is_own.then(|| OtherAddress::Path(stated.clone()));
        };
        let ours = [&self.site.url, &self.site.home];
        let mut on_path = ours
            .into_iter()
            .filter(|url| url.base_path() == site.base_path())
            .peekable();
        if on_path.peek().is_none() {
            return Some(OtherAddress::Path(stated.clone()));
        }
        let is_ours = on_path.any(|url| is_same_host(url, &site));
        (!is_ours).then(|| OtherAddress::Host(stated.clone()))
    }
}

/// Moves the address of a `file` beside a post from the `guess` at its page to its real `page`.
pub(in crate::posts) fn beside_page(
    file: &IriRef,
    guess: Option<&IriRef>,
    page: &IriRef,
) -> Option<IriRef> {
    let folder = guess?.as_str();
    let name = file.as_str().strip_prefix(folder)?;
    if !folder.ends_with('/') || name.is_empty() {
        return None;
    }
    page.join(&format!("./{name}")).ok()
}

/// The cover that the post names or, where its place is not known, the page's `og:image`.
fn cover(
    wanted: &Wanted<'_>,
    link: &IriRef,
    page: &Seen<'_>,
    pages: &PageList<'_>,
) -> Option<IriRef> {
    let post = wanted.post;
    let shared = || {
        let image = page
            .scan
            .image
            .as_ref()
            .filter(|_| !wanted.has_protected_text)?;
        let address = pages
            .url
            .address()
            .join(&iri::resolve(&page.base, image))
            .ok()?;
        address.as_str().starts_with("http").then_some(address)
    };
    let Some(named) = &post.image else {
        return if post.has_lost_cover { shared() } else { None };
    };
    match beside_page(named, post.link.as_ref(), link) {
        Some(moved) if pages.lacks_file(moved.as_str()) => shared(),
        Some(moved) => Some(moved),
        None => Some(named.clone()),
    }
}

/// A server gives one file at several addresses. The page's canonical link says which is meant,
/// or else the permalink rule.
fn link(wanted: &Wanted<'_>, page: &Seen<'_>, pages: &PageList<'_>) -> IriRef {
    let address = pages.address(page.place);
    let canonical = page.scan.canonical.as_ref().and_then(|canonical| {
        let canonical = single_slashes(&iri::resolve(&page.base, canonical));
        if pages.served_at(&canonical) != Some(page.place) {
            return None;
        }
        // Its host may be the one that the site was tried on.
        let on_site = [pages.url.origin(), Parts::of(&canonical).path].concat();
        address.join(&on_site).ok()
    });
    let guessed = wanted.post.link.as_ref().filter(|link| {
        wanted.guess == Some(page.place) && link.as_str().starts_with(pages.url.as_str())
    });
    canonical.or_else(|| guessed.cloned()).unwrap_or(address)
}

fn published(page: &Seen<'_>, origin: Origin, zone: &Zone) -> Option<Timestamp> {
    // An unmarked time on a page of documentation is that of its last change.
    let counts = |(source, _): &&(DateSource, _)| {
        origin == Origin::PostFolder || *source != DateSource::FirstTime
    };
    let stated = page
        .scan
        .dates
        .iter()
        .filter(counts)
        .map(|(_, text)| TypedDate::parse(text));
    let in_path = NamedDate::find(page.path).map(|date| date.parse(page.path));
    let dates = stated.chain(in_path).flatten();
    // Generators write the year 1 or 1970 for a page that has no date.
    let mut times = dates.filter_map(|typed| zone.resolve(typed));
    times.find(|time| time.year() > 1970)
}

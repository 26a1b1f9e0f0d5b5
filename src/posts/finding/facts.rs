//! What a page gives its post besides a body: its link, and a title, date and cover.

use super::evidence::{Seen, Wanted};
use crate::built::folder::PageList;
use crate::posts::pages::{PageFacts, beside_page};
use crate::posts::post::Post;
use crate::syntax::date::{NamedDate, Timestamp, TypedDate, Zone};
use crate::syntax::iri::{self, IriRef, Parts};

/// A title and a date are kept only if the post lacks them.
pub(super) fn of(
    wanted: &Wanted<'_>,
    page: &Seen<'_>,
    pages: &PageList<'_>,
    zone: &Zone,
) -> PageFacts {
    let mut facts = PageFacts {
        link: link(wanted, page, pages),
        title: None,
        published: None,
        cover: None,
    };
    if !wanted.post.has_own_title {
        facts.title = page.scan.own_title(&[]);
    }
    if wanted.post.published == Timestamp::EPOCH {
        facts.published = published(page, zone);
    }
    facts.cover = cover(wanted.post, &facts.link, page, pages);
    facts
}

/// The cover that the post names or, where its place is not known, the page's `og:image`.
fn cover(post: &Post, link: &IriRef, page: &Seen<'_>, pages: &PageList<'_>) -> Option<IriRef> {
    let shared = || {
        let image = page.scan.image.as_ref()?;
        let address = pages.address(page.place).join(image).ok()?;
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
        let canonical = iri::resolve(address.as_str(), canonical);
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

fn published(page: &Seen<'_>, zone: &Zone) -> Option<Timestamp> {
    let stated = page
        .scan
        .dates
        .iter()
        .map(|(_, text)| TypedDate::parse(text));
    let in_path = NamedDate::find(page.path).map(|date| date.parse(page.path));
    let dates = stated.chain(in_path).flatten();
    // Generators write the year 1 or 1970 for a page that has no date.
    let mut times = dates.filter_map(|typed| zone.resolve(typed));
    times.find(|time| time.year() > 1970)
}

/// The page's canonical address, if that has more or fewer folders than the page's path implies.
pub(super) fn shifted_address(page: &Seen<'_>, pages: &PageList<'_>) -> Option<String> {
    let address = pages.address(page.place);
    let canonical = iri::resolve(address.as_str(), page.scan.canonical.as_ref()?);
    let bare = |address: &str| {
        let path = Parts::of(address).path;
        let path = path
            .trim_end_matches("index.html")
            .trim_end_matches(".html");
        iri::decode(path.trim_end_matches('/')).into_owned()
    };
    let (stated, implied) = (bare(&canonical), bare(address.as_str()));
    let is_shifted = stated.ends_with(&implied) != implied.ends_with(&stated);
    let is_on_site = Parts::of(&canonical).host() == pages.url.host();
    (is_shifted && is_on_site && !stated.is_empty()).then_some(canonical)
}

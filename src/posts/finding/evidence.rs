//! How well one page fits one post.

use super::copies::{Standing, Version};
use crate::atom::LanguageTag;
use crate::built::BuiltSite;
use crate::built::folder::PageList;
use crate::built::scan::Scan;
use crate::built::words::{self, KeySet};
use crate::posts::candidate::{Candidate, Doubt, Origin, Unsettled};
use crate::posts::choosing::own_name;
use crate::site::settings::SiteInfo;
use crate::syntax::date::NamedDate;
use crate::syntax::iri;
use crate::syntax::{html, paths};

/// With fewer runs than this, a post is found by its title.
const FEWEST_RUNS: usize = 5;

/// A page with fewer words than this has only a loading message or a menu.
const FEWEST_WORDS: usize = 30;

// Shares of a post's sample that a page has, in percent. Template tags, formulas and code cost a
// post's own page some of them, and a teaser in a list has some.
/// The page is the post's even without its title.
const NEARLY_ALL: usize = 80;
/// The page has the post's whole text rather than a teaser.
const WHOLE_TEXT: usize = 60;
/// The page is the post's if its title or its name agrees.
const MOST: usize = 50;
/// More than chance gives. The page is the post's if both its title and its name agree.
const SOME: usize = 20;

/// What each clue adds to the score of a page. The order matters more than the values: the title in
/// a page's head and the permalink rule each outweigh a heading, which lists of posts have too. The
/// values are those with which the survey's blogs get their pages.
pub(super) mod points {
    pub(crate) const EACH_PERCENT_OF_TEXT: usize = 2;
    pub(super) const TITLE_IN_HEAD: usize = 60;
    pub(super) const AT_PERMALINK: usize = 50;
    pub(super) const SAME_LANGUAGE: usize = 35;
    pub(super) const TITLE_IN_HEADING: usize = 30;
    pub(super) const OUTSIDE_LIST_FOLDERS: usize = 25;
    pub(super) const SAME_NAME: usize = 20;
    pub(super) const SAME_DAY: usize = 12;
    /// The weakest clue.
    pub(crate) const OPEN_TO_SEARCH_ENGINES: usize = 10;
}

/// Folders in which generators put their lists of posts.
#[rustfmt::skip]
const LIST_FOLDERS: &[&str] = &["tag", "tags", "category", "categories", "author", "authors",
    "series", "archive", "archives", "page"];

/// A post whose page is looked for.
pub(super) struct Wanted<'a> {
    pub post: &'a Unsettled,
    pub origin: Origin,
    pub has_protected_text: bool,
    /// A sample of its runs of words.
    pub sample: &'a [u64],
    pub title: Option<u64>,
    /// The keys of its slug and its file's name.
    pub names: [Option<u64>; 2],
    /// The page at the address that the permalink rule gives it.
    pub guess: Option<usize>,
    pub language: Option<&'a str>,
}

impl<'a> Wanted<'a> {
    pub(super) fn new(candidate: &'a Candidate, site: &'a SiteInfo, pages: &PageList<'_>) -> Self {
        let post = &candidate.post;
        // A language that only the home page gave need not be every post's.
        let of_site = site.language().filter(|_| site.learned.language.is_none());
        Self {
            post,
            origin: candidate.origin,
            has_protected_text: candidate.has_protected_text,
            sample: &candidate.sample,
            title: words::key_of(&post.title),
            names: [name_key(&post.slug), name_key(own_name(&post.file))],
            guess: post
                .link
                .as_ref()
                .and_then(|link| pages.served_at(link.as_str())),
            language: post.language.as_ref().or(of_site).map(LanguageTag::as_str),
        }
    }

    /// The keys of its title, which a theme may show as it is written or as HTML.
    pub(super) fn titles(&self) -> impl Iterator<Item = u64> + use<> {
        let title = &self.post.title;
        let mut as_html = None;
        if title.contains(['<', '&']) {
            as_html = words::key_of(&html::plain_text(title));
        }
        self.title.into_iter().chain(as_html)
    }

    pub(super) fn has_text(&self) -> bool {
        self.sample.len() >= FEWEST_RUNS
    }

    pub(super) fn is_whole_in(&self, page: &Seen<'_>) -> bool {
        self.has_text() && self.share_in(&page.runs) >= WHOLE_TEXT
    }

    /// How much of the sample is among `runs`, in percent.
    pub(super) fn share_in(&self, runs: &KeySet) -> usize {
        let found = self.sample.iter().filter(|run| runs.contains(run)).count();
        found * 100 / self.sample.len().max(1)
    }
}

pub(super) fn name_key(path: &str) -> Option<u64> {
    words::key_of(NamedDate::strip(paths::name_of(path.trim_end_matches('/'))))
}

/// A page, with all that can be said of it before it is compared with a post.
pub(super) struct Seen<'a> {
    pub place: usize,
    pub path: &'a str,
    pub scan: Scan,
    /// The runs of any post's sample that it has.
    pub runs: KeySet,
    pub name: Option<u64>,
    /// The keys of the titles in its head.
    pub titles: KeySet,
    /// The keys of its headings, less those that link to other pages.
    pub headings: KeySet,
    teasers: KeySet,
    /// It names another page as its original, or is a version for printing.
    is_copy: bool,
    is_in_sitemap: bool,
    /// What its addresses are relative to.
    pub base: String,
}

impl<'a> Seen<'a> {
    pub(super) fn new(
        place: usize,
        scan: Scan,
        runs: KeySet,
        pages: &PageList<'a>,
        built: &BuiltSite,
    ) -> Self {
        let (path, base) = (
            pages.path(place),
            scan.base_of(pages.address(place).as_str()),
        );
        let target = |link: &str| pages.served_at(&iri::resolve(&base, link));
        let (mut headings, mut teasers) = (KeySet::default(), KeySet::default());
        for heading in &scan.headings {
            let key = words::key_of(&heading.text);
            match heading.link.as_deref().and_then(target) {
                Some(other) if other != place => teasers.extend(key),
                _ => headings.extend(key),
            }
        }
        // Some themes give every page the home page as its canonical one.
        let original = scan.canonical.as_deref().and_then(target);
        let original = original.map(|other| paths::page_of(pages.path(other)));
        let has_original =
            original.is_some_and(|other| !other.is_empty() && other != paths::page_of(path));
        Self {
            place,
            path,
            runs,
            name: name_key(paths::page_of(path)),
            titles: scan.title_keys().into_iter().collect(),
            headings,
            teasers,
            is_copy: has_original || is_for_print(path),
            is_in_sitemap: !built.is_missing_from_sitemap(place),
            base,
            scan,
        }
    }

    /// It has scripts and next to no text, as a page that is drawn in the browser has.
    pub(super) fn is_blank(&self) -> bool {
        self.scan.has_script && self.scan.words < FEWEST_WORDS
    }

    /// Whether it shows the post so clearly that no other page has to be read.
    pub(super) fn is_plainly_of(&self, wanted: &Wanted<'_>) -> bool {
        let is_shown = |key| self.titles.contains(&key) || self.headings.contains(&key);
        let has_text = !wanted.has_text() || wanted.share_in(&self.runs) >= MOST;
        let is_published = !self.is_copy && !self.scan.is_unindexed && self.is_in_sitemap;
        is_published && has_text && wanted.titles().any(is_shown)
    }

    fn is_home(&self) -> bool {
        paths::page_of(self.path).is_empty()
    }

    fn is_among_lists(&self) -> bool {
        let mut folders = paths::folder_of(self.path).split('/');
        folders.any(|name| LIST_FOLDERS.contains(&name))
    }

    fn differs_in_language(&self, language: Option<&str>) -> bool {
        let primary = |tag: &str| tag.split(['-', '_']).next().map(str::to_ascii_lowercase);
        let both = language.zip(self.scan.language.as_deref());
        both.is_some_and(|(wanted, own)| !own.is_empty() && primary(wanted) != primary(own))
    }
}

fn is_for_print(path: &str) -> bool {
    let page = paths::page_of(path);
    let ends = [page.split('/').next(), page.rsplit(['/', '.']).next()];
    let mut ends = ends.into_iter().flatten();
    ends.any(|name| matches!(name, "print" | "_print" | "amp"))
}

#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub score: usize,
    pub doubt: Option<Doubt>,
    /// It is set only if the page shows the post's title, in the post's language.
    pub version: Option<Version>,
}

/// Returns nothing if this cannot be the post's page. `other_posts` is the number of other posts
/// whose text it is known to have.
pub(super) fn fit(wanted: &Wanted<'_>, page: &Seen<'_>, other_posts: usize) -> Option<Fit> {
    let share = wanted.share_in(&page.runs);
    let in_head = wanted.titles().any(|key| page.titles.contains(&key));
    let in_heading = wanted.titles().any(|key| page.headings.contains(&key));
    let is_guess = wanted.guess == Some(page.place);
    let is_named = is_guess || (page.name.is_some() && wanted.names.contains(&page.name));
    let is_titled = in_head || in_heading;
    let in_other_language = page.differs_in_language(wanted.language);

    let leads_to_it = wanted.titles().any(|key| page.teasers.contains(&key));
    let may_be_list = other_posts > 0 || (leads_to_it && !in_heading) || page.is_among_lists();
    let is_list = (may_be_list && !in_head && !(is_named && in_heading))
        || (leads_to_it && page.is_among_lists());
    let is_ruled_out = !is_guess && (page.is_copy || page.is_home() || is_list);
    // Quarto leaves an empty page in place of a draft.
    let is_empty = page.scan.words == 0 && page.scan.title.is_empty();
    if is_ruled_out || is_empty || page.scan.is_redirect || page.scan.is_ours {
        return None;
    }

    // The list of a tag has the same title and name as a post that is called after that tag.
    let may_pass_for_it = !is_guess && page.is_among_lists();
    let has_title = wanted.post.has_own_title && wanted.title.is_some();
    let doubt = if !wanted.has_text() {
        let shows_its_words = share >= MOST;
        match (is_titled, is_named) {
            _ if may_pass_for_it && !shows_its_words && page.scan.dates.is_empty() => return None,
            (true, _) if in_head || is_named || shows_its_words => None,
            (true, _) => Some(Doubt::LacksText),
            (false, true) if !has_title || shows_its_words => None,
            (false, _) if is_guess => Some(Doubt::LacksTitle),
            (false, _) => return None,
        }
    } else {
        match share {
            MOST.. if is_titled || is_named || !has_title => None,
            NEARLY_ALL.. => Some(Doubt::LacksTitle),
            SOME.. if is_titled && is_named => None,
            SOME.. if in_head => Some(Doubt::LacksText),
            _ if may_pass_for_it || in_other_language || page.is_blank() => return None,
            _ if is_titled && is_named => Some(Doubt::LacksText),
            _ => return None,
        }
    };

    let clues = [
        (in_head, points::TITLE_IN_HEAD),
        (is_guess && !page.is_copy, points::AT_PERMALINK),
        (in_heading, points::TITLE_IN_HEADING),
        (!page.is_among_lists(), points::OUTSIDE_LIST_FOLDERS),
        (is_named, points::SAME_NAME),
        (!in_other_language, points::SAME_LANGUAGE),
        (has_day(page.path, wanted.post), points::SAME_DAY),
        (!page.scan.is_unindexed, points::OPEN_TO_SEARCH_ENGINES),
    ];
    let earned = clues.map(|(holds, points)| if holds { points } else { 0 });
    let name = |path| words::key_of(paths::name_of(path));
    let standing = Standing {
        is_public: !page.scan.is_unindexed,
        is_in_sitemap: page.is_in_sitemap,
        is_at_address: is_guess,
        has_whole_name: name(paths::page_of(page.path)) == name(whole_name(&wanted.post.file)),
        has_name: is_named,
        is_among_posts: false,
    };
    let is_version = (in_head || (is_named && (in_heading || !has_title)))
        && !in_other_language
        && !page.is_copy
        && !may_pass_for_it;
    Some(Fit {
        version: is_version.then_some(Version { standing, share }),
        score: points::EACH_PERCENT_OF_TEXT * share + earned.iter().sum::<usize>(),
        doubt,
    })
}

/// The name of a post's file or, if that has the date, of its folder.
fn whole_name(file: &str) -> &str {
    let folder = paths::name_of(paths::folder_of(file));
    if NamedDate::strip(folder) == folder {
        own_name(file)
    } else {
        folder
    }
}

fn has_day(path: &str, post: &Unsettled) -> bool {
    NamedDate::find(path)
        .zip(post.published)
        .is_some_and(|(date, published)| {
            let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
            digits(&path[date.span]) == digits(&published.day())
        })
}

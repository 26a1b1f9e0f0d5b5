//! What to tell the user when pages are not found, or may be the wrong ones.

use super::evidence::name_key;
use super::search::Tally;
use crate::built::folder::PageList;
use crate::diagnostic::{Code, CodeName, Diagnostic, limits, quoted};
use crate::posts::candidate::{Candidate, Doubt};
use crate::posts::choosing::own_name;
use crate::syntax::paths;

/// If fewer than one in this many posts have a page, the fault is the built site's and not theirs.
const FEWEST_FOUND_ONE_IN: usize = 3;
/// Each look for a skipped page is a pass over the folder's files, and a few posts show the cause.
const MOST_LOOKED_INTO: usize = 16;

/// Fails if so few of the `posts` have a page that the built site must be at fault. Otherwise it
/// gives a note on each page that was not read to its end.
pub(in crate::posts) fn check_site(
    pages: &PageList<'_>,
    tally: &Tally,
    posts: &[&Candidate],
) -> Result<Vec<Diagnostic>, Diagnostic> {
    // A draft may have no page, and a file without a date may be no post.
    let has_dates = posts.iter().any(|one| one.post.published.is_some());
    let is_due =
        |one: &&&Candidate| !one.post.is_draft && (one.post.published.is_some() || !has_dates);
    let is_found = |one: &&&Candidate| {
        one.page
            .as_ref()
            .is_some_and(|page| page.doubt != Some(Doubt::LacksText))
    };
    let expected = posts.iter().filter(is_due).count();
    let found = posts.iter().filter(is_due).filter(is_found).count();
    if found * FEWEST_FOUND_ONE_IN >= expected {
        return Ok(tally
            .cut_short
            .iter()
            .map(|&page| cut_short(pages, page))
            .collect());
    }
    let folder = quoted(&pages.listing.folder.name);
    let fault = |code: &'static str, cause: &str, help: &str| {
        let message = match found {
            0 => format!("no post has a page in {folder}: {cause}"),
            _ => format!("only {found} of {expected} posts have a page in {folder}: {cause}"),
        };
        Err(Diagnostic::error(code, message).with_help(help))
    };
    let mut missing = posts
        .iter()
        .filter(|one| one.page.is_none())
        .take(MOST_LOOKED_INTO);
    if let Some(skipped) = missing.find_map(|one| skipped_for(pages, one)) {
        return fault("skipped-pages", &skipped.cause, skipped.help);
    }
    let choose_folder = "run the site's generator first, and name the folder that it writes to";
    if pages.listing.pages.is_empty() {
        return fault(
            Code::NotBuilt.name(),
            "it holds no HTML, so it is the wrong folder",
            choose_folder,
        );
    }
    if tally.blank_pages * 2 > pages.listing.pages.len() {
        return fault(
            "drawn-by-scripts",
            "its pages hold no text, as in a site that is drawn by scripts",
            "have the generator prerender its pages, or build from the Markdown without \
             `--built` and `find`",
        );
    }
    if found > 0 || tally.titled_pages > 0 {
        return fault(
            "stale-build",
            "it seems to be a stale build, made before the posts were written",
            "run the site's generator again",
        );
    }
    let cause = "it has none of their titles, so it is the wrong folder or a very stale build";
    fault(Code::WrongFolder.name(), cause, choose_folder)
}

/// A file or folder of the built site that may be a post's page, and was not read.
struct Skipped {
    cause: String,
    help: &'static str,
}

fn skipped_for(pages: &PageList<'_>, candidate: &Candidate) -> Option<Skipped> {
    let (post, listing) = (&candidate.post, pages.listing);
    let names = [name_key(&post.slug), name_key(own_name(&post.file))];
    let is_named = |path: &&String| {
        let name = name_key(paths::page_of(path));
        name.is_some() && names.contains(&name)
    };
    let name = |path: &str| quoted(&listing.folder.display(path));
    let is_unread_page = |path: &&String| {
        matches!(
            paths::split_extension(path).1,
            "" | "php" | "xhtml" | "shtml"
        )
    };
    if let Some(path) = listing.others.iter().filter(is_unread_page).find(is_named) {
        return Some(Skipped {
            cause: format!(
                "{} was skipped, since only files with the extension .html or .htm are read",
                name(path)
            ),
            help: "have the generator write .html files, or build from the Markdown without `--built` and `find`",
        });
    }
    let is_link_to_folder = |path: &&String| listing.folder.location.join(path).is_dir();
    let path = listing
        .links
        .iter()
        .find(is_named)
        .or_else(|| listing.links.iter().find(is_link_to_folder))?;
    Some(Skipped {
        cause: format!("{} was skipped, since it is a symbolic link", name(path)),
        help: "copy the site with its links followed, as by `cp -rL`, and give that folder as `--built`",
    })
}

pub(in crate::posts) fn without_page(pages: &PageList<'_>, candidate: &Candidate) -> Diagnostic {
    let message = "left out, because the built site has no page for it";
    if candidate.post.is_draft || candidate.post.published.is_none() {
        return Diagnostic::note("no-page", message);
    }
    let help = "if it should be published, build the site again; if not, set `atom: {skip: true}` \
                in its front matter";
    match skipped_for(pages, candidate) {
        Some(skipped) => Diagnostic::warning("no-page", format!("{message}; {}", skipped.cause))
            .with_help(format!("if that is its page, {}", skipped.help)),
        None => Diagnostic::warning("no-page", message).with_help(help),
    }
}

pub(in crate::posts) fn doubtful(pages: &PageList<'_>, page: usize, doubt: Doubt) -> Diagnostic {
    let name = |page: usize| pages.name(page);
    let reason = match doubt {
        Doubt::LacksTitle => "it does not have the post's title".to_owned(),
        Doubt::LacksText => "it has little of the post's text".to_owned(),
        Doubt::Rival(other) => format!("{} fits as well", name(other)),
    };
    let message = format!(
        "{} was taken for this post's page, but {reason}",
        name(page)
    );
    Diagnostic::warning("doubtful-page", message).with_help(
        "build the site again into an empty folder; if the page is the right one, set \
         `permalink` to say so",
    )
}

fn cut_short(pages: &PageList<'_>, page: usize) -> Diagnostic {
    let limit = limits::size(limits::BUILT_PAGE_BYTES);
    let message = format!("this page is larger than {limit}, and only so much was searched");
    Diagnostic::note(Code::Limit, message).in_file(pages.name(page))
}

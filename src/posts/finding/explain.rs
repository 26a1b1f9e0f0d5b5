//! What to tell the user when pages are not found, or may be the wrong ones.

use super::evidence::Doubt;
use super::search::{Match, Outcome};
use crate::built::folder::PageList;
use crate::diagnostic::{Diagnostic, limits, quoted};

/// Fails if so few of the `expected` posts were `found` that the built site must be at fault.
pub(super) fn check_site(
    pages: &PageList<'_>,
    outcome: &Outcome,
    found: usize,
    expected: usize,
) -> Result<(), Diagnostic> {
    if found * 3 >= expected {
        return Ok(());
    }
    let folder = quoted(&pages.listing.folder.name);
    let fault = |code, cause: &str, help: &str| {
        let message = match found {
            0 => format!("no post has a page in {folder}: {cause}"),
            _ => format!("only {found} of {expected} posts have a page in {folder}: {cause}"),
        };
        Err(Diagnostic::error(code, message).with_help(help))
    };
    let choose_folder = "run the site's generator first, and name the folder that it writes to";
    if pages.listing.pages.is_empty() {
        return fault(
            "not-built",
            "it holds no HTML, so it is the wrong folder",
            choose_folder,
        );
    }
    if outcome.blank_pages * 2 > pages.listing.pages.len() {
        return fault(
            "drawn-by-scripts",
            "its pages hold no text, as in a site that is drawn by scripts",
            "have the generator prerender its pages, or build from the Markdown without \
             `--built` and `find`",
        );
    }
    if found > 0 || outcome.titled_pages > 0 {
        return fault(
            "stale-build",
            "it seems to be a stale build, made before the posts were written",
            "run the site's generator again",
        );
    }
    let cause = "it has none of their titles, so it is the wrong folder or a very stale build";
    fault("wrong-folder", cause, choose_folder)
}

/// Warns if most pages say that their address is not the one that their path implies.
pub(super) fn shifted_site(pages: &PageList<'_>, matches: &[Option<Match>]) -> Option<Diagnostic> {
    let all = || matches.iter().flatten();
    let mut shifted = all().filter_map(|found| Some((found, found.shifted.as_ref()?)));
    let (first, canonical) = shifted.next()?;
    if (1 + shifted.count()) * 2 <= all().count() {
        return None;
    }
    let message = format!(
        "this page gives its address as {}, but its place in the built folder makes it {}",
        quoted(canonical),
        first.facts.link
    );
    let warning = Diagnostic::warning("wrong-folder", message).in_file(
        pages
            .listing
            .folder
            .display(&pages.listing.pages[first.page]),
    );
    Some(warning.with_help("name the folder that is served at the site's `url`, or correct `url`"))
}

pub(super) fn doubtful(pages: &PageList<'_>, page: usize, doubt: Doubt) -> Diagnostic {
    let name = |page: usize| pages.listing.folder.display(&pages.listing.pages[page]);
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

pub(super) fn cut_short(pages: &PageList<'_>, page: usize) -> Diagnostic {
    let limit = limits::size(limits::BUILT_PAGE_BYTES);
    let message = format!("this page is larger than {limit}, and only so much was searched");
    Diagnostic::note("limit", message)
        .in_file(pages.listing.folder.display(&pages.listing.pages[page]))
}

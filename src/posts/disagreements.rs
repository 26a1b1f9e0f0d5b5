//! Where the settings and the built pages disagree. Each warning names the setting.

use std::collections::BTreeSet;

use super::candidate::{Candidate, OtherAddress, PostPage};
use super::reading::Reading;
use crate::built::BuiltSite;
use crate::built::addresses::is_passing;
use crate::diagnostic::{Code, CodeName, Diagnostic, quoted};
use crate::site::settings::FILE;
use crate::syntax::iri::Parts;

const HOUR: i64 = 3600;

pub(super) fn all(
    reading: &Reading<'_>,
    built: &BuiltSite,
    posts: &[&Candidate],
) -> Vec<Diagnostic> {
    let pages: Vec<&PostPage> = posts
        .iter()
        .filter_map(|post| post.page.as_deref())
        .collect();
    let found = [
        other_address(built, &pages),
        passing_host(reading, built),
        other_zone(reading, posts),
    ];
    found.into_iter().flatten().collect()
}

/// Most pages give another address for themselves than `url` does. A few may, as posts that were
/// first printed elsewhere.
fn other_address(built: &BuiltSite, pages: &[&PostPage]) -> Option<Diagnostic> {
    let stated = pages
        .iter()
        .filter_map(|page| match page.other_address.as_ref()? {
            OtherAddress::Host(address) if is_passing(Parts::of(address).host()) => None,
            other @ (OtherAddress::Host(address) | OtherAddress::Path(address)) => {
                Some((page, address, other))
            }
        });
    let stated: Vec<_> = stated.collect();
    let &(first, address, other) = stated.first().filter(|_| stated.len() * 2 > pages.len())?;
    let hosts: BTreeSet<&str> = stated
        .iter()
        .map(|(_, address, _)| Parts::of(address).host())
        .collect();
    let message = format!(
        "this page gives its address as {}, but `url` and its place in the built folder make it {}",
        quoted(address),
        first.link
    );
    let (code, help) = match other {
        OtherAddress::Path(_) if hosts.len() > 1 => (
            Code::WrongFolder.name(),
            "the site has a host for each language, and a feed has one `url`: build one for each, \
             with its own `url`, `posts` and built folder",
        ),
        OtherAddress::Path(_) => (
            Code::WrongFolder.name(),
            "name the folder that is served at the site's `url`, or correct `url`",
        ),
        OtherAddress::Host(_) => (
            "other-url",
            "correct `url` in atomgen.toml or the address in the site's own settings, whichever \
             is wrong",
        ),
    };
    let file = built
        .listing
        .folder
        .display(&built.listing.pages[first.place]);
    Some(
        Diagnostic::warning(code, message)
            .in_file(file)
            .with_help(help),
    )
}

fn passing_host(reading: &Reading<'_>, built: &BuiltSite) -> Option<Diagnostic> {
    let origin = built
        .passing_origin()
        .filter(|origin| origin != reading.site.url.origin())?;
    let message = format!(
        "the site was built for {origin}, and not for its `url`, so links and pictures in the \
         entries may lead there"
    );
    let help =
        "build the site again as for publishing; for a preview, give that address with `--url`";
    let warning = Diagnostic::warning("local-build", message);
    Some(warning.in_file(&built.listing.folder.name).with_help(help))
}

/// A generator that is told no zone takes its machine's, and atomgen takes UTC.
fn other_zone(reading: &Reading<'_>, posts: &[&Candidate]) -> Option<Diagnostic> {
    let zone = &reading.site.zone;
    let compare = |candidate: &&Candidate| {
        let (ours, theirs) = (
            candidate.post.published?,
            candidate.page.as_ref()?.exact_time?,
        );
        // A date that has an offset of its own owes nothing to the zone.
        let follows_zone = ours.offset_seconds() == zone.localize(ours).offset_seconds();
        follows_zone.then_some((ours.unix_seconds() - theirs.unix_seconds(), ours, theirs))
    };
    let mut compared: Vec<_> = posts.iter().filter_map(compare).collect();
    compared.sort_unstable();
    let &(usual, ours, theirs) = compared.get(compared.len() / 2)?;
    // Zones are whole quarters of an hour from UTC, at most 14 hours, and summer time adds one.
    let is_by_zone = |gap: i64| {
        gap != 0 && gap % (HOUR / 4) == 0 && gap.abs() <= 14 * HOUR && (gap - usual).abs() <= HOUR
    };
    let shifted = compared.iter().filter(|(gap, ..)| is_by_zone(*gap)).count();
    if !is_by_zone(usual) || shifted * 4 < compared.len() * 3 {
        return None;
    }
    let message = format!(
        "the pages give their posts other times than atomgen does, such as {theirs} for {ours}, so \
         a new post can count as future and miss its deployment"
    );
    let offset = i64::from(ours.offset_seconds()) + usual;
    let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
    let help = format!(
        "set `timezone` to the zone that the site is built in, by a name such as \"Europe/Berlin\" \
         or as \"{sign}{:02}:{:02}\"",
        minutes / 60,
        minutes % 60
    );
    Some(
        Diagnostic::warning("other-zone", message)
            .in_file(FILE)
            .with_help(help),
    )
}

//! What a build does to the subscribers of the feeds that the site's generator wrote.

use std::collections::HashSet;

use crate::built::BuiltSite;
use crate::built::feeds::{self, FeedFile, link_key, site_name};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::identity::Assignment;
use crate::site::settings::{OutputFolder, Settings, SiteInfo};
use crate::syntax::iri::Parts;
use crate::syntax::xml;

/// The endings under which nginx, Caddy and Apache look for a file that is compressed already.
const COMPRESSED: [&str; 3] = ["gz", "br", "zst"];

/// Looks at what is still at `paths`, the files that this build is about to write.
pub(crate) fn warn_of_overwriting(
    paths: &[String],
    output: &OutputFolder,
    assignment: &Assignment<'_>,
    findings: &mut Findings,
) {
    let records = assignment.posts.iter().map(|tracked| &tracked.record);
    let records = records.chain(&assignment.rest.records);
    let ids: HashSet<&str> = records.map(|record| record.id.as_str()).collect();
    for path in paths {
        let name = output.display(path);
        if feeds::is_feed_file(&output.location, path)
            && let Ok(FeedFile { feed, .. }) = FeedFile::open(&output.location, path, &name)
            && !feed.items.is_empty()
            && !(feed.items.iter()).any(|item| item.id().is_some_and(|id| ids.contains(id)))
        {
            let message = "this feed is overwritten with one that has none of its ids, so its \
                           subscribers would get every post again";
            let help = format!(
                "before you publish, run the generator again and then `atomgen adopt {name}`; \
                 or give atomgen's feed another `path`"
            );
            let warning = Diagnostic::warning("ids-not-adopted", message);
            findings.push(warning.in_file(name).with_help(help));
        }
    }
}

/// Warns of compressed copies of `paths`, the files that this build changes.
pub(crate) fn warn_of_stale_copies(
    paths: &[String],
    output: &OutputFolder,
    findings: &mut Findings,
) {
    let copies = paths
        .iter()
        .flat_map(|path| COMPRESSED.map(|end| format!("{path}.{end}")));
    let copies: Vec<String> = copies
        .filter(|copy| output.location.join(copy).is_file())
        .collect();
    let Some(first) = copies.first() else { return };
    let more = match copies.len() - 1 {
        0 => String::new(),
        count => format!(" (and {count} more like it)"),
    };
    let message = format!(
        "{}{more} has the feed as it was before this build, and a server may send it in the \
         feed's place",
        quoted(&output.display(first))
    );
    let warning = Diagnostic::warning("stale-copy", message).in_file(output.display(first));
    findings.push(warning.with_help("compress the site after `atomgen build`, or delete the copy"));
}

/// A note if the pages send would-be subscribers to another feed than atomgen's, or to none.
pub(crate) fn note_on_linked_feeds(settings: &Settings, built: &BuiltSite) -> Option<Diagnostic> {
    let (named, site) = (built.named_feeds(), &settings.site);
    let is_ours = |address: &String| {
        let is_at = |path| link_key(site.url.below(path).as_str()) == link_key(address);
        let is_here = Parts::of(address).host().is_empty()
            || site_name(Parts::of(address).host()) == site_name(site.url.host());
        // A site may be built for another address, and name a feed's folder for its index file.
        let overwrites = |path| built.feed_at(address) == Some(path);
        settings
            .feed
            .files()
            .any(|path| (is_here && is_at(path)) || overwrites(path))
    };
    if named.iter().any(is_ours) {
        return None;
    }
    let link = link_element(site, &settings.feed.path);
    let mut help = format!("put this line in the <head> of the pages: {link}");
    let main = built.main_feed_path();
    if let Some(path) = main.filter(|path| settings.feed.files().all(|own| own != *path)) {
        let folder = &built.listing.folder.name;
        help = format!(
            "to give them atomgen's entries in {path}, run `atomgen adopt --built {folder}`"
        );
        if named.is_empty() {
            help = format!("{help}; or put this line in the <head> of the pages: {link}");
        }
    }
    let note = match named.first() {
        Some(address) => {
            let message = format!(
                "the pages send subscribers to {}, which is not atomgen's feed",
                quoted(address)
            );
            Diagnostic::note("other-feed", message)
        }
        None => Diagnostic::note(
            "feed-not-linked",
            "no page names a feed, so subscribers will not find one",
        ),
    };
    Some(note.with_help(help))
}

/// The `<link>` element by which a page names the feed at `feed_path`.
pub(crate) fn link_element(site: &SiteInfo, feed_path: &str) -> String {
    let mut link = String::from("<link rel=\"alternate\" type=\"application/atom+xml\"");
    xml::push_attribute(&mut link, "title", &site.title.plain());
    xml::push_attribute(&mut link, "href", site.url.below(feed_path).as_str());
    link + ">"
}

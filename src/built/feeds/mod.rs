//! Someone else's feed, as a subscriber's reader would see it. Entry point: [`read`].

mod atom;
mod json;
mod keys;
mod rss;
mod seen;

use crate::atom::ATOM;
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::source::Source;
use crate::syntax::xml;
pub(crate) use keys::{bare, link_key, site_name, title_key, without_parameters, without_tracking};
pub(crate) use seen::{Format, SeenFeed, SeenItem};

/// Reads Atom, RSS 2.0 or JSON Feed. `name` is for findings.
pub(crate) fn read(name: &str, bytes: &[u8]) -> Result<SeenFeed, Diagnostic> {
    let decoded = xml::decode(name, bytes)?;
    if decoded.text.trim_start().starts_with(['{', '[']) {
        return json::read(&decoded);
    }
    // Readers forgive a stray control character and space before the declaration.
    let text = xml::without_forbidden(decoded.text.trim_start()).into_owned();
    drop(decoded);
    read_xml(&Source::new(name, text))
}

fn read_xml(source: &Source) -> Result<SeenFeed, Diagnostic> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let names = root.descendants().map(|node| node.tag_name().name());
    let items = names.filter(|name| matches!(*name, "entry" | "item"));
    seen::check_count(&source.name, items.count())?;

    let refuse = |message: String| source.place(seen::not_a_feed(message), root.range().start);
    if root.has_tag_name((ATOM, "feed")) {
        atom::read(&source.name, root)
            .map_err(|cause| refuse(format!("this Atom feed cannot be read: {cause}")))
    } else if root.has_tag_name("rss")
        && let Some(channel) = xml::child(root, "", "channel")
    {
        Ok(rss::read(&source.name, channel))
    } else {
        let root = quoted(root.tag_name().name());
        Err(refuse(format!("the root is {root}, so this is not a feed")))
    }
}

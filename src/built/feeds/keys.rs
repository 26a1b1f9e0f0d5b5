//! Reduces links, hosts and titles to keys that are equal however a generator spells them.

use crate::syntax::iri::{self, Parts};
use crate::syntax::slug;

/// `path` without the endings that servers treat alike.
pub(crate) fn bare(path: &str) -> &str {
    let page = path
        .strip_suffix("/index.html")
        .or_else(|| path.strip_suffix(".html"));
    page.unwrap_or(path).trim_end_matches('/')
}

/// `link` without the `utm_` parameters that tell a site where its visitor came from.
pub(crate) fn without_tracking(link: &str) -> String {
    without_parameters(link, |parameter| parameter.starts_with("utm_"))
}

/// `is_unwanted` is given each `name=value` of the link's query.
pub(crate) fn without_parameters(link: &str, is_unwanted: impl Fn(&str) -> bool) -> String {
    let link = link.trim();
    let (address, fragment) = link.split_at(link.find('#').unwrap_or(link.len()));
    let Some((page, query)) = address.split_once('?') else {
        return link.to_owned();
    };
    let kept: Vec<&str> = query.split('&').filter(|p| !is_unwanted(p)).collect();
    if kept.is_empty() {
        format!("{page}{fragment}")
    } else {
        format!("{page}?{}{fragment}", kept.join("&"))
    }
}

/// A link without its scheme, host, ending and tracking.
pub(crate) fn link_key(link: &str) -> String {
    let link = without_tracking(link);
    let Parts { path, query, .. } = Parts::of(&link);
    format!("{}{query}", slug::nfc(&iri::decode(bare(path))))
}

/// Titles differ in their quotes and dashes between generators.
pub(crate) fn title_key(title: &str) -> String {
    let words = slug::words(title);
    if words.is_empty() {
        title.trim().to_owned()
    } else {
        words
    }
}

/// A host in lower case, without `www.`.
pub(crate) fn site_name(host: &str) -> String {
    let host = host.to_ascii_lowercase();
    host.trim_start_matches("www.").to_owned()
}

pub(super) fn host_of(link: &str) -> Option<String> {
    let host = site_name(Parts::of(link.trim()).host());
    (!host.is_empty()).then_some(host)
}

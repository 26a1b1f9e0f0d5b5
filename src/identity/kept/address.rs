//! Puts the site's original address back into an id that has its current one.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::built::feeds::site_name;
use crate::syntax::iri::{Parts, SiteUrl};

/// The site's address as the ids of one feed hold it today.
pub(super) struct Spelling {
    /// The hosts that stand for the site, in lower case and without `www.`.
    hosts: Vec<String>,
    /// The site's path, without its last slash.
    base: String,
    /// The address as most of the ids spell it, unless no id has it.
    pub address: Option<String>,
}

impl Spelling {
    pub(super) fn of<'a>(
        ids: impl Iterator<Item = &'a str>,
        hosts: &[String],
        url: &SiteUrl,
    ) -> Self {
        let mut spelling = Self {
            hosts: hosts.to_vec(),
            base: url.base_path().to_owned(),
            address: None,
        };
        let usual_scheme = Parts::of(url.as_str()).scheme.unwrap_or("https");
        let mut counts: BTreeMap<(&str, &str), usize> = BTreeMap::new();
        for id in ids {
            if let Some(host) = spelling.find_host(id) {
                let scheme = scheme_before(id, host.start).unwrap_or(usual_scheme);
                *counts.entry((scheme, &id[host])).or_default() += 1;
            }
        }
        let commonest = counts.into_iter().max_by_key(|(_, count)| *count);
        spelling.address =
            commonest.map(|((scheme, host), _)| format!("{scheme}://{host}{}", spelling.base));
        spelling
    }

    /// Where `id` names the site's host, with any `www.` and port.
    fn find_host(&self, id: &str) -> Option<Range<usize>> {
        let is_in_name = |c: char| c.is_alphanumeric() || c == '-' || c == '.';
        let mut start = 0;
        for name in id.split(|c| !is_in_name(c)) {
            let mut end = start + name.len();
            if !name.is_empty() && self.hosts.contains(&site_name(name)) {
                let digits = id[end..].strip_prefix(':').map_or(0, |rest| {
                    rest.bytes().take_while(u8::is_ascii_digit).count()
                });
                if digits > 0 && scheme_before(id, start).is_some() {
                    end += 1 + digits;
                }
                return Some(start..end);
            }
            start = end + id[end..].chars().next().map_or(0, char::len_utf8);
        }
        None
    }

    /// `id` as it would be if the site were still at `old`. A second call changes nothing.
    pub(super) fn as_at(&self, old: &str, id: &str) -> String {
        let today = self.address.as_deref().filter(|today| *today != old);
        let Some((today, host)) = today.zip(self.find_host(id)) else {
            return id.to_owned();
        };
        let (today, old) = (Parts::of(today), Parts::of(old));
        let before = match (scheme_before(id, host.start), old.scheme) {
            (Some(scheme), Some(old)) if Some(scheme) == today.scheme => format!("{old}://"),
            _ => id[..host.start].to_owned(),
        };
        // A `tag:` id has a date between the host and the path (RFC 4151 section 2.1).
        let after = &id[host.end..];
        let date_length = match after.find(':') {
            Some(colon) if after.starts_with(',') => colon + 1,
            _ => 0,
        };
        let (date, path) = after.split_at(date_length);
        let below = |base: &str| {
            let rest = path.strip_prefix(base)?;
            (rest.is_empty() || rest.starts_with('/')).then_some(rest)
        };
        let is_old_already = old.path.len() > self.base.len() && below(old.path).is_some();
        let path = match below(&self.base) {
            Some(rest) if !is_old_already => [old.path, rest].concat(),
            _ => path.to_owned(),
        };
        [&before, old.authority.unwrap_or(""), date, &path].concat()
    }
}

/// The scheme of `id`, if that is a web address whose host starts at `host`.
fn scheme_before(id: &str, host: usize) -> Option<&str> {
    let scheme = id[..host].strip_suffix("://")?;
    matches!(scheme, "http" | "https").then_some(scheme)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn as_at(old: &str, today: &str, id: &str) -> String {
        let url: SiteUrl = today.parse().unwrap();
        Spelling::of([id].into_iter(), &[site_name(url.host())], &url).as_at(old, id)
    }

    #[test]
    fn an_id_gets_the_old_scheme_host_and_path_and_then_stays() {
        #[rustfmt::skip]
        let cases = [
            ("http://Old.example", "https://new.example/", "https://new.example/a/", "http://Old.example/a/"),
            ("https://u.example/blog", "https://new.example/", "https://www.new.example/a", "https://u.example/blog/a"),
            ("https://u.example/blog", "https://u.example/", "https://u.example/a", "https://u.example/blog/a"),
            ("https://u.example", "https://u.example/b/", "https://u.example/b/a", "https://u.example/a"),
            ("https://u.example/b", "https://n.example/", "tag:n.example,2024-03-01:/a", "tag:u.example,2024-03-01:/b/a"),
            ("https://b.n.example", "https://n.example/", "n.example/a", "b.n.example/a"),
            ("https://u.example", "http://localhost:1313/", "http://localhost:1313/é", "https://u.example/é"),
            ("https://u.example", "https://n.example/", "https://n.example.org/a", "https://n.example.org/a"),
            ("https://u.example", "https://n.example/", "17", "17"),
        ];
        for (old, today, id, kept) in cases {
            assert_eq!(as_at(old, today, id), kept);
            assert_eq!(as_at(old, today, kept), kept);
        }
    }
}

//! Which address a site has, going by the full addresses that it gives for its own files.

use super::folder::Listing;
use crate::syntax::iri::{self, Parts, SiteUrl};
use crate::syntax::{paths, slug};

/// The most folders that a site's address may have below its host. Each one costs a look-up.
const MOST_BASE_FOLDERS: usize = 8;

/// The address of a site whose file at `path` has the full `address`.
pub(crate) fn site_of_file(address: &str, path: &str) -> Option<SiteUrl> {
    let stated = iri::decode(Parts::of(address).path);
    let (stated, path) = (slug::nfc(&stated), slug::nfc(path));
    let (stated, own) = (names_in(&stated), names_in(&path));
    let base = stated.strip_suffix(own.as_slice())?;
    site_at(address, &base.join("/"))
}

/// The names in a path, without what a server supplies: `index.html` or the extension.
pub(crate) fn names_in(path: &str) -> Vec<&str> {
    let path = match paths::split_extension(path).1 {
        "html" | "htm" => paths::page_of(path),
        _ => path,
    };
    path.split('/').filter(|name| !name.is_empty()).collect()
}

/// Finds the page that the longest end of `address` names. Also returns the rest of the address,
/// which is the site's path. The home page is never found, since it would match any address.
pub(super) fn find_page<'a>(listing: &Listing, address: &'a str) -> Option<(usize, &'a str)> {
    ends_of(address).find_map(|(base, rest)| Some((listing.page_at(rest)?, base)))
}

/// Each way to cut the path of `address` in two, the longest end first.
pub(super) fn ends_of(address: &str) -> impl Iterator<Item = (&str, &str)> {
    let path = Parts::of(address).path;
    let cuts = path.match_indices('/').take(MOST_BASE_FOLDERS);
    let cuts = cuts.map(|(at, _)| (&path[..at], &path[at + 1..]));
    cuts.filter(|(_, rest)| !matches!(*rest, "" | "index.html") && !rest.starts_with('/'))
}

/// The site at the host of `address`, in the folder `base`.
pub(super) fn site_at(address: &str, base: &str) -> Option<SiteUrl> {
    let parts = Parts::of(address);
    let scheme = parts.scheme.unwrap_or("https").to_ascii_lowercase();
    let site = format!("{scheme}://{}/{}", parts.authority?, base.trim_matches('/'));
    site.parse().ok().filter(|_| scheme.starts_with("http"))
}

/// Whether `host` is a local server or the preview of one deployment, and so not the site's lasting
/// host.
pub(crate) fn is_passing(host: &str) -> bool {
    is_local(host) || is_preview(host)
}

pub(super) fn is_local(host: &str) -> bool {
    let is_local_number = match host.trim_matches(['[', ']']).parse() {
        Ok(std::net::IpAddr::V4(ip)) => ip.is_loopback() || ip.is_private() || ip.is_unspecified(),
        Ok(std::net::IpAddr::V6(ip)) => ip.is_loopback() || ip.is_unspecified(),
        Err(_) => false,
    };
    is_local_number || matches!(host.rsplit('.').next(), Some("localhost" | "local"))
}

/// The forms that Netlify, Cloudflare Pages, Vercel and Codespaces give to one branch or build.
fn is_preview(host: &str) -> bool {
    let has_build_hash = |name: &str| {
        let is_hash = |part: &str| {
            let has = |test: fn(&u8) -> bool| part.as_bytes().iter().any(test);
            part.len() == 9 && has(u8::is_ascii_digit) && has(u8::is_ascii_alphabetic)
        };
        name.split('-').skip(1).any(is_hash)
    };
    if let Some(name) = host.strip_suffix(".netlify.app") {
        name.contains("--")
    } else if let Some(name) = host.strip_suffix(".pages.dev") {
        name.contains('.')
    } else if let Some(name) = host.strip_suffix(".vercel.app") {
        name.contains("-git-") || has_build_hash(name)
    } else {
        host.ends_with(".app.github.dev")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_left_of_a_pages_address_is_the_sites() {
        let site = |address, path| site_of_file(address, path).map(|url| url.as_str().to_owned());
        for (address, path, expected) in [
            (
                "https://a.example/b/c/",
                "c/index.html",
                Some("https://a.example/b/"),
            ),
            (
                "http://a.example//c%C3%A9",
                "ce\u{301}.html",
                Some("http://a.example/"),
            ),
            (
                "//a.example/b/index.html",
                "index.html",
                Some("https://a.example/b/"),
            ),
            ("https://a.example/bc/", "c/index.html", None),
            ("https://a.example/", "c/index.html", None),
            ("/c/", "c/index.html", None),
        ] {
            assert_eq!(site(address, path).as_deref(), expected, "{address}");
        }
    }

    #[test]
    fn the_hosts_of_previews_are_told_from_lasting_ones() {
        for host in [
            "localhost",
            "192.168.1.4",
            "[::1]",
            "deploy-preview-4--a.netlify.app",
            "6a1b.a.pages.dev",
            "a-git-b-c.vercel.app",
            "a-k3j9x0p2q-me.vercel.app",
        ] {
            assert!(is_passing(host), "{host}");
        }
        for host in [
            "a-b.netlify.app",
            "a.pages.dev",
            "my-notebooks-2.vercel.app",
            "8.8.8.8",
        ] {
            assert!(!is_passing(host), "{host}");
        }
    }
}

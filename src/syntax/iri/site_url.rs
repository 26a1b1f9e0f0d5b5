//! The address of a site, and those below it.

use super::address::IriRef;
use super::normalize::normalize;
use super::parts::Parts;
use super::resolve::{encode_path, push_without_dot_segments, resolve};
use crate::syntax::checked::{InvalidValue, Rule};

/// A site's address: normalized, ASCII, and ending in a slash.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SiteUrl(IriRef);

static SITE: Rule = Rule {
    code: "bad-url",
    expected: "the full address of a site",
    help: "write it as https://example.org/ or https://example.org/blog/, \
           without a password, a query or a fragment",
    section: "RFC 3986 section 3",
};

impl std::str::FromStr for SiteUrl {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let normal = normalize(text.trim());
        let parts = Parts::of(&normal);
        let (user, host, port) = parts.split_authority();
        let plain = !host.is_empty()
            && user.is_empty()
            && parts.query.is_empty()
            && parts.fragment.is_empty();
        let scheme = match parts.scheme {
            Some(scheme) if plain && text.len() <= 1024 => scheme,
            _ => return Err(SITE.broken_by(text)),
        };
        let labels: Vec<String> = host
            .split('.')
            .map(ascii_label)
            .collect::<Option<_>>()
            .ok_or_else(|| SITE.broken_by(text))?;
        let folder = format!("{}/", parts.path.trim_end_matches('/'));
        let address = resolve(&format!("{scheme}://{}{port}/", labels.join(".")), &folder);
        address.parse().map(Self).map_err(|_| SITE.broken_by(text))
    }
}

/// Bare Punycode. Ids hold the host, and IDNA's mapping would change those of a host with, say, a
/// full-width letter or a ligature.
fn ascii_label(label: &str) -> Option<String> {
    if label.is_ascii() {
        return Some(label.to_owned());
    }
    Some(format!("xn--{}", idna::punycode::encode_str(label)?))
}

impl SiteUrl {
    pub(crate) fn address(&self) -> &IriRef {
        &self.0
    }

    pub(crate) fn as_str(&self) -> &str {
        self.0.as_str()
    }

    pub(crate) fn host(&self) -> &str {
        Parts::of(self.as_str()).host()
    }

    /// The path without its final slash: `/blog`, or nothing for a site at the root.
    pub(crate) fn base_path(&self) -> &str {
        Parts::of(self.as_str()).path.trim_end_matches('/')
    }

    /// Scheme, host and port.
    pub(crate) fn origin(&self) -> &str {
        &self.as_str()[..self.as_str().len() - self.base_path().len() - 1]
    }

    /// The address of `path` below the site. `?` and `#` in it are part of a name.
    pub(crate) fn below(&self, path: &str) -> IriRef {
        let mut address = String::with_capacity(self.as_str().len() + path.len());
        address.push_str(self.as_str().trim_end_matches('/'));
        push_without_dot_segments(
            &mut address,
            &encode_path(&["/", path.trim_start_matches('/')].concat()),
        );
        IriRef::from_escaped(address)
    }

    /// `path` without the site's base path, if it starts with that.
    pub(crate) fn strip_base<'a>(&self, path: &'a str) -> Option<&'a str> {
        path.strip_prefix(self.base_path())
            .filter(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    /// `path` from the host's root, with the base path exactly once.
    pub(crate) fn rooted(&self, path: &str) -> String {
        if !Parts::of(path).is_relative() {
            return path.to_owned();
        }
        format!(
            "{}/{}",
            self.base_path(),
            self.strip_base(path)
                .unwrap_or(path)
                .trim_start_matches('/')
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(text: &str) -> SiteUrl {
        text.parse().unwrap()
    }

    #[test]
    fn a_site_address_is_ascii_and_ends_in_a_slash() {
        assert_eq!(
            site("HTTPS://Bücher.Example:443/é x").as_str(),
            "https://xn--bcher-kva.example/%C3%A9%20x/"
        );
        for text in [
            "example.org",
            "/blog",
            "https://",
            "https://a:b@e.example/",
            "https://e.example/?x",
            "https://a b/",
        ] {
            assert!(text.parse::<SiteUrl>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_host_is_encoded_without_mapping_because_ids_hold_it() {
        for (label, ascii) in [
            ("faß", "fa-hia"),
            ("ｂlog", "log-r76s"),
            ("ﬁsh", "sh-1b1n"),
            ("日本語", "wgv71a119e"),
            ("a_é", "a_-cja"),
            ("☕", "53h"),
        ] {
            let url = site(&format!("https://{label}.example"));
            assert_eq!(url.host(), format!("xn--{ascii}.example"));
        }
    }

    #[test]
    fn nothing_leads_above_the_site_or_doubles_its_base() {
        let blog = site("https://e.example/blog");
        assert_eq!(
            blog.below("../../c#?/").as_str(),
            "https://e.example/blog/c%23%3F/"
        );
        assert_eq!(
            [
                blog.rooted("/blog/a"),
                blog.rooted("a"),
                blog.rooted("/blogs")
            ],
            ["/blog/a", "/blog/a", "/blog/blogs"]
        );
    }
}

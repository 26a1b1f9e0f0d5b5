//! Addresses and identifiers (RFC 3987).

mod id;
mod normalize;
mod resolve;

use iri_string::types::{IriReferenceStr, IriStr};

use crate::syntax::checked::{InvalidValue, Rule, checked_string};
pub use id::Id;
pub(crate) use id::is_dns_name;
pub(crate) use normalize::normalize;
pub(crate) use resolve::{decode, encode_path, resolve};

static ABSOLUTE: Rule = Rule {
    code: "bad-iri",
    expected: "an absolute IRI",
    help: "start it with a scheme, as in https://example.org/x, and percent-encode spaces and brackets",
    section: "RFC 3987 section 2.2",
};
static REFERENCE: Rule = Rule {
    code: "bad-iri",
    expected: "an IRI reference",
    help: "remove or percent-encode spaces, quotes, brackets and a lone %",
    section: "RFC 3987 section 2.2",
};

checked_string! {
    /// An absolute IRI, such as a category's scheme.
    Iri, check_absolute
}

checked_string! {
    /// An address: an IRI, or a reference relative to `xml:base`.
    IriRef, |text: &str| REFERENCE.demand(IriReferenceStr::new(text).is_ok(), text)
}

fn check_absolute(text: &str) -> Result<(), InvalidValue> {
    ABSOLUTE.demand(IriStr::new(text).is_ok(), text)
}

impl IriRef {
    /// `reference` as a browser on this page would follow it.
    pub(crate) fn join(&self, reference: &str) -> Result<Self, InvalidValue> {
        resolve(&self.0, reference)
            .parse()
            .map_err(|_| REFERENCE.broken_by(reference))
    }
}

/// The five components of RFC 3986 section 3. The query and the fragment keep their `?` and `#`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parts<'a> {
    pub scheme: Option<&'a str>,
    pub authority: Option<&'a str>,
    pub path: &'a str,
    pub query: &'a str,
    pub fragment: &'a str,
}

impl<'a> Parts<'a> {
    pub(crate) fn of(text: &'a str) -> Self {
        let split = |text: &'a str, mark| {
            text.split_at(memchr::memchr(mark, text.as_bytes()).unwrap_or(text.len()))
        };
        let (text, fragment) = split(text, b'#');
        let (text, query) = split(text, b'?');
        let scheme = scheme_of(text);
        let text = scheme.map_or(text, |scheme| &text[scheme.len() + 1..]);
        let (authority, path) = match text.strip_prefix("//").map(|rest| split(rest, b'/')) {
            Some((authority, path)) => (Some(authority), path),
            None => (None, text),
        };
        Self {
            scheme,
            authority,
            path,
            query,
            fragment,
        }
    }

    /// The authority as user information with its `@`, host, and port with its `:`.
    fn split_authority(&self) -> (&'a str, &'a str, &'a str) {
        let authority = self.authority.unwrap_or("");
        let (user, rest) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
        let (host, port) = rest.split_at(
            rest.rfind(':')
                .filter(|&at| !rest[at..].contains(']'))
                .unwrap_or(rest.len()),
        );
        (user, host, port)
    }

    pub(crate) fn host(&self) -> &'a str {
        self.split_authority().1
    }

    pub(crate) fn is_relative(&self) -> bool {
        self.scheme.is_none() && self.authority.is_none()
    }
}

pub(crate) fn scheme_of(text: &str) -> Option<&str> {
    let length = text
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
        .count();
    (text.starts_with(|c: char| c.is_ascii_alphabetic()) && text[length..].starts_with(':'))
        .then(|| &text[..length])
}

/// A site's address: normalized, ASCII, and ending in a slash.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SiteUrl(IriRef);

static SITE: Rule = Rule {
    code: "bad-url",
    expected: "the full address of a site",
    help: "write it as https://example.org/ or https://example.org/blog/, without a password, a query or a fragment",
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
        let scheme = parts
            .scheme
            .filter(|_| plain && text.len() <= 1024)
            .ok_or_else(|| SITE.broken_by(text))?;
        let label = |label: &str| match label.is_ascii() {
            true => Some(label.to_owned()),
            false => punycode::encode(label)
                .ok()
                .map(|ascii| format!("xn--{ascii}")),
        };
        let labels: Vec<String> = host
            .split('.')
            .map(label)
            .collect::<Option<_>>()
            .ok_or_else(|| SITE.broken_by(text))?;
        let folder = format!("{}/", parts.path.trim_end_matches('/'));
        let address = resolve(&format!("{scheme}://{}{port}/", labels.join(".")), &folder);
        address.parse().map(Self).map_err(|_| SITE.broken_by(text))
    }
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
        resolve::push_without_dot_segments(
            &mut address,
            &encode_path(&["/", path.trim_start_matches('/')].concat()),
        );
        IriRef(address)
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

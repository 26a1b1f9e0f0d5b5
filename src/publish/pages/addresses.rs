//! The site's own addresses in a finished body, and their relative form in a page.
//!
//! A page links to the rest of the site by relative addresses, so that the output folder can be
//! looked at wherever it lies.

use std::borrow::Cow;
use std::ops::Range;

use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::paths;

/// Where each address that starts with `origin` stands in cleaned `markup`. That has its attributes
/// in double quotes, and no bare `<` or `>` in them.
pub(super) fn find(markup: &str, origin: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let (mut seen, mut is_in_tag, mut last_quote) = (0, false, 0);
    for start in memchr::memmem::find_iter(markup.as_bytes(), origin) {
        // Only the text since the last match is searched, which keeps the work linear.
        let since = &markup.as_bytes()[seen..start];
        if let Some(bracket) = memchr::memrchr2(b'<', b'>', since) {
            is_in_tag = since[bracket] == b'<';
        }
        last_quote = memchr::memrchr(b'"', since).map_or(last_quote, |at| seen + at);
        seen = start;
        let Some(name) = markup[..last_quote].strip_suffix('=').filter(|_| is_in_tag) else {
            continue;
        };
        let is_first = start == last_quote + 1;
        let is_address = if name.ends_with(" srcset") {
            is_first || markup[..start].ends_with([' ', ','])
        } else {
            is_first
                && [" href", " src", " poster"]
                    .iter()
                    .any(|known| name.ends_with(known))
        };
        if is_address
            && found
                .last()
                .is_none_or(|last: &Range<usize>| last.end <= start)
            && let Some(length) = memchr::memchr2(b'"', b' ', &markup.as_bytes()[start..])
        {
            let mut address = &markup[start..start + length];
            if name.ends_with(" srcset") {
                address = address.trim_end_matches(',');
            }
            found.push(start..start + address.len());
        }
    }
    found
}

/// An attribute's value as the address that it stands for.
pub(super) fn unescaped(value: &str) -> Cow<'_, str> {
    if !value.contains('&') {
        return value.into();
    }
    let value = value.replace("&#39;", "'").replace("&#x27;", "'");
    value.replace("&amp;", "&").into()
}

/// Makes addresses relative to one page.
pub(super) struct FromPage<'a> {
    url: &'a SiteUrl,
    /// The page's folder below the site's address, encoded and with its final slash.
    folder: String,
    /// The way from there to the site's top.
    up: String,
    links: Links,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Links {
    ForServers,
    /// A browser that opens a folder from the disk does not look for its `index.html`.
    ForTheDisk,
}

impl<'a> FromPage<'a> {
    pub(super) fn new(page_file: &str, url: &'a SiteUrl, links: Links) -> Self {
        let folder = &page_file[..page_file.len() - paths::name_of(page_file).len()];
        Self {
            url,
            folder: iri::encode_path(folder).into_owned(),
            up: "../".repeat(folder.matches('/').count()),
            links,
        }
    }

    /// What a template puts before a path from the site's top.
    pub(super) fn root(&self) -> &str {
        if self.up.is_empty() { "./" } else { &self.up }
    }

    /// An address outside the site stays as it is.
    pub(super) fn relative(&self, address: &str) -> String {
        let Some(below) = address.strip_prefix(self.url.as_str()) else {
            return address.to_owned();
        };
        let (path, tail) =
            below.split_at(memchr::memchr2(b'?', b'#', below.as_bytes()).unwrap_or(below.len()));
        let name = paths::name_of(path);
        let index = match self.links {
            Links::ForTheDisk if name.is_empty() => "index.html",
            _ => "",
        };
        // The dot keeps a name with a colon from being read as a scheme.
        match path.strip_prefix(&self.folder) {
            Some(inside) => ["./", inside, index, tail].concat(),
            None => [&self.up, path, index, tail].concat(),
        }
    }

    /// `markup` with the addresses that [`find`] has found in it made relative.
    pub(super) fn rewrite(&self, markup: &str, addresses: &[Range<usize>]) -> String {
        let (mut page, mut done) = (String::with_capacity(markup.len()), 0);
        for address in addresses {
            page.push_str(&markup[done..address.start]);
            page.push_str(&self.relative(&markup[address.clone()]));
            done = address.end;
        }
        page + &markup[done..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_addresses_in_attributes_become_relative() {
        let url: SiteUrl = "https://e.example/blog/".parse().unwrap();
        let markup = r#"<a href="@tea/a:b.png#x" title="@">@ src="@"</a><a href="https://e.example/other">
            <img alt="1 &gt; 0" srcset="@a.png 1x, @b.png, @c.png" src="https://x.example/?u=@"><a href="@">"#;
        let markup = markup.replace('@', url.as_str());
        let from_page = FromPage::new("tea/index.html", &url, Links::ForTheDisk);
        let page = from_page.rewrite(&markup, &find(&markup, url.origin()));
        assert_eq!(
            page.replace(url.as_str(), "@"),
            r#"<a href="./a:b.png#x" title="@">@ src="@"</a><a href="https://e.example/other">
            <img alt="1 &gt; 0" srcset="../a.png 1x, ../b.png, ../c.png" src="https://x.example/?u=@"><a href="../index.html">"#
        );
    }
}

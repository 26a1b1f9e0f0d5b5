//! Following an address as a browser does: RFC 3986 section 5, with the URL Standard's leniency.
//!
//! iri-string resolves only what is already a valid IRI, and posts hold spaces, backslashes, lone
//! `%` signs and placeholders for hosts. Mending those first is most of this file, and what cannot
//! be mended would still have to be joined here. A test holds the two together on valid input.

use std::{borrow::Cow, fmt::Write};

use super::parts::{Parts, scheme_of};
use crate::syntax::scan::{any_marked, is, is_between};

/// Makes `reference` absolute against the absolute `base`, and escapes what an address cannot hold.
pub(crate) fn resolve(base: &str, reference: &str) -> String {
    resolve_plain(base, reference).unwrap_or_else(|| resolve_any(base, reference))
}

/// Most references are a path that needs no escape and has no dot segment, and only have to be joined.
fn resolve_plain(base: &str, reference: &str) -> Option<String> {
    let is_plain = |text: &str| {
        let is_letter = |bytes| is_between(bytes, b'a', b'z') | is_between(bytes, b'A', b'Z');
        !any_marked(text.as_bytes(), |bytes| {
            !(is_letter(bytes) | is_between(bytes, b'-', b'9') | is(bytes, b'_'))
        })
    };
    let is_whole = reference.starts_with("https://");
    let path = if is_whole {
        &reference["https://".len()..]
    } else {
        reference
    };
    let has_dot_segment =
        path.starts_with('.') || path.as_bytes().windows(2).any(|pair| pair == b"/.");
    if path.is_empty() || !is_plain(path) || has_dot_segment || path.starts_with("//") {
        return None;
    }
    let host = base
        .bytes()
        .position(|byte| byte == b':')
        .filter(|&colon| base[colon..].starts_with("://"))?
        + "://".len();
    let kept = match path.starts_with('/') {
        _ if is_whole => 0,
        true => {
            host + base[host..]
                .bytes()
                .position(|byte| matches!(byte, b'/' | b'?' | b'#'))?
        }
        false
            if memchr::memchr3(b'?', b'#', b'%', base.as_bytes()).is_some()
                || base[host..].contains("/.") =>
        {
            return None;
        }
        false => host + base[host..].rfind('/')? + 1,
    };
    Some(String::with_capacity(kept + reference.len()) + &base[..kept] + reference)
}

fn resolve_any(base: &str, reference: &str) -> String {
    let mut reference = Cow::from(reference.trim_matches(|c| c <= ' '));
    if reference
        .bytes()
        .any(|byte| matches!(byte, b'\t' | b'\n' | b'\r'))
    {
        reference = reference.replace(['\t', '\n', '\r'], "").into();
    }
    let is_web =
        |scheme: &str| scheme.eq_ignore_ascii_case("http") || scheme.eq_ignore_ascii_case("https");
    if !scheme_of(&reference).is_none_or(is_web) {
        return reference.into_owned();
    }
    if reference.contains('\\') {
        let (path, rest) =
            reference.split_at(reference.find(['?', '#']).unwrap_or(reference.len()));
        reference = (path.replace('\\', "/") + rest).into();
    }

    let mut address = String::with_capacity(base.len() + reference.len());
    let (base, target) = (Parts::of(base), Parts::of(&reference));
    address.push_str(target.scheme.or(base.scheme).unwrap_or("https"));
    address.push_str("://");
    address.push_str(target.authority.or(base.authority).unwrap_or(""));
    let path = escape(target.path, b"");
    let mut query = target.query;
    if target.authority.is_some() || path.starts_with('/') {
        push_without_dot_segments(&mut address, &path);
    } else if path.is_empty() {
        address.push_str(base.path);
        query = if query.is_empty() { base.query } else { query };
    } else {
        let folder = base.path.rsplit_once('/').map_or("", |(folder, _)| folder);
        push_without_dot_segments(&mut address, &format!("{folder}/{path}"));
    }
    address.push_str(&escape(query, b"?"));
    if let Some(fragment) = target.fragment.strip_prefix('#') {
        address.push('#');
        address.push_str(&escape(fragment, b"?"));
    }
    address
}

/// Appends `path`, which is empty or starts with a slash (RFC 3986 section 5.2.4).
pub(super) fn push_without_dot_segments(address: &mut String, path: &str) {
    let root = address.len();
    let mut segments = path.split('/').skip(1).peekable();
    while let Some(segment) = segments.next() {
        let is = |spellings: &[&str]| {
            spellings
                .iter()
                .any(|dots| segment.eq_ignore_ascii_case(dots))
        };
        if is(&["..", ".%2e", "%2e.", "%2e%2e"]) {
            address.truncate(root + address[root..].rfind('/').unwrap_or(0));
        } else if !is(&[".", "%2e"]) {
            address.push('/');
            address.push_str(segment);
            continue;
        }
        if segments.peek().is_none() {
            address.push('/');
        }
    }
}

/// Percent-encodes a path. Escapes that it already holds are kept.
pub(crate) fn encode_path(path: &str) -> Cow<'_, str> {
    escape(path, b"")
}

fn escape<'a>(text: &'a str, also_allowed: &[u8]) -> Cow<'a, str> {
    let bytes = text.as_bytes();
    let allowed = |at: usize| match bytes[at] {
        b'%' => bytes
            .get(at + 1..at + 3)
            .is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)),
        b'a'..=b'z' | b'A'..=b'Z' | b'&'..=b';' | b'!' | b'$' | b'=' | b'@' | b'_' | b'~' => true,
        byte => also_allowed.contains(&byte),
    };
    if (0..bytes.len()).all(allowed) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for (at, &byte) in bytes.iter().enumerate() {
        if allowed(at) {
            escaped.push(char::from(byte));
        } else {
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped.into()
}

pub(crate) fn decode(text: &str) -> Cow<'_, str> {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_way_agrees_with_the_long_way() {
        let mut random = fastrand::Rng::with_seed(3986);
        let pieces = [
            "https://", "/", "//", ".", "..", "a", "b.png", "?", "#", "%2e", ":", "-",
        ];
        let mut taken = 0;
        for _ in 0..20_000 {
            let mut text = |most| {
                (0..random.usize(..most))
                    .map(|_| pieces[random.usize(..pieces.len())])
                    .collect::<String>()
            };
            let (base, reference) = (format!("https://h/{}", text(4)), text(5));
            if let Some(short) = resolve_plain(&base, &reference) {
                assert_eq!(short, resolve_any(&base, &reference), "{base} {reference}");
                taken += 1;
            }
        }
        assert!(taken > 500);
    }

    #[test]
    fn valid_references_resolve_as_iri_string_resolves_them() {
        use iri_string::types::{IriAbsoluteStr, IriReferenceStr};

        let base = IriAbsoluteStr::new("https://h/a/b/c?q").unwrap();
        let mut random = fastrand::Rng::with_seed(3987);
        let pieces = ["/", "//g/", "./", "../", "..", "a", "%20", "?", "#", ";"];
        let mut compared = 0;
        for _ in 0..5000 {
            let text: String = (0..random.usize(..6))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            if let Ok(reference) = IriReferenceStr::new(&text) {
                let expected = reference.resolve_against(base).to_string();
                assert_eq!(resolve(base.as_str(), &text), expected, "{text}");
                compared += 1;
            }
        }
        assert!(compared > 4000);
    }

    #[test]
    fn what_iri_string_refuses_is_resolved_all_the_same() {
        for (reference, expected) in [
            ("a b.png", "https://h/a%20b.png"),
            ("100%", "https://h/100%25"),
            ("//<host>/a/../b", "https://<host>/b"),
        ] {
            assert!(iri_string::types::IriReferenceStr::new(reference).is_err());
            assert_eq!(resolve("https://h/", reference), expected);
        }
    }

    #[test]
    fn references_resolve_as_in_a_browser() {
        for (reference, expected) in [
            ("g", "https://a/b/c/g"),
            ("./g/.", "https://a/b/c/g/"),
            ("../../../g", "https://a/g"),
            ("%2E%2e/g", "https://a/b/g"),
            ("", "https://a/b/c/d?q"),
            ("?y#s", "https://a/b/c/d?y#s"),
            ("//g/x", "https://g/x"),
            ("  i\\é 1.png\n", "https://a/b/c/i/%C3%A9%201.png"),
            ("/100%/a%20b#x#y", "https://a/100%25/a%20b#x%23y"),
            ("https://g", "https://g"),
            ("mailto:a@b", "mailto:a@b"),
        ] {
            assert_eq!(
                resolve("https://a/b/c/d?q", reference),
                expected,
                "{reference}"
            );
        }
    }
}

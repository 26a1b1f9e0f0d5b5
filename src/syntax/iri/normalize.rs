//! The ten normalization rules for ids, from RFC 4287 section 4.2.6.

use super::parts::Parts;
use super::resolve::push_without_dot_segments;
use crate::syntax::slug::nfc;

pub(crate) fn normalize(iri: &str) -> String {
    let iri = with_essential_escapes(&nfc(iri));
    let parts = Parts::of(&iri);
    let Some(scheme) = parts.scheme.map(str::to_ascii_lowercase) else {
        return iri;
    };
    let mut normal = String::with_capacity(iri.len() + 1) + &scheme + ":";
    if parts.authority.is_some() {
        let (user, host, port) = parts.split_authority();
        let host = with_essential_escapes(&host.to_lowercase());
        let default_host = scheme == "file" && host == "localhost";
        let default_port = matches!(
            (scheme.as_str(), port),
            (_, ":") | ("http", ":80") | ("https", ":443") | ("ftp", ":21")
        );
        normal.extend([
            "//",
            user,
            if default_host { "" } else { &host },
            if default_port { "" } else { port },
        ]);
    }
    match parts.path {
        "" if matches!(scheme.as_str(), "http" | "https" | "ftp") => normal.push('/'),
        path if path.starts_with('/') => push_without_dot_segments(&mut normal, path),
        path => normal.push_str(path),
    }
    normal + parts.query + parts.fragment
}

/// Decodes the escapes of unreserved characters, and writes the others in upper case.
fn with_essential_escapes(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut normal = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let digits = piece
            .get(..2)
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
                normal.push(char::from(byte))
            }
            Some(byte) => normal.push_str(&format!("%{byte:02X}")),
            None => normal.push('%'),
        }
        normal.push_str(&piece[digits.map_or(0, str::len)..]);
    }
    normal
}

#[cfg(test)]
mod tests {
    use super::normalize;

    #[test]
    fn the_scheme_is_lower_case() {
        assert_eq!(normalize("HTTP://e.example/A"), "http://e.example/A");
    }

    #[test]
    fn the_host_is_lower_case() {
        assert_eq!(normalize("http://Me@E.Example/A"), "http://Me@e.example/A");
    }

    #[test]
    fn only_essential_characters_are_percent_encoded() {
        assert_eq!(
            normalize("http://e.example/%7E%41%2F%20"),
            "http://e.example/~A%2F%20"
        );
    }

    #[test]
    fn percent_encoding_is_upper_case() {
        assert_eq!(
            normalize("tag:e.example,2024:%c3%a9"),
            "tag:e.example,2024:%C3%A9"
        );
    }

    #[test]
    fn dot_segments_are_removed() {
        assert_eq!(
            normalize("http://e.example/a/./b/../c"),
            "http://e.example/a/c"
        );
    }

    #[test]
    fn a_default_authority_is_empty() {
        assert_eq!(normalize("file://localhost/a"), "file:///a");
    }

    #[test]
    fn an_empty_path_is_a_slash() {
        assert_eq!(normalize("https://e.example?x"), "https://e.example/?x");
    }

    #[test]
    fn a_default_port_is_dropped() {
        assert_eq!(normalize("https://e.example:443/"), "https://e.example/");
        assert_eq!(normalize("https://e.example:80/"), "https://e.example:80/");
    }

    #[test]
    fn an_empty_query_and_fragment_are_kept() {
        assert_eq!(normalize("http://e.example/a?#"), "http://e.example/a?#");
    }

    #[test]
    fn characters_are_in_nfc() {
        assert_eq!(
            normalize("http://e.example/cafe\u{301}"),
            "http://e.example/caf\u{e9}"
        );
    }
}

//! Splits any text as an address, whether or not it is a valid one.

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
    pub(super) fn split_authority(&self) -> (&'a str, &'a str, &'a str) {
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

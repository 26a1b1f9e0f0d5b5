//! Parts from which generators make their addresses.

use super::rules::Page;
use crate::diagnostic::Diagnostic;
use crate::syntax::data::Layers;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Parts, SiteUrl};
use crate::syntax::paths;

/// Puts the site's base path before a root-relative address.
pub(crate) fn with_base_path(written: &str, url: &SiteUrl) -> String {
    if written.starts_with('/') {
        url.rooted(written)
    } else {
        written.to_owned()
    }
}

/// Like [`with_base_path`], except that a Markdown file's path is left for finding its post.
pub(crate) fn link_with_base_path(written: &str, url: &SiteUrl) -> String {
    if paths::is_markdown(Parts::of(written).path) {
        written.to_owned()
    } else {
        with_base_path(written, url)
    }
}

/// Replaces each `:token` of a Jekyll, Hugo or Hexo rule with its value.
pub(crate) fn expand_tokens(
    rule: &str,
    page: &Page<'_>,
    value: impl Fn(&str) -> Option<String>,
) -> Result<String, Diagnostic> {
    let (mut path, mut rest) = (String::new(), rule);
    while let Some((before, after)) = rest.split_once(':') {
        let mut length = after
            .find(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .unwrap_or(after.len());
        if after[length..].starts_with('[') {
            length = after.find(']').map_or(length, |end| end + 1);
        }
        // In `:year_:month` the underscore is not part of the name.
        let name = after[..length].trim_end_matches('_');
        path.push_str(before);
        path.push_str(&if name.is_empty() {
            ":".to_owned()
        } else {
            value(name).ok_or_else(|| page.unknown_token(name))?
        });
        rest = &after[name.len()..];
    }
    Ok(path + rest)
}

/// The `strftime` directive that `token` stands for in `table`, applied to `date`.
pub(crate) fn date_token(table: &[(&str, &str)], token: &str, date: Timestamp) -> Option<String> {
    date.format(table.iter().find(|(name, _)| *name == token)?.1)
}

/// A token without a value leaves two slashes side by side. Those after a scheme stay.
pub(crate) fn single_slashes(path: &str) -> String {
    let mut single = String::with_capacity(path.len());
    for character in path.chars() {
        if character != '/'
            || !single.ends_with('/')
            || matches!(single.as_str(), "http:/" | "https:/")
        {
            single.push(character);
        }
    }
    single
}

/// A post's own `permalink`, for generators in which `false` only means that it has none.
pub(crate) fn own_rule<'a>(front: &Layers<'a>) -> Option<&'a str> {
    let is_off = front
        .at("permalink")
        .is_some_and(|node| node.as_flag() == Some(false) && !node.is_quoted());
    if is_off {
        None
    } else {
        front.text_at("permalink")
    }
}

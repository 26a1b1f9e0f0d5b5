//! Whether the site shows a post, and how much of it. Each answer names the key that decided it.
//!
//! A feed cannot be taken back from readers, so what is unclear counts as hidden.

use super::post::Exposure;
use super::post_file::PostFile;
use super::walk::is_in_drafts;
use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::site::settings::Field;
use crate::syntax::data::Node;

const UNLISTED_STATES: &[&str] = &["hidden", "private", "unlisted", "skip"];

/// What Ghost, from which many blogs were moved, and themes with a paywall call a post that only
/// some may read.
#[rustfmt::skip]
const RESERVED_STATES: &[&str] = &["members", "member", "members-only", "paid", "tiers",
    "subscribers", "premium", "patrons"];

/// The keys besides those of [`Field`] by which a generator or atomgen can hold a post back.
const HIDING_KEYS: &[&str] = &[
    "published",
    "status",
    "visibility",
    "headless",
    "build",
    "_build",
    "atom",
];

/// A warning if front matter that is not valid has a key that might hide the post.
pub(super) fn unclear_key(file: &PostFile<'_>) -> Option<Diagnostic> {
    let may_hide = |key: &str, value: &str| match file.reading.settings.field_keys.field_of(key) {
        Some(Field::Draft | Field::Hidden | Field::Password | Field::Encrypted) => {
            !value.starts_with("false")
        }
        // Franklin's `rss` is a summary, and a sentence in quotes is no flag.
        Some(Field::Listed) => {
            !(value.starts_with("true") || (value.starts_with('"') && value.contains(' ')))
        }
        Some(Field::Expires) => true,
        _ => HIDING_KEYS.contains(&&*key.to_ascii_lowercase()) && !value.starts_with("Date"),
    };
    for (offset, text) in file.document.unread() {
        let mut pairs = text.split(['\n', '{', ',']).filter_map(key_and_value);
        if let Some((key, _)) = pairs.find(|(key, value)| may_hide(key, value)) {
            let message = format!(
                "left out, because {} might hide it and cannot be read",
                quoted(key)
            );
            let help = "write this key as plain YAML or TOML, such as `draft: false`";
            let warning = Diagnostic::warning(Code::BadValue, message).with_help(help);
            return Some(file.document.source.place(warning, offset));
        }
    }
    None
}

/// Splits a line into a key and a value, in the way of any front matter syntax or at a space.
fn key_and_value(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    let only_spaced = || {
        text.split_once(' ')
            .filter(|(_, value)| !value.contains(' '))
    };
    let (key, value) = text.split_once([':', '=', '：']).or_else(only_spaced)?;
    let key = key.rsplit('.').next()?;
    Some((
        key.trim_matches(|c: char| c.is_whitespace() || "\"'-".contains(c)),
        value.trim(),
    ))
}

/// What makes the post a draft, in words.
pub(super) fn draft_by(file: &PostFile<'_>, findings: &mut Findings) -> Option<String> {
    if let Some(node) = file.fields.get(Field::Draft) {
        let help = "write true or false; until then the post counts as a draft";
        let flag = findings.tolerate(node.flag().map_err(|fault| fault.with_help(help)));
        if flag != Some(false) {
            return Some(file.describe(node));
        }
    }
    if file.document.root().is_computed_at("draft") {
        return Some("code in its front matter".to_owned());
    }
    let unpublished = file
        .front
        .at("published")
        .filter(|node| node.as_flag() == Some(false));
    let by_section = || file.reading.conventions.draft_section(file.inherited);
    if let Some(node) = unpublished
        .or_else(|| status_among(file, &["draft"]))
        .or_else(by_section)
    {
        return Some(file.describe(node));
    }
    is_in_drafts(file.path).then(|| "its folder".to_owned())
}

/// What keeps the post out of feeds, in words. `atom.skip` wins over all the rest.
pub(super) fn unlisted_by(file: &PostFile<'_>) -> Result<Option<String>, Diagnostic> {
    if let Some(skip) = file.atom.and_then(|table| table.get("skip")) {
        return Ok(skip.flag()?.then(|| "`atom.skip`".to_owned()));
    }
    let node = flagged(file, Field::Hidden, true)
        .or_else(|| flagged(file, Field::Listed, false))
        .or_else(|| status_among(file, UNLISTED_STATES))
        .or_else(|| {
            file.reading
                .conventions
                .hidden_by(file.front, file.inherited)
        });
    Ok(node.map(|node| file.describe(node)))
}

/// How much of the post may be published, with a note if that is not all of it.
pub(super) fn exposure(file: &PostFile<'_>, terms: &[String], findings: &mut Findings) -> Exposure {
    let conventions = file.reading.conventions;
    let note = |code, message| Diagnostic::note(code, message).in_file(file.name());
    let lock = own_lock(file)
        .or_else(|| status_among(file, RESERVED_STATES))
        .or_else(|| conventions.protected_by(file.front, terms));
    if let Some(node) = lock {
        let key = file.describe(node);
        findings.push(note(
            "locked",
            format!("protected by {key}, so its text is left out"),
        ));
        return Exposure::Protected;
    }
    if let Some(node) = conventions.excerpt_only_by(file.front) {
        let key = file.describe(node);
        findings.push(note(
            "excerpt-only",
            format!("gives only its excerpt, as {key} asks"),
        ));
        return Exposure::Excerpt;
    }
    Exposure::Whole
}

fn own_lock<'a>(file: &PostFile<'a>) -> Option<Node<'a>> {
    // `0` and `no` are passwords like any other.
    let is_password = |node: &Node<'_>| node.as_text() != Some("false") || node.is_quoted();
    let password = file.fields.all(Field::Password).find(is_password);
    let is_not_free = |node: &Node<'_>| node.as_flag() == Some(false);
    let not_free = file.front.at("isAccessibleForFree").filter(is_not_free);
    password.or(not_free).or_else(|| {
        strongest_of_each(file, Field::Encrypted).find(|node| node.as_flag() != Some(false))
    })
}

fn flagged<'a>(file: &PostFile<'a>, field: Field, value: bool) -> Option<Node<'a>> {
    strongest_of_each(file, field).find(|node| node.as_flag() == Some(value))
}

/// The values of `field`, less the defaults that a key of the same name overrides.
fn strongest_of_each<'a>(file: &PostFile<'a>, field: Field) -> impl Iterator<Item = Node<'a>> {
    let mut seen = Vec::new();
    file.fields.all(field).filter(move |node| {
        let key = node.key().to_ascii_lowercase();
        let is_first = !seen.contains(&key);
        if is_first {
            seen.push(key);
        }
        is_first
    })
}

fn status_among<'a>(file: &PostFile<'a>, words: &[&str]) -> Option<Node<'a>> {
    let is_among = |node: &Node<'_>| {
        let text = node.as_text().unwrap_or("").trim();
        words.iter().any(|word| text.eq_ignore_ascii_case(word))
    };
    ["status", "visibility", "access", "audience"]
        .into_iter()
        .filter_map(|key| file.front.at(key))
        .find(is_among)
}

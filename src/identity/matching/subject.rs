//! A post or a record of the lock, as far as recognising it goes.

use std::sync::LazyLock;

use xxhash_rust::xxh3::xxh3_64;

use crate::posts::Fingerprint;
use crate::syntax::date::{NamedDate, Timestamp};
use crate::syntax::paths;

/// A file of one of these names is known by its folder.
const BUNDLE_FILES: [&str; 3] = ["index", "_index", "readme"];

pub(super) struct Subject<'a> {
    pub file: &'a str,
    pub published: Timestamp,
    pub fingerprint: &'a Fingerprint,
    /// A hash of its day as written, which a new time zone does not change.
    pub day: u64,
    /// A hash of its file's or bundle's name, without date, language, case and punctuation.
    pub name: u64,
    /// The same without digits, which the parts of a series share.
    pub series: u64,
    /// The name of the folder that holds its file or bundle.
    pub folder: &'a str,
    pub language: Option<&'a str>,
}

impl<'a> Subject<'a> {
    pub(super) fn new(file: &'a str, published: Timestamp, fingerprint: &'a Fingerprint) -> Self {
        let (page, language) = page_and_language(file);
        let name = NamedDate::strip(paths::name_of(page));
        Self {
            file,
            published,
            fingerprint,
            day: xxh3_64(published.day().as_bytes()),
            name: hash_of(name, char::is_alphanumeric),
            series: hash_of(name, char::is_alphabetic),
            folder: paths::name_of(paths::folder_of(page)),
            language,
        }
    }

    pub(super) fn title(&self) -> u32 {
        self.fingerprint.title
    }

    /// Whether `other` is this post in another language or edition, and not just another post.
    pub(super) fn is_version_of(&self, other: &Self) -> bool {
        let same_title = have_same_title(self.fingerprint, other.fingerprint);
        self.day == other.day && (same_title || self.name == other.name)
    }

    /// The share of the words in the two paths that both have, in percent.
    pub(super) fn path_likeness(&self, other: &Self) -> usize {
        const MOST_WORDS: usize = 32;
        let words = |file: &'a str| file.rsplit(['/', '.', '-', '_', ' ']).take(MOST_WORDS);
        let is_shared = |word: &&str| words(other.file).any(|other| other == *word);
        let longest = words(self.file).count().max(words(other.file).count());
        words(self.file).filter(is_shared).count() * 100 / longest
    }
}

fn hash_of(name: &str, keep: fn(char) -> bool) -> u64 {
    let kept: String = name.to_lowercase().chars().filter(|c| keep(*c)).collect();
    xxh3_64(kept.as_bytes())
}

/// The language that a path names, as in `a.de.md`, `a/index.de.md` and `de/a.md`.
pub(super) fn language_of(file: &str) -> Option<&str> {
    page_and_language(file).1
}

/// The path without extension, language suffix and bundle file; and its language.
fn page_and_language(file: &str) -> (&str, Option<&str>) {
    let (stem, _) = paths::split_extension(file);
    let (before_suffix, suffix) = paths::split_extension(stem);
    let from_suffix = as_language(suffix);
    let stem = if from_suffix.is_some() {
        before_suffix
    } else {
        stem
    };
    let is_bundle = |name: &&str| paths::name_of(stem).eq_ignore_ascii_case(name);
    let page = if BUNDLE_FILES.iter().any(is_bundle) {
        paths::folder_of(stem)
    } else {
        stem
    };
    let from_folder = || paths::folder_of(page).split('/').find_map(as_language);
    (page, from_suffix.or_else(from_folder))
}

/// `pt` for `pt` and `pt-BR`. It goes by form alone, since it only has to tell two paths apart.
fn as_language(name: &str) -> Option<&str> {
    let (language, region) = name.split_once(['-', '_']).unwrap_or((name, ""));
    let is_language = language.len() == 2 && language.bytes().all(|b| b.is_ascii_lowercase());
    let is_region = region.len() <= 4 && region.bytes().all(|b| b.is_ascii_alphabetic());
    (is_language && is_region).then_some(language)
}

/// Notes that have no title do not share one.
pub(super) fn have_same_title(a: &Fingerprint, b: &Fingerprint) -> bool {
    static UNTITLED: LazyLock<u32> = LazyLock::new(|| Fingerprint::of("", "", |_| None).title);
    a.title == b.title && a.title != *UNTITLED
}

/// How much text two bodies share, in percent.
pub(super) fn likeness(a: &Fingerprint, b: &Fingerprint) -> i32 {
    if a.has_same_body(b) {
        100
    } else {
        a.sketch.likeness(&b.sketch).cast_signed()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_is_named_by_its_folder_in_any_language() {
        for (file, page, language) in [
            ("posts/a.md", "posts/a", None),
            ("posts/a.de.md", "posts/a", Some("de")),
            ("posts/a/index.zh-Hans.md", "posts/a", Some("zh")),
            ("posts/a/README.md", "posts/a", None),
            ("pt_BR/posts/a/_index.md", "pt_BR/posts/a", Some("pt")),
            ("posts/go/index.md", "posts/go", None),
            ("my-stories/v1.10.md", "my-stories/v1.10", None),
        ] {
            assert_eq!(page_and_language(file), (page, language));
        }
    }
}

//! New ids and Entry Document names.
//!
//! An id depends only on the settings and the post's path and day, so every machine mints the
//! same one. Only a clash with an id that is already in use adds anything to it.

use std::borrow::Cow;
use std::collections::HashSet;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rayon::prelude::*;
use uuid::Uuid;
use xxhash_rust::xxh3::xxh3_128;

use super::assignment::TrackedPost;
use super::lock::Record;
use crate::posts::Post;
use crate::site::settings::{IdScheme, IdSettings};
use crate::syntax::iri::{self, Id, SiteUrl};
use crate::syntax::{paths, slug};

/// Encodes no more than a `tag:` URI demands (RFC 4151 section 2.1), besides `?`.
#[rustfmt::skip]
const ESSENTIAL: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/').remove(b':').remove(b'@')
    .remove(b'!').remove(b'$').remove(b'&').remove(b'\'').remove(b'(').remove(b')').remove(b'*')
    .remove(b'+').remove(b',').remove(b';').remove(b'=');

fn uuid(name: &str) -> Id {
    Id::verbatim(
        Uuid::new_v5(&Uuid::NAMESPACE_URL, name.as_bytes())
            .urn()
            .to_string(),
    )
}

/// A UUID in either scheme: a `tag:` id needs a date, and a feed's must depend on no post.
pub(super) fn feed_id(home: &SiteUrl, feed_path: &str) -> Id {
    uuid(&iri::normalize(home.below(feed_path).as_str()))
}

/// `attempt` counts from 1.
fn entry_id(home: &SiteUrl, settings: &IdSettings, day: &str, path: &str, attempt: usize) -> Id {
    let host = home.host().trim_end_matches('.');
    let authority = settings.authority.as_deref().unwrap_or(host);
    let date = settings.date().unwrap_or(day);
    let path = path.trim_start_matches("../");
    // The base path keeps two blogs on one host apart.
    let name = [
        &iri::decode(home.base_path()),
        "/",
        path.strip_suffix(".md").unwrap_or(path),
    ]
    .concat();
    let suffix = if attempt > 1 {
        format!(";{attempt}")
    } else {
        String::new()
    };
    let name = utf8_percent_encode(&slug::nfc(&name[1..]), ESSENTIAL).collect::<String>();
    let tag = iri::normalize(&["tag:", authority, ",", date, ":", &name, &suffix].concat());
    let has_authority = settings.authority.is_some() || iri::is_dns_name(host);
    if settings.scheme == IdScheme::Tag && has_authority {
        Id::verbatim(tag)
    } else {
        uuid(&tag)
    }
}

/// Names that are in use, by their hashes, which spares a copy of each.
struct Taken(HashSet<u128>);

impl Taken {
    fn of(names: impl Iterator<Item = impl AsRef<str>>) -> Self {
        Self(
            names
                .map(|name| xxh3_128(name.as_ref().as_bytes()))
                .collect(),
        )
    }

    /// Whether `name` was free.
    fn take(&mut self, name: &str) -> bool {
        self.0.insert(xxh3_128(name.as_bytes()))
    }
}

/// A document's name as a disk that ignores case sees it. Names are in lower case already, but
/// such a disk also takes `ß` for `ss` and `ς` for `σ`.
fn folded(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        name.into()
    } else {
        name.to_uppercase()
            .chars()
            .flat_map(char::to_lowercase)
            .collect()
    }
}

pub(super) struct Minter<'a> {
    home: &'a SiteUrl,
    settings: &'a IdSettings,
    old: &'a [Record],
    given: Vec<&'a Id>,
    /// Filled when the first id is minted, which most builds never do.
    taken: Option<Taken>,
}

impl<'a> Minter<'a> {
    pub(super) fn new(
        home: &'a SiteUrl,
        settings: &'a IdSettings,
        old: &'a [Record],
        given: impl Iterator<Item = &'a Id>,
    ) -> Self {
        Self {
            home,
            settings,
            old,
            given: given.collect(),
            taken: None,
        }
    }

    /// The id that the post gets unless that is taken.
    pub(super) fn first_choice(&self, post: &Post, path: &str) -> Id {
        entry_id(self.home, self.settings, &post.published.day(), path, 1)
    }

    /// Takes `id`, which is the first choice, or changes it to the next that is free.
    pub(super) fn claim(&mut self, id: &mut Id, post: &Post, path: &str) {
        let taken = self.taken.get_or_insert_with(|| {
            Taken::of(
                self.old
                    .iter()
                    .map(|record| &record.id)
                    .chain(self.given.iter().copied())
                    .map(Id::as_str),
            )
        });
        let mut attempt = 1;
        while !taken.take(id.as_str()) {
            attempt += 1;
            *id = entry_id(
                self.home,
                self.settings,
                &post.published.day(),
                path,
                attempt,
            );
        }
    }

    /// Names each record that has no Entry Document, or that shares one after a merge.
    pub(super) fn name_documents(&self, posts: &mut [TrackedPost<'_>]) {
        let mut in_use: HashSet<&str> = HashSet::with_capacity(posts.len());
        // The older post keeps a name, and gets the plain one.
        let unnamed: Vec<usize> = (0..posts.len())
            .rev()
            .filter(|&index| {
                posts[index].record.document.is_empty()
                    || !in_use.insert(&posts[index].record.document)
            })
            .collect();
        if unnamed.is_empty() {
            return;
        }
        let mut taken = Taken::of(self.old.iter().map(|record| folded(&record.document)));
        let plain_name = |post: &Post| {
            format!(
                "{:04}/{}.atom",
                post.published.year(),
                slug::file_stem(paths::name_of(post.slug.trim_end_matches('/')))
            )
        };
        let plain_names: Vec<String> = unnamed
            .par_iter()
            .map(|&index| plain_name(posts[index].post))
            .collect();
        taken.0.reserve(plain_names.len());
        for (index, plain) in unnamed.into_iter().zip(plain_names) {
            let record = &mut posts[index].record;
            record.document = if taken.take(&folded(&plain)) {
                plain
            } else {
                let (stem, _) = paths::split_extension(&plain);
                let mut hashed = (0..).map(|round: u64| {
                    format!(
                        "{stem}_{}.atom",
                        slug::short_hash(&format!("{}{round}", record.id), 8)
                    )
                });
                hashed
                    .find(|name| taken.take(&folded(name)))
                    .unwrap_or_default()
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minted(url: &str, scheme: IdScheme, path: &str) -> String {
        let mut settings = IdSettings::default();
        settings.scheme = scheme;
        entry_id(&url.parse().unwrap(), &settings, "2024-03-01", path, 1).to_string()
    }

    #[test]
    fn spellings_of_one_address_mint_one_id() {
        for url in [
            "https://e.example/~é",
            "HTTPS://E.Example:443/%7e%c3%a9/",
            "https://e.example/x/../~e\u{301}/.",
        ] {
            assert_eq!(
                minted(url, IdScheme::Tag, "posts/a b#.md"),
                "tag:e.example,2024-03-01:~%C3%A9/posts/a%20b%23"
            );
            assert_eq!(
                feed_id(&url.parse().unwrap(), "feed.atom"),
                feed_id(&"https://e.example/~é".parse().unwrap(), "feed.atom")
            );
        }
    }

    #[test]
    fn a_uuid_is_version_5_of_the_tag() {
        // Python: uuid.uuid5(uuid.NAMESPACE_URL, "tag:e.example,2024-03-01:posts/a")
        assert_eq!(
            minted("https://e.example", IdScheme::Uuid, "posts/a.md"),
            "urn:uuid:89733474-c91d-516d-8af9-38f2bbd3773d"
        );
    }

    #[test]
    fn a_host_that_no_tag_can_hold_gets_a_uuid() {
        assert!(minted("http://[::1]:8080/", IdScheme::Tag, "a.md").starts_with("urn:uuid:"));
        assert!(
            minted("https://bücher.example/", IdScheme::Tag, "a.md")
                .starts_with("tag:xn--bcher-kva.example,")
        );
    }
}

//! The rules by which other generators make ids, for posts that their feeds do not hold.

use std::cmp::Reverse;

use crate::built::feeds::bare;
use crate::posts::Post;
use crate::syntax::date::NamedDate;
use crate::syntax::iri::{IriRef, SiteUrl};
use crate::syntax::{iri, paths, slug};

/// The part of an id that comes from the post.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Core {
    /// The link's path as it is.
    Link,
    /// The link's path without `.html` or a last slash.
    BareLink,
    /// The link's folder and the slug.
    JekyllFeed,
}

/// What becomes of the percent escapes in that part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Escapes {
    Kept,
    Decoded,
}

/// How the lock writes each part.
#[rustfmt::skip]
const PLACEHOLDERS: [(&str, Core, Escapes); 6] = [
    ("{path}", Core::Link, Escapes::Kept),
    ("{decoded-path}", Core::Link, Escapes::Decoded),
    ("{bare-path}", Core::BareLink, Escapes::Kept),
    ("{decoded-bare-path}", Core::BareLink, Escapes::Decoded),
    ("{folder-and-name}", Core::JekyllFeed, Escapes::Kept),
    ("{decoded-folder-and-name}", Core::JekyllFeed, Escapes::Decoded),
];
/// A rule must explain this share of the known ids. Writers choose a few ids themselves.
const EXPLAINED_PERCENT: usize = 80;
const DAY: &str = ",{day}:";

/// An id is `dated` and the day (for Pelican's `tag:` form), then `prefix`, the core and `suffix`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct IdRule {
    dated: Option<String>,
    prefix: String,
    core: Core,
    escapes: Escapes,
    suffix: String,
}

fn core_of(
    core: Core,
    escapes: Escapes,
    post: &Post,
    link: &IriRef,
    url: &SiteUrl,
) -> Option<String> {
    let site = url.as_str().trim_end_matches('/');
    let path = link.as_str().strip_prefix(site)?;
    let core = match core {
        Core::Link => path.to_owned(),
        Core::BareLink => bare(path).to_owned(),
        Core::JekyllFeed => {
            // Jekyll's id has the file's name as it is, where its address has it tidied.
            let name = NamedDate::strip(paths::name_of(paths::split_extension(&post.file).0));
            let name = if slug::words(name) == slug::words(&post.slug) {
                name
            } else {
                &post.slug
            };
            format!(
                "{}/{}",
                paths::folder_of(path.trim_end_matches('/')),
                iri::encode_path(&slug::nfc(name))
            )
        }
    };
    Some(match escapes {
        Escapes::Kept => core,
        Escapes::Decoded => iri::decode(&core).into_owned(),
    })
}

impl IdRule {
    /// The rule that explains nearly all of `known`, if one does.
    pub(super) fn infer(
        known: &[(&Post, &str)],
        url: &SiteUrl,
        uses_file_name: bool,
    ) -> Option<Self> {
        const SAMPLES: usize = 5;
        // For most Jekyll sites its rule and the bare link agree, and differ only on a few posts.
        let cores = if uses_file_name {
            [Core::JekyllFeed, Core::Link, Core::BareLink]
        } else {
            [Core::Link, Core::BareLink, Core::JekyllFeed]
        };
        let mut rules = Vec::new();
        for escapes in [Escapes::Kept, Escapes::Decoded] {
            for core in cores {
                for (post, id) in known.iter().take(SAMPLES) {
                    rules.extend(Self::from_sample(core, escapes, post, id, url));
                }
            }
        }
        let explained = |rule: &Self| {
            known
                .iter()
                .filter(|(post, id)| rule.apply(post, url).as_deref() == Some(id))
                .count()
        };
        let (count, rule) = rules
            .into_iter()
            .map(|rule| (explained(&rule), rule))
            .min_by_key(|(count, rule)| (Reverse(*count), !rule.suffix.is_empty()))?;
        (count * 100 >= known.len() * EXPLAINED_PERCENT).then_some(rule)
    }

    fn from_sample(
        core: Core,
        escapes: Escapes,
        post: &Post,
        id: &str,
        url: &SiteUrl,
    ) -> Option<Self> {
        let dated = id
            .split_once(&format!(",{}:", post.published.day()))
            .filter(|(head, _)| head.starts_with("tag:"));
        let text =
            core_of(core, escapes, post, post.link.as_ref()?, url).filter(|text| text.len() > 1)?;
        let (prefix, suffix) = dated.map_or(id, |(_, rest)| rest).rsplit_once(&text)?;
        let rule = Self {
            dated: dated.map(|(head, _)| head.to_owned()),
            prefix: prefix.to_owned(),
            core,
            escapes,
            suffix: suffix.to_owned(),
        };
        ["", "/", ".html", "/index.html", "index.html"]
            .contains(&suffix)
            .then_some(rule)
    }

    pub(super) fn apply(&self, post: &Post, url: &SiteUrl) -> Option<String> {
        self.apply_at(post, post.link.as_ref()?, url)
    }

    /// The id that `post` has if its page is at `link`.
    pub(super) fn apply_at(&self, post: &Post, link: &IriRef, url: &SiteUrl) -> Option<String> {
        let head = match &self.dated {
            Some(head) => format!("{head},{}:", post.published.day()),
            None => String::new(),
        };
        let core = core_of(self.core, self.escapes, post, link, url)?;
        Some(format!("{head}{}{core}{}", self.prefix, self.suffix))
    }

    /// Such as `https://example.org{path}`. Nothing if that would be read as another rule.
    pub(super) fn to_text(&self) -> Option<String> {
        let is_own =
            |(_, core, escapes): &&(_, _, _)| (*core, *escapes) == (self.core, self.escapes);
        let (placeholder, ..) = PLACEHOLDERS.iter().find(is_own)?;
        let head = self.dated.as_ref().map(|head| format!("{head}{DAY}"));
        let text = [
            &head.unwrap_or_default(),
            &self.prefix,
            *placeholder,
            &self.suffix,
        ]
        .concat();
        Some(text).filter(|text| Self::parse(text).as_ref() == Some(self))
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let (dated, rest) = match text.split_once(DAY) {
            Some((head, rest)) => (Some(head), rest),
            None => (None, text),
        };
        PLACEHOLDERS
            .iter()
            .find_map(|&(placeholder, core, escapes)| {
                let (prefix, suffix) = rest.split_once(placeholder)?;
                Some(Self {
                    dated: dated.map(str::to_owned),
                    prefix: prefix.to_owned(),
                    core,
                    escapes,
                    suffix: suffix.to_owned(),
                })
            })
    }

    pub(super) fn name(&self) -> &'static str {
        match (&self.dated, self.core) {
            (Some(_), _) => "Pelican's tag: form",
            (None, Core::JekyllFeed) => "jekyll-feed's: the link's folder and the slug",
            (None, _) => "the link",
        }
    }
}

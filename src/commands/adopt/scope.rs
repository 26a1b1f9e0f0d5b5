//! Whether an old feed held all of the blog's posts, or a part. Entry point: [`Scope::of`].

use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::identity::adopt::OldFeed;
use crate::posts::Post;
use crate::site::settings::SiteInfo;
use crate::syntax::{paths, slug};

/// A longer list of folders describes a feed's posts one by one, and is no rule for the next post.
const MOST_FOLDERS: usize = 3;

/// How the posts of an old feed compare with those that its successor would pick.
pub(super) struct Scope<'a> {
    /// The posts of the old feed's time that it did not hold.
    pub strangers: Vec<&'a Post>,
    /// What tells its posts from the others, if it held only a part of the blog.
    pub part: Option<Part>,
    /// The indexes of the posts that its successor would pick, with `part` if there is one.
    pub picked: Vec<usize>,
    held: usize,
}

/// A key by which a feed picks its posts, with its values.
pub(super) struct Part {
    pub key: Key,
    pub values: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    Languages,
    Folders,
    Tags,
    Authors,
}

impl Key {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Languages => "languages",
            Self::Folders => "folders",
            Self::Tags => "tags",
            Self::Authors => "authors",
        }
    }

    /// Each value that would pick `post`. Of its folders, the outermost is first.
    fn values<'p>(self, post: &'p Post, site: &'p SiteInfo) -> Vec<&'p str> {
        match self {
            Self::Languages => Vec::from_iter(post.language(site).map(|tag| tag.as_str())),
            Self::Folders => {
                let ends = post.file.match_indices('/');
                let folders = ends.map(|(end, _)| &post.file[..end]);
                // A year's folder would end the feed with the year.
                let is_dated = |folder: &str| paths::name_of(folder).parse::<u32>().is_ok();
                folders.take_while(|folder| !is_dated(folder)).collect()
            }
            Self::Tags => post.terms().collect(),
            Self::Authors => post.authors(site).iter().map(|one| &*one.name).collect(),
        }
    }
}

impl Part {
    fn takes(&self, post: &Post, site: &SiteInfo) -> bool {
        let own = self.key.values(post, site);
        self.values.iter().any(|value| own.contains(&&**value))
    }
}

impl<'a> Scope<'a> {
    /// `path` is where the old feed was, and `is_picked` says what the settings would put there.
    pub(super) fn of(
        old: &OldFeed<'_>,
        path: Option<&str>,
        posts: &'a [Post],
        site: &SiteInfo,
        is_picked: impl Fn(&Post) -> bool,
    ) -> Self {
        let indexes: BTreeSet<usize> = old.found.iter().flatten().map(|found| found.post).collect();
        let held: Vec<&Post> = indexes.iter().map(|&index| &posts[index]).collect();
        let mut picked: Vec<usize> = (0..posts.len()).filter(|&i| is_picked(&posts[i])).collect();
        let others = picked.iter().filter(|index| !indexes.contains(index));
        let others: Vec<&Post> = others.map(|&index| &posts[index]).collect();

        // A limit may have cut off a post that is as old as the oldest item.
        let times = || held.iter().map(|post| post.published.unix_seconds());
        let span = times().min().zip(times().max());
        let is_of_its_time = |post: &&Post| {
            let time = post.published.unix_seconds();
            span.is_some_and(|(oldest, newest)| oldest < time && time <= newest)
        };
        let strangers: Vec<&Post> = others.iter().copied().filter(is_of_its_time).collect();

        let part = named_part(path.unwrap_or(""), &held, &others, site)
            .filter(|part| !strangers.iter().any(|post| part.takes(post, site)))
            .or_else(|| separating_part(&held, &strangers, site));
        if let Some(part) = &part {
            picked.retain(|&index| part.takes(&posts[index], site));
        }
        Self {
            strangers,
            part,
            picked,
            held: held.len(),
        }
    }

    /// Whether it was a feed of some part, even one that no setting describes.
    pub(super) fn is_partial(&self) -> bool {
        self.part.is_some() || self.strangers.len() > self.held
    }
}

/// The part that a feed's address names, as in `recipes/index.xml` or `feeds/tea.atom.xml`. Such a
/// feed may hold just the newest posts, and then nothing else tells it from the main one.
fn named_part(path: &str, held: &[&Post], others: &[&Post], site: &SiteInfo) -> Option<Part> {
    let named = |key: Key| {
        // `blog/feed.xml` is not the feed of the tag `blog`.
        let skipped = usize::from(matches!(key, Key::Tags | Key::Authors));
        let names: HashSet<String> = path
            .split(['/', '.'])
            .skip(skipped)
            .map(slug::words)
            .collect();
        let values = key.values(held.first()?, site).into_iter();
        let named = values.filter(|value| names.contains(&slug::words(paths::name_of(value))));
        let mut parts = named.map(|value| Part {
            key,
            values: vec![value.to_owned()],
        });
        parts.find(|part| {
            let takes = |post: &&Post| part.takes(post, site);
            held.iter().all(takes) && !others.iter().all(takes)
        })
    };
    let keys = [Key::Languages, Key::Folders, Key::Tags, Key::Authors];
    keys.into_iter().find_map(named)
}

/// The language or the few folders that have all of `held`, and none of `strangers`.
fn separating_part(held: &[&Post], strangers: &[&Post], site: &SiteInfo) -> Option<Part> {
    if strangers.is_empty() {
        return None;
    }
    let separating = |(key, most): (Key, usize)| {
        let of_strangers = strangers.iter().flat_map(|post| key.values(post, site));
        let of_strangers: HashSet<&str> = of_strangers.collect();
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for post in held {
            let mut values = key.values(post, site).into_iter();
            *counts
                .entry(values.find(|value| !of_strangers.contains(value))?)
                .or_default() += 1;
        }
        // A folder with one post may be that post's own.
        let is_rule = counts.len() <= most && counts.values().all(|&count| count > 1);
        let values = counts.into_keys().map(str::to_owned).collect();
        is_rule.then_some(Part { key, values })
    };
    let keys = [(Key::Languages, 1), (Key::Folders, MOST_FOLDERS)];
    keys.into_iter().find_map(separating)
}

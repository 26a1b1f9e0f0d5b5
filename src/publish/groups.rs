//! Sorts posts by tag, author or language, for a feed each.

use std::collections::{BTreeMap, HashMap};

use crate::atom::LanguageTag;
use crate::identity::TrackedPost;
use crate::posts::Post;
use crate::site::conventions::Conventions;
use crate::site::settings::{Grouping, PathRule, SiteInfo};
use crate::syntax::slug;

pub(super) struct Grouper<'a> {
    pub grouping: Grouping,
    /// From `feed.paths`.
    pub rule: Option<&'a PathRule>,
    pub site: &'a SiteInfo,
    pub conventions: &'a dyn Conventions,
}

pub(super) struct Group<'a> {
    pub name: &'a str,
    /// Where the rule puts its feed, if there is a rule.
    pub path: Option<String>,
    /// Indexes of its posts.
    pub members: Vec<usize>,
}

impl<'a> Grouper<'a> {
    /// The groups by name, each with its first `limit` posts in the order of `ranked`.
    pub(super) fn groups(
        &self,
        posts: &[TrackedPost<'a>],
        ranked: &[usize],
        limit: usize,
    ) -> Vec<Group<'a>> {
        // Names that a rule sends to one path are one tag to the site, as `Rust` and `rust` are.
        // The oldest post's spelling stands for them all, so that new posts do not change it.
        let mut groups: BTreeMap<&str, Group<'a>> = BTreeMap::new();
        let mut usual_spellings: HashMap<&str, &str> = HashMap::new();
        let mut names_by_path: HashMap<String, &str> = HashMap::new();
        for name in posts
            .iter()
            .rev()
            .flat_map(|tracked| self.names(tracked.post))
        {
            usual_spellings.entry(name).or_insert_with(|| {
                let path = self.rule.map(|rule| rule.path(name, &self.slug(name)));
                let name = match &path {
                    Some(path) => *names_by_path.entry(path.to_lowercase()).or_insert(name),
                    None => name,
                };
                let members = Vec::new();
                groups.entry(name).or_insert(Group {
                    name,
                    path,
                    members,
                });
                name
            });
        }
        for &index in ranked {
            for name in self.names(posts[index].post) {
                if let Some(Group { members, .. }) = groups.get_mut(usual_spellings[name])
                    && members.len() < limit
                    && members.last() != Some(&index)
                {
                    members.push(index);
                }
            }
        }
        groups.into_values().collect()
    }

    /// The post's tags, its authors' names or its language.
    fn names(&self, post: &'a Post) -> Vec<&'a str> {
        match self.grouping {
            Grouping::Tag => post.terms().collect(),
            Grouping::Author => {
                let authors = post.authors(self.site).iter();
                authors.map(|author| author.name.as_str()).collect()
            }
            Grouping::Language => Vec::from_iter(post.language(self.site).map(LanguageTag::as_str)),
        }
    }

    /// What stands for `name` in the site's own addresses.
    fn slug(&self, name: &str) -> String {
        if self.grouping != Grouping::Language {
            return self.conventions.term_slug(name);
        }
        match self.conventions.language(name) {
            Some(language) => language.code.to_owned(),
            None => name.to_lowercase(),
        }
    }
}

/// A feed's file where no rule names it. No other tag can ever move it. A name that had to be
/// changed gets a hash, which keeps `C`, `c` and `C++` apart on any disk.
pub(super) fn file_name(grouping: Grouping, name: &str) -> String {
    let stem = slug::file_stem(name);
    let is_usual_tag = grouping == Grouping::Language
        && LanguageTag::from_locale(name).is_ok_and(|usual| usual.as_str() == name)
        && stem.len() == name.len();
    // Case-insensitive disks fold some lower-case letters together too, as with σ and ς.
    let is_faithful = stem == name
        && name
            .to_uppercase()
            .chars()
            .flat_map(char::to_lowercase)
            .eq(name.chars());
    if is_faithful || is_usual_tag {
        format!("{stem}.atom")
    } else {
        format!("{stem}_{}.atom", slug::short_hash(name, 10))
    }
}

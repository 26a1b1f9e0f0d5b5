//! Puts the ids of an earlier feed into the lock. Entry point: [`adopt`].

use std::collections::{HashMap, HashSet};

mod id_rules;

use super::assignment::{Assignment, TrackedPost};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::import::{self, SeenFeed, SeenItem};
use crate::posts::Post;
use crate::syntax::iri::{self, Id, Iri, Parts, SiteUrl};
use crate::syntax::slug;
use id_rules::{IdRule, bare};

#[derive(Default)]
pub(crate) struct Adopted {
    pub matched: usize,
    pub by_rule: usize,
    pub rule: Option<&'static str>,
}

/// A link without what may differ between two spellings of one page: scheme, host and ending.
pub(crate) fn link_key(link: &str) -> String {
    let parts = Parts::of(link.trim());
    let query = if parts.query.starts_with("?utm_") {
        ""
    } else {
        parts.query
    };
    format!("{}{query}", slug::nfc(&iri::decode(bare(parts.path))))
}

/// Titles differ in their quotes and dashes between generators.
pub(crate) fn title_key(title: &str) -> String {
    Some(slug::words(title))
        .filter(|words| !words.is_empty())
        .unwrap_or_else(|| title.trim().to_owned())
}

struct Finder<'a> {
    posts: &'a [&'a Post],
    by_link: HashMap<String, Vec<usize>>,
    by_title: HashMap<String, Vec<usize>>,
}

impl<'a> Finder<'a> {
    fn new(posts: &'a [&'a Post], url: &SiteUrl) -> Self {
        let mut finder = Self {
            posts,
            by_link: HashMap::new(),
            by_title: HashMap::new(),
        };
        for (index, post) in posts.iter().enumerate() {
            finder
                .by_title
                .entry(title_key(&post.title))
                .or_default()
                .push(index);
            let Some(link) = &post.link else { continue };
            // The old site may have stood at the root of its host.
            let below_base = url
                .strip_base(Parts::of(link.as_str()).path)
                .filter(|_| !url.base_path().is_empty());
            for key in [Some(link.as_str()), below_base]
                .into_iter()
                .flatten()
                .map(link_key)
            {
                finder.by_link.entry(key).or_default().push(index);
            }
        }
        finder
    }

    fn by_link(&self, item: &SeenItem) -> Option<usize> {
        match self.by_link.get(&link_key(item.link.as_deref()?))?[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// That of the same day, else the nearest in time, within the day that a wrong zone can make.
    fn by_title(&self, item: &SeenItem) -> Option<usize> {
        const DAY: u64 = 26 * 3600;
        let same = self.by_title.get(&title_key(&item.title))?;
        let Some(time) = item.published.or(item.updated) else {
            return same.first().copied().filter(|_| same.len() == 1);
        };
        let distance = |index: usize| {
            [self.posts[index].published, self.posts[index].updated()]
                .map(|own| own.unix_seconds().abs_diff(time.unix_seconds()))
                .into_iter()
                .min()
        };
        let near = same
            .iter()
            .copied()
            .filter(|&index| distance(index) <= Some(DAY));
        near.min_by_key(|&index| {
            (
                distance(index) != Some(0),
                self.posts[index].published.day() != time.day(),
                distance(index),
            )
        })
    }
}

/// The settings that adopting needs.
pub(crate) struct Adopting<'a> {
    pub url: &'a SiteUrl,
    /// The id that the configuration gives the main feed.
    pub feed_id: Option<&'a Id>,
    /// The generator's own ids end in the file's name, where the address has it tidied.
    pub ids_use_file_name: bool,
    pub allow_invalid: bool,
}

/// Of several feeds that hold one post, the first decides.
pub(crate) fn adopt(
    assignment: &mut Assignment<'_>,
    feeds: &[(String, SeenFeed)],
    adopting: &Adopting<'_>,
    findings: &mut Findings,
) -> Adopted {
    let Adopting {
        url, allow_invalid, ..
    } = *adopting;
    let posts: &[&Post] = &assignment
        .posts
        .iter()
        .map(|tracked| tracked.post)
        .collect::<Vec<_>>();
    let usable = |id: &str, file: &str, findings: &mut Findings| {
        if allow_invalid || id.parse::<Iri>().is_ok() {
            return true;
        }
        let message = format!(
            "the id {} is not an IRI, so it was not taken: it would make the feed invalid",
            quoted(id)
        );
        findings.push(
            Diagnostic::warning("invalid-id", message)
                .in_file(file)
                .with_help("to take it all the same, and spare subscribers a repeat, add --allow-invalid-ids"),
        );
        false
    };
    let feed_id = feeds
        .iter()
        .find_map(|(name, feed)| Some((name, feed.id.as_deref()?)));
    if let Some((name, id)) = feed_id.filter(|(name, id)| usable(id, name, findings)) {
        match adopting.feed_id.filter(|given| given.as_str() != id) {
            Some(_) => findings.push(
                Diagnostic::warning(
                    "id-conflict",
                    "the feed's id was not taken, because atomgen.toml sets another",
                )
                .in_file(name)
                .with_help("remove `id` under [feed], and adopt again"),
            ),
            None => assignment.rest.adopt_feed(None, Id::verbatim(id)),
        }
    }

    let finder = Finder::new(posts, url);
    let (mut wanted, mut samples) = (vec![None::<String>; posts.len()], Vec::new());
    let items = || {
        feeds.iter().enumerate().flat_map(|(number, (name, feed))| {
            feed.items.iter().map(move |item| (number, name, item))
        })
    };
    let site = import::site_name(url.host());
    let homes: Vec<_> = feeds.iter().map(|(_, feed)| feed.host()).collect();
    // For each item, the post with its path and whether it links to the blog's own host.
    let links: Vec<(Option<usize>, bool)> = items()
        .map(|(number, _, item)| {
            (
                finder.by_link(item),
                item.host()
                    .is_none_or(|host| host == site || Some(host) == homes[number]),
            )
        })
        .collect();
    let mut linked_at_home: HashMap<(usize, usize), bool> = HashMap::new();
    for ((number, ..), &(post, is_own)) in items().zip(&links) {
        post.inspect(|&post| *linked_at_home.entry((number, post)).or_default() |= is_own);
    }
    let (mut seen, mut ids) = (HashSet::new(), HashSet::new());
    for ((number, name, item), (by_path, is_own)) in items().zip(links) {
        // An item may link to another site's page whose path a post has too, so the blog's own links come first.
        let by_link =
            by_path.filter(|&post| is_own || linked_at_home.get(&(number, post)) != Some(&true));
        let found = by_link.or_else(|| {
            finder
                .by_title(item)
                .filter(|&post| !linked_at_home.contains_key(&(number, post)))
        });
        let (Some(post), Some(id)) = (found, item.id.as_deref()) else {
            let message = format!(
                "no post matches {} ({})",
                quoted(&item.title),
                item.link.as_deref().unwrap_or("no link")
            );
            let help = match &item.id {
                None => "it has no id to keep".to_owned(),
                Some(id) if id.parse::<Iri>().is_ok() => {
                    format!("if it is one of your posts, set `atom.id` there to \"{id}\"")
                }
                Some(_) => "if it is one of your posts, correct its link in the saved feed, and adopt again".to_owned(),
            };
            findings.push(
                Diagnostic::warning("unmatched", message)
                    .in_file(name)
                    .with_help(help),
            );
            continue;
        };
        if !seen.contains(&post) && ids.contains(id) {
            let message = format!(
                "{} has the id of an earlier item, so it was not taken: {}",
                quoted(&item.title),
                quoted(id)
            );
            findings.push(
                Diagnostic::warning("id-conflict", message)
                    .in_file(name)
                    .with_help("subscribers will get this post once more"),
            );
            seen.insert(post);
        } else if seen.insert(post) && usable(id, name, findings) && ids.insert(id) {
            wanted[post] = Some(id.to_owned());
            samples.extend(by_link.map(|_| (posts[post], id)));
        } else if wanted[post].as_deref().is_some_and(|first| first != id) {
            let message = format!(
                "{} has another id in an earlier item, which was taken instead of {}",
                posts[post].file,
                quoted(id)
            );
            findings.push(
                Diagnostic::warning("id-conflict", message)
                    .in_file(name)
                    .with_help("name first the feed that has the most subscribers"),
            );
        }
    }

    let rule = IdRule::infer(&samples, url, adopting.ids_use_file_name);
    // Posts come newest first. Those above the old feed's newest were never in it.
    let newest = seen.iter().min().copied().unwrap_or(posts.len());
    for index in (newest..posts.len())
        .filter(|index| !seen.contains(index) && !assignment.posts[*index].record.adopted)
    {
        let id = rule.as_ref().and_then(|rule| rule.apply(posts[index], url));
        wanted[index] = id.filter(|id| {
            !ids.contains(id.as_str()) && (allow_invalid || id.parse::<Iri>().is_ok())
        });
    }
    let taken = replace_ids(assignment, wanted, findings);
    let matched = taken.iter().filter(|index| seen.contains(index)).count();
    Adopted {
        matched,
        by_rule: taken.len() - matched,
        rule: rule.map(|rule| rule.name()),
    }
}

/// Returns the posts that now have the id wanted for them. No id ends up on two posts.
fn replace_ids(
    assignment: &mut Assignment<'_>,
    mut wanted: Vec<Option<String>>,
    findings: &mut Findings,
) -> Vec<usize> {
    let posts = &mut assignment.posts;
    let mut refuse = |index: usize, id: &str, reason: &str| {
        let message = format!(
            "the id {} was not taken for this post, because {reason}",
            quoted(id)
        );
        findings.push(
            Diagnostic::warning("id-conflict", message)
                .in_file(&posts[index].post.file)
                .with_help("set or remove `atom.id` in the posts concerned, and adopt again"),
        );
    };
    let mut claimed = HashSet::new();
    for (index, (TrackedPost { post, .. }, wanted)) in posts.iter().zip(&mut wanted).enumerate() {
        if let Some(id) = wanted.take_if(|id| {
            post.given_id
                .as_ref()
                .is_some_and(|given| given.as_str() != id)
        }) {
            refuse(index, &id, "its front matter gives another");
        } else if let Some(id) = wanted.take_if(|id| !claimed.insert(id.clone())) {
            refuse(index, &id, "another post has it");
        }
    }
    // A post that is refused keeps its id, which may in turn be one that another wants.
    let wanters: HashMap<String, usize> = wanted
        .iter()
        .enumerate()
        .filter_map(|(index, id)| Some((id.clone()?, index)))
        .collect();
    let mut keepers: Vec<usize> = (0..posts.len())
        .filter(|&index| wanted[index].is_none())
        .collect();
    while let Some(keeper) = keepers.pop() {
        let id = posts[keeper].record.id.as_str();
        if let Some(&index) = wanters
            .get(id)
            .filter(|&&index| wanted[index].take().is_some())
        {
            refuse(index, id, &format!("{} has it", posts[keeper].post.file));
            keepers.push(index);
        }
    }
    let mut taken = Vec::new();
    for (index, id) in wanted
        .into_iter()
        .enumerate()
        .filter_map(|(index, id)| Some((index, id?)))
    {
        (posts[index].record.id, posts[index].record.adopted) = (Id::verbatim(id), true);
        taken.push(index);
    }
    let is_taken = |id: &Id| {
        wanters
            .get(id.as_str())
            .is_some_and(|index| taken.binary_search(index).is_ok())
    };
    assignment
        .rest
        .records
        .retain(|record| !is_taken(&record.id));
    taken
}

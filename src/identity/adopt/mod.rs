//! Puts the ids of an earlier feed into the lock. Entry point: [`adopt`].

mod finder;
mod replace;

use std::collections::{BTreeSet, HashSet};

use super::assignment::Assignment;
use super::id_rule::IdRule;
use crate::built::feeds::{SeenFeed, SeenItem};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::posts::Post;
use crate::syntax::iri::{Id, Iri, SiteUrl};
pub(crate) use finder::{Found, find_posts};

/// The settings that adopting needs.
pub(crate) struct Adopting<'a> {
    pub url: &'a SiteUrl,
    /// The id that the configuration gives the main feed.
    pub feed_id: Option<&'a Id>,
    /// The generator's own ids end in the file's name, where the address has it tidied.
    pub ids_use_file_name: bool,
    pub allow_invalid: bool,
}

/// An earlier feed, and what became of it.
pub(crate) struct OldFeed<'a> {
    pub feed: &'a SeenFeed,
    /// The `path` of the named feed that takes its place, if the main feed does not.
    pub named: Option<String>,
    /// What [`find_posts`] gave.
    pub found: Vec<Option<Found>>,
}

impl<'a> OldFeed<'a> {
    pub(crate) fn items(&self) -> impl Iterator<Item = (&'a SeenItem, Option<Found>)> {
        self.feed.items.iter().zip(self.found.iter().copied())
    }
}

pub(crate) struct Adopted {
    pub matched: usize,
    pub by_rule: usize,
    pub rule: Option<&'static str>,
}

/// The ids that the feeds' items ask for.
struct Wishes<'a> {
    /// By the post's index.
    wanted: Vec<Option<String>>,
    ids: HashSet<&'a str>,
    /// The posts that some item is.
    seen: BTreeSet<usize>,
    /// Posts that were found by their links, with their ids.
    samples: Vec<(&'a Post, &'a str)>,
}

/// Of several feeds that hold one post, the first decides.
pub(crate) fn adopt(
    assignment: &mut Assignment<'_>,
    feeds: &[OldFeed<'_>],
    adopting: &Adopting<'_>,
    findings: &mut Findings,
) -> Adopted {
    adopting.adopt_feed_ids(assignment, feeds, findings);
    let mut wishes = adopting.wishes(assignment, feeds, findings);

    let rule = IdRule::infer(&wishes.samples, adopting.url, adopting.ids_use_file_name);
    // Posts come newest first. Those above the old feed's newest were never in it.
    if let (Some(rule), Some(&newest)) = (&rule, wishes.seen.first()) {
        for (index, tracked) in assignment.posts.iter().enumerate().skip(newest) {
            if !wishes.seen.contains(&index) && !tracked.record.adopted {
                let is_free = |id: &String| !wishes.ids.contains(id.as_str()) && adopting.takes(id);
                wishes.wanted[index] = rule.apply(tracked.post, adopting.url).filter(is_free);
            }
        }
    }

    let Wishes { wanted, seen, .. } = wishes;
    let taken = replace::replace_ids(assignment, wanted, findings);
    let matched = taken.iter().filter(|index| seen.contains(index)).count();
    Adopted {
        matched,
        by_rule: taken.len() - matched,
        rule: rule.map(|rule| rule.name()),
    }
}

impl Adopting<'_> {
    fn takes(&self, id: &str) -> bool {
        self.allow_invalid || id.parse::<Id>().is_ok()
    }

    fn adopt_feed_ids(
        &self,
        assignment: &mut Assignment<'_>,
        feeds: &[OldFeed<'_>],
        findings: &mut Findings,
    ) {
        let mut decided = HashSet::new();
        for OldFeed { feed, named, .. } in feeds {
            let Some(id) = &feed.id else { continue };
            if !decided.insert(named) {
                continue;
            }
            let is_set_otherwise = self.feed_id.is_some_and(|given| given.as_str() != id);
            if !self.takes(id) {
                findings.push(invalid(id).in_file(&feed.name));
            } else if named.is_none() && is_set_otherwise {
                let message = "the feed's id was not taken, because atomgen.toml sets another";
                let help = "remove `id` under [feed], and adopt again";
                findings.push(conflict(message.into(), help).in_file(&feed.name));
            } else {
                assignment
                    .rest
                    .adopt_feed(named.as_deref(), Id::verbatim(id));
            }
        }
    }

    fn wishes<'a, 'p: 'a>(
        &self,
        assignment: &Assignment<'p>,
        feeds: &[OldFeed<'a>],
        findings: &mut Findings,
    ) -> Wishes<'a> {
        let mut wishes = Wishes {
            wanted: vec![None; assignment.posts.len()],
            ids: HashSet::new(),
            seen: BTreeSet::new(),
            samples: Vec::new(),
        };
        for old in feeds {
            let mut warn = |warning: Diagnostic| findings.push(warning.in_file(&old.feed.name));
            if let Some(warning) = without_ids(old.feed) {
                warn(warning);
            }
            for (item, found) in old.items() {
                let Some(Found {
                    post: index,
                    by_link,
                }) = found
                else {
                    warn(unmatched(item));
                    continue;
                };
                let (post, is_first) = (assignment.posts[index].post, wishes.seen.insert(index));
                let Some(id) = item.id() else { continue };
                if !is_first {
                    if wishes.wanted[index]
                        .as_ref()
                        .is_some_and(|first| first != id)
                    {
                        warn(second_id(post, id));
                    }
                } else if !self.takes(id) {
                    warn(invalid(id));
                } else if !wishes.ids.insert(id) {
                    warn(second_item(item, id));
                } else {
                    wishes.wanted[index] = Some(id.to_owned());
                    if by_link {
                        wishes.samples.push((post, id));
                    }
                }
            }
        }
        wishes
    }
}

fn without_ids(feed: &SeenFeed) -> Option<Diagnostic> {
    let count = feed
        .items
        .iter()
        .filter(|item| item.own_id.is_none())
        .count();
    if count == 0 {
        return None;
    }
    let key = feed.format.id_key();
    let message = format!(
        "there is no `{key}` in {count} of its {} items, so readers know those by link or title",
        feed.items.len()
    );
    let help = "each one's link became its id, which satisfies readers that go by the link; \
                for the others, keep those links and titles exactly as they are, \
                and some may still show these posts once more";
    Some(Diagnostic::warning("no-guid", message).with_help(help))
}

fn unmatched(item: &SeenItem) -> Diagnostic {
    let link = item.link.as_deref().unwrap_or("no link");
    let message = format!("no post matches {} ({link})", quoted(&item.title));
    let help = match item.id() {
        None => "it has no id to keep".to_owned(),
        Some(id) if id.parse::<Id>().is_ok() => {
            format!("if it is one of your posts, set `atom.id` there to \"{id}\"")
        }
        Some(_) => {
            "if it is one of your posts, correct its link in the saved feed, and adopt again".into()
        }
    };
    Diagnostic::warning("unmatched", message).with_help(help)
}

fn invalid(id: &str) -> Diagnostic {
    let expected = match id.parse::<Id>() {
        Err(fault) if id.parse::<Iri>().is_ok() => fault.rule.expected,
        _ => "an IRI",
    };
    let message = format!(
        "the id {} is not {expected}, so it was not taken: it would make the feed invalid",
        quoted(id)
    );
    let help = "to take it all the same, and spare subscribers a repeat, add --allow-invalid-ids";
    Diagnostic::warning("invalid-id", message).with_help(help)
}

fn second_item(item: &SeenItem, id: &str) -> Diagnostic {
    let (title, id) = (quoted(&item.title), quoted(id));
    let message = format!("{title} has the id of an earlier item, so it was not taken: {id}");
    conflict(message, "subscribers will get this post once more")
}

fn second_id(post: &Post, id: &str) -> Diagnostic {
    let (file, id) = (&post.file, quoted(id));
    let message =
        format!("{file} has another id in an earlier item, which was taken instead of {id}");
    conflict(message, "name first the feed that has the most subscribers")
}

fn conflict(message: String, help: &str) -> Diagnostic {
    Diagnostic::warning("id-conflict", message).with_help(help)
}

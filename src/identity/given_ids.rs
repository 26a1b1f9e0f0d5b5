//! Checks the ids that posts give themselves in front matter. Entry point: [`check`].

use std::collections::{HashMap, HashSet};

use super::lock::Record;
use super::matching::{Verdict, resembles};
use super::warnings::Place;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::posts::Post;
use crate::syntax::iri::Id;
use crate::syntax::slug;

const KEYS: [&str; 5] = ["atom.id", "extra.atom.id", "params.atom.id", "id", "guid"];

/// No id may be on two posts, and a post should not give up the one that subscribers have.
pub(super) fn check(
    posts: &[Post],
    old: &[Record],
    verdicts: &[Verdict],
    place: Place<'_>,
    findings: &mut Findings,
) {
    let mut givers: HashMap<&Id, &Post> = HashMap::new();
    for post in posts.iter().rev() {
        if let Some(id) = &post.given_id
            && let Some(first) = givers.insert(id, post)
        {
            findings.push(place(post, &KEYS, duplicate(id, first)));
        }
    }
    if givers.is_empty() {
        return;
    }

    let kept = verdicts.iter().filter_map(|verdict| verdict.record);
    let kept: HashSet<&Id> = kept.map(|record| &old[record].id).collect();
    let published = old.iter().filter(|record| record.state.is_published());
    let by_file: HashMap<&str, &Record> = published.map(|record| (&*record.file, record)).collect();
    for (post, verdict) in posts.iter().zip(verdicts) {
        let (None, Some(record)) = (verdict.record, by_file.get(&*slug::nfc(&post.file))) else {
            continue;
        };
        if post.given_id.is_none() {
            if let Some(giver) = givers.get(&record.id)
                && resembles(&post.fingerprint, &record.fingerprint)
            {
                findings.push(place(giver, &KEYS, duplicate(&record.id, post)));
            }
            continue;
        }
        // With another title and date, the id answers the question whether the post is new.
        let is_same_post = post.fingerprint.title == record.fingerprint.title
            || post.published == record.published;
        if is_same_post && !kept.contains(&record.id) {
            findings.push(place(post, &KEYS, changed(&record.id)));
        }
    }
}

fn duplicate(id: &Id, other: &Post) -> Diagnostic {
    let (file, id) = (&other.file, quoted(id.as_str()));
    let message = format!("this post and {file} have the same id, {id}");
    Diagnostic::error("duplicate-id", message)
        .with_help("remove the id from the newer post, or give it another")
}

fn changed(id: &Id) -> Diagnostic {
    let message = format!(
        "this post had the id {}, so subscribers will see it again as new",
        quoted(id.as_str())
    );
    let help = format!("if that is not what you want, set `atom.id` to \"{id}\"");
    Diagnostic::warning("id-changed", message).with_help(help)
}

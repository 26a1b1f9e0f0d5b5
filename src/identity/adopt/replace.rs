//! Gives posts the ids that are wanted for them, so that no id ends up on two posts.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::identity::assignment::{Assignment, TrackedPost};
use crate::syntax::iri::Id;

/// `wanted` is by the post's index. Returns the posts that now have their id.
pub(super) fn replace_ids(
    assignment: &mut Assignment<'_>,
    wanted: Vec<Option<String>>,
    findings: &mut Findings,
) -> Vec<usize> {
    let granted = without_conflicts(&assignment.posts, wanted, findings);
    let is_taken = |id: &Id| granted.contains_key(id.as_str());
    assignment.rest.records.retain(|gone| !is_taken(&gone.id));
    for (id, &index) in &granted {
        let record = &mut assignment.posts[index].record;
        (record.id, record.adopted) = (Id::verbatim(id), true);
    }
    granted.into_values().collect()
}

/// The post that gets each id.
fn without_conflicts(
    posts: &[TrackedPost<'_>],
    wanted: Vec<Option<String>>,
    findings: &mut Findings,
) -> HashMap<String, usize> {
    let mut refuse = |index: usize, id: &str, reason: &str| {
        let id = quoted(id);
        let message = format!("the id {id} was not taken for this post, because {reason}");
        let warning = Diagnostic::warning("id-conflict", message)
            .in_file(&posts[index].post.file)
            .with_help("set or remove `atom.id` in the posts concerned, and adopt again");
        findings.push(warning);
    };
    let mut granted = HashMap::new();
    for (index, id) in wanted.into_iter().enumerate() {
        let Some(id) = id else { continue };
        let given = posts[index].post.given_id.as_ref();
        if given.is_some_and(|given| given.as_str() != id) {
            refuse(index, &id, "its front matter gives another");
        } else if *granted.entry(id.clone()).or_insert(index) != index {
            refuse(index, &id, "another post has it");
        }
    }
    // A post that is refused keeps its id, which may in turn be one that another wants.
    let changing: HashSet<usize> = granted.values().copied().collect();
    let mut keepers: Vec<usize> = (0..posts.len()).filter(|i| !changing.contains(i)).collect();
    while let Some(keeper) = keepers.pop() {
        let TrackedPost { post, record, .. } = &posts[keeper];
        if let Some(index) = granted.remove(record.id.as_str()) {
            refuse(index, record.id.as_str(), &format!("{} has it", post.file));
            keepers.push(index);
        }
    }
    granted
}

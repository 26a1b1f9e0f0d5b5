//! What git remembers of the lock.

use std::path::Path;

use super::contents::FILE;
use super::read::parse_record;
use super::reverts::OLDER_COMMITS;
use crate::site::git::Git;
use crate::syntax::iri::Id;

/// Spares a first build outside a repository the time that starting git takes.
fn may_be_in_git(site: &Path) -> bool {
    site.ancestors().any(|folder| folder.join(".git").exists())
}

fn in_revision(site: &Path, revision: &str) -> Option<Vec<u8>> {
    let object = format!("{revision}:./{FILE}");
    Git(site).run(&["cat-file", "blob", &object], b"").ok()
}

/// The lock as it is staged, or else as the last commit has it.
pub(super) fn tracked(site: &Path) -> Option<Vec<u8>> {
    if !may_be_in_git(site) {
        return None;
    }
    in_revision(site, "").or_else(|| in_revision(site, "HEAD"))
}

/// The latest commit that wrote the lock, and the ids that it had published.
pub(crate) fn last_committed(site: &Path) -> Option<(String, Vec<Id>)> {
    if !may_be_in_git(site) {
        return None;
    }
    #[rustfmt::skip]
    let arguments = [
        "log", "--max-count=1", "--format=%h", "--diff-filter=AM", "--no-follow", "--no-patch",
        "--no-show-signature", "--ignore-missing", "HEAD", OLDER_COMMITS, "--", FILE,
    ];
    let commit = Git(site).line(&arguments).ok();
    let commit = commit.filter(|commit| !commit.is_empty())?;
    let text = String::from_utf8(in_revision(site, &commit)?).ok()?;
    let records = text.lines().filter_map(parse_record);
    let published = records.filter(|record| record.state.is_published());
    Some((commit, published.map(|record| record.id).collect()))
}

/// The id that first had this Entry Document on the branch that is published. That is the remote's
/// default branch if git knows one, and else the branch that is checked out.
pub(crate) fn first_holder(site: &Path, document: &str) -> Option<Id> {
    let search = format!("-S {document} ");
    ["refs/remotes/origin/HEAD", "HEAD"]
        .iter()
        .find_map(|branch| {
            #[rustfmt::skip]
        let arguments = [
            "log", "--first-parent", "-m", "--reverse", &search, "--format=", "--patch",
            "--unified=0", "--text", "--no-follow", "--no-color", "--no-ext-diff", "--no-textconv",
            "--no-show-signature", branch, "--", FILE,
        ];
            let log = Git(site).line(&arguments).ok()?;
            let added = log
                .lines()
                .filter_map(|line| parse_record(line.strip_prefix('+')?));
            let mut holders = added.filter(|record| record.document == document);
            Some(holders.next()?.id)
        })
}

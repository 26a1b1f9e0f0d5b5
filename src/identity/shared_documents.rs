//! Two posts that got one Entry Document's name on two branches. Entry point: [`part`].

use std::collections::HashMap;
use std::path::Path;

use super::lock::{self, Record};
use crate::diagnostic::{Diagnostic, Findings};
use crate::syntax::{paths, slug};

/// Leaves each name that a merge has given to two posts with the one that was published first.
pub(super) fn part(records: &mut [Record], site: &Path, findings: &mut Findings) {
    let mut holders: HashMap<&str, usize> = HashMap::with_capacity(records.len());
    let mut clashes = Vec::new();
    for (index, record) in records.iter().enumerate() {
        let first = *holders.entry(&record.document).or_insert(index);
        if !may_be_one_post(&records[first], record) {
            clashes.push((first, index));
        }
    }
    for (mut keeper, mut loser) in clashes {
        if records[keeper].document != records[loser].document {
            continue;
        }
        let loser_was_first = match lock::first_holder(site, &records[keeper].document) {
            Some(id) => id == records[loser].id,
            None => records[loser].published < records[keeper].published,
        };
        if loser_was_first {
            (keeper, loser) = (loser, keeper);
        }
        let Record { id, document, .. } = &records[loser];
        let (id, (stem, _)) = (id.clone(), paths::split_extension(document));
        let name = format!("{stem}_{}.atom", slug::short_hash(&format!("{id}0"), 8));
        findings.push(warning(&records[keeper], &records[loser], &name));
        for line in records.iter_mut().filter(|record| record.id == id) {
            line.document.clone_from(&name);
        }
    }
}

/// A merge also leaves two lines for one post, with one id or with two.
fn may_be_one_post(a: &Record, b: &Record) -> bool {
    a.id == b.id || a.file == b.file || a.fingerprint.has_same_body(&b.fingerprint)
}

fn warning(keeper: &Record, loser: &Record, name: &str) -> Diagnostic {
    let message = format!(
        "a merge gave this post and {} the Entry Document entries/{}; that post keeps it, and \
         this one now has entries/{name}",
        keeper.file, keeper.document
    );
    let help =
        "no id has changed; if this post's Entry Document was published, correct links to it";
    let warning = Diagnostic::warning("document-renamed", message);
    warning.in_file(&loser.file).with_help(help)
}

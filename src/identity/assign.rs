//! Brings the lock up to date with today's posts. Entry point: [`assign`].

use std::borrow::Cow;

use rayon::prelude::*;

use super::assignment::{Assignment, TrackedPost};
use super::given_ids;
use super::lock::{self, KeptIds, Lock, Record, State};
use super::matching::{self, Verdict};
use super::mint::{self, Minter};
use super::shared_documents;
use super::undated::Undated;
use super::warnings::{self, Place};
use crate::diagnostic::Findings;
use crate::posts::{Catalog, Post};
use crate::site::files::SiteFiles;
use crate::site::settings::IdSettings;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Id, SiteUrl};
use crate::syntax::slug;

/// What a build needs to bring the lock up to date.
pub(crate) struct Assigning<'a> {
    pub files: &'a SiteFiles,
    pub settings: &'a IdSettings,
    /// The site's configured address.
    pub home: &'a SiteUrl,
    pub feed_path: &'a str,
    /// The id that the configuration gives the main feed.
    pub feed_id: Option<&'a Id>,
    /// The feed tells readers of deletions.
    pub has_tombstones: bool,
    pub now: Timestamp,
    pub place: Place<'a>,
}

/// Gives each post of `catalog` its record: the one that `lock` has for it, or a new one.
pub(crate) fn assign<'a>(
    catalog: &'a Catalog,
    mut lock: Lock,
    assigning: &Assigning<'_>,
    findings: &mut Findings,
) -> Assignment<'a> {
    assigning.settings.check_date(assigning.now, findings);
    let new_feed_id = || mint::feed_id(assigning.home, assigning.feed_path);
    lock.settle_main_feed(assigning.feed_id, new_feed_id, findings);

    let mut old = std::mem::take(&mut lock.records);
    shared_documents::part(&mut old, assigning.files.root(), findings);
    let in_nfc = |post: &'a Post| slug::nfc(&post.file);
    let paths: Vec<Cow<'_, str>> = catalog.posts.iter().map(in_nfc).collect();
    let verdicts = assigning.pair(catalog, &paths, &mut old, findings);
    given_ids::check(&catalog.posts, &old, &verdicts, assigning.place, findings);

    let posts = assigning.track(&catalog.posts, &paths, &old, &verdicts, findings);
    let unused = without_used(old, &verdicts);
    let mut assignment = Assignment { posts, rest: lock };
    let files = assigning.files;
    // Even without `find`, since the hook cannot know whether builds are given `--built`.
    let undated = files
        .staged()
        .map(|_| Undated::new(files, &catalog.left_out, &unused, &assignment.rest));
    let mut left = assignment.retire(unused, &catalog.left_out, undated.as_ref(), assigning.now);

    // The hook sees only what is staged, and a post that it cannot see has not left the site.
    left.retain(|record| files.is_file(&record.file) || !files.on_disk(&record.file).is_file());
    warnings::of_copies(&assignment.posts, &verdicts, &left, findings);
    warnings::of_a_clock_behind(&assignment.posts, assigning.now, findings);
    warnings::of_lost_posts(&verdicts, &left, findings);
    assignment
}

impl Assigning<'_> {
    /// Pairs the posts with `records`, to which it adds those that a revert took out of the lock.
    fn pair(
        &self,
        catalog: &Catalog,
        paths: &[Cow<'_, str>],
        records: &mut Vec<Record>,
        findings: &mut Findings,
    ) -> Vec<Verdict> {
        let verdicts = matching::pair(catalog, paths, records);
        // Git is asked only where its answer can change what subscribers get.
        let has_new_posts = verdicts.iter().any(|verdict| verdict.record.is_none());
        if records.is_empty() || !(has_new_posts || self.has_tombstones) {
            return verdicts;
        }
        let reverted = lock::reverted_records(self.files.root());
        if self.has_tombstones {
            lock::redate_after_reverts(records, &reverted);
        }
        if lock::recover_after_reverts(records, reverted, findings) {
            matching::pair(catalog, paths, records)
        } else {
            verdicts
        }
    }

    /// Makes each post's record, and says what became of its id.
    fn track<'p>(
        &self,
        posts: &'p [Post],
        paths: &[Cow<'_, str>],
        old: &[Record],
        verdicts: &[Verdict],
        findings: &mut Findings,
    ) -> Vec<TrackedPost<'p>> {
        let given = posts.iter().filter_map(|post| post.given_id.as_ref());
        let mut minter = Minter::new(self.home, self.settings, old, given);
        let earlier_record = |index: usize| verdicts[index].record.map(|record| &old[record]);
        let track = |(index, post): (usize, &'p Post)| {
            let (path, earlier) = (&*paths[index], earlier_record(index));
            let known_id = post.given_id.as_ref().or(earlier.map(|record| &record.id));
            let record = Record {
                file: path.to_owned(),
                id: known_id.map_or_else(|| minter.first_choice(post, path), Id::clone),
                document: earlier.map_or_else(String::new, |record| record.document.clone()),
                published: post.published,
                fingerprint: post.fingerprint,
                archive: earlier.and_then(|record| record.archive),
                adopted: earlier.is_some_and(|record| record.adopted),
                state: earlier.map_or(State::Published, |record| self.state_of(post, record)),
                kept: earlier.map_or_else(KeptIds::default, |record| record.kept.clone()),
            };
            let is_new = earlier.is_none() && !old.is_empty();
            TrackedPost {
                post,
                record,
                is_new,
            }
        };
        let mut tracked: Vec<_> = posts.par_iter().enumerate().map(track).collect();

        // One after another, since two posts may have the same first choice.
        for (index, TrackedPost { post, record, .. }) in tracked.iter_mut().enumerate() {
            let (path, earlier) = (&*paths[index], earlier_record(index));
            if earlier.is_none() && post.given_id.is_none() {
                minter.claim(&mut record.id, post, path);
            }
            if let Some(other) = verdicts[index].doubt {
                let mut id_if_new = record.id.clone();
                if earlier.is_some() {
                    id_if_new = minter.first_choice(post, path);
                    minter.claim(&mut id_if_new, post, path);
                }
                findings.push(warnings::unclear(post, earlier, &old[other], &id_if_new));
            } else if let Some(earlier) = earlier
                && earlier.file != path
            {
                findings.push(warnings::moved(post, earlier));
            }
            if let Some(earlier) = earlier
                && earlier.state.is_published()
                && earlier.published != post.published
            {
                findings.push(warnings::redated(post, earlier, self.place));
            }
        }
        minter.name_documents(&mut tracked);
        tracked
    }

    /// RFC 6721 section 3: an entry stays deleted unless it was updated after its tombstone.
    fn state_of(&self, post: &Post, earlier: &Record) -> State {
        match earlier.state.since() {
            None => earlier.state,
            Some(since) if self.has_tombstones && post.updated() <= since => {
                State::restored(self.now, since)
            }
            Some(_) => State::Published,
        }
    }
}

fn without_used(records: Vec<Record>, verdicts: &[Verdict]) -> Vec<Record> {
    let mut is_used = vec![false; records.len()];
    for record in verdicts.iter().filter_map(|verdict| verdict.record) {
        is_used[record] = true;
    }
    let unused = records.into_iter().zip(is_used).filter(|(_, used)| !used);
    unused.map(|(record, _)| record).collect()
}

//! The files that may be posts, read in parallel. Entry point: [`Candidates::read`].

use std::borrow::Cow;
use std::cmp::Reverse;

use rayon::prelude::*;

use super::batch::{self, batched};
use super::candidate::{Candidate, Origin};
use super::catalog::Catalog;
use super::fingerprint::Fingerprint;
use super::history::History;
use super::post::{Absence, Exposure, LeftOut};
use super::post_file::PostFile;
use super::reading::Reading;
use super::resolve::{Outcome, resolve};
use super::walk::{self, Found, Scope};
use super::words::PostText;
use super::words::blanking::without_protected_parts;
use super::{cover, load, other_markup, submodules};
use crate::diagnostic::{Code, Diagnostic, Findings, Severity};
use crate::site::conventions::PostPlaces;
use crate::site::settings::Field;
use crate::syntax::data::{Document, Layers};

/// This many runs of words are enough to tell a post's page from any other, and take 256 bytes.
const SAMPLE_SIZE: usize = 32;

pub(super) struct Candidates {
    /// In the order of their files.
    pub all: Vec<Candidate>,
    /// The files that are no candidates for a reason of their own, such as drafts.
    pub withheld: Vec<Withheld>,
    /// The files that hold text, but not in Markdown.
    pub others: Vec<(String, Origin)>,
    /// The catalog that the posts will be added to.
    pub catalog: Catalog,
}

pub(super) struct Withheld {
    pub left_out: LeftOut,
    pub origin: Origin,
    pub findings: Findings,
}

/// Whether a sample of each post's words is kept, which finding its page needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Samples {
    Taken,
    Skipped,
}

/// Reads the files of a [`Scope`].
struct Reader<'a> {
    reading: &'a Reading<'a>,
    catalog: &'a Catalog,
    /// The git history of the post folders, and that of the whole site.
    histories: [History<'a>; 2],
    samples: Samples,
}

impl Catalog {
    /// The posts as their files give them. `found_folders` are those that the built site has shown
    /// to hold posts, which the hook reads too.
    pub(crate) fn read(
        reading: &Reading<'_>,
        found_folders: &[String],
        findings: &mut Findings,
    ) -> Self {
        let scope = match reading.built {
            Some(built) if reading.folders.places != PostPlaces::Given => Scope::Beyond {
                folders: found_folders,
                built,
            },
            _ => Scope::PostFolders,
        };
        Candidates::read(reading, scope, Samples::Skipped, findings).into_catalog(reading, findings)
    }
}

impl Candidates {
    pub(super) fn read(
        reading: &Reading<'_>,
        scope: Scope<'_>,
        samples: Samples,
        findings: &mut Findings,
    ) -> Self {
        let Reading { files, folders, .. } = *reading;
        let mut roots = folders.posts.clone();
        if reading.drafts {
            roots.extend(walk::draft_folders(files, &folders.posts));
        }
        submodules::refuse_empty(reading, findings);
        let (found, others) = walk::walk(reading, &roots, scope, findings);
        let catalog = Catalog::empty(reading, &found, findings);
        let whole_site = [String::new()];
        let reader = Reader {
            reading,
            catalog: &catalog,
            histories: [&folders.posts[..], &whole_site].map(|of| History::new(files.root(), of)),
            samples,
        };

        // Filled and then collected in place, so that the posts are not held twice.
        let mut slots: Vec<Option<Candidate>> = found.par_iter().map(|_| None).collect();
        let batches = found
            .par_chunks(batch::SIZE)
            .zip(slots.par_chunks_mut(batch::SIZE));
        let batches = batches.with_max_len(1);
        let withheld = batches.flat_map_iter(|(found, slots)| reader.read_batch(found, slots));
        let withheld = withheld.collect();
        #[expect(
            clippy::filter_map_identity,
            reason = "`flatten` does not collect in place"
        )]
        let mut all: Vec<Candidate> = slots.into_iter().filter_map(|slot| slot).collect();
        if folders.rules.shared_bundle_files {
            cover::share_among_translations(&mut all, reading.site);
        }
        if reading.settings.updated_from_git {
            findings.keep(reader.date_edits(&mut all));
        }
        Self {
            all,
            withheld,
            others,
            catalog,
        }
    }

    /// Makes a post of each dated file, which is all that can be done without the built site.
    fn into_catalog(self, reading: &Reading<'_>, findings: &mut Findings) -> Catalog {
        let mut catalog = self.catalog;
        let mut said = Vec::new();
        for withheld in self.withheld {
            said.extend(withheld.findings.into_vec());
            catalog.left_out.push(withheld.left_out);
        }
        let with_date = |candidate: Candidate| {
            said.extend(candidate.findings.into_vec());
            let post = candidate.post;
            let Some(date) = post.published else {
                // Only the hook comes here, and leaves such a file to the build.
                catalog.left_out.push(post.left_out(Absence::Unusable));
                return None;
            };
            Some(post.dated(date))
        };
        let posts = self.all.into_iter().filter_map(with_date).collect();
        catalog.posts = posts;
        catalog
            .posts
            .sort_by_cached_key(|post| Reverse(post.published));
        for (file, _) in self.others {
            if other_markup::is_post(reading, &file) {
                said.push(other_markup::warning(&file));
                catalog.left_out.push(LeftOut::unread(file));
            }
        }
        said.sort_by(|first, second| first.file().cmp(&second.file()));
        findings.extend(said);
        catalog
    }
}

impl Reader<'_> {
    fn history(&self, origin: Origin) -> &History<'_> {
        &self.histories[usize::from(origin == Origin::Elsewhere)]
    }

    fn date_edits(&self, all: &mut [Candidate]) -> Result<(), Diagnostic> {
        for Candidate { post, origin, .. } in all {
            let commits = self.history(*origin).of(&post.file)?;
            post.updated = post.updated.or(commits.and_then(|commits| commits.edited));
        }
        Ok(())
    }

    /// Gives each of `found` that may be a post its place in `slots`, and returns the others.
    fn read_batch(&self, found: &[Found<'_>], slots: &mut [Option<Candidate>]) -> Vec<Withheld> {
        let reading = self.reading;
        let mut withheld = Vec::new();
        let contents = found.iter().map(|found| reading.files.read(&found.file));
        let contents = batched(contents, |bytes| bytes.as_ref().map_or(0, Vec::capacity));
        for ((found, bytes), slot) in found.iter().zip(contents).zip(slots) {
            let mut findings = Findings::default();
            let source = bytes.map(|bytes| load::decode(&found.file, bytes, &mut findings));
            let document = source.and_then(|source| reading.split(source, &mut findings));
            let is_dated = |document: &Document| has_date_key(reading, document);
            if found.needs_date_key && !document.as_ref().is_ok_and(is_dated) {
                continue;
            }
            match (self.outcome(found, &document, &mut findings), &document) {
                (Outcome::Post(post), Ok(document)) => {
                    let body = &document.source.text[post.body_start..];
                    // The page of a password-protected post has none of its words.
                    let open = (self.samples == Samples::Taken
                        && post.exposure != Exposure::Protected)
                        .then(|| without_protected_parts(body));
                    let sample = open
                        .as_ref()
                        .map(|text| PostText::sample_of(text, SAMPLE_SIZE));
                    *slot = Some(Candidate {
                        sample: sample.unwrap_or_default(),
                        has_protected_text: !matches!(open, Some(Cow::Borrowed(_))),
                        is_blank: body.trim_start().is_empty(),
                        origin: found.origin,
                        page: None,
                        post: *post,
                        findings,
                    });
                }
                (outcome, _) => {
                    let (reason, cause) = match outcome {
                        Outcome::LeftOut(reason, cause) => (reason, cause),
                        Outcome::Post(_) => (Absence::Unusable, None),
                    };
                    findings
                        .extend(absence_note(reason, cause).map(|note| note.in_file(&found.file)));
                    let fingerprint = |document: &Document| {
                        Fingerprint::of("", document.body(), reading.known_sketch)
                    };
                    let left_out = LeftOut {
                        file: found.file.clone(),
                        reason,
                        fingerprint: document.as_ref().ok().map(fingerprint),
                    };
                    withheld.push(Withheld {
                        left_out,
                        origin: found.origin,
                        findings,
                    });
                }
            }
        }
        withheld
    }

    fn outcome(
        &self,
        found: &Found<'_>,
        document: &Result<Document, Diagnostic>,
        findings: &mut Findings,
    ) -> Outcome {
        let (reading, history) = (self.reading, self.history(found.origin));
        let unusable = Outcome::LeftOut(Absence::Unusable, None);
        let outcome = match document {
            Ok(document) => self
                .catalog
                .with_file(reading, found.folder, document, |file| {
                    outcome_of(file, history, findings)
                }),
            Err(fault) => {
                // The file could not be read, so its tags might protect it with a password.
                findings.hide_source_lines();
                findings.push(fault.clone());
                Outcome::LeftOut(Absence::Unusable, None)
            }
        };
        if !(reading.keeps_only_lock() && findings.has_errors()) {
            return outcome;
        }
        // The hook publishes nothing, so it skips the file and lets the build decide.
        let said = std::mem::take(findings).into_vec().into_iter();
        findings.extend(said.map(|found| match found.severity() {
            Severity::Error => found.with_severity(Severity::Warning),
            _ => found,
        }));
        unusable
    }
}

fn outcome_of(file: &PostFile<'_>, history: &History<'_>, findings: &mut Findings) -> Outcome {
    let document = file.document;
    if document.source.text[..document.body_start].contains('\\') {
        load::warn_of_escapes(document.root(), findings);
    }
    let outcome = resolve(file, history, findings);
    let is_open =
        matches!(&outcome, Ok(Outcome::Post(post)) if post.exposure != Exposure::Protected);
    if !is_open {
        findings.hide_source_lines();
    }
    let outcome = findings
        .keep(outcome)
        .unwrap_or(Outcome::LeftOut(Absence::Unusable, None));
    // An unfinished draft should not fail a strict build, unless the fault is in the key that makes
    // it a draft.
    if matches!(
        outcome,
        Outcome::LeftOut(Absence::Draft | Absence::Unlisted, _)
    ) {
        findings.retain(|found| found.is(Code::BadValue));
    }
    outcome
}

fn has_date_key(reading: &Reading<'_>, document: &Document) -> bool {
    let front = Layers(vec![document.root()]);
    reading
        .settings
        .field_keys
        .sort(&front)
        .get(Field::Date)
        .is_some()
}

fn absence_note(reason: Absence, cause: Option<String>) -> Option<Diagnostic> {
    let cause = cause.unwrap_or_default();
    Some(match reason {
        Absence::Draft if cause == "`draft`" => Diagnostic::note("draft", "left out as a draft"),
        Absence::Draft => {
            Diagnostic::note("draft", format!("left out as a draft, because of {cause}"))
        }
        Absence::Future => Diagnostic::note("future", "left out until its date has come"),
        Absence::Expired => Diagnostic::note("expired", "left out since it has expired"),
        Absence::Unlisted => Diagnostic::note("unlisted", format!("left out as {cause} asks")),
        _ => return None,
    })
}

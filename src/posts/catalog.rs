//! All the posts of a site, read in parallel. Entry point: [`Catalog::read`].

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;

use super::batch::{self, batched};
use super::fingerprint::Fingerprint;
use super::history::History;
use super::post::{Absence, Exposure, LeftOut, Post};
use super::post_file::PostFile;
use super::reading::Reading;
use super::resolve::{Outcome, resolve};
use super::walk::{self, Found, Walked};
use super::{atom_table, cover, load, submodules};
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::Conventions;
use crate::site::settings::Field;
use crate::syntax::data::{Document, Layers};
use crate::syntax::{paths, slug};

/// All the posts of a site.
pub(crate) struct Catalog {
    /// Newest first. Posts of the same instant are in the order of their files.
    pub posts: Vec<Post>,
    /// With [`Reading::finds_pages`], those whose date only their page can give.
    pub undated: Vec<Post>,
    pub left_out: Vec<LeftOut>,
    folder_data: HashMap<String, Document>,
}

/// What a batch of files gave besides its posts.
#[derive(Default)]
struct Others {
    undated: Vec<Post>,
    left_out: Vec<LeftOut>,
    findings: Findings,
}

impl Catalog {
    pub(crate) fn read(reading: &Reading<'_>, findings: &mut Findings) -> Self {
        let Reading { files, folders, .. } = *reading;
        let mut roots = folders.posts.clone();
        if reading.drafts {
            roots.extend(walk::draft_folders(files, &folders.posts));
        }
        submodules::refuse_empty(reading, findings);
        let Walked {
            found,
            other_markup,
        } = walk::walk(reading, &roots, findings);
        let unusable = |file| LeftOut {
            file,
            reason: Absence::Unusable,
            fingerprint: None,
        };
        let mut catalog = Self {
            posts: Vec::new(),
            undated: Vec::new(),
            left_out: other_markup.into_iter().map(unusable).collect(),
            folder_data: read_folder_data(reading, &found, findings),
        };
        let history = History::new(files.root(), &folders.posts);

        // Filled and then collected in place, so that the posts are not held twice.
        let mut posts: Vec<Option<Post>> = found.par_iter().map(|_| None).collect();
        let batches = found
            .par_chunks(batch::SIZE)
            .zip(posts.par_chunks_mut(batch::SIZE))
            .with_max_len(1);
        let others: Vec<_> = batches
            .map(|(found, posts)| catalog.read_batch(reading, &history, found, posts))
            .collect();
        for others in others {
            catalog.undated.extend(others.undated);
            catalog.left_out.extend(others.left_out);
            findings.append(others.findings);
        }
        #[expect(
            clippy::filter_map_identity,
            reason = "`flatten` does not collect in place"
        )]
        let posts = posts.into_iter().filter_map(|post| post).collect();
        catalog.posts = posts;
        if reading.folders.rules.shared_bundle_files {
            cover::share_among_translations(&mut catalog.posts, reading.site);
        }
        if reading.settings.updated_from_git {
            findings.keep(catalog.date_edits(&history));
        }
        catalog
            .posts
            .sort_by_cached_key(|post| Reverse(post.published));
        catalog
    }

    fn date_edits(&mut self, history: &History<'_>) -> Result<(), Diagnostic> {
        for post in &mut self.posts {
            let edited = history.of(&post.file)?.and_then(|commits| commits.edited);
            post.updated = post.updated.or(edited);
        }
        Ok(())
    }

    /// Gives each of `found` that is a post its place in `posts`.
    fn read_batch(
        &self,
        reading: &Reading<'_>,
        history: &History<'_>,
        found: &[Found<'_>],
        posts: &mut [Option<Post>],
    ) -> Others {
        let mut others = Others::default();
        let contents = found.iter().map(|found| reading.files.read(&found.file));
        let contents = batched(contents, |bytes| bytes.as_ref().map_or(0, Vec::capacity));
        for ((found, bytes), slot) in found.iter().zip(contents).zip(posts) {
            let mut findings = Findings::default();
            let source = bytes.map(|bytes| load::decode(&found.file, bytes, &mut findings));
            let document = source.and_then(|source| reading.split(source, &mut findings));
            if found.needs_date_key
                && !document
                    .as_ref()
                    .is_ok_and(|document| has_date_key(reading, document))
            {
                continue;
            }
            let outcome = match &document {
                Ok(document) => self.with_file(reading, found.folder, document, |file| {
                    outcome_of(file, history, &mut findings)
                }),
                Err(fault) => {
                    // Its tags may lock it, for all that can be known.
                    findings.hide_source_lines();
                    findings.push(fault.clone());
                    Outcome::LeftOut(Absence::Unusable, None)
                }
            };
            match outcome {
                Outcome::Post(post) => *slot = Some(post),
                Outcome::Undated(post) => others.undated.push(post),
                Outcome::LeftOut(reason, cause) => {
                    if let Some(note) = absence_note(reason, cause) {
                        findings.push(note.in_file(&found.file));
                    }
                    let fingerprint = |document: Document| {
                        Fingerprint::of("", document.body(), reading.known_sketch)
                    };
                    others.left_out.push(LeftOut {
                        file: found.file.clone(),
                        reason,
                        fingerprint: document.ok().map(fingerprint),
                    });
                }
            }
            others.findings.append(findings);
        }
        others
    }

    /// Calls `work` with `document`, which is in the post folder `folder`, and all its defaults.
    pub(super) fn with_file<T>(
        &self,
        reading: &Reading<'_>,
        folder: &str,
        document: &Document,
        work: impl FnOnce(&PostFile<'_>) -> T,
    ) -> T {
        let name = &document.source.name;
        let front = self.front_matter(document, reading.conventions);
        work(&PostFile {
            reading,
            path: &slug::nfc(name),
            folder,
            document,
            inherited: &self.inherited(name),
            front: &front,
            fields: reading.settings.field_keys.sort(&front),
            atom: atom_table::find(&front),
        })
    }

    fn inherited(&self, file: &str) -> Vec<&Document> {
        if self.folder_data.is_empty() {
            Vec::new()
        } else {
            folders_above(file)
                .filter_map(|folder| self.folder_data.get(folder))
                .collect()
        }
    }

    /// A post's own front matter, over the defaults that its generator gives it.
    pub(crate) fn front_matter<'a>(
        &'a self,
        document: &'a Document,
        conventions: &'a dyn Conventions,
    ) -> Layers<'a> {
        let file = &document.source.name;
        Layers(
            [document.root()]
                .into_iter()
                .chain(conventions.defaults(file, &self.inherited(file)))
                .collect(),
        )
    }
}

fn outcome_of(file: &PostFile<'_>, history: &History<'_>, findings: &mut Findings) -> Outcome {
    let document = file.document;
    if document.source.text[..document.body_start].contains('\\') {
        load::warn_of_escapes(document.root(), findings);
    }
    let outcome = resolve(file, history, findings);
    let is_open = matches!(&outcome, Ok(Outcome::Post(post) | Outcome::Undated(post)) if post.exposure != Exposure::Locked);
    if !is_open {
        findings.hide_source_lines();
    }
    let outcome = findings
        .keep(outcome)
        .unwrap_or(Outcome::LeftOut(Absence::Unusable, None));
    // An unfinished draft should not fail a strict build, unless it is unclear that it is one.
    if matches!(
        outcome,
        Outcome::LeftOut(Absence::Draft | Absence::Unlisted, _)
    ) {
        findings.retain(|found| found.code() == "bad-value");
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

/// Nearest first.
fn folders_above(file: &str) -> impl Iterator<Item = &str> {
    file.rmatch_indices('/').map(|(at, _)| &file[..at])
}

fn read_folder_data(
    reading: &Reading<'_>,
    found: &[Found<'_>],
    findings: &mut Findings,
) -> HashMap<String, Document> {
    let nearest: BTreeSet<&str> = found
        .iter()
        .map(|found| paths::folder_of(&found.file))
        .collect();
    let folders: BTreeSet<&str> = nearest
        .iter()
        .flat_map(|folder| folders_above(folder).chain([*folder]))
        .filter(|folder| !folder.is_empty())
        .collect();
    let read = |folder: &str| {
        let path = reading
            .conventions
            .folder_data(folder)
            .into_iter()
            .find(|path| {
                reading
                    .files
                    .locate(path)
                    .is_some_and(|place| reading.files.contains(&place))
            })?;
        let document = reading.files.read_data(&path, findings);
        Some((folder.to_owned(), findings.keep(document)?))
    };
    folders.into_iter().filter_map(read).collect()
}

//! All the posts of a site, read in parallel. Entry point: [`Catalog::read`].

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;

use super::batch::{self, batched};
use super::fingerprint::Fingerprint;
use super::post::{Absence, LeftOut, Post};
use super::reading::Reading;
use super::{history, load, resolve, walk};
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::Conventions;
use crate::syntax::data::{Document, Layers};
use crate::syntax::paths;

/// All the posts of a site.
pub(crate) struct Catalog {
    /// Newest first. Posts of the same instant are in the order of their files.
    pub posts: Vec<Post>,
    pub left_out: Vec<LeftOut>,
    folder_data: HashMap<String, Document>,
}

impl Catalog {
    pub(crate) fn read(reading: &Reading<'_>, findings: &mut Findings) -> Self {
        let Reading {
            files,
            folders,
            conventions,
            settings,
            drafts,
            ..
        } = *reading;
        let draft_folders = if drafts {
            walk::draft_folders(files, &folders.posts)
        } else {
            Vec::new()
        };
        let roots: Vec<&str> = folders
            .posts
            .iter()
            .chain(&draft_folders)
            .map(String::as_str)
            .collect();
        let found = walk::walk(files, conventions, &roots, drafts, findings);
        let mut catalog = Self {
            posts: Vec::new(),
            left_out: Vec::new(),
            folder_data: read_folder_data(reading, &found, findings),
        };

        // Filled and then collected in place, so that the posts are not held twice.
        let mut posts: Vec<Option<Post>> = found.par_iter().map(|_| None).collect();
        let batches = found
            .par_chunks(batch::SIZE)
            .zip(posts.par_chunks_mut(batch::SIZE))
            .with_max_len(1);
        let rests: Vec<_> = batches
            .map(|(found, posts)| catalog.read_batch(reading, found, posts))
            .collect();
        for (left_out, own) in rests {
            catalog.left_out.extend(left_out);
            findings.append(own);
        }
        #[expect(
            clippy::filter_map_identity,
            reason = "`flatten` does not collect in place"
        )]
        let posts = posts.into_iter().filter_map(|post| post).collect();
        catalog.posts = posts;
        if settings.updated_from_git {
            let edits = findings
                .keep(history::last_edits(files.root(), &folders.posts))
                .unwrap_or_default();
            catalog.posts.iter_mut().for_each(|post| {
                post.updated = post.updated.or_else(|| edits.get(&post.file).copied())
            });
        }
        rayon::join(
            || {
                catalog
                    .posts
                    .sort_by_cached_key(|post| std::cmp::Reverse(post.published))
            },
            || drop(found),
        );
        catalog
    }

    /// Gives each of `found` its place in `posts`, and returns those that are left out.
    fn read_batch(
        &self,
        reading: &Reading<'_>,
        found: &[walk::Found<'_>],
        posts: &mut [Option<Post>],
    ) -> (Vec<LeftOut>, Findings) {
        let (mut left_out, mut findings) = (Vec::new(), Findings::default());
        let contents = found.iter().map(|found| reading.files.read(&found.file));
        let contents = batched(contents, |bytes| bytes.as_ref().map_or(0, Vec::capacity));
        for ((found, bytes), post) in found.iter().zip(contents).zip(posts) {
            let (outcome, own) = self.read_one(reading, found, bytes);
            *post = outcome.map_err(|absent| left_out.push(absent)).ok();
            findings.append(own);
        }
        (left_out, findings)
    }

    fn read_one(
        &self,
        reading: &Reading<'_>,
        found: &walk::Found<'_>,
        bytes: Result<Vec<u8>, Diagnostic>,
    ) -> (Result<Post, LeftOut>, Findings) {
        let mut findings = Findings::default();
        let document = bytes.and_then(|bytes| {
            reading.split(
                load::decode(&found.file, bytes, &mut findings),
                &mut findings,
            )
        });
        let left_out = |reason, fingerprint| LeftOut {
            file: found.file.clone(),
            reason,
            fingerprint,
        };
        let Some(document) = findings.keep(document) else {
            return (Err(left_out(Absence::Unusable, None)), findings);
        };
        if document.source.text[..document.body_start].contains('\\') {
            load::warn_of_escapes(document.root(), &mut findings);
        }
        let inherited = self.inherited(&found.file);
        let front = self.front_matter(&document, reading.conventions);
        let fields = reading.settings.field_keys.sort(&front);
        let outcome = resolve::Resolver {
            reading,
            found,
            document: &document,
            inherited: &inherited,
            front: &front,
            fields,
            findings: &mut findings,
        }
        .resolve();
        // An unfinished draft should not fail a strict build, unless it is unclear that it is one.
        if matches!(outcome, Err(Absence::Draft | Absence::Unlisted)) {
            findings.retain(|found| found.code() == "bad-value");
        }
        (
            outcome.map_err(|reason| {
                left_out(
                    reason,
                    Some(Fingerprint::of("", document.body(), reading.known_sketch)),
                )
            }),
            findings,
        )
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

/// Nearest first.
fn folders_above(file: &str) -> impl Iterator<Item = &str> {
    file.rmatch_indices('/').map(|(at, _)| &file[..at])
}

fn read_folder_data(
    reading: &Reading<'_>,
    found: &[walk::Found<'_>],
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

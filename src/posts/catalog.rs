//! All the posts of a site. Entry points: [`Catalog::read_with_pages`] and, without them, `read`.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::atom_table;
use super::candidate::Origin;
use super::post::{LeftOut, Post};
use super::post_file::PostFile;
use super::reading::Reading;
use super::walk::Found;
use crate::diagnostic::Findings;
use crate::site::conventions::Conventions;
use crate::syntax::data::{Document, Layers};
use crate::syntax::date::Timestamp;
use crate::syntax::{paths, slug};

/// All the posts of a site.
pub(crate) struct Catalog {
    /// Newest first. Posts of the same instant are in the order of their files.
    pub posts: Vec<Post>,
    pub left_out: Vec<LeftOut>,
    /// The value of `posts` that would give these posts.
    pub post_folders: Vec<String>,
    /// The new `folder` lines for the lock. Only a build from the built site has them.
    pub found_folders: Option<BTreeMap<String, Option<Timestamp>>>,
    folder_data: HashMap<String, Document>,
}

impl Catalog {
    /// A catalog without posts, which holds the defaults that the folders of `found` give their
    /// posts.
    pub(super) fn empty(
        reading: &Reading<'_>,
        found: &[Found<'_>],
        findings: &mut Findings,
    ) -> Self {
        Self {
            posts: Vec::new(),
            left_out: Vec::new(),
            post_folders: reading.folders.posts.clone(),
            found_folders: None,
            folder_data: read_folder_data(reading, found, findings),
        }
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

/// The folders that hold `file`, the nearest first.
fn folders_above(file: &str) -> impl Iterator<Item = &str> {
    file.rmatch_indices('/').map(|(at, _)| &file[..at])
}

fn read_folder_data(
    reading: &Reading<'_>,
    found: &[Found<'_>],
    findings: &mut Findings,
) -> HashMap<String, Document> {
    let own = found
        .iter()
        .filter(|found| found.origin == Origin::PostFolder);
    let own: BTreeSet<&str> = own.map(|found| paths::folder_of(&found.file)).collect();
    let own: BTreeSet<&str> = own
        .iter()
        .flat_map(|folder| folders_above(folder).chain([*folder]))
        .collect();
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
        // A file of that name elsewhere in the site may be anything, and must not stop the build.
        let unsaid = &mut Findings::default();
        let findings = if own.contains(folder) {
            &mut *findings
        } else {
            unsaid
        };
        let document = reading.files.read_data(&path, findings);
        Some((folder.to_owned(), findings.keep(document)?))
    };
    folders.into_iter().filter_map(read).collect()
}

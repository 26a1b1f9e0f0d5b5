//! Posts whose faults must not stop the site's deployment. Entry point: [`Faults`].
//!
//! A fault may show as late as in rendering, when the feeds have been planned with the post. So a
//! build that fails because of a few posts is run again without them.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::diagnostic::{Diagnostic, Error, Findings, Severity};
use crate::identity::{Lock, Record};
use crate::posts::{Absence, Catalog, Exposure};
use crate::syntax::slug;

#[derive(Default)]
pub(crate) struct Faults {
    /// The files that the next run leaves out.
    files: BTreeSet<String>,
    /// Those of them that are password-protected.
    protected: BTreeSet<String>,
    /// The errors of earlier runs, as warnings.
    warnings: Vec<Diagnostic>,
    /// Every file that the latest run took for a post, published or not.
    /// It is `None` if faults must stop the build.
    all: Option<BTreeSet<String>>,
    /// The posts that the latest run could not render. The fault may be in another file.
    unrendered: Mutex<Vec<String>>,
}

impl Faults {
    pub(crate) fn never() -> Self {
        Self::default()
    }

    pub(crate) fn excusable() -> Self {
        Self {
            all: Some(BTreeSet::new()),
            ..Self::default()
        }
    }

    /// Takes the faulty posts out of `catalog`, and returns their records, which are to stay as
    /// they are.
    pub(crate) fn leave_out(
        &mut self,
        catalog: &mut Catalog,
        lock: &mut Lock,
        findings: &mut Findings,
    ) -> Vec<Record> {
        let files = catalog.posts.iter().map(|post| &post.file);
        let files = files.chain(catalog.left_out.iter().map(|left| &left.file));
        self.all = self.all.take().map(|_| files.cloned().collect());
        if self.files.is_empty() {
            return Vec::new();
        }
        for post in catalog
            .posts
            .extract_if(.., |post| self.files.contains(&post.file))
        {
            if post.exposure == Exposure::Protected {
                self.protected.insert(post.file.clone());
            }
            catalog.left_out.push(post.left_out(Absence::Unusable));
        }
        let is_faulty =
            |found: &Diagnostic| found.file().is_some_and(|file| self.files.contains(file));
        findings.retain(|found| found.severity() != Severity::Error || !is_faulty(found));
        self.warnings
            .iter()
            .for_each(|warning| findings.push(warning.clone()));
        for file in &self.files {
            let message = "this post is left out of atomgen's own feeds until its fault is corrected; \
                           the generator's feeds keep their text of it, unless it may be hidden";
            findings.push(Diagnostic::note("faulty-post", message).in_file(file));
        }
        let files: BTreeSet<_> = self.files.iter().map(|file| slug::nfc(file)).collect();
        let records = lock
            .records
            .extract_if(.., |record| files.contains(&*record.file));
        records.collect()
    }

    pub(super) fn is_protected(&self, file: &str) -> bool {
        self.protected.contains(file)
    }

    pub(super) fn add_unrendered(&self, file: &str) {
        self.unrendered().push(file.to_owned());
    }

    /// Whether a run without the posts that `error` is about may succeed.
    pub(crate) fn excuse(&mut self, error: &Error) -> bool {
        let all = self.all.take().unwrap_or_default();
        let errors = error.diagnostics().iter();
        let errors: Vec<_> = errors
            .filter(|found| found.severity() == Severity::Error)
            .collect();
        let before = self.files.len();
        let named = errors.iter().filter_map(|found| found.file());
        let named = named.filter(|file| all.contains(*file));
        self.files.extend(named.map(str::to_owned));
        let unrendered = std::mem::take(&mut *self.unrendered());
        self.files.extend(unrendered);
        let as_warning = |found: &Diagnostic| found.clone().with_severity(Severity::Warning);
        self.warnings.extend(errors.into_iter().map(as_warning));
        // What is wrong with most posts is a fault of the settings or of a template.
        let are_few = self.files.len() == 1 || self.files.len() * 2 <= all.len();
        self.all = Some(all);
        self.files.len() > before && are_few
    }

    fn unrendered(&self) -> MutexGuard<'_, Vec<String>> {
        self.unrendered
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

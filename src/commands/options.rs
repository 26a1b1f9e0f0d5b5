//! What a caller can choose about a build.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::callback::Callback;
use crate::syntax::date::Timestamp;

/// The site to work on, and what the flags of `atomgen build` would say.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The site's folder, which holds `atomgen.toml` or the generator's configuration.
    pub root: PathBuf,
    /// Write nothing, and only report what would change.
    pub check: bool,
    /// Include drafts. This makes a preview, and needs `output`.
    pub drafts: bool,
    /// Treat warnings as errors.
    pub strict: bool,
    /// The time that decides what is still in the future. One ahead of the clock makes a preview.
    pub now: Option<Timestamp>,
    /// An address for links in place of the configured one. This makes a preview.
    pub url: Option<String>,
    /// The output folder in place of the configured one, relative to `root`.
    pub output: Option<PathBuf>,
    /// The folder of the built site, relative to `root`. Links and bodies then come from its pages,
    /// as with `find = true` under `[built]`.
    pub built: Option<PathBuf>,
    /// The PEM text of the signing key, in place of the configured file.
    pub sign_key: Option<Vec<u8>>,
    /// Warn if git does not track the lock, or has one that is behind the posts, as matters on a
    /// machine that is thrown away afterwards.
    pub ci: bool,
    /// Called from any thread with the number of posts that are done and the number of all.
    /// [`Options::on_progress`] takes a closure.
    pub progress: Option<fn(usize, usize)>,
    on_progress: Option<Callback<Progress>>,
}

type Progress = dyn Fn(usize, usize) + Send + Sync;

impl Options {
    /// A plain build of the site in `root`.
    pub fn new(root: impl Into<PathBuf>) -> Self {
        let root = root.into();
        Self {
            root,
            check: false,
            drafts: false,
            strict: false,
            now: None,
            url: None,
            output: None,
            built: None,
            sign_key: None,
            ci: false,
            progress: None,
            on_progress: None,
        }
    }

    /// Has `report` called as [`Options::progress`] is.
    pub fn on_progress(
        &mut self,
        report: impl Fn(usize, usize) + Send + Sync + 'static,
    ) -> &mut Self {
        self.on_progress = Some(Callback::new(Arc::new(report)));
        self
    }

    pub(super) fn report_progress(&self, done: usize, all: usize) {
        if let Some(report) = self.progress {
            report(done, all);
        }
        if let Some(report) = &self.on_progress {
            report(done, all);
        }
    }
}

/// Leaves out the key.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("root", &self.root)
            .field("check", &self.check)
            .field("drafts", &self.drafts)
            .field("strict", &self.strict)
            .field("now", &self.now)
            .field("url", &self.url)
            .field("output", &self.output)
            .field("built", &self.built)
            .field("ci", &self.ci)
            .finish_non_exhaustive()
    }
}

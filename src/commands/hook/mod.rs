//! The git pre-commit hook: [`install`] it, and git calls [`run`] and then [`after_commit`].

mod index;
mod install;
mod locks;
mod merging;
mod outdated;
mod scheduled;
mod stage;

use std::sync::OnceLock;

use crate::commands::build::{Pipeline, Report};
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::identity::Record;
use crate::publish::output::WriteLock;
use crate::site::files::SiteFiles;
use crate::site::git::Repository;
use crate::site::settings;
use crate::site::settings::Keys;
use crate::syntax::paths;
use index::Index;
pub use install::{Installed, install};
use merging::MergeRules;
pub use stage::after_commit;

/// What [`run`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HookReport {
    /// The build from what is staged.
    pub build: Report,
    /// Generated files that differed from git's index, by their paths from the repository's top.
    pub outdated: Vec<String>,
    /// The git object to stage as the lock, if the file also names posts that are not in this
    /// commit. `git update-index --cacheinfo` takes it.
    pub lock_object: Option<String>,
}

/// Builds from what is staged, so that unstaged edits and untracked posts play no part.
///
/// With `stage`, and without [`Options::check`], the generated files are then staged too. Those
/// that git ignores never are.
///
/// # Errors
///
/// As for [`build`](crate::build()), or if the site is not in a git repository.
pub fn run(options: &Options, stage: bool) -> Result<HookReport, Error> {
    if options.drafts || options.url.is_some() {
        return Err(Diagnostic::usage("a preview cannot be committed")
            .with_help("leave out --drafts and --url")
            .into());
    }
    with_threads(|| {
        let (on_disk, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let repository = Repository::around(on_disk.root())?;
        let write_lock = WriteLock::acquire(&on_disk)?;
        let shadow = write_lock.temporary().join("staged");
        let mut index = Index::new(&repository, &on_disk, &shadow);
        let files = on_disk.as_staged(index.read()?);
        if on_disk.is_file(settings::FILE) && !files.is_file(settings::FILE) {
            return Err(settings_not_staged(&repository).into());
        }
        let site = Site::open(&files, options, Keys::Needed, &mut findings)?;
        let folders = &site.settings.folders;
        let stored = locks::read(&files, &mut findings);
        let mut stored = findings.require(stored)?;
        if site.keeps_only_lock() {
            let shadow = write_lock.temporary().join("committed");
            scheduled::catch_up(&repository, &on_disk, &shadow, options, &mut stored.lock);
        }
        let found_folders = stored.lock.post_folders.keys();
        index.include(
            folders
                .posts
                .iter()
                .chain(found_folders)
                .chain(&folders.statics),
        )?;

        // A build by hand may have put posts into the lock that this commit does not have.
        let committed = OnceLock::new();
        let is_uncommitted = |record: &Record| {
            let committed = || committed.get_or_init(|| locks::committed_ids(&repository));
            // The commit has such a post, although only a build with its page can date it.
            let is_dated_by_page = record.state.is_published() && files.is_file(&record.file);
            on_disk.is_file(&record.file)
                && !is_dated_by_page
                && !committed().contains(record.id.as_str())
        };
        let pipeline = Pipeline {
            site: &site,
            options,
            write_lock: if options.check {
                None
            } else {
                Some(&write_lock)
            },
            set_aside: &is_uncommitted,
        };
        let built = pipeline.run(stored, findings)?;

        let outdated = outdated::outdated(&repository, &files, &folders.output, &built)?;
        let mut lock_object = None;
        if !options.check {
            if let Some(text) = &built.partial_lock {
                lock_object = Some(stage::store(&repository, text)?);
            }
            if stage {
                stage::stage(
                    &repository,
                    on_disk.root(),
                    &outdated,
                    lock_object.as_deref(),
                )?;
            }
            // A commit is right without these rules, so nothing about them may stop it.
            let _ = MergeRules::read(&repository).and_then(|rules| rules.refresh(&site.settings));
        }
        Ok(HookReport {
            build: built.report,
            outdated,
            lock_object,
        })
    })
}

fn settings_not_staged(repository: &Repository) -> Diagnostic {
    let message = "this file is not staged, and the hook builds only from what is";
    let path = paths::join(&repository.site, settings::FILE);
    Diagnostic::error("not-staged", message)
        .in_file(settings::FILE)
        .with_help(format!("run `git add {path}`"))
}

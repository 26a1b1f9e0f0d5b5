//! The git pre-commit hook: [`install`] it, and git calls [`run`] and then [`after_commit`].

mod index;
mod install;

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::Path;
use std::sync::OnceLock;

use crate::commands::build::{Built, Pipeline, Report};
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::identity::{LOCK_FILE, Record, StoredLock};
use crate::publish::output::{WriteLock, is_owned};
use crate::site::files::{SCRATCH, SiteFiles};
use crate::site::git;
use crate::site::settings;
use crate::syntax::paths;
use index::Repository;
pub use install::{Installed, install};

/// The paths whose entries in the real index are stale once the commit is made.
const REFRESH: &str = "refresh";

/// What [`run`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HookReport {
    /// The build from what is staged.
    pub build: Report,
    /// Generated files that differed from git's index, by their paths from the repository's top.
    pub outdated: Vec<String>,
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
        let files = on_disk.as_staged(repository.staged(&write_lock.temporary().join("staged"))?);
        if on_disk.is_file(settings::FILE) && !files.is_file(settings::FILE) {
            let fault = Diagnostic::error(
                "not-staged",
                "this file is not staged, and the hook builds only from what is",
            )
            .in_file(settings::FILE);
            return Err(fault
                .with_help(format!(
                    "run `git add {}`",
                    repository.path_of(settings::FILE).unwrap_or_default()
                ))
                .into());
        }
        let site = Site::open(&files, options, false, &mut findings)?;
        let stored = read_locks(&files, &mut findings);
        let stored = findings.require(stored)?;

        // A build by hand may have locked posts that this commit does not have.
        let committed = OnceLock::new();
        let is_uncommitted = |record: &Record| {
            on_disk.is_file(&record.file)
                && !committed
                    .get_or_init(|| committed_ids(&repository))
                    .contains(record.id.as_str())
        };
        let write_lock = if options.check {
            None
        } else {
            Some(&write_lock)
        };
        let built = Pipeline {
            site: &site,
            options,
            write_lock,
            set_aside: &is_uncommitted,
        }
        .run(stored, findings)?;

        let outdated = outdated(&repository, &site, &built)?;
        if stage && !options.check {
            let lock = repository.path_of(LOCK_FILE).unwrap_or_default();
            let partial_lock = built
                .partial_lock
                .as_deref()
                .map(|text| (lock.as_str(), text));
            repository.stage(&outdated, partial_lock)?;
            remember_for_refresh(on_disk.root(), &outdated, &lock)?;
        }
        Ok(HookReport {
            build: built.report,
            outdated,
        })
    })
}

/// The working tree's lock, which may have ids that are nowhere else, and what only the staged one has.
fn read_locks(files: &SiteFiles, findings: &mut Findings) -> Result<StoredLock, Diagnostic> {
    let mut stored = StoredLock::read(&files.on_disk(LOCK_FILE), findings)?;
    if let Some(staged) = files
        .locate(LOCK_FILE)
        .filter(|staged| *staged != files.on_disk(LOCK_FILE))
    {
        match StoredLock::read(&staged, &mut Findings::default()) {
            Ok(staged) => stored.lock.learn_from(staged.lock),
            Err(fault) if !stored.exists() => return Err(fault),
            // The working tree has the repaired one.
            Err(_) => {}
        }
    }
    Ok(stored)
}

fn committed_ids(repository: &Repository) -> HashSet<String> {
    let bytes = repository.path_of(LOCK_FILE).and_then(|path| {
        repository
            .git()
            .run(&["cat-file", "blob", &format!("HEAD:{path}")], b"")
            .ok()
    });
    let stored =
        bytes.and_then(|bytes| StoredLock::from_bytes(bytes, &mut Findings::default()).ok());
    stored
        .into_iter()
        .flat_map(|stored| stored.lock.records)
        .map(|record| record.id.to_string())
        .collect()
}

fn outdated(
    repository: &Repository,
    site: &Site<'_>,
    built: &Built,
) -> Result<Vec<String>, Diagnostic> {
    let Some(staged) = site.files.staged() else {
        return Ok(Vec::new());
    };
    let differs = |path: &str| !staged.listed.contains(path) || staged.shadowed.contains(path);
    let mut paths = BTreeSet::new();
    if !built.report.preview
        && (built.report.written.iter().any(|path| path == LOCK_FILE) || differs(LOCK_FILE))
    {
        paths.insert(LOCK_FILE.to_owned());
    }
    let folder = repository
        .site_path_of(&site.settings.folders.output.location)
        .filter(|folder| {
            !staged
                .opaque
                .iter()
                .any(|inner| inner == folder || paths::is_below(folder, inner))
        });
    if let Some(folder) = folder {
        let in_site = |path: &String| {
            if folder.is_empty() {
                path.clone()
            } else {
                format!("{folder}/{path}")
            }
        };
        let stale = built
            .changes
            .unchanged
            .iter()
            .filter(|path| differs(&in_site(path)));
        let (tracked, untracked): (Vec<_>, Vec<_>) = built
            .changes
            .written
            .iter()
            .chain(stale)
            .partition(|path| staged.listed.contains(&in_site(path)));
        paths.extend(tracked.into_iter().map(in_site));

        // One file speaks for each owned folder, or an ignored output would be asked about file by file.
        let kind = |path: &'_ str| {
            settings::OWNED_FOLDERS
                .into_iter()
                .find(|owned| paths::is_below(path, owned))
                .unwrap_or(path)
                .to_owned()
        };
        let samples: std::collections::BTreeMap<String, String> = untracked
            .iter()
            .filter_map(|path| Some((kind(path), repository.path_of(&in_site(path))?)))
            .collect();
        let ignored = repository.ignored(samples.values())?;
        paths.extend(
            untracked
                .into_iter()
                .filter(|path| {
                    samples
                        .get(&kind(path))
                        .is_some_and(|sample| !ignored.contains(sample))
                })
                .map(in_site),
        );

        let wanted: HashSet<&str> = built
            .changes
            .written
            .iter()
            .chain(&built.changes.unchanged)
            .map(String::as_str)
            .collect();
        let is_surplus = |path: &&String| {
            paths::strip_folder(path, &folder)
                .is_some_and(|inner| is_owned(inner) && !wanted.contains(inner))
        };
        paths.extend(staged.listed.iter().filter(is_surplus).cloned());
    }
    Ok(paths
        .iter()
        .filter_map(|path| repository.path_of(path))
        .collect())
}

/// `git commit PATH` commits from an index of its own, and leaves the real one as it was.
fn remember_for_refresh(root: &Path, outdated: &[String], lock: &str) -> Result<(), Diagnostic> {
    let list = root.join(SCRATCH).join(REFRESH);
    let _ = fs::remove_file(&list);
    let index = std::env::var("GIT_INDEX_FILE").unwrap_or_default();
    if !paths::name_of(&index).contains("next-index") {
        return Ok(());
    }
    fs::write(list, format!("{}\0{lock}", outdated.join("\0")))
        .map_err(|cause| Diagnostic::io("write to this folder", SCRATCH, &cause))
}

/// Brings git's index up to date with the generated files of a commit made by `git commit PATH`.
///
/// # Errors
///
/// If git fails.
pub fn after_commit(root: &Path) -> Result<(), Error> {
    let files = SiteFiles::open(root)?;
    let list = files.root().join(SCRATCH).join(REFRESH);
    let Ok(paths) = fs::read(&list) else {
        return Ok(());
    };
    Repository::around(files.root())?.reset_to_head(&git::fields(&paths).collect())?;
    Ok(fs::remove_file(list)
        .map_err(|cause| Diagnostic::io("write to this folder", SCRATCH, &cause))?)
}

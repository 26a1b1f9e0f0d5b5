//! Posts that a host has published since the last commit. Entry point: [`catch_up`].
//!
//! A post that is dated ahead is not in the lock. Once its date has come, a host publishes it with
//! the id that the last commit gives it, and throws its own lock away. The next commit may rename
//! the post, correct its date or change the site's address, so the hook first gives it that same id.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::index::Index;
use crate::commands::open_site::Site;
use crate::commands::options::Options;
use crate::diagnostic::Findings;
use crate::identity::Lock;
use crate::publish::replace::Faults;
use crate::site::files::{SiteFiles, Staged};
use crate::site::git::{self, Repository};
use crate::site::settings::Keys;
use crate::syntax::{paths, slug};

/// The endings of the files that may hold a generator's configuration.
const CONFIGURATION: [&str; 9] = [
    "toml", "yml", "yaml", "json", "js", "mjs", "cjs", "ts", "py",
];

/// Adds to `lock` the posts that it lacks and that the last commit would publish today. `shadow` is
/// a temporary folder. Whatever goes wrong here, the commit goes on as if there were none.
pub(super) fn catch_up(
    repository: &Repository,
    on_disk: &SiteFiles,
    shadow: &Path,
    options: &Options,
    lock: &mut Lock,
) -> Option<()> {
    let command = "diff-index -z --cached --name-status --no-renames HEAD";
    let command: Vec<&str> = command.split(' ').collect();
    let listing = repository.git().run(&command, b"").ok()?;
    let changes: Vec<&str> = git::fields(&listing).collect();
    let changes = changes.as_chunks().0;

    let known: HashSet<&str> = lock.records.iter().map(|record| &*record.file).collect();
    let may_change_an_id = |[status, path]: &[&str; 2]| {
        let file = repository.site_path(path);
        let is_unknown_post = paths::is_markdown(path) && !known.contains(&*slug::nfc(&file));
        *status != "A" && (is_unknown_post || is_configuration(path))
    };
    if lock.records.is_empty() || !changes.iter().any(may_change_an_id) {
        return None;
    }

    let mut view = Index::new(repository, on_disk, shadow).read().ok()?;
    for [status, path] in changes {
        if *status == "A" {
            view.listed.remove(&repository.site_path(path));
        } else if paths::is_markdown(path) || is_configuration(path) {
            restore(repository, path, shadow, &mut view)?;
        }
    }
    let (files, findings) = (on_disk.as_staged(view), &mut Findings::default());
    let site = Site::open(&files, options, Keys::Unneeded, findings).ok()?;
    let (catalog, faults) = (site.read_posts(lock, findings), Faults::never());
    let mut assignment = site.assign_ids(&catalog, lock.clone(), findings);
    site.plan_edits(&catalog, &mut assignment, &faults, findings);
    let due = assignment
        .posts
        .into_iter()
        .filter(|tracked| tracked.is_new);
    lock.records.extend(due.map(|tracked| tracked.record));
    Some(())
}

fn is_configuration(path: &str) -> bool {
    CONFIGURATION.contains(&paths::split_extension(path).1)
}

/// Puts the last commit's form of a file into `view`. `path` is from the repository's top.
fn restore(repository: &Repository, path: &str, shadow: &Path, view: &mut Staged) -> Option<()> {
    let object = format!("HEAD:{path}");
    let bytes = repository.git().run(&["cat-file", "blob", &object], b"");
    fs::create_dir_all(shadow.join(paths::folder_of(path))).ok()?;
    // The staged form that may be there could be a symbolic link.
    let _ = fs::remove_file(shadow.join(path));
    fs::write(shadow.join(path), bytes.ok()?).ok()?;
    view.listed.insert(repository.site_path(path));
    view.shadowed.insert(repository.site_path(path));
    Some(())
}

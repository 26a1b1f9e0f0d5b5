//! Writes the hook scripts, and never touches one that someone else wrote.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::index::Repository;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::identity::LOCK_FILE;
use crate::site::conventions::Configuration;
use crate::site::files::SiteFiles;
use crate::site::{generators, settings};
use crate::syntax::paths;

const HEADER: &str =
    "#!/bin/sh\n# Written by `atomgen hook install`. Delete this file to uninstall it.\n";

/// The hooks that [`install`] put in place or found there.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Installed {
    /// The scripts that now run atomgen.
    pub hooks: Vec<PathBuf>,
    /// A warning if the post-commit hook is someone else's, or if there is no site yet.
    pub diagnostics: Vec<Diagnostic>,
}

fn shell_word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// Installs the pre-commit and post-commit hooks for the site in `root`.
///
/// They run `atomgen` from the `PATH`, or else from `program_folder`, since graphical git clients
/// often have another `PATH` than a shell does.
///
/// # Errors
///
/// If another pre-commit hook is there; the error gives the line to add to it. If the site is not
/// in a git repository.
pub fn install(root: &Path, program_folder: Option<&Path>) -> Result<Installed, Error> {
    let files = SiteFiles::open(root)?;
    let repository = Repository::around(files.root())?;
    let git = repository.git();
    let folder = repository
        .top
        .join(git.line(&["rev-parse", "--git-path", "hooks"])?);
    let is_private = folder.starts_with(
        repository
            .top
            .join(git.line(&["rev-parse", "--git-common-dir"])?),
    );
    let is_global = !is_private && !folder.starts_with(&repository.top);

    // Branches without the site, and other repositories with the same hooks, must still commit.
    let marks = [settings::FILE, LOCK_FILE];
    let test = marks
        .map(|mark| {
            format!(
                "[ -e {} ]",
                shell_word(&format!("./{}", paths::join(&repository.site, mark)))
            )
        })
        .join(" || ");
    let is_marked = marks.iter().any(|mark| files.is_file(mark));
    let is_site = is_marked || generators::detect(&files).configuration != Configuration::None;
    let is_guarded = is_global || is_marked || !is_site;
    let program = if repository.site.is_empty() {
        "atomgen".to_owned()
    } else {
        format!(
            "atomgen -C {}",
            shell_word(&format!("./{}", repository.site))
        )
    };
    // A path of this machine has no place in a hook that is itself committed.
    let fallback = program_folder
        .and_then(Path::to_str)
        .filter(|_| is_private || is_global)
        .map(|folder| format!("PATH=\"$PATH\":{}\n", shell_word(folder)));

    let (mut hooks, mut findings) = (Vec::new(), Findings::default());
    if !is_site {
        let warning = Diagnostic::warning(
            "no-site",
            "there is no site in this folder, so the hook will do nothing",
        );
        findings.push(warning.with_help(
            "install it in the folder that has atomgen.toml, or run `atomgen init` here",
        ));
    }
    for (name, action) in [("pre-commit", "run"), ("post-commit", "after-commit")] {
        let (location, command) = (folder.join(name), format!("{program} hook {action}"));
        let shown = paths::relative(&location, files.root())
            .unwrap_or_else(|| location.display().to_string());
        let lines = if is_guarded {
            format!("if {test}; then\n  {command} || exit\nfi\n")
        } else {
            format!("{command} || exit\n")
        };
        let existing = location.symlink_metadata().is_ok().then(|| {
            String::from_utf8_lossy(&fs::read(&location).unwrap_or_default()).into_owned()
        });
        let addition = match existing {
            Some(script)
                if script
                    .lines()
                    .any(|line| line.contains(&command) && !line.trim_start().starts_with('#')) =>
            {
                String::new()
            }
            Some(script) if script.starts_with(HEADER) => lines,
            Some(_) => {
                let fault = Diagnostic::error(
                    "hook-exists",
                    format!("there is a {name} hook already, and it was left as it is"),
                );
                let fault = fault
                    .in_file(shown)
                    .with_help(format!("add this line to it: {command} || exit"));
                if name == "pre-commit" {
                    return Err(fault
                        .with_help(format!(
                            "add `{command} || exit` to it, and `{program} hook after-commit` to the post-commit hook"
                        ))
                        .into());
                }
                findings.tolerate::<()>(Err(fault));
                continue;
            }
            None => format!("{HEADER}{}{lines}", fallback.as_deref().unwrap_or("")),
        };
        if !addition.is_empty() {
            append_to_script(&location, &addition)
                .map_err(|cause| Diagnostic::io("write this hook", shown, &cause))?;
        }
        hooks.push(location);
    }
    Ok(Installed {
        hooks,
        diagnostics: findings.into_vec(),
    })
}

fn append_to_script(location: &Path, text: &str) -> io::Result<()> {
    location.parent().map(fs::create_dir_all).transpose()?;
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    options
        .create(true)
        .append(true)
        .open(location)?
        .write_all(text.as_bytes())
}

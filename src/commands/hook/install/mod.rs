//! Writes the hook scripts, and never touches one that someone else wrote.

mod managers;
mod script;

use std::path::{Path, PathBuf};

use super::merging::MergeRules;
use crate::diagnostic::{Diagnostic, Error, Findings, Severity};
use crate::identity::LOCK_FILE;
use crate::site::conventions::Configuration;
use crate::site::files::SiteFiles;
use crate::site::git::Repository;
use crate::site::settings::{Keys, Overrides, Settings};
use crate::site::{generators, settings};
use crate::syntax::paths;
use managers::Manager;
use script::{HEADER, mentions, shell_word};

/// The files by which a script knows that the site is on this branch.
const MARKS: [&str; 2] = [settings::FILE, LOCK_FILE];

/// The hooks that [`install`] put in place or found there.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Installed {
    /// The scripts that now run atomgen.
    pub hooks: Vec<PathBuf>,
    /// A warning if the post-commit hook is someone else's, or if there is no site yet.
    pub diagnostics: Vec<Diagnostic>,
}

/// Installs the pre-commit and post-commit hooks for the site in `root`, and tells git how to
/// merge the generated files.
///
/// They run `atomgen` from the `PATH`, or else from `program_folder`, since graphical git clients
/// often have another `PATH` than a shell does.
///
/// # Errors
///
/// If another pre-commit hook is there, or a program that manages hooks; the error names the file
/// and the line to add to it. If the site is not in a git repository.
pub fn install(root: &Path, program_folder: Option<&Path>) -> Result<Installed, Error> {
    let files = SiteFiles::open(root)?;
    let repository = Repository::around(files.root())?;
    let folder = HookFolder::of(&repository)?;
    let program = match repository.site.as_str() {
        "" => "atomgen".to_owned(),
        site => format!("atomgen -C {}", shell_word(&format!("./{site}"))),
    };
    if let Some(manager) = Manager::find(&repository.top, &folder.location, &program) {
        if !manager.is_set_up {
            let file = shown(&repository, &manager.configuration);
            return Err(manager.refusal(file).into());
        }
        install_merge_rules(&files, &repository)?;
        return Ok(Installed {
            hooks: vec![manager.configuration],
            diagnostics: Vec::new(),
        });
    }

    let is_marked = MARKS.iter().any(|mark| files.is_file(mark));
    let is_site = is_marked || generators::detect(&files).configuration != Configuration::None;
    let scripts = Scripts {
        repository: &repository,
        folder: &folder.location,
        program: &program,
        // Branches without the site, and other repositories with the same hooks, must still commit.
        is_guarded: folder.scope == Scope::Global || is_marked || !is_site,
        path_line: match folder.scope {
            // A path of this machine has no place in a hook that is itself committed.
            Scope::Committed => None,
            Scope::Private | Scope::Global => program_folder.and_then(script::path_line),
        },
    };
    let mut installed = scripts.install()?;
    install_merge_rules(&files, &repository)?;
    if !is_site {
        installed.diagnostics.push(no_site());
    }
    if folder.scope == Scope::Private && repository.top.join(".husky").is_dir() {
        installed.diagnostics.push(husky_to_come());
    }
    Ok(installed)
}

fn install_merge_rules(files: &SiteFiles, repository: &Repository) -> Result<(), Diagnostic> {
    let overrides = Overrides {
        keys: Keys::Unneeded,
        ..Overrides::default()
    };
    let settings = Settings::load(files, overrides, &mut Findings::default());
    MergeRules::read(repository)?.install(settings.ok().as_ref())
}

/// Where the user's own hook scripts are.
struct HookFolder {
    location: PathBuf,
    scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// In `.git`.
    Private,
    /// In the working tree.
    Committed,
    /// Outside the repository, and so shared with others.
    Global,
}

impl HookFolder {
    fn of(repository: &Repository) -> Result<Self, Diagnostic> {
        let (git, top) = (repository.git(), &repository.top);
        let hooks = top.join(git.line(&["rev-parse", "--git-path", "hooks"])?);
        let private = top.join(git.line(&["rev-parse", "--git-common-dir"])?);
        let location = managers::husky_scripts(&hooks).unwrap_or(&hooks).to_owned();
        let scope = if location.starts_with(private) {
            Scope::Private
        } else if location.starts_with(top) {
            Scope::Committed
        } else {
            Scope::Global
        };
        Ok(Self { location, scope })
    }
}

struct Scripts<'a> {
    repository: &'a Repository,
    folder: &'a Path,
    /// The shell command that starts atomgen for this site.
    program: &'a str,
    /// Whether a script first tests that the site is there.
    is_guarded: bool,
    path_line: Option<String>,
}

impl Scripts<'_> {
    fn install(&self) -> Result<Installed, Diagnostic> {
        let (before, after) = (
            self.folder.join("pre-commit"),
            self.folder.join("post-commit"),
        );
        if !self.add(&before, "run")? {
            let help = format!(
                "add `{} hook run || exit` to it, before any `exit` or `exec`, and run this again",
                self.program
            );
            return Err(self.taken(&before, "pre-commit").with_help(help));
        }
        let (mut hooks, mut diagnostics) = (vec![before], Vec::new());
        if self.add(&after, "after-commit")? {
            hooks.push(after);
        } else {
            diagnostics.push(self.post_commit_taken(&after));
        }
        Ok(Installed { hooks, diagnostics })
    }

    /// Makes the script run `atomgen hook ACTION`. Returns false if it is not ours to change.
    fn add(&self, location: &Path, action: &str) -> Result<bool, Diagnostic> {
        let command = format!("{} hook {action}", self.program);
        let start = match script::read(location) {
            Some(text) if mentions(&text, &command) => return Ok(true),
            // A committed script may have been checked out with Windows line ends.
            Some(text) if text.replace('\r', "").starts_with(HEADER) => String::new(),
            Some(_) => return Ok(false),
            None => [HEADER, self.path_line.as_deref().unwrap_or("")].concat(),
        };
        script::append(location, &(start + &self.lines(&command))).map_err(|cause| {
            Diagnostic::io("write this hook", shown(self.repository, location), &cause)
        })?;
        Ok(true)
    }

    fn lines(&self, command: &str) -> String {
        if !self.is_guarded {
            return format!("{command} || exit\n");
        }
        let tests = MARKS.map(|mark| {
            let path = paths::join(&self.repository.site, mark);
            format!("[ -e {} ]", shell_word(&format!("./{path}")))
        });
        format!("if {}; then\n  {command} || exit\nfi\n", tests.join(" || "))
    }

    fn taken(&self, location: &Path, name: &str) -> Diagnostic {
        let message = format!("there is a {name} hook already, and it was left as it is");
        Diagnostic::error("hook-exists", message).in_file(shown(self.repository, location))
    }

    /// Every commit is right without this hook, so the install goes on.
    fn post_commit_taken(&self, location: &Path) -> Diagnostic {
        // Git LFS puts one in every repository that uses it, and complains if that is changed.
        let is_lfs =
            script::read(location).is_some_and(|text| mentions(&text, "git lfs post-commit"));
        let severity = if is_lfs {
            Severity::Note
        } else {
            Severity::Warning
        };
        self.taken(location, "post-commit")
            .with_severity(severity)
            .with_help(format!(
                "after `git commit PATH`, the feed shows as changed until the next commit; to \
                 avoid that, add `{} hook after-commit` to it",
                self.program
            ))
    }
}

/// How messages call a file: from the site's folder, if it is in the repository.
fn shown(repository: &Repository, location: &Path) -> String {
    match paths::relative(location, &repository.top) {
        Some(path) => repository.site_path(&path),
        None => location.display().to_string(),
    }
}

fn no_site() -> Diagnostic {
    let message = "there is no site in this folder, so the hook will do nothing";
    Diagnostic::warning("no-site", message)
        .with_help("install it in the folder that has atomgen.toml, or run `atomgen init` here")
}

fn husky_to_come() -> Diagnostic {
    let message = "this repository uses husky, and git will pass these hooks by once it is set up";
    Diagnostic::warning("hook-manager", message)
        .with_help("run `npm install`, and then `atomgen hook install` again")
}

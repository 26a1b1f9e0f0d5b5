//! Tells git how to merge the generated files, so that two writers never resolve one by hand.
//!
//! The lock keeps the lines of both sides, which the next build sorts out. Any other generated
//! file stays as one side has it: whole and valid, and written anew by the next commit. The rules
//! live in `.git`, as the hooks do, so they also hold on branches that are older than they are.

use std::fs;
use std::io;
use std::path::PathBuf;

use crate::built::feeds::XML_MARK;
use crate::diagnostic::Diagnostic;
use crate::identity::LOCK_FILE;
use crate::publish::formats::html;
use crate::publish::output::LIST_PATH;
use crate::site::git::Repository;
use crate::site::settings::{OPML_PATH, OWNED_FOLDERS, PAGE_PATH, PageSource, Settings};
use crate::syntax::paths;

/// git's own driver, which keeps the lines of both sides.
const BOTH_SIDES: &str = "union";
const ONE_SIDE: &str = "atomgen";
/// For HTML, since pages that people wrote lie among ours.
const ONE_SIDE_IF_OURS: &str = "atomgen-page";

/// A driver that leaves `%A` alone keeps the side that is checked out. It needs no atomgen, which
/// a graphical git client may not find.
const KEEP_ONE_SIDE: &str = "echo atomgen: the next commit brings %P up to date >&2";

/// The rules for one site in the repository's private `info/attributes`.
pub(super) struct MergeRules<'a> {
    repository: &'a Repository,
    location: PathBuf,
    /// The whole file, which may have other people's lines too.
    text: String,
}

impl<'a> MergeRules<'a> {
    pub(super) fn read(repository: &'a Repository) -> Result<Self, Diagnostic> {
        let question = ["rev-parse", "--git-path", "info/attributes"];
        let location = repository.top.join(repository.git().line(&question)?);
        let text = match fs::read_to_string(&location) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(String::new()),
            other => other,
        };
        let text =
            text.map_err(|cause| Diagnostic::io("read this file", location.display(), &cause))?;
        Ok(Self {
            repository,
            location,
            text,
        })
    }

    /// Without `settings`, only the lock has a rule until the next commit.
    pub(super) fn install(&self, settings: Option<&Settings>) -> Result<(), Diagnostic> {
        let has_mark = format!("grep -q -F -e '{}' -e '{XML_MARK}'", html::MARK);
        let for_pages = format!(
            "if {has_mark} %A && {has_mark} %B; then {KEEP_ONE_SIDE}; \
             else git merge-file -L ours -L base -L theirs %A %O %B; fi"
        );
        for (name, command) in [(ONE_SIDE, KEEP_ONE_SIDE), (ONE_SIDE_IF_OURS, &for_pages)] {
            let key = format!("merge.{name}.driver");
            self.repository
                .git()
                .run(&["config", "--local", &key, command], b"")?;
        }
        let (before, after) = self.around_own_lines().unwrap_or((&self.text, ""));
        self.write(before, settings, after)
    }

    /// Follows the settings, if the rules have been installed.
    pub(super) fn refresh(&self, settings: &Settings) -> Result<(), Diagnostic> {
        match self.around_own_lines() {
            Some((before, after)) => self.write(before, Some(settings), after),
            None => Ok(()),
        }
    }

    fn first_and_last_line(&self) -> [String; 2] {
        let site = format!("./{}", self.repository.site.escape_debug());
        ["Start", "End"].map(|edge| format!("# {edge} of atomgen's merge rules for {site}\n"))
    }

    fn around_own_lines(&self) -> Option<(&str, &str)> {
        let [first, last] = self.first_and_last_line();
        let (before, rest) = self.text.split_once(&first)?;
        Some((before, rest.split_once(&last)?.1))
    }

    fn write(
        &self,
        before: &str,
        settings: Option<&Settings>,
        after: &str,
    ) -> Result<(), Diagnostic> {
        let [first, last] = self.first_and_last_line();
        let is_at_line_start = before.is_empty() || before.ends_with('\n');
        let mut text = [before, if is_at_line_start { "" } else { "\n" }, &first].concat();
        let lock = literal(&paths::join(&self.repository.site, LOCK_FILE));
        let generated = settings.map_or_else(Vec::new, |settings| self.for_output(settings));
        for (pattern, driver) in [(lock, BOTH_SIDES)].into_iter().chain(generated) {
            text += &format!("{} merge={driver}\n", in_quotes(&format!("/{pattern}")));
        }
        text.extend([&last, after]);
        if text == self.text {
            return Ok(());
        }
        fs::create_dir_all(self.location.with_file_name(""))
            .and_then(|()| fs::write(&self.location, text))
            .map_err(|cause| Diagnostic::io("write this file", self.location.display(), &cause))
    }

    /// Patterns from the repository's top, each with its driver.
    fn for_output(&self, settings: &Settings) -> Vec<(String, &'static str)> {
        let keeps_only_lock = settings.built.as_ref().is_some_and(|built| built.find);
        let output = self
            .repository
            .site_path_of(&settings.folders.output.location);
        let output = output.and_then(|folder| self.repository.path_of(&folder));
        let Some(output) = output.filter(|_| !keeps_only_lock) else {
            return Vec::new();
        };
        let in_output = |path: &str| literal(&paths::join(&output, path));
        let feed = &settings.feed;
        let mut feeds: Vec<String> = feed.files().map(in_output).collect();
        feeds.extend(OWNED_FOLDERS.map(|folder| in_output(folder) + "/**/*.atom"));
        let rules = feed.paths.values();
        feeds.extend(rules.map(|rule| in_output(rule.as_str()).replace("{slug}", "*")));
        if feed.has_opml() {
            feeds.push(in_output(OPML_PATH));
        }
        if feed.page {
            feeds.push(in_output(PAGE_PATH));
        }
        let mut rules = Vec::new();
        if settings.folders.pages == PageSource::Atomgen {
            let pages = format!("{}/**/*.html", literal(&output));
            rules.push((pages.trim_start_matches('/').to_owned(), ONE_SIDE_IF_OURS));
            rules.push((in_output(LIST_PATH), BOTH_SIDES));
        }
        rules.extend(feeds.into_iter().map(|feed| (feed, ONE_SIDE)));
        rules
    }
}

/// A pattern that matches only `path`.
fn literal(path: &str) -> String {
    let mut pattern = String::new();
    for character in path.chars() {
        if "*?[\\".contains(character) {
            pattern.push('\\');
        }
        pattern.push(character);
    }
    pattern
}

/// As in C, which is how gitattributes(5) lets a pattern hold a space.
fn in_quotes(pattern: &str) -> String {
    let escaped = pattern.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', r"\n"))
}

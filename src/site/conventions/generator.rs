//! How a site generator is named and recognised.

use super::build_steps::Step;
use super::rules::Conventions;
use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;

/// What each file of `site/generators` exports.
pub(crate) struct Generator {
    /// The value of the `generator` key.
    pub key: &'static str,
    /// Its name in a sentence.
    pub name: &'static str,
    pub configuration: Configuration,
    /// How much the site looks like one of this generator's.
    pub detect: fn(&Clues<'_>) -> Option<Evidence>,
    /// Reads the site's configuration.
    pub read: fn(&SiteFiles, &mut Findings) -> Box<dyn Conventions>,
    /// How a workflow builds the site. There are none if that is not known.
    pub build_steps: fn(&SiteFiles) -> Vec<Step>,
}

/// The form of a generator's own configuration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Configuration {
    /// YAML, TOML or JSON.
    Data,
    /// A program, which atomgen never runs.
    Code,
    /// There is no generator, so `atomgen.toml` says everything.
    None,
}

/// Why a site is taken for a generator's, strongest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// A file that only this generator has.
    OwnFile,
    /// What a file that several generators have says.
    Contents,
    /// Only a name that several generators use.
    CommonName,
    /// Only a folder of posts, which any generator can be told to read.
    PostFolder,
}

/// The questions that detection asks of a site.
pub(crate) struct Clues<'a>(pub &'a SiteFiles);

impl Clues<'_> {
    pub(crate) fn has(&self, stem: &str, extensions: &[&str]) -> bool {
        extensions
            .iter()
            .any(|extension| self.0.is_file(&format!("{stem}.{extension}")))
    }

    pub(crate) fn has_folder(&self, path: &str) -> bool {
        self.0.is_folder(path)
    }

    /// Whether the file holds `word`, which is in lower case.
    pub(crate) fn says(&self, path: &str, word: &str) -> bool {
        if !self.0.is_file(path) {
            return false;
        }
        let source = self.0.read_text(path, &mut Findings::default());
        source.is_ok_and(|source| source.text.to_lowercase().contains(word))
    }
}

//! What is wrong between atomgen's settings and the generator's own.

use super::folders::OutputFolder;
use super::keys::{FILE, LOCK_FILE};
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::{Conventions, Generator, SiteFacts};
use crate::site::files::SiteFiles;

pub(super) struct Advisor<'a> {
    pub generator: &'a Generator,
    pub conventions: &'a dyn Conventions,
    pub facts: &'a SiteFacts<'a>,
    pub files: &'a SiteFiles,
}

impl Advisor<'_> {
    /// The lock names posts that were withdrawn, so the generator must not publish it.
    pub(super) fn on_own_files(&self, findings: &mut Findings) {
        let Some(setting) = self.facts.setting_to_withhold else {
            return;
        };
        let copies_root = self.facts.statics.iter().any(String::is_empty);
        let is_published = |name: &&str| copies_root && !self.conventions.withholds(name);
        let names: Vec<&str> = [LOCK_FILE, FILE].into_iter().filter(is_published).collect();
        if !names.is_empty() {
            let (generator, names) = (self.generator.name, names.join(" and "));
            let message = format!("{generator} would publish {names} on the site");
            let note = Diagnostic::note("own-files-published", message);
            findings.push(note.with_help(format!("add {names} to {setting}")));
        }
    }

    /// Whether the generator would overwrite the feed, and what it must be told before it publishes it.
    pub(super) fn on_feed(&self, output: &OutputFolder, feed_path: &str, findings: &mut Findings) {
        let name = self.generator.name;
        let is_usual_output = output.name == self.facts.output;
        let yields = is_usual_output && self.facts.own_feeds_yield;
        for (path, switch) in &self.facts.own_feeds {
            if path == feed_path && !yields {
                let message =
                    format!("{name} also writes {path}, and one feed will overwrite the other");
                findings.push(
                    Diagnostic::warning("feed-overwritten", message)
                        .in_file(FILE)
                        .with_help(*switch),
                );
            }
        }
        if is_usual_output
            && let Some(setting) = self.conventions.setting_to_publish(feed_path, self.files)
        {
            let message = format!("{name} publishes the feed only when it is told to");
            findings.push(Diagnostic::note("not-published", message).with_help(setting));
        }
    }
}

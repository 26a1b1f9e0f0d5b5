//! What is wrong between atomgen's settings and the generator's own.

use std::collections::BTreeMap;

use super::feed::{FeedSettings, PathRule};
use super::folders::{Folders, OutputFolder};
use super::keys::{FILE, LOCK_FILE};
use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::site::conventions::{Conventions, Generator, SiteFacts};
use crate::site::files::SiteFiles;
use crate::syntax::paths::is_below;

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

    /// A feed that is made from the built site comes too late for the generator to copy it there.
    pub(super) fn on_late_output(
        &self,
        folders: &Folders,
        built: &OutputFolder,
        findings: &mut Findings,
    ) {
        let (output, facts) = (&folders.output, self.facts);
        let is_usual_source = output.name == facts.output && facts.output != facts.built;
        let is_static = |folder: &String| {
            *folder == output.name || (!folder.is_empty() && is_below(&output.name, folder))
        };
        let is_copied = is_usual_source || folders.statics.iter().any(is_static);
        if is_copied && !output.location.starts_with(&built.location) {
            let message = format!(
                "the feed is written to {}, which the generator has already copied to {}",
                quoted(if output.name.is_empty() {
                    "."
                } else {
                    &output.name
                }),
                quoted(&built.name)
            );
            let warning = Diagnostic::warning("output-already-copied", message).in_file(FILE);
            findings
                .push(warning.with_help("remove `output`, so that it goes into the built site"));
        }
    }

    /// Whether the generator would overwrite a feed, and what it must be told to publish them.
    pub(super) fn on_feed(
        &self,
        output: &OutputFolder,
        built: Option<&OutputFolder>,
        feed: &FeedSettings,
        findings: &mut Findings,
    ) {
        // atomgen writes into the built site after the generator, so there the build itself sees
        // what it overwrites.
        if built.is_some_and(|built| output.location.starts_with(&built.location)) {
            return;
        }
        let name = self.generator.name;
        let is_usual_output = output.name == self.facts.output;
        let yields = is_usual_output && self.facts.own_feeds_yield;
        let rules = || feed.paths.values();
        // One setting of the generator's may turn off several feeds, so they are grouped by it.
        let mut clashes: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for path in feed.files().chain(rules().map(PathRule::as_str)) {
            let switch = match self.facts.own_feeds.iter().find(|(own, _)| own == path) {
                Some((_, switch)) if !yields => Some(*switch),
                None if is_usual_output => self.conventions.overwrites_feed(path, self.files),
                _ => None,
            };
            if let Some(switch) = switch {
                clashes.entry(switch).or_default().push(path);
            }
        }
        for (switch, paths) in clashes {
            let paths = paths.join(" and ");
            let message =
                format!("{name} also writes {paths}, and one feed will overwrite the other");
            let warning = Diagnostic::warning(Code::FeedOverwritten, message);
            let help = match built {
                Some(_) => "remove `output`, so that the feed goes into the built site".to_owned(),
                None => format!(
                    "take its feeds over with `atomgen adopt --built {}`, and run atomgen after \
                     {name}; or, if you need none of them: {switch}",
                    self.facts.built
                ),
            };
            findings.push(warning.in_file(FILE).with_help(help));
        }
        let mut published: Vec<&str> = feed.files().collect();
        published.extend(rules().filter_map(PathRule::folder));
        if is_usual_output
            && let Some(setting) = self.conventions.setting_to_publish(&published, self.files)
        {
            let message = format!("{name} publishes the feed only when it is told to");
            findings.push(Diagnostic::note("not-published", message).with_help(setting));
        }
    }
}

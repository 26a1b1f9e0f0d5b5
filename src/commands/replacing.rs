//! The extra steps of a build that edits the generator's own feeds.

use super::open_site::Site;
use crate::built::BuiltSite;
use crate::built::feeds::site_name;
use crate::diagnostic::{Diagnostic, Findings};
use crate::identity::{Assignment, Keeper};
use crate::posts::Catalog;
use crate::publish::other_feeds;
use crate::publish::output::{Changes, Output, WriteLock};
use crate::publish::replace::{EditedFeed, Faults, Replacement, Replacing};
use crate::site::settings::{OutputFolder, Replace};
use crate::syntax::iri::Parts;

/// The generator's feeds, edited and not yet in their places.
#[derive(Default)]
pub(super) struct Edits<'a> {
    feeds: Vec<EditedFeed>,
    /// Where they are staged if the built folder is not the output folder.
    apart: Option<(Output<'a>, Changes)>,
}

impl Edits<'_> {
    /// What became of each feed, and the files that change outside the output folder.
    pub(super) fn finish(&mut self) -> (Vec<EditedFeed>, Vec<String>) {
        let written = self
            .apart
            .iter()
            .flat_map(|(output, changes)| changes.written.iter().map(|path| output.display(path)));
        (std::mem::take(&mut self.feeds), written.collect())
    }

    /// As [`Output::commit`], for the feeds outside the output folder.
    pub(super) fn commit(
        &self,
        first: impl FnOnce() -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        match &self.apart {
            Some((output, changes)) => output.commit(changes, first),
            None => first(),
        }
    }
}

impl Site<'_> {
    /// The built folder and the feeds in it that a build edits, if it edits any.
    pub(super) fn replace(&self) -> Option<(&OutputFolder, &Replace)> {
        let built = self.settings.built.as_ref()?;
        Some((&built.folder, built.replace.as_ref()?))
    }

    /// Records each post's id in the generator's feeds, and plans their edits. The hook sees no
    /// feeds, and gives new posts their ids by rule.
    pub(super) fn plan_edits<'a>(
        &'a self,
        catalog: &'a Catalog,
        assignment: &mut Assignment<'a>,
        faults: &'a Faults,
        findings: &mut Findings,
    ) -> Option<Replacement<'a>> {
        let (settings, (folder, choice)) = (&self.settings, self.replace()?);
        let facts = settings.conventions.facts(self.files);
        let configured = facts
            .url
            .as_ref()
            .map(|(url, _)| site_name(Parts::of(url).host()));
        let mut keeper = Keeper::new(assignment, &settings.site.url, facts.own_ids_use_file_name);
        let replacement = settings.built_site.as_ref().map(|built| {
            let replacing = Replacing {
                files: self.files,
                settings,
                folder,
                choice,
                paths: by_importance(built),
                configured_host: configured.filter(|host| !host.is_empty()),
                catalog,
                faults,
                is_published: settings.site.url == settings.site.home,
            };
            replacing.plan(&mut keeper, findings)
        });
        keeper.finish();
        replacement
    }

    /// With `--output` the built site stays as it is, and the edited feeds go to that folder.
    pub(super) fn stage_edits<'a>(
        &'a self,
        replacement: &Replacement<'_>,
        output: &Output<'_>,
        write_lock: Option<&WriteLock>,
        findings: &mut Findings,
    ) -> Result<Edits<'a>, Diagnostic> {
        let folders = &self.settings.folders;
        let is_redirected = folders.output.location != folders.configured_output.location;
        let built = self.replace().map(|(folder, _)| folder);
        let Some(built) =
            built.filter(|built| !is_redirected && built.location != folders.output.location)
        else {
            let feeds = replacement.write(output, findings);
            return Ok(Edits { feeds, apart: None });
        };
        let mut apart = Output::for_edits(built, write_lock)?;
        let feeds = replacement.write(&apart, findings);
        // Any Entry Documents there are copies that the generator made of the output's.
        let changes = Changes {
            removed: Vec::new(),
            ..apart.changes()
        };
        other_feeds::warn_of_stale_copies(&changes.written, built, findings);
        Ok(Edits {
            feeds,
            apart: Some((apart, changes)),
        })
    }
}

/// The site's main feed, and then the others from the top down, those that pages name first.
fn by_importance(built: &BuiltSite) -> Vec<String> {
    let addresses = built.named_feeds();
    let named = addresses
        .iter()
        .filter_map(|address| built.feed_at(address));
    let named: Vec<&str> = named.collect();
    let (main, mut paths) = (built.main_feed_path(), built.feeds().to_vec());
    paths.sort_by_cached_key(|path| {
        let depth = path.matches('/').count();
        (main != Some(path), depth, !named.contains(&path.as_str()))
    });
    paths
}

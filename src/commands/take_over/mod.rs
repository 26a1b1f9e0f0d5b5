//! Taking over the feeds that the site's generator writes. Entry point: [`take_over`].

mod config;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use crate::built::addresses::is_passing;
use crate::commands::build::Pipeline;
use crate::commands::init::learn;
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Code, Diagnostic, Error, Findings, Severity, quoted};
use crate::identity::{LOCK_FILE, StoredLock};
use crate::publish::output::WriteLock;
use crate::publish::replace::EditedFeed;
use crate::site::files::SiteFiles;
use crate::site::hosts;
use crate::site::settings::{ContentKind, FILE, Keys, Replace};
use crate::syntax::paths;
use config::Config;

/// Where atomgen's own feed goes if the generator has one at its usual path.
const SPARE_FEED_PATH: &str = "atomgen.atom";

/// What [`take_over`] recorded, and what subscribers will notice.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TakeOver {
    /// The feeds that builds will edit, the site's main feed first, each as the next build would
    /// leave it.
    pub feeds: Vec<EditedFeed>,
    /// How many posts have an id in those feeds.
    pub posts: usize,
    /// The rule that gives a new post its id, if the generator's ids follow one.
    pub rule: Option<String>,
    /// What only the generator's items have, in a few words, each with the number of items and the
    /// commonest first. It stays beside the post's text.
    pub extras: Vec<(String, usize)>,
    /// Whether the settings keep summaries as they are.
    pub keeps_summaries: bool,
    /// The files that are new or changed: `atomgen.toml`, the lock, both or neither.
    pub written: Vec<String>,
    /// Among them, a note on each feed or item that is left alone.
    pub diagnostics: Vec<Diagnostic>,
}

/// Records the ids of the feeds in [`Options::built`], and sets `replace` under `[built]`, so that
/// every [`build`](crate::build()) edits those feeds in place. It edits none itself.
///
/// An id that has been recorded is never replaced. With [`Options::check`] nothing is written.
///
/// # Errors
///
/// If the folder has no feed of this site, if it was built for a local server or a preview, or as
/// for [`build`](crate::build()).
pub fn take_over(options: &Options) -> Result<TakeOver, Error> {
    let is_preview = options.drafts || options.url.is_some() || options.output.is_some();
    let Some(folder) = options.built.as_ref().filter(|_| !is_preview) else {
        let misuse = Diagnostic::usage("taking over needs the built site, as it is published");
        return Err(misuse.with_help("give only `--built DIR`").into());
    };
    with_threads(|| {
        let (files, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let mut site = Site::open(&files, options, Keys::Unneeded, &mut findings)?;
        let write_lock = match options.check {
            true => None,
            false => Some(findings.require(WriteLock::acquire(&files))?),
        };
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let stored = findings.require(stored)?;
        let mut config = findings.require(Config::read(&files))?;
        findings.require(check_site(&site, &config))?;
        prepare(&mut site, &mut config, &stored, &mut findings);

        let pipeline = Pipeline {
            site: &site,
            options,
            write_lock: None,
            set_aside: &|_| false,
        };
        let built = pipeline.run(stored.clone(), findings)?;
        let mut findings = Findings::default();
        findings.extend(built.report.diagnostics);
        findings.retain(concerns_the_switch);
        let (feeds, kept) = (built.report.edited, built.kept.unwrap_or_default());
        if feeds.is_empty() {
            findings.push(nothing_to_take(&site));
            return Err(findings.fail());
        }
        if kept.rule.is_some() && !kept.has_known_addresses {
            teach_the_hook(&files, folder, &mut config, &mut findings);
        }
        findings.extend(hosts::step_to_add(&files, None));

        // The lock goes first, so that no build replaces a feed without knowing its ids.
        let lock = Some(kept.lock).filter(|text| !stored.holds(text));
        let mut written = Vec::new();
        for (name, text) in [(LOCK_FILE, lock), (FILE, config.changed_text())] {
            let Some(text) = text else { continue };
            if let Some(write_lock) = &write_lock {
                let location = files.on_disk(name);
                let location = location.canonicalize().unwrap_or(location);
                findings.require(write_lock.replace_durably(&location, name, text.as_bytes()))?;
            }
            written.push(name.to_owned());
        }
        Ok(TakeOver {
            extras: commonest_extras(&feeds),
            feeds,
            posts: kept.posts,
            rule: kept.rule,
            keeps_summaries: site.settings.feed.content == ContentKind::Summary,
            written,
            diagnostics: findings.into_vec(),
        })
    })
}

fn check_site(site: &Site<'_>, config: &Config) -> Result<(), Diagnostic> {
    let settings = &site.settings;
    if config.has("encrypt") {
        let message = "the feed is encrypted, and the generator's feeds would have the posts as \
                       plain text";
        let error = Diagnostic::error("leaks-encrypted", message).in_file(FILE);
        return Err(error.with_help("remove the [encrypt] table, or leave those feeds as they are"));
    }
    if let Some(built) = &settings.built {
        built.check_folder()?;
    }
    let home = &settings.site.home;
    let stated = settings
        .built_site
        .as_ref()
        .and_then(|built| built.passing_origin());
    match stated.or_else(|| is_passing(home.host()).then(|| home.origin().to_owned())) {
        Some(origin) => {
            let message = format!("this site was built for {origin}, whose ids no subscriber has");
            Err(Diagnostic::error("not-published-build", message).with_help(
                "empty the built folder, build the site as it is published, and adopt again",
            ))
        }
        None => Ok(()),
    }
}

/// Gives `site` and `config` the settings that later builds need.
fn prepare(site: &mut Site<'_>, config: &mut Config, stored: &StoredLock, findings: &mut Findings) {
    let settings = &mut site.settings;
    config.add_facts(&settings.site.learned);
    let usual_folder = settings.conventions.facts(site.files).built;
    if let Some(built) = &mut settings.built {
        config.set_built(&built.folder.name, &usual_folder);
        built.replace.get_or_insert(Replace::All);
    }
    // With a lock, earlier builds have overwritten that feed, and subscribers have atomgen's.
    let feeds = settings
        .built_site
        .as_ref()
        .map_or(&[][..], |built| built.feeds());
    if stored.is_blank()
        && feeds.contains(&settings.feed.path)
        && config.add_feed_path(SPARE_FEED_PATH)
    {
        let message = format!(
            "the generator writes {}, so atomgen's own feed goes to {SPARE_FEED_PATH}",
            settings.feed.path
        );
        findings.retain(|found| !found.is(Code::FeedOverwritten));
        findings.push(Diagnostic::note("feed-path", message).in_file(FILE));
        settings.feed.path = SPARE_FEED_PATH.to_owned();
    }
    site.is_taking_over = true;
}

/// The hook can give a new post its id only if a rule says where the post's page will be.
fn teach_the_hook(files: &SiteFiles, built: &Path, config: &mut Config, findings: &mut Findings) {
    let learn = || {
        learn::learn(files, built, &mut Findings::default())
            .ok()?
            .permalink
    };
    if !config.has("permalink")
        && let Some(rule) = learn()
    {
        return config.add_permalink(&rule);
    }
    let message = "no rule gives the addresses of this site's pages, so the hook cannot record a \
                   new post's id";
    findings.push(Diagnostic::note("no-rule", message).in_file(FILE).with_help(
        "before you rename a post, run the generator and `atomgen build`, and commit the lock",
    ));
}

/// Leaves out the notes on single posts. Every build gives them, and they would bury the others.
fn concerns_the_switch(found: &Diagnostic) -> bool {
    let is_on_post = found.file().is_some_and(paths::is_markdown);
    found.severity() != Severity::Note
        || !is_on_post
        || found.is(Code::TextWithheld)
        || found.is(Code::TextKept)
}

fn nothing_to_take(site: &Site<'_>) -> Diagnostic {
    let settings = &site.settings;
    let folder = quoted(
        settings
            .built
            .as_ref()
            .map_or("", |built| &built.folder.name),
    );
    let has_feeds = settings
        .built_site
        .as_ref()
        .is_some_and(|built| !built.feeds().is_empty());
    if has_feeds {
        let message = format!(
            "no feed in {folder} can be taken over for {}",
            settings.site.home.as_str()
        );
        let help = "build the site as it is published, with at least one post, or correct `url`";
        return Diagnostic::error("no-feed", message).with_help(help);
    }
    let message = format!("the generator has written no feed to {folder}");
    Diagnostic::error("no-feed", message).with_help(
        "if it has one, turn that on and run the generator again; if not, there is nothing to \
         adopt, and `atomgen build --built DIR` gives the site a feed",
    )
}

/// A post may be in many feeds, so each is counted in the feed that has it most often.
fn commonest_extras(feeds: &[EditedFeed]) -> Vec<(String, usize)> {
    let mut counts: BTreeMap<&String, usize> = BTreeMap::new();
    for (name, count) in feeds.iter().flat_map(|feed| &feed.extras) {
        let most = counts.entry(name).or_default();
        *most = (*most).max(*count);
    }
    let mut extras: Vec<_> = counts
        .into_iter()
        .map(|(name, count)| (name.clone(), count))
        .collect();
    extras.sort_by_key(|(_, count)| Reverse(*count));
    extras
}

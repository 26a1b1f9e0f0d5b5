//! A first `atomgen.toml`, and a workflow that publishes the site. Entry point: [`init`].

mod config;
pub(super) mod learn;
mod options;
mod workflow;

use std::path::Path;

use super::starter::exists;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::publish::formats;
use crate::publish::other_feeds::link_element;
use crate::site::conventions::SiteFacts;
use crate::site::files::SiteFiles;
use crate::site::hosts;
use crate::site::settings::permalink::Permalink;
use crate::site::settings::{
    FILE, Keys, Overrides, PageSource, Settings, USUAL_FEED_NAMES, shows_a_generator,
};
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths;
pub use options::InitOptions;
use workflow::{Build, Workflow};

/// A site that [`init`] has set up.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Initialized {
    /// The site generator that was found, as the `generator` key spells it.
    pub generator: &'static str,
    /// The `<link>` element for the head of the site's pages.
    pub link: String,
    /// The address of the feed that the site seems to have already.
    pub old_feed: Option<String>,
    /// Whether the generator's feeds have been taken over already, as `replace` says.
    pub replaces_feeds: bool,
    /// The folder that the site's generator builds into, if it has one.
    pub built: Option<String>,
    /// Whether atomgen writes the site's pages too, as `write_pages` asks.
    pub writes_pages: bool,
    /// The files that were written, from the site's folder.
    pub written: Vec<String>,
    /// What else must be set before the feed is published.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes `atomgen.toml` for the site in `root`, and makes its post folder if that is missing.
///
/// # Errors
///
/// If a file to be written is there already, if the address or the title is not known, or if
/// [`InitOptions::built`] does not hold the posts' pages.
pub fn init(root: &Path, options: &InitOptions) -> Result<Initialized, Error> {
    let (files, mut findings) = (SiteFiles::open(root)?, Findings::default());
    let workflow = if options.workflow {
        Some(Workflow::plan(&files, options.action.as_deref())?)
    } else {
        None
    };
    let mut written = Vec::new();
    let mut given_built = options.built.clone();
    if files.on_disk(FILE).symlink_metadata().is_err() {
        given_built = config::write(&files, options, &mut findings)?;
        written.push(FILE.to_owned());
    } else if workflow.is_none() {
        return Err(exists(FILE).into());
    } else if lacks_find(&files) {
        let message = "this file was kept and lacks `find`, so the hook would commit a second \
                       feed, made from the Markdown";
        let note = Diagnostic::note("no-find", message).in_file(FILE);
        findings
            .push(note.with_help("before `atomgen hook install`, set `find = true` under [built]"));
    }

    let overrides = Overrides {
        built: given_built.as_deref(),
        keys: Keys::Unneeded,
        ..Overrides::default()
    };
    let settings = Settings::load(&files, overrides, &mut findings)?;
    let facts = settings.conventions.facts(&files);
    if settings.site.metadata.authors.is_empty() {
        let message = "has no `author`, so every post must name its own";
        findings.push(Diagnostic::note("no-author", message).in_file(FILE));
    }
    let built = settings.built.as_ref().map(|built| &built.folder.name);
    let built = built.unwrap_or(&facts.built);
    let as_flag = lacks_find(&files).then_some(built.as_str());
    findings.extend(hosts::step_to_add(&files, as_flag));
    if let Some(workflow) = workflow {
        let is_whole_site = is_whole_site(&settings, &files);
        let output = &settings.folders.output.name;
        let build = Build {
            steps: (!is_whole_site).then(|| (settings.generator.build_steps)(&files)),
            built: &paths::join("", if is_whole_site { output } else { built }),
            has_address: (facts.url.as_ref()).is_some_and(|(url, _)| {
                url.parse::<SiteUrl>()
                    .is_ok_and(|url| url == settings.site.url)
            }),
        };
        workflow.write(&files, &build, &mut findings)?;
        written.push(workflow.file);
    }
    let old_feed = old_feed(&files, &facts, built);
    let old_feed = old_feed.map(|path| settings.site.url.below(path).to_string());
    Ok(Initialized {
        generator: settings.generator.key,
        link: link_element(&settings.site, &settings.feed.path),
        old_feed,
        replaces_feeds: (settings.built.as_ref()).is_some_and(|built| built.replace.is_some()),
        built: (given_built.is_some() || shows_a_generator(settings.generator, &facts))
            .then(|| built.clone()),
        writes_pages: settings.folders.pages == PageSource::Atomgen,
        written,
        diagnostics: findings.into_vec(),
    })
}

fn lacks_find(files: &SiteFiles) -> bool {
    let overrides = Overrides {
        keys: Keys::Unneeded,
        ..Overrides::default()
    };
    let settings = Settings::load(files, overrides, &mut Findings::default());
    settings.is_ok_and(|settings| {
        settings.folders.pages == PageSource::Unseen && !is_whole_site(&settings, files)
    })
}

/// Whether there is nothing to publish but what atomgen writes.
fn is_whole_site(settings: &Settings, files: &SiteFiles) -> bool {
    let needs_no_pages = matches!(settings.posts.permalink, Permalink::None)
        && settings.built.is_none()
        && !shows_a_generator(settings.generator, &settings.conventions.facts(files));
    settings.folders.pages == PageSource::Atomgen || needs_no_pages
}

/// The path of the feed that the site seems to have already.
fn old_feed<'a>(files: &SiteFiles, facts: &'a SiteFacts<'_>, built: &str) -> Option<&'a str> {
    if let Some((path, _)) = facts.own_feeds.first() {
        return Some(path);
    }
    let folders = ["", &facts.output, built];
    let is_there = |name: &&str| {
        let mut places = folders.iter().map(|folder| paths::join(folder, name));
        places.any(|path| files.is_file(&path) && !is_own_feed(files, &path))
    };
    let mut names = USUAL_FEED_NAMES.into_iter().chain(["feed/feed.xml"]);
    if let Some(name) = names.find(is_there) {
        return Some(name);
    }
    let routes = ["src/pages/rss.xml.js", "src/pages/rss.xml.ts"];
    let has_route = routes.iter().any(|route| files.is_file(route));
    has_route.then_some("rss.xml")
}

/// Whether atomgen wrote this file, which shows in its first lines.
fn is_own_feed(files: &SiteFiles, path: &str) -> bool {
    let bytes = files.read(path).unwrap_or_default();
    formats::is_ours(&String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]))
}

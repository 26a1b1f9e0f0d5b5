//! A first `atomgen.toml`, and a workflow that publishes the site. Entry point: [`init`].

mod config;
mod learn;
mod options;
mod workflow;

use std::path::Path;

use super::starter::exists;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::site::conventions::SiteFacts;
use crate::site::files::SiteFiles;
use crate::site::settings::{FILE, Overrides, Settings, SiteInfo, USUAL_FEED_NAMES};
use crate::syntax::{paths, xml};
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
    }

    let overrides = Overrides {
        built: given_built.as_deref(),
        without_keys: true,
        ..Overrides::default()
    };
    let settings = Settings::load(&files, overrides, &mut findings)?;
    let facts = settings.conventions.facts(&files);
    if settings.site.metadata.authors.is_empty() {
        let message = "has no `author`, so every post must name its own";
        findings.push(Diagnostic::note("no-author", message).in_file(FILE));
    }
    if let Some(workflow) = workflow {
        let built = settings.built.as_ref().map(|built| &built.folder.name);
        let build = Build {
            steps: (settings.generator.build_steps)(&files),
            built: &paths::join("", built.unwrap_or(&facts.built)),
            feed: &settings.feed.path,
        };
        workflow.write(&files, &build, &mut findings)?;
        written.push(workflow.file);
    }
    let old_feed = old_feed(&files, &facts).map(|path| settings.site.url.below(path).to_string());
    Ok(Initialized {
        generator: settings.generator.key,
        link: link_element(&settings.site, &settings.feed.path),
        old_feed,
        written,
        diagnostics: findings.into_vec(),
    })
}

fn link_element(site: &SiteInfo, feed_path: &str) -> String {
    let mut link = String::from("<link rel=\"alternate\" type=\"application/atom+xml\"");
    xml::push_attribute(&mut link, "title", &site.title.plain());
    xml::push_attribute(&mut link, "href", site.url.below(feed_path).as_str());
    link + ">"
}

/// The path of the feed that the site seems to have already.
fn old_feed<'a>(files: &SiteFiles, facts: &'a SiteFacts<'_>) -> Option<&'a str> {
    if let Some((path, _)) = facts.own_feeds.first() {
        return Some(path);
    }
    let folders = ["", &facts.output, &facts.built];
    let is_there = |name: &&str| {
        let mut places = folders.iter().map(|folder| paths::join(folder, name));
        places.any(|path| files.is_file(&path))
    };
    let mut names = USUAL_FEED_NAMES.into_iter().chain(["feed/feed.xml"]);
    if let Some(name) = names.find(is_there) {
        return Some(name);
    }
    let routes = ["src/pages/rss.xml.js", "src/pages/rss.xml.ts"];
    let has_route = routes.iter().any(|route| files.is_file(route));
    has_route.then_some("rss.xml")
}

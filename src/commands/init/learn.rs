//! What `init` learns from the built site. Entry points: [`learn`] and [`built_folder`].

use std::collections::HashMap;
use std::path::Path;

use crate::built::BuiltSite;
use crate::commands::open_site::{Site, with_threads};
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings, quoted};
use crate::identity::Lock;
use crate::posts::{Catalog, Learned, learn_rule};
use crate::site::conventions::{Configuration, SiteFacts};
use crate::site::files::SiteFiles;
use crate::site::settings::{self, FILE, Keys, OutputFolder};
use crate::syntax::paths;

/// Where generators that atomgen does not know write their pages.
#[rustfmt::skip]
const BUILT_FOLDERS: &[&str] = &["_site", "public", "dist", "build", "site", "output", "out",
    "docs", ".vitepress/dist", "docs/.vitepress/dist", ".output/public"];

/// The settings that the built pages show.
#[derive(Default)]
pub(in crate::commands) struct Lessons {
    /// The built folder, as `atomgen.toml` would name it.
    pub built: String,
    /// The folders that hold a post which has a page.
    pub posts: Vec<String>,
    /// The rule that gives the pages' addresses, if there is one and the generator's is not it.
    pub permalink: Option<String>,
}

/// The folder that seems to hold the built site.
pub(super) fn built_folder(files: &SiteFiles, facts: &SiteFacts<'_>) -> Option<String> {
    let folders = [facts.built.as_str()].into_iter();
    let mut folders = folders.chain(BUILT_FOLDERS.iter().copied());
    let found = folders.find(|folder| files.is_file(&paths::join(folder, "index.html")))?;
    Some(paths::join("", found))
}

/// The address, title and author that the site in `built` states, as a build would take them.
pub(super) fn stated(
    files: &SiteFiles,
    facts: &SiteFacts<'_>,
    built: &Path,
    findings: &mut Findings,
) -> settings::Learned {
    let folder = OutputFolder::new(built, files.root());
    // A folder that is missing or wrong is reported when its pages are looked for.
    match BuiltSite::read(&folder) {
        Ok(built) => settings::stated_basics(&built, facts, files, findings),
        Err(_) => settings::Learned::default(),
    }
}

/// Finds the posts' pages in `built`. The site's `atomgen.toml` sets neither `posts` nor
/// `permalink` as yet.
pub(in crate::commands) fn learn(
    files: &SiteFiles,
    built: &Path,
    findings: &mut Findings,
) -> Result<Lessons, Error> {
    let mut options = Options::new(files.root());
    options.built = Some(built.to_owned());
    with_threads(|| {
        // Faults in single posts are not reported here, since the first build reports them.
        let ignored = &mut Findings::default();
        let mut site = Site::open(files, &options, Keys::Unneeded, &mut Findings::default())?;
        let (catalog, _) = site.read_posts_and_pages(&Lock::default(), &mut Findings::default())?;
        let links: HashMap<String, String> = catalog
            .posts
            .into_iter()
            .filter_map(|post| Some((post.file, post.link?.to_string())))
            .collect();
        let built = site.settings.built.as_ref();
        let built = built.map_or_else(String::new, |built| built.folder.name.clone());
        if links.is_empty() {
            return Err(nothing_to_learn(&built).into());
        }

        // A rule's `{path}` starts at the post folder, so that is settled first.
        let posts = catalog.post_folders;
        site.settings.folders.posts.clone_from(&posts);
        let catalog = site.read_posts(&Lock::default(), ignored);
        let permalink = match permalink(&site, catalog, &links) {
            Learned::Rule(rule) => Some(rule),
            Learned::Current => None,
            Learned::Unknown => {
                findings.push(no_rule(&built));
                None
            }
        };
        Ok(Lessons {
            built,
            posts,
            permalink,
        })
    })
}

fn permalink(site: &Site<'_>, mut catalog: Catalog, links: &HashMap<String, String>) -> Learned {
    let learn = |catalog: &Catalog| {
        let posts = catalog.posts.iter();
        let known: Vec<_> = posts
            .filter_map(|post| Some((post, links.get(&post.file)?.as_str())))
            .collect();
        learn_rule(&site.reading(), catalog, &known)
    };
    let settings = &site.settings;
    let is_guess = settings.posts.link_doubt.is_some()
        || settings.generator.configuration == Configuration::None;
    let learned = learn(&catalog);
    if learned != Learned::Current || !is_guess {
        return learned;
    }
    // A guess that proves right is written down too, so that no build has to warn of it.
    for post in &mut catalog.posts {
        post.link = None;
    }
    match learn(&catalog) {
        Learned::Unknown => Learned::Current,
        learned => learned,
    }
}

fn nothing_to_learn(built: &str) -> Diagnostic {
    let message = format!("no post was found that has a page in {}", quoted(built));
    Diagnostic::error("no-posts", message)
        .with_help("run `atomgen init` without `--built`, and set `posts` in the file it writes")
}

fn no_rule(built: &str) -> Diagnostic {
    let message = format!(
        "no `permalink` rule gives the addresses of the pages in {}",
        quoted(built)
    );
    let help = "set `find = true` under [built], so that every build takes its links from there";
    let warning = Diagnostic::warning("no-rule", message);
    warning.in_file(FILE).with_help(help)
}

//! The settings. Each comes from the first of these that has it: the flags, `atomgen.toml`, the
//! generator's configuration, the built site, and the default.
//!
//! Entry point: [`Settings::load`]. They come in groups, and a step takes the groups that it needs.

mod advice;
mod built;
pub(crate) mod constructs;
mod extensions;
mod feed;
mod fields;
mod folders;
mod home;
mod ids;
mod keys;
mod learned;
mod pages;
mod people;
pub(crate) mod permalink;
pub(crate) mod post_folders;
mod posts;
mod protection;
mod replace;
mod site;
mod templates;

use std::path::Path;

use crate::built::BuiltSite;
use crate::diagnostic::{Error, Findings};
use crate::site::conventions::{Conventions, Dialect, DraftStyle, Generator, TagSyntax};
use crate::site::files::SiteFiles;
use crate::site::generators;
use crate::syntax::data::Node;
use crate::syntax::iri::SiteUrl;
use advice::Advisor;
pub(crate) use built::*;
pub(crate) use feed::*;
pub(crate) use fields::{Field, Fields};
use folders::OutputChoice;
pub(crate) use folders::{
    Folders, OutputFolder, PageSource, guessed as guessed_post_folders, posts_found,
};
pub(crate) use home::{cname_in_source, is_same_host};
pub(crate) use ids::*;
pub(crate) use keys::FILE;
pub(crate) use learned::Learned;
pub(crate) use pages::shows_a_generator;
pub(crate) use posts::PostSettings;
use protection::KeyFiles;
pub(crate) use protection::{Encryption, Protection};
pub(crate) use replace::Replace;
use site::{Pages, Sources};
pub(crate) use site::{SiteInfo, locale, no_author, stated_basics};
pub(crate) use templates::Templates;

/// What a command's flags and environment put in place of the configuration.
#[derive(Default, Clone, Copy)]
pub(crate) struct Overrides<'a> {
    pub url: Option<&'a SiteUrl>,
    pub output: Option<&'a Path>,
    pub built: Option<&'a Path>,
    pub sign_key: Option<&'a [u8]>,
    pub keys: Keys,
}

/// Whether the keys for signing and encryption are read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Keys {
    #[default]
    Needed,
    /// The command writes no feed.
    Unneeded,
}

pub(crate) struct Settings {
    pub generator: &'static Generator,
    pub conventions: Box<dyn Conventions>,
    pub site: SiteInfo,
    pub folders: Folders,
    pub posts: PostSettings,
    pub dialect: Dialect,
    pub tags: TagSyntax,
    pub drafts: DraftStyle,
    pub ids: IdSettings,
    pub feed: FeedSettings,
    pub protection: Protection,
    pub templates: Templates,
    pub built: Option<BuiltSettings>,
    /// With `find`, if the folder is there. The hook never has it.
    pub built_site: Option<BuiltSite>,
}

impl Settings {
    pub(crate) fn load(
        files: &SiteFiles,
        overrides: Overrides<'_>,
        findings: &mut Findings,
    ) -> Result<Self, Error> {
        let document = keys::read_file(files, findings);
        let document = findings.require(document)?;
        let config = document.root();
        if config.is_table() {
            config.check_keys_beside(&keys::top_keys(), &feed::KEYS, "under [feed]", findings);
        }
        let generator =
            named_generator(config, findings).unwrap_or_else(|| generators::detect(files));
        let conventions = (generator.read)(files, findings);
        let facts = conventions.facts(files);

        // The built site is read first, since it may state what no configuration does.
        let built = BuiltSettings::read(config, overrides.built, &facts.built, files, findings);
        let searched = built.as_ref().filter(|built| built.find);
        let is_hook = files.staged().is_some();
        let built_site = match searched {
            Some(built) if !is_hook && built.folder.location.is_dir() => {
                Some(findings.require(BuiltSite::read(&built.folder))?)
            }
            _ => None,
        };
        let sources = Sources {
            config,
            generator,
            conventions: &*conventions,
            facts: &facts,
            pages: match &built_site {
                Some(site) => Pages::Read(site),
                None if is_hook && searched.is_some() => Pages::LeftToBuild,
                None => Pages::None,
            },
            files,
        };
        let Some(site) = SiteInfo::read(&sources, overrides.url, findings) else {
            // The missing folder may be why the address is missing.
            findings.extend(searched.and_then(|built| built.check_folder().err()));
            return Err(findings.fail());
        };

        let mut reader = site.constructs(site.url.address(), findings);
        let feed = FeedSettings::read(config, &mut reader);
        let posts = PostSettings::read(config, &facts, findings);
        let output = OutputChoice {
            given: overrides.output,
            usual: searched.map_or(&facts.output, |built| &built.folder.name),
        };
        let has_generator = shows_a_generator(generator, &facts);
        let pages = PageSource::read(config, built.as_ref(), has_generator, findings);
        let folders = Folders::read(
            config,
            &facts,
            output,
            pages,
            &posts.field_keys,
            files,
            findings,
        );
        let advisor = Advisor {
            generator,
            conventions: &*conventions,
            facts: &facts,
            files,
        };
        let built_folder = searched.map(|built| &built.folder);
        advisor.on_feed(&folders.output, built_folder, &feed, findings);
        advisor.on_own_files(findings);
        if let Some(built) = searched {
            advisor.on_late_output(&folders, &built.folder, findings);
        }
        let mut protection = Protection::default();
        if overrides.keys == Keys::Needed {
            let keys = KeyFiles {
                files,
                folders: &folders,
                facts: &facts,
                conventions: &*conventions,
            };
            protection = keys.read(config, overrides.sign_key, findings);
        }

        let settings = Self {
            posts,
            ids: config
                .get("ids")
                .map(|table| IdSettings::read(table, findings))
                .unwrap_or_default(),
            templates: Templates::read(config, files, findings),
            built,
            built_site,
            dialect: facts.dialect.clone(),
            tags: facts.tags,
            drafts: facts.drafts,
            generator,
            conventions,
            site,
            folders,
            feed,
            protection,
        };
        findings.stop_on_errors()?;
        Ok(settings)
    }
}

fn named_generator(config: Node<'_>, findings: &mut Findings) -> Option<&'static Generator> {
    let choices: Vec<_> = generators::ALL
        .iter()
        .map(|generator| (generator.key, *generator))
        .collect();
    findings.keep(config.get("generator")?.choice(&choices))
}

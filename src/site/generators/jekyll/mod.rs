//! Jekyll 4: `_config.yml`, `_posts` folders anywhere, and front matter defaults.

mod address;
mod config;
mod markdown;

use wildmatch::WildMatch;

use crate::diagnostic::Diagnostic;
use crate::site::conventions::addresses::own_rule;
use crate::site::conventions::build_steps::{Step, version};
use crate::site::conventions::config_files::first_author;
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, DraftStyle, Evidence, FileRules, Generator, Page,
    Reach, SiteFacts, TagSyntax, TieOrder, split_at_commas,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::{NamedDate, Timestamp};
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths::{self, PathKind};
use config::{Jekyll, split_at_posts};

pub(super) const GENERATOR: Generator = Generator {
    key: "jekyll",
    name: "Jekyll",
    configuration: Configuration::Data,
    detect,
    read: |files, findings| Box::new(Jekyll::read(files, findings)),
    build_steps,
};

const EXCLUDE: &str = "`exclude` in _config.yml; in Jekyll 3 that list replaces the usual one, so \
                       it must also have Gemfile, Gemfile.lock, node_modules and vendor";

fn build_steps(site: &SiteFiles) -> Vec<Step> {
    if !site.is_file("Gemfile") {
        // The site counts on the Jekyll and the plugins of GitHub Pages, which run as root.
        let folders = &[
            ("source", "${{ env.SITE }}"),
            ("destination", "${{ env.SITE }}/${{ env.BUILT }}"),
        ];
        return vec![
            Step::uses("actions/jekyll-build-pages@v1", folders),
            Step::run(r#"sudo chown -R "$USER" "$BUILT""#),
        ];
    }
    let mut steps = Vec::new();
    let ruby = format!("'{}'", version(site, "Ruby", "3.3", &mut steps));
    steps.extend([
        Step::uses("ruby/setup-ruby@v1", &[("ruby-version", &ruby)]),
        // The action's own cache would put the gems into the site, where Jekyll 3 reads them as
        // pages unless its `exclude` has that folder.
        Step::run("bundle install"),
        Step::run(r#"JEKYLL_ENV=production bundle exec jekyll build --baseurl "$BASE_PATH""#),
    ]);
    steps
}

fn detect(site: &Clues<'_>) -> Option<Evidence> {
    if site.has("_config", &["yml", "yaml", "toml"]) {
        return Some(Evidence::CommonName);
    }
    site.has_folder("_posts").then_some(Evidence::PostFolder)
}

/// Where Jekyll's popular themes keep the site's author.
const AUTHOR_KEYS: [&str; 7] = [
    "author",
    "social.name",
    "owner",
    "author_name",
    "author-name",
    "minima.author",
    "footer.author",
];

impl Conventions for Jekyll {
    fn facts(&self, _: &SiteFiles) -> SiteFacts<'_> {
        let config = self.config();
        let text = |key| config.text_at(key).map(str::to_owned);
        let base = config.text_at("baseurl").unwrap_or("").trim_matches('/');
        let with_base = |url: &str| {
            if url.ends_with(&format!("/{base}")) {
                url.to_owned()
            } else {
                format!("{url}/{base}")
            }
        };
        let has_feed = ["plugins", "gems"]
            .iter()
            .filter_map(|key| config.at(key))
            .any(|list| list.texts().contains(&"jekyll-feed"));
        let feed_path = config
            .text_at("feed.path")
            .unwrap_or("feed.xml")
            .trim_start_matches('/')
            .to_owned();
        SiteFacts {
            url: config
                .text_at("url")
                .map(|url| with_base(url.trim_end_matches('/')))
                .zip(config.at("url")),
            title: text("title").or_else(|| text("name")),
            subtitle: text("description"),
            author: first_author(AUTHOR_KEYS.into_iter().filter_map(|key| config.at(key))),
            timezone: config.at("timezone"),
            language: config.at("lang").or_else(|| config.at("locale")),
            posts: vec![self.source.clone()],
            output: self.source.clone(),
            statics: vec![self.source.clone()],
            built: text("destination").unwrap_or_else(|| "_site".into()),
            built_by_github: true,
            own_feeds: has_feed
                .then_some((
                    feed_path,
                    "remove `jekyll-feed` from `plugins` in _config.yml",
                ))
                .into_iter()
                .collect(),
            own_feeds_yield: true,
            own_ids_use_file_name: true,
            dialect: markdown::dialect(&config),
            tags: TagSyntax {
                liquid: Reach::Everywhere,
                output: Reach::Everywhere,
                variables_are_data: true,
                includes: &["{source}/{includes_dir=_includes}"],
                data: &["{source}/{data_dir=_data}"],
                ..TagSyntax::default()
            },
            file_rules: FileRules {
                pictures: markdown::picture_rules(&config),
                paths_start_in_static: true,
                ..FileRules::default()
            },
            ties: TieOrder::FileReversed,
            uses_machine_zone: true,
            setting_to_withhold: Some(EXCLUDE),
            drafts: DraftStyle::Folder { dated: true },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        address::usual(self, page)
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        match own_rule(page.front) {
            Some(rule) => Ok(Some(Address::At(address::expand(self, rule, page)?))),
            None => Ok(None),
        }
    }

    fn slug(&self, page: &Page<'_>) -> String {
        address::slug(page)
    }

    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        address::date(page)
    }

    fn split_terms<'t>(&self, text: &'t str, is_plural: bool) -> Option<Vec<&'t str>> {
        split_at_commas(text, is_plural)
            .or_else(|| is_plural.then(|| text.split_whitespace().collect()))
    }

    fn cover(&self, written: &str, url: &SiteUrl) -> String {
        url.rooted(written)
    }

    fn ignores(&self, path: &str, folder: &str, kind: PathKind) -> bool {
        let is_folder = kind == PathKind::Folder;
        let in_posts = split_at_posts(&format!("{path}/")).is_some();
        match is_folder {
            _ if folder != self.source => false,
            true => {
                self.is_excluded(path)
                    || (!in_posts
                        && paths::name_of(path).starts_with('_')
                        && !self.in_collections(&format!("{path}/")).is_empty())
            }
            false => {
                !in_posts
                    || self.is_excluded(path)
                    || paths::name_of(path).starts_with(['_', '#', '~'])
            }
        }
    }

    fn unpublished_because(&self, file: &str) -> Option<&'static str> {
        let name = paths::name_of(file);
        let dated = NamedDate::find(name).is_some_and(|date| {
            name[..date.span.end].matches('-').count() == 2
                && name[date.span.end..].starts_with('-')
        });
        (file.split('/').any(|folder| folder == "_posts") && !dated)
            .then_some("Jekyll publishes only posts named like 2024-03-01-title.md")
    }

    fn defaults<'a>(&'a self, file: &str, _: &[&'a Document]) -> Vec<Node<'a>> {
        let (path, (collection, _)) = (self.in_collections(file), self.collection(file));
        let mut applying = Vec::new();
        for rule in self
            .config()
            .at("defaults")
            .map(Node::items)
            .unwrap_or_default()
        {
            let (scope, kind) = (
                rule.text_at("scope.path").unwrap_or("").trim_matches('/'),
                rule.text_at("scope.type"),
            );
            let in_scope =
                path.starts_with(scope) || WildMatch::new(&format!("{scope}*")).matches(path);
            if in_scope
                && kind.is_none_or(|kind| {
                    kind.trim_end_matches('s') == collection.trim_end_matches('s')
                })
            {
                applying.extend(
                    rule.get("values")
                        .map(|values| ((scope.len(), kind.is_some()), values)),
                );
            }
        }
        // The longer path wins, then the rule with a type, then the later one.
        applying.sort_by_key(|(strength, _)| *strength);
        applying
            .into_iter()
            .rev()
            .map(|(_, values)| values)
            .collect()
    }

    /// jekyll-feed lets the site's `true` win over a post's `false`.
    fn excerpt_only_by<'a>(&'a self, front: &Layers<'a>) -> Option<Node<'a>> {
        let keys = [
            front.at("feed.excerpt_only"),
            self.config().at("feed.excerpt_only"),
        ];
        keys.into_iter()
            .flatten()
            .find(|node| node.as_flag() == Some(true))
    }

    fn folder_categories(&self, file: &str) -> Vec<String> {
        self.folders_above_posts(file)
    }

    fn person(&self, key: &str) -> Option<Node<'_>> {
        self.authors
            .as_ref()
            .and_then(|authors| authors.root().get(key))
            .or_else(|| self.config().at("authors")?.get(key))
    }

    fn site_value(&self, name: &str) -> Option<Node<'_>> {
        self.config().at(name)
    }

    fn guess_address(&self, file: &str) -> String {
        let (path, config) = (self.in_collections(file), self.config());
        let (stem, _) = paths::split_extension(path.trim_start_matches('_'));
        let rule = if path.starts_with('_') {
            let (collection, _) = self.collection(file);
            config.text_at(&format!("collections.{collection}.permalink"))
        } else {
            None
        };
        match rule.or_else(|| config.text_at("permalink")) {
            _ if paths::name_of(stem) == "index" => format!("{}/", paths::folder_of(stem)),
            Some(style) if style == "pretty" || style.ends_with('/') => format!("{stem}/"),
            _ => format!("{stem}.html"),
        }
    }

    fn withholds(&self, file: &str) -> bool {
        let path = self.in_source(file);
        let special = path
            .split('/')
            .any(|name| name.starts_with(['.', '_', '#', '~']) && !self.is_listed("include", name));
        // A collection's other files are published along with its pages.
        let in_output_collection = self
            .config()
            .flag_at(&format!("collections.{}.output", self.collection(file).0))
            == Some(true)
            && self.collection(file).0 != "posts";
        self.is_excluded(file)
            || (special && !self.is_listed("include", path) && !in_output_collection)
    }
}

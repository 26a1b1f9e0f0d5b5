//! Hugo: bundles, cascades and languages.

mod address;
mod config;
mod markdown;

use crate::diagnostic::Diagnostic;
use crate::site::conventions::addresses::with_base_path;
use crate::site::conventions::build_steps::{Step, node_packages, version};
use crate::site::conventions::config_files::{DATA, first_author};
use crate::site::conventions::pictures::{Nearby, PictureRules};
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, DraftStyle, Evidence, FileRules, Generator, Page,
    PostPlaces, Reach, SiteFacts, SiteLanguage, TagSyntax, TieOrder, Translation,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths::{self, PathKind};
use config::{Hugo, Language, Spot, targets};

pub(super) const GENERATOR: Generator = Generator {
    key: "hugo",
    name: "Hugo",
    configuration: Configuration::Data,
    detect,
    read: |files, findings| Box::new(Hugo::read(files, findings)),
    build_steps,
};

fn build_steps(site: &SiteFiles) -> Vec<Step> {
    // Some themes need PostCSS or Tailwind, and many the extended edition's Sass.
    let mut steps = Vec::new();
    node_packages(site, &mut steps);
    let version = format!("'{}'", version(site, "Hugo", "latest", &mut steps));
    let edition = [("hugo-version", &*version), ("extended", "true")];
    steps.extend([
        Step::uses("peaceiris/actions-hugo@v3", &edition),
        Step::RunAt(
            r#"hugo --minify --destination "$BUILT""#,
            r#"--baseURL "$BASE_URL/""#,
        ),
    ]);
    steps
}

fn detect(site: &Clues<'_>) -> Option<Evidence> {
    if ["hugo", "config/_default/hugo", "config/_default/config"]
        .iter()
        .any(|stem| site.has(stem, &DATA))
    {
        return Some(Evidence::OwnFile);
    }
    let names_address = |extension| site.says(&format!("config.{extension}"), "baseurl");
    DATA.iter().any(names_address).then_some(Evidence::Contents)
}

/// Where Hugo and its popular themes keep the site's author.
const AUTHOR_KEYS: [&str; 7] = [
    "params.author",
    "author",
    "params.authorname",
    "params.author_name",
    "params.profile.name",
    "params.schema.author",
    "params.owner",
];

const RSS_SWITCH: &str = "add \"rss\" to `disableKinds` in Hugo's configuration";

impl Hugo {
    /// The folders of the sections that its themes list on the home page, in every language.
    fn main_sections(&self) -> Vec<String> {
        let mut folders = Vec::new();
        for Language { code, content, .. } in &self.languages {
            let keys = ["mainsections", "params.mainsections"].into_iter();
            let names = keys
                .filter_map(|key| self.setting(code, key))
                .flat_map(Node::texts);
            folders.extend(names.map(|name| paths::join(content, name)));
        }
        folders
    }
}

impl Conventions for Hugo {
    fn facts(&self, _: &SiteFiles) -> SiteFacts<'_> {
        let setting = |path| self.setting(&self.languages[0].code, path);
        let text = |path| setting(path).and_then(Node::as_text).map(str::to_owned);
        let mut posts: Vec<String> = self
            .languages
            .iter()
            .filter(|language| !language.disabled)
            .map(|language| language.content.clone())
            .collect();
        posts.sort();
        posts.dedup();
        let statics = setting("staticdir").map_or_else(|| vec!["static"], Node::texts);
        SiteFacts {
            url: text("baseurl").zip(setting("baseurl")),
            title: text("title"),
            subtitle: text("params.description")
                .map(|markup| crate::syntax::html::plain_text(&markup)),
            author: first_author(AUTHOR_KEYS.into_iter().filter_map(setting)),
            timezone: setting("timezone"),
            language: setting("locale")
                .or_else(|| setting("languagecode"))
                .or_else(|| setting("defaultcontentlanguage")),
            copied: posts.clone(),
            posts,
            output: statics.first().map_or("static", |folder| folder).to_owned(),
            statics: statics
                .into_iter()
                .map(|folder| paths::join("", folder))
                .collect(),
            built: text("publishdir").unwrap_or_else(|| "public".into()),
            own_feeds: self
                .writes_rss("home")
                .then(|| ("index.xml".to_owned(), RSS_SWITCH))
                .into_iter()
                .collect(),
            dialect: self.dialect(),
            tags: TagSyntax {
                hugo: Reach::Everywhere,
                ..TagSyntax::default()
            },
            file_rules: FileRules {
                pictures: PictureRules {
                    nearby: Nearby::InBundles,
                    renamed_in: &["assets"],
                    ..PictureRules::default()
                },
                shared_bundle_files: true,
                ..FileRules::default()
            },
            ties: TieOrder::WeightThenTitle,
            post_places: PostPlaces::AmongPages,
            main_sections: self.main_sections(),
            drafts: DraftStyle::Toml { section: "posts" },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        self.address_by_rule(page)
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        page.front
            .text_at("url")
            .map(|url| self.address_from_url(url, page).map(Address::At))
            .transpose()
    }

    fn slug(&self, page: &Page<'_>) -> String {
        self.given_slug(page).map_or_else(
            || self.sanitize_path(paths::name_of(self.spot(page.file).page)),
            |slug| self.sanitize(slug),
        )
    }

    fn path(&self, page: &Page<'_>) -> String {
        self.sanitize_path(self.spot(page.file).page)
    }

    /// `publishDate` decides when a page appears, but `date` stands in its address.
    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        let typed = page
            .front
            .text_at("date")
            .and_then(|text| crate::syntax::date::TypedDate::parse(text).ok());
        typed
            .and_then(|typed| page.zone.resolve(typed))
            .unwrap_or(page.date)
    }

    fn ignores(&self, path: &str, _: &str, kind: PathKind) -> bool {
        let is_folder = kind == PathKind::Folder;
        !is_folder && self.languages.len() > 1 && self.spot(path).language.disabled
    }

    fn is_resource(&self, file: &str, exists: &dyn Fn(&str) -> bool) -> bool {
        let spot = self.spot(file);
        let folders = std::iter::successors(Some(paths::folder_of(file)), |folder| {
            Some(paths::folder_of(folder))
        });
        // An `index.md` in the content folder itself is the home page, and owns nothing.
        let depth = spot.page.bytes().filter(|&byte| byte == b'/').count();
        let is_bundle = |folder: &str| {
            exists(&[folder, "/index.md"].concat())
                || exists(&[folder, "/index.", &spot.language.code, ".md"].concat())
        };
        folders
            .skip(usize::from(paths::name_of(file).starts_with("index.")))
            .take(depth)
            .any(is_bundle)
    }

    fn folder_data(&self, folder: &str) -> Vec<String> {
        vec![format!("{folder}/_index.md")]
    }

    fn defaults<'a>(&'a self, file: &str, inherited: &[&'a Document]) -> Vec<Node<'a>> {
        let cascades = inherited
            .iter()
            .filter_map(|section| section.root().get("cascade"))
            .chain(self.at("cascade"));
        cascades
            .flat_map(Node::items)
            .filter(|cascade| targets(*cascade, &self.spot(file)))
            .collect()
    }

    fn hidden_by<'a>(&'a self, front: &Layers<'a>, _: &[&'a Document]) -> Option<Node<'a>> {
        let headless = front
            .at("headless")
            .filter(|node| node.as_flag() == Some(true));
        let options = ["build.render", "build.list", "_build.render", "_build.list"];
        let mut options = options.into_iter().filter_map(|path| front.at(path));
        // A page that is only a `link` is not rendered, and a `local` one is not in the site's lists.
        headless.or_else(|| {
            options
                .find(|node| matches!(node.as_text(), Some("never" | "false" | "link" | "local")))
        })
    }

    fn translation(&self, file: &str) -> Translation {
        if self.languages.len() == 1 {
            return Translation::default();
        }
        let Spot { language, page } = self.spot(file);
        Translation {
            language: Some(self.locale(language).to_owned()),
            key: Some(page.to_lowercase()),
        }
    }

    fn language(&self, tag: &str) -> Option<SiteLanguage<'_>> {
        let has_tag = |language: &&Language| {
            let locale = self.locale(language).replace('_', "-");
            locale.eq_ignore_ascii_case(tag) || language.code.eq_ignore_ascii_case(tag)
        };
        let code = &self.languages.iter().find(has_tag)?.code;
        let text = |path| self.setting(code, path).and_then(Node::as_text);
        Some(SiteLanguage {
            code,
            title: text("title").map(str::to_owned),
            subtitle: text("params.description").map(crate::syntax::html::plain_text),
        })
    }

    fn term_slug(&self, term: &str) -> String {
        self.sanitize_path(term)
    }

    fn overwrites_feed(&self, path: &str, files: &SiteFiles) -> Option<&'static str> {
        let kind = self.kind_of_list(path.strip_suffix("/index.xml")?, files)?;
        self.writes_rss(kind).then_some(RSS_SWITCH)
    }

    fn person(&self, key: &str) -> Option<Node<'_>> {
        let in_file = self
            .authors
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(key))
            .map(|(_, document)| document.root());
        in_file.or_else(|| self.at("params.authors")?.get(key))
    }

    fn site_value(&self, name: &str) -> Option<Node<'_>> {
        self.setting(
            &self.languages[0].code,
            &format!("params.{}", name.to_lowercase()),
        )
    }

    /// Hugo takes these for `publishDate`, which wins over `date`.
    fn strongest_date_keys(&self) -> &[&str] {
        &["publishdate", "pubdate", "published"]
    }

    fn dates_by_last_change(&self) -> bool {
        true
    }

    fn cover(&self, written: &str, url: &SiteUrl) -> String {
        with_base_path(written, url)
    }

    fn guess_address(&self, file: &str) -> String {
        format!("{}/", self.sanitize_path(self.spot(file).page))
    }
}

//! Zola: `zola.toml` or `config.toml`, transliterated slugs, and `path`.

use wildmatch::WildMatch;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::addresses::single_slashes;
use crate::site::conventions::build_steps::{Step, version};
use crate::site::conventions::config_files::{DATA, first_author, read_first};
use crate::site::conventions::dialect::{Anchors, Punctuation};
use crate::site::conventions::pictures::{Nearby, PictureRules};
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, Dialect, DraftStyle, Evidence, FileRules,
    Generator, Page, PostPlaces, Reach, SiteFacts, SiteLanguage, TagSyntax, TieOrder, Translation,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::NamedDate;
use crate::syntax::paths::PathKind;
use crate::syntax::{paths, slug};

pub(super) const GENERATOR: Generator = Generator {
    key: "zola",
    name: "Zola",
    configuration: Configuration::Data,
    detect,
    read: |files, findings| Box::new(Zola::read(files, findings)),
    build_steps,
};

fn build_steps(site: &SiteFiles) -> Vec<Step> {
    // Zola 0.23 has neither shortcodes nor macros.
    let is_older = |folder: String| {
        let is_old_kind = |name: &String| {
            name == "shortcodes" || site.mentions(&format!("{folder}/{name}"), "import \"")
        };
        site.names_in(&folder).iter().any(is_old_kind)
    };
    let themes = site.names_in("themes").into_iter();
    let folders = themes.map(|theme| format!("themes/{theme}/templates"));
    let needs_older = folders.chain(["templates".to_owned()]).any(is_older);
    let mut steps = Vec::new();
    let guess = if needs_older { "0.22" } else { "latest" };
    let tool = format!("zola@{}", version(site, "Zola", guess, &mut steps));
    steps.extend([
        Step::uses("taiki-e/install-action@v2", &[("tool", &tool)]),
        Step::RunAt("zola build", r#"--base-url "$BASE_URL""#),
    ]);
    steps
}

fn detect(site: &Clues<'_>) -> Option<Evidence> {
    // Hugo has a `config.toml` too, and spells the key without the underscore.
    let is_hugo = DATA
        .iter()
        .any(|extension| site.says(&format!("config.{extension}"), "baseurl"));
    let is_zola = site.has("zola", &["toml"]) || (site.says("config.toml", "base_url") && !is_hugo);
    is_zola.then_some(Evidence::OwnFile)
}

/// Where Zola and its popular themes keep the site's author.
const AUTHOR_KEYS: [&str; 5] = [
    "author",
    "extra.author",
    "extra.author_name",
    "extra.default_author",
    "extra.name",
];

struct Zola {
    config: Option<Document>,
    /// The home page's section, whose title serves if the configuration has none.
    home: Option<Document>,
}

impl Zola {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let config = read_first(files, ["zola.toml", "config.toml"], findings);
        Self {
            config,
            home: read_first(files, ["content/_index.md"], &mut Findings::default()),
        }
    }

    fn config(&self) -> Layers<'_> {
        Layers(self.config.iter().map(Document::root).collect())
    }

    fn default_language(&self) -> &str {
        self.config().text_at("default_language").unwrap_or("en")
    }

    /// By the strategy that `setting` names.
    fn slugify(&self, setting: &str, text: &str) -> String {
        match self.config().text_at(setting) {
            Some("off") => text.to_owned(),
            Some("safe") => text
                .trim_end_matches([' ', '.'])
                .replace(['<', '>', ':', '"', '/', '\\', '|', '?', '*'], ""),
            _ => slug::ascii(text),
        }
    }

    /// The path below `content` without extension, language or `/index`, and that language.
    fn split<'f>(&self, file: &'f str) -> (&'f str, Option<&'f str>) {
        let (stem, _) =
            paths::split_extension(paths::strip_folder(file, "content").unwrap_or(file));
        let (plain, code) = paths::split_extension(stem);
        let is_language = code == self.default_language()
            || self
                .config()
                .at("languages")
                .is_some_and(|all| all.get(code).is_some());
        let stem = if is_language { plain } else { stem };
        let page = if matches!(paths::name_of(stem), "index" | "_index") {
            paths::folder_of(stem)
        } else {
            stem
        };
        (
            page,
            Some(code).filter(|code| is_language && *code != self.default_language()),
        )
    }
}

fn dialect(config: &Layers<'_>) -> Dialect {
    let is_on = |key| config.flag_at(key) == Some(true);
    Dialect {
        punctuation: is_on("markdown.smart_punctuation").then(Punctuation::english),
        emoji: is_on("markdown.render_emoji"),
        definition_lists: is_on("markdown.definition_list"),
        anchors: match config.text_at("slugify.anchors") {
            Some("safe" | "off") => Anchors::Underscores,
            _ => Anchors::AsciiWords,
        },
        ..Dialect::pulldown_cmark()
    }
}

impl Conventions for Zola {
    fn facts(&self, _: &SiteFiles) -> SiteFacts<'_> {
        let config = self.config();
        let text = |key| {
            config
                .text_at(key)
                .or_else(|| self.home.as_ref()?.root().text_at(key))
                .map(str::to_owned)
        };
        let has_feeds = config
            .flag_at("generate_feeds")
            .or_else(|| config.flag_at("generate_feed"))
            == Some(true);
        let names = config
            .at("feed_filenames")
            .or_else(|| config.at("feed_filename"));
        let feeds = if has_feeds {
            names.map_or_else(|| vec!["atom.xml"], Node::texts)
        } else {
            Vec::new()
        };
        let switch = "set `generate_feeds = false` in Zola's configuration";
        SiteFacts {
            url: text("base_url").zip(config.at("base_url")),
            title: text("title"),
            subtitle: text("description"),
            author: first_author(AUTHOR_KEYS.into_iter().filter_map(|key| config.at(key))),
            language: config.at("default_language"),
            posts: vec!["content".into()],
            output: "static".into(),
            statics: vec!["static".into()],
            copied: vec!["content".into()],
            built: config.text_at("output_dir").unwrap_or("public").to_owned(),
            own_feeds: feeds
                .into_iter()
                .map(|name| (name.to_owned(), switch))
                .collect(),
            dialect: dialect(&config),
            tags: TagSyntax {
                zola: Reach::Everywhere,
                page_path_is_address: true,
                templates: &["templates", "themes/{theme}/templates"],
                liquid: Reach::Prose,
                hugo: Reach::Prose,
                ..TagSyntax::default()
            },
            ties: TieOrder::Link,
            post_places: PostPlaces::AmongPages,
            drafts: DraftStyle::Toml { section: "" },
            file_rules: FileRules {
                pictures: PictureRules {
                    nearby: Nearby::InBundles,
                    ..PictureRules::default()
                },
                ..FileRules::default()
            },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let (path, language) = self.split(page.file);
        Ok(single_slashes(&format!(
            "/{}/{}/{}/",
            language.unwrap_or(""),
            paths::folder_of(path),
            self.slug(page)
        )))
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        Ok(page
            .front
            .text_at("path")
            .map(|path| Address::At(format!("{}/", path.trim_end_matches('/')))))
    }

    fn slug(&self, page: &Page<'_>) -> String {
        let name = paths::name_of(self.split(page.file).0);
        let is_zola_date = NamedDate::find(name)
            .is_some_and(|date| name.get(4..5) == Some("-") && date.span.end >= 10);
        let keeps_date =
            !is_zola_date || self.config().flag_at("slugify.paths_keep_dates") == Some(true);
        let text = page.slug.unwrap_or(if keeps_date {
            name
        } else {
            NamedDate::strip(name)
        });
        // Zola left a slug as typed until 0.10, and dropped this key with 0.11.
        if page.slug.is_some() && self.config().at("generate_rss").is_some() {
            return text.to_owned();
        }
        self.slugify("slugify.paths", text)
    }

    fn term_slug(&self, term: &str) -> String {
        self.slugify("slugify.taxonomies", term)
    }

    fn ignores(&self, path: &str, _: &str, kind: PathKind) -> bool {
        let is_folder = kind == PathKind::Folder;
        let patterns = self
            .config()
            .at("ignored_content")
            .map(Node::texts)
            .unwrap_or_default();
        !is_folder
            && patterns
                .into_iter()
                .any(|pattern| WildMatch::new(pattern).matches(&format!("/{path}")))
    }

    fn folder_data(&self, folder: &str) -> Vec<String> {
        vec![format!("{folder}/_index.md")]
    }

    fn hidden_by<'a>(&'a self, front: &Layers<'a>, inherited: &[&'a Document]) -> Option<Node<'a>> {
        let unrendered = front
            .at("render")
            .filter(|node| node.as_flag() == Some(false));
        // A section hides its pages, unless they say otherwise.
        let by_section = |key: &str| {
            let sections = inherited.iter().map(|section| section.root());
            let nearest = front
                .0
                .iter()
                .copied()
                .chain(sections)
                .find_map(|table| table.at(key));
            nearest.filter(|node| node.as_flag() == Some(true))
        };
        unrendered.or_else(|| {
            [
                "hidden",
                "extra.hide_from_feed",
                "extra.hide_from_main_feed",
            ]
            .into_iter()
            .find_map(by_section)
        })
    }

    fn draft_section<'a>(&self, inherited: &[&'a Document]) -> Option<Node<'a>> {
        let mut flags = inherited
            .iter()
            .filter_map(|section| section.root().get("draft"));
        flags.find(|node| node.as_flag() == Some(true))
    }

    fn translation(&self, file: &str) -> Translation {
        if self.config().at("languages").is_none() {
            return Translation::default();
        }
        let (path, language) = self.split(file);
        Translation {
            language: Some(language.unwrap_or(self.default_language()).to_owned()),
            key: Some(path.to_owned()),
        }
    }

    fn language(&self, tag: &str) -> Option<SiteLanguage<'_>> {
        let has_tag = |code: &str| code.replace('_', "-").eq_ignore_ascii_case(tag);
        let config = self.config.as_ref()?.root();
        let (code, table) = if has_tag(self.default_language()) {
            (self.default_language(), config)
        } else {
            let table = config
                .get("languages")?
                .entries()
                .find(|table| has_tag(table.key()))?;
            (table.key(), table)
        };
        Some(SiteLanguage {
            code,
            title: table.text_at("title").map(str::to_owned),
            subtitle: table.text_at("description").map(str::to_owned),
        })
    }

    fn site_value(&self, name: &str) -> Option<Node<'_>> {
        self.config().at(name)
    }

    fn guess_address(&self, file: &str) -> String {
        let (path, language) = self.split(file);
        let name = if paths::name_of(file).starts_with("_index.") {
            paths::name_of(path).to_owned()
        } else {
            slug::ascii(paths::name_of(path))
        };
        single_slashes(&format!(
            "/{}/{}/{name}/",
            language.unwrap_or(""),
            paths::folder_of(path)
        ))
    }
}

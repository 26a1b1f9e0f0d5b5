//! Hexo: `_config.yml`, and slugs that `new_post_name` cuts out of the file's path.

mod markdown;

use sha1::Digest;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::addresses::{
    date_token, expand_tokens, link_with_base_path, own_rule, single_slashes, with_base_path,
};
use crate::site::conventions::build_steps::node_build;
use crate::site::conventions::config_files::{read_first, starts_with_underscore};
use crate::site::conventions::packages::Packages;
use crate::site::conventions::pictures::{Nearby, PictureRules};
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, DraftStyle, Evidence, FileRules, Generator, Page,
    PostPlaces, Reach, SiteFacts, TagSyntax, Translation,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths::PathKind;
use crate::syntax::{paths, slug};

#[rustfmt::skip]
const DATE_TOKENS: [(&str, &str); 9] = [
    ("year", "%Y"), ("month", "%m"), ("i_month", "%-m"), ("day", "%d"), ("i_day", "%-d"), ("hour", "%H"),
    ("minute", "%M"), ("second", "%S"), ("timestamp", "%s"),
];

pub(super) const GENERATOR: Generator = Generator {
    key: "hexo",
    name: "Hexo",
    configuration: Configuration::Data,
    detect,
    read: |files, findings| Box::new(Hexo::read(files, findings)),
    build_steps: |site| node_build(site, "npx hexo generate"),
};

fn detect(site: &Clues<'_>) -> Option<Evidence> {
    let is_named =
        site.says("package.json", "\"hexo\"") || site.says("_config.yml", "new_post_name");
    // Jekyll can be told to take its posts from there too.
    let has_layout = site.has_folder("source/_posts") && !site.says("_config.yml", "\nsource:");
    (site.has("_config", &["yml"]) && (is_named || has_layout)).then_some(Evidence::Contents)
}

struct Hexo {
    config: Option<Document>,
}

fn slugize(text: &str) -> String {
    slug::hyphenate(&slug::without_accents(text), |c| {
        !c.is_whitespace() && !c.is_ascii_punctuation()
    })
}

/// Matches `text` against a pattern such as `:year-:month-:day-:title`, each token as short as it can be.
fn capture<'a>(
    pattern: &'a str,
    text: &'a str,
    steps: &mut usize,
) -> Option<Vec<(&'a str, &'a str)>> {
    *steps = steps.checked_sub(1)?;
    let Some((literal, pattern)) = pattern.split_once(':') else {
        return (pattern == text).then(Vec::new);
    };
    let text = text.strip_prefix(literal)?;
    let name = pattern
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .next()?
        .trim_end_matches('_');
    let fits = |value: &str| match name {
        "year" | "month" | "day" | "i_month" | "i_day"
            if !value.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            false
        }
        "year" => value.len() == 4,
        "month" | "day" => value.len() == 2,
        _ => true,
    };
    let values = (1..=text.len()).filter_map(|end| text.get(..end));
    values.filter(|value| fits(value)).find_map(|value| {
        let mut found = capture(&pattern[name.len()..], &text[value.len()..], steps)?;
        found.push((name, value));
        Some(found)
    })
}

impl Hexo {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        Self {
            config: read_first(files, ["_config.yml"], findings),
        }
    }

    fn config(&self) -> Layers<'_> {
        Layers(self.config.iter().map(Document::root).collect())
    }

    fn source(&self) -> String {
        paths::join("", self.config().text_at("source_dir").unwrap_or("source"))
    }

    fn inner_path(file: &str) -> &str {
        let below = file
            .split_once("_posts/")
            .or_else(|| file.split_once("_drafts/"))
            .map_or(paths::name_of(file), |(_, below)| below);
        paths::split_extension(below).0
    }

    fn in_file_name<'a>(&'a self, file: &'a str, token: &str) -> Option<&'a str> {
        let (pattern, _) = paths::split_extension(
            self.config()
                .text_at("new_post_name")
                .unwrap_or(":title.md"),
        );
        capture(pattern, Self::inner_path(file), &mut 10_000)?
            .into_iter()
            .find(|(name, _)| *name == token)
            .map(|(_, value)| value)
    }

    /// The last category with its parents. A list of names is one hierarchy; a list of lists is several.
    fn category(&self, page: &Page<'_>) -> String {
        let config = self.config();
        let Some(given) = page
            .front
            .at("categories")
            .or_else(|| page.front.at("category"))
        else {
            return config
                .text_at("default_category")
                .unwrap_or("uncategorized")
                .to_owned();
        };
        let items = given.items();
        let chain = match items.last() {
            Some(last) if items.iter().any(|item| item.is_list()) => last.texts(),
            _ => given.texts(),
        };
        let slugs = chain
            .into_iter()
            .map(|name| self.mapped_slug("category_map", name));
        slugs.collect::<Vec<_>>().join("/")
    }

    /// The slug of a tag or a category, which the setting `map` may rename.
    fn mapped_slug(&self, map: &str, name: &str) -> String {
        let config = self.config();
        let renamed = config.at(map).and_then(|map| map.get(name)?.as_text());
        let path = slugize(renamed.unwrap_or(name));
        match config.text_at("filename_case") {
            Some("1") => path.to_lowercase(),
            Some("2") => path.to_uppercase(),
            _ => path,
        }
    }

    fn finish(&self, path: &str) -> String {
        let config = self.config();
        let is_off = |key| config.flag_at(key) == Some(false);
        let mut path = single_slashes(path);
        if config.flag_at("post_asset_folder") == Some(true)
            && !path.ends_with('/')
            && !path.ends_with(".html")
        {
            path.push('/');
        }
        match (path.strip_suffix("index.html"), path.strip_suffix(".html")) {
            (Some(folder), _) if is_off("pretty_urls.trailing_index") => folder.to_owned(),
            (None, Some(bare)) if is_off("pretty_urls.trailing_html") => bare.to_owned(),
            _ => path,
        }
    }
}

impl Conventions for Hexo {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        let config = self.config();
        let text = |key| config.text_at(key).map(str::to_owned);
        let root = config.text_at("root").unwrap_or("").trim_matches('/');
        let with_root = |url: &str| {
            if url.ends_with(&format!("/{root}")) {
                url.to_owned()
            } else {
                format!("{url}/{root}")
            }
        };
        let feeds = match config.at("feed.path") {
            Some(paths) if config.flag_at("feed.enable") != Some(false) => paths.texts(),
            _ => Vec::new(),
        };
        SiteFacts {
            url: config
                .text_at("url")
                .map(|url| with_root(url.trim_end_matches('/')))
                .zip(config.at("url")),
            title: text("title"),
            subtitle: text("subtitle").or_else(|| text("description")),
            author: config.at("author"),
            timezone: config.at("timezone"),
            language: config
                .at("language")
                .and_then(|all| all.items().into_iter().next()),
            posts: vec![paths::join(&self.source(), "_posts")],
            post_places: PostPlaces::Only,
            output: self.source(),
            statics: vec![self.source()],
            built: text("public_dir").unwrap_or_else(|| "public".into()),
            own_feeds: feeds
                .into_iter()
                .map(|path| {
                    (
                        path.trim_start_matches('/').to_owned(),
                        "set `enable: false` under `feed` in _config.yml",
                    )
                })
                .collect(),
            dialect: markdown::dialect(&config, &Packages::of(files)),
            tags: TagSyntax {
                liquid: Reach::Prose,
                output: Reach::Prose,
                comments: Reach::Prose,
                link_takes_text: true,
                data: &["{source_dir=source}/_data"],
                code: &["{source_dir=source}/{code_dir=downloads/code}"],
                bare_keys: true,
                ..TagSyntax::default()
            },
            file_rules: FileRules {
                pictures: PictureRules {
                    nearby: Nearby::InAssetFolders,
                    ..PictureRules::default()
                },
                asset_folders: true,
                ..FileRules::default()
            },
            uses_machine_zone: true,
            drafts: DraftStyle::Folder { dated: false },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let (config, slug) = (self.config(), self.slug(page));
        let path = expand_tokens(
            config
                .text_at("permalink")
                .unwrap_or(":year/:month/:day/:title/"),
            page,
            |token| match token {
                "title" => Some(slug.clone()),
                "name" => Some(paths::name_of(&slug).to_owned()),
                "post_title" => Some(slugize(page.title).to_lowercase()),
                "category" => Some(self.category(page)),
                "hash" => Some(slug::hex(
                    &sha1::Sha1::digest(format!("{slug}{}", page.date.unix_seconds()))[..6],
                )),
                _ => date_token(&DATE_TOKENS, token, self.address_date(page)).or_else(|| {
                    let own = self
                        .in_file_name(page.file, token)
                        .or_else(|| page.front.text_at(token));
                    own.or_else(|| config.at("permalink_defaults")?.text_at(token))
                        .map(str::to_owned)
                }),
            },
        )?;
        Ok(self.finish(&path))
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        Ok(own_rule(page.front).map(|path| Address::At(self.finish(path))))
    }

    fn term_slug(&self, term: &str) -> String {
        self.mapped_slug("tag_map", term)
    }

    fn slug(&self, page: &Page<'_>) -> String {
        self.in_file_name(page.file, "title")
            .map_or_else(|| slugize(Self::inner_path(page.file)), str::to_owned)
    }

    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        page.zone.localize(page.date)
    }

    fn ignores(&self, path: &str, _: &str, _: PathKind) -> bool {
        starts_with_underscore(path)
    }

    fn is_resource(&self, file: &str, exists: &dyn Fn(&str) -> bool) -> bool {
        self.config().flag_at("post_asset_folder") == Some(true)
            && exists(&format!("{}.md", paths::folder_of(file)))
    }

    fn translation(&self, file: &str) -> Translation {
        let language = self.in_file_name(file, "lang").map(str::to_owned);
        Translation {
            key: language
                .as_ref()
                .and(self.in_file_name(file, "title"))
                .map(str::to_owned),
            language,
        }
    }

    /// hexo-hide-posts lets the site choose the key.
    fn hidden_by<'a>(&'a self, front: &Layers<'a>, _: &[&'a Document]) -> Option<Node<'a>> {
        let node = front.at(self.config().text_at("hide_posts.filter")?)?;
        (node.as_flag() != Some(false)).then_some(node)
    }

    /// hexo-blog-encrypt protects posts by tag, unless the post's own password is the empty string.
    fn protected_by<'a>(&'a self, front: &Layers<'a>, terms: &[String]) -> Option<Node<'a>> {
        let tags = self.config().at("encrypt.tags")?;
        if front.at("password").and_then(Node::as_text) == Some("") {
            return None;
        }
        let is_the_posts = |tag: &Node<'_>| {
            let name = slug::nfc(tag.text_at("name").unwrap_or("")).to_lowercase();
            terms.iter().any(|term| term.to_lowercase() == name)
        };
        if tags.items().iter().any(is_the_posts) {
            self.config().at("encrypt")
        } else {
            None
        }
    }

    fn site_value(&self, name: &str) -> Option<Node<'_>> {
        self.config().at(name)
    }

    fn cover(&self, written: &str, url: &SiteUrl) -> String {
        with_base_path(written, url)
    }

    fn markdown_reference(&self, written: &str, is_image: bool, url: &SiteUrl) -> Option<String> {
        is_image.then(|| link_with_base_path(written, url))
    }

    fn guess_address(&self, file: &str) -> String {
        self.finish(&format!(
            "{}.html",
            paths::split_extension(paths::strip_folder(file, &self.source()).unwrap_or(file)).0
        ))
    }

    fn withholds(&self, file: &str) -> bool {
        file.split('/')
            .any(|name| name.starts_with(['.', '_']) && name != "_posts")
            && self.config().at("include").is_none()
    }
}

//! Jekyll 4: `_config.yml`, `_posts` folders anywhere, and front matter defaults.

use wildmatch::WildMatch;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::addresses::{date_token, expand_tokens, own_rule, single_slashes};
use crate::site::conventions::build_steps::Step;
use crate::site::conventions::config_files::{first_author, read_first, with_data_extensions};
use crate::site::conventions::dialect::{
    Anchors, FrontMarkup, HtmlBlocks, Markup, Punctuation, comment_text,
};
use crate::site::conventions::pictures::{Nearby, PictureRules};
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, Dialect, DraftStyle, Evidence, FileRules,
    Generator, Page, Reach, SiteFacts, TagSyntax, TieOrder, split_at_commas,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::{NamedDate, Timestamp, TypedDate, Zone};
use crate::syntax::iri::SiteUrl;
use crate::syntax::{html, paths, slug};

#[rustfmt::skip]
const DATE_TOKENS: [(&str, &str); 17] = [
    ("year", "%Y"), ("short_year", "%y"), ("month", "%m"), ("i_month", "%-m"), ("short_month", "%b"),
    ("long_month", "%B"), ("day", "%d"), ("i_day", "%-d"), ("y_day", "%j"), ("w_year", "%G"), ("week", "%V"),
    ("w_day", "%u"), ("short_day", "%a"), ("long_day", "%A"), ("hour", "%H"), ("minute", "%M"), ("second", "%S"),
];

pub(super) const GENERATOR: Generator = Generator {
    key: "jekyll",
    name: "Jekyll",
    configuration: Configuration::Data,
    detect,
    read: |files, findings| Box::new(Jekyll::read(files, findings)),
    build_steps,
};

fn build_steps(site: &SiteFiles) -> Vec<Step> {
    if !site.is_file("Gemfile") {
        // The site counts on the Jekyll and the plugins of GitHub Pages, which run as root.
        let folders = &[
            ("source", "${{ env.SITE }}"),
            ("destination", "${{ env.SITE }}/${{ env.BUILT }}"),
        ];
        return vec![
            Step::Uses("actions/jekyll-build-pages@v1", folders),
            Step::run(r#"sudo chown -R "$USER" "$BUILT""#),
        ];
    }
    const GEMS: (&str, &str) = ("bundler-cache", "true");
    const FOLDER: (&str, &str) = ("working-directory", "${{ env.SITE }}");
    let ruby: &[_] = if site.is_file(".ruby-version") {
        &[GEMS, FOLDER]
    } else {
        &[("ruby-version", "'3.3'"), GEMS, FOLDER]
    };
    vec![
        Step::Uses("ruby/setup-ruby@v1", ruby),
        Step::run(r#"JEKYLL_ENV=production bundle exec jekyll build --baseurl "$BASE_PATH""#),
    ]
}

fn detect(site: &Clues<'_>) -> Option<Evidence> {
    let is_likely = site.has("_config", &["yml", "yaml", "toml"]) || site.has_folder("_posts");
    is_likely.then_some(Evidence::CommonName)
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

struct Jekyll {
    config: Option<Document>,
    authors: Option<Document>,
    source: String,
}

impl Jekyll {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let config = read_first(
            files,
            ["_config.yml", "_config.yaml", "_config.toml"],
            findings,
        );
        let source = paths::join(
            "",
            config
                .as_ref()
                .and_then(|config| config.root().text_at("source"))
                .unwrap_or(""),
        );
        let authors = read_first(
            files,
            with_data_extensions(&paths::join(&source, "_data/authors")),
            findings,
        );
        Self {
            config,
            authors,
            source,
        }
    }

    fn config(&self) -> Layers<'_> {
        Layers(self.config.iter().map(Document::root).collect())
    }

    fn in_source<'p>(&self, path: &'p str) -> &'p str {
        paths::strip_folder(path, &self.source).unwrap_or(path)
    }

    fn in_collections<'p>(&self, path: &'p str) -> &'p str {
        let path = self.in_source(path);
        paths::strip_folder(path, self.config().text_at("collections_dir").unwrap_or(""))
            .unwrap_or(path)
    }

    /// The name of the collection that holds `file`, and the path within it.
    fn collection<'p>(&self, file: &'p str) -> (&'p str, &'p str) {
        let path = self.in_collections(file);
        match (split_at_posts(path), path.split_once('/')) {
            (Some((_, rest)), _) => ("posts", rest),
            (None, Some((folder, rest))) if folder.starts_with('_') => (&folder[1..], rest),
            _ => ("posts", path),
        }
    }

    fn is_listed(&self, key: &str, path: &str) -> bool {
        let matches = |pattern: &str| {
            path == pattern
                || paths::is_below(path, pattern)
                || WildMatch::new(pattern).matches(path)
        };
        self.config().at(key).is_some_and(|list| {
            list.texts()
                .into_iter()
                .map(|text| text.trim_matches('/'))
                .any(|text| !text.is_empty() && matches(text))
        })
    }

    fn is_excluded(&self, path: &str) -> bool {
        let path = self.in_source(path);
        let by_default = ["node_modules", "vendor/bundle", "gemfiles"]
            .iter()
            .any(|folder| path == *folder || paths::is_below(path, folder));
        (by_default || self.is_listed("exclude", path)) && !self.is_listed("include", path)
    }

    fn categories(&self, page: &Page<'_>) -> Vec<String> {
        let mut all = self.folder_categories(page.file);
        if let Some(many) = page.front.at("categories") {
            all.extend(
                many.as_text()
                    .map_or_else(|| many.texts(), |words| words.split_whitespace().collect())
                    .into_iter()
                    .map(str::to_owned),
            );
        }
        all.extend(
            page.front
                .at("category")
                .map(Node::texts)
                .unwrap_or_default()
                .into_iter()
                .map(str::to_owned),
        );
        all
    }

    fn expand(&self, rule: &str, page: &Page<'_>) -> Result<String, Diagnostic> {
        let (collection, inner) = self.collection(page.file);
        let distinct = |spell: fn(&str) -> String| {
            let mut seen = std::collections::HashSet::new();
            self.categories(page)
                .iter()
                .map(|name| spell(name))
                .filter(|name| seen.insert(name.clone()))
                .collect::<Vec<_>>()
                .join("/")
        };
        let path = expand_tokens(rule, page, |token| match token {
            "title" => Some(self.slug(page)),
            "slug" => Some(slug::words(&self.slug(page))),
            "name" => Some(slug::words(paths::name_of(
                paths::split_extension(page.file).0,
            ))),
            "categories" => Some(distinct(str::to_lowercase)),
            "slugified_categories" => Some(distinct(slug::words)),
            "collection" => Some(collection.to_owned()),
            "path" => Some(format!(
                "{}/{}",
                self.folder_categories(page.file).join("/"),
                paths::split_extension(inner).0
            )),
            "output_ext" => Some(".html".to_owned()),
            _ => date_token(&DATE_TOKENS, token, self.address_date(page)),
        })?;
        Ok(single_slashes(&path.replace("..", "/").replace("./", "")))
    }
}

/// The folders above `_posts` or `_drafts`, and the path below it.
fn split_at_posts(path: &str) -> Option<(&str, &str)> {
    let at_root = |name| Some(("", paths::strip_folder(path, name)?));
    at_root("_posts")
        .or_else(|| at_root("_drafts"))
        .or_else(|| path.split_once("/_posts/"))
        .or_else(|| path.split_once("/_drafts/"))
}

fn dialect(config: &Layers<'_>) -> Dialect {
    let lists = |key, name| {
        config
            .at(key)
            .is_some_and(|list| list.texts().contains(&name))
    };
    let engine = config.text_at("markdown").unwrap_or("").to_lowercase();
    let engine = if engine.starts_with("commonmark") || engine == "gfm" {
        let is_smart = lists("commonmark.options", "SMART");
        Dialect {
            hard_breaks: lists("commonmark.options", "HARDBREAKS"),
            punctuation: is_smart.then(Punctuation::english),
            ..Dialect::commonmark()
        }
    } else {
        kramdown(config)
    };
    let separator = config.text_at("excerpt_separator");
    Dialect {
        emoji: lists("plugins", "jemoji") || lists("gems", "jemoji"),
        own_break: separator.and_then(comment_text).map(str::to_owned),
        // Liquid escapes nothing unless it is asked to.
        front: FrontMarkup {
            title: Markup::Html,
            summary: Markup::Markdown,
            description: Markup::Markdown,
        },
        ..engine
    }
}

/// The prefixes are those of the Chirpy theme, under their present and their former names.
fn picture_rules(config: &Layers<'_>) -> PictureRules {
    let plugins = config.at("plugins").map(Node::texts).unwrap_or_default();
    let theme = config.text_at("theme").or(config.text_at("remote_theme"));
    let mut host = None;
    if theme.is_some_and(|name| name.contains("chirpy")) {
        host = config.text_at("cdn").or(config.text_at("img_cdn"));
    }
    PictureRules {
        nearby: if plugins.contains(&"jekyll-postfiles") {
            Nearby::Unknown
        } else {
            Nearby::Unpublished
        },
        prefix_keys: &["media_subpath", "img_path"],
        prefix_host: host.map(str::to_owned),
        ..PictureRules::default()
    }
}

fn kramdown(config: &Layers<'_>) -> Dialect {
    let mut dialect = Dialect::kramdown();
    let input = config.text_at("kramdown.input").unwrap_or("GFM");
    if input.eq_ignore_ascii_case("kramdown") {
        dialect.anchors = Anchors::Kramdown;
        dialect.tight_headings = true;
    } else {
        dialect.hard_breaks = config.flag_at("kramdown.hard_wrap") == Some(true);
    }
    if config.flag_at("kramdown.parse_block_html") == Some(true) {
        dialect.html_blocks = HtmlBlocks::ToEndTagWithMarkdown;
    }
    // Four names of entities or numbers of characters, in a list or between commas.
    let names = config.at("kramdown.smart_quotes").map(Node::texts);
    let names = names.unwrap_or_default().join(",");
    let quote = |name: &str| match name.parse::<u32>() {
        Ok(number) => html::plain_text(&format!("&#{number};")),
        Err(_) => html::plain_text(&format!("&{name};")),
    };
    let quotes: Vec<String> = names.split(',').map(str::trim).map(quote).collect();
    if let Ok([left, right, double @ ..]) = <[String; 4]>::try_from(quotes) {
        dialect.punctuation = Some(Punctuation {
            apostrophe: Some(right.clone()),
            ..Punctuation::english().with_quotes([left, right], double)
        });
    }
    dialect
}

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
            dialect: dialect(&config),
            tags: TagSyntax {
                liquid: Reach::Everywhere,
                output: Reach::Everywhere,
                variables_are_data: true,
                includes: &["{source}/{includes_dir=_includes}"],
                data: &["{source}/{data_dir=_data}"],
                ..TagSyntax::default()
            },
            file_rules: FileRules {
                pictures: picture_rules(&config),
                paths_start_in_static: true,
                ..FileRules::default()
            },
            ties: TieOrder::FileReversed,
            uses_machine_zone: true,
            setting_to_withhold: Some("`exclude` in _config.yml"),
            drafts: DraftStyle::Folder { dated: true },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let (config, (collection, _)) = (self.config(), self.collection(page.file));
        let style = config.text_at("permalink").unwrap_or("date");
        let rule = match (
            config.text_at(&format!("collections.{collection}.permalink")),
            style,
        ) {
            (Some(rule), _) => rule,
            _ if collection != "posts" && (style == "pretty" || style.ends_with('/')) => {
                "/:collection/:path/"
            }
            _ if collection != "posts" => "/:collection/:path:output_ext",
            (_, "date") => "/:categories/:year/:month/:day/:title:output_ext",
            (_, "pretty") => "/:categories/:year/:month/:day/:title/",
            (_, "ordinal") => "/:categories/:year/:y_day/:title:output_ext",
            (_, "weekdate") => "/:categories/:year/W:week/:short_day/:title:output_ext",
            (_, "none") => "/:categories/:title:output_ext",
            (_, rule) => rule,
        };
        self.expand(rule, page)
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        match own_rule(page.front) {
            Some(rule) => Ok(Some(Address::At(self.expand(rule, page)?))),
            None => Ok(None),
        }
    }

    fn slug(&self, page: &Page<'_>) -> String {
        let name = NamedDate::strip(paths::name_of(paths::split_extension(page.file).0))
            .trim_end_matches('.');
        slug::hyphenate(page.slug.unwrap_or(name), |c| {
            slug::is_word_character(c) || "._~!$&'()+,;=@".contains(c)
        })
    }

    /// Ruby reads an unquoted YAML time that has seconds but no offset as UTC.
    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        // Keys such as `created` may date the entry, but Jekyll knows only `date` and the file's name.
        let (name, given) = (paths::name_of(page.file), page.front.text_at("date"));
        let typed = given
            .map(TypedDate::parse)
            .or_else(|| Some(NamedDate::find(name)?.parse(name)));
        let is_yaml_time = given.is_some_and(|text| text.matches(':').count() == 2)
            && page.front.at("date").is_some_and(|node| !node.is_quoted());
        let zone = if is_yaml_time { &Zone::UTC } else { page.zone };
        page.zone.localize(
            typed
                .and_then(|typed| zone.resolve(typed.ok()?))
                .unwrap_or(page.date),
        )
    }

    fn split_terms<'t>(&self, text: &'t str, is_plural: bool) -> Option<Vec<&'t str>> {
        split_at_commas(text, is_plural)
            .or_else(|| is_plural.then(|| text.split_whitespace().collect()))
    }

    fn cover(&self, written: &str, url: &SiteUrl) -> String {
        url.rooted(written)
    }

    fn ignores(&self, path: &str, folder: &str, is_folder: bool) -> bool {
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
        let above = split_at_posts(self.in_collections(file)).map_or("", |(above, _)| above);
        above
            .split('/')
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect()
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
        let rule = config
            .text_at(&format!(
                "collections.{}.permalink",
                self.collection(file).0
            ))
            .filter(|_| path.starts_with('_'));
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

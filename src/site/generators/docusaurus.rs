//! Docusaurus's blog plugin, with the literal settings of its JavaScript configuration.

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::addresses::{link_with_base_path, with_base_path};
use crate::site::conventions::build_steps::node_build;
use crate::site::conventions::config_files::{
    SCRIPT, computed_by_code, folder_or, read_first, starts_with_underscore, url_with_base,
    with_script_extensions,
};
use crate::site::conventions::packages::{Code, Packages};
use crate::site::conventions::pictures::PictureRules;
use crate::site::conventions::{
    Address, Configuration, Conventions, Dialect, Evidence, FileRules, Generator, Page, SiteFacts,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::NamedDate;
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths::{self, PathKind};

pub(super) const GENERATOR: Generator = Generator {
    key: "docusaurus",
    name: "Docusaurus",
    configuration: Configuration::Code,
    detect: |site| {
        site.has("docusaurus.config", &SCRIPT)
            .then_some(Evidence::OwnFile)
    },
    read: |files, findings| Box::new(Docusaurus::read(files, findings)),
    build_steps: |site| node_build(site, "npx docusaurus build"),
};

struct Docusaurus {
    config: Option<Document>,
    authors: Option<Document>,
}

impl Docusaurus {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let mut site = Self {
            config: read_first(files, with_script_extensions("docusaurus.config"), findings),
            authors: None,
        };
        let named = site.main_blog().text_at("authorsMapPath");
        let usual = ["authors.yml", "authors.yaml", "authors.json"];
        let folder = folder_of_blog(&site.main_blog());
        let places: Vec<String> = named
            .into_iter()
            .chain(usual)
            .map(|name| paths::join(&folder, name))
            .collect();
        site.authors = read_first(files, places, findings);
        site
    }

    fn config(&self) -> Layers<'_> {
        Layers(self.config.iter().map(Document::root).collect())
    }

    /// The items of `presets` or `plugins`, which hold a name and options.
    fn listed(&self, key: &str) -> Vec<Vec<Node<'_>>> {
        let items = self.config().at(key).map(Node::items).unwrap_or_default();
        items.into_iter().map(Node::items).collect()
    }

    fn presets(&self) -> Layers<'_> {
        let parts = self.listed("presets").into_iter().flatten();
        Layers(parts.filter(|part| part.is_table()).collect())
    }

    /// The options of each blog, the preset's first.
    fn blogs(&self) -> Vec<Layers<'_>> {
        let mut blogs = Vec::new();
        let presets = self.presets();
        if !presets.0.is_empty() && presets.flag_at("blog") != Some(false) {
            blogs.push(Layers(presets.at("blog").into_iter().collect()));
        }
        for plugin in self.listed("plugins") {
            let name = plugin.first().and_then(|name| name.as_text());
            // Sites wrap the plugin in one of their own, or give its name by `require.resolve`.
            let has_blog_options = plugin.iter().any(|part| part.get("blogTitle").is_some());
            if has_blog_options || name.is_some_and(|name| name.contains("blog")) {
                blogs.push(Layers(plugin));
            }
        }
        blogs
    }

    fn main_blog(&self) -> Layers<'_> {
        self.blogs().into_iter().next().unwrap_or_default()
    }

    fn link_doubt(&self) -> Option<String> {
        let is_computed = self.config().is_computed_at("presets")
            || self.presets().is_computed_at("blog.routeBasePath")
            || self.main_blog().is_computed_at("routeBasePath");
        is_computed.then(|| computed_by_code("routeBasePath"))
    }
}

fn folder_of_blog(options: &Layers<'_>) -> String {
    folder_or(options.text_at("path"), "blog")
}

/// The path of a blog's pages below the site's address. It may be empty.
fn route_of_blog<'a>(options: &Layers<'a>) -> &'a str {
    let route = options.at("routeBasePath").and_then(Node::as_text);
    route.unwrap_or("blog").trim_matches('/')
}

fn dialect(files: &SiteFiles) -> Dialect {
    let config = Code::of_scripts(files, &["docusaurus.config"]);
    let version = Packages::of(files).major_version("@docusaurus/core");
    let is_first_mdx = version.is_some_and(|version| version < 3);
    // With this, only a post whose name ends in `.mdx` is MDX.
    let engine = if config.has("format:\"detect\"") {
        Dialect::remark()
    } else {
        Dialect::mdx()
    };
    Dialect {
        emoji: !config.has("emoji:false"),
        math: config.names_string("remark-math"),
        hard_breaks: config.names_string("remark-breaks"),
        highlight_comments: true,
        loose_emphasis: is_first_mdx || config.names_string("remark-cjk-friendly"),
        ignores_indentation: engine.mdx && !is_first_mdx,
        ..engine
    }
}

impl Conventions for Docusaurus {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        let switch = "set `feedOptions: {type: null}` for the blog in docusaurus.config.js";
        let (config, blog) = (self.config(), self.main_blog());
        let text = |key| config.text_at(key).map(str::to_owned);
        let own_feed = |name| (paths::join(route_of_blog(&blog), name), switch);
        SiteFacts {
            url: url_with_base(&config, config.at("url"), "baseUrl"),
            title: text("title"),
            subtitle: text("tagline"),
            language: config.at("i18n.defaultLocale"),
            link_doubt: self.link_doubt(),
            posts: vec![folder_of_blog(&blog)],
            output: "static".into(),
            statics: vec!["static".into()],
            built: "build".into(),
            dialect: dialect(files),
            own_feeds: vec![own_feed("atom.xml"), own_feed("rss.xml")],
            file_rules: FileRules {
                pictures: PictureRules {
                    renamed_in: &[""],
                    ..PictureRules::default()
                },
                ..FileRules::default()
            },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let mut blogs = self.blogs().into_iter();
        let own = blogs.find(|blog| paths::is_below(page.file, &folder_of_blog(blog)));
        let route = route_of_blog(&own.unwrap_or_else(|| self.main_blog()));
        let path = format!("/{route}/{}", self.path(page));
        Ok(match self.config().flag_at("trailingSlash") {
            Some(true) => format!("{path}/"),
            Some(false) => path.trim_end_matches('/').to_owned(),
            None => path,
        })
    }

    fn own_address(&self, _: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        Ok(None)
    }

    /// The date moves to the front as it was spelled, and folders before it come after it.
    fn path(&self, page: &Page<'_>) -> String {
        let path = page.path();
        let date = NamedDate::find(path)
            .map(|date| date.span)
            .filter(|span| path[span.clone()].contains(['-', '/']));
        match (page.slug, date) {
            (Some(slug), _) => slug.trim_start_matches('/').to_owned(),
            (None, Some(span)) => {
                let rest = path[span.end..]
                    .strip_prefix(['-', '/'])
                    .unwrap_or(&path[span.end..]);
                format!(
                    "{}/{}{rest}",
                    path[span.clone()].replace('-', "/"),
                    &path[..span.start]
                )
            }
            (None, None) => path.to_owned(),
        }
    }

    fn reads_month_first(&self) -> bool {
        true
    }

    fn ignores(&self, path: &str, _: &str, _: PathKind) -> bool {
        starts_with_underscore(path)
    }

    fn person(&self, key: &str) -> Option<Node<'_>> {
        self.authors.as_ref()?.root().get(key)
    }

    fn cover(&self, written: &str, url: &SiteUrl) -> String {
        with_base_path(written, url)
    }

    fn markdown_reference(&self, written: &str, _: bool, url: &SiteUrl) -> Option<String> {
        let below_site = ["pathname://", "@site/static"]
            .into_iter()
            .find_map(|start| written.strip_prefix(start));
        Some(link_with_base_path(below_site.unwrap_or(written), url))
    }

    fn guess_address(&self, file: &str) -> String {
        paths::page_of(file.trim_start_matches("../")).to_owned()
    }
}

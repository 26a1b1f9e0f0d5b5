//! Pelican: headers of `Key: value` lines, and the literal settings of its Python configuration.

mod address;
mod config;

use crate::diagnostic::Diagnostic;
use crate::site::conventions::build_steps::{Step, version};
use crate::site::conventions::config_files::{first_author, folder_or};
use crate::site::conventions::dialect::{FrontMarkup, Markup, Punctuation};
use crate::site::conventions::packages::Code;
use crate::site::conventions::{
    Address, Configuration, Conventions, Dialect, DraftStyle, Evidence, Generator, Page,
    PostPlaces, Reach, SiteFacts, TagSyntax, split_at_commas,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Headers, Node};
use crate::syntax::paths::{self, PathKind};
use config::Config;

pub(super) const GENERATOR: Generator = Generator {
    key: "pelican",
    name: "Pelican",
    configuration: Configuration::Code,
    detect: |site| {
        site.has("pelicanconf", &["py"])
            .then_some(Evidence::OwnFile)
    },
    read: |files, findings| {
        let config = Config::read(files, findings);
        Box::new(Pelican { config })
    },
    build_steps,
};

fn build_steps(site: &SiteFiles) -> Vec<Step> {
    let mut steps = Vec::new();
    let python = format!("'{}'", version(site, "Python", "3.x", &mut steps));
    let install = if site.is_file("requirements.txt") {
        "pip install --requirement requirements.txt"
    } else {
        steps.push(Step::Guess("Pelican latest".to_owned()));
        "pip install 'pelican[markdown]'"
    };
    let settings = if site.is_file("publishconf.py") {
        "publishconf.py"
    } else {
        "pelicanconf.py"
    };
    steps.extend([
        Step::uses("actions/setup-python@v6", &[("python-version", &python)]),
        Step::run(install),
        Step::Run(format!(
            r#"pelican --settings {settings} --output "$BUILT""#
        )),
    ]);
    steps
}

struct Pelican {
    config: Config,
}

fn dialect(settings: &Code) -> Dialect {
    let punctuation = if settings.names_string("smarty") {
        Some(Punctuation::english())
    } else if settings.has("TYPOGRIFY=True") {
        Some(Punctuation::smartypants())
    } else {
        None
    };
    Dialect {
        punctuation,
        hard_breaks: settings.names_string("nl2br"),
        emoji: settings.names_string("pymdownx.emoji"),
        math: settings.names_string("render_math") || settings.names_string("arithmatex"),
        front: FrontMarkup {
            title: Markup::Html,
            summary: Markup::Markdown,
            description: Markup::Plain,
        },
        ..Dialect::python_markdown()
    }
}

impl Conventions for Pelican {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        let config = &self.config;
        let text = |name| config.text(name).map(str::to_owned);
        // Pelican takes any word for a language, such as "English".
        let is_code = |node: &Node<'_>| {
            let language = node.as_text().unwrap_or("").split(['-', '_']).next();
            language.is_some_and(|code| code.len() <= 3)
        };
        let mut own_feeds = Vec::new();
        if let Some(path) = config.own_feed() {
            let switch = "set `FEED_ALL_ATOM = None` in pelicanconf.py and publishconf.py";
            own_feeds.push((path.to_owned(), switch));
        }
        SiteFacts {
            url: text("SITEURL").zip(config.get("SITEURL")),
            title: text("SITENAME"),
            subtitle: text("SITESUBTITLE"),
            author: first_author(config.get("AUTHOR").into_iter()),
            timezone: config.get("TIMEZONE"),
            language: config.get("DEFAULT_LANG").filter(is_code),
            posts: config.folders("ARTICLE_PATHS", &[""]),
            post_places: PostPlaces::Only,
            output: config.content.clone(),
            statics: vec![config.content.clone()],
            built: folder_or(config.text("OUTPUT_PATH"), "output"),
            link_doubt: address::doubt(config),
            headers: Headers::Any,
            dialect: dialect(&Code::of(files, ["pelicanconf.py", "publishconf.py"])),
            tags: TagSyntax {
                liquid: Reach::Prose,
                code: &["{PATH=content}/{CODE_DIR=code}", "content/downloads/code"],
                ..TagSyntax::default()
            },
            drafts: DraftStyle::Header,
            own_feeds,
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        Ok(address::address(&self.config, page))
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        Ok(page
            .front
            .text_at("url")
            .map(|url| Address::At(url.to_owned())))
    }

    fn slug(&self, page: &Page<'_>) -> String {
        address::slug(&self.config, page)
    }

    fn defaults<'a>(&'a self, _: &str, _: &[&'a Document]) -> Vec<Node<'a>> {
        self.config.defaults().into_iter().collect()
    }

    fn site_value(&self, name: &str) -> Option<Node<'_>> {
        self.config.get(name)
    }

    fn reads_month_first(&self) -> bool {
        true
    }

    fn ignores(&self, path: &str, folder: &str, _: PathKind) -> bool {
        paths::strip_folder(path, folder) == Some("pages") || self.config.ignores(path)
    }

    fn pairs_translations_by_slug(&self) -> bool {
        true
    }

    fn split_terms<'t>(&self, text: &'t str, is_plural: bool) -> Option<Vec<&'t str>> {
        if text.contains(';') {
            Some(text.split(';').collect())
        } else {
            split_at_commas(text, is_plural)
        }
    }

    fn split_authors<'t>(&self, text: &'t str) -> Option<Vec<&'t str>> {
        Some(
            text.split(if text.contains(';') { ';' } else { ',' })
                .collect(),
        )
    }

    fn term_slug(&self, term: &str) -> String {
        address::slugify(&self.config, term)
    }

    fn setting_to_publish(&self, feed_paths: &[&str], site: &SiteFiles) -> Option<String> {
        let is_named = |path: &&str| {
            site.mentions("pelicanconf.py", path) || site.mentions("publishconf.py", path)
        };
        if feed_paths.iter().all(is_named) {
            return None;
        }
        let added = [feed_paths, &["entries", "feeds", "feeds.opml"]].concat();
        let added = format!("\"{}\"", added.join("\", \""));
        // A second plain assignment would drop the paths that the site has.
        let is_set =
            self.config.get("STATIC_PATHS").is_some() || self.config.is_computed("STATIC_PATHS");
        let line = if is_set {
            format!("STATIC_PATHS = [*STATIC_PATHS, {added}]")
        } else {
            format!("STATIC_PATHS = [\"images\", {added}]")
        };
        let file = self.config.file_for("STATIC_PATHS");
        Some(format!("put this at the end of {file}: {line}"))
    }

    fn guess_address(&self, file: &str) -> String {
        let page = address::slugify(&self.config, paths::name_of(paths::page_of(file)));
        if file.contains("pages/") {
            format!("pages/{page}.html")
        } else {
            format!("{page}.html")
        }
    }
}

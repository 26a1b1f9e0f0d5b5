//! Astro's content collections, with the literal settings of its JavaScript configuration.

mod routes;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::build_steps::node_build;
use crate::site::conventions::config_files::{
    SCRIPT, first_folder, folder_or, read_first, starts_with_underscore, url_with_base,
    with_script_extensions,
};
use crate::site::conventions::dialect::Punctuation;
use crate::site::conventions::packages::Code;
use crate::site::conventions::pictures::PictureRules;
use crate::site::conventions::{
    Configuration, Conventions, Dialect, DraftStyle, Evidence, FileRules, Generator, Page,
    SiteFacts,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers};
use crate::syntax::paths::PathKind;
use crate::syntax::{paths, slug};
use routes::Routes;

pub(super) const GENERATOR: Generator = Generator {
    key: "astro",
    name: "Astro",
    configuration: Configuration::Code,
    detect: |site| {
        site.has("astro.config", &SCRIPT)
            .then_some(Evidence::OwnFile)
    },
    read: |files, findings| Box::new(Astro::read(files, findings)),
    build_steps: |site| node_build(site, "npx astro build"),
};

const PAGES: &str = "src/pages";

const POST_FOLDERS: [&str; 8] = [
    "src/content/blog",
    "src/content/posts",
    "src/content/post",
    "src/content/articles",
    "src/data/blog",
    "src/blog",
    "src/pages/posts",
    "src/pages/blog",
];

struct Astro {
    config: Option<Document>,
    routes: Routes,
}

impl Astro {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        Self {
            config: read_first(files, with_script_extensions("astro.config"), findings),
            routes: Routes::read(files, PAGES),
        }
    }

    fn config(&self) -> Layers<'_> {
        Layers(self.config.iter().map(Document::root).collect())
    }

    fn link_doubt(&self, files: &SiteFiles, folder: &str) -> Option<String> {
        if !files.is_folder(PAGES) || (paths::is_below(folder, PAGES) && files.is_folder(folder)) {
            return None;
        }
        let route = self.routes.of(paths::name_of(folder));
        let is_known = route.is_some_and(|route| route.is_plain());
        (!is_known).then(|| format!("code in {PAGES} makes the addresses"))
    }
}

fn dialect(config: &Code) -> Dialect {
    let is_smart = !config.has("smartypants:false");
    Dialect {
        punctuation: is_smart.then(Punctuation::smartypants),
        hard_breaks: config.names_string("remark-breaks"),
        math: config.names_string("remark-math"),
        emoji: config.names_string("remark-emoji") || config.names_string("remark-gemoji"),
        loose_emphasis: config.names_string("remark-cjk-friendly"),
        ..Dialect::remark()
    }
}

impl Conventions for Astro {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        let config = self.config();
        let posts = first_folder(files, &POST_FOLDERS);
        let public = folder_or(config.text_at("publicDir"), "public");
        SiteFacts {
            url: url_with_base(&config, config.at("site"), "base"),
            language: config.at("i18n.defaultLocale"),
            link_doubt: posts
                .first()
                .and_then(|folder| self.link_doubt(files, folder)),
            posts,
            output: public.clone(),
            statics: vec![public],
            built: folder_or(config.text_at("outDir"), "dist"),
            dialect: dialect(&Code::of_scripts(files, &["astro.config"])),
            drafts: DraftStyle::Collection,
            file_rules: FileRules {
                pictures: PictureRules {
                    renamed_in: &["src"],
                    ..PictureRules::default()
                },
                ..FileRules::default()
            },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let path = match paths::strip_folder(paths::page_of(page.file), PAGES) {
            Some(route) => route.to_owned(),
            None => {
                let collection = paths::name_of(page.folder);
                let prefix = match self.routes.of(collection) {
                    Some(route) if !route.prefix.contains('[') => route.prefix.as_str(),
                    _ => collection,
                };
                format!("{prefix}/{}", self.slug(page))
            }
        };
        let config = self.config();
        let ending = match (
            config.text_at("trailingSlash"),
            config.text_at("build.format"),
        ) {
            (Some("never"), _) => "",
            (_, Some("file")) => ".html",
            _ => "/",
        };
        Ok(format!("/{path}{ending}"))
    }

    /// A collection entry's id: each name of its path, spelled as GitHub spells an anchor.
    fn slug(&self, page: &Page<'_>) -> String {
        page.slug.map_or_else(
            || {
                page.path()
                    .split('/')
                    .map(slug::anchor)
                    .collect::<Vec<_>>()
                    .join("/")
            },
            |slug| slug.trim_matches('/').to_owned(),
        )
    }

    fn reads_month_first(&self) -> bool {
        true
    }

    fn ignores(&self, path: &str, _: &str, _: PathKind) -> bool {
        starts_with_underscore(path)
    }

    fn guess_address(&self, file: &str) -> String {
        let page = paths::page_of(file);
        format!(
            "{}/",
            [PAGES, "src/content"]
                .into_iter()
                .find_map(|root| paths::strip_folder(page, root))
                .unwrap_or(page)
        )
    }
}

//! The layout of Astro's blog starter. Its configuration and routes are code, which is never run or read.

use crate::diagnostic::Diagnostic;
use crate::site::conventions::build_steps::node_build;
use crate::site::conventions::config_files::{SCRIPT, first_folder, starts_with_underscore};
use crate::site::conventions::dialect::Punctuation;
use crate::site::conventions::packages::Code;
use crate::site::conventions::pictures::PictureRules;
use crate::site::conventions::{
    Configuration, Conventions, Dialect, DraftStyle, Evidence, FileRules, Generator, Page,
    SiteFacts,
};
use crate::site::files::SiteFiles;
use crate::syntax::{paths, slug};

pub(super) const GENERATOR: Generator = Generator {
    key: "astro",
    name: "Astro",
    configuration: Configuration::Code,
    detect: |site| {
        site.has("astro.config", &SCRIPT)
            .then_some(Evidence::OwnFile)
    },
    read: |_, _| Box::new(Astro),
    build_steps: |site| node_build(site, "npx astro build"),
};

struct Astro;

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
        SiteFacts {
            posts: first_folder(
                files,
                &[
                    "src/content/blog",
                    "src/content/posts",
                    "src/content/post",
                    "src/data/blog",
                    "src/blog",
                    "src/pages/posts",
                    "src/pages/blog",
                ],
            ),
            output: "public".into(),
            statics: vec!["public".into()],
            built: "dist".into(),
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
        Ok(
            match paths::strip_folder(paths::page_of(page.file), "src/pages") {
                Some(route) => format!("/{route}/"),
                None => format!("/{}/{}/", paths::name_of(page.folder), self.slug(page)),
            },
        )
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

    fn ignores(&self, path: &str, _: &str, _: bool) -> bool {
        starts_with_underscore(path)
    }

    fn guess_address(&self, file: &str) -> String {
        let page = paths::page_of(file);
        format!(
            "{}/",
            ["src/pages", "src/content"]
                .into_iter()
                .find_map(|root| paths::strip_folder(page, root))
                .unwrap_or(page)
        )
    }
}

//! The defaults of Docusaurus's blog plugin. Its configuration is JavaScript, which is never run or read.

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::addresses::{link_with_base_path, with_base_path};
use crate::site::conventions::build_steps::node_build;
use crate::site::conventions::config_files::{SCRIPT, read_first, starts_with_underscore};
use crate::site::conventions::packages::{Code, Packages};
use crate::site::conventions::pictures::PictureRules;
use crate::site::conventions::{
    Address, Configuration, Conventions, Dialect, Evidence, FileRules, Generator, Page, SiteFacts,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Node};
use crate::syntax::date::NamedDate;
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths;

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
    authors: Option<Document>,
}

impl Docusaurus {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        Self {
            authors: read_first(
                files,
                ["blog/authors.yml", "blog/authors.yaml", "blog/authors.json"],
                findings,
            ),
        }
    }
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
        SiteFacts {
            posts: vec!["blog".into()],
            output: "static".into(),
            statics: vec!["static".into()],
            built: "build".into(),
            dialect: dialect(files),
            own_feeds: vec![
                ("blog/atom.xml".into(), switch),
                ("blog/rss.xml".into(), switch),
            ],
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
        Ok(format!("/blog/{}", self.path(page)))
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

    fn ignores(&self, path: &str, _: &str, _: bool) -> bool {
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

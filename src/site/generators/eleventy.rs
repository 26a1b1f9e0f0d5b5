//! Eleventy's defaults and its JSON data files. Its configuration is JavaScript, which is never run or read.

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::build_steps::node_build;
use crate::site::conventions::config_files::{SCRIPT, first_folder, read_first};
use crate::site::conventions::dialect::Punctuation;
use crate::site::conventions::packages::Code;
use crate::site::conventions::pictures::PictureRules;
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, Dialect, DraftStyle, Evidence, FileRules,
    Generator, Page, Reach, SiteFacts, TagSyntax, TieOrder, permalink_in,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::{NamedDate, Timestamp, Zone};
use crate::syntax::iri::SiteUrl;
use crate::syntax::liquid::{self, Evaluator, Scope, Value, ValueCow};
use crate::syntax::{paths, slug};

pub(super) const GENERATOR: Generator = Generator {
    key: "eleventy",
    name: "Eleventy",
    configuration: Configuration::Code,
    detect,
    read: |files, findings| Box::new(Eleventy::read(files, findings)),
    build_steps: |site| node_build(site, "npx @11ty/eleventy"),
};

fn detect(site: &Clues<'_>) -> Option<Evidence> {
    if site.has(".eleventy", &SCRIPT) || site.has("eleventy.config", &SCRIPT) {
        return Some(Evidence::OwnFile);
    }
    site.says("package.json", "\"@11ty/eleventy\"")
        .then_some(Evidence::Contents)
}

struct Eleventy {
    metadata: Option<Document>,
}

/// The input folder is set in code. These two are what nearly every site that sets it uses.
fn below_input(path: &str) -> &str {
    ["src", "content"]
        .into_iter()
        .find_map(|input| paths::strip_folder(path, input))
        .unwrap_or(path)
}

impl Eleventy {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let places = [
            "_data/metadata.json",
            "_data/site.json",
            "src/_data/metadata.json",
            "src/_data/site.json",
        ];
        Self {
            metadata: read_first(files, places, findings),
        }
    }
}

/// What a `permalink` template can see.
struct Variables<'a>(&'a Page<'a>);

impl Scope for Variables<'_> {
    fn variable(&self, names: &[&str]) -> Option<(ValueCow<'_>, usize)> {
        let page = self.0;
        let own = match names {
            ["page", "fileSlug", ..] => NamedDate::strip(page.name()).to_owned(),
            ["page", "date", ..] => Zone::UTC
                .localize(page.date)
                .format("%Y-%m-%d %H:%M:%S %z")?,
            ["page", "filePathStem", ..] => {
                let (stem, _) = paths::split_extension(below_input(page.file));
                let name = NamedDate::strip(paths::name_of(stem));
                format!("/{}", paths::join(paths::folder_of(stem), name))
            }
            _ => return Some((liquid::from_node(page.front.at(names.first()?)?).into(), 1)),
        };
        Some((Value::scalar(own).into(), 2))
    }

    fn filter(&self, name: &str, text: &str) -> Option<String> {
        (matches!(name, "slugify" | "slug") && !text.is_empty()).then(|| slugify(text))
    }

    fn url(&self) -> &SiteUrl {
        self.0.url
    }
}

/// Eleventy's `slugify` also spells out `&` and German umlauts.
fn slugify(text: &str) -> String {
    let mut spelled = text.to_owned();
    for (sign, letters) in [
        ("&", " and "),
        ("ä", "ae"),
        ("ö", "oe"),
        ("ü", "ue"),
        ("Ä", "Ae"),
        ("Ö", "Oe"),
        ("Ü", "Ue"),
        ("'s", "s"),
        ("'t", "t"),
        ("’s", "s"),
        ("’t", "t"),
    ] {
        spelled = spelled.replace(sign, letters);
    }
    slug::ascii(&spelled)
}

fn expand(template: &str, page: &Page<'_>) -> Option<String> {
    let (mut path, mut rest, mut evaluator) = (String::new(), template, Evaluator::default());
    while let Some((before, after)) = rest.split_once("{{") {
        let (expression, after) = after.split_once("}}")?;
        let value = evaluator.value(expression, &Variables(page)).ok()?;
        let text = liquid::text(&value);
        // A key that the post lacks may be computed in code.
        if text.is_empty() {
            return None;
        }
        path.extend([before, &text]);
        rest = after;
    }
    (evaluator.unknown_filters.is_empty() && !template.contains("{%")).then(|| path + rest)
}

fn picture_rules(config: &Code) -> PictureRules {
    let transforms_all = config.has("addPlugin(eleventyImageTransformPlugin");
    PictureRules {
        renamed_in: if transforms_all { &[""] } else { &[] },
        copied_by_code: true,
        ..PictureRules::default()
    }
}

fn dialect(config: &Code) -> Dialect {
    Dialect {
        hard_breaks: config.has("breaks:true"),
        punctuation: config.has("typographer:true").then(Punctuation::english),
        emoji: config.names_string("markdown-it-emoji"),
        definition_lists: config.names_string("markdown-it-deflist"),
        // Eleventy switches indented code off, but only in the engine that it makes itself.
        ignores_indentation: !config.has("setLibrary(") || config.has("disable(\"code\")"),
        ..Dialect::markdown_it()
    }
}

impl Conventions for Eleventy {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        let code = Code::of_scripts(files, &[".eleventy", "eleventy.config"]);
        let data = Layers(self.metadata.iter().map(Document::root).collect());
        let text = |key| data.text_at(key).map(str::to_owned);
        SiteFacts {
            url: text("url").zip(data.at("url")),
            title: text("title").or_else(|| text("name")),
            subtitle: text("description"),
            author: data.at("author"),
            language: data.at("language"),
            posts: first_folder(
                files,
                &[
                    "posts",
                    "blog",
                    "src/posts",
                    "src/blog",
                    "content/posts",
                    "content/blog",
                ],
            ),
            output: "public".into(),
            statics: vec!["public".into()],
            built: "_site".into(),
            dialect: dialect(&code),
            tags: TagSyntax {
                liquid: Reach::Everywhere,
                output: Reach::Everywhere,
                bare_keys: true,
                includes: &["_includes", "src/_includes", "content/_includes"],
                data: &["_data", "src/_data", "content/_data"],
                ..TagSyntax::default()
            },
            drafts: DraftStyle::Yaml,
            ties: TieOrder::FileReversed,
            file_rules: FileRules {
                pictures: picture_rules(&code),
                ..FileRules::default()
            },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let path = paths::page_of(below_input(page.file));
        let folder = paths::folder_of(path);
        Ok(format!(
            "/{}/",
            if paths::name_of(folder) == paths::name_of(path) {
                folder
            } else {
                path
            }
        ))
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        let (Some(Address::At(template)), Some(node)) =
            (permalink_in(page.front), page.front.at("permalink"))
        else {
            return Ok(permalink_in(page.front));
        };
        let path = expand(&template, page).ok_or_else(|| {
            let fault = Diagnostic::warning(
                "bad-permalink",
                "this permalink needs the site's own code, so the usual rule was used instead",
            );
            node.place(fault.with_help(
                "set `permalink` in atomgen.toml to a rule that gives the same addresses",
            ))
        })?;
        Ok(Some(Address::At(
            path.strip_suffix("index.html")
                .unwrap_or(&path)
                .trim_start_matches("./")
                .to_owned(),
        )))
    }

    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        Zone::UTC.localize(page.date)
    }

    fn ignores(&self, path: &str, _: &str, _: bool) -> bool {
        matches!(paths::name_of(path), "_includes" | "_data" | "_site")
    }

    fn folder_data(&self, folder: &str) -> Vec<String> {
        [".11tydata.json", ".json"]
            .map(|ending| format!("{folder}/{}{ending}", paths::name_of(folder)))
            .to_vec()
    }

    fn defaults<'a>(&'a self, _: &str, inherited: &[&'a Document]) -> Vec<Node<'a>> {
        inherited.iter().map(|data| data.root()).collect()
    }

    fn site_value(&self, name: &str) -> Option<Node<'_>> {
        self.metadata.as_ref()?.root().get(name)
    }

    fn setting_to_publish(&self, _: &[&str], site: &SiteFiles) -> Option<String> {
        let names = [
            ".eleventy.js",
            "eleventy.config.js",
            "eleventy.config.mjs",
            "eleventy.config.cjs",
        ];
        if names.iter().any(|name| site.mentions(name, "public")) {
            return None;
        }
        let line = "eleventyConfig.addPassthroughCopy({ \"public\": \"/\" })";
        Some(format!("put this in its configuration: {line}"))
    }

    fn guess_address(&self, file: &str) -> String {
        format!("{}/", paths::page_of(below_input(file)))
    }
}

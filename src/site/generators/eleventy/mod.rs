//! Eleventy's defaults, its data files, and the literal settings of its JavaScript configuration.

mod permalink;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::build_steps::node_build;
use crate::site::conventions::config_files::{
    SCRIPT, first_author, first_folder, folder_or, read_first, url_with_base,
    with_script_extensions,
};
use crate::site::conventions::dialect::Punctuation;
use crate::site::conventions::packages::Code;
use crate::site::conventions::pictures::PictureRules;
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, Dialect, DraftStyle, Evidence, FileRules,
    Generator, Page, Reach, SiteFacts, TagSyntax, TieOrder, permalink_in,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::{Timestamp, Zone};
use crate::syntax::paths::{self, PathKind};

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
    config: Option<Document>,
    metadata: Option<Document>,
}

/// Where the input folder is not set by a literal, these are what nearly every site uses.
const USUAL_INPUTS: [&str; 3] = ["", "src", "content"];

impl Eleventy {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let names = [".eleventy", "eleventy.config"].map(with_script_extensions);
        let mut site = Self {
            config: read_first(files, names.concat(), findings),
            metadata: None,
        };
        let data = site.config().text_at("dir.data").unwrap_or("_data");
        let mut places = Vec::new();
        for extension in ["json", "js", "cjs", "mjs"] {
            for input in site.inputs() {
                for name in ["metadata", "site", "meta"] {
                    places.push(paths::join(&input, &format!("{data}/{name}.{extension}")));
                }
            }
        }
        site.metadata = read_first(files, places, findings);
        site
    }

    /// What its function returns, and what it exports as `config`.
    fn config(&self) -> Layers<'_> {
        let root = self.config.as_ref().map(Document::root);
        let exported = root.and_then(|root| root.get("config"));
        Layers(root.into_iter().chain(exported).collect())
    }

    /// The folders that may be the input folder.
    fn inputs(&self) -> Vec<String> {
        match self.config().text_at("dir.input") {
            Some(input) => vec![folder_or(Some(input), "")],
            None => USUAL_INPUTS.map(str::to_owned).into(),
        }
    }

    fn below_input<'p>(&self, path: &'p str) -> &'p str {
        let inputs = self.inputs();
        let below = inputs
            .iter()
            .rev()
            .find_map(|input| paths::strip_folder(path, input));
        below.unwrap_or(path)
    }

    fn post_folder(&self, files: &SiteFiles) -> Vec<String> {
        let mut folders = Vec::new();
        for input in self.inputs() {
            folders.extend(["posts", "blog"].map(|name| paths::join(&input, name)));
        }
        first_folder(
            files,
            &folders.iter().map(String::as_str).collect::<Vec<_>>(),
        )
    }
}

/// Whether the function that `table` has as `permalink` is the usual one for drafts, which gives
/// `false` or else `data.permalink` as it is.
fn only_holds_back(table: Node<'_>, inherited: &[&Document]) -> bool {
    let Some(data) = inherited
        .iter()
        .find(|data| data.source.name == table.file())
    else {
        return false;
    };
    let (_, code) = data.source.text.split_once(table.key()).unwrap_or_default();
    let mut lines = code
        .lines()
        .map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    let may_make_path = lines.any(|line| line.contains(['/', '`', '+']));
    let after_uses: Vec<&str> = code.split("data.permalink").skip(1).collect();
    let is_tested = after_uses
        .iter()
        .any(|after| after.trim_start().starts_with(['|', '?', '&', ')', '.']));
    table.is_computed_at("permalink") && !after_uses.is_empty() && !is_tested && !may_make_path
}

fn needs_code(node: Node<'_>) -> Diagnostic {
    let message = "this permalink needs the site's own code, so the usual rule was used instead";
    let help = "set `permalink` in atomgen.toml to a rule that gives the same addresses";
    node.place(Diagnostic::warning("bad-permalink", message).with_help(help))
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
            url: url_with_base(&self.config(), data.at("url"), "pathPrefix"),
            title: text("title")
                .or_else(|| text("name"))
                .or_else(|| text("siteName")),
            subtitle: text("description"),
            author: first_author(
                ["author", "authorName"]
                    .into_iter()
                    .filter_map(|key| data.at(key)),
            ),
            language: data.at("language").or(data.at("lang")),
            posts: self.post_folder(files),
            output: "public".into(),
            statics: vec!["public".into()],
            built: folder_or(self.config().text_at("dir.output"), "_site"),
            dialect: dialect(&code),
            tags: TagSyntax {
                liquid: Reach::Everywhere,
                output: Reach::Everywhere,
                // Liquid would show them, so a post that has one is meant for Nunjucks.
                comments: Reach::Prose,
                bare_keys: true,
                includes: &["**/_includes"],
                data: &["**/_data"],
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
        let path = paths::page_of(self.below_input(page.file));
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
        let layers = &page.front.0;
        let computed = layers
            .iter()
            .filter_map(|layer| layer.get("eleventyComputed"))
            .filter(|table| !only_holds_back(*table, page.inherited));
        let mut tables = computed.chain(layers.iter().copied());
        let has_key = |table: &Node<'_>| table.written("permalink").is_some();
        let Some(table) = tables.find(has_key) else {
            return Ok(None);
        };
        let node = table.written("permalink").unwrap_or(table);
        if table.is_computed_at("permalink") {
            return Err(needs_code(node));
        }
        let template = match permalink_in(&Layers(vec![table])) {
            Some(Address::At(template)) => template,
            other => return Ok(other),
        };
        let path = permalink::expand(&template, page, self.below_input(page.file))
            .ok_or_else(|| needs_code(node))?;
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

    fn ignores(&self, path: &str, _: &str, _: PathKind) -> bool {
        matches!(paths::name_of(path), "_includes" | "_data" | "_site")
    }

    fn folder_data(&self, folder: &str) -> Vec<String> {
        [
            ".11tydata.json",
            ".json",
            ".11tydata.js",
            ".11tydata.cjs",
            ".11tydata.mjs",
        ]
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
        format!("{}/", paths::page_of(self.below_input(file)))
    }
}

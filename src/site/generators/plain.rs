//! A folder of Markdown files, with no generator or with one whose rules atomgen does not have.

use wildmatch::WildMatch;

use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::config_files::{SCRIPT, first_folder, read_first};
use crate::site::conventions::pictures::PictureRules;
use crate::site::conventions::{
    Address, Clues, Configuration, Conventions, Dialect, Evidence, FileRules, Generator, Page,
    PostPlaces, Reach, SiteFacts, TagSyntax, permalink_in,
};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::paths::{self, PathKind};

pub(super) const GENERATOR: Generator = Generator {
    key: "none",
    name: "None",
    configuration: Configuration::None,
    detect: |site| other_generator(site).map(|_| Evidence::CommonName),
    read: |files, findings| Box::new(Plain::read(files, findings)),
    build_steps: |_| Vec::new(),
};

/// Generators whose addresses atomgen does not know, each with a file that shows it.
const OTHERS: &[(&str, &str, &[&str])] = &[
    ("VitePress", ".vitepress/config", &SCRIPT),
    ("VitePress", "docs/.vitepress/config", &SCRIPT),
    ("VuePress", ".vuepress/config", &SCRIPT),
    ("VuePress", "docs/.vuepress/config", &SCRIPT),
    ("VuePress", "src/.vuepress/config", &SCRIPT),
    ("MkDocs", "mkdocs", &["yml", "yaml"]),
    ("Zensical", "zensical", &["toml"]),
    ("Quarto", "_quarto", &["yml", "yaml"]),
    ("R Markdown", "_site", &["yml"]),
    ("Next.js", "next.config", &SCRIPT),
    ("Nuxt", "nuxt.config", &SCRIPT),
    ("SvelteKit", "svelte.config", &SCRIPT),
    (GATSBY, "gatsby-config", &SCRIPT),
    ("Gridsome", "gridsome.config", &SCRIPT),
    ("Quartz", "quartz.config", &SCRIPT),
    ("Lume", "_config", &["ts", "js"]),
    ("Hakyll", "site", &["hs"]),
    ("Middleman", "config", &["rb"]),
    ("Bridgetown", "bridgetown.config", &["yml"]),
    ("Nanoc", "nanoc", &["yaml"]),
    ("Cobalt", "_cobalt", &["yml"]),
    ("mdBook", "book", &["toml"]),
    ("Marmite", "marmite", &["yaml"]),
    ("Zine", "zine", &["ziggy", "toml"]),
];

/// Those that only a word in a file shows.
const OTHERS_BY_WORD: &[(&str, &str, &str)] = &[
    ("Nikola", "conf.py", "blog_title"),
    ("Sphinx", "conf.py", "html_theme"),
    ("VitePress", "package.json", "\"vitepress\""),
    ("VuePress", "package.json", "\"vuepress\""),
    ("Next.js", "package.json", "\"next\""),
    (GATSBY, "package.json", "\"gatsby\""),
    ("Metalsmith", "package.json", "\"metalsmith\""),
    ("Remix", "package.json", "\"@remix-run/"),
    ("Vite", "package.json", "\"vite\""),
];

const GATSBY: &str = "Gatsby";

/// Those that publish the pictures of a post under names of their own.
const BUNDLERS: [&str; 4] = [GATSBY, "Gridsome", "VitePress", "VuePress"];

struct Plain {
    /// The generator that builds the site, if one shows.
    other: Option<&'static str>,
    mkdocs: Option<Document>,
    /// The patterns of the files and folders that Quartz does not publish.
    ignored: Vec<WildMatch>,
}

impl Plain {
    fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        warn_of_passwords_in_code(files, findings);
        // Only the plugin that encrypts pages is of use there.
        let mkdocs = ["mkdocs.yml", "mkdocs.yaml"]
            .into_iter()
            .filter(|name| files.mentions(name, "encryptcontent"));
        Self {
            other: other_generator(&Clues(files)),
            mkdocs: read_first(files, mkdocs, findings),
            ignored: ignored_by_quartz(files),
        }
    }
}

fn other_generator(site: &Clues<'_>) -> Option<&'static str> {
    let mut by_file = OTHERS.iter();
    if let Some((name, ..)) = by_file.find(|(_, stem, extensions)| site.has(stem, extensions)) {
        return Some(name);
    }
    let mut by_word = OTHERS_BY_WORD.iter();
    let (name, ..) = by_word.find(|(_, file, word)| site.says(file, word))?;
    Some(name)
}

/// A new Quartz site ignores `private` and `templates`, so those hold unless it lists its own.
fn ignored_by_quartz(files: &SiteFiles) -> Vec<WildMatch> {
    let names = SCRIPT.map(|extension| format!("quartz.config.{extension}"));
    let Some(name) = names.iter().find(|name| files.is_file(name)) else {
        return Vec::new();
    };
    let config = files.read_data(name, &mut Findings::default()).ok();
    let listed = config
        .as_ref()
        .and_then(|config| config.root().at("configuration.ignorePatterns"));
    let mut patterns = listed.map(Node::texts).unwrap_or_default();
    if patterns.is_empty() {
        patterns = vec!["private", "templates"];
    }
    let plain = |pattern: &str| {
        WildMatch::new(
            pattern
                .trim_start_matches("**/")
                .trim_end_matches("/**")
                .trim_matches('/'),
        )
    };
    patterns.into_iter().map(plain).collect()
}

/// VuePress's themes encrypt posts by their paths, in a script.
fn warn_of_passwords_in_code(files: &SiteFiles, findings: &mut Findings) {
    for folder in [".vuepress", "docs/.vuepress", "src/.vuepress"] {
        for name in files.names_in(folder) {
            let path = format!("{folder}/{name}");
            if SCRIPT.contains(&paths::split_extension(&name).1)
                && files.mentions(&path, "encrypt:")
            {
                let message =
                    "this script may protect posts with a password, and atomgen cannot tell which";
                let help =
                    "put `encrypted: true` into the front matter of each post that it protects";
                findings.push(
                    Diagnostic::warning("unknown-locks", message)
                        .in_file(path)
                        .with_help(help),
                );
            }
        }
    }
}

impl Conventions for Plain {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        let is_bundler = self.other.is_some_and(|name| BUNDLERS.contains(&name));
        SiteFacts {
            posts: first_folder(files, &["posts", "_posts", "blog", "content"]),
            post_places: PostPlaces::Unknown,
            output: "public".into(),
            statics: vec!["static".into()],
            built: "public".into(),
            link_doubt: self
                .other
                .map(|name| format!("atomgen does not know {name}'s addresses")),
            dialect: Dialect::unknown(),
            tags: TagSyntax {
                liquid: Reach::Prose,
                output: Reach::Prose,
                hugo: Reach::Prose,
                zola: Reach::Prose,
                braces_may_be_prose: true,
                ..TagSyntax::default()
            },
            file_rules: FileRules {
                root_is_static: true,
                pictures: PictureRules {
                    renamed_in: if is_bundler { &[""] } else { &[] },
                    copied_by_code: self.other.is_some(),
                    ..PictureRules::default()
                },
                ..FileRules::default()
            },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        Ok(format!(
            "/{}/{}/",
            page.date.day().replace('-', "/"),
            self.slug(page)
        ))
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        if self.other == Some(GATSBY)
            && let Some(path) = page.front.text_at("path")
        {
            return Ok(Some(Address::At(path.to_owned())));
        }
        Ok(permalink_in(page.front))
    }

    fn ignores(&self, path: &str, _: &str, _: PathKind) -> bool {
        let ends = path.match_indices('/').map(|(at, _)| &path[at + 1..]);
        let mut ends = ends.chain([path]);
        !self.ignored.is_empty()
            && ends.any(|end| self.ignored.iter().any(|pattern| pattern.matches(end)))
    }

    /// MkDocs and Quarto keep defaults for a folder's posts there, which can make drafts of them.
    fn folder_data(&self, folder: &str) -> Vec<String> {
        if self.other.is_none() {
            return Vec::new();
        }
        [".meta.yml", "_metadata.yml"]
            .map(|name| format!("{folder}/{name}"))
            .into()
    }

    fn defaults<'a>(&'a self, _: &str, inherited: &[&'a Document]) -> Vec<Node<'a>> {
        inherited.iter().map(|data| data.root()).collect()
    }

    /// MkDocs' encryptcontent plugin can lock the whole site, or a page by its `level`.
    fn protected_by<'a>(&'a self, front: &Layers<'a>, _: &[String]) -> Option<Node<'a>> {
        let plugins = self.mkdocs.as_ref()?.root().get("plugins")?.items();
        let plugin = plugins
            .into_iter()
            .find_map(|plugin| plugin.get("encryptcontent"))?;
        let for_all = ["global_password", "password_inventory._global"]
            .into_iter()
            .find_map(|key| plugin.at(key));
        front.at("level").or(for_all)
    }
}

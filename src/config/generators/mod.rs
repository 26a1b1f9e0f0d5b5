//! What each site generator does with a post. Entry points: [`Generator::detect`] and [`Conventions`].

mod astro;
mod docusaurus;
mod eleventy;
mod hexo;
mod hugo;
mod hugo_address;
mod jekyll;
mod pelican;
mod plain;
mod zola;

use crate::data::{Document, Layers, Node};
use crate::date::{NamedDate, Timestamp, Zone};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::files::{self, SiteFiles};
use crate::iri::SiteUrl;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Generator {
    Jekyll,
    Hugo,
    Zola,
    Hexo,
    Pelican,
    Docusaurus,
    Eleventy,
    Astro,
    None,
}

impl Generator {
    pub(crate) const NAMES: [(&str, Self); 9] = [
        ("jekyll", Self::Jekyll),
        ("hugo", Self::Hugo),
        ("zola", Self::Zola),
        ("hexo", Self::Hexo),
        ("pelican", Self::Pelican),
        ("docusaurus", Self::Docusaurus),
        ("eleventy", Self::Eleventy),
        ("astro", Self::Astro),
        ("none", Self::None),
    ];

    /// The value of the `generator` key.
    pub(crate) fn key(self) -> &'static str {
        Self::NAMES.iter().find(|(_, generator)| *generator == self).map_or("none", |(key, _)| key)
    }

    /// Its name in a sentence.
    pub(crate) fn name(self) -> String {
        format!("{self:?}")
    }

    /// Files that only one generator has come first. Several have a `config.toml` or `_config.yml`.
    pub(crate) fn detect(files: &SiteFiles) -> Self {
        let has = |stem: &str, extensions: &[&str]| {
            extensions.iter().any(|extension| files.is_file(&format!("{stem}.{extension}")))
        };
        let says = |path: &str, word: &str| {
            files.is_file(path)
                && files
                    .read_text(path, &mut Findings::default())
                    .is_ok_and(|source| source.text.to_lowercase().contains(word))
        };
        let script = ["js", "mjs", "cjs", "ts", "mts"];
        let old_hugo = DATA.iter().any(|extension| says(&format!("config.{extension}"), "baseurl"));
        match () {
            () if has("hugo", &DATA) || has("config/_default/hugo", &DATA) || has("config/_default/config", &DATA) => {
                Self::Hugo
            }
            () if has("zola", &["toml"]) || (says("config.toml", "base_url") && !old_hugo) => Self::Zola,
            () if has("pelicanconf", &["py"]) => Self::Pelican,
            () if has("docusaurus.config", &script) => Self::Docusaurus,
            () if has(".eleventy", &script) || has("eleventy.config", &script) => Self::Eleventy,
            () if has("astro.config", &script) => Self::Astro,
            () if old_hugo => Self::Hugo,
            () if files.is_file("_config.yml")
                && (says("package.json", "\"hexo\"") || says("_config.yml", "new_post_name")) =>
            {
                Self::Hexo
            }
            () if files.is_file("_config.yml")
                && files.is_folder("source/_posts")
                && !says("_config.yml", "\nsource:") =>
            {
                Self::Hexo
            }
            () if says("package.json", "\"@11ty/eleventy\"") => Self::Eleventy,
            () if has("_config", &["yml", "yaml", "toml"]) || files.is_folder("_posts") => Self::Jekyll,
            () => Self::None,
        }
    }

    pub(crate) fn conventions(self, files: &SiteFiles, findings: &mut Findings) -> Box<dyn Conventions> {
        match self {
            Self::Jekyll => Box::new(jekyll::Jekyll::read(files, findings)),
            Self::Hugo => Box::new(hugo::Hugo::read(files, findings)),
            Self::Zola => Box::new(zola::Zola::read(files, findings)),
            Self::Hexo => Box::new(hexo::Hexo::read(files, findings)),
            Self::Pelican => Box::new(pelican::Pelican),
            Self::Docusaurus => Box::new(docusaurus::Docusaurus::read(files, findings)),
            Self::Eleventy => Box::new(eleventy::Eleventy::read(files, findings)),
            Self::Astro => Box::new(astro::Astro),
            Self::None => Box::new(plain::Plain),
        }
    }
}

/// What the generator's own configuration says, or its defaults.
#[derive(Debug, Default)]
pub(crate) struct SiteFacts<'a> {
    pub url: Option<(String, Node<'a>)>,
    pub title: Option<String>,
    pub subtitle: Option<String>,
    pub author: Option<Node<'a>>,
    pub timezone: Option<Node<'a>>,
    pub language: Option<Node<'a>>,
    pub posts: Vec<String>,
    pub output: String,
    /// Folders whose files appear at the site's root.
    pub statics: Vec<String>,
    /// Other folders from which files are copied into the site.
    pub copied: Vec<String>,
    /// The folder that the generator builds into.
    pub built: String,
    /// Feeds that the generator writes itself, each with the way to stop that.
    pub own_feeds: Vec<(String, &'static str)>,
    pub markdown: MarkdownStyle,
}

#[derive(Debug, Default, Clone)]
pub(crate) struct MarkdownStyle {
    /// Each line break in a paragraph is shown.
    pub hard_breaks: bool,
    pub math: bool,
    /// The text of the comment that ends a summary, if it is not the usual one.
    pub own_break: Option<String>,
}

/// A post, as far as its address can depend on it.
pub(crate) struct Page<'a> {
    pub file: &'a str,
    /// The post folder in which it was found.
    pub folder: &'a str,
    pub front: &'a Layers<'a>,
    /// The data of its folders, nearest first.
    pub inherited: &'a [&'a Document],
    pub date: Timestamp,
    pub title: &'a str,
    /// The slug that its front matter gives.
    pub slug: Option<&'a str>,
    pub zone: &'a Zone,
    pub url: &'a SiteUrl,
    /// Its language, if that is not the site's.
    pub other_language: Option<&'a str>,
}

impl Page<'_> {
    /// The path below the post folder, without extension or `/index`.
    pub(crate) fn path(&self) -> &str {
        let page = files::page_of(self.file);
        files::strip_folder(page, self.folder).unwrap_or(files::name_of(page))
    }

    /// The file's name, or a bundle's folder's.
    pub(crate) fn name(&self) -> &str {
        files::name_of(self.path())
    }

    fn unknown_token(&self, token: &str) -> Diagnostic {
        Diagnostic::error(
            "bad-permalink",
            format!("this post has no value for {} in the site's permalink rule", quoted(token)),
        )
        .in_file(self.file)
        .mend("give the post that key, or set `permalink` in atomgen.toml")
    }
}

/// Where a post's page is.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Address {
    /// A path below the site's address, or a full address.
    At(String),
    Nowhere,
}

/// A post's language and what its translations have in common with it.
#[derive(Debug, Default)]
pub(crate) struct Translation {
    pub language: Option<String>,
    pub key: Option<String>,
}

/// One generator's rules. The provided methods are those of a site without a generator.
pub(crate) trait Conventions: Send + Sync {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_>;

    /// The address of a post that gives none of its own.
    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic>;

    /// The address that a post's front matter gives, which wins over every rule.
    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        Ok(permalink_in(page.front))
    }

    /// The `{slug}` of a `permalink` rule.
    fn slug(&self, page: &Page<'_>) -> String {
        page.slug.unwrap_or_else(|| NamedDate::strip(page.name())).to_owned()
    }

    /// The `{path}` of a `permalink` rule.
    fn path(&self, page: &Page<'_>) -> String {
        page.path().to_owned()
    }

    /// The time whose calendar day stands in the address.
    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        page.date
    }

    /// Whether the generator passes over this file or folder, found below the post folder `folder`.
    fn ignores(&self, _path: &str, _folder: &str, _is_folder: bool) -> bool {
        false
    }

    /// Why the generator does not publish a file that looks like a post.
    fn objection(&self, _file: &str) -> Option<&'static str> {
        None
    }

    /// Whether `file` is only a part of another post. `exists` knows the site's Markdown files.
    fn is_resource(&self, _file: &str, _exists: &dyn Fn(&str) -> bool) -> bool {
        false
    }

    /// The files that may hold defaults for the posts in and below `folder`.
    fn folder_data(&self, _folder: &str) -> Vec<String> {
        Vec::new()
    }

    /// Front matter defaults for `file`, strongest first. `inherited` is the data of its folders, nearest first.
    fn defaults<'a>(&'a self, _file: &str, _inherited: &[&'a Document]) -> Vec<Node<'a>> {
        Vec::new()
    }

    /// Whether front matter keeps the post out of the generator's own lists and feeds.
    fn hides(&self, _front: &Layers<'_>) -> bool {
        false
    }

    /// Whether a section around the post is a draft, which no front matter of the post overrides.
    fn in_draft_section(&self, _inherited: &[&Document]) -> bool {
        false
    }

    fn translation(&self, _file: &str) -> Translation {
        Translation::default()
    }

    /// Categories that come from the post's place and not from its front matter.
    fn folder_categories(&self, _file: &str) -> Vec<String> {
        Vec::new()
    }

    /// What the site's author files say about `key`.
    fn person(&self, _key: &str) -> Option<Node<'_>> {
        None
    }

    /// The value of `site.NAME` in a template tag.
    fn site_value(&self, _name: &str) -> Option<Node<'_>> {
        None
    }

    /// The likely address of a source file that is not a post.
    fn guess_address(&self, file: &str) -> String {
        format!("{}/", files::page_of(file))
    }

    /// Whether a file in one of the folders that get copied is nevertheless left out.
    fn withholds(&self, _file: &str) -> bool {
        false
    }
}

const DATA: [&str; 4] = ["toml", "yaml", "yml", "json"];

fn permalink_in(front: &Layers<'_>) -> Option<Address> {
    front.text_at("permalink").map(|path| if path == "false" { Address::Nowhere } else { Address::At(path.to_owned()) })
}

/// The first of `paths` that exists, parsed.
fn read_first(
    files: &SiteFiles,
    paths: impl IntoIterator<Item = impl AsRef<str>>,
    findings: &mut Findings,
) -> Option<Document> {
    let path = paths.into_iter().find(|path| files.is_file(path.as_ref()))?;
    let document = Document::read(files, path.as_ref(), findings);
    findings.keep(document)
}

fn with_data_extensions(stem: &str) -> [String; 4] {
    DATA.map(|extension| format!("{stem}.{extension}"))
}

/// The first of `folders` that exists, or else the first.
fn first_folder(files: &SiteFiles, folders: &[&str]) -> Vec<String> {
    folders
        .iter()
        .find(|folder| files.is_folder(folder))
        .or(folders.first())
        .map(|&folder| folder.to_owned())
        .into_iter()
        .collect()
}

fn starts_with_underscore(path: &str) -> bool {
    files::name_of(path).starts_with('_') && files::name_of(path) != "_drafts"
}

/// Replaces each `:token` of a Jekyll, Hugo or Hexo rule with its value.
fn expand_tokens(rule: &str, page: &Page<'_>, value: impl Fn(&str) -> Option<String>) -> Result<String, Diagnostic> {
    let (mut path, mut rest) = (String::new(), rule);
    while let Some((before, after)) = rest.split_once(':') {
        let mut length = after.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(after.len());
        if after[length..].starts_with('[') {
            length = after.find(']').map_or(length, |end| end + 1);
        }
        // In `:year_:month` the underscore is not part of the name.
        let name = after[..length].trim_end_matches('_');
        path.push_str(before);
        path.push_str(&if name.is_empty() {
            ":".to_owned()
        } else {
            value(name).ok_or_else(|| page.unknown_token(name))?
        });
        rest = &after[name.len()..];
    }
    Ok(path + rest)
}

/// The `strftime` directive that `token` stands for in `table`, applied to `date`.
fn date_token(table: &[(&str, &str)], token: &str, date: Timestamp) -> Option<String> {
    date.format(table.iter().find(|(name, _)| *name == token)?.1)
}

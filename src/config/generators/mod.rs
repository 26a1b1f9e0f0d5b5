//! What each site generator does with a post. Entry points: [`Generator::detect`] and [`Conventions`].

mod astro;
mod conventions;
mod docusaurus;
mod eleventy;
mod hexo;
mod hugo;
mod hugo_address;
mod jekyll;
mod pelican;
mod plain;
mod zola;

use crate::data::{Document, Layers};
use crate::date::Timestamp;
use crate::diagnostic::{Diagnostic, Findings};
use crate::files::{self, SiteFiles};
use crate::iri::{Parts, SiteUrl};
pub(crate) use conventions::{Address, Conventions, MarkdownStyle, Page, SiteFacts, Translation};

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

const DATA: [&str; 4] = ["toml", "yaml", "yml", "json"];

fn split_at_commas(text: &str, is_plural: bool) -> Option<Vec<&str>> {
    (is_plural && text.contains(',')).then(|| text.split(',').collect())
}

/// Puts the site's base path before a root-relative address.
fn with_base_path(written: &str, url: &SiteUrl) -> String {
    if written.starts_with('/') { url.rooted(written) } else { written.to_owned() }
}

/// Like [`with_base_path`], except that a Markdown file's path is left for finding its post.
fn link_with_base_path(written: &str, url: &SiteUrl) -> String {
    if files::is_markdown(Parts::of(written).path) { written.to_owned() } else { with_base_path(written, url) }
}

/// A bundler publishes such a file under a name that only its build knows.
fn is_bundled(written: &str) -> bool {
    written.starts_with(['.', '~', '@'])
}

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

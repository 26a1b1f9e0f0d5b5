//! Hugo: its configuration folder, languages, bundles and cascades. `hugo_address` has its addresses.

use wildmatch::WildMatch;

use super::{
    Address, Conventions, DATA, MarkdownStyle, Page, SiteFacts, Translation, read_first, with_data_extensions,
};
use crate::data::{Document, Layers, Node};
use crate::date::Timestamp;
use crate::diagnostic::{Diagnostic, Findings};
use crate::files::{self, SiteFiles};
use crate::iri::SiteUrl;

pub(super) struct Hugo {
    /// Each file with the key that its values stand under, strongest first.
    parts: Vec<(String, Document)>,
    /// The default language comes first.
    pub(super) languages: Vec<Language>,
    authors: Vec<(String, Document)>,
    pub(super) removes_accents: bool,
    pub(super) keeps_case: bool,
}

pub(super) struct Language {
    pub code: String,
    content: String,
    disabled: bool,
}

/// Where a file stands in Hugo's content tree.
pub(super) struct Spot<'a> {
    pub language: &'a Language,
    /// Below the content folder, without extension, language or `/index`.
    pub page: &'a str,
}

impl Hugo {
    pub(super) fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let mut read_folder = |folder: &str| {
            let names =
                files.names_in(folder).into_iter().filter(|name| DATA.contains(&files::split_extension(name).1));
            let read = |name: String| {
                Some((
                    files::split_extension(&name).0.to_owned(),
                    read_first(files, [format!("{folder}/{name}")], findings)?,
                ))
            };
            names.filter_map(read).collect::<Vec<_>>()
        };
        let authors = read_folder("data/authors");
        let mut parts = read_folder("config/production");
        parts.extend(read_folder("config/_default"));
        for (key, _) in &mut parts {
            *key = match key.split_once('.') {
                None if key == "hugo" || key == "config" => String::new(),
                None => key.to_lowercase(),
                Some(("languages" | "hugo" | "config", code)) => format!("languages.{}", code.to_lowercase()),
                Some((name, code)) => format!("languages.{code}.{name}").to_lowercase(),
            };
        }
        let root = read_first(files, [with_data_extensions("hugo"), with_data_extensions("config")].concat(), findings);
        parts.extend(root.map(|document| (String::new(), document)));
        let mut hugo = Self { parts, languages: Vec::new(), authors, removes_accents: false, keeps_case: false };
        (hugo.removes_accents, hugo.keeps_case) = (hugo.flag("removepathaccents"), hugo.flag("disablepathtolower"));
        hugo.languages = hugo.read_languages();
        hugo
    }

    /// Every value under a dotted, lower-case path, strongest first.
    pub(super) fn all(&self, path: &str) -> impl Iterator<Item = Node<'_>> {
        self.parts.iter().filter_map(move |(key, document)| match path.strip_prefix(key.as_str())? {
            rest if key.is_empty() => document.root().at(rest),
            "" => Some(document.root().at(path).unwrap_or(document.root())),
            rest => document.root().at(rest.strip_prefix('.')?).or_else(|| document.root().at(path)),
        })
    }

    pub(super) fn at(&self, path: &str) -> Option<Node<'_>> {
        self.all(path).next()
    }

    pub(super) fn flag(&self, path: &str) -> bool {
        self.at(path).and_then(Node::as_flag) == Some(true)
    }

    /// A language's own value, else the site's.
    pub(super) fn setting(&self, code: &str, path: &str) -> Option<Node<'_>> {
        self.at(&["languages.", code, ".", path].concat()).or_else(|| self.at(path))
    }

    fn read_languages(&self) -> Vec<Language> {
        let mut codes: Vec<String> =
            self.all("languages").flat_map(Node::entries).map(|language| language.key().to_lowercase()).collect();
        codes.extend(
            self.parts
                .iter()
                .filter_map(|(key, _)| Some(key.strip_prefix("languages.")?.split('.').next()?.to_owned())),
        );
        let default = self
            .at("defaultcontentlanguage")
            .and_then(Node::as_text)
            .map_or_else(|| "en".to_owned(), str::to_lowercase);
        codes.sort();
        codes.dedup();
        codes.retain(|code| *code != default);
        codes.insert(0, default);
        let switched_off = self.at("disablelanguages").map(Node::texts).unwrap_or_default();
        let language = |code: String| Language {
            content: files::join("", self.setting(&code, "contentdir").and_then(Node::as_text).unwrap_or("content")),
            disabled: self.flag(&format!("languages.{code}.disabled"))
                || switched_off.iter().any(|off| off.eq_ignore_ascii_case(&code)),
            code,
        };
        codes.into_iter().map(language).collect()
    }

    pub(super) fn spot<'a>(&'a self, file: &'a str) -> Spot<'a> {
        // Of languages that share a folder the first wins, which is the default one.
        let holders = self.languages.iter().filter(|language| files::is_below(file, &language.content));
        let holder =
            holders.min_by_key(|language| std::cmp::Reverse(language.content.len())).unwrap_or(&self.languages[0]);
        let (stem, _) = files::split_extension(files::strip_folder(file, &holder.content).unwrap_or(file));
        let (plain, suffix) = files::split_extension(stem);
        let named = self.languages.iter().find(|language| language.code.eq_ignore_ascii_case(suffix));
        let stem = if named.is_some() { plain } else { stem };
        let page = if matches!(files::name_of(stem), "index" | "_index") { files::folder_of(stem) } else { stem };
        Spot { language: named.unwrap_or(holder), page }
    }

    fn writes_rss(&self) -> bool {
        let lists = |key| self.at(key).map(|list| list.texts().iter().any(|name| name.eq_ignore_ascii_case("rss")));
        lists("disablekinds") != Some(true) && lists("outputs.home") != Some(false)
    }
}

/// Whether the `target` of a cascade or of a permalink rule takes in a regular page.
pub(super) fn targets(rule: Node<'_>, spot: &Spot<'_>) -> bool {
    let Some(target) = rule.get("target").or_else(|| rule.get("_target")) else { return true };
    let matches = |key: &str, value: &str| {
        let Some(pattern) = target.text_at(key).map(str::to_lowercase) else { return true };
        let list = pattern.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)));
        let (before, (choices, after)) = list.unwrap_or((&pattern, ("", "")));
        choices.split(',').any(|choice| WildMatch::new(&format!("{before}{choice}{after}")).matches(value))
    };
    matches("kind", "page")
        && matches("path", &format!("/{}", spot.page.to_lowercase()))
        && matches("lang", &spot.language.code)
        && matches("environment", "production")
}

impl Conventions for Hugo {
    fn facts(&self, _: &SiteFiles) -> SiteFacts<'_> {
        let setting = |path| self.setting(&self.languages[0].code, path);
        let text = |path| setting(path).and_then(Node::as_text).map(str::to_owned);
        let mut posts: Vec<String> = self
            .languages
            .iter()
            .filter(|language| !language.disabled)
            .map(|language| language.content.clone())
            .collect();
        posts.sort();
        posts.dedup();
        let statics = setting("staticdir").map_or_else(|| vec!["static"], Node::texts);
        SiteFacts {
            url: text("baseurl").zip(setting("baseurl")),
            title: text("title"),
            subtitle: text("params.description").map(|markup| crate::html::plain_text(&markup)),
            author: setting("params.author").or_else(|| setting("author")),
            timezone: setting("timezone"),
            language: setting("locale")
                .or_else(|| setting("languagecode"))
                .or_else(|| setting("defaultcontentlanguage")),
            copied: posts.clone(),
            posts,
            output: statics.first().map_or("static", |folder| folder).to_owned(),
            statics: statics.into_iter().map(|folder| files::join("", folder)).collect(),
            built: text("publishdir").unwrap_or_else(|| "public".into()),
            own_feeds: self
                .writes_rss()
                .then(|| ("index.xml".to_owned(), "add \"rss\" to `disableKinds` in Hugo's configuration"))
                .into_iter()
                .collect(),
            markdown: MarkdownStyle {
                hard_breaks: self.flag("markup.goldmark.renderer.hardwraps"),
                math: self.flag("params.math") || self.flag("markup.goldmark.extensions.passthrough.enable"),
                own_break: None,
            },
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        self.address_by_rule(page)
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        page.front.text_at("url").map(|url| self.address_from_url(url, page).map(Address::At)).transpose()
    }

    fn slug(&self, page: &Page<'_>) -> String {
        self.given_slug(page)
            .map_or_else(|| self.sanitize_path(files::name_of(self.spot(page.file).page)), |slug| self.sanitize(slug))
    }

    fn path(&self, page: &Page<'_>) -> String {
        self.sanitize_path(self.spot(page.file).page)
    }

    /// `publishDate` decides when a page appears, but `date` stands in its address.
    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        let typed = page.front.text_at("date").and_then(|text| crate::date::TypedDate::parse(text).ok());
        typed.and_then(|typed| page.zone.resolve(typed)).unwrap_or(page.date)
    }

    fn ignores(&self, path: &str, _: &str, is_folder: bool) -> bool {
        !is_folder && self.languages.len() > 1 && self.spot(path).language.disabled
    }

    fn is_resource(&self, file: &str, exists: &dyn Fn(&str) -> bool) -> bool {
        let spot = self.spot(file);
        let folders = std::iter::successors(Some(files::folder_of(file)), |folder| Some(files::folder_of(folder)));
        // An `index.md` in the content folder itself is the home page, and owns nothing.
        let depth = spot.page.bytes().filter(|&byte| byte == b'/').count();
        let is_bundle = |folder: &str| {
            exists(&[folder, "/index.md"].concat()) || exists(&[folder, "/index.", &spot.language.code, ".md"].concat())
        };
        folders.skip(usize::from(files::name_of(file).starts_with("index."))).take(depth).any(is_bundle)
    }

    fn folder_data(&self, folder: &str) -> Vec<String> {
        vec![format!("{folder}/_index.md")]
    }

    fn defaults<'a>(&'a self, file: &str, inherited: &[&'a Document]) -> Vec<Node<'a>> {
        let cascades = inherited.iter().filter_map(|section| section.root().get("cascade")).chain(self.at("cascade"));
        cascades.flat_map(Node::items).filter(|cascade| targets(*cascade, &self.spot(file))).collect()
    }

    fn hides(&self, front: &Layers<'_>) -> bool {
        let never = |path| matches!(front.text_at(path), Some("never" | "false"));
        front.flag_at("headless") == Some(true)
            || ["build.render", "build.list", "_build.render", "_build.list"].into_iter().any(never)
    }

    fn translation(&self, file: &str) -> Translation {
        if self.languages.len() == 1 {
            return Translation::default();
        }
        let Spot { language, page } = self.spot(file);
        let locale = ["locale", "languagecode"]
            .iter()
            .find_map(|key| self.at(&format!("languages.{}.{key}", language.code))?.as_text());
        Translation { language: Some(locale.unwrap_or(&language.code).to_owned()), key: Some(page.to_lowercase()) }
    }

    fn person(&self, key: &str) -> Option<Node<'_>> {
        let in_file =
            self.authors.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, document)| document.root());
        in_file.or_else(|| self.at("params.authors")?.get(key))
    }

    fn site_value(&self, name: &str) -> Option<Node<'_>> {
        self.setting(&self.languages[0].code, &format!("params.{}", name.to_lowercase()))
    }

    /// Hugo takes these for `publishDate`, which wins over `date`.
    fn strongest_date_keys(&self) -> &[&str] {
        &["publishdate", "pubdate", "published"]
    }

    fn dates_by_last_change(&self) -> bool {
        true
    }

    fn cover(&self, written: &str, url: &SiteUrl) -> Option<String> {
        Some(super::with_base_path(written, url))
    }

    fn guess_address(&self, file: &str) -> String {
        format!("{}/", self.sanitize_path(self.spot(file).page))
    }
}

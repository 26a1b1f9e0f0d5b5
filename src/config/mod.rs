//! Settings: flags over `atomgen.toml` over the generator's own configuration over defaults.
//!
//! Entry point: [`Settings::load`].

pub(crate) mod constructs;
mod extensions;
mod feed;
mod fields;
pub(crate) mod generators;
mod people;
pub(crate) mod permalink;
mod protection;
mod site;
mod templates;

use std::path::Path;

use crate::atom::{self, HashAlgorithm, Link, MediaType, Metadata, Person, Text};
use crate::data::{Document, Node};
use crate::date::Zone;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::files::{self, SiteFiles};
use crate::iri::SiteUrl;
use constructs::{Constructs, METADATA_KEYS};
use extensions::Namespaces;
pub(crate) use feed::{ContentKind, FeedSettings, Grouping, OPML_PATH, OWNED_FOLDERS, PAGE_PATH};
pub(crate) use fields::{Field, FieldKeys, Fields};
use generators::{Conventions, Generator, MarkdownStyle};
pub(crate) use people::Directory;
use permalink::Permalink;
pub(crate) use protection::{Encryption, Signing};
pub(crate) use site::{BuiltSite, OutputFolder, locale};
use templates::Templates;

pub(crate) const FILE: &str = "atomgen.toml";
pub(crate) const USUAL_FEED_NAMES: [&str; 6] =
    ["feed.xml", "atom.xml", "rss.xml", "index.xml", "feed.atom", "feed.rss"];

#[rustfmt::skip]
const KEYS: [&str; 22] = ["url", "title", "language", "timezone", "generator", "posts", "output", "static", "permalink",
    "updated", "math", "feed", "ids", "link_extensions", "sign", "encrypt", "front_matter", "people", "namespaces",
    "shortcodes", "templates", "built"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum IdScheme {
    Tag,
    Uuid,
}

/// What a command's flags and environment put in place of the configuration.
#[derive(Default, Clone, Copy)]
pub(crate) struct Overrides<'a> {
    pub url: Option<&'a SiteUrl>,
    pub output: Option<&'a Path>,
    pub sign_key: Option<&'a [u8]>,
    /// The command writes no feed, and so needs no keys.
    pub without_keys: bool,
}

pub(crate) struct Settings {
    pub generator: Generator,
    pub conventions: Box<dyn Conventions>,
    /// The configured address, from which ids are minted.
    pub home: SiteUrl,
    /// The address that links use. It differs from `home` in a preview.
    pub url: SiteUrl,
    pub title: Text,
    pub metadata: Metadata,
    pub zone: Zone,
    pub posts: Vec<String>,
    pub output: OutputFolder,
    pub statics: Vec<String>,
    pub permalink: Permalink,
    pub updated_from_git: bool,
    pub markdown: MarkdownStyle,
    pub sanitize: bool,
    pub feed: FeedSettings,
    pub id_scheme: IdScheme,
    pub hashes: Vec<HashAlgorithm>,
    pub signing: Option<Signing>,
    pub encryption: Option<Encryption>,
    pub field_keys: FieldKeys,
    pub people: Vec<(String, Person)>,
    pub namespaces: Namespaces,
    pub templates: Templates,
    pub built: Option<BuiltSite>,
}

/// The text inside `<!-- … -->`.
pub(crate) fn comment_text(comment: &str) -> Option<&str> {
    comment.strip_prefix("<!--")?.strip_suffix("-->").map(str::trim)
}

/// `atomgen.toml`, which is empty if there is none.
fn read_file(files: &SiteFiles, findings: &mut Findings) -> Result<Document, Diagnostic> {
    if !files.is_file(FILE) {
        return Ok(Document::without_values(crate::source::Source::new(FILE, String::new())));
    }
    // Checked first, since any other message could quote a line of the key.
    if atom::security::holds_private_key(&files.read(FILE)?) {
        let mend = "keep it in a file outside the site and give that file's path, or put its text in ATOMGEN_SIGN_KEY";
        return Err(Diagnostic::error("published-key", "this file holds a private key").in_file(FILE).mend(mend));
    }
    let mut own = Findings::default();
    let document = Document::read(files, FILE, &mut own);
    // Only generators' files are forgiven a duplicate key.
    for found in own.into_vec() {
        let is_duplicate = found.code() == "duplicate-key";
        findings.push(if is_duplicate { found.with_severity(crate::Severity::Error) } else { found });
    }
    document
}

impl Settings {
    pub(crate) fn load(files: &SiteFiles, overrides: Overrides<'_>, findings: &mut Findings) -> Result<Self, Error> {
        let document = read_file(files, findings);
        let document = findings.require(document)?;
        let config = document.root();
        if config.is_table() {
            config.check_keys_beside(&top_keys(), &feed::KEYS, "under [feed]", findings);
        }
        let named = config.get("generator").and_then(|node| findings.keep(node.choice(&Generator::NAMES)));
        let generator = named.unwrap_or_else(|| Generator::detect(files));
        let conventions = generator.conventions(files, findings);
        let facts = conventions.facts(files);

        let home = site::url(config.get("url"), &facts);
        let has_title = config.get("title").is_some() || facts.title.is_some();
        let missing: Vec<&str> = [("url", home.is_some()), ("title", has_title)]
            .into_iter()
            .filter(|(_, is_set)| !is_set)
            .map(|(key, _)| key)
            .collect();
        if !missing.is_empty() {
            findings.push(site::missing(&missing, generator, files));
        }
        let Some(home) = home.and_then(|home| findings.keep(home)) else { return Err(findings.fail()) };
        let url = overrides.url.unwrap_or(&home).clone();
        let zone = site::zone(config.get("timezone").or(facts.timezone), findings);
        let flag = |path: &str, findings: &mut Findings| config.at(path).and_then(|node| findings.keep(node.flag()));
        let sanitize = flag("feed.sanitize", findings).unwrap_or(true);
        let namespaces =
            config.get("namespaces").map(|table| Namespaces::default().with(table, findings)).unwrap_or_default();

        let mut reader =
            Constructs { base: url.address(), namespaces: &namespaces, people: &[], zone: &zone, sanitize, findings };
        let listed = reader.optional(config, "people", Node::table).into_iter().flat_map(Node::entries);
        let people: Vec<_> = listed.filter_map(|entry| Some((entry.key().to_owned(), reader.person(entry)?))).collect();
        reader.people = &people;
        let title =
            config.get("title").and_then(|node| reader.text(node)).or_else(|| facts.title.as_deref().map(Text::from));
        if let Some(node) = config.get("title").filter(|node| node.as_text().is_some_and(|text| text.trim().is_empty()))
        {
            let warning =
                Diagnostic::warning("blank", "this title is blank, so readers have no name to show for the feed");
            reader.findings.push(node.place(warning.mend("write the blog's name")));
        }
        let feed = config.get("feed").map(|table| FeedSettings::read(table, &mut reader)).unwrap_or_default();
        let mut metadata = feed_metadata(config, &facts, &url, &mut reader);
        if let Some(author) = facts.author.filter(|_| metadata.authors.is_empty()) {
            metadata.authors =
                Directory { people: &people, conventions: &*conventions, url: &url }.read(author, findings);
        }

        let own_output = config.get("output").and_then(|node| findings.keep(node.text())).unwrap_or(&facts.output);
        let output = OutputFolder::new(overrides.output.unwrap_or(Path::new(own_output)), files);
        let statics =
            config.get("static").map_or_else(|| facts.statics.clone(), |node| site::folders(node, files, findings));
        site::advise(generator, &facts, &output, &feed.path, files, findings);
        let is_published = |place: &Path| {
            let in_folder = |folder: &String| place.starts_with(site::resolved(&files.on_disk(folder)));
            let path = files::relative(place, files.root()).unwrap_or_default();
            let withheld = !path.is_empty() && conventions.withholds(&path);
            let in_theme = path.starts_with("themes/") && matches!(path.split('/').nth(2), Some("static" | "source"));
            let is_copied = statics.iter().chain(&facts.copied).any(in_folder);
            let is_served = [&output.location, &OutputFolder::new(Path::new(own_output), files).location]
                .iter()
                .any(|folder| place.starts_with(folder));
            in_theme || in_folder(&facts.built) || if is_copied { !withheld } else { is_served }
        };
        let mut published_folders: Vec<_> = statics.iter().map(|folder| files.on_disk(folder)).collect();
        if !published_folders.contains(&output.location) {
            published_folders.push(output.location.clone());
        }
        let keys = protection::KeyFiles { files, is_published: &is_published, published_folders };
        let with_keys = |table: &str| config.get(table).filter(|_| !overrides.without_keys);
        let signing = with_keys("sign").and_then(|table| keys.signing(table, overrides.sign_key, findings));
        let encryption = with_keys("encrypt").and_then(|table| keys.encryption(table, findings));

        let settings = Self {
            posts: config.get("posts").map_or_else(|| facts.posts.clone(), |node| site::folders(node, files, findings)),
            permalink: config
                .get("permalink")
                .and_then(|node| findings.keep(Permalink::read(node)))
                .unwrap_or(Permalink::Usual),
            updated_from_git: config
                .get("updated")
                .and_then(|node| findings.keep(node.choice(&[("front_matter", false), ("git", true)])))
                .unwrap_or(false),
            markdown: MarkdownStyle {
                math: flag("math", findings).unwrap_or(facts.markdown.math),
                ..facts.markdown.clone()
            },
            id_scheme: only_key(config, "ids", "scheme", findings)
                .and_then(|node| findings.keep(node.choice(&[("tag", IdScheme::Tag), ("uuid", IdScheme::Uuid)])))
                .unwrap_or(IdScheme::Tag),
            hashes: hashes(only_key(config, "link_extensions", "hashes", findings), findings),
            field_keys: config.get("front_matter").map(|table| FieldKeys::read(table, findings)).unwrap_or_default(),
            templates: Templates::read(config, files, findings),
            built: config.get("built").map(|table| BuiltSite::read(table, &facts.built, files, findings)),
            title: title.unwrap_or_else(|| "".into()),
            generator,
            conventions,
            home,
            url,
            metadata,
            zone,
            output,
            statics,
            sanitize,
            feed,
            signing,
            encryption,
            people,
            namespaces,
        };
        findings.stop_on_errors().map(|()| settings)
    }

    pub(crate) fn directory(&self) -> Directory<'_> {
        Directory { people: &self.people, conventions: &*self.conventions, url: &self.url }
    }

    /// A reader of constructs whose addresses are relative to `base`.
    pub(crate) fn constructs<'a>(&'a self, base: &'a crate::iri::IriRef, findings: &'a mut Findings) -> Constructs<'a> {
        Constructs {
            base,
            namespaces: &self.namespaces,
            people: &self.people,
            zone: &self.zone,
            sanitize: self.sanitize,
            findings,
        }
    }

    pub(crate) fn language(&self) -> Option<&atom::LanguageTag> {
        self.metadata.common.lang.as_ref()
    }
}

fn top_keys() -> Vec<&'static str> {
    [&KEYS[..], &METADATA_KEYS].concat()
}

/// The feed's description. Its first link is to the site.
fn feed_metadata(
    config: Node<'_>,
    facts: &generators::SiteFacts<'_>,
    url: &SiteUrl,
    reader: &mut Constructs<'_>,
) -> Metadata {
    let site = Link::to("alternate", url.address().clone(), Some(MediaType::html()));
    let mut metadata = reader.metadata(config, Some(&site));
    metadata.links.insert(0, site);
    metadata.subtitle = metadata
        .subtitle
        .or_else(|| facts.subtitle.as_deref().map(str::trim).filter(|text| !text.is_empty()).map(Text::from));
    metadata.common.base = config.at("feed.base").and_then(|node| reader.address(node));
    metadata.common.lang = match config.get("language") {
        Some(node) => reader.findings.keep(locale(node)),
        None => facts
            .language
            .filter(|node| node.as_text() != Some(""))
            .and_then(|node| reader.findings.tolerate(locale(node))),
    };
    // No version, so that an upgrade changes no file.
    metadata.generator = match config.at("feed.generator") {
        Some(node) if node.as_flag() == Some(false) => None,
        Some(node) if node.as_flag().is_none() => reader.generator(node),
        _ => Some(atom::Generator::new("atomgen")),
    };
    metadata
}

/// The value in a table that has only one key.
fn only_key<'a>(config: Node<'a>, table: &str, key: &str, findings: &mut Findings) -> Option<Node<'a>> {
    let table = config.get(table)?;
    table.check_keys(&[key], findings);
    table.get(key)
}

fn hashes(list: Option<Node<'_>>, findings: &mut Findings) -> Vec<HashAlgorithm> {
    let choices = HashAlgorithm::ALL.map(|algorithm| (algorithm.name(), algorithm));
    list.map(Node::items)
        .unwrap_or_default()
        .into_iter()
        .filter_map(|node| findings.keep(node.choice(&choices)))
        .collect()
}

//! What the site is called, where it is, and who writes it.

use super::constructs::{Constructs, named_person};
use super::extensions::Namespaces;
use super::home::HomeFinder;
use super::keys::FILE;
use super::learned::{Learned, Lessons};
use super::people::Directory;
use crate::atom::{self, LanguageTag, Link, MediaType, Metadata, Person, Text};
use crate::built::BuiltSite;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::site::conventions::{Configuration, Conventions, Generator, SiteFacts};
use crate::site::files::SiteFiles;
use crate::site::git::GitHubRepository;
use crate::syntax::data::Node;
use crate::syntax::date::Zone;
use crate::syntax::iri::{IriRef, SiteUrl};

pub(crate) struct SiteInfo {
    /// The configured address, from which ids are minted.
    pub home: SiteUrl,
    /// The address that links use. It differs from `home` in a preview.
    pub url: SiteUrl,
    pub title: Text,
    pub metadata: Metadata,
    pub zone: Zone,
    pub people: Vec<(String, Person)>,
    pub namespaces: Namespaces,
    /// Whether scripts and other active content are removed from all HTML.
    pub sanitize: bool,
    pub learned: Learned,
}

/// What there is of the built site.
#[derive(Clone, Copy)]
pub(super) enum Pages<'a> {
    /// It is not used, or its folder is missing.
    None,
    Read(&'a BuiltSite),
    /// This is the hook, which keeps only the lock and leaves the pages to the build.
    LeftToBuild,
}

/// The sources of the site's facts, the most trusted first.
pub(super) struct Sources<'a> {
    pub config: Node<'a>,
    pub generator: &'a Generator,
    pub conventions: &'a dyn Conventions,
    pub facts: &'a SiteFacts<'a>,
    pub pages: Pages<'a>,
    pub files: &'a SiteFiles,
}

/// Stands for the address in a hook that has no way to know it. RFC 2606 reserves the domain.
const UNKNOWN_HOME: &str = "https://unknown.invalid/";

impl Sources<'_> {
    /// The site's address. A missing address or title is reported.
    fn home(&self, lessons: &mut Lessons<'_>, findings: &mut Findings) -> Option<SiteUrl> {
        let Self {
            config,
            facts,
            files,
            ..
        } = *self;
        let mut said = Findings::default();
        let home = HomeFinder { facts, files }.find(config.get("url"), lessons, &mut said);
        let is_usable = matches!(home, Some(Ok(_))) && !said.has_errors();
        if matches!(self.pages, Pages::LeftToBuild) && !is_usable && config.get("url").is_none() {
            return UNKNOWN_HOME.parse().ok();
        }
        let mut absent = Vec::new();
        if home.is_none() {
            absent.push("url");
        }
        if config.get("title").is_none()
            && facts.title.is_none()
            && matches!(self.pages, Pages::None)
        {
            absent.push("title");
        }
        if !absent.is_empty() {
            let fault = missing(&absent, self.generator, files);
            findings.push(match self.pages {
                Pages::Read(built) => no_stated_address(fault, built, files),
                _ => fault,
            });
        }
        findings.append(said);
        findings.keep(home?)
    }
}

impl SiteInfo {
    /// Returns nothing if the site's address is not known.
    pub(super) fn read(
        sources: &Sources<'_>,
        preview_url: Option<&SiteUrl>,
        findings: &mut Findings,
    ) -> Option<Self> {
        let Sources {
            config,
            facts,
            conventions,
            ..
        } = *sources;
        let mut lessons = Lessons::new(match sources.pages {
            Pages::Read(built) => Some(built),
            _ => None,
        });
        let home = sources.home(&mut lessons, findings)?;
        let url = preview_url.unwrap_or(&home).clone();
        let zone = zone(config.get("timezone").or(facts.timezone), findings);
        let sanitize = config
            .at("feed.sanitize")
            .and_then(|node| findings.keep(node.flag()));
        let sanitize = sanitize.unwrap_or(true);
        let namespaces = config
            .get("namespaces")
            .map(|table| Namespaces::default().with(table, findings))
            .unwrap_or_default();

        let mut reader = Constructs {
            base: url.address(),
            namespaces: &namespaces,
            people: &[],
            zone: &zone,
            sanitize,
            findings,
        };
        let listed = reader
            .optional(config, "people", Node::table)
            .into_iter()
            .flat_map(Node::entries);
        let people: Vec<_> = listed
            .filter_map(|entry| Some((entry.key().to_owned(), reader.person(entry)?)))
            .collect();
        reader.people = &people;
        let title = match config.get("title") {
            Some(node) => title(node, &mut reader),
            None => {
                let configured = facts.title.clone();
                let title = configured.or_else(|| lessons.title(Some(&home)));
                title.as_deref().unwrap_or("").into()
            }
        };
        let mut metadata = feed_metadata(config, facts, &url, &mut reader);
        if metadata.authors.is_empty()
            && let Some(author) = facts.author
        {
            metadata.authors = Directory {
                people: &people,
                conventions,
                url: &url,
            }
            .read(author, findings);
        }
        fill_gaps(&mut metadata, &mut lessons);
        let (learned, note) = lessons.finish();
        findings.extend(note);
        Some(Self {
            learned,
            home,
            url,
            title,
            metadata,
            zone,
            people,
            namespaces,
            sanitize,
        })
    }

    /// False in a hook whose site states its address only in its built pages.
    pub(crate) fn has_home(&self) -> bool {
        self.home.as_str() != UNKNOWN_HOME
    }

    pub(crate) fn directory<'a>(&'a self, conventions: &'a dyn Conventions) -> Directory<'a> {
        Directory {
            people: &self.people,
            conventions,
            url: &self.url,
        }
    }

    /// A reader of constructs whose addresses are relative to `base`.
    pub(crate) fn constructs<'a>(
        &'a self,
        base: &'a IriRef,
        findings: &'a mut Findings,
    ) -> Constructs<'a> {
        Constructs {
            base,
            namespaces: &self.namespaces,
            people: &self.people,
            zone: &self.zone,
            sanitize: self.sanitize,
            findings,
        }
    }

    pub(crate) fn language(&self) -> Option<&LanguageTag> {
        self.metadata.common.lang.as_ref()
    }
}

/// What `built` states of the address, title and author that the generator's configuration lacks.
pub(crate) fn stated_basics(
    built: &BuiltSite,
    facts: &SiteFacts<'_>,
    files: &SiteFiles,
    findings: &mut Findings,
) -> Learned {
    let (mut lessons, mut said) = (Lessons::new(Some(built)), Findings::default());
    let home = HomeFinder { facts, files }.find(None, &mut lessons, &mut said);
    if facts.title.is_none() {
        lessons.title(home.and_then(Result::ok).as_ref());
    }
    let has_author = facts.author.is_some() || lessons.author().is_some();
    let (mut learned, note) = lessons.finish();
    if !has_author {
        learned.author = facts.title.clone().or(learned.title.clone());
        findings.extend(learned.author.as_deref().map(no_author));
    }
    // A warning about a configured address is given when the settings are loaded, so it is not
    // given here.
    if learned.url.is_some() {
        findings.append(said);
    }
    findings.extend(note);
    learned
}

/// The note that the site's `title` is given as the author.
pub(crate) fn no_author(title: &str) -> Diagnostic {
    let message = format!(
        "the site names no author, so its title {} stands in for one",
        quoted(title)
    );
    Diagnostic::note("no-author", message).with_help(format!("set `author` in {FILE}"))
}

fn fill_gaps(metadata: &mut Metadata, lessons: &mut Lessons<'_>) {
    if metadata.subtitle.is_none() {
        metadata.subtitle = lessons.description().as_deref().map(Text::from);
    }
    if metadata.common.lang.is_none() {
        metadata.common.lang = lessons.language();
    }
    if metadata.authors.is_empty() {
        metadata
            .authors
            .extend(lessons.author().as_deref().map(named_person));
    }
}

fn title(node: Node<'_>, reader: &mut Constructs<'_>) -> Text {
    if node.as_text().is_some_and(|text| text.trim().is_empty()) {
        let message = "this title is blank, so readers have no name to show for the feed";
        let warning = Diagnostic::warning("blank", message).with_help("write the blog's name");
        reader.findings.push(node.place(warning));
    }
    reader.text(node).unwrap_or_else(|| "".into())
}

/// The feed's description. Its first link is to the site.
fn feed_metadata(
    config: Node<'_>,
    facts: &SiteFacts<'_>,
    url: &SiteUrl,
    reader: &mut Constructs<'_>,
) -> Metadata {
    let site = Link::to("alternate", url.address().clone(), Some(MediaType::html()));
    let mut metadata = reader.metadata(config, Some(&site));
    metadata.links.insert(0, site);
    metadata.subtitle = metadata.subtitle.or_else(|| {
        facts
            .subtitle
            .as_deref()
            .map(str::trim)
            .filter(|text| !text.is_empty())
            .map(Text::from)
    });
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

/// Names every key that is needed and that nothing gives.
fn missing(keys: &[&str], generator: &Generator, files: &SiteFiles) -> Diagnostic {
    let name = generator.name;
    let reason = match generator.configuration {
        Configuration::Code => {
            format!("; {name}'s configuration is code, of which atomgen reads only literals")
        }
        Configuration::Data => format!(", here or in {name}'s configuration"),
        Configuration::None => String::new(),
    };
    let example = |key: &&str| match *key {
        "url" => "url = \"https://example.org/\"",
        "title" => "title = \"My blog\"",
        _ => "author = \"My name\"",
    };
    let names = keys
        .iter()
        .map(|key| format!("`{key}`"))
        .collect::<Vec<_>>()
        .join(" and ");
    let help = match files
        .root()
        .ancestors()
        .position(|folder| folder.join(FILE).is_file())
    {
        Some(up @ 1..) => format!(
            "there is no {FILE} here, but one in `{}`: run atomgen there",
            "../".repeat(up)
        ),
        _ => {
            let lines: Vec<String> = keys
                .iter()
                .map(|key| format!("`{}`", example(key)))
                .collect();
            format!(
                "run `atomgen init`, or put {} at the top of {FILE}",
                lines.join(" and ")
            )
        }
    };
    Diagnostic::error(
        "missing-key",
        format!(
            "{names} {} not set{reason}",
            if keys.len() == 1 { "is" } else { "are" }
        ),
    )
    .in_file(FILE)
    .with_help(help)
}

/// Adds to the `fault` of a missing `url` why the built site did not give one.
fn no_stated_address(fault: Diagnostic, built: &BuiltSite, files: &SiteFiles) -> Diagnostic {
    let reason = match built.passing_origin() {
        Some(origin) => {
            format!("the site was built for {origin}, which is not its lasting address")
        }
        None => "the built site states no address".to_owned(),
    };
    let message = format!("{}, and {reason}", fault.message());
    let fault = fault.with_message(message);
    match GitHubRepository::of(files.root()) {
        Some(repository) => fault.with_help(format!(
            "put `url = \"{}\"` in {FILE} if GitHub Pages serves it there, or else its own address",
            repository.pages_address()
        )),
        None => fault,
    }
}

fn zone(node: Option<Node<'_>>, findings: &mut Findings) -> Zone {
    let read = |node: Node<'_>| match node.text()?.trim() {
        "" => Ok(Zone::UTC),
        name => Zone::named(name).ok_or_else(|| {
            node.error(
                "bad-zone",
                format!("the time zone {} is unknown", quoted(name)),
                "write an IANA name, such as Europe/Berlin or UTC",
            )
        }),
    };
    node.and_then(|node| findings.keep(read(node)))
        .unwrap_or(Zone::UTC)
}

pub(crate) fn locale(node: Node<'_>) -> Result<LanguageTag, Diagnostic> {
    LanguageTag::from_locale(node.text()?).map_err(|invalid| node.place(invalid.diagnostic()))
}

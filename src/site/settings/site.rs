//! What the site is called, where it is, and who writes it.

use super::constructs::Constructs;
use super::extensions::Namespaces;
use super::keys::{FILE, LOCK_FILE};
use super::people::Directory;
use crate::atom::{self, LanguageTag, Link, MediaType, Metadata, Person, Text};
use crate::diagnostic::{Diagnostic, Findings, Severity, quoted};
use crate::site::conventions::{Configuration, Conventions, Generator, SiteFacts};
use crate::site::files::SiteFiles;
use crate::site::git::{self, GitHubRepository};
use crate::syntax::checked::InvalidValue;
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
}

impl SiteInfo {
    pub(super) fn read(
        config: Node<'_>,
        facts: &SiteFacts<'_>,
        conventions: &dyn Conventions,
        home: SiteUrl,
        preview_url: Option<&SiteUrl>,
        findings: &mut Findings,
    ) -> Self {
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
        let title = title(config.get("title"), facts, &mut reader);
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
        Self {
            home,
            url,
            title,
            metadata,
            zone,
            people,
            namespaces,
            sanitize,
        }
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

/// The site's address. A missing address or title is reported.
pub(super) fn home(
    config: Node<'_>,
    facts: &SiteFacts<'_>,
    generator: &Generator,
    files: &SiteFiles,
    findings: &mut Findings,
) -> Option<SiteUrl> {
    let home = url(config.get("url"), facts);
    let mut absent = Vec::new();
    if home.is_none() {
        absent.push("url");
    }
    if config.get("title").is_none() && facts.title.is_none() {
        absent.push("title");
    }
    if !absent.is_empty() {
        findings.push(missing(&absent, generator, files));
    }
    let home = findings.keep(home?)?;
    if config.get("url").is_none()
        && is_placeholder(home.host())
        && let Some((_, node)) = &facts.url
    {
        let message = format!(
            "the site's address is {}, which looks like a placeholder; links and new ids are made from it",
            home.as_str()
        );
        let warning = Diagnostic::warning("placeholder-url", message);
        findings.push(node.place(warning.with_help(format!("correct it, or set `url` in {FILE}"))));
    }
    if config.get("url").is_none()
        && let Some((_, node)) = &facts.url
        && let Some(fault) = half_address(&home, facts, files)
    {
        findings.push(node.place(fault));
    }
    Some(home)
}

/// GitHub adds a project site's folder to its address, so the configuration often lacks it.
fn half_address(home: &SiteUrl, facts: &SiteFacts<'_>, files: &SiteFiles) -> Option<Diagnostic> {
    let whole = GitHubRepository::complete(home, files.root())?;
    // A repository may only hold the source of the owner's own site, and push its pages there.
    if !facts.built_by_github && !git::deploys_to_pages(files.root()) {
        return None;
    }
    // Ids that have been given out stay right, so a feed that exists is not stopped.
    let severity = if files.is_file(LOCK_FILE) {
        Severity::Warning
    } else {
        Severity::Error
    };
    let message = format!(
        "the site's address is {}, but GitHub Pages serves this repository at {whole}",
        home.as_str()
    );
    let help = format!("put `url = \"{whole}\"` in {FILE}, or the address that the site has");
    Some(Diagnostic::new(severity, "half-address", message).with_help(help))
}

/// The hosts that generators and starters put into a new site's configuration.
fn is_placeholder(host: &str) -> bool {
    #[rustfmt::skip]
    const HOSTS: [&str; 14] = ["example.com", "example.org", "example.net", "yoursite.com",
        "yourdomain.com", "your-domain.com", "your-site.com", "mysite.com", "localhost",
        "your-docusaurus-test-site.com", "username.github.io", "yourusername.github.io",
        "127.0.0.1", "0.0.0.0"];
    let host = host.to_ascii_lowercase();
    HOSTS.iter().any(|known| {
        host.strip_suffix(known)
            .is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
    })
}

fn title(own: Option<Node<'_>>, facts: &SiteFacts<'_>, reader: &mut Constructs<'_>) -> Text {
    let Some(node) = own else {
        return facts.title.as_deref().unwrap_or("").into();
    };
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

fn url(own: Option<Node<'_>>, facts: &SiteFacts<'_>) -> Option<Result<SiteUrl, Diagnostic>> {
    let theirs = facts
        .url
        .as_ref()
        .filter(|(text, _)| !text.trim_matches('/').is_empty())
        .map(|(text, node)| {
            text.parse().map_err(|invalid: InvalidValue| {
                node.place(
                    invalid
                        .diagnostic()
                        .with_help(format!("set `url` in {FILE} to the site's full address")),
                )
            })
        });
    own.map(Node::parse).or(theirs)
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

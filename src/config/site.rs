//! What the site is called and where things are: `atomgen.toml` over the generator's own facts.

use std::path::{Component, Path, PathBuf};

use super::FILE;
use super::generators::{Generator, SiteFacts};
use crate::atom::LanguageTag;
use crate::data::Node;
use crate::date::Zone;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::files::{self, SiteFiles};
use crate::html::Selector;
use crate::iri::SiteUrl;

/// Names every key that is needed and that nothing gives.
pub(super) fn missing(keys: &[&str], generator: Generator, files: &SiteFiles) -> Diagnostic {
    let reason = match generator {
        Generator::Pelican | Generator::Docusaurus | Generator::Eleventy | Generator::Astro => {
            format!("; {}'s configuration is code, which atomgen never runs", generator.name())
        }
        Generator::None => String::new(),
        _ => format!(", here or in {}'s configuration", generator.name()),
    };
    let example = |key: &&str| match *key {
        "url" => "url = \"https://example.org/\"",
        "title" => "title = \"My blog\"",
        _ => "author = \"My name\"",
    };
    let names = keys.iter().map(|key| format!("`{key}`")).collect::<Vec<_>>().join(" and ");
    let mend = match files.root().ancestors().position(|folder| folder.join(FILE).is_file()) {
        Some(up @ 1..) => format!("there is no {FILE} here, but one in `{}`: run atomgen there", "../".repeat(up)),
        _ => {
            let lines: Vec<String> = keys.iter().map(|key| format!("`{}`", example(key))).collect();
            format!("run `atomgen init`, or put {} at the top of {FILE}", lines.join(" and "))
        }
    };
    Diagnostic::error("missing-key", format!("{names} {} not set{reason}", if keys.len() == 1 { "is" } else { "are" }))
        .in_file(FILE)
        .mend(mend)
}

pub(super) fn url(own: Option<Node<'_>>, facts: &SiteFacts<'_>) -> Option<Result<SiteUrl, Diagnostic>> {
    let theirs = facts.url.as_ref().filter(|(text, _)| !text.trim_matches('/').is_empty()).map(|(text, node)| {
        text.parse().map_err(|invalid: crate::value::InvalidValue| {
            node.place(invalid.diagnostic().mend(format!("set `url` in {FILE} to the site's full address")))
        })
    });
    own.map(Node::parse).or(theirs)
}

pub(super) fn zone(node: Option<Node<'_>>, findings: &mut Findings) -> Zone {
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
    node.and_then(|node| findings.keep(read(node))).unwrap_or(Zone::UTC)
}

pub(crate) fn locale(node: Node<'_>) -> Result<LanguageTag, Diagnostic> {
    LanguageTag::from_locale(node.text()?).map_err(|invalid| node.place(invalid.diagnostic()))
}

/// Folders of the site, as paths relative to it.
pub(super) fn folders(node: Node<'_>, files: &SiteFiles, findings: &mut Findings) -> Vec<String> {
    let folder = |item: Node<'_>| match item.text()? {
        path if Path::new(path).has_root() => {
            files::relative(&resolved(Path::new(path)), files.root()).ok_or_else(|| {
                item.error("bad-value", "this path is absolute", format!("write it relative to the folder of {FILE}"))
            })
        }
        path => Ok(files::join("", path)),
    };
    node.items().into_iter().filter_map(|item| findings.keep(folder(item))).collect()
}

/// `path` with the symbolic links in its existing part followed, and without `.` and `..`.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let mut full = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(full.pop()),
            _ => full.push(component),
        }
        if full.is_symlink() {
            full = full.canonicalize().unwrap_or(full);
        }
    }
    full
}

/// The folder that a build writes to.
#[derive(Debug, Clone)]
pub(crate) struct OutputFolder {
    pub location: PathBuf,
    /// Its path from the site's folder, if it is in there, or else as the user wrote it.
    pub name: String,
}

impl OutputFolder {
    pub(super) fn new(written: &Path, files: &SiteFiles) -> Self {
        let location = resolved(&files.root().join(written));
        let name = files::relative(&location, files.root())
            .unwrap_or_else(|| written.to_string_lossy().trim_end_matches('/').to_owned());
        Self { location, name }
    }

    /// How messages call the file `path` of the output.
    pub(crate) fn display(&self, path: &str) -> String {
        if self.name.is_empty() { path.to_owned() } else { [&self.name, "/", path].concat() }
    }
}

/// The `[built]` table: the site as its generator built it.
#[derive(Debug)]
pub(crate) struct BuiltSite {
    pub folder: String,
    /// Where in each page the post's body is, if bodies are to be taken from there.
    pub selector: Option<Selector>,
}

impl BuiltSite {
    pub(super) fn read(table: Node<'_>, usual_folder: &str, files: &SiteFiles, findings: &mut Findings) -> Self {
        table.check_keys(&["folder", "selector"], findings);
        let folder = table
            .get("folder")
            .and_then(|node| folders(node, files, findings).pop())
            .unwrap_or_else(|| files::join("", usual_folder));
        let selector = |node: Node<'_>| {
            let mend = "use names, .classes, #ids and [attributes], joined by spaces, > or +";
            Selector::new(node.text()?)
                .ok_or_else(|| node.error("bad-value", "this CSS selector is not supported", mend))
        };
        Self { folder, selector: table.get("selector").and_then(|node| findings.keep(selector(node))) }
    }
}

/// What the generator must be told before it publishes the feed, and whether it would overwrite it.
pub(super) fn advise(
    generator: Generator,
    facts: &SiteFacts<'_>,
    output: &OutputFolder,
    feed_path: &str,
    files: &SiteFiles,
    findings: &mut Findings,
) {
    // jekyll-feed stands back for a file of the same name in the source.
    let yields = generator == Generator::Jekyll && output.name == facts.output;
    for (_, switch) in facts.own_feeds.iter().filter(|(path, _)| path == feed_path && !yields) {
        let message = format!("{} also writes {feed_path}, and one feed will overwrite the other", generator.name());
        findings.push(Diagnostic::warning("feed-overwritten", message).in_file(FILE).mend(*switch));
    }
    let mentions = |paths: &[&str], word: &str| {
        paths.iter().any(|path| files.read(path).is_ok_and(|code| String::from_utf8_lossy(&code).contains(word)))
    };
    let setting = match generator {
        _ if output.name != facts.output => return,
        Generator::Pelican if !mentions(&["pelicanconf.py", "publishconf.py"], feed_path) => {
            format!(
                "put this in pelicanconf.py: STATIC_PATHS = [\"images\", \"{feed_path}\", \"entries\", \"feeds\", \"feeds.opml\"]"
            )
        }
        Generator::Eleventy
            if !mentions(
                &[".eleventy.js", "eleventy.config.js", "eleventy.config.mjs", "eleventy.config.cjs"],
                "public",
            ) =>
        {
            "put this in its configuration: eleventyConfig.addPassthroughCopy({ \"public\": \"/\" })".to_owned()
        }
        _ => return,
    };
    findings.push(
        Diagnostic::note("not-published", format!("{} publishes the feed only when it is told to", generator.name()))
            .mend(setting),
    );
}

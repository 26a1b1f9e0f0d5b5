//! Where in the output a feed may be.

use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::syntax::data::Node;
use crate::syntax::{paths, slug};

/// The folders of the output in which atomgen owns every `.atom` file.
pub(crate) const OWNED_FOLDERS: [&str; 5] = [
    "entries",
    "feeds/archive",
    "feeds/tag",
    "feeds/author",
    "feeds/language",
];
pub(crate) const PAGE_PATH: &str = "feed.html";
pub(crate) const OPML_PATH: &str = "feeds.opml";
pub(crate) const USUAL_FEED_NAMES: [&str; 6] = [
    "feed.xml",
    "atom.xml",
    "rss.xml",
    "index.xml",
    "feed.atom",
    "feed.rss",
];

const SLUG: &str = "{slug}";

/// Whether every system can hold a file at `path`, and no generator passes over it.
fn is_publishable(path: &str) -> bool {
    path.split('/').all(|name| {
        !name.is_empty()
            && !name.starts_with(['_', '.', '#'])
            && !name.contains(|c: char| c.is_control() || "\\:%".contains(c))
    })
}

/// Whether the two could not both be files, on a disk that ignores case.
fn clash(path: &str, other: &str) -> bool {
    let (path, other) = (path.to_lowercase(), other.to_lowercase());
    path == other || paths::is_below(&path, &other) || paths::is_below(&other, &path)
}

/// Whether `path` is needed for something else than a feed, or for one of `folders`.
fn is_reserved(path: &str, folders: &[&str]) -> bool {
    let files = [PAGE_PATH, OPML_PATH, "atomgen.toml", "atomgen.lock"];
    paths::is_markdown(path) || folders.iter().chain(&files).any(|taken| clash(path, taken))
}

fn check(node: Node<'_>, path: &str, reserved_folders: &[&str]) -> Result<(), Diagnostic> {
    if !is_publishable(path) {
        let help =
            "write a file below the output folder, in which no name starts with `_`, `.` or `#`";
        return Err(node.error(
            Code::BadValue,
            "the feed cannot be published at this path",
            help,
        ));
    }
    if is_reserved(path, reserved_folders) {
        let help = "choose a name such as feed.atom or feed.xml";
        return Err(node.error(Code::BadValue, "this path is needed for another file", help));
    }
    Ok(())
}

/// The paths that the configuration has given to feeds so far.
#[derive(Default)]
pub(super) struct TakenPaths(Vec<String>);

impl TakenPaths {
    pub(super) fn add(&mut self, path: &str) {
        self.0.push(path.to_owned());
    }

    /// Reads the path of one more feed.
    pub(super) fn take(&mut self, node: Node<'_>) -> Result<String, Diagnostic> {
        let path = node.text()?.trim_start_matches('/');
        check(node, path, &OWNED_FOLDERS)?;
        if let Some(other) = self.0.iter().find(|other| clash(path, other)) {
            let message = format!("another feed is already at {}", quoted(other));
            return Err(node.error("path-taken", message, "give each feed a path of its own"));
        }
        self.add(path);
        Ok(path.to_owned())
    }
}

/// Where the feed of each tag, author or language is: a path with `{slug}` in it.
#[derive(Debug)]
pub(crate) struct PathRule(String);

impl PathRule {
    /// A rule may name the folders in which such feeds are anyway.
    const RESERVED_FOLDERS: [&str; 2] = ["entries", "feeds/archive"];

    pub(super) fn read(node: Node<'_>) -> Result<Self, Diagnostic> {
        let rule = node.text()?.trim_start_matches('/');
        let sample = rule.replace(SLUG, "slug");
        if !rule.contains(SLUG) || sample.contains(['{', '}']) {
            let message = "this path needs `{slug}`, and can have no other token";
            return Err(node.error(Code::BadValue, message, "write it as tags/{slug}/index.xml"));
        }
        check(node, &sample, &Self::RESERVED_FOLDERS)?;
        Ok(Self(rule.to_owned()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The folder that holds all of its feeds, unless that is the output itself.
    pub(crate) fn folder(&self) -> Option<&str> {
        let (before_slug, _) = self.0.split_once(SLUG)?;
        Some(before_slug.rsplit_once('/')?.0)
    }

    /// The path for `name`. If no file can be named by its `slug`, a hash stands in.
    pub(crate) fn path(&self, name: &str, slug: &str) -> String {
        // `file_stem` changes only what is empty, too long, or a device on Windows.
        let is_portable = |part: &str| {
            slug::file_stem(part) == slug::words(part)
                && part.len() <= 128
                && !part.ends_with(['.', ' '])
                && !part.contains(['<', '>', '"', '|', '?', '*'])
        };
        let path = self.0.replace(SLUG, &slug::nfc(slug));
        if slug.split('/').all(is_portable)
            && is_publishable(&path)
            && !is_reserved(&path, &Self::RESERVED_FOLDERS)
        {
            return path;
        }
        let hashed = format!("{}_{}", slug::file_stem(name), slug::short_hash(name, 10));
        self.0.replace(SLUG, &hashed)
    }

    /// Whether some slug would give `path`.
    pub(super) fn could_give(&self, path: &str) -> bool {
        wildmatch::WildMatch::new(&self.0.replace(SLUG, "?*")).matches(path)
    }
}

//! Makes addresses absolute, and turns references to source files into their pages.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::OnceLock;

use crate::body::report::Reporter;
use crate::diagnostic::{Diagnostic, USE_BUILT_SITE, quoted};
use crate::posts::{self, Pictures, Post, Whereabouts};
use crate::site::conventions::Conventions;
use crate::site::files::SiteFiles;
use crate::site::post_files::PostFiles;
use crate::site::settings::{Folders, SiteInfo};
use crate::syntax::html::Usage;
use crate::syntax::iri::{self, Parts};
use crate::syntax::{paths, slug};

/// Finds posts by the names that other posts know them by. Most builds never need it.
pub(in crate::body) struct PostIndex<'a> {
    posts: &'a [Post],
    by_name: OnceLock<HashMap<String, usize>>,
}

/// A file's path as references to it are compared: without case, extension or `/index`.
fn key(path: &str) -> String {
    let path = slug::nfc(path.trim_matches('/')).to_lowercase();
    if paths::is_markdown(&path) {
        paths::page_of(&path).to_owned()
    } else {
        path.strip_suffix("/index").unwrap_or(&path).to_owned()
    }
}

impl<'a> PostIndex<'a> {
    pub(in crate::body) fn new(posts: &'a [Post]) -> Self {
        Self {
            posts,
            by_name: OnceLock::new(),
        }
    }

    fn get(&self, key: &str) -> Option<&'a Post> {
        let index = self.by_name.get_or_init(|| {
            let mut index = HashMap::new();
            // A prefix keeps whole paths, exact file names and slugs apart from the ends of paths.
            // Of two posts with one name the older wins, so a new post never redirects a link.
            for (number, post) in self.posts.iter().enumerate() {
                let path = self::key(&post.file);
                index.extend(
                    path.match_indices('/')
                        .map(|(at, _)| (path[at + 1..].to_owned(), number)),
                );
                index.extend(
                    [
                        format!("/{path}"),
                        format!("={}", slug::nfc(&post.file)),
                        format!("slug {}", post.slug.to_lowercase()),
                        format!("title {}", post.title.to_lowercase()),
                        path,
                    ]
                    .map(|name| (name, number)),
                );
            }
            index
        });
        self.posts.get(*index.get(key)?)
    }

    fn at(&self, path: &str) -> Option<&'a Post> {
        self.get(&format!("={}", slug::nfc(path)))
            .or_else(|| self.get(&format!("/{}", key(path))))
    }
}

/// How a reference names a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// Its path from the post's folder, or with a leading slash from the top.
    Path,
    /// That, or any end of its path, or its slug.
    Loose,
}

/// Resolves the references in one post.
pub(in crate::body) struct Addresses<'a> {
    pub files: &'a SiteFiles,
    pub site: &'a SiteInfo,
    pub folders: &'a Folders,
    pub conventions: &'a dyn Conventions,
    pub index: &'a PostIndex<'a>,
    pub post: &'a Post,
    pub reporter: &'a Reporter<'a>,
    /// Set once a file other than the post has had a say.
    pub looked_elsewhere: Cell<bool>,
}

/// Where the reference to a picture leads, though the site's build is known to rename it.
pub(super) struct DeadAddress(String);

fn renamed_picture(path: &str) -> Diagnostic {
    let message = format!(
        "the site's build renames {}, so the feed cannot show that picture",
        quoted(path)
    );
    let help = format!("move it among the site's static files, or {USE_BUILT_SITE}");
    Diagnostic::warning("renamed-picture", message).with_help(help)
}

impl<'a> Addresses<'a> {
    /// For where an address must stand, even a dead one.
    pub(in crate::body) fn resolve(&self, reference: &str) -> String {
        let resolved = self.resolve_in_html(reference);
        resolved.unwrap_or_else(|DeadAddress(address)| address)
    }

    pub(super) fn resolve_in_html(&self, reference: &str) -> Result<String, DeadAddress> {
        match self.placed_file(reference) {
            Some(shared) => Ok(shared),
            None => self.checked(reference, self.absolute(reference)),
        }
    }

    /// For the reference of a Markdown link or picture.
    pub(super) fn resolve_in_markdown(
        &self,
        reference: &str,
        usage: Usage,
    ) -> Result<String, DeadAddress> {
        if let Some(shared) = self.placed_file(reference) {
            return Ok(shared);
        }
        let is_image = usage == Usage::Media;
        let changed = self
            .conventions
            .markdown_reference(reference, is_image, &self.site.url);
        let address = self.absolute(changed.as_deref().unwrap_or(reference));
        self.checked(reference, address)
    }

    fn absolute(&self, reference: &str) -> String {
        let base = self.post.base(self.site).as_str();
        let reference = reference.trim_ascii();
        match self.source_reference(reference) {
            Some(address) => iri::resolve(base, &address),
            None => iri::resolve(base, reference),
        }
    }

    /// `address`, or the true one if the reference `written` names a picture that is elsewhere.
    fn checked(&self, written: &str, address: String) -> Result<String, DeadAddress> {
        let written = written.trim_ascii();
        let end = memchr::memchr2(b'?', b'#', written.as_bytes());
        let path = &written[..end.unwrap_or(written.len())];
        if !paths::is_picture(path) {
            return Ok(address);
        }
        if let Some(attached) = path
            .strip_prefix("{attach}")
            .or(path.strip_prefix("|attach|"))
        {
            let candidates = self.candidates(&iri::decode(attached));
            if candidates.iter().any(|file| self.files.has_picture(file)) {
                return Ok(address);
            }
        }
        let pictures = Pictures {
            files: self.files,
            site: self.site,
            folders: self.folders,
            conventions: self.conventions,
            post: self.post,
        };
        match pictures.find(written, &address) {
            Whereabouts::AsWritten | Whereabouts::Unsure => Ok(address),
            Whereabouts::At(found) => {
                self.looked_elsewhere.set(true);
                Ok(found)
            }
            Whereabouts::Renamed => {
                self.reporter.say_near(path, renamed_picture(path));
                Err(DeadAddress(address))
            }
            Whereabouts::Nowhere => {
                let warning = posts::missing_picture("picture", &address);
                self.reporter.say_near(paths::name_of(path), warning);
                Ok(address)
            }
        }
    }

    /// The address of a file that is not simply where its reference leads.
    fn placed_file(&self, reference: &str) -> Option<String> {
        let post_files = PostFiles {
            files: self.files,
            url: &self.site.url,
            folders: self.folders,
            post: &self.post.file,
            page: self.post.link.as_ref(),
        };
        let Some(placed) = post_files.place(reference.trim_ascii()) else {
            return self.shared_resource(reference);
        };
        self.looked_elsewhere.set(true);
        if let Some(warning) = placed.warning {
            self.reporter.say_near(reference, warning);
        }
        Some(placed.address)
    }

    /// Hugo publishes the files of a bundle once, beside its page in the default language.
    fn shared_resource(&self, reference: &str) -> Option<String> {
        if !self.folders.rules.shared_bundle_files || !self.post.is_translated_bundle(self.site) {
            return None;
        }
        let parts = Parts::of(reference);
        if !parts.is_relative() || parts.path.starts_with('/') || paths::is_markdown(parts.path) {
            return None;
        }
        self.looked_elsewhere.set(true);
        let folder = paths::folder_of(&self.post.file);
        if !self
            .files
            .is_file(&paths::join(folder, &iri::decode(parts.path)))
        {
            return None;
        }
        let names = self.files.names_in(folder);
        let mut versions = names
            .iter()
            .filter_map(|name| self.index.at(&paths::join(folder, name)));
        let original = versions.find(|post| post.is_original_bundle(self.site))?;
        Some(iri::resolve(original.link.as_ref()?.as_str(), reference))
    }

    /// The page of the post that a wiki link names by its file, its slug or its title.
    pub(super) fn wiki_page(&self, name: &str) -> Option<&'a str> {
        let post = self
            .find_post(name, Naming::Loose)
            .or_else(|| self.index.get(&format!("title {}", name.to_lowercase())))
            .or_else(|| self.find_post(&slug::words(name), Naming::Loose))?;
        Some(post.link.as_ref()?.as_str())
    }

    pub(super) fn asset(&self, name: &str) -> String {
        let folder = self.post.link.as_ref().and_then(posts::asset_folder);
        folder.map_or_else(|| self.resolve(name), |folder| iri::resolve(&folder, name))
    }

    /// What `reference` names in another language of a Hugo site, if that is a post.
    pub(super) fn translated(&self, reference: &str, language: &str) -> Option<String> {
        let (path, tail) = reference.split_at(reference.find('#').unwrap_or(reference.len()));
        let page = key(path);
        let post = [
            format!("{page}.{language}.md"),
            format!("{page}/index.{language}.md"),
        ]
        .iter()
        .find_map(|path| self.find_post(path, Naming::Loose))?;
        Some(format!("{}{tail}", post.link.as_ref()?))
    }

    /// The address for a reference that names a source file, in any generator's spelling.
    fn source_reference(&self, reference: &str) -> Option<String> {
        if let Some(path) = reference
            .strip_prefix('@')
            .filter(|path| path.starts_with('/'))
        {
            return Some(self.address_of(path, Naming::Path));
        }
        let Some((kind, path)) = reference
            .strip_prefix(['{', '|'])
            .and_then(|rest| rest.split_once(['}', '|']))
        else {
            let may_be_markdown = reference
                .as_bytes()
                .windows(2)
                .any(|pair| pair.eq_ignore_ascii_case(b".m"));
            let parts = may_be_markdown.then(|| Parts::of(reference))?;
            return (parts.is_relative() && paths::is_markdown(parts.path))
                .then(|| self.address_of(reference, Naming::Path));
        };
        let url = &self.site.url;
        match kind {
            "filename" | "static" => Some(self.address_of(path, Naming::Path)),
            "attach" => Some(self.attachment(path)),
            "tag" | "category" | "author" => {
                Some(url.rooted(&format!("{kind}/{}.html", slug::ascii(path))))
            }
            "index" => Some(url.rooted("")),
            _ => None,
        }
    }

    /// Pelican puts an attached file beside the page, with the folders that it has below the post's.
    fn attachment(&self, path: &str) -> String {
        let folder = paths::folder_of(&self.post.file);
        let candidates = self.candidates(path);
        let below = paths::strip_folder(&candidates[0], folder);
        below.unwrap_or(paths::name_of(path)).to_owned()
    }

    /// The folders from which a path with a leading slash may start.
    fn tops(&self) -> impl Iterator<Item = &str> {
        let holder = self
            .folders
            .posts
            .iter()
            .map(String::as_str)
            .filter(|folder| paths::is_below(&self.post.file, folder));
        let source = if self.folders.rules.paths_start_in_static {
            self.folders.statics.first()
        } else {
            None
        };
        source.map(String::as_str).into_iter().chain(holder).chain([
            "content",
            "",
            paths::folder_of(self.folders.posts.first().map_or("", String::as_str)),
        ])
    }

    fn candidates(&self, path: &str) -> Vec<String> {
        let beside = (!path.starts_with('/')).then(|| paths::folder_of(&self.post.file));
        beside
            .into_iter()
            .chain(self.tops())
            .map(|folder| paths::join(folder, path))
            .collect()
    }

    pub(super) fn find_post(&self, path: &str, naming: Naming) -> Option<&'a Post> {
        self.looked_elsewhere.set(true);
        let exact = self
            .candidates(path)
            .iter()
            .find_map(|candidate| self.index.at(candidate));
        let loose = || {
            self.index
                .get(&key(path))
                .or_else(|| self.index.get(&format!("slug {}", path.to_lowercase())))
        };
        exact.or_else(|| (naming == Naming::Loose).then(loose)?)
    }

    /// The address of the source file that `reference` names, with its query and fragment.
    pub(super) fn address_of(&self, reference: &str, naming: Naming) -> String {
        let (written, tail) =
            reference.split_at(reference.find(['#', '?']).unwrap_or(reference.len()));
        let path = iri::decode(written).replace("//", "/");
        if path.is_empty() {
            return tail.to_owned();
        }
        if let Some(link) = self
            .find_post(&path, naming)
            .and_then(|post| post.link.as_ref())
        {
            return format!("{link}{tail}");
        }
        let candidates = self.candidates(&path);
        let existing = candidates
            .iter()
            .find(|path| self.files.is_file(path) || self.files.is_file(&format!("{path}.md")));
        // A name that is not a path more often means a page at the top than one beside the post.
        let from_top = naming == Naming::Loose && !path.starts_with(['.', '/']);
        let file = existing.unwrap_or(&candidates[usize::from(from_top)]);
        let is_page = paths::is_markdown(&path) || naming == Naming::Loose;
        let guess = match existing {
            _ if is_page => self.conventions.guess_address(file),
            _ => self
                .folders
                .statics
                .iter()
                .find_map(|folder| paths::strip_folder(file, folder))
                .unwrap_or(&path)
                .to_owned(),
        };
        let address = format!("{}{tail}", self.site.url.below(&guess));
        if is_page {
            let warning = Diagnostic::warning(
                "unknown-link",
                format!(
                    "{} is not a post with a page, so its address was guessed: {address}",
                    quoted(path.trim_start_matches('/'))
                ),
            );
            let help =
                format!("if the guess is wrong, link to the page's address, or {USE_BUILT_SITE}");
            let clue = written.trim_start_matches('/');
            self.reporter.say_near(clue, warning.with_help(help));
        }
        address
    }
}

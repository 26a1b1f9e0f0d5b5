//! Finds the folders that hold a site's posts, where no setting and no usual name tells.
//!
//! Posts are Markdown files that have a date. Documentation and pages such as About may have one
//! too, so the names of folders count as well.
//!
//! Builds from the Markdown and the hook depend on this. With the built site, `posts::choosing` has
//! better evidence, but it uses these rules to know which posts an existing lock has published. A
//! change here would therefore give subscribers old posts as new ones.

use std::collections::BTreeMap;

use walkdir::WalkDir;

use super::fields::{Field, FieldKeys};
use crate::diagnostic::{Findings, limits};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Headers, Layers};
use crate::syntax::date::NamedDate;
use crate::syntax::paths;

#[rustfmt::skip]
const BLOG_NAMES: &[&str] = &["posts", "post", "blog", "blogs", "blogposts", "blog-posts",
    "articles", "article", "news", "essays", "writing", "writings", "journal", "entries"];

/// Folders and files that are something else, whatever dates they have.
#[rustfmt::skip]
const PAGE_NAMES: &[&str] = &["docs", "doc", "documentation", "manual", "guide", "reference",
    "api", "page", "pages", "about", "about-me", "aboutme", "contact", "privacy", "privacy-policy",
    "imprint", "impressum", "legal", "license", "terms", "search", "archives", "friends", "now",
    "uses", "404", "cv", "resume", "project", "projects", "portfolio", "talks", "slides",
    "publication", "publications", "authors", "people", "team", "tags", "categories", "changelog"];

/// Folders that hold samples, other people's code, or what a build made.
#[rustfmt::skip]
const NOT_CONTENT: &[&str] = &["node_modules", "vendor", "target", "venv", "themes", "archetypes",
    "scaffolds", "templates", "test", "tests", "examples", "i18n", "versioned_docs", "drafts",
    "site", "public", "dist", "build", "out", "output", "freeze", "extensions"];

/// A Markdown file, by its path from the site's folder.
pub(crate) struct DatedFile<'a> {
    pub path: &'a str,
    pub is_dated: bool,
}

/// The post folders of the whole site. There are none if no file looks like a post.
pub(super) fn find(files: &SiteFiles, keys: &FieldKeys) -> Vec<String> {
    let paths = markdown_files(files);
    let candidates: Vec<_> = paths
        .iter()
        .map(|path| DatedFile {
            path,
            is_dated: is_dated(files, keys, path),
        })
        .collect();
    let mut folders = post_folders_in("", &candidates);
    if folders.is_empty() {
        // Only the built pages have dates, so nothing but a folder's name can tell.
        let named = paths
            .iter()
            .filter(|path| paths::folder_of(path).split('/').any(is_blog_name));
        let candidates: Vec<_> = named
            .map(|path| DatedFile {
                path,
                is_dated: true,
            })
            .collect();
        folders = post_folders_in("", &candidates);
    }
    folders
}

fn markdown_files(files: &SiteFiles) -> Vec<String> {
    let mut paths = content_files(files, "", None);
    paths.retain(|path| {
        (paths::is_markdown(path) || paths::is_notebook(path))
            && !paths::name_of(path).starts_with('.')
    });
    paths
}

/// The files below `folder` that may be the site's own content, sorted. Links are not followed.
pub(crate) fn content_files(files: &SiteFiles, folder: &str, built: Option<&str>) -> Vec<String> {
    let built = built.map(|built| files.on_disk(built));
    let is_content = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        if entry.depth() == 0 || !entry.file_type().is_dir() {
            return true;
        }
        // A site may itself be in a folder of that name, but `_site` is built.
        let is_other = name != "site" && is_among(&name, NOT_CONTENT);
        !name.starts_with('.') && !is_other && built.as_deref() != Some(entry.path())
    };
    let depth = limits::POST_FOLDER_DEPTH.saturating_sub(folder.split_terminator('/').count());
    let entries = WalkDir::new(files.on_disk(folder))
        .max_depth(depth)
        .into_iter();
    let entries = entries
        .filter_entry(is_content)
        .flatten()
        .filter(|entry| entry.file_type().is_file());
    let paths = entries.filter_map(|entry| paths::relative(entry.path(), files.root()));
    let mut paths: Vec<String> = paths.filter(|path| files.is_visible(path)).collect();
    paths.sort_unstable();
    paths
}

fn is_dated(files: &SiteFiles, keys: &FieldKeys, path: &str) -> bool {
    if NamedDate::find(path).is_some() {
        return true;
    }
    // Its faults are reported if it turns out to be a post.
    let unsaid = &mut Findings::default();
    let document = files
        .read_text(path, unsaid)
        .and_then(|source| Document::post(source, Headers::WithKnownKeys, unsaid));
    document.is_ok_and(|document| {
        keys.sort(&Layers(vec![document.root()]))
            .get(Field::Date)
            .is_some()
    })
}

/// The folders at or below `folder` that hold the posts among `files`.
pub(crate) fn post_folders_in(folder: &str, files: &[DatedFile<'_>]) -> Vec<String> {
    let below: Vec<_> = files
        .iter()
        .filter(|file| paths::is_below(file.path, folder))
        .collect();
    choose(folder, &below)
}

/// Whether a file directly in `folder` is one of the pages that most sites have beside their posts.
pub(crate) fn is_usual_page(path: &str, folder: &str) -> bool {
    let name = paths::strip_folder(page_of(path), folder).unwrap_or("index");
    !is_blog_name(paths::name_of(folder)) && (name == "index" || is_among(name, PAGE_NAMES))
}

fn choose(folder: &str, files: &[&DatedFile<'_>]) -> Vec<String> {
    let (mut own, mut sections) = (0, BTreeMap::<&str, Vec<&DatedFile<'_>>>::new());
    for file in files {
        let page = paths::strip_folder(page_of(file.path), folder).unwrap_or("");
        match page.split_once('/') {
            // A year is no section.
            Some((name, _)) if !name.starts_with(|c: char| c.is_ascii_digit()) => {
                sections.entry(name).or_default().push(file)
            }
            _ => own += usize::from(file.is_dated && !is_usual_page(file.path, folder)),
        }
    }
    let has_named_section = sections.keys().any(|name| is_blog_name(name));
    if is_blog_name(paths::name_of(folder)) && (own > 0 || !has_named_section) {
        return if dated(files) > 0 {
            vec![folder.to_owned()]
        } else {
            Vec::new()
        };
    }

    let (mut named, mut unnamed, mut has_pages) = (Vec::new(), Vec::new(), false);
    for (name, members) in &sections {
        let found = choose(&paths::join(folder, name), members);
        if found.iter().any(|path| is_blog_name(paths::name_of(path))) {
            named.extend(found);
        } else if is_among(name, PAGE_NAMES) || dated(members) * 2 < members.len() {
            has_pages = true;
        } else {
            unnamed.push((dated(members), found));
        }
    }
    let in_sections: usize = unnamed.iter().map(|(count, _)| count).sum();
    let is_all_posts = !folder.is_empty() && !has_pages && unnamed.len() > 1;
    if named.is_empty() && (own >= in_sections.max(1) || is_all_posts) {
        return vec![folder.to_owned()];
    }
    // Beside a folder that is plainly the blog, a dated file or two are pages.
    let least = if named.is_empty() { 1 } else { 3 };
    let large = unnamed.into_iter().filter(|(count, _)| *count >= least);
    named.extend(large.flat_map(|(_, found)| found));
    named
}

fn dated(files: &[&DatedFile<'_>]) -> usize {
    files.iter().filter(|file| file.is_dated).count()
}

/// The path without its extensions and, for a bundle in any language, without its file's name.
fn page_of(path: &str) -> &str {
    let name = paths::name_of(path);
    let stem = name.split('.').next().unwrap_or(name);
    if stem.eq_ignore_ascii_case("index") || stem.eq_ignore_ascii_case("readme") {
        paths::folder_of(path)
    } else {
        &path[..path.len() - name.len() + stem.len()]
    }
}

pub(crate) fn is_page_name(name: &str) -> bool {
    name.eq_ignore_ascii_case("index") || is_among(name, PAGE_NAMES)
}

pub(crate) fn is_blog_name(name: &str) -> bool {
    is_among(name, BLOG_NAMES)
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names
        .iter()
        .any(|known| name.trim_start_matches('_').eq_ignore_ascii_case(known))
}

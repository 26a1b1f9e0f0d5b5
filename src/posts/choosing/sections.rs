//! Divides the candidates into sections, each of which is all posts or none.

use std::collections::{BTreeMap, BTreeSet};

use crate::posts::candidate::Candidate;
use crate::site::settings::post_folders::is_blog_name;
use crate::syntax::paths;

pub(super) struct Section<'a> {
    pub folder: &'a str,
    /// The offset in `folder` of the first name that the surest posts' folders do not share.
    pub name_start: usize,
    /// The indexes of its candidates.
    pub members: Vec<usize>,
    pub has_sure_posts: bool,
    /// Some file in it has a date in its front matter or its path.
    pub has_own_dates: bool,
    /// It is one file in a folder above the posts, where a site keeps its About page.
    pub is_lone_file: bool,
}

/// The sections of the `open` candidates. A section is the first folder on a file's path that does
/// not lead to any of the `sure` ones.
pub(super) fn divide<'a>(all: &'a [Candidate], sure: &[usize], open: &[usize]) -> Vec<Section<'a>> {
    let folder_at = |place: usize| folder_of_post(&all[place].post.file);
    let sure_folders: BTreeSet<&str> = sure
        .iter()
        .map(|&place| up_to_blog_name(folder_at(place)))
        .collect();
    let above_posts: BTreeSet<&str> = sure_folders
        .iter()
        .flat_map(|folder| folders_down_to(folder))
        .collect();
    // In a tree of topics, only the top folder is above the posts.
    let has_named_posts = sure_folders
        .iter()
        .any(|folder| folder.split('/').any(is_blog_name));
    let with_pages = open
        .iter()
        .chain(sure)
        .filter(|&&place| all[place].is_published());
    let top = common_folder(with_pages.map(|&place| folder_at(place)));

    let mut sections: BTreeMap<(&str, Option<usize>), Section<'a>> = BTreeMap::new();
    for &place in open {
        let own = folder_at(place);
        let named = Some(up_to_blog_name(own)).filter(|folder| sure_folders.contains(folder));
        let apart = || folders_down_to(own).find(|folder| !above_posts.contains(folder));
        let folder = named.or_else(apart).unwrap_or(own);
        let has_sure_posts = named.is_some();
        let is_above = above_posts.contains(folder) && !has_sure_posts;
        let is_lone_file = is_above && (has_named_posts || folder.len() <= top.len());
        let new = || Section {
            folder,
            name_start: if is_above {
                folder.len()
            } else {
                paths::folder_of(folder).len()
            },
            members: Vec::new(),
            has_sure_posts,
            has_own_dates: false,
            is_lone_file,
        };
        let key = (folder, is_lone_file.then_some(place));
        let section = sections.entry(key).or_insert_with(new);
        section.members.push(place);
        section.has_own_dates |= all[place].post.published.is_some();
    }
    sections.into_values().collect()
}

/// The folder in which `file` is listed beside others. The post's own folder and those for years
/// and months are not counted.
pub(super) fn folder_of_post(file: &str) -> &str {
    let mut folder = paths::folder_of(file);
    if is_named_by_folder(file) {
        folder = paths::folder_of(folder);
    }
    while paths::name_of(folder).starts_with(|c: char| c.is_ascii_digit()) {
        folder = paths::folder_of(folder);
    }
    folder
}

/// The name that a generator would give the page of `file`.
pub(in crate::posts) fn own_name(file: &str) -> &str {
    match paths::name_of(paths::folder_of(file)) {
        folder if !folder.is_empty() && is_named_by_folder(file) => folder,
        _ => stem_of(file),
    }
}

fn is_named_by_folder(file: &str) -> bool {
    let stem = stem_of(file).trim_start_matches('+');
    let names = [
        "index",
        "readme",
        "page",
        paths::name_of(paths::folder_of(file)),
    ];
    names.iter().any(|name| stem.eq_ignore_ascii_case(name))
}

/// Without the extension, and without a language such as the `de` of `index.de.md`.
fn stem_of(file: &str) -> &str {
    let (stem, _) = paths::split_extension(paths::name_of(file));
    let (name, language) = paths::split_extension(stem);
    let code = language.split(['-', '_']).next().unwrap_or("");
    let is_language = code.len() == 2 && code.bytes().all(|byte| byte.is_ascii_lowercase());
    if is_language { name } else { stem }
}

/// `folder` up to the last of its names that a blog would have, such as `posts`. The folders below
/// that are topics.
fn up_to_blog_name(folder: &str) -> &str {
    let named = folders_down_to(folder).filter(|folder| is_blog_name(paths::name_of(folder)));
    named.last().unwrap_or(folder)
}

/// The site's own folder, and each one from there to `folder`.
fn folders_down_to(folder: &str) -> impl Iterator<Item = &str> {
    let between = folder.match_indices('/').map(|(at, _)| &folder[..at]);
    [""].into_iter().chain(between).chain([folder])
}

pub(super) fn common_folder<'a>(folders: impl Iterator<Item = &'a str>) -> &'a str {
    let shared = |first: &'a str, second: &'a str| {
        let holds = |above: &&str| *above == second || paths::is_below(second, above);
        folders_down_to(first).filter(holds).last().unwrap_or("")
    };
    folders.reduce(shared).unwrap_or("")
}

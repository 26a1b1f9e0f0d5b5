//! The authors that only the built site, or the site's data, can name. Entry point: [`settle`].

use std::collections::{BTreeSet, HashMap};

use super::candidate::Candidate;
use super::candidate::Role;
use super::reading::Reading;
use crate::atom::Person;
use crate::diagnostic::Findings;
use crate::site::settings::{no_author, post_folders};
use crate::syntax::data::{Document, Node};
use crate::syntax::paths;

/// Whether a name may be only the key under which the site knows a person, such as `jdoe`.
pub(super) fn may_be_key(person: &Person) -> bool {
    let is_of_key = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "-_.".contains(c);
    person.name.chars().all(is_of_key) && person.uri.is_none() && person.email.is_none()
}

/// Gives each post that has a page the names of its authors.
pub(super) fn settle(
    reading: &Reading<'_>,
    all: &mut [Candidate],
    roles: &[Role],
    findings: &mut Findings,
) {
    let entries = all
        .iter_mut()
        .zip(roles)
        .filter(|(one, role)| **role == Role::Post && one.page.is_some());
    let mut entries: Vec<&mut Candidate> = entries.map(|(one, _)| one).collect();
    let names = names_of_keys(reading, &entries);
    let (site, mut has_stand_in) = (reading.site, false);
    for Candidate { post, page, .. } in entries.iter_mut().map(|one| &mut **one) {
        for author in &mut post.authors {
            if let Some(name) = names.get(&author.name) {
                author.name.clone_from(name);
            }
        }
        if !post.authors.is_empty() {
            continue;
        }
        let on_page = page.iter().flat_map(|page| &page.authors);
        let on_page: Vec<Person> = on_page.map(Person::new).collect();
        let otherwise = post.authors(site);
        if !on_page.is_empty() && on_page != otherwise {
            post.authors = on_page;
        } else if otherwise.is_empty() {
            post.authors = vec![Person::new(site.title.plain())];
            has_stand_in = true;
        }
    }
    if has_stand_in {
        findings.push(no_author(&site.title.plain()));
    }
}

fn names_of_keys(reading: &Reading<'_>, entries: &[&mut Candidate]) -> HashMap<String, String> {
    let is_configured = |key: &str| {
        let mut people = reading.site.people.iter();
        people.any(|(_, person)| person.name == key)
    };
    let authors = entries.iter().flat_map(|one| &one.post.authors);
    let keys = authors.filter(|author| may_be_key(author) && !is_configured(&author.name));
    let keys: BTreeSet<&str> = keys.map(|author| author.name.as_str()).collect();
    if keys.is_empty() {
        return HashMap::new();
    }
    let data = author_files(reading);
    let on_pages = names_on_pages(entries);
    let name = |key: &str| {
        let in_data = data.iter().find_map(|file| name_in(file, key));
        Some((
            key.to_owned(),
            in_data.or(on_pages.get(key).copied())?.to_owned(),
        ))
    };
    keys.into_iter().filter_map(name).collect()
}

/// For each author's key, the name that appears on that author's pages and on no others. Many
/// themes name the site's owner on every page, whoever wrote the post.
fn names_on_pages<'a>(entries: &'a [&mut Candidate]) -> HashMap<&'a str, &'a str> {
    let mut pairs: BTreeSet<(&str, &str)> = BTreeSet::new();
    for one in entries {
        let (keys, names) = (
            &one.post.authors,
            one.page.iter().flat_map(|page| &page.authors),
        );
        let is_paired = keys.len() == names.clone().count();
        for (place, name) in names.enumerate() {
            pairs.insert((name, if is_paired { &keys[place].name } else { "" }));
        }
    }
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for (name, _) in &pairs {
        *counts.entry(name).or_default() += 1;
    }
    let own = pairs.into_iter().filter(|(name, _)| counts[name] == 1);
    own.map(|(name, key)| (key, name)).collect()
}

/// The files that are called `authors`, or lie in a folder of that name.
fn author_files(reading: &Reading<'_>) -> Vec<Document> {
    let is_for_authors = |path: &String| {
        let (stem, extension) = paths::split_extension(path);
        let is_data =
            matches!(extension, "yml" | "yaml" | "json" | "toml") || paths::is_markdown(path);
        is_data
            && stem
                .rsplit('/')
                .take(3)
                .any(|name| name.trim_start_matches(['.', '_']) == "authors")
    };
    let files = post_folders::content_files(reading.files, "", None)
        .into_iter()
        .filter(is_for_authors);
    // The build does not depend on these files, so their faults are not reported.
    files
        .filter_map(|path| {
            reading
                .files
                .read_data(&path, &mut Findings::default())
                .ok()
        })
        .collect()
}

/// The name of `key` in a file of its own, in a table of all authors, or in a list of them.
fn name_in<'a>(file: &'a Document, key: &str) -> Option<&'a str> {
    let root = file.root();
    let page = paths::page_of(&file.source.name);
    if paths::name_of(page.trim_end_matches("/_index")) == key {
        return root.text_at("name").or(root.text_at("title"));
    }
    let all = root.get("authors").unwrap_or(root);
    let has_key = |item: &Node<'_>| {
        ["id", "key", "slug"]
            .iter()
            .any(|field| item.text_at(field) == Some(key))
    };
    all.get(key)
        .or_else(|| all.items().into_iter().find(has_key))?
        .text_at("name")
}

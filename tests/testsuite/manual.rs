//! The manual keeps up with the program: its list of findings is complete, and its links work.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::harness::files_in;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// The text that stands before a finding's code, and how many arguments come between.
type Maker = (&'static str, usize);

/// Only these make a finding, since its fields are private.
const CONSTRUCTORS: [Maker; 4] = [
    ("Diagnostic::error", 0),
    ("Diagnostic::warning", 0),
    ("Diagnostic::note", 0),
    ("Diagnostic::new", 1),
];

/// A function that takes a code and passes it on, so that the codes stand at its callers.
struct Wrapper {
    /// The file that has it, and the start of the paths of the files that call it.
    file: &'static str,
    callers: &'static str,
    maker: Maker,
}

const fn wrapper(file: &'static str, callers: &'static str, maker: Maker) -> Wrapper {
    Wrapper {
        file,
        callers,
        maker,
    }
}

/// One for each place that gives a variable as the code. The scan fails at any other such place.
#[rustfmt::skip]
const WRAPPERS: [Wrapper; 10] = [
    wrapper("atom/validate/mod.rs", "atom/validate/", (".error(", 1)),
    wrapper("atom/validate/mod.rs", "atom/validate/", (".warn(", 1)),
    wrapper("diagnostic/mod.rs", "diagnostic/", ("Self::error(", 0)),
    wrapper("diagnostic/mod.rs", "diagnostic/", ("Self::warning(", 0)),
    wrapper("diagnostic/mod.rs", "diagnostic/", ("Self::note(", 0)),
    wrapper("posts/disagreements.rs", "posts/disagreements.rs", (" => (", 0)),
    wrapper("posts/finding/explain.rs", "posts/finding/explain.rs", (" fault(", 0)),
    wrapper("posts/visibility.rs", "posts/visibility.rs", ("(note(", 0)),
    wrapper("syntax/data/node.rs", "", (".error(", 0)),
    wrapper("syntax/xml/strict.rs", "syntax/xml/strict.rs", (" refuse(", 0)),
];

/// The files of the library, without their unit tests.
fn sources() -> BTreeMap<String, String> {
    let mut files = files_in(&Path::new(PROJECT).join("src"));
    files.retain(|name, _| !name.starts_with("cli/") && !name.contains("/tests"));
    for text in files.values_mut() {
        text.truncate(text.find("#[cfg(test)]\nmod tests {").unwrap_or(text.len()));
    }
    files
}

/// What stands in the code's place at each use of `maker` in `text`.
fn arguments(text: &str, (start, skipped): Maker) -> impl Iterator<Item = &str> {
    text.split(start).skip(1).map(move |rest| {
        let mut arguments = rest.trim_start_matches('(').split(',');
        let argument = arguments.nth(skipped).unwrap_or("").trim();
        argument.trim_start_matches("code: ")
    })
}

/// The makers that can stand in `file`. Of two that are spelled alike, the first listed wins.
fn makers_in(file: &str) -> BTreeMap<&'static str, usize> {
    let wrappers = WRAPPERS.iter().filter(|one| file.starts_with(one.callers));
    let mut makers = BTreeMap::from_iter(wrappers.rev().map(|one| one.maker));
    makers.extend(CONSTRUCTORS);
    match file {
        "diagnostic/mod.rs" => makers.extend([("Self::new(", 1)]),
        "diagnostic/code.rs" => makers.extend([(" => ", 0)]),
        // The rule of a checked type, such as a language tag, has a code as its first field.
        _ => makers.extend([("= Rule {", 0), ("&Rule {", 0)]),
    }
    makers
}

fn codes_in_the_program() -> BTreeSet<String> {
    let (mut codes, mut passed_on) = (BTreeSet::new(), Vec::new());
    for (file, text) in &sources() {
        let makers = makers_in(file).into_iter();
        for argument in makers.flat_map(|maker| arguments(text, maker)) {
            let literal = argument.strip_prefix('"').and_then(|s| s.strip_suffix('"'));
            match literal {
                Some(code) => drop(codes.insert(code.to_owned())),
                // These are read where they are defined.
                None if argument.starts_with("Code::") || argument.ends_with("rule.code") => {}
                None => passed_on.push(file.clone()),
            }
        }
    }
    let known = WRAPPERS.map(|wrapper| wrapper.file);
    assert_eq!(passed_on, known, "write each code out, or add to WRAPPERS");
    codes
}

#[test]
fn the_list_of_findings_has_each_code_once_and_no_other() {
    let page = include_str!("../../docs/findings.md");
    let mut listed = BTreeSet::new();
    for row in page.lines().filter_map(|line| line.strip_prefix("| `")) {
        let (code, cells) = row.split_once("` | ").unwrap();
        let (cause, cure) = cells.split_once(" | ").unwrap();
        assert!(cause.ends_with('.') && cure.ends_with(". |"), "{row}");
        assert!(listed.insert(code.to_owned()), "{code} is listed twice");
    }
    let made = codes_in_the_program();
    let missing: Vec<_> = made.difference(&listed).collect();
    let stale: Vec<_> = listed.difference(&made).collect();
    assert!(
        missing.is_empty() && stale.is_empty(),
        "docs/findings.md lacks {missing:?}, and no finding has {stale:?}"
    );
}

/// The README and the pages, by their paths from the project's folder.
fn pages() -> BTreeMap<String, String> {
    let docs = files_in(&Path::new(PROJECT).join("docs")).into_iter();
    let docs = docs.filter(|(name, _)| name.ends_with(".md"));
    let readme = ("README.md".into(), include_str!("../../README.md").into());
    let docs = docs.map(|(name, text)| (format!("docs/{name}"), text));
    docs.chain([readme]).collect()
}

fn links(page: &str) -> impl Iterator<Item = String> {
    Parser::new_ext(page, Options::ENABLE_TABLES).filter_map(|event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
            Some(dest_url.into_string())
        }
        _ => None,
    })
}

/// The anchors that GitHub gives the headings.
fn anchors(page: &str) -> Vec<String> {
    let (mut anchors, mut words) = (Vec::new(), String::new());
    for event in Parser::new_ext(page, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Heading { .. }) => words.clear(),
            Event::Text(text) | Event::Code(text) => words += &text,
            Event::End(TagEnd::Heading(_)) => {
                words.retain(|c| c.is_alphanumeric() || " -_".contains(c));
                anchors.push(words.to_lowercase().replace(' ', "-"));
            }
            _ => {}
        }
    }
    anchors
}

#[test]
fn every_relative_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for (name, text) in &pages() {
        let page = Path::new(PROJECT).join(name);
        for link in links(text).filter(|link| !link.contains("://")) {
            let (path, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = match path {
                "" => page.clone(),
                _ => page.with_file_name(path),
            };
            let has_anchor = |text: String| anchors(&text).iter().any(|known| known == anchor);
            let works = match anchor {
                "" => target.exists(),
                _ => std::fs::read_to_string(target).is_ok_and(has_anchor),
            };
            broken.extend((!works).then(|| format!("{name}: {link}")));
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page_and_the_program_names_no_other() {
    let pages = pages();
    let listed: Vec<String> = links(&pages["README.md"]).collect();
    for name in pages.keys().filter(|name| *name != "README.md") {
        assert!(listed.contains(name), "the README does not list {name}");
    }
    for (file, text) in sources() {
        for rest in text.split("docs/").skip(1) {
            let end = rest.find(|c: char| !c.is_ascii_lowercase() && c != '-');
            let (name, after) = rest.split_at(end.unwrap_or(0));
            let page = format!("docs/{name}.md");
            let is_wrong = after.starts_with(".md") && !pages.contains_key(&page);
            assert!(!is_wrong, "src/{file} names {page}");
        }
    }
}

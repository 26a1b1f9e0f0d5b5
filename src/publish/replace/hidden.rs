//! Which of the files that are not published an item was made from. Entry point: [`Unpublished`].
//!
//! Such a file has no address here, so it is known by its name, its title and its words.

use std::collections::HashMap;

use super::items::is_near;
use super::letters::Letters;
use super::markup;
use crate::built::feeds::{SeenItem, link_key, title_key};
use crate::diagnostic::limits;
use crate::identity::Record;
use crate::posts::{Absence, Fingerprint, LeftOut};
use crate::site::files::{SiteFiles, read_bounded};
use crate::site::settings::{Field, PostSettings};
use crate::syntax::date::NamedDate;
use crate::syntax::{paths, protected, slug};

pub(super) struct Unpublished<'a> {
    files: &'a SiteFiles,
    /// The files that are or may be hidden or password-protected, by their titles and names.
    hidden: HashMap<String, Vec<&'a str>>,
}

/// A post may have been left out for its size alone, and that does not make it hidden.
fn read_any_size(files: &SiteFiles, file: &str) -> Option<Vec<u8>> {
    read_bounded(&files.on_disk(file), file, limits::FEED_BYTES).ok()
}

/// The name that a file's page is likely to have.
fn page_name(file: &str) -> String {
    let name = paths::name_of(paths::page_of(file).trim_end_matches('/'));
    slug::words(NamedDate::strip(name))
}

fn link_name(item: &SeenItem) -> String {
    let key = link_key(item.link.as_deref().unwrap_or(""));
    slug::words(NamedDate::strip(paths::name_of(&key)))
}

/// The keys and values of a file's front matter, read by lines since it may be the faulty part.
fn front_lines(text: &str) -> Vec<(&str, &str)> {
    let is_fence = |line: &str| matches!(line.trim(), "---" | "+++" | "{" | "}" | ";;;" | "...");
    let tidy = |text| str::trim_matches(text, |c: char| c.is_whitespace() || "\"',{}".contains(c));
    let lines = || text.trim_start_matches('\u{feff}').trim_start().lines();
    let is_fenced = lines().next().is_some_and(is_fence) && lines().skip(1).any(is_fence);
    let mut pairs = Vec::new();
    for line in lines().skip(usize::from(is_fenced)) {
        // Without fences it ends at a blank line, and the text after it may show a password.
        let is_blank = line.trim().is_empty() && !pairs.is_empty();
        if (is_fenced && is_fence(line)) || (!is_fenced && is_blank) {
            break;
        }
        let pair = line.trim_start_matches(':').split_once([':', '=']);
        pairs.extend(pair.map(|(key, value)| (tidy(key), tidy(value))));
    }
    pairs
}

/// Whether a file with this `text` may be password-protected or hidden, in whole or in part.
fn may_be_hidden(file: &str, text: &str, settings: &PostSettings) -> bool {
    let hides = |(key, value): (&str, &str)| {
        let value = value.to_ascii_lowercase();
        let is_no = matches!(&*value, "false" | "no" | "off");
        // MkDocs lists under `hide` the parts of the theme that a page does without.
        let is_yes = !is_no && !value.is_empty() && !value.starts_with('[');
        match (
            settings.field_keys.field_of(key),
            &*key.to_ascii_lowercase(),
        ) {
            (Some(Field::Password), _) => value != "false" && !value.is_empty(),
            (Some(Field::Hidden | Field::Encrypted | Field::Draft), _) | (_, "skip") => is_yes,
            (Some(Field::Listed), _) | (_, "published") => is_no,
            (_, "status" | "visibility") => {
                matches!(
                    &*value,
                    "draft" | "hidden" | "private" | "unlisted" | "skip"
                )
            }
            (_, "atom") => value.contains("skip"),
            _ => false,
        }
    };
    let has_protected_part = || !protected::parts(text, |_, _| false).is_empty();
    front_lines(text).into_iter().any(hides) || (paths::is_markdown(file) && has_protected_part())
}

impl<'a> Unpublished<'a> {
    /// `is_protected` names the faulty posts that are password-protected, even if their own files
    /// do not say so.
    pub(super) fn new(
        files: &'a SiteFiles,
        left_out: &'a [LeftOut],
        is_protected: impl Fn(&str) -> bool,
        settings: &PostSettings,
    ) -> Self {
        let mut hidden: HashMap<String, Vec<&str>> = HashMap::new();
        for LeftOut { file, reason, .. } in left_out {
            let bytes = read_any_size(files, file);
            let text = bytes.as_deref().map(String::from_utf8_lossy);
            if !matches!(reason, Absence::Draft | Absence::Unlisted)
                && !is_protected(file)
                && text
                    .as_ref()
                    .is_some_and(|text| !may_be_hidden(file, text, settings))
            {
                continue;
            }
            let text = text.unwrap_or_default();
            let stated = front_lines(&text).into_iter().filter_map(|(key, value)| {
                match settings.field_keys.field_of(key) {
                    Some(Field::Title | Field::Slug) => Some(title_key(value)),
                    _ => None,
                }
            });
            let heading = text.lines().find_map(|line| line.strip_prefix("# "));
            for name in stated
                .chain(heading.map(title_key))
                .chain([page_name(file)])
            {
                hidden.entry(name).or_default().push(file);
            }
        }
        Self { files, hidden }
    }

    /// The hidden file that `item` shows, if it shows one. `text` gives the item's as HTML.
    pub(super) fn hidden_file(
        &self,
        item: &SeenItem,
        text: impl Fn() -> String,
    ) -> Option<&'a str> {
        if self.hidden.is_empty() {
            return None;
        }
        let files_of = |name: String| self.hidden.get(&name).map_or(&[][..], Vec::as_slice);
        let (titled, named) = (files_of(title_key(&item.title)), files_of(link_name(item)));
        // A tag or a page may have a draft's name.
        let has_its_words = |file: &str| {
            let Some(bytes) = read_any_size(self.files, file) else {
                return true;
            };
            let letters = Letters::of([&*String::from_utf8_lossy(&bytes)]);
            let mut blocks = markup::blocks(&text()).into_iter();
            blocks.any(|block| letters.overlap(&block.texts).found > 0 || !block.media.is_empty())
        };
        let mut files = titled.iter().chain(named).copied();
        files.find(|file| has_its_words(file))
    }
}

/// The lock's records that have no post today, indexed by their titles and their pages' names.
pub(super) struct Records {
    by_title: HashMap<u32, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
}

impl Records {
    pub(super) fn new(records: &[Record]) -> Self {
        let (mut by_title, mut by_name) = (HashMap::new(), HashMap::new());
        for (index, record) in records.iter().enumerate() {
            let titled: &mut Vec<_> = by_title.entry(record.fingerprint.title).or_default();
            let named: &mut Vec<_> = by_name.entry(page_name(&record.file)).or_default();
            titled.push(index);
            named.push(index);
        }
        Self { by_title, by_name }
    }

    /// The index of the record that matches the item in two of three: title, page name and time.
    pub(super) fn of(&self, item: &SeenItem, records: &[Record]) -> Option<usize> {
        if records.is_empty() {
            return None;
        }
        let title = Fingerprint::of(&item.title, "", |_| None).title;
        let [titled, named] = [
            self.by_title.get(&title),
            self.by_name.get(&link_name(item)),
        ]
        .map(|found| found.map_or(&[][..], Vec::as_slice));
        let time = item.published.or(item.updated);
        let has_time =
            |index: &usize| time.is_some_and(|time| is_near(time, records[*index].published));
        let has_both = |index: &usize| titled.contains(index) && named.contains(index);
        let fitting = titled.iter().chain(named).copied();
        let fitting = fitting.filter(|index| has_time(index) || has_both(index));
        fitting.max_by_key(|index| {
            let is_there = !records[*index].state.is_deleted();
            (has_both(index), has_time(index), is_there)
        })
    }
}

//! Reads the lock's text, of any version so far and with any merge conflicts in it.

use std::borrow::Cow;
use std::collections::HashSet;

use rayon::prelude::*;

use super::contents::{FeedRecord, Lock, MAIN_FEED, Record, Seal, State};
use super::kept::{IdStyle, KeptIds, parse_mark};
use super::write::{END, HEADER, NEWEST_VERSION, NO_RULE};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::source::{Source, lines_from};
use crate::syntax::{paths, slug, xml};

/// Every archive page up to the highest gets written, so a wild number must not pass.
const SPARE_PAGES: usize = 1000;

enum Line {
    Blank,
    Header,
    End,
    Feed(String, FeedRecord),
    File(String),
    Folder(String, Option<Timestamp>),
    Style(String, IdStyle),
    Item(String, String),
    Post(Record),
    Sealed(String, Seal),
}

pub(super) fn damaged(cause: &str) -> Diagnostic {
    Diagnostic::error("damaged-lock", format!("the lock is damaged: {cause}")).with_help(
        "restore it with `git checkout HEAD -- atomgen.lock`; \
         deleting it would change the ids of moved and adopted posts",
    )
}

pub(super) fn parse(source: &Source, findings: &mut Findings) -> Result<Lock, Diagnostic> {
    let (lines, had_conflict) = without_conflicts(source);
    // Before anything else, since a newer version may have lines of any form.
    for &(offset, line) in &lines {
        refuse_newer_version(line).map_err(|error| source.place(error, offset))?;
    }
    let parsed: Vec<_> = lines
        .par_iter()
        .map(|(_, line)| parse_line(line, lines.len() + SPARE_PAGES))
        .collect();

    let mut lock = Lock::default();
    lock.records.reserve(lines.len());
    let (mut has_header, mut has_end) = (false, false);
    for (line, &(offset, _)) in parsed.into_iter().zip(&lines) {
        match line.ok_or_else(|| source.place(damaged("this line cannot be read"), offset))? {
            Line::Blank => {}
            Line::Header => has_header = true,
            Line::End => has_end = true,
            Line::Post(record) => lock.records.push(record),
            Line::File(path) => drop(lock.files.insert(path)),
            // Of two lines that a merge left, the first is that of one's own branch.
            Line::Style(name, style) => drop(lock.styles.entry(name).or_insert(style)),
            Line::Item(key, id) => drop(lock.items.entry(key).or_insert(id)),
            // A merge can leave two lines, and the earlier time withdraws no post.
            Line::Folder(path, since) => {
                let kept = lock.post_folders.entry(path).or_insert(since);
                *kept = since.min(*kept);
            }
            Line::Sealed(path, seal) => drop(lock.seals.insert(path, seal)),
            Line::Feed(key, feed) => {
                if let Some(warning) = add_feed(&mut lock, key, feed) {
                    findings.push(source.place(warning, offset));
                }
            }
        }
    }

    if !has_header {
        return Err(source.place(damaged("its version line is missing"), 0));
    }
    if !has_end {
        return Err(source.place(damaged("its end is cut off"), source.text.len()));
    }
    if !lock.records.is_empty() && !lock.feeds.contains_key(MAIN_FEED) {
        return Err(source.place(damaged("the line with the feed's id is missing"), 0));
    }
    if had_conflict {
        let message = "has a merge conflict, which a build resolves with the ids of both sides";
        findings.push(Diagnostic::note("lock-conflict", message).in_file(&source.name));
    }
    Ok(lock)
}

/// One `post` line, out of its lock.
pub(super) fn parse_record(line: &str) -> Option<Record> {
    match parse_line(line, SPARE_PAGES)? {
        Line::Post(record) => Some(record),
        _ => None,
    }
}

fn version_in(line: &str) -> Option<u64> {
    line.strip_prefix(HEADER)?.trim().parse().ok()
}

fn refuse_newer_version(line: &str) -> Result<(), Diagnostic> {
    match version_in(line) {
        Some(version) if version > NEWEST_VERSION => {
            let message = format!(
                "the lock has version {version}, so a newer atomgen wrote it; \
                 this one reads up to version {NEWEST_VERSION}"
            );
            Err(Diagnostic::error("newer-lock", message).with_help("upgrade atomgen"))
        }
        _ => Ok(()),
    }
}

/// Of two ids that a merge left for one feed, an adopted one wins, else the first with a warning.
fn add_feed(lock: &mut Lock, key: String, feed: FeedRecord) -> Option<Diagnostic> {
    let kept = lock.feeds.entry(key).or_insert_with(|| feed.clone());
    if feed.adopted && !kept.adopted {
        *kept = feed;
        return None;
    }
    if feed.adopted != kept.adopted || feed.id == kept.id {
        return None;
    }
    let message = format!(
        "a merge left two ids for one feed; {} was kept",
        quoted(kept.id.as_str())
    );
    let help = format!(
        "if subscribers have the other, set `id` under [feed] to \"{}\"",
        feed.id
    );
    Some(Diagnostic::warning("lock-conflict", message).with_help(help))
}

/// The lines of both sides of each conflict with their offsets, and whether there was a conflict.
fn without_conflicts(source: &Source) -> (Vec<(usize, &str)>, bool) {
    let (mut lines, mut had_conflict) = (Vec::new(), false);
    let (mut conflict_start, mut base, mut in_base) = (0, HashSet::new(), false);
    for (offset, line) in lines_from(&source.text, 0) {
        let line = line.trim_start_matches('\u{feff}').trim_ascii_end();
        match line.get(..7) {
            Some("<<<<<<<") => (conflict_start, had_conflict) = (lines.len(), true),
            Some("|||||||") => in_base = true,
            Some("=======") => in_base = false,
            Some(">>>>>>>") => {
                // Where git shows the base, a line that is still as there is stale: the other
                // side changed it. It goes last, since the first line of an id counts most.
                lines[conflict_start..].sort_by_key(|(_, line)| base.contains(line));
                base.clear();
            }
            _ if in_base => drop(base.insert(line)),
            _ => lines.push((offset, line)),
        }
    }
    (lines, had_conflict)
}

fn words(mut rest: &str) -> Option<Vec<Cow<'_, str>>> {
    let mut words = Vec::with_capacity(8);
    while !rest.is_empty() {
        let length = if rest.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
            words.push(strings.next()?.ok()?.into());
            strings.byte_offset()
        } else {
            let length = memchr::memchr(b' ', rest.as_bytes()).unwrap_or(rest.len());
            words.push(rest[..length].into());
            length
        };
        rest = rest[length..].trim_start_matches(' ');
    }
    Some(words)
}

fn parse_line(line: &str, most_pages: usize) -> Option<Line> {
    if line.is_empty() || line.starts_with('#') {
        return Some(Line::Blank);
    }
    if matches!(version_in(line), Some(1..=NEWEST_VERSION)) {
        return Some(Line::Header);
    }
    let words = words(line)?;
    let (kind, words) = words.split_first()?;
    Some(match (kind.as_ref(), words) {
        (END, []) => Line::End,
        ("post", _) => Line::Post(parse_post(words, most_pages)?),
        ("feed", [key, id, marks @ ..]) if marks.is_empty() || marks == ["adopted"] => {
            let adopted = !marks.is_empty();
            let id = parse_id(id, adopted)?;
            Line::Feed(key.to_string(), FeedRecord { id, adopted })
        }
        ("file", [path]) if is_output_path(path) => Line::File(path.to_string()),
        ("ids", [name, address, rule, feeds @ ..]) if address.contains("://") => {
            let style = IdStyle {
                address: address.to_string(),
                rule: (rule != NO_RULE).then(|| rule.to_string()),
                feeds: feeds.iter().map(|path| path.to_string()).collect(),
            };
            Line::Style(name.to_string(), style)
        }
        ("item", [key, id]) if !id.is_empty() => Line::Item(key.to_string(), id.to_string()),
        ("folder", [path, marks @ ..]) if path == "." || is_site_path(path) => {
            let since = match marks {
                [] => None,
                [mark] => Some(mark.strip_prefix("since=")?.parse().ok()?),
                _ => return None,
            };
            Line::Folder(paths::join("", path), since)
        }
        ("sealed", [path, input, output]) if is_sha256(input) && is_sha256(output) => {
            let (input, output) = (input.to_string(), output.to_string());
            Line::Sealed(path.to_string(), Seal { input, output })
        }
        _ => return None,
    })
}

fn parse_post(words: &[Cow<'_, str>], most_pages: usize) -> Option<Record> {
    let [file, id, document, published, fingerprint, marks @ ..] = words else {
        return None;
    };
    if !is_document_name(document) {
        return None;
    }
    let (mut adopted, mut archive, mut state) = (false, None, State::Published);
    let mut kept = KeptIds::default();
    for mark in marks {
        match mark.split_once('=').unwrap_or((mark, "")) {
            ("adopted", "") => adopted = true,
            ("archive", page) => archive = Some(page.parse().ok()?),
            ("restored", time) => state = State::Restored(time.parse().ok()?),
            ("withdrawn", since) => state = State::Withdrawn(since.parse().ok()?),
            ("deleted", since) => state = State::Deleted(since.parse().ok()?),
            (_, "") => return None,
            (name, id) => {
                let (style, evidence) = parse_mark(name)?;
                kept.add(style, id, evidence);
            }
        }
    }
    if archive.is_some_and(|page| !(1..=most_pages).contains(&page)) {
        return None;
    }
    Some(Record {
        file: file.to_string(),
        id: parse_id(id, adopted)?,
        document: document.to_string(),
        published: published.parse().ok()?,
        fingerprint: fingerprint.parse().ok()?,
        archive,
        adopted,
        state,
        kept,
    })
}

/// Only `adopt` can have recorded an id that is no IRI.
fn parse_id(text: &str, adopted: bool) -> Option<Id> {
    if !adopted {
        text.parse().ok()
    } else if text.is_empty() || xml::find_forbidden(text).is_some() {
        None
    } else {
        Some(Id::verbatim(text))
    }
}

fn is_sha256(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The hook reads the folder, so the path must not lead out of the site.
fn is_site_path(path: &str) -> bool {
    let is_plain = |name: &str| !name.is_empty() && !name.starts_with('.');
    path.split(['/', '\\']).all(is_plain) && !(cfg!(windows) && path.contains(':'))
}

/// A build may remove the file, so the path must not lead out of the output or to a hidden file.
fn is_output_path(path: &str) -> bool {
    let is_plain = |name: &str| !name.is_empty() && !name.starts_with('.');
    path.split('/').all(is_plain) && !path.contains(|c: char| c.is_control() || "\\:".contains(c))
}

/// `2024/words.atom`. No other name can be had, so none leads out of `entries/`.
fn is_document_name(name: &str) -> bool {
    let Some((year, stem)) = name
        .strip_suffix(".atom")
        .and_then(|name| name.split_once('/'))
    else {
        return false;
    };
    // A later Unicode may have letters that this one does not know.
    let may_be_a_letter = |c: char| !(c.is_ascii() || c.is_whitespace() || c.is_control());
    let is_safe = |c| slug::is_word_character(c) || c == '-' || c == '_' || may_be_a_letter(c);
    year.len() == 4
        && year.bytes().all(|byte| byte.is_ascii_digit())
        && (1..200).contains(&stem.len())
        && !stem.starts_with('_')
        && stem.chars().all(is_safe)
}

//! The text of `atomgen.lock`, version 1. `docs/lock.md` describes it.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

use rayon::prelude::*;

use super::lock::{FeedRecord, Lock, MAIN_FEED, Record, Seal, State};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::syntax::iri::Id;
use crate::syntax::scan::{any_marked, is_between};
use crate::syntax::slug;
use crate::syntax::source::{Source, lines_from};

const HEADER: &str = "atomgen lock version ";
const VERSION: u64 = 1;
const COMMENT: &str =
    "# Keeps the feed's ids from ever changing. Commit it; `atomgen build` updates it.";
/// Shows that no line was cut off.
const END: &str = "end";
/// Every page up to the highest gets written, so a wild number must not pass.
const SPARE_PAGES: usize = 1000;

pub(super) fn damaged(cause: &str) -> Diagnostic {
    Diagnostic::error("damaged-lock", format!("the lock is damaged: {cause}"))
        .with_help("restore it with `git checkout HEAD -- atomgen.lock`; deleting it would change the ids of moved and adopted posts")
}

/// As it is if that is unambiguous, else as a JSON string.
fn word(text: &str) -> Cow<'_, str> {
    let is_visible = !any_marked(text.as_bytes(), |bytes| !is_between(bytes, b'!', b'~'))
        || !text.contains(|c: char| c.is_whitespace() || c.is_control());
    let is_plain = is_visible && !text.is_empty() && !text.starts_with('"');
    if is_plain {
        text.into()
    } else {
        serde_json::Value::from(text).to_string().into()
    }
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

/// The feeds and seals of `lock`, and `records`.
pub(super) fn write<'r>(lock: &Lock, records: impl Iterator<Item = &'r Record>) -> String {
    let mut head = format!("{HEADER}{VERSION}\n{COMMENT}\n");
    for (key, feed) in &lock.feeds {
        let _ = writeln!(
            head,
            "feed {} {}{}",
            word(key),
            word(feed.id.as_str()),
            adopted(feed.adopted)
        );
    }
    let records: Vec<&Record> = records.collect();
    let mut posts: Vec<_> = records
        .into_par_iter()
        .map(|record| (word(&record.file), record))
        .collect();
    posts.par_sort_unstable_by(|(a, first), (b, second)| {
        a.cmp(b)
            .then_with(|| word(first.id.as_str()).cmp(&word(second.id.as_str())))
    });
    let mut parts = vec![head];
    parts.par_extend(posts.par_chunks(256).map(|posts| {
        let mut lines = String::with_capacity(posts.len() * 224);
        posts
            .iter()
            .for_each(|(file, record)| push_post(&mut lines, file, record));
        lines
    }));
    parts.extend(
        lock.seals
            .iter()
            .map(|(path, seal)| format!("sealed {} {} {}\n", word(path), seal.input, seal.output)),
    );
    parts.push(format!("{END}\n"));
    parts.concat()
}

fn adopted(adopted: bool) -> &'static str {
    if adopted { " adopted" } else { "" }
}

fn push_post(lines: &mut String, file: &str, record: &Record) {
    let Record {
        id,
        document,
        published,
        fingerprint,
        ..
    } = record;
    let _ = write!(
        lines,
        "post {file} {} {document} {published} {fingerprint}{}",
        word(id.as_str()),
        adopted(record.adopted)
    );
    let _ = record.archive.map(|page| write!(lines, " archive={page}"));
    let _ = match record.state {
        State::Published => writeln!(lines),
        State::Withdrawn(since) => writeln!(lines, " withdrawn={since}"),
        State::Deleted(since) => writeln!(lines, " deleted={since}"),
    };
}

enum Line {
    Blank,
    Header,
    End,
    Feed(String, FeedRecord),
    Post(Record),
    Sealed(String, Seal),
}

pub(super) fn parse(source: &Source, findings: &mut Findings) -> Result<Lock, Diagnostic> {
    let (lines, had_conflict) = without_conflicts(source);
    // Before anything else, since a newer version may have lines of any form.
    for &(offset, line) in &lines {
        if let Some(version) = line
            .strip_prefix(HEADER)
            .and_then(|number| number.trim().parse::<u64>().ok())
            .filter(|&version| version > VERSION)
        {
            let message = format!(
                "the lock has version {version}, so a newer atomgen wrote it; this one reads version {VERSION}"
            );
            return Err(source.place(
                Diagnostic::error("newer-lock", message).with_help("upgrade atomgen"),
                offset,
            ));
        }
    }
    let parsed: Vec<_> = lines
        .par_iter()
        .map(|(_, line)| parse_line(line, lines.len() + SPARE_PAGES))
        .collect();
    let (mut lock, mut has_header, mut has_end) = (
        Lock {
            records: Vec::with_capacity(lines.len()),
            ..Lock::default()
        },
        false,
        false,
    );
    for (line, &(offset, _)) in parsed.into_iter().zip(&lines) {
        match line.ok_or_else(|| source.place(damaged("this line cannot be read"), offset))? {
            Line::Blank => {}
            Line::Header => has_header = true,
            Line::End => has_end = true,
            Line::Post(record) => lock.records.push(record),
            Line::Sealed(path, seal) => drop(lock.seals.insert(path, seal)),
            Line::Feed(key, feed) => {
                let kept = lock.feeds.entry(key).or_insert_with(|| feed.clone());
                if feed.adopted && !kept.adopted {
                    *kept = feed;
                } else if feed.adopted == kept.adopted && feed.id != kept.id {
                    let message = format!(
                        "a merge left two ids for one feed; {} was kept",
                        quoted(kept.id.as_str())
                    );
                    let help = format!(
                        "if subscribers have the other, set `id` under [feed] to \"{}\"",
                        feed.id
                    );
                    findings.push(source.place(
                        Diagnostic::warning("lock-conflict", message).with_help(help),
                        offset,
                    ));
                }
            }
        }
    }
    if !has_header || !has_end {
        return Err(source.place(
            if has_header {
                damaged("its end is cut off")
            } else {
                damaged("its version line is missing")
            },
            if has_header { source.text.len() } else { 0 },
        ));
    }
    if !lock.records.is_empty() && !lock.feeds.contains_key(MAIN_FEED) {
        return Err(source.place(damaged("the line with the feed's id is missing"), 0));
    }
    if had_conflict {
        findings.push(
            Diagnostic::note(
                "lock-conflict",
                "has a merge conflict, which a build resolves with the ids of both sides",
            )
            .in_file(&source.name),
        );
    }
    Ok(lock)
}

/// The lines of both sides of each conflict. Where git shows the base, a line that one side changed is stale.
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
                // The stale line goes last, where it counts only if its id is on no other line.
                lines[conflict_start..].sort_by_key(|(_, line)| base.contains(line));
                base.clear();
            }
            _ if in_base => drop(base.insert(line)),
            _ => lines.push((offset, line)),
        }
    }
    (lines, had_conflict)
}

fn parse_line(line: &str, most_pages: usize) -> Option<Line> {
    if line.is_empty() || line.starts_with('#') {
        return Some(Line::Blank);
    } else if line.strip_prefix(HEADER) == Some("1") {
        return Some(Line::Header);
    }
    let words = words(line)?;
    // Only `adopt` can have recorded an id that is no IRI.
    let id = |text: &str| match words.iter().skip(3).any(|word| word == "adopted") {
        true => (!text.is_empty() && crate::syntax::xml::find_forbidden(text).is_none())
            .then(|| Id::verbatim(text)),
        false => text.parse().ok(),
    };
    Some(match (words.first()?.as_ref(), &words[1..]) {
        (END, []) => Line::End,
        ("feed", [key, feed, marks @ ..]) if marks.is_empty() || marks == ["adopted"] => {
            Line::Feed(
                key.to_string(),
                FeedRecord {
                    id: id(feed)?,
                    adopted: !marks.is_empty(),
                },
            )
        }
        ("sealed", [path, input, output])
            if [input, output]
                .iter()
                .all(|hex| hex.len() == 64 && hex.bytes().all(|byte| byte.is_ascii_hexdigit())) =>
        {
            Line::Sealed(
                path.to_string(),
                Seal {
                    input: input.to_string(),
                    output: output.to_string(),
                },
            )
        }
        ("post", [file, post, document, published, fingerprint, marks @ ..])
            if is_document_name(document) =>
        {
            let mut record = Record {
                file: file.to_string(),
                id: id(post)?,
                document: document.to_string(),
                published: published.parse().ok()?,
                fingerprint: fingerprint.parse().ok()?,
                archive: None,
                adopted: false,
                state: State::Published,
            };
            for mark in marks {
                match mark.split_once('=').unwrap_or((mark, "")) {
                    ("adopted", "") => record.adopted = true,
                    ("archive", page) => {
                        record.archive = Some(
                            page.parse()
                                .ok()
                                .filter(|page| (1..=most_pages).contains(page))?,
                        )
                    }
                    ("withdrawn", since) => record.state = State::Withdrawn(since.parse().ok()?),
                    ("deleted", since) => record.state = State::Deleted(since.parse().ok()?),
                    _ => return None,
                }
            }
            Line::Post(record)
        }
        _ => return None,
    })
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
    let is_safe = |c: char| {
        slug::is_word_character(c)
            || c == '-'
            || c == '_'
            || !(c.is_ascii() || c.is_whitespace() || c.is_control())
    };
    year.len() == 4
        && year.bytes().all(|byte| byte.is_ascii_digit())
        && (1..200).contains(&stem.len())
        && !stem.starts_with('_')
        && stem.chars().all(is_safe)
}

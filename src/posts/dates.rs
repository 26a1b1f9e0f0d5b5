//! When a post was published, changed, and expires.

use super::history::History;
use super::post_file::PostFile;
use crate::diagnostic::{Code, Diagnostic, Findings, Severity, USE_BUILT_SITE};
use crate::site::settings::Field;
use crate::site::settings::constructs::read_time;
use crate::syntax::data::Node;
use crate::syntax::date::{NamedDate, Timestamp, TypedDate, Zone};

/// The date from the front matter, else from the file's path, else from the address that the front
/// matter gives.
pub(super) fn published(
    file: &PostFile<'_>,
    zone: &Zone,
    history: &History<'_>,
) -> Result<Option<Timestamp>, Diagnostic> {
    if let Some(node) = date_key(file) {
        return match time_of(file, node, zone) {
            // The generator could read this date, so it can be taken from the page.
            Err(_) if file.reading.finds_pages() && own_date_key(file).is_none() => Ok(None),
            time => time.map(Some),
        };
    }
    let from_git = from_git(file, history);
    if let Ok(Some(time)) = from_git {
        return Ok(Some(time));
    }
    let addresses = ["path", "permalink", "url"]
        .into_iter()
        .filter_map(|key| file.front.text_at(key));
    let mut paths = [file.path].into_iter().chain(addresses);
    if let Some(typed) = paths.find_map(|path| Some(NamedDate::find(path)?.parse(path))) {
        let help = "correct the date in its path, or add `date` to its front matter";
        return match typed {
            Ok(typed) => Ok(zone.resolve(typed)),
            Err(_) if file.reading.finds_pages() => Ok(None),
            Err(fault) => Err(fault.in_file(file.name()).with_help(help)),
        };
    }
    if file.reading.conventions.dates_by_last_change() {
        return Ok(updated_key(file).and_then(|node| time_of(file, node, zone).ok()));
    }
    // A shallow clone would withdraw the post from a feed that has it.
    match from_git {
        Err(fault) if fault.is(Code::ShallowClone) => Err(fault),
        _ => Ok(None),
    }
}

/// A date that has two readings is read as the generator does, where that is known.
fn time_of(file: &PostFile<'_>, node: Node<'_>, zone: &Zone) -> Result<Timestamp, Diagnostic> {
    read_time(node, zone).or_else(|fault| {
        if !file.reading.conventions.reads_month_first() {
            return Err(fault);
        }
        let typed = node.as_text().and_then(TypedDate::parse_month_first);
        typed.and_then(|typed| zone.resolve(typed)).ok_or(fault)
    })
}

/// Warns if the date had to come from the post's path because git could not give it.
pub(super) fn check_history(file: &PostFile<'_>, history: &History<'_>, findings: &mut Findings) {
    if date_key(file).is_none() {
        findings.tolerate(from_git(file, history).map_err(|fault| fault.in_file(file.name())));
    }
}

pub(super) fn missing(file: &PostFile<'_>) -> Diagnostic {
    let asks_git = file
        .fields
        .all(Field::Date)
        .any(|node| history_keyword(node).is_some_and(|word| word.starts_with("git ")));
    let help = if asks_git {
        "its date comes from git, so it joins the feed at the first build after it is committed"
            .to_owned()
    } else {
        format!(
            "add `date` to its front matter or its name, or {USE_BUILT_SITE}; if it is no post, \
             set `atom: {{skip: true}}` there"
        )
    };
    Diagnostic::warning("no-date", "left out, because it has no date")
        .in_file(file.name())
        .with_help(help)
}

fn own_date_key<'a>(file: &PostFile<'a>) -> Option<Node<'a>> {
    file.atom?.get("published")
}

fn date_key<'a>(file: &PostFile<'a>) -> Option<Node<'a>> {
    if let Some(node) = own_date_key(file) {
        return Some(node);
    }
    let strongest = file.reading.conventions.strongest_date_keys();
    let is_strongest = |node: &Node<'_>| {
        strongest
            .iter()
            .any(|key| node.key().eq_ignore_ascii_case(key))
    };
    let dates = || file.fields.all(Field::Date);
    let node = dates()
        .find(is_strongest)
        .or_else(|| dates().find(|node| history_keyword(*node).is_none()))?;
    // MkDocs has `date: { created, updated }`.
    Some(node.get("created").unwrap_or(node))
}

/// Eleventy can be told to take a date from git, or from the file's time.
fn history_keyword(node: Node<'_>) -> Option<&'static str> {
    let text = node.as_text()?.trim();
    let keywords = [
        "git created",
        "git last modified",
        "created",
        "last modified",
    ];
    keywords
        .into_iter()
        .find(|keyword| text.eq_ignore_ascii_case(keyword))
}

/// A file's own time is never taken, since it differs between machines.
fn from_git(file: &PostFile<'_>, history: &History<'_>) -> Result<Option<Timestamp>, Diagnostic> {
    Ok(
        match file.fields.all(Field::Date).find_map(history_keyword) {
            Some("git created") => history.of(file.path)?.and_then(|commits| commits.added),
            Some("git last modified") => history.of(file.path)?.map(|commits| commits.last),
            _ => None,
        },
    )
}

fn updated_key<'a>(file: &PostFile<'a>) -> Option<Node<'a>> {
    let in_date = || file.fields.get(Field::Date)?.get("updated");
    let node = file.fields.get(Field::Updated).or_else(in_date)?;
    // Docusaurus has `last_update: { date, author }`.
    if node.is_table() {
        node.get("date")
    } else {
        Some(node)
    }
}

pub(super) fn updated(file: &PostFile<'_>, findings: &mut Findings) -> Option<Timestamp> {
    let time = time_of(file, updated_key(file)?, &file.reading.site.zone);
    if !file.reading.finds_pages() {
        return findings.tolerate(time);
    }
    // The generator has accepted it, and the feed can do without. The page's own time of change is
    // often that of the checkout, which would mark every post as updated by every build.
    findings.keep(time.map_err(|fault| fault.with_severity(Severity::Note)))
}

/// `updated`, unless it lies so far ahead that it would pin the post to the top of readers.
pub(super) fn unless_far_ahead(
    file: &PostFile<'_>,
    updated: Timestamp,
    findings: &mut Findings,
) -> Option<Timestamp> {
    // No zone or wrong clock explains more than this.
    const SLACK_SECONDS: i64 = 2 * 86_400;
    if updated.unix_seconds() - file.reading.now.unix_seconds() <= SLACK_SECONDS {
        return Some(updated);
    }
    let message = format!(
        "this post is marked as updated on {}, which has not come yet",
        updated.day()
    );
    let warning = Diagnostic::warning("future-update", message)
        .with_help("correct the date; until that day the feed has the post as never updated");
    let own = file.atom.and_then(|table| table.get("updated"));
    findings.push(match own.or_else(|| updated_key(file)) {
        Some(node) => node.place(warning),
        None => warning.in_file(file.name()),
    });
    None
}

pub(super) fn has_expired(file: &PostFile<'_>, findings: &mut Findings) -> bool {
    let Some(node) = file.fields.get(Field::Expires) else {
        return false;
    };
    let expiry = findings.tolerate(time_of(file, node, &file.reading.site.zone));
    expiry.is_some_and(|expiry| expiry <= file.reading.now)
}

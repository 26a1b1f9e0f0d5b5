//! The `[ids]` table.

use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::syntax::data::Node;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;

const SECTION: &str = "RFC 4151 section 2.1";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum IdScheme {
    #[default]
    Tag,
    Uuid,
}

/// How new ids are made.
#[derive(Debug, Default)]
pub(crate) struct IdSettings {
    pub scheme: IdScheme,
    /// A domain or mail address, in place of the site's host.
    pub authority: Option<String>,
    /// In place of each post's day.
    date: Option<TagDate>,
}

#[derive(Debug)]
struct TagDate {
    /// `2024`, `2024-03` or `2024-03-01`.
    text: String,
    start: Timestamp,
    /// The error to give if the date is in the future. It is made here, where its place in the file
    /// is known, and only a build knows the time.
    if_in_future: Diagnostic,
}

impl IdSettings {
    pub(super) fn read(table: Node<'_>, findings: &mut Findings) -> Self {
        const SCHEMES: [(&str, IdScheme); 2] = [("tag", IdScheme::Tag), ("uuid", IdScheme::Uuid)];
        table.check_keys(&["scheme", "authority", "date"], findings);
        let scheme = table.get("scheme").map(|node| node.choice(&SCHEMES));
        let authority = table.get("authority").map(read_authority);
        let date = table.get("date").map(read_date);
        Self {
            scheme: scheme.and_then(|s| findings.keep(s)).unwrap_or_default(),
            authority: authority.and_then(|authority| findings.keep(authority)),
            date: date.and_then(|date| findings.keep(date)),
        }
    }

    pub(crate) fn date(&self) -> Option<&str> {
        self.date.as_ref().map(|date| date.text.as_str())
    }

    pub(crate) fn check_date(&self, now: Timestamp, findings: &mut Findings) {
        if let Some(date) = &self.date
            && date.start > now
        {
            findings.push(date.if_in_future.clone());
        }
    }
}

/// In lower case, as the RFC recommends, so that no reader can compare it in two ways.
fn read_authority(node: Node<'_>) -> Result<String, Diagnostic> {
    let authority = node.text()?.to_ascii_lowercase();
    let is_valid = format!("tag:{authority},2000:a").parse::<Id>().is_ok();
    if is_valid && !authority.contains([',', ':']) {
        return Ok(authority);
    }
    let message = format!("{} is no domain or mail address", quoted(&authority));
    let help = "write one that is yours in ASCII, such as \"example.org\" or \"me@example.org\"";
    Err(node.error(Code::BadValue, message, help).citing(SECTION))
}

fn read_date(node: Node<'_>) -> Result<TagDate, Diagnostic> {
    let text = node.text()?;
    // RFC 4151 section 2.2: a missing month or day is 01, and the day starts in UTC.
    let missing = match text.len() {
        4 => "-01-01",
        7 => "-01",
        _ => "",
    };
    let Ok(start) = format!("{text}{missing}T00:00:00Z").parse() else {
        let message = format!("{} is no year, month or day", quoted(text));
        let help = "write it as \"2024\", \"2024-03\" or \"2024-03-01\"";
        return Err(node.error(Code::BadValue, message, help).citing(SECTION));
    };
    let if_in_future = node.error(
        Code::BadValue,
        "the date of a `tag:` id must not be in the future",
        "give a date at whose start the domain or mail address was yours",
    );
    Ok(TagDate {
        text: text.to_owned(),
        start,
        if_in_future: if_in_future.citing("RFC 4151 section 2.2"),
    })
}

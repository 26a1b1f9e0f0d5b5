//! Writing for users of the library, who get a valid document or an error.

use super::constructs::Content;
use super::model::{Entry, Feed};
use super::validate::validate;
use super::write;
use crate::diagnostic::{Diagnostic, Error, Findings};

impl Feed {
    /// The feed as a document. Characters that XML forbids are left out.
    ///
    /// # Errors
    ///
    /// If the document would break a MUST of RFC 4287, as an entry without any author does.
    pub fn to_xml(&self) -> Result<String, Error> {
        let entries = self.entries.iter().map(write::entry_in_feed);
        checked(write::feed(self, entries), &self.entries)
    }
}

impl Entry {
    /// The entry as an Entry Document. Characters that XML forbids are left out.
    ///
    /// # Errors
    ///
    /// If the document would break a MUST of RFC 4287, as Base64 content without a summary does.
    pub fn to_xml(&self) -> Result<String, Error> {
        checked(
            write::entry_document(self, None),
            std::slice::from_ref(self),
        )
    }
}

fn checked(xml: String, entries: &[Entry]) -> Result<String, Error> {
    let mut findings = Findings::default();
    validate("the document", xml.as_bytes())
        .into_iter()
        .for_each(|found| findings.push(found));
    for entry in entries.iter().filter(|entry| {
        entry
            .content
            .as_ref()
            .is_some_and(Content::contradicts_its_type)
    }) {
        let fault = Diagnostic::error(
            "bad-content",
            format!(
                "the content of {} is not of the kind that its media type demands",
                entry.id
            ),
        );
        findings.push(
            fault
                .with_help("use Xml for XML types, OtherText for text/* and Binary for the rest")
                .citing("RFC 4287 section 4.1.3.3"),
        );
    }
    findings.stop_on_errors().map(|()| xml)
}

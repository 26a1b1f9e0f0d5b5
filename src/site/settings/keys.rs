//! The configuration file and the keys at its top.

use super::constructs::METADATA_KEYS;
use crate::atom;
use crate::diagnostic::{Code, Diagnostic, Findings, Severity};
use crate::site::files::SiteFiles;
use crate::syntax::data::Document;
use crate::syntax::source::Source;

pub(crate) const FILE: &str = "atomgen.toml";
pub(crate) const LOCK_FILE: &str = "atomgen.lock";

const KEYS: &[&str] = &[
    "url",
    "title",
    "language",
    "timezone",
    "generator",
    "posts",
    "output",
    "static",
    "permalink",
    "write_pages",
    "updated",
    "math",
    "feed",
    "feeds",
    "ids",
    "link_extensions",
    "sign",
    "encrypt",
    "front_matter",
    "people",
    "namespaces",
    "shortcodes",
    "templates",
    "built",
];

pub(super) fn top_keys() -> Vec<&'static str> {
    [KEYS, &METADATA_KEYS].concat()
}

/// `atomgen.toml`, which is empty if there is none.
pub(super) fn read_file(
    files: &SiteFiles,
    findings: &mut Findings,
) -> Result<Document, Diagnostic> {
    if !files.is_file(FILE) {
        return Ok(Document::without_values(Source::new(FILE, String::new())));
    }
    // Checked first, since any other message could quote a line of the key.
    if atom::security::holds_private_key(&files.read(FILE)?) {
        let help = "keep it in a file outside the site and give that file's path, or put its text in ATOMGEN_SIGN_KEY";
        return Err(
            Diagnostic::error("published-key", "this file holds a private key")
                .in_file(FILE)
                .with_help(help),
        );
    }
    let mut own = Findings::default();
    let document = files.read_data(FILE, &mut own);
    // Only generators' files are forgiven a duplicate key.
    for found in own.into_vec() {
        let is_duplicate = found.is(Code::DuplicateKey);
        findings.push(if is_duplicate {
            found.with_severity(Severity::Error)
        } else {
            found
        });
    }
    document
}

//! Turns a post's file into clean text that is safe to parse.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::diagnostic::{Diagnostic, Findings};
use crate::files::SiteFiles;
use crate::source::Source;
use crate::{limits, xml};

pub(super) fn load(files: &SiteFiles, file: &str, findings: &mut Findings) -> Result<Source, Diagnostic> {
    Ok(without_forbidden(files.read_text(file, findings)?, findings))
}

/// Knowing about how long the file is saves asking the system.
pub(super) fn reload(files: &SiteFiles, file: &str, expected: usize) -> Result<Source, Diagnostic> {
    let said_before = &mut Findings::default();
    Ok(without_forbidden(Source::decode(file, files.read_expecting(file, expected)?, said_before), said_before))
}

pub(crate) fn forbidden_character(character: char) -> Diagnostic {
    Diagnostic::warning(
        "forbidden-character",
        format!("U+{:04X} was removed, as is every character that XML forbids", u32::from(character)),
    )
    .mend("delete it from the file")
}

pub(super) fn without_forbidden(source: Source, findings: &mut Findings) -> Source {
    let Some((offset, character)) = xml::find_forbidden(&source.text) else { return source };
    findings.push(source.place(forbidden_character(character), offset));
    Source::new(&source.name, xml::without_forbidden(&source.text).into_owned())
}

/// Front matter can spell such a character as an escape, which the XML writer then leaves out.
pub(super) fn warn_of_escapes(node: crate::data::Node<'_>, findings: &mut Findings) {
    match node.as_text() {
        Some(text) => xml::find_forbidden(text)
            .into_iter()
            .for_each(|(_, character)| findings.push(node.place(forbidden_character(character)))),
        None if node.is_list() => node.items().into_iter().for_each(|item| warn_of_escapes(item, findings)),
        None => node.entries().for_each(|entry| warn_of_escapes(entry, findings)),
    }
}

pub(crate) fn has_too_many_signs(markdown: &str) -> bool {
    let is_sign = |byte: &u8| b"\n*_&\\[]<>!`|~$#{}-+:".contains(byte);
    markdown.len() > limits::MARKDOWN_SIGNS && markdown.bytes().filter(is_sign).count() > limits::MARKDOWN_SIGNS
}

/// Parsing a hostile text takes fifty times its size, so large ones take turns.
pub(crate) fn turn_for(text: &str) -> Option<MutexGuard<'static, ()>> {
    static LARGE: Mutex<()> = Mutex::new(());
    (text.len() > 256 << 10).then(|| LARGE.lock().unwrap_or_else(PoisonError::into_inner))
}

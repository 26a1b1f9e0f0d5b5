//! Turns a post's file into clean text that is safe to parse.

use std::sync::{Mutex, MutexGuard, PoisonError};

use xxhash_rust::xxh3::xxh3_128;

use super::post::Post;
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::files::SiteFiles;
use crate::syntax::source::Source;
use crate::syntax::xml;

pub(super) fn decode(file: &str, bytes: Vec<u8>, findings: &mut Findings) -> Source {
    without_forbidden(Source::decode(file, bytes, findings), findings)
}

/// The text that [`decode`] gave for `post`. What was found in it then is not reported twice.
pub(super) fn reload(files: &SiteFiles, post: &Post) -> Result<Source, Diagnostic> {
    let said_before = &mut Findings::default();
    let is_same = |source: &Source| {
        source.text.as_bytes().get(post.body_start..).map(xxh3_128) == Some(post.body_digest)
    };
    let source = Source::decode(
        &post.file,
        files.read_expecting(&post.file, post.file_bytes)?,
        said_before,
    );
    if is_same(&source) {
        return Ok(source);
    }
    Some(without_forbidden(source, said_before))
        .filter(is_same)
        .ok_or_else(|| {
            let cause = std::io::Error::other("it changed during the build");
            Diagnostic::io("build from this file", &post.file, &cause).with_help("build again")
        })
}

pub(crate) fn forbidden_character(character: char) -> Diagnostic {
    Diagnostic::warning(
        "forbidden-character",
        format!(
            "U+{:04X} was removed, as is every character that XML forbids",
            u32::from(character)
        ),
    )
    .with_help("delete it from the file")
}

fn without_forbidden(source: Source, findings: &mut Findings) -> Source {
    let Some((offset, character)) = xml::find_forbidden(&source.text) else {
        return source;
    };
    findings.push(source.place(forbidden_character(character), offset));
    Source::new(
        &source.name,
        xml::without_forbidden(&source.text).into_owned(),
    )
}

/// Front matter can spell such a character as an escape, which the XML writer then leaves out.
pub(super) fn warn_of_escapes(node: crate::syntax::data::Node<'_>, findings: &mut Findings) {
    match node.as_text() {
        Some(text) => xml::find_forbidden(text)
            .into_iter()
            .for_each(|(_, character)| findings.push(node.place(forbidden_character(character)))),
        None if node.is_list() => node
            .items()
            .into_iter()
            .for_each(|item| warn_of_escapes(item, findings)),
        None => node
            .entries()
            .for_each(|entry| warn_of_escapes(entry, findings)),
    }
}

pub(crate) fn has_too_much_markup(markdown: &str) -> bool {
    let is_markup = |byte: &u8| b"\n*_&\\[]<>!`|~$#{}-+:".contains(byte);
    markdown.len() > limits::MARKUP_CHARACTERS
        && markdown.bytes().filter(is_markup).count() > limits::MARKUP_CHARACTERS
}

/// Parsing a hostile text takes fifty times its size, so large ones are parsed one at a time.
pub(crate) fn lock_if_large(text: &str) -> Option<MutexGuard<'static, ()>> {
    static LARGE: Mutex<()> = Mutex::new(());
    (text.len() > 256 << 10).then(|| LARGE.lock().unwrap_or_else(PoisonError::into_inner))
}

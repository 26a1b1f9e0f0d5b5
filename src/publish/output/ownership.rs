//! Tells atomgen's files from other people's, by what they hold.
//!
//! The output folder is often another program's, and a host may throw away whatever a build
//! remembers. So the evidence is in the files: each kind has a mark, or begins as no other does.

use crate::atom::XML_ENCRYPTION;
use crate::diagnostic::{Diagnostic, Severity};
use crate::publish::formats;

/// Every mark is within this many bytes of a file's start, even after a root element with a long,
/// percent-encoded `xml:base`.
pub(super) const START_BYTES: usize = 4096;

fn start_of(file: &[u8]) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(&file[..file.len().min(START_BYTES)])
}

/// Whether atomgen wrote this file. One without text counts, since a power cut can leave that.
pub(super) fn is_ours(file: &[u8]) -> bool {
    let is_blank = |byte: &u8| *byte == 0 || byte.is_ascii_whitespace();
    file.iter().all(is_blank) || formats::is_ours(&start_of(file)) || formats::html::is_ours(file)
}

/// The same for an `.atom` file in atomgen's own folders. There, ciphertext is ours too, and what
/// is no feed at all is taken for a damaged document.
pub(super) fn is_our_document(file: &[u8]) -> bool {
    is_ours(file) || start_of(file).contains(XML_ENCRYPTION) || !is_feed(file)
}

/// Whether this is anyone's feed or Entry Document, well-formed or not.
pub(super) fn is_feed(file: &[u8]) -> bool {
    if file.trim_ascii_start().starts_with(b"{") {
        // Where the keys are sorted, the version comes last.
        let version = |start: &str| memchr::memmem::find(file, start.as_bytes()).is_some();
        return version("jsonfeed.org/version/") || version("jsonfeed.org\\/version\\/");
    }
    let start = start_of(file);
    let mut tags = start.split('<').skip(1);
    let root = tags.find(|tag| tag.starts_with(|first: char| first.is_ascii_alphabetic()));
    let name = root.and_then(|tag| tag.split([' ', '\t', '\r', '\n', '/', '>']).next());
    let local = name.and_then(|name| name.rsplit(':').next());
    matches!(
        local,
        Some("feed" | "entry" | "rss" | "RDF" | "EncryptedData")
    )
}

/// The finding for a file that stands where one of ours was to go.
pub(super) fn in_the_way(severity: Severity) -> Diagnostic {
    let message = "atomgen did not write this file, so it stays and ours was not written";
    let help = "give ours another path or turn it off in atomgen.toml; if this file is not \
                needed, delete it";
    Diagnostic::new(severity, "foreign-file", message).with_help(help)
}

/// The note for `count` files in atomgen's own folders that it does not remove.
pub(super) fn among_ours(count: usize) -> Diagnostic {
    let message = match count {
        1 => "atomgen did not write this file, so it stays".to_owned(),
        _ => format!("atomgen did not write {count} files such as this one, so they stay"),
    };
    Diagnostic::note("foreign-file", message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_feed_is_known_by_its_root_or_its_version() {
        for feed in [
            "\u{feff} <?xml version='1.0'?><?xml-stylesheet href='a'?><!-- b --><rss\nversion='2'>",
            "---\nlayout: null\n---\n<feed xmlns='http://www.w3.org/2005/Atom'>",
            "<a10:feed>",
            "<rdf:RDF>",
            r#"{"items": [], "version": "https:\/\/jsonfeed.org\/version\/1"}"#,
        ] {
            assert!(is_feed(feed.as_bytes()), "{feed}");
        }
        for other in [
            "<!doctype html><html><p>My <feed>",
            "<?xml version='1.0'?><urlset>",
            "<opml><outline type='rss'/>",
            "<feedback>",
            r#"[{"title": "On jsonfeed.org/version/1"}]"#,
            r#"{"index": []}"#,
        ] {
            assert!(!is_feed(other.as_bytes()), "{other}");
        }
    }
}

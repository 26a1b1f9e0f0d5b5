//! Which files of a built folder are a generator's feeds. Entry point: [`is_feed_file`].
//!
//! Feeds have any name, so each file is judged by its first bytes, and JSON by its last too.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::atom::ATOM;
use crate::syntax::paths;
use crate::syntax::xml::Writer;

/// Enough to see that a page is one.
const GLIMPSE_BYTES: usize = 512;
/// Enough for a licence in a comment before the root, and for the head of one of atomgen's feeds.
const START_BYTES: usize = 16 << 10;

/// What shows that atomgen wrote an RSS feed, a list of feeds or a page.
pub(crate) const XML_MARK: &str = "<!-- Written by atomgen -->";
/// The `user_comment` of atomgen's JSON Feed, for whoever opens the file.
pub(crate) const JSON_MARK: &str =
    "A feed, written by atomgen. To subscribe, give feed_url to a feed reader.";

/// Whether the plain file at `path` below `folder` is a feed, and not one of atomgen's.
pub(crate) fn is_feed_file(folder: &Path, path: &str) -> bool {
    if is_asset(path) {
        return false;
    }
    let Ok(mut file) = File::open(folder.join(path)) else {
        return false;
    };
    let mut start = Vec::with_capacity(GLIMPSE_BYTES);
    let mut read = |bytes: usize, into: &mut Vec<u8>| {
        let mut part = file.by_ref().take(bytes as u64);
        part.read_to_end(into).is_ok()
    };
    let may_be_feed = read(GLIMPSE_BYTES, &mut start)
        && Start::of(&decoded(&start)) != Start::Other
        && read(START_BYTES - GLIMPSE_BYTES, &mut start);
    may_be_feed && (starts_like_feed(&start) || ends_like_json_feed(&start, file))
}

/// Hugo's `jsonify` sorts the keys, which puts `version` after the items.
fn ends_like_json_feed(start: &[u8], mut file: File) -> bool {
    let (start, mut end) = (decoded(start), Vec::new());
    start.trim_start().starts_with('{')
        && !is_ours(&start)
        && file.seek(SeekFrom::End(-(GLIMPSE_BYTES as i64))).is_ok()
        && file.read_to_end(&mut end).is_ok()
        && states_json_version(&String::from_utf8_lossy(&end))
}

fn states_json_version(text: &str) -> bool {
    let mut after_key = text.split("\"version\"").skip(1);
    after_key.any(|after| {
        // PHP and some templates escape each slash.
        let value = after.split('"').nth(1).unwrap_or("").replace('\\', "");
        value.contains("://jsonfeed.org/version/1")
    })
}

/// No server would offer a feed as a picture, a sound, a film, a font, a style sheet or a script.
fn is_asset(path: &str) -> bool {
    let kind = mime_guess::from_ext(paths::split_extension(path).1).first_raw();
    let assets = [
        "image/",
        "audio/",
        "video/",
        "font/",
        "text/css",
        "text/javascript",
    ];
    kind.is_some_and(|kind| assets.iter().any(|asset| kind.starts_with(asset)))
}

/// Whether a file that begins with these bytes is a feed, and not one of atomgen's.
pub(super) fn starts_like_feed(bytes: &[u8]) -> bool {
    let start = |length: usize| decoded(&bytes[..bytes.len().min(length)]);
    if Start::of(&start(GLIMPSE_BYTES)) == Start::Other {
        return false;
    }
    let start = start(START_BYTES);
    Start::of(&start) == Start::Feed && !is_ours(&start)
}

fn decoded(bytes: &[u8]) -> String {
    let encoding = Encoding::for_bom(bytes).map_or(UTF_8, |(encoding, _)| encoding);
    encoding.decode_with_bom_removal(bytes).0.into_owned()
}

#[derive(PartialEq)]
enum Start {
    Feed,
    Other,
    /// More of the file would tell.
    Unclear,
}

impl Start {
    fn of(text: &str) -> Self {
        let is_blank = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
        let mut rest = text.trim_start_matches(is_blank);
        if rest.starts_with('{') {
            return match states_json_version(rest) {
                true => Self::Feed,
                false => Self::Unclear,
            };
        }
        while let Some(closer) = closer_of_preamble(rest) {
            let after = rest.split_once(closer).map_or("", |(_, after)| after);
            rest = after.trim_start_matches(is_blank);
        }
        let Some(tag) = rest.strip_prefix('<') else {
            return if rest.is_empty() {
                Self::Unclear
            } else {
                Self::Other
            };
        };
        let Some((name, after)) = tag.split_once(|c: char| c.is_whitespace() || c == '>') else {
            return Self::Unclear;
        };
        match name.rsplit(':').next() {
            Some("rss" | "feed") => Self::Feed,
            // RDF also describes people and projects.
            Some("RDF") if after.contains("<channel") => Self::Feed,
            Some("RDF") => Self::Unclear,
            _ => Self::Other,
        }
    }
}

/// What ends the declaration, instruction, comment or DOCTYPE that `text` starts with.
fn closer_of_preamble(text: &str) -> Option<&'static str> {
    if text.starts_with("<?") {
        Some("?>")
    } else if text.starts_with("<!--") {
        Some("-->")
    } else if text.starts_with("<!") {
        let has_subset = text.split('>').next().is_some_and(|tag| tag.contains('['));
        Some(if has_subset { "]>" } else { ">" })
    } else {
        None
    }
}

/// Whether a file that has this `start` is a feed as atomgen writes it.
fn is_ours(start: &str) -> bool {
    // An item may quote one of the marks.
    let ends = ["<item", "<entry", "\"items\""].map(|opener| start.find(opener));
    let head = &start[..ends.into_iter().flatten().min().unwrap_or(start.len())];
    if head.contains("<generator") && head.contains("</generator>") && !head.contains(XML_MARK) {
        return head.contains(">atomgen</generator>");
    }
    head.contains(XML_MARK) || head.contains(JSON_MARK) || has_our_atom_layout(head)
}

/// With `generator = false` nothing in an Atom feed names atomgen.
fn has_our_atom_layout(head: &str) -> bool {
    let root = format!("<feed xmlns=\"{ATOM}\"");
    let declaration = Writer::DECLARATION.trim_end();
    let beginnings = [declaration, &root, "  <id>", "  <title", "  <updated>"];
    let mut lines = head.lines();
    let follows = |beginning: &&str| lines.next().is_some_and(|line| line.starts_with(beginning));
    let self_link = "\n  <link rel=\"self\" type=\"application/atom+xml\" href=";
    beginnings.iter().all(follows) && head.contains(self_link)
}

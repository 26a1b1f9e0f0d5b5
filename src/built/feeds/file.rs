//! A feed's text, with what it says and where it says it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::places::FeedPlaces;
use super::seen::{self, SeenFeed};
use super::{atom, json, rss};
use crate::diagnostic::{Diagnostic, limits, quoted};
use crate::syntax::source::Source;
use crate::syntax::xml;
use crate::syntax::xml::forgiving::{Holds, Repair, read_forgivingly};

#[derive(Debug)]
pub(crate) struct FeedFile {
    /// Well-formed, and in UTF-8 without a byte-order mark.
    pub text: String,
    /// What it took to make it so.
    pub repair: Repair,
    pub feed: SeenFeed,
    pub places: FeedPlaces,
}

/// What a feed says, without its text. `name` is for findings.
pub(crate) fn read(name: &str, bytes: &[u8]) -> Result<SeenFeed, Diagnostic> {
    Ok(FeedFile::parse(name, bytes.to_vec())?.feed)
}

impl FeedFile {
    /// Reads the file at `path` below `folder`. `name` is for findings.
    pub(crate) fn open(folder: &Path, path: &str, name: &str) -> Result<Self, Diagnostic> {
        let read = || {
            let (file, most) = (
                File::open(folder.join(path))?,
                limits::FEED_BYTES as u64 + 1,
            );
            let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
            file.take(most).read_to_end(&mut bytes).map(|_| bytes)
        };
        let bytes = read().map_err(|cause| Diagnostic::io("read this feed", name, &cause))?;
        Self::parse(name, bytes)
    }

    /// Reads Atom, RSS or JSON Feed. `name` is for findings.
    pub(crate) fn parse(name: &str, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let source = xml::decode_in_place(name, bytes)?;
        if source.text.trim_start().starts_with(['{', '[']) {
            let (feed, places) = json::read(&source)?;
            return Ok(Self {
                text: source.text,
                repair: Repair::None,
                feed,
                places,
            });
        }
        let outline = read_forgivingly(source, holds, rss::usual_namespace)?;
        let root = outline.root();
        let is_rss = matches!(root.local_name(), "rss" | "RDF");
        let channel = root.children().find(|part| part.local_name() == "channel");
        let (feed, places) = match channel {
            Some(channel) if is_rss => rss::read(name, root, channel)?,
            _ if root.local_name() == "feed" => atom::read(name, root)?,
            _ => {
                let message = format!("the root is {}, so this is not a feed", quoted(root.name()));
                let source = Source::new(name, outline.text.clone());
                return Err(source.place(seen::not_a_feed(message), root.outer().start));
            }
        };
        Ok(Self {
            text: outline.text,
            repair: outline.repair,
            feed,
            places,
        })
    }
}

/// The elements into which templates put a writer's words.
fn holds(name: &str) -> Holds {
    match name {
        "description" | "summary" | "content" | "content:encoded" => Holds::Html,
        "title" | "subtitle" | "category" | "name" | "dc:creator" | "rights" | "copyright"
        | "itunes:summary" | "itunes:subtitle" => Holds::Text,
        _ => Holds::Elements,
    }
}

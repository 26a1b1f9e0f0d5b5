//! The HTML files of the built folder, and the addresses at which a server gives them.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use rayon::prelude::*;

use crate::diagnostic::{Diagnostic, Findings, limits};
use crate::syntax::iri::{self, IriRef, Parts, SiteUrl};
use crate::syntax::paths::NamedFolder;
use crate::syntax::source::Source;
use crate::syntax::{paths, slug};

pub(crate) struct PageList<'a> {
    pub folder: &'a NamedFolder,
    pub url: &'a SiteUrl,
    /// From the built folder, sorted. A page is known by its place in this list.
    pub paths: Vec<String>,
    /// By the path in NFC, since disks and generators differ in that.
    places: HashMap<String, usize>,
}

impl<'a> PageList<'a> {
    pub(crate) fn read(folder: &'a NamedFolder, url: &'a SiteUrl) -> Result<Self, Diagnostic> {
        let mut paths = pages_below(folder, "")?;
        paths.par_sort_unstable();
        let normalized = paths.iter().map(|path| slug::nfc(path).into_owned());
        Ok(Self {
            folder,
            url,
            places: normalized.zip(0..).collect(),
            paths,
        })
    }

    /// The page that is served at an absolute address, whatever its host.
    pub(crate) fn served_at(&self, address: &str) -> Option<usize> {
        let path = self.url.strip_base(Parts::of(address).path)?;
        let path = iri::decode(path);
        let path = slug::nfc(path.trim_start_matches('/'));
        let place = |ending: &str| self.places.get(&[&path, ending].concat()).copied();
        if path.is_empty() || path.ends_with('/') {
            place("index.html").or_else(|| place("index.htm"))
        } else {
            ["", "/index.html", ".html"].into_iter().find_map(place)
        }
    }

    /// Whether `address` is within the site, and the folder has no file for it.
    pub(crate) fn lacks_file(&self, address: &str) -> bool {
        let Some(below) = address.strip_prefix(self.url.as_str()) else {
            return false;
        };
        let path = iri::decode(below.split(['?', '#']).next().unwrap_or(""));
        !self.folder.location.join(paths::join("", &path)).is_file()
    }

    /// The address of the page's file, without the name that a server supplies.
    pub(crate) fn address(&self, page: usize) -> IriRef {
        address_of(self.url, &self.paths[page])
    }
}

pub(crate) fn address_of(url: &SiteUrl, path: &str) -> IriRef {
    match paths::name_of(path) {
        name @ "index.html" => url.below(&path[..path.len() - name.len()]),
        _ => url.below(path),
    }
}

/// Symbolic links are not followed, so that nothing outside the folder can reach the feed.
fn pages_below(top: &NamedFolder, folder: &str) -> Result<Vec<String>, Diagnostic> {
    let fault = |cause| Diagnostic::io("list this folder", top.display(folder), &cause);
    let (mut pages, mut folders) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(top.location.join(folder)).map_err(fault)? {
        let entry = entry.map_err(fault)?;
        let (kind, name) = (entry.file_type().map_err(fault)?, entry.file_name());
        let Some(name) = name.to_str() else { continue };
        if kind.is_dir() && !name.starts_with('.') && name != "node_modules" {
            folders.push(paths::join(folder, name));
        } else if kind.is_file() && matches!(paths::split_extension(name).1, "html" | "htm") {
            pages.push(paths::join(folder, name));
        }
    }
    let inner = folders.par_iter().map(|folder| pages_below(top, folder));
    for found in inner.collect::<Vec<_>>() {
        pages.extend(found?);
    }
    Ok(pages)
}

pub(crate) struct PageText {
    /// No more than the limit allows, which is enough to tell whose page it is.
    pub text: String,
    pub is_cut_short: bool,
}

pub(crate) fn read_page(folder: &NamedFolder, path: &str) -> Result<PageText, Diagnostic> {
    let mut bytes = read_start(&folder.location.join(path))
        .map_err(|cause| Diagnostic::io("read this page", folder.display(path), &cause))?;
    let is_cut_short = bytes.len() > limits::BUILT_PAGE_BYTES;
    if is_cut_short {
        // Cut between characters, lest the encoding be mistaken.
        bytes.truncate(bytes.iter().rposition(u8::is_ascii).unwrap_or(0));
    }
    Ok(PageText {
        text: Source::decode(path, bytes, &mut Findings::default()).text,
        is_cut_short,
    })
}

fn read_start(location: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(32 << 10);
    File::open(location)?
        .take(limits::BUILT_PAGE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

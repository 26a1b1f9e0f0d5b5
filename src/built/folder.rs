//! The files of the built folder, and the addresses at which a server gives them.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Read;

use rayon::prelude::*;

use super::charset;
use crate::diagnostic::{Diagnostic, limits};
use crate::syntax::iri::{self, IriRef, Parts, SiteUrl};
use crate::syntax::paths::NamedFolder;
use crate::syntax::{paths, slug};

/// What the built folder holds. Every list has paths from that folder, sorted.
pub(crate) struct Listing {
    pub folder: NamedFolder,
    /// The HTML files. A page is known by its place in this list.
    pub pages: Vec<String>,
    /// The files that may be feeds, sitemaps, or pages under another name.
    pub others: Vec<String>,
    /// Symbolic links. They are not followed, so that nothing outside the folder can reach the feed.
    pub links: Vec<String>,
    /// By the page's path in NFC, since disks and generators differ in that.
    places: HashMap<String, usize>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Page,
    Other,
    Link,
}

impl Listing {
    pub(super) fn read(folder: &NamedFolder) -> Result<Self, Diagnostic> {
        let mut files = files_below(folder, "")?;
        files.par_sort_unstable();
        let (mut pages, mut others, mut links) = (Vec::new(), Vec::new(), Vec::new());
        for (kind, path) in files {
            match kind {
                Kind::Page => pages.push(path),
                Kind::Other => others.push(path),
                Kind::Link => links.push(path),
            }
        }
        let normalized = pages.iter().map(|path| slug::nfc(path).into_owned());
        Ok(Self {
            folder: folder.clone(),
            places: normalized.zip(0..).collect(),
            pages,
            others,
            links,
        })
    }

    /// The page that a server gives for this part of an address, which is below the site's.
    pub(super) fn page_at(&self, path: &str) -> Option<usize> {
        let path = iri::decode(path);
        let path = slug::nfc(path.trim_start_matches('/'));
        let place = |ending: &str| self.places.get(&[&path, ending].concat()).copied();
        if path.is_empty() || path.ends_with('/') {
            place("index.html").or_else(|| place("index.htm"))
        } else {
            ["", "/index.html", ".html"].into_iter().find_map(place)
        }
    }
}

/// The pages of a built folder that is served at a known address.
#[derive(Clone, Copy)]
pub(crate) struct PageList<'a> {
    pub listing: &'a Listing,
    pub url: &'a SiteUrl,
}

impl<'a> PageList<'a> {
    pub(crate) fn path(&self, page: usize) -> &'a str {
        &self.listing.pages[page]
    }

    /// The page's file, as messages call it.
    pub(crate) fn name(&self, page: usize) -> String {
        self.listing.folder.display(self.path(page))
    }

    /// The page that is served at an absolute address, whatever its host.
    pub(crate) fn served_at(&self, address: &str) -> Option<usize> {
        let path = self.url.strip_base(Parts::of(address).path)?;
        self.listing.page_at(path)
    }

    /// Whether `address` is within the site, and the folder has no file for it.
    pub(crate) fn lacks_file(&self, address: &str) -> bool {
        let Some(below) = address.strip_prefix(self.url.as_str()) else {
            return false;
        };
        let path = iri::decode(below.split(['?', '#']).next().unwrap_or(""));
        let folder = &self.listing.folder.location;
        !folder.join(paths::join("", &path)).is_file()
    }

    /// The address of the page's file, without the name that a server supplies.
    pub(crate) fn address(&self, page: usize) -> IriRef {
        address_of(self.url, self.path(page))
    }
}

pub(crate) fn address_of(url: &SiteUrl, path: &str) -> IriRef {
    match paths::name_of(path) {
        name @ "index.html" => url.below(&path[..path.len() - name.len()]),
        _ => url.below(path),
    }
}

fn files_below(top: &NamedFolder, folder: &str) -> Result<Vec<(Kind, String)>, Diagnostic> {
    let fault = |cause| Diagnostic::io("list this folder", top.display(folder), &cause);
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(top.location.join(folder)).map_err(fault)? {
        let entry = entry.map_err(fault)?;
        let (kind, name) = (entry.file_type().map_err(fault)?, entry.file_name());
        let Some(name) = name.to_str() else { continue };
        let path = paths::join(folder, name);
        if kind.is_symlink() {
            files.push((Kind::Link, path));
        } else if kind.is_dir() && !name.starts_with('.') && name != "node_modules" {
            folders.push(path);
        } else if kind.is_file() {
            match paths::split_extension(name).1 {
                "html" | "htm" => files.push((Kind::Page, path)),
                // There is an Entry Document for each post, and none is of use here.
                "atom" if paths::is_below(folder, "entries") => {}
                _ if paths::is_text(name) => files.push((Kind::Other, path)),
                _ => {}
            }
        }
    }
    let inner = folders.par_iter().map(|folder| files_below(top, folder));
    for found in inner.collect::<Vec<_>>() {
        files.extend(found?);
    }
    Ok(files)
}

pub(crate) struct PageText {
    /// The page up to the size limit, which is enough to tell whose page it is.
    pub text: String,
    pub is_cut_short: bool,
}

pub(crate) fn read_page(folder: &NamedFolder, path: &str) -> Result<PageText, Diagnostic> {
    let mut bytes = Vec::with_capacity(32 << 10);
    let most = limits::BUILT_PAGE_BYTES as u64 + 1;
    File::open(folder.location.join(path))
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(|cause| Diagnostic::io("read this page", folder.display(path), &cause))?;
    let is_cut_short = bytes.len() > limits::BUILT_PAGE_BYTES;
    if is_cut_short {
        // Half a character at the end could make UTF-8 look like another encoding.
        bytes.truncate(bytes.iter().rposition(u8::is_ascii).unwrap_or(0));
    }
    Ok(PageText {
        text: charset::decode(bytes),
        is_cut_short,
    })
}

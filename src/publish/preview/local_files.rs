//! The built folder's files, as a browser reaches them from the preview's own folder.

use std::path::Path;

use crate::site::settings::OutputFolder;
use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::paths;

pub(crate) struct LocalFiles<'a> {
    pub(super) folder: &'a OutputFolder,
    url: &'a SiteUrl,
    /// The folder's path from the site's, if it is in there.
    in_site: Option<String>,
}

impl<'a> LocalFiles<'a> {
    pub(crate) fn new(folder: &'a OutputFolder, url: &'a SiteUrl, site: &Path) -> Self {
        let in_site = paths::relative(&folder.location, site);
        Self {
            folder,
            url,
            in_site,
        }
    }

    /// The path of the file that a server would give for `address`, with one of these `endings`.
    fn path(&self, address: &str, endings: &[&str]) -> Option<String> {
        // A page may spell the site's address with another scheme.
        let without_scheme =
            |address: &'_ str| address.split_once("//").map(|(_, rest)| rest.to_owned());
        let (address, site) = (without_scheme(address)?, without_scheme(self.url.as_str())?);
        let below = iri::decode(address.strip_prefix(&site)?.split(['?', '#']).next()?);
        let mut paths = endings
            .iter()
            .map(|ending| paths::join("", &[&below, *ending].concat()));
        paths.find(|path| !path.starts_with("..") && self.folder.location.join(path).is_file())
    }

    pub(super) fn page(&self, address: &str) -> Option<String> {
        self.path(address, &["/index.html", "", ".html"])
    }

    /// A reference to the file for `address`, from a page that is `depth` folders below the site's.
    /// No page is given, since its scripts would run.
    pub(super) fn reference(&self, address: &str, depth: usize) -> Option<String> {
        let path = self.path(address, &[""])?;
        if matches!(paths::split_extension(&path).1, "html" | "htm" | "xhtml") {
            return None;
        }
        let file = match &self.in_site {
            Some(folder) => "../".repeat(depth) + &iri::encode_path(&paths::join(folder, &path)),
            None => {
                let full = dunce::simplified(&self.folder.location)
                    .to_string_lossy()
                    .replace('\\', "/");
                let full = format!("{}/{path}", full.trim_start_matches('/'));
                format!("file:///{}", iri::encode_path(&full))
            }
        };
        // An SVG sprite is of no use without its fragment.
        Some(file + address.find('#').map_or("", |at| &address[at..]))
    }
}

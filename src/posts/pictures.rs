//! Finds the file of a picture that a post names, and so the address at which the site has it.
//!
//! Entry point: [`Pictures::find`].

use std::borrow::Cow;

use super::attachments::asset_folder;
use super::post::Post;
use crate::diagnostic::{Code, Diagnostic, USE_BUILT_SITE, quoted};
use crate::site::conventions::Conventions;
use crate::site::conventions::pictures::{Nearby, PictureRules};
use crate::site::files::SiteFiles;
use crate::site::settings::{Folders, SiteInfo};
use crate::syntax::data::Layers;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{self, Parts};
use crate::syntax::{paths, slug};

/// Looks for the pictures of one post.
pub(crate) struct Pictures<'a, Date = Timestamp> {
    pub files: &'a SiteFiles,
    pub site: &'a SiteInfo,
    pub folders: &'a Folders,
    pub conventions: &'a dyn Conventions,
    pub post: &'a Post<Date>,
}

pub(crate) enum Whereabouts {
    /// The picture is where its reference leads.
    AsWritten,
    /// It may be there, since the generator may copy a file of that name to that place.
    Unsure,
    At(String),
    /// The generator renames it, so only the built site has its address.
    Renamed,
    Nowhere,
}

/// What the site's theme puts before the pictures of a post with this front matter.
pub(super) fn prefix(front: &Layers<'_>, rules: &PictureRules) -> Option<String> {
    let folder = rules.prefix_keys.iter().find_map(|key| front.text_at(key));
    let prefix = match (&rules.prefix_host, folder) {
        (None, None) => return None,
        (Some(host), Some(folder)) if Parts::of(folder).is_relative() => {
            let (host, folder) = (host.trim_end_matches('/'), folder.trim_start_matches('/'));
            format!("{host}/{folder}")
        }
        (_, Some(folder)) => folder.to_owned(),
        (Some(host), None) => host.clone(),
    };
    Some(format!("{}/", prefix.trim_end_matches('/')))
}

/// The warning about `address`, which leads to no picture.
pub(crate) fn missing_picture(what: &str, address: &str) -> Diagnostic {
    let path = iri::decode(Parts::of(address).path);
    let message = format!(
        "the site publishes no file for the {what} {}",
        quoted(&path)
    );
    let help =
        format!("add the file or correct its path; if the site's build makes it, {USE_BUILT_SITE}");
    Diagnostic::warning(Code::MissingPicture, message).with_help(help)
}

impl<Date> Pictures<'_, Date> {
    /// `address` is where the reference `written` leads from the post's page.
    pub(crate) fn find(&self, written: &str, address: &str) -> Whereabouts {
        let published = self.path_in_site(address);
        if published.as_ref().is_some_and(|path| self.is_static(path)) {
            return Whereabouts::AsWritten;
        }
        let parts = Parts::of(written);
        if parts.is_relative() {
            if let Some(prefixed) = self.with_prefix(written) {
                return Whereabouts::At(prefixed);
            }
            if let Some(found) = self.by_source_path(&iri::decode(parts.path)) {
                return match found {
                    Whereabouts::At(found) if Parts::of(&found).path == Parts::of(address).path => {
                        Whereabouts::AsWritten
                    }
                    other => other,
                };
            }
        }
        if self.is_in_own_bundle(address) {
            return Whereabouts::AsWritten;
        }
        let may_name_a_page = !parts.is_relative() || written.starts_with(['/', '.']);
        match published {
            Some(path) if self.may_be_copied_to(&path, may_name_a_page) => Whereabouts::Unsure,
            Some(_) => Whereabouts::Nowhere,
            None => Whereabouts::AsWritten,
        }
    }

    /// The address of the one static picture whose path ends in `written`. A theme that keeps
    /// covers in a folder of its own has posts name them so.
    pub(super) fn by_end_of_path(&self, written: &str) -> Option<String> {
        let path = paths::join("", &iri::decode(written));
        let named = self.files.pictures_named(paths::name_of(&path));
        let mut addresses = named
            .filter(|file| ends_in(file, &path))
            .filter_map(|file| self.static_address(file));
        match (addresses.next(), addresses.next()) {
            (Some(only), None) => Some(only),
            _ => None,
        }
    }

    /// Whether a picture is at the path of `address` below a folder that the build may copy whole:
    /// a theme's, or the one that holds the posts. A name in common is not enough.
    pub(super) fn is_mirrored_at(&self, address: &str) -> bool {
        let Some(path) = self.path_in_site(address) else {
            return false;
        };
        let is_copied = |top: &str| {
            let holds_posts = (self.folders.posts.iter()).any(|posts| paths::is_below(posts, top));
            let is_a_themes = top.starts_with("themes/") && top.split('/').count() <= 3;
            is_a_themes || top == "content" || (self.rules().copied_by_code && holds_posts)
        };
        let named = self.files.pictures_named(paths::name_of(&path));
        let mut tops = named.filter_map(|file| file.strip_suffix(&*path));
        tops.any(|top| {
            is_copied(top.trim_end_matches('/')) && (top.is_empty() || top.ends_with('/'))
        })
    }

    fn rules(&self) -> &PictureRules {
        &self.folders.rules.pictures
    }

    /// Its path below the site's address, if it is there.
    fn path_in_site<'t>(&self, address: &'t str) -> Option<Cow<'t, str>> {
        let below = address.strip_prefix(self.site.url.as_str())?;
        Some(iri::decode(below.split(['?', '#']).next()?))
    }

    fn is_static(&self, path: &str) -> bool {
        let mut folders = self.folders.statics.iter();
        folders.any(|folder| self.files.has_picture(&paths::join(folder, path)))
    }

    fn is_in_own_bundle(&self, address: &str) -> bool {
        let Some(name) = address.strip_prefix(self.post.base(self.site).as_str()) else {
            return false;
        };
        let file = paths::join(paths::folder_of(&self.post.file), &iri::decode(name));
        self.rules().nearby == Nearby::InBundles
            && self.post.is_bundle()
            && self.files.has_picture(&file)
    }

    fn with_prefix(&self, written: &str) -> Option<String> {
        let prefix = self.post.extras.as_ref()?.picture_prefix.as_ref()?;
        let path = [prefix, written.trim_start_matches('/')].concat();
        Some(iri::resolve(
            self.site.url.as_str(),
            &self.site.url.rooted(&path),
        ))
    }

    /// Reads `path` as an editor does: as the way from the post's file to the picture's.
    fn by_source_path(&self, path: &str) -> Option<Whereabouts> {
        let post = self.post.file.as_str();
        let is_rooted = path.starts_with('/');
        let mut folders = Vec::new();
        if !is_rooted {
            folders.push(paths::folder_of(post));
            if self.rules().nearby == Nearby::InAssetFolders {
                folders.push(paths::split_extension(post).0);
            }
        }
        folders.extend(self.folders.statics.iter().map(String::as_str));
        folders.push("");
        // The name of a bundler's alias, as in `~/assets/a.png`, stands for such a folder.
        let without_alias = path
            .trim_start_matches("@site")
            .trim_start_matches(['~', '@']);
        let mut files: Vec<_> = folders.iter().map(|top| paths::join(top, path)).collect();
        if !is_rooted {
            let renamed = self.rules().renamed_in.iter();
            files.extend(renamed.map(|folder| paths::join(folder, without_alias)));
        }
        let mut existing = files.iter().filter(|file| self.files.has_picture(file));
        let found = existing.find_map(|file| self.whereabouts_of(file));
        let has_alias = without_alias.len() < path.len() && !self.rules().renamed_in.is_empty();
        let namesakes = || self.files.pictures_named(paths::name_of(path));
        if found.is_none() && has_alias && namesakes().next().is_some() {
            return Some(Whereabouts::Renamed);
        }
        found
    }

    /// Returns nothing if the site does not publish `file`.
    fn whereabouts_of(&self, file: &str) -> Option<Whereabouts> {
        let post = self.post.file.as_str();
        let page = self.post.base(self.site);
        let beside =
            |base: &str, name| iri::resolve(base, &format!("./{}", iri::encode_path(name)));
        if self.rules().nearby == Nearby::InAssetFolders
            && let Some(name) = paths::strip_folder(file, paths::split_extension(post).0)
        {
            let folder = asset_folder(page).unwrap_or_else(|| page.to_string());
            return Some(Whereabouts::At(beside(&folder, name)));
        }
        if let Some(address) = self.static_address(file) {
            return Some(Whereabouts::At(address));
        }
        let mut renamed_in = self.rules().renamed_in.iter();
        if renamed_in.any(|folder| paths::is_below(file, folder)) {
            return Some(Whereabouts::Renamed);
        }
        match self.rules().nearby {
            Nearby::Unknown => Some(Whereabouts::AsWritten),
            Nearby::InBundles => {
                let in_bundle = paths::strip_folder(file, paths::folder_of(post));
                let address = match in_bundle {
                    Some(name) if self.post.is_bundle() => beside(page.as_str(), name),
                    _ => self
                        .site
                        .url
                        .below(self.below_post_folder(file)?)
                        .to_string(),
                };
                Some(Whereabouts::At(address))
            }
            Nearby::InAssetFolders | Nearby::Unpublished => None,
        }
    }

    fn below_post_folder<'f>(&self, file: &'f str) -> Option<&'f str> {
        let mut folders = self.folders.posts.iter();
        let folder = folders.find(|folder| paths::is_below(file, folder))?;
        // A post folder may be a section of the content folder.
        paths::strip_folder(file, "content").or(paths::strip_folder(file, folder))
    }

    fn static_address(&self, file: &str) -> Option<String> {
        let mut folders = self.folders.statics.iter();
        let path = folders.find_map(|folder| paths::strip_folder(file, folder))?;
        let is_asset =
            self.rules().nearby == Nearby::InAssetFolders && self.below_post_folder(file).is_some();
        if is_asset || path.starts_with("../") || self.conventions.withholds(file) {
            return None;
        }
        Some(self.site.url.below(path).to_string())
    }

    /// Whether a picture elsewhere may end up at `path`: one of a theme, or, if the reference
    /// `may_name_a_page`, one that goes with any post's page.
    fn may_be_copied_to(&self, path: &str, may_name_a_page: bool) -> bool {
        let rules = self.rules();
        let may_be_it = |file: &str| {
            let is_a_themes = ends_in(file, path) && self.static_address(file).is_none();
            let is_a_posts =
                rules.nearby != Nearby::Unpublished && self.below_post_folder(file).is_some();
            rules.copied_by_code || is_a_themes || (may_name_a_page && is_a_posts)
        };
        let mut named = self.files.pictures_named(paths::name_of(path));
        named.any(|file| may_be_it(file) && self.files.has_picture(file))
    }
}

fn ends_in(file: &str, path: &str) -> bool {
    let file = slug::nfc(file);
    let above = file.strip_suffix(&*slug::nfc(path));
    above.is_some_and(|above| above.is_empty() || above.ends_with('/'))
}

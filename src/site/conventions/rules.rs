//! What a generator can decide, and what it is told for that. Entry point: [`Conventions`].

use super::dialect::Dialect;
use super::pictures::PictureRules;
use super::tag_syntax::TagSyntax;
use crate::diagnostic::{Diagnostic, quoted};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Headers, Layers, Node};
use crate::syntax::date::{NamedDate, Timestamp, Zone};
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths::PathKind;
use crate::syntax::{paths, slug};

/// What the generator's own configuration says, or its defaults.
#[derive(Debug, Default)]
pub(crate) struct SiteFacts<'a> {
    pub url: Option<(String, Node<'a>)>,
    pub title: Option<String>,
    pub subtitle: Option<String>,
    pub author: Option<Node<'a>>,
    pub timezone: Option<Node<'a>>,
    pub language: Option<Node<'a>>,
    pub posts: Vec<String>,
    pub output: String,
    /// Folders whose files appear at the site's root.
    pub statics: Vec<String>,
    /// Other folders from which files are copied into the site.
    pub copied: Vec<String>,
    /// The folder that the generator builds into.
    pub built: String,
    /// GitHub Pages builds such a site by itself, with no workflow.
    pub built_by_github: bool,
    /// Feeds that the generator writes itself, each with the way to stop that.
    pub own_feeds: Vec<(String, &'static str)>,
    /// Those feeds stand back for a file of the same name in the source.
    pub own_feeds_yield: bool,
    /// The ids of those feeds end in the file's name, where the address has it tidied.
    pub own_ids_use_file_name: bool,
    /// `Key: value` lines at a post's top are a header whatever their keys.
    pub headers: Headers,
    pub post_places: PostPlaces,
    /// The folders that the site calls its main sections.
    pub main_sections: Vec<String>,
    /// Why the usual rule may not give the site's addresses. It completes "a guess, because".
    pub link_doubt: Option<String>,
    /// Unless it is told a zone, it takes that of the machine that it runs on.
    pub uses_machine_zone: bool,
    /// The list of files that it does not publish, in words.
    pub setting_to_withhold: Option<&'static str>,
    pub ties: TieOrder,
    pub dialect: Dialect,
    pub tags: TagSyntax,
    pub file_rules: FileRules,
    pub drafts: DraftStyle,
}

/// How much the post folders say of which files are posts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum PostPlaces {
    /// `posts` names them.
    Given,
    /// The generator has its posts there and nowhere else.
    Only,
    /// They hold only posts, but the site may have further collections.
    #[default]
    Usual,
    /// They hold the site's other pages too, and so do the generator's feeds.
    AmongPages,
    /// They have the usual names, in a site whose generator is not known.
    Unknown,
}

/// Where a generator looks for the files that a post names.
#[derive(Debug, Default, Clone)]
pub(crate) struct FileRules {
    /// A file of the site's own folder is published as it is.
    pub root_is_static: bool,
    /// A path with a leading slash starts in the first static folder.
    pub paths_start_in_static: bool,
    /// A post's files are in a folder of its name, which is published beside its page.
    pub asset_folders: bool,
    /// A bundle's files are published once, beside its page in the default language.
    pub shared_bundle_files: bool,
    pub pictures: PictureRules,
}

/// The order in which a generator lists posts of the same time, from the top.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum TieOrder {
    #[default]
    File,
    FileReversed,
    WeightThenTitle,
    Link,
}

/// Where a new draft goes, and how it is marked.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum DraftStyle {
    /// In `_drafts`. With `dated`, its name gets the date when it is published.
    Folder {
        dated: bool,
    },
    /// With TOML front matter, in this section unless the site has one for posts.
    Toml {
        section: &'static str,
    },
    /// With `Key: value` lines.
    Header,
    /// With the keys of a content collection's schema.
    Collection,
    Yaml,
    /// With YAML front matter, and the date in its name.
    #[default]
    DatedYaml,
}

/// A post, as far as its address can depend on it.
#[derive(Clone, Copy)]
pub(crate) struct Page<'a> {
    pub file: &'a str,
    /// The post folder in which it was found.
    pub folder: &'a str,
    pub front: &'a Layers<'a>,
    /// The data of its folders, nearest first.
    pub inherited: &'a [&'a Document],
    pub date: Timestamp,
    pub title: &'a str,
    /// The slug that its front matter gives.
    pub slug: Option<&'a str>,
    pub zone: &'a Zone,
    pub url: &'a SiteUrl,
    /// Its language, if that is not the site's.
    pub other_language: Option<&'a str>,
}

impl Page<'_> {
    /// The path below the post folder, without extension or `/index`.
    pub(crate) fn path(&self) -> &str {
        let page = paths::page_of(self.file);
        paths::strip_folder(page, self.folder).unwrap_or(paths::name_of(page))
    }

    /// The file's name, or a bundle's folder's.
    pub(crate) fn name(&self) -> &str {
        paths::name_of(self.path())
    }

    pub(super) fn unknown_token(&self, token: &str) -> Diagnostic {
        Diagnostic::error(
            "bad-permalink",
            format!(
                "this post has no value for {} in the site's permalink rule",
                quoted(token)
            ),
        )
        .in_file(self.file)
        .with_help("give the post that key, or set `permalink` in atomgen.toml")
    }
}

/// Where a post's page is.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Address {
    /// A path below the site's address, or a full address.
    At(String),
    Nowhere,
}

/// A post's language and what its translations have in common with it.
#[derive(Debug, Default)]
pub(crate) struct Translation {
    pub language: Option<String>,
    pub key: Option<String>,
}

/// What a site of several languages says about one of them.
#[derive(Debug)]
pub(crate) struct SiteLanguage<'a> {
    /// Stands for it in the site's addresses.
    pub code: &'a str,
    pub title: Option<String>,
    pub subtitle: Option<String>,
}

/// One generator's rules. The provided methods are those of a site without a generator.
pub(crate) trait Conventions: Send + Sync {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_>;

    /// The address of a post that gives none of its own.
    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic>;

    /// The address that a post's front matter gives, which wins over every rule.
    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        Ok(permalink_in(page.front))
    }

    /// The `{slug}` of a `permalink` rule.
    fn slug(&self, page: &Page<'_>) -> String {
        page.slug
            .unwrap_or_else(|| NamedDate::strip(page.name()))
            .to_owned()
    }

    /// The `{path}` of a `permalink` rule.
    fn path(&self, page: &Page<'_>) -> String {
        page.path().to_owned()
    }

    /// The time whose calendar day stands in the address.
    fn address_date(&self, page: &Page<'_>) -> Timestamp {
        page.date
    }

    /// Whether the generator passes over this file or folder, found below the post folder `folder`.
    fn ignores(&self, _path: &str, _folder: &str, _kind: PathKind) -> bool {
        false
    }

    /// Why the generator does not publish a file that looks like a post.
    fn unpublished_because(&self, _file: &str) -> Option<&'static str> {
        None
    }

    /// Whether `file` is only a part of another post. `exists` knows the site's Markdown files.
    fn is_resource(&self, _file: &str, _exists: &dyn Fn(&str) -> bool) -> bool {
        false
    }

    /// The files that may hold defaults for the posts in and below `folder`.
    fn folder_data(&self, _folder: &str) -> Vec<String> {
        Vec::new()
    }

    /// Front matter defaults for `file`, strongest first. `inherited` is the data of its folders, nearest first.
    fn defaults<'a>(&'a self, _file: &str, _inherited: &[&'a Document]) -> Vec<Node<'a>> {
        Vec::new()
    }

    /// The key of this generator's own that keeps the post out of its lists and feeds. Those that
    /// themes share, such as `hidden`, are in `settings/fields.rs`.
    fn hidden_by<'a>(
        &'a self,
        _front: &Layers<'a>,
        _inherited: &[&'a Document],
    ) -> Option<Node<'a>> {
        None
    }

    /// The setting of the site that puts a password on a post with these tags.
    fn protected_by<'a>(&'a self, _front: &Layers<'a>, _terms: &[String]) -> Option<Node<'a>> {
        None
    }

    /// The key that has the site's own feed give only the post's excerpt.
    fn excerpt_only_by<'a>(&'a self, _front: &Layers<'a>) -> Option<Node<'a>> {
        None
    }

    /// The key that makes a draft of a section around the post, which the post cannot override.
    fn draft_section<'a>(&self, _inherited: &[&'a Document]) -> Option<Node<'a>> {
        None
    }

    fn translation(&self, _file: &str) -> Translation {
        Translation::default()
    }

    /// The site's language whose posts have the language `tag`.
    fn language(&self, _tag: &str) -> Option<SiteLanguage<'_>> {
        None
    }

    /// What stands for a tag or an author in the site's addresses.
    fn term_slug(&self, term: &str) -> String {
        slug::words(term)
    }

    /// Whether posts with one slug are translations of each other.
    fn pairs_translations_by_slug(&self) -> bool {
        false
    }

    /// The date keys that win over all others, in lower case.
    fn strongest_date_keys(&self) -> &[&str] {
        &[]
    }

    /// Whether it reads `04/09/2024` as a day in April, as JavaScript and Python's dateutil do.
    fn reads_month_first(&self) -> bool {
        false
    }

    /// Whether a post that has no date takes that of its last change.
    fn dates_by_last_change(&self) -> bool {
        false
    }

    /// The tags or categories in one string, if it is a list. `is_plural` is true of `tags` and not of `tag`.
    fn split_terms<'t>(&self, text: &'t str, is_plural: bool) -> Option<Vec<&'t str>> {
        split_at_commas(text, is_plural)
    }

    /// The names in one string under `authors`, if it is a list. Mostly "Doe, Pat" is one name.
    fn split_authors<'t>(&self, _text: &'t str) -> Option<Vec<&'t str>> {
        None
    }

    /// The reference from the post's page to its cover image.
    fn cover(&self, written: &str, _url: &SiteUrl) -> String {
        written.to_owned()
    }

    /// What the generator makes of the address of a Markdown link or image, if it changes that.
    fn markdown_reference(
        &self,
        _written: &str,
        _is_image: bool,
        _url: &SiteUrl,
    ) -> Option<String> {
        None
    }

    /// Categories that come from the post's place and not from its front matter.
    fn folder_categories(&self, _file: &str) -> Vec<String> {
        Vec::new()
    }

    /// What the site's author files say about `key`.
    fn person(&self, _key: &str) -> Option<Node<'_>> {
        None
    }

    /// The value of `site.NAME` in a template tag.
    fn site_value(&self, _name: &str) -> Option<Node<'_>> {
        None
    }

    /// The likely address of a source file that is not a post.
    fn guess_address(&self, file: &str) -> String {
        format!("{}/", paths::page_of(file))
    }

    /// How to stop the generator, if it writes the feed of a section, tag or language at `path`.
    fn overwrites_feed(&self, _path: &str, _site: &SiteFiles) -> Option<&'static str> {
        None
    }

    /// What to put into the generator's configuration before it publishes these files and folders.
    fn setting_to_publish(&self, _feed_paths: &[&str], _site: &SiteFiles) -> Option<String> {
        None
    }

    /// Whether a file in one of the folders that get copied is nevertheless left out.
    fn withholds(&self, _file: &str) -> bool {
        false
    }
}

pub(crate) fn split_at_commas(text: &str, is_plural: bool) -> Option<Vec<&str>> {
    (is_plural && text.contains(',')).then(|| text.split(',').collect())
}

pub(crate) fn permalink_in(front: &Layers<'_>) -> Option<Address> {
    front.text_at("permalink").map(|path| {
        if path == "false" {
            Address::Nowhere
        } else {
            Address::At(path.to_owned())
        }
    })
}

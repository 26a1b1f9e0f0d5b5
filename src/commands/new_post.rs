//! A draft, where and how the site's generator expects one. Entry point: [`new_post`].

use minijinja::context;

use super::starter::{create, exists, string_literal, verbatim};
use crate::commands::open_site::Site;
use crate::commands::options::Options;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::site::conventions::DraftStyle;
use crate::site::files::SiteFiles;
use crate::site::settings::Keys;
use crate::syntax::{paths, slug};

/// A draft that [`new_post`] has written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Draft {
    /// Its path from the site's folder.
    pub file: String,
    /// What to do to publish it.
    pub to_publish: String,
}

/// Writes a draft with this title, dated [`Options::now`] or by the clock.
///
/// With [`Options::check`] it only says which file that would be.
///
/// # Errors
///
/// If the title is blank, the file is there already, or the configuration has a fault.
pub fn new_post(options: &Options, title: &str) -> Result<Draft, Error> {
    if title.trim().is_empty() {
        return Err(Diagnostic::usage("the title is blank")
            .with_help("run `atomgen new 'A title'`")
            .into());
    }
    let files = SiteFiles::open(&options.root)?;
    let Site { settings, now, .. } =
        Site::open(&files, options, Keys::Unneeded, &mut Findings::default())?;
    let (now, stem) = (settings.site.zone.localize(now), slug::file_stem(title));
    let folder = settings
        .folders
        .posts
        .first()
        .map_or("posts", String::as_str);
    let dated = format!("{}-{stem}.md", now.day());
    let section = ["posts", "post", "blog", "articles"]
        .into_iter()
        .map(|name| paths::join(folder, name))
        .find(|section| files.is_folder(section));
    let is_content_root =
        folder == "content" || paths::folder_of(folder) == "content" && section.is_some();
    let holds_posts = paths::name_of(folder) == "_posts";

    let (file, syntax, to_publish) = match settings.drafts {
        DraftStyle::Folder { dated: is_dated }
            if holds_posts || settings.folders.posts == settings.folders.statics =>
        {
            let source = if holds_posts {
                paths::folder_of(folder)
            } else {
                folder
            };
            let name = if is_dated {
                dated
            } else {
                format!("{stem}.md")
            };
            (
                paths::join(source, &format!("_drafts/{stem}.md")),
                "drafts folder",
                format!(
                    "move it to {}",
                    paths::join(source, &format!("_posts/{name}"))
                ),
            )
        }
        DraftStyle::Toml { section: usual } => {
            let usual = paths::join(folder, usual);
            let folder = if is_content_root {
                section.unwrap_or(usual)
            } else {
                folder.to_owned()
            };
            (
                paths::join(&folder, &format!("{stem}.md")),
                "toml",
                "remove `draft = true`".to_owned(),
            )
        }
        DraftStyle::Header => (
            paths::join(folder, &format!("{stem}.md")),
            "header",
            "remove `Status: draft`".to_owned(),
        ),
        DraftStyle::Collection => (
            paths::join(folder, &format!("{stem}.md")),
            "astro",
            "remove `draft: true`".to_owned(),
        ),
        DraftStyle::Yaml => (
            paths::join(folder, &format!("{stem}.md")),
            "yaml",
            "remove `draft: true`".to_owned(),
        ),
        _ => (
            paths::join(folder, &dated),
            "yaml",
            "remove `draft: true`".to_owned(),
        ),
    };
    if options.check {
        if files.on_disk(&file).symlink_metadata().is_ok() {
            return Err(exists(&file).into());
        }
        return Ok(Draft { file, to_publish });
    }
    let title = if syntax == "header" {
        title.split_whitespace().collect::<Vec<_>>().join(" ")
    } else {
        string_literal(title)
    };
    create(
        &files,
        &file,
        include_str!("../../templates/post.md"),
        context! { syntax, title => verbatim(title), date => verbatim(now.to_string()) },
    )?;
    Ok(Draft { file, to_publish })
}

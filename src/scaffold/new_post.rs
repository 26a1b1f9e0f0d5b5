//! A draft, where and how the site's generator expects one. Entry point: [`new_post`].

use minijinja::context;

use super::{create, string_literal, verbatim};
use crate::config::generators::Generator;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::files::{self, SiteFiles};
use crate::options::Options;
use crate::site::Site;
use crate::slug;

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
/// # Errors
///
/// If the title is blank, the file is there already, or the configuration has a fault.
pub fn new_post(options: &Options, title: &str) -> Result<Draft, Error> {
    if title.trim().is_empty() {
        return Err(Diagnostic::usage("the title is blank").mend("run `atomgen new 'A title'`").into());
    }
    let files = SiteFiles::open(&options.root)?;
    let Site { settings, now, .. } = Site::open(&files, options, true, &mut Findings::default())?;
    let (now, stem) = (settings.zone.localize(now), slug::file_stem(title));
    let folder = settings.posts.first().map_or("posts", String::as_str);
    let dated = format!("{}-{stem}.md", now.day());
    let section = ["posts", "post", "blog", "articles"]
        .into_iter()
        .map(|name| files::join(folder, name))
        .find(|section| files.is_folder(section));
    let is_content_root = folder == "content" || files::folder_of(folder) == "content" && section.is_some();
    let holds_posts = files::name_of(folder) == "_posts";

    let (file, syntax, to_publish) = match settings.generator {
        Generator::Jekyll | Generator::Hexo if holds_posts || settings.posts == settings.statics => {
            let source = if holds_posts { files::folder_of(folder) } else { folder };
            let name = if settings.generator == Generator::Jekyll { dated } else { format!("{stem}.md") };
            (
                files::join(source, &format!("_drafts/{stem}.md")),
                "drafts folder",
                format!("move it to {}", files::join(source, &format!("_posts/{name}"))),
            )
        }
        Generator::Hugo | Generator::Zola => {
            let usual = files::join(folder, if settings.generator == Generator::Hugo { "posts" } else { "" });
            let folder = if is_content_root { section.unwrap_or(usual) } else { folder.to_owned() };
            (files::join(&folder, &format!("{stem}.md")), "toml", "remove `draft = true`".to_owned())
        }
        Generator::Pelican => {
            (files::join(folder, &format!("{stem}.md")), "header", "remove `Status: draft`".to_owned())
        }
        Generator::Astro => (files::join(folder, &format!("{stem}.md")), "astro", "remove `draft: true`".to_owned()),
        Generator::Eleventy => (files::join(folder, &format!("{stem}.md")), "yaml", "remove `draft: true`".to_owned()),
        _ => (files::join(folder, &dated), "yaml", "remove `draft: true`".to_owned()),
    };
    let title =
        if syntax == "header" { title.split_whitespace().collect::<Vec<_>>().join(" ") } else { string_literal(title) };
    create(
        &files,
        &file,
        include_str!("../../templates/post.md"),
        context! { syntax, title => verbatim(title), date => verbatim(now.to_string()) },
    )?;
    Ok(Draft { file, to_publish })
}

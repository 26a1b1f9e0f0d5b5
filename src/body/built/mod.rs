//! The site as its generator built it: whether each post has its page, and the body on that page.

use super::report::Reporter;
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::posts::Post;
use crate::site::files::{self, SiteFiles};
use crate::site::settings::{BuiltSite, FILE};
use crate::syntax::iri::SiteUrl;
use crate::syntax::source::Source;
use crate::syntax::{html, iri, paths};

pub(super) fn check_folder(files: &SiteFiles, built: &BuiltSite) -> Result<(), Diagnostic> {
    if files.is_folder(&built.folder) {
        return Ok(());
    }
    let message = format!("the built site is not in {}", quoted(&built.folder));
    let help = "run the site's generator first, or correct `folder` under [built]";
    Err(Diagnostic::error("not-built", message)
        .in_file(FILE)
        .with_help(help))
}

/// The post's body from its page, if a selector is configured and finds it.
pub(super) fn body(
    files: &SiteFiles,
    built: &BuiltSite,
    url: &SiteUrl,
    post: &Post,
    reporter: &Reporter<'_>,
) -> Option<String> {
    let link = post.link.as_ref()?;
    let path = paths::join("", &iri::decode(link.as_str().strip_prefix(url.as_str())?));
    // The built site is not usually in git, so it is read from the disk even in a hook.
    let top = files.on_disk(&built.folder).canonicalize().ok()?;
    let candidates = [
        format!("{path}/index.html"),
        path.clone(),
        format!("{path}.html"),
    ]
    .map(|candidate| paths::join(&built.folder, &candidate));
    let is_page = |name: &String| {
        files
            .on_disk(name)
            .canonicalize()
            .is_ok_and(|real| real.starts_with(&top) && real.is_file())
    };
    let Some(name) = candidates.into_iter().find(is_page) else {
        let warning =
            Diagnostic::warning("no-page", format!("the built site has no page for {link}"));
        reporter.say(
            || 0,
            warning.with_help("build the site again, or correct `permalink` in atomgen.toml"),
        );
        return None;
    };
    let selector = built.selector.as_ref()?;
    let bytes = reporter.keep(files::read_bounded(
        &files.on_disk(&name),
        &name,
        limits::FILE_BYTES,
    ))?;
    let page = Source::decode(&name, bytes, &mut Findings::default());
    let parsed = html::parse_document(&page.text).map_err(|overflow| {
        Diagnostic::error("limit", format!("this page {overflow}"))
            .in_file(&name)
            .with_help("simplify it; docs/limits.md lists the limits")
    });
    let page = reporter.keep(parsed)?;
    let body = selector.first(&page);
    if body.is_none() {
        let message = format!(
            "nothing in {name} matches {}, so the Markdown was used",
            quoted(selector.as_str())
        );
        reporter.say(
            || 0,
            Diagnostic::warning("no-match", message).with_help("correct `selector` under [built]"),
        );
    }
    body.map(|element| element.inner_html())
}

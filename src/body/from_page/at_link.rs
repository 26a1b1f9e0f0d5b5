//! `[built]` without `find`: a post's page is the one at its link, and `selector` names its body.

use super::page::Page;
use crate::body::report::Reporter;
use crate::diagnostic::{Diagnostic, quoted};
use crate::posts::Post;
use crate::site::settings::{BuiltSettings, SiteInfo};
use crate::syntax::{iri, paths};

/// The post's page, if a selector is configured and finds its body.
pub(in crate::body) fn page_at_link(
    built: &BuiltSettings,
    site: &SiteInfo,
    post: &Post,
    reporter: &Reporter<'_>,
) -> Option<Page> {
    let link = post.link.as_ref()?;
    let path = paths::join(
        "",
        &iri::decode(link.as_str().strip_prefix(site.url.as_str())?),
    );
    // The built site is not usually in git, so it is read from the disk even in a hook.
    let top = built.folder.location.canonicalize().ok()?;
    let candidates = [
        paths::join(&path, "index.html"),
        path.clone(),
        format!("{path}.html"),
    ];
    let is_page = |name: &String| {
        let real = top.join(name).canonicalize();
        real.is_ok_and(|real| real.starts_with(&top) && real.is_file())
    };
    let Some(page) = candidates.into_iter().find(is_page) else {
        let message = format!("the built site has no page for {link}");
        let help = "build the site again, or correct `permalink` in atomgen.toml, or set \
                    `find = true` under [built]";
        reporter.say(
            || 0,
            Diagnostic::warning("no-page", message).with_help(help),
        );
        return None;
    };
    let selector = built.selector.as_ref()?;
    let page = reporter.keep(Page::open(built, &page, link.as_str(), site.sanitize))?;
    if page.selected.is_none() {
        let message = format!(
            "nothing in {} matches {}, so the Markdown was used",
            page.name,
            quoted(selector.as_str())
        );
        let help = "correct `selector` under [built]";
        reporter.say(
            || 0,
            Diagnostic::warning("no-match", message).with_help(help),
        );
        return None;
    }
    Some(page)
}

//! `[built]` without `find`: a post's page is the one at its link, and `selector` names its body.

use super::extract::Body;
use super::tree::PageTree;
use crate::body::report::Reporter;
use crate::diagnostic::{Diagnostic, quoted};
use crate::posts::Post;
use crate::site::settings::BuiltSettings;
use crate::syntax::iri::{self, SiteUrl};
use crate::syntax::paths;

/// The post's body from its page, if a selector is configured and finds it.
pub(in crate::body) fn body_at_link(
    built: &BuiltSettings,
    url: &SiteUrl,
    post: &Post,
    reporter: &Reporter<'_>,
) -> Option<Body> {
    let link = post.link.as_ref()?;
    let path = paths::join("", &iri::decode(link.as_str().strip_prefix(url.as_str())?));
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
    let Some(html) = reporter.keep(PageTree::open(built, &page))?.selected_html() else {
        let message = format!(
            "nothing in {} matches {}, so the Markdown was used",
            built.folder.display(&page),
            quoted(selector.as_str())
        );
        let help = "correct `selector` under [built]";
        reporter.say(
            || 0,
            Diagnostic::warning("no-match", message).with_help(help),
        );
        return None;
    };
    Some(Body {
        html,
        base: link.to_string(),
    })
}

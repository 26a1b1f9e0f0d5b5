//! The site as its generator built it: whether each post has its page, and the body on that page.

use super::Job;
use crate::config::{FILE, Settings};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::files::{self, SiteFiles};
use crate::source::Source;
use crate::{iri, limits};

pub(super) fn check_folder(files: &SiteFiles, settings: &Settings) -> Result<(), Diagnostic> {
    match settings.built.as_ref().filter(|built| !files.is_folder(&built.folder)) {
        Some(built) => {
            Err(Diagnostic::error("not-built", format!("the built site is not in {}", quoted(&built.folder)))
                .in_file(FILE)
                .mend("run the site's generator first, or correct `folder` under [built]"))
        }
        None => Ok(()),
    }
}

/// The post's body from its page, if a selector is configured and finds it.
pub(super) fn body(job: &Job<'_>) -> Option<String> {
    let built = job.settings.built.as_ref().filter(|built| job.files.is_folder(&built.folder))?;
    let link = job.post.link.as_ref()?;
    let path = files::join("", &iri::decode(link.as_str().strip_prefix(job.settings.url.as_str())?));
    // The built site is not usually in git, so it is read from the disk even in a hook.
    let top = job.files.on_disk(&built.folder).canonicalize().ok()?;
    let candidates = [format!("{path}/index.html"), path.clone(), format!("{path}.html")]
        .map(|candidate| files::join(&built.folder, &candidate));
    let is_page = |name: &String| {
        job.files.on_disk(name).canonicalize().is_ok_and(|real| real.starts_with(&top) && real.is_file())
    };
    let Some(name) = candidates.into_iter().find(is_page) else {
        let warning = Diagnostic::warning("no-page", format!("the built site has no page for {link}"));
        job.say(|| 0, warning.mend("build the site again, or correct `permalink` in atomgen.toml"));
        return None;
    };
    let selector = built.selector.as_ref()?;
    let bytes =
        job.findings.borrow_mut().keep(files::read_bounded(&job.files.on_disk(&name), &name, limits::FILE_BYTES))?;
    let page = Source::decode(&name, bytes, &mut Findings::default());
    let body = selector.inner_html(&page.text);
    if body.is_none() {
        let message = format!("nothing in {name} matches {}, so the Markdown was used", quoted(selector.as_str()));
        job.say(|| 0, Diagnostic::warning("no-match", message).mend("correct `selector` under [built]"));
    }
    body.map(str::to_owned)
}

//! Which folder the host publishes. Entry point: [`unpublished_output`].

use std::path::Path;

use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::site::files::SiteFiles;
use crate::site::settings::OutputFolder;

/// Where Vercel's Build Output API wants a site. Adapters copy it there as the generator ends.
const VERCEL_COPY: &str = ".vercel/output/static";

/// The files in which a host is told the folder, each with the key.
const SETTINGS: [(&str, &str); 3] = [
    ("netlify.toml", "build.publish"),
    ("vercel.json", "outputDirectory"),
    ("wrangler.toml", "pages_build_output_dir"),
];

/// A warning if the site is already complete in another folder, which is the one that goes online.
pub(crate) fn unpublished_output(files: &SiteFiles, output: &OutputFolder) -> Option<Diagnostic> {
    let (published, by) = published_folder(files)?;
    let published = OutputFolder::new(Path::new(&published), files.root());
    if !published.location.is_dir() || output.location.starts_with(&published.location) {
        return None;
    }
    let message = format!(
        "the feed is written to {}, but {by} {}",
        quoted(&output.name),
        quoted(&published.name)
    );
    let help = format!(
        "unless a later step copies the feed there, set `folder` under [built] to \"{}\", and \
         leave out `--built` and `output`",
        published.name
    );
    Some(Diagnostic::warning("not-deployed", message).with_help(help))
}

/// The folder, and the words that say who publishes it.
fn published_folder(files: &SiteFiles) -> Option<(String, String)> {
    if files.on_disk(".vercel/output/config.json").is_file() {
        let by = "Vercel publishes the copy of the site in";
        return Some((VERCEL_COPY.to_owned(), by.to_owned()));
    }
    SETTINGS.into_iter().find_map(|(file, key)| {
        let settings = files.read_data(file, &mut Findings::default()).ok()?;
        // Netlify reads `publish` from `base`, and lets both begin with a slash.
        let base = settings.root().text_at("build.base").unwrap_or("");
        let folder = format!("./{base}/{}", settings.root().text_at(key)?);
        Some((folder, format!("{file} has the host publish")))
    })
}

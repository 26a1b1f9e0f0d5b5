//! A folder of Markdown files, with no generator.

use super::{Conventions, Page, SiteFacts, first_folder};
use crate::diagnostic::Diagnostic;
use crate::files::SiteFiles;

pub(super) struct Plain;

impl Conventions for Plain {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        SiteFacts {
            posts: first_folder(files, &["posts", "_posts", "blog", "content"]),
            output: "public".into(),
            statics: vec!["static".into()],
            built: "public".into(),
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        Ok(format!("/{}/{}/", page.date.day().replace('-', "/"), self.slug(page)))
    }
}

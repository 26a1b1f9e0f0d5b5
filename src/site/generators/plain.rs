//! A folder of Markdown files, with no generator.

use crate::diagnostic::Diagnostic;
use crate::site::conventions::config_files::first_folder;
use crate::site::conventions::{
    Configuration, Conventions, Dialect, FileRules, Generator, Page, Reach, SiteFacts, TagSyntax,
};
use crate::site::files::SiteFiles;

pub(super) const GENERATOR: Generator = Generator {
    key: "none",
    name: "None",
    configuration: Configuration::None,
    detect: |_| None,
    read: |_, _| Box::new(Plain),
};

struct Plain;

impl Conventions for Plain {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        SiteFacts {
            posts: first_folder(files, &["posts", "_posts", "blog", "content"]),
            output: "public".into(),
            statics: vec!["static".into()],
            built: "public".into(),
            dialect: Dialect::unknown(),
            tags: TagSyntax {
                liquid: Reach::Prose,
                output: Reach::Prose,
                hugo: Reach::Prose,
                zola: Reach::Prose,
                braces_may_be_prose: true,
                ..TagSyntax::default()
            },
            file_rules: FileRules {
                root_is_static: true,
                ..FileRules::default()
            },
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        Ok(format!(
            "/{}/{}/",
            page.date.day().replace('-', "/"),
            self.slug(page)
        ))
    }
}

//! The `[templates]` and `[shortcodes]` tables, compiled.

use std::collections::BTreeMap;

use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;
use crate::syntax::data::Node;
use crate::syntax::paths;
use crate::syntax::source::Source;
use crate::syntax::template::Template;

#[rustfmt::skip]
const ENTRY_VARIABLES: [&str; 10] = [
    "content", "is_summary", "id", "image", "site", "title", "url", "date", "tags", "authors",
];

#[rustfmt::skip]
const SITE_VARIABLES: [&str; 8] = [
    "post", "entries", "site", "style", "root", "home", "icon", "subscribe",
];

#[derive(Default)]
pub(crate) struct Templates {
    /// Around each entry's body.
    pub entry: Option<Template>,
    pub page: Option<Template>,
    /// For the pages of `write_pages`.
    pub site: Option<Template>,
    pub preview: Option<Template>,
    pub shortcodes: BTreeMap<String, Template>,
}

impl Templates {
    pub(super) fn read(config: Node<'_>, files: &SiteFiles, findings: &mut Findings) -> Self {
        let mut templates = Self::default();
        if let Some(table) = config.get("templates") {
            const KEYS: [&str; 4] = ["entry", "page", "site", "preview"];
            table.check_keys(&KEYS, findings);
            [
                templates.entry,
                templates.page,
                templates.site,
                templates.preview,
            ] = KEYS.map(|key| {
                let node = table.get(key)?;
                let path = paths::join("", findings.keep(node.text())?);
                // The preview is not published, so its template may be anywhere.
                if key != "preview" && files.is_file(&path) && !files.may_publish(&path) {
                    let message = "this path leads out of the site, or to a hidden file";
                    let help = "copy the template into the site";
                    findings.push(node.error("outside-site", message, help));
                    return None;
                }
                let compiled = files.read_text(&path, findings).and_then(Template::compile);
                findings.keep(compiled)
            });
            if let Some(entry) = &templates.entry {
                entry.check_variables(&ENTRY_VARIABLES, findings);
            }
            if let Some(site) = &templates.site {
                site.check_variables(&SITE_VARIABLES, findings);
            }
        }
        for entry in config
            .get("shortcodes")
            .and_then(|table| findings.keep(table.table()))
            .into_iter()
            .flat_map(Node::entries)
        {
            let compile = |text: &str| {
                Template::compile(Source::new(
                    format!("shortcodes.{}", entry.key()),
                    text.to_owned(),
                ))
                .map_err(|fault| entry.place(fault))
            };
            templates.shortcodes.extend(
                findings
                    .keep(entry.text().and_then(compile))
                    .map(|template| (entry.key().to_owned(), template)),
            );
        }
        templates
    }
}

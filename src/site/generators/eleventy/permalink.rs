//! The `permalink` key, which is a template.

use crate::site::conventions::Page;
use crate::syntax::date::{NamedDate, Zone};
use crate::syntax::iri::SiteUrl;
use crate::syntax::liquid::{self, Evaluator, Scope, Value, ValueCow};
use crate::syntax::{paths, slug};

/// What a `permalink` template can see.
struct Variables<'a> {
    page: &'a Page<'a>,
    /// Its file's path in the input folder.
    path: &'a str,
}

impl Scope for Variables<'_> {
    fn variable(&self, names: &[&str]) -> Option<(ValueCow<'_>, usize)> {
        let page = self.page;
        let own = match names {
            ["page", "fileSlug", ..] => file_slug(page.file).to_owned(),
            ["page", "date", ..] => Zone::UTC
                .localize(page.date)
                .format("%Y-%m-%d %H:%M:%S %z")?,
            ["page", "filePathStem", ..] => {
                let (stem, _) = paths::split_extension(self.path);
                let name = NamedDate::strip(paths::name_of(stem));
                format!("/{}", paths::join(paths::folder_of(stem), name))
            }
            _ => return Some((liquid::from_node(page.front.at(names.first()?)?).into(), 1)),
        };
        Some((Value::scalar(own).into(), 2))
    }

    fn filter(&self, name: &str, text: &str) -> Option<String> {
        (matches!(name, "slugify" | "slug") && !text.is_empty()).then(|| slugify(text))
    }

    fn url(&self) -> &SiteUrl {
        self.page.url
    }
}

/// The date goes first, so `tea/2024-03-01-index.md` is named for its folder too.
fn file_slug(file: &str) -> &str {
    let (stem, _) = paths::split_extension(paths::name_of(file));
    match NamedDate::strip(stem) {
        "index" => NamedDate::strip(paths::name_of(paths::folder_of(file))),
        name => name,
    }
}

/// Eleventy's `slugify` also spells out `&` and German umlauts.
fn slugify(text: &str) -> String {
    let mut spelled = text.to_owned();
    for (sign, letters) in [
        ("&", " and "),
        ("ä", "ae"),
        ("ö", "oe"),
        ("ü", "ue"),
        ("Ä", "Ae"),
        ("Ö", "Oe"),
        ("Ü", "Ue"),
        ("'s", "s"),
        ("'t", "t"),
        ("’s", "s"),
        ("’t", "t"),
    ] {
        spelled = spelled.replace(sign, letters);
    }
    slug::ascii(&spelled)
}

/// Nothing if that needs the site's code. `file` is the post's path in the input folder.
pub(super) fn expand(template: &str, page: &Page<'_>, file: &str) -> Option<String> {
    let (mut path, mut rest, mut evaluator) = (String::new(), template, Evaluator::default());
    while let Some((before, after)) = rest.split_once("{{") {
        let (expression, after) = after.split_once("}}")?;
        let value = evaluator
            .value(expression, &Variables { page, path: file })
            .ok()?;
        let text = liquid::text(&value);
        // A key that the post lacks may be computed in code.
        if text.is_empty() {
            return None;
        }
        path.extend([before, &text]);
        rest = after;
    }
    (evaluator.unknown_filters.is_empty() && !template.contains("{%")).then(|| path + rest)
}

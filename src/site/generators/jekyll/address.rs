//! A post's address by Jekyll's `permalink`.

use super::config::Jekyll;
use crate::diagnostic::Diagnostic;
use crate::site::conventions::Page;
use crate::site::conventions::addresses::{date_token, expand_tokens, single_slashes};
use crate::syntax::data::Node;
use crate::syntax::date::{NamedDate, Timestamp, TypedDate, Zone};
use crate::syntax::{paths, slug};

#[rustfmt::skip]
const DATE_TOKENS: [(&str, &str); 17] = [
    ("year", "%Y"), ("short_year", "%y"), ("month", "%m"), ("i_month", "%-m"),
    ("short_month", "%b"), ("long_month", "%B"), ("day", "%d"), ("i_day", "%-d"),
    ("y_day", "%j"), ("w_year", "%G"), ("week", "%V"), ("w_day", "%u"),
    ("short_day", "%a"), ("long_day", "%A"), ("hour", "%H"), ("minute", "%M"),
    ("second", "%S"),
];

pub(super) fn usual(site: &Jekyll, page: &Page<'_>) -> Result<String, Diagnostic> {
    let (config, (collection, _)) = (site.config(), site.collection(page.file));
    let style = config.text_at("permalink").unwrap_or("date");
    let rule = match (
        config.text_at(&format!("collections.{collection}.permalink")),
        style,
    ) {
        (Some(rule), _) => rule,
        _ if collection != "posts" && (style == "pretty" || style.ends_with('/')) => {
            "/:collection/:path/"
        }
        _ if collection != "posts" => "/:collection/:path:output_ext",
        (_, "date") => "/:categories/:year/:month/:day/:title:output_ext",
        (_, "pretty") => "/:categories/:year/:month/:day/:title/",
        (_, "ordinal") => "/:categories/:year/:y_day/:title:output_ext",
        (_, "weekdate") => "/:categories/:year/W:week/:short_day/:title:output_ext",
        (_, "none") => "/:categories/:title:output_ext",
        (_, rule) => rule,
    };
    expand(site, rule, page)
}

fn categories(site: &Jekyll, page: &Page<'_>) -> Vec<String> {
    let mut all = site.folders_above_posts(page.file);
    if let Some(many) = page.front.at("categories") {
        all.extend(
            many.as_text()
                .map_or_else(|| many.texts(), |words| words.split_whitespace().collect())
                .into_iter()
                .map(str::to_owned),
        );
    }
    all.extend(
        page.front
            .at("category")
            .map(Node::texts)
            .unwrap_or_default()
            .into_iter()
            .map(str::to_owned),
    );
    all
}

pub(super) fn expand(site: &Jekyll, rule: &str, page: &Page<'_>) -> Result<String, Diagnostic> {
    let (collection, inner) = site.collection(page.file);
    let distinct = |spell: fn(&str) -> String| {
        let mut seen = std::collections::HashSet::new();
        categories(site, page)
            .iter()
            .map(|name| spell(name))
            .filter(|name| seen.insert(name.clone()))
            .collect::<Vec<_>>()
            .join("/")
    };
    let path = expand_tokens(rule, page, |token| match token {
        "title" => Some(slug(page)),
        "slug" => Some(slug::words(&slug(page))),
        "name" => Some(slug::words(paths::name_of(
            paths::split_extension(page.file).0,
        ))),
        "categories" => Some(distinct(str::to_lowercase)),
        "slugified_categories" => Some(distinct(slug::words)),
        "collection" => Some(collection.to_owned()),
        "path" => Some(format!(
            "{}/{}",
            site.folders_above_posts(page.file).join("/"),
            paths::split_extension(inner).0
        )),
        "output_ext" => Some(".html".to_owned()),
        _ => date_token(&DATE_TOKENS, token, date(page)),
    })?;
    Ok(single_slashes(&path.replace("..", "/").replace("./", "")))
}

pub(super) fn slug(page: &Page<'_>) -> String {
    let name =
        NamedDate::strip(paths::name_of(paths::split_extension(page.file).0)).trim_end_matches('.');
    slug::hyphenate(page.slug.unwrap_or(name), |c| {
        slug::is_word_character(c) || "._~!$&'()+,;=@".contains(c)
    })
}

/// Ruby reads an unquoted YAML time that has seconds but no offset as UTC.
pub(super) fn date(page: &Page<'_>) -> Timestamp {
    // Keys such as `created` may date the entry, but Jekyll knows only `date` and the file's name.
    let (name, given) = (paths::name_of(page.file), page.front.text_at("date"));
    let typed = given
        .map(TypedDate::parse)
        .or_else(|| Some(NamedDate::find(name)?.parse(name)));
    let is_yaml_time = given.is_some_and(|text| text.matches(':').count() == 2)
        && page.front.at("date").is_some_and(|node| !node.is_quoted());
    let zone = if is_yaml_time { &Zone::UTC } else { page.zone };
    page.zone.localize(
        typed
            .and_then(|typed| zone.resolve(typed.ok()?))
            .unwrap_or(page.date),
    )
}

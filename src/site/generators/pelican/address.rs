//! An article's slug, and its address by `ARTICLE_URL`.

use super::config::Config;
use crate::site::conventions::Page;
use crate::site::conventions::config_files::computed_by_code;
use crate::syntax::date::NamedDate;
use crate::syntax::paths;

/// The fields of a rule that every article has.
const FIELDS: [&str; 9] = [
    "slug",
    "lang",
    "category",
    "author",
    "path",
    "date",
    "date.year",
    "date.month",
    "date.day",
];

pub(super) fn address(config: &Config, page: &Page<'_>) -> String {
    let default_language = config.text("DEFAULT_LANG");
    let language = page.front.text_at("lang");
    let is_translation = match (language, default_language) {
        (Some(own), Some(default)) => !own.eq_ignore_ascii_case(default),
        (Some(_), None) => page.other_language.is_some(),
        (None, _) => false,
    };
    let rule = if is_translation {
        config
            .text("ARTICLE_LANG_URL")
            .unwrap_or("{slug}-{lang}.html")
    } else {
        config.text("ARTICLE_URL").unwrap_or("{slug}.html")
    };
    let mut path = String::from("/");
    for (literal, field) in pieces(rule) {
        let (name, format) = field.split_once(':').unwrap_or((field, ""));
        let date = |format| page.date.format(format).unwrap_or_default();
        path.push_str(literal);
        path += &match name {
            "" => String::new(),
            "slug" => slug(config, page),
            "lang" => language.or(default_language).unwrap_or("en").to_lowercase(),
            "category" => slugify(config, category(config, page)),
            "author" => slugify(config, author(config, page)),
            "path" => in_content(config, page).to_owned(),
            "date" => date(format),
            "date.year" => date("%Y"),
            "date.month" => date("%-m"),
            "date.day" => date("%-d"),
            _ => page.front.text_at(name).unwrap_or("").to_owned(),
        };
    }
    path
}

/// Each stretch of a Python format string, and the field after it.
fn pieces(rule: &str) -> impl Iterator<Item = (&str, &str)> {
    rule.split('}')
        .map(|piece| piece.split_once('{').unwrap_or((piece, "")))
}

/// Why [`address`] may not be the site's.
pub(super) fn doubt(config: &Config) -> Option<String> {
    let settings = ["ARTICLE_URL", "SLUGIFY_SOURCE", "FILENAME_METADATA"];
    if let Some(name) = settings.into_iter().find(|name| config.is_computed(name)) {
        return Some(computed_by_code(name));
    }
    let rule = config.text("ARTICLE_URL");
    if rule.is_none() && config.imports_settings() {
        return Some("the site's configuration imports settings from another file".to_owned());
    }
    let mut names = pieces(rule.unwrap_or("")).filter_map(|(_, field)| field.split(':').next());
    let sets_fields = |name| {
        let pattern = config.text(name).unwrap_or("");
        pattern.contains("<slug>") || pattern.contains("<category>")
    };
    let setting = if names.any(|name| !name.is_empty() && !FIELDS.contains(&name)) {
        "ARTICLE_URL"
    } else if sets_fields("FILENAME_METADATA") && slug_in_name(config).is_none() {
        "FILENAME_METADATA"
    } else if sets_fields("PATH_METADATA") {
        "PATH_METADATA"
    } else if config.get("SLUG_REGEX_SUBSTITUTIONS").is_some() {
        "SLUG_REGEX_SUBSTITUTIONS"
    } else {
        return None;
    };
    Some(format!("atomgen cannot follow the site's `{setting}`"))
}

/// The usual patterns of `FILENAME_METADATA` that give a slug.
enum SlugInName {
    Whole,
    AfterDate,
}

fn slug_in_name(config: &Config) -> Option<SlugInName> {
    let (before, after) = config.text("FILENAME_METADATA")?.split_once("(?P<slug>")?;
    if !matches!(after, ".*)" | ".+)") {
        return None;
    }
    match before.strip_prefix("(?P<date>") {
        Some(date) if !date.contains("(?P<") => Some(SlugInName::AfterDate),
        None if before.is_empty() => Some(SlugInName::Whole),
        _ => None,
    }
}

pub(super) fn slug(config: &Config, page: &Page<'_>) -> String {
    if let Some(slug) = page.slug {
        return slug.to_owned();
    }
    let (name, _) = paths::split_extension(paths::name_of(page.file));
    let undated = NamedDate::strip(name);
    match slug_in_name(config) {
        Some(SlugInName::Whole) => name.to_owned(),
        Some(SlugInName::AfterDate) if undated != name => undated.to_owned(),
        _ if config.text("SLUGIFY_SOURCE") == Some("basename") => slugify(config, name),
        _ => slugify(config, &without_tags(page.title)),
    }
}

fn in_content<'a>(config: &Config, page: &Page<'a>) -> &'a str {
    paths::strip_folder(page.file, &config.content).unwrap_or(page.file)
}

fn category<'a>(config: &'a Config, page: &Page<'a>) -> &'a str {
    let folder = paths::name_of(paths::folder_of(in_content(config, page)));
    match page.front.text_at("category") {
        Some(own) => own,
        None if !folder.is_empty() && config.flag("USE_FOLDER_AS_CATEGORY") != Some(false) => {
            folder
        }
        None => config.text("DEFAULT_CATEGORY").unwrap_or("misc"),
    }
}

fn author<'a>(config: &'a Config, page: &Page<'a>) -> &'a str {
    let first = |list: &'a str| {
        list.split(if list.contains(';') { ';' } else { ',' })
            .next()
    };
    let listed = page.front.text_at("authors").and_then(first);
    let own = page.front.text_at("author").or(listed);
    own.or(config.text("AUTHOR")).unwrap_or("")
}

/// Transliterates, drops punctuation, and makes one hyphen of each run of spaces and hyphens.
pub(super) fn slugify(config: &Config, text: &str) -> String {
    let mut plain = text.replace(|c: char| c > '\u{1f000}' && !c.is_alphanumeric(), "");
    if config.flag("SLUGIFY_USE_UNICODE") != Some(true) {
        plain = deunicode::deunicode_with_tofu(&plain, "");
    }
    if config.flag("SLUGIFY_PRESERVE_CASE") != Some(true) {
        plain = plain.to_lowercase();
    }
    plain.retain(|c| c.is_alphanumeric() || c.is_whitespace() || c == '_' || c == '-');
    let mut slug = String::new();
    for character in plain.trim().chars() {
        if character != '-' && !character.is_whitespace() {
            slug.push(character);
        } else if !slug.ends_with('-') {
            slug.push('-');
        }
    }
    slug
}

/// Pelican takes anything between angle brackets for a tag.
fn without_tags(title: &str) -> String {
    let kept = title
        .split_inclusive('>')
        .map(|piece| match piece.split_once('<') {
            Some((text, _)) if piece.ends_with('>') => text,
            _ => piece,
        });
    crate::syntax::html::plain_text(&kept.collect::<String>().replace('<', "&lt;"))
}

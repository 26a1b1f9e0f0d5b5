//! Hugo's addresses: `permalinks`, `url`, `slug`, ugly URLs and language prefixes.

use std::borrow::Cow;

use super::config::{Hugo, Spot, targets};
use crate::diagnostic::Diagnostic;
use crate::site::conventions::addresses::{date_token, expand_tokens, single_slashes};
use crate::site::conventions::{Conventions, Page};
use crate::syntax::data::Node;
use crate::syntax::date::NamedDate;
use crate::syntax::{iri, paths, slug};

/// Hugo's own tokens, then the parts of Go's reference time.
#[rustfmt::skip]
const DATE_TOKENS: [(&str, &str); 20] = [
    ("year", "%Y"), ("month", "%m"), ("monthname", "%B"), ("day", "%d"), ("weekday", "%w"), ("weekdayname", "%A"),
    ("yearday", "%-j"), ("2006", "%Y"), ("06", "%y"), ("01", "%m"), ("1", "%-m"), ("Jan", "%b"), ("January", "%B"),
    ("02", "%d"), ("2", "%-d"), ("Mon", "%a"), ("Monday", "%A"), ("15", "%H"), ("04", "%M"), ("05", "%S"),
];

/// What `:default` stands for: `date`, then `publishDate` and `lastmod` with their other names.
#[rustfmt::skip]
const DATE_KEYS: [&str; 6] = ["date", "publishdate", "pubdate", "published", "lastmod", "modified"];

impl Hugo {
    /// Keeps letters, digits and a few other characters. Spaces become one hyphen, and the rest goes.
    pub(super) fn sanitize(&self, text: &str) -> String {
        let text = if self.removes_accents {
            Cow::from(slug::without_accents(text))
        } else {
            text.into()
        };
        let (mut clean, mut after_space) = (String::with_capacity(text.len()), false);
        for (at, character) in text.char_indices() {
            let is_letter = slug::is_word_character(character)
                && (character.is_ascii() || !matches!(character, '²' | '³' | '¹' | '¼'..='¾'));
            let is_escape = character == '%'
                && text
                    .get(at + 1..at + 3)
                    .is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
            if is_letter
                || is_escape
                || matches!(character, '.' | '/' | '_' | '#' | '+' | '~' | '-' | '@')
            {
                if std::mem::take(&mut after_space) && character != '-' {
                    clean.push('-');
                }
                clean.push(character);
            } else if character.is_whitespace() && !clean.is_empty() && !clean.ends_with('-') {
                after_space = true;
            }
        }
        if self.keeps_case {
            clean
        } else if clean.is_ascii() {
            clean.make_ascii_lowercase();
            clean
        } else {
            clean
                .chars()
                .filter_map(|c| c.to_lowercase().next())
                .collect()
        }
    }

    /// In a file's path each space is a hyphen, even beside another, unless the path keeps its case.
    pub(super) fn sanitize_path(&self, path: &str) -> String {
        if self.keeps_case || !path.contains(' ') {
            self.sanitize(path)
        } else {
            self.sanitize(&path.replace(' ', "-"))
        }
    }

    /// Where Hugo takes the date from a file's name, it takes the slug from there too.
    pub(super) fn given_slug<'a>(&'a self, page: &Page<'a>) -> Option<&'a str> {
        page.slug.map(|slug| slug.trim_matches('-')).or_else(|| {
            let name = paths::name_of(self.spot(page.file).page);
            let sources = self.at("frontmatter.date")?.texts();
            let first = sources
                .into_iter()
                .find(|source| self.gives_date(source, page))?;
            let from_name = first.eq_ignore_ascii_case(":filename");
            Some(NamedDate::strip(name)).filter(|rest| from_name && *rest != name)
        })
    }

    /// Whether this item of `frontmatter.date` dates a page whose file has a date in its name.
    fn gives_date(&self, source: &str, page: &Page<'_>) -> bool {
        let has = |key: &&str| page.front.text_at(key).is_some_and(|date| !date.is_empty());
        match source.to_ascii_lowercase().as_str() {
            ":filename" | ":filemodtime" => true,
            ":git" => self.flag("enablegitinfo"),
            ":default" => DATE_KEYS.iter().any(has),
            "publishdate" => DATE_KEYS[1..4].iter().any(has),
            "lastmod" => DATE_KEYS[4..].iter().any(has),
            key => has(&key),
        }
    }

    pub(super) fn address_by_rule(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let spot = self.spot(page.file);
        let section = spot
            .page
            .split_once('/')
            .map_or("", |(section, _)| section)
            .to_lowercase();
        let path = match self.rule(&spot, &section) {
            Some(rule) => self.sanitize(&self.expand(rule, page, &spot)?),
            None => [
                self.sanitize_path(paths::folder_of(spot.page)),
                self.slug(page),
            ]
            .join("/"),
        };
        let ugly = self
            .setting(&spot.language.code, "uglyurls")
            .and_then(|ugly| ugly.as_flag().or_else(|| ugly.get(&section)?.as_flag()));
        let ending = if ugly == Some(true) { ".html" } else { "/" };
        Ok(self.in_language(&[path.trim_end_matches('/'), ending].concat(), &spot))
    }

    pub(super) fn address_from_url(
        &self,
        url: &str,
        page: &Page<'_>,
    ) -> Result<String, Diagnostic> {
        if url.contains("://") {
            return Ok(url.to_owned());
        }
        let spot = self.spot(page.file);
        let pieces = url
            .split("\\:")
            .map(|piece| self.expand(piece, page, &spot));
        let mut path = pieces.collect::<Result<Vec<_>, _>>()?.join(":");
        if !path.ends_with('/') && paths::split_extension(&path).1.is_empty() {
            path.push('/');
        }
        let path = path
            .strip_suffix("index.html")
            .filter(|folder| folder.ends_with('/'))
            .unwrap_or(&path);
        Ok(if url.starts_with('/') {
            single_slashes(path)
        } else {
            self.in_language(path, &spot)
        })
    }

    fn in_language(&self, path: &str, spot: &Spot<'_>) -> String {
        let code = &spot.language.code;
        let own_host = self
            .at(&["languages.", code, ".baseurl"].concat())
            .and_then(Node::as_text);
        match own_host {
            Some(host) if *code != self.languages[0].code => {
                format!(
                    "{}{}",
                    host.trim_end_matches('/'),
                    single_slashes(&format!("/{path}"))
                )
            }
            None if *code != self.languages[0].code
                || self.flag("defaultcontentlanguageinsubdir") =>
            {
                single_slashes(&format!("/{code}/{path}"))
            }
            _ => single_slashes(path),
        }
    }

    fn rule(&self, spot: &Spot<'_>, section: &str) -> Option<&str> {
        let key = if section.is_empty() { "/" } else { section };
        let in_language = ["languages.", &spot.language.code, ".permalinks"].concat();
        let tables: Vec<_> = self
            .all(&in_language)
            .chain(self.all("permalinks"))
            .collect();
        tables.into_iter().find_map(|rules| match rules.is_list() {
            true => rules
                .items()
                .into_iter()
                .find(|rule| targets(*rule, spot))?
                .text_at("pattern"),
            false => rules
                .get("page")
                .and_then(|pages| pages.get(key))
                .or_else(|| rules.get(key))?
                .as_text(),
        })
    }

    fn expand(&self, rule: &str, page: &Page<'_>, spot: &Spot<'_>) -> Result<String, Diagnostic> {
        let (name, given) = (paths::name_of(spot.page), self.given_slug(page));
        let folders: Vec<&str> = paths::folder_of(spot.page)
            .split('/')
            .filter(|folder| !folder.is_empty())
            .collect();
        // A folder below the first is a section only if it has an `_index.md`.
        let is_section = |depth: &usize| {
            let index = format!("/{}/_index.md", folders[..*depth].join("/"));
            *depth == 1
                || page
                    .inherited
                    .iter()
                    .any(|data| data.source.name.ends_with(&index))
        };
        let sections = &folders[..(1..=folders.len()).rfind(is_section).unwrap_or(0)];
        expand_tokens(rule, page, |token| {
            let (token, slice) = token.split_once('[').map_or((token, ":"), |(token, rest)| {
                (token, rest.trim_end_matches(']'))
            });
            let value = match token {
                "title" => page.title.replace('/', "-"),
                "slug" => given.map_or_else(|| page.title.replace('/', "-"), str::to_owned),
                "filename" | "contentbasename" => name.to_owned(),
                "slugorfilename" | "slugorcontentbasename" => given.unwrap_or(name).to_owned(),
                "section" | "sectionslug" => sections.first().copied().unwrap_or("").to_owned(),
                "sections" | "sectionslugs" => sliced(sections, slice).join("/"),
                _ => return date_token(&DATE_TOKENS, token, self.address_date(page)),
            };
            // Hugo reads a token's value back as a query, in which `+` and `%20` are spaces.
            Some(self.sanitize(&iri::decode(&self.sanitize(&value).replace('+', " "))))
        })
    }
}

/// `1:`, `:last`, `last` and the like.
fn sliced<'a>(sections: &'a [&'a str], slice: &str) -> &'a [&'a str] {
    let index = |text: &str| {
        if text == "last" {
            sections.len().checked_sub(1)
        } else {
            text.parse().ok()
        }
    };
    let range = match slice.split_once(':') {
        Some((from, to)) => {
            index(from).unwrap_or(0)..index(to).unwrap_or(sections.len()).min(sections.len())
        }
        None => index(slice).map_or(0..0, |at: usize| at..at.saturating_add(1)),
    };
    sections.get(range).unwrap_or_default()
}

//! The address of a post's page, and a warning where that is only a guess.

use super::dates;
use super::history::History;
use super::post_file::PostFile;
use crate::atom::LanguageTag;
use crate::diagnostic::{Code, Diagnostic, Findings, USE_BUILT_SITE};
use crate::site::conventions::addresses::single_slashes;
use crate::site::conventions::{Address, Page};
use crate::site::settings::Field;
use crate::site::settings::permalink::Permalink;
use crate::syntax::date::{Timestamp, Zone};
use crate::syntax::iri::IriRef;

const LONGEST: usize = 2048;

/// The facts of a post that its address can depend on.
pub(super) fn page<'a>(
    file: &'a PostFile<'a>,
    date: Timestamp,
    title: &'a str,
    language: Option<&'a LanguageTag>,
    findings: &mut Findings,
) -> Page<'a> {
    let site = file.reading.site;
    let site_language = site.language().map_or("en", LanguageTag::as_str);
    Page {
        file: file.path,
        folder: file.folder,
        front: file.front,
        inherited: file.inherited,
        date,
        title,
        slug: file.text(Field::Slug, findings).map(str::trim),
        zone: &site.zone,
        url: &site.url,
        other_language: language
            .map(LanguageTag::as_str)
            .filter(|tag| *tag != site_language),
    }
}

/// Finds one post's address.
pub(super) struct Linker<'a> {
    pub file: &'a PostFile<'a>,
    pub page: &'a Page<'a>,
    /// Its first category.
    pub category: Option<&'a str>,
    pub history: &'a History<'a>,
}

impl Linker<'_> {
    pub(super) fn link(&self, findings: &mut Findings) -> Result<Option<IriRef>, Diagnostic> {
        let reading = self.file.reading;
        let own = reading.conventions.own_address(self.page);
        // The built site settles every doubt, so there the link is only the first place to look.
        if reading.finds_pages() {
            return Ok(self.link_of(self.page, own.ok().flatten()).ok().flatten());
        }
        let own = findings.keep(own).flatten();
        let follows_usual_rule =
            own.is_none() && matches!(reading.settings.permalink, Permalink::Usual);
        let link = self.link_of(self.page, own)?;
        if follows_usual_rule && let Some(doubt) = &reading.settings.link_doubt {
            findings.push(self.guessed(doubt));
        } else if reading.settings.zone_is_unknown && self.depends_on_zone(link.as_ref()) {
            findings.push(self.guessed_day());
        }
        Ok(link)
    }

    fn link_of(&self, page: &Page<'_>, own: Option<Address>) -> Result<Option<IriRef>, Diagnostic> {
        let reading = self.file.reading;
        let (path, query) = match (own, &reading.settings.permalink) {
            (Some(Address::Nowhere), _) | (None, Permalink::None) => return Ok(None),
            (Some(Address::At(path)), _) => (path, String::new()),
            (None, Permalink::Rule(rule)) => rule.expand(page, reading.conventions, self.category),
            (None, Permalink::Usual) => (reading.conventions.address(page)?, String::new()),
        };
        if path.len() + query.len() > LONGEST {
            return Err(self.fault(format!(
                "this post's address is longer than {LONGEST} bytes"
            )));
        }
        let is_full = path.starts_with("http://") || path.starts_with("https://");
        let url = &reading.site.url;
        let mut link = if is_full {
            url.address().join(&path)
        } else {
            Ok(url.below(&single_slashes(&path)))
        };
        if !query.is_empty() {
            link = link.and_then(|link| link.join(&query));
        }
        link.map(Some)
            .map_err(|_| self.fault("this post's address is not valid".into()))
    }

    /// Whether a build on the writer's machine would give another address than one in UTC, as in CI.
    fn depends_on_zone(&self, link: Option<&IriRef>) -> bool {
        let offset = self.page.date.offset_seconds();
        // The offset that a writer types is often an hour off for half of the year.
        let mut offsets = vec![offset, offset + 3600];
        if !is_northern_summer_time(self.page.date) {
            offsets.push(offset - 3600);
        }
        offsets.into_iter().filter_map(Zone::fixed).any(|zone| {
            let Ok(Some(date)) = dates::published(self.file, &zone, self.history) else {
                return false;
            };
            let page = Page {
                date,
                zone: &zone,
                ..*self.page
            };
            let own = self
                .file
                .reading
                .conventions
                .own_address(&page)
                .ok()
                .flatten();
            self.link_of(&page, own)
                .is_ok_and(|other| other.as_ref() != link)
        })
    }

    fn guessed(&self, doubt: &str) -> Diagnostic {
        let message = format!("this post's link is a guess, because {doubt}");
        let help =
            format!("set `permalink` in atomgen.toml to the site's rule, or {USE_BUILT_SITE}");
        Diagnostic::warning("guessed-link", message)
            .in_file(self.file.name())
            .with_help(help)
    }

    fn guessed_day(&self) -> Diagnostic {
        let message = "the day in this post's link depends on the time zone of the machine that builds the site, which was taken to be UTC";
        let help = format!(
            "set `timezone` in the site's configuration or in atomgen.toml, or {USE_BUILT_SITE}"
        );
        Diagnostic::warning(Code::GuessedDay, message)
            .in_file(self.file.name())
            .with_help(help)
    }

    fn fault(&self, message: String) -> Diagnostic {
        let fault = Diagnostic::error("bad-permalink", message)
            .with_help("correct its permalink or its slug");
        self.file.document.source.place(fault, 0)
    }
}

/// From April to September the clocks of North America and Europe are ahead, so a time with one of
/// their summer offsets is not an hour late.
fn is_northern_summer_time(time: Timestamp) -> bool {
    let is_summer = time
        .format("%m")
        .is_some_and(|month| ("04"..="09").contains(&month.as_str()));
    is_summer && matches!(time.offset_seconds() / 3600, -8..=-4 | 1..=3)
}

//! The one place where loose front matter becomes a [`Post`].

use std::collections::HashSet;

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::fingerprint::Fingerprint;
use super::post::{Absence, Post};
use super::reading::Reading;
use super::walk::{Found, is_in_drafts};
use super::{atom_table, load};
use crate::atom::{LanguageTag, Person};
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::{Address, Page};
use crate::site::settings::constructs::read_time;
use crate::site::settings::permalink::{self, Permalink};
use crate::site::settings::{self, Field, Fields};
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::{NamedDate, Timestamp};
use crate::syntax::iri::{self, Id, IriRef};
use crate::syntax::{paths, slug};

pub(super) struct Resolver<'a> {
    pub reading: &'a Reading<'a>,
    pub found: &'a Found<'a>,
    pub document: &'a Document,
    pub inherited: &'a [&'a Document],
    pub front: &'a Layers<'a>,
    pub fields: Fields<'a>,
    pub findings: &'a mut Findings,
}

impl<'a> Resolver<'a> {
    pub(super) fn resolve(mut self) -> Result<Post, Absence> {
        let Reading {
            site,
            conventions,
            settings,
            now,
            drafts,
            ..
        } = *self.reading;
        let file = &*slug::nfc(&self.found.file);
        let table = atom_table::find(self.front);
        let is_draft = self.is_draft();
        if is_draft && !drafts {
            return Err(Absence::Draft);
        }
        atom_table::refuse_dotted_keys(self.document.root()).map_err(|fault| self.fail(fault))?;
        let is_skipped = table
            .and_then(|table| table.get("skip"))
            .map(Node::flag)
            .transpose()
            .map_err(|fault| self.fail(fault))?;
        if is_skipped.unwrap_or_else(|| conventions.hides(self.front)) {
            return Err(Absence::Unlisted);
        }
        if let Some(reason) = conventions.unpublished_because(file) {
            self.findings.push(
                Diagnostic::warning("not-published", format!("left out, because {reason}"))
                    .in_file(file)
                    .with_help("rename it"),
            );
            return Err(Absence::Unusable);
        }
        let published = self.date(table)?;
        if published > now && !is_draft {
            return Err(Absence::Future);
        }
        if self
            .optional_time(Field::Expires)
            .is_some_and(|expiry| expiry <= now)
        {
            return Err(Absence::Expired);
        }

        let (title, body_start) = self.title(table);
        let translation = conventions.translation(file);
        let language = self.language(translation.language.as_deref());
        let site_language = site.language().map_or("en", LanguageTag::as_str);
        let mut categories = conventions.folder_categories(file);
        categories.extend(self.terms(Field::Categories));
        let page = Page {
            file,
            folder: self.found.folder,
            front: self.front,
            inherited: self.inherited,
            date: published,
            title: &title,
            slug: self.text(Field::Slug).map(str::trim),
            zone: &site.zone,
            url: &site.url,
            other_language: language
                .as_ref()
                .map(LanguageTag::as_str)
                .filter(|tag| *tag != site_language),
        };
        let link = self
            .link(&page, categories.first().map(String::as_str))
            .map_err(|fault| self.fail(fault))?;
        let slug = conventions.slug(&page);
        let translation_key = self
            .text(Field::TranslationKey)
            .map(str::to_owned)
            .or(translation.key);
        let mut terms = self.terms(Field::Tags);
        terms.append(&mut categories);
        let mut seen = HashSet::new();
        terms.retain(|term| seen.insert(term.clone()));
        let body = &self.document.source.text[body_start..];
        let summary = self
            .fields
            .all(Field::Summary)
            .find(|node| !matches!(node.as_text(), Some("true" | "false")));
        let mut post = Post {
            file: self.found.file.clone(),
            published,
            updated: self.optional_time(Field::Updated),
            authors: self.authors(),
            terms,
            summary: summary
                .and_then(|node| self.findings.tolerate(node.text()))
                .map(|text| text.trim().to_owned()),
            translation_key: translation_key.or_else(|| {
                conventions
                    .pairs_translations_by_slug()
                    .then(|| slug.clone())
            }),
            image: None,
            math: self
                .fields
                .get(Field::Math)
                .and_then(Node::as_flag)
                .unwrap_or(settings.math),
            given_id: self.given_id(),
            is_draft,
            extras: None,
            fingerprint: Fingerprint::of(&title, body, self.reading.known_sketch),
            file_bytes: self.document.source.text.len(),
            body_start,
            body_digest: xxhash_rust::xxh3::xxh3_128(body.as_bytes()),
            needs_front_matter: table.is_some() || may_read_front_matter(body),
            language,
            link,
            slug,
            title,
        };
        post.image = self.image(post.base(site));
        if let Some(table) = table {
            let page = post.base(site).clone();
            atom_table::apply(
                table,
                &mut post,
                &self.reading.attachments(&self.found.file, &page),
                self.findings,
            );
        }
        if post.authors(site).is_empty() {
            let fault = crate::atom::faults::no_author()
                .with_help("set `author` in atomgen.toml, or in the post's front matter");
            self.findings.push(self.document.source.place(fault, 0));
        }
        Ok(post)
    }

    fn fail(&mut self, fault: Diagnostic) -> Absence {
        self.findings.push(fault);
        Absence::Unusable
    }

    fn text(&mut self, field: Field) -> Option<&'a str> {
        self.findings.tolerate(self.fields.get(field)?.text())
    }

    fn optional_time(&mut self, field: Field) -> Option<Timestamp> {
        let node = self.fields.get(field)?;
        // Docusaurus has `last_update: { date, author }`.
        let node = if node.is_table() {
            node.get("date")?
        } else {
            node
        };
        self.findings
            .tolerate(read_time(node, &self.reading.site.zone))
    }

    fn is_draft(&mut self) -> bool {
        // What cannot be read as "no" must not be published by accident.
        let flagged = self.fields.get(Field::Draft).is_some_and(|node| {
            let flag = node.flag().map_err(|fault| {
                fault.with_help("write true or false; until then the post counts as a draft")
            });
            self.findings.tolerate(flag).unwrap_or(true)
        });
        flagged
            || self.front.flag_at("published") == Some(false)
            || self
                .front
                .text_at("status")
                .is_some_and(|status| status.eq_ignore_ascii_case("draft"))
            || is_in_drafts(&self.found.file)
            || self.reading.conventions.in_draft_section(self.inherited)
    }

    /// From front matter, else the file's path, else the address that its front matter gives.
    fn date(&mut self, table: Option<Node<'_>>) -> Result<Timestamp, Absence> {
        let Reading {
            site, conventions, ..
        } = *self.reading;
        let file = &self.found.file;
        // Eleventy can be told to take a file's time, which would differ between machines.
        let names_file_time = |node: &Node<'_>| {
            node.as_text().is_some_and(|text| {
                ["created", "last modified"]
                    .contains(&text.to_lowercase().trim_start_matches("git "))
            })
        };
        let strongest = conventions.strongest_date_keys();
        let is_strongest = |node: &Node<'_>| {
            strongest
                .iter()
                .any(|key| node.key().eq_ignore_ascii_case(key))
        };
        let given = table
            .and_then(|table| table.get("published"))
            .or_else(|| self.fields.all(Field::Date).find(is_strongest))
            .or_else(|| {
                self.fields
                    .all(Field::Date)
                    .find(|node| !names_file_time(node))
            });
        if let Some(node) = given {
            return read_time(node, &site.zone).map_err(|fault| self.fail(fault));
        }
        let own_addresses = ["path", "permalink", "url"]
            .into_iter()
            .filter_map(|key| self.front.text_at(key));
        let named = [file.as_str()]
            .into_iter()
            .chain(own_addresses)
            .find_map(|path| Some(NamedDate::find(path)?.parse(path)));
        let typed = named.transpose().map_err(|fault| {
            self.fail(
                fault
                    .in_file(file)
                    .with_help("correct the date in its path, or add `date` to its front matter"),
            )
        })?;
        let last_resort = |this: &mut Self| {
            this.optional_time(Field::Updated)
                .filter(|_| conventions.dates_by_last_change())
        };
        typed.and_then(|typed| site.zone.resolve(typed)).or_else(|| last_resort(self)).ok_or_else(|| {
            let warning = Diagnostic::warning("no-date", "left out, because it has no date").in_file(file);
            self.findings.push(
                warning.with_help(
                    "add `date` to its front matter or its name; if it is no post, set `atom: {skip: true}` there",
                ),
            );
            Absence::Unusable
        })
    }

    /// The title, and where the body starts: after the heading, if an opening heading gave the title.
    fn title(&mut self, table: Option<Node<'_>>) -> (String, usize) {
        let start = self.document.body_start;
        let typed = table
            .and_then(|table| table.get("title"))
            .and_then(|title| {
                title
                    .as_text()
                    .or_else(|| title.entries().find_map(Node::as_text))
            });
        if let Some(title) = self.text(Field::Title).or(typed) {
            return (title.trim_end_matches('\n').to_owned(), start);
        }
        let body = self.document.body();
        let _guard = load::lock_if_large(body);
        // Rendering refuses a body that has too many signs.
        if let Some((title, span)) = (!load::has_too_many_signs(body))
            .then(|| first_heading(body))
            .flatten()
        {
            return (
                title,
                if body[..span.start].trim().is_empty() {
                    start + span.end
                } else {
                    start
                },
            );
        }
        let warning = Diagnostic::warning(
            "no-title",
            "this post has no title, so its file name serves as one",
        );
        self.findings.push(
            self.document
                .source
                .place(warning.with_help("add `title` to its front matter"), 0),
        );
        (
            slug::nfc(NamedDate::strip(paths::name_of(paths::page_of(
                &self.found.file,
            ))))
            .replace(['-', '_'], " "),
            start,
        )
    }

    fn language(&mut self, from_path: Option<&str>) -> Option<LanguageTag> {
        let given = self
            .fields
            .get(Field::Language)
            .and_then(|node| self.findings.tolerate(settings::locale(node)));
        given.or_else(|| LanguageTag::from_locale(from_path?).ok())
    }

    fn link(
        &mut self,
        page: &Page<'_>,
        category: Option<&str>,
    ) -> Result<Option<IriRef>, Diagnostic> {
        let Reading {
            site,
            conventions,
            settings,
            ..
        } = *self.reading;
        let address = match (
            self.findings.keep(conventions.own_address(page)).flatten(),
            &settings.permalink,
        ) {
            (Some(Address::Nowhere), _) | (None, Permalink::None) => return Ok(None),
            (Some(Address::At(path)), _) => path,
            (None, Permalink::Rule(rule)) => permalink::expand(rule, page, conventions, category),
            (None, Permalink::Usual) => conventions.address(page)?,
        };
        let fault = |message| {
            self.document.source.place(
                Diagnostic::error("bad-permalink", message)
                    .with_help("correct its permalink or its slug"),
                0,
            )
        };
        match address {
            long if long.len() > 2048 => {
                Err(fault("this post's address is longer than 2048 bytes"))
            }
            full if full.starts_with("http://") || full.starts_with("https://") => site
                .url
                .address()
                .join(&full)
                .map(Some)
                .map_err(|_| fault("this post's address is not valid")),
            path => Ok(Some(site.url.below(&path))),
        }
    }

    fn terms(&mut self, field: Field) -> Vec<String> {
        let taxonomy = if field == Field::Tags {
            "taxonomies.tags"
        } else {
            "taxonomies.categories"
        };
        let others = self
            .front
            .at("taxonomies")
            .filter(|_| field == Field::Tags)
            .into_iter()
            .flat_map(Node::entries);
        let others = others
            .filter(|entry| !["tags", "categories", "authors", "author"].contains(&entry.key()));
        let mut terms = Vec::new();
        for node in self
            .fields
            .all(field)
            .chain(self.front.at(taxonomy))
            .chain(others)
        {
            let is_plural = node.key().ends_with(['s', 'S']);
            match node
                .as_text()
                .and_then(|text| self.reading.conventions.split_terms(text, is_plural))
            {
                Some(listed) => terms.extend(listed),
                // Hexo nests lists for a hierarchy, and Docusaurus has tables with a label.
                None => terms.extend(node.items().into_iter().flat_map(Node::items).filter_map(
                    |item| {
                        self.findings
                            .tolerate(item.get("label").unwrap_or(item).text())
                    },
                )),
            }
        }
        terms
            .into_iter()
            .map(str::trim)
            .filter(|term| !term.is_empty())
            .map(|term| slug::nfc(term).into_owned())
            .collect()
    }

    fn authors(&mut self) -> Vec<Person> {
        let directory = self.reading.site.directory(self.reading.conventions);
        let Some(node) = self
            .fields
            .get(Field::Author)
            .or_else(|| self.front.at("taxonomies.authors"))
        else {
            return Vec::new();
        };
        if node.as_flag().is_some() && !node.is_quoted() {
            return Vec::new();
        }
        let text = node
            .as_text()
            .filter(|_| node.key().eq_ignore_ascii_case("authors"));
        match text.and_then(|text| self.reading.conventions.split_authors(text)) {
            Some(names) => names
                .into_iter()
                .filter_map(|name| directory.named(name, self.findings))
                .collect(),
            None => directory.read(node, self.findings),
        }
    }

    /// Other tools use `id` too, so only an absolute IRI counts.
    fn given_id(&mut self) -> Option<Id> {
        let is_meant = |node: &Node<'_>| {
            node.as_text()
                .is_some_and(|text| iri::scheme_of(text).is_some() && !text.contains(' '))
        };
        self.findings
            .tolerate(self.fields.all(Field::Id).find(is_meant)?.parse())
    }

    fn image(&self, page: &IriRef) -> Option<IriRef> {
        let Reading {
            site, conventions, ..
        } = *self.reading;
        let written = self.fields.all(Field::Image).find_map(|node| {
            let first = node
                .items()
                .into_iter()
                .next()
                .filter(|first| first.as_flag().is_none())?;
            first.as_text().or_else(|| {
                ["path", "src", "url", "image"]
                    .into_iter()
                    .find_map(|key| first.text_at(key))
            })
        })?;
        let reference = conventions.cover(written, &site.url)?;
        page.join(&reference)
            .ok()
            .filter(|address| address.as_str().starts_with("http"))
    }
}

fn first_heading(body: &str) -> Option<(String, std::ops::Range<usize>)> {
    let mut events = Parser::new(body).into_offset_iter();
    let (_, span) = events.find(|(event, _)| matches!(event, Event::Start(Tag::Heading { .. })))?;
    let mut title = String::new();
    for (event, _) in events {
        match event {
            Event::End(TagEnd::Heading(_)) => break,
            Event::Text(text) | Event::Code(text) => title.push_str(&text),
            Event::SoftBreak | Event::HardBreak => title.push(' '),
            _ => {}
        }
    }
    let title = title
        .strip_suffix('}')
        .and_then(|rest| rest.rsplit_once("{#"))
        .map_or(title.as_str(), |(words, _)| words)
        .trim();
    (!title.is_empty()).then(|| (title.to_owned(), span))
}

/// Template tags can, and so can MDX's `{frontmatter.key}`.
fn may_read_front_matter(body: &str) -> bool {
    let bytes = body.as_bytes();
    memchr::memchr_iter(b'{', bytes).any(|at| {
        matches!(bytes.get(at + 1), Some(b'{' | b'%'))
            || bytes[at + 1..].trim_ascii_start().starts_with(b"front")
    })
}

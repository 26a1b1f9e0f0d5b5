//! The one place where loose front matter becomes a [`Post`]. Entry point: [`resolve`].

use std::collections::HashSet;

use super::candidate::Unsettled;
use super::cover::{self, Cover};
use super::fingerprint::Fingerprint;
use super::history::History;
use super::link::{self, Linker};
use super::post::{Absence, Post, Presence};
use super::post_file::PostFile;
use super::{atom_table, dates, labels, pictures, shown_text, title, visibility};
use crate::atom::faults;
use crate::diagnostic::{Code, Diagnostic, Findings};
use crate::site::settings::Field;
use crate::syntax::data::Node;
use crate::syntax::date::Timestamp;
use crate::syntax::html;
use crate::syntax::iri::{self, Id, IriRef};

pub(super) enum Outcome {
    /// It lacks a date only if its built page may give one.
    Post(Box<Unsettled>),
    /// The text names what decided that, such as a key of the front matter.
    LeftOut(Absence, Option<String>),
}

pub(super) fn resolve(
    file: &PostFile<'_>,
    history: &History<'_>,
    findings: &mut Findings,
) -> Result<Outcome, Diagnostic> {
    let reading = file.reading;
    let draft_by = visibility::draft_by(file, findings);
    let is_draft = draft_by.is_some();
    if is_draft && !reading.drafts {
        return Ok(Outcome::LeftOut(Absence::Draft, draft_by));
    }
    if let Some(warning) = visibility::unclear_key(file) {
        return Err(warning);
    }
    atom_table::refuse_dotted_keys(file.document.root())?;
    if let Some(key) = visibility::unlisted_by(file)? {
        return Ok(Outcome::LeftOut(Absence::Unlisted, Some(key)));
    }
    if let Some(reason) = reading.conventions.unpublished_because(file.path) {
        let warning = Diagnostic::warning("not-published", format!("left out, because {reason}"));
        return Err(warning.in_file(file.name()).with_help("rename it"));
    }
    let published = dates::published(file, &reading.site.zone, history)?;
    match published {
        None if !reading.finds_pages() => return Err(dates::missing(file)),
        Some(time) if !reading.has_come(time) && !is_draft => {
            return Ok(Outcome::LeftOut(Absence::Future, None));
        }
        _ => {}
    }
    if dates::has_expired(file, findings) {
        return Ok(Outcome::LeftOut(Absence::Expired, None));
    }

    dates::check_history(file, history, findings);
    let mut post = post(file, published, history, findings)?;
    post.is_draft = is_draft;
    complete(&mut post, file, findings);
    Ok(Outcome::Post(Box::new(post)))
}

/// The post as the keys that all generators share give it.
fn post(
    file: &PostFile<'_>,
    published: Option<Timestamp>,
    history: &History<'_>,
    findings: &mut Findings,
) -> Result<Unsettled, Diagnostic> {
    let (reading, conventions) = (file.reading, file.reading.conventions);
    let categories = labels::categories(file, findings);
    let mut terms = labels::tags(file, findings);
    terms.extend(categories.iter().cloned());
    let mut seen = HashSet::new();
    terms.retain(|term| seen.insert(term.clone()));
    let exposure = visibility::exposure(file, &terms, findings);
    let title = title::read(file, exposure, findings);
    if !title.is_own && !reading.finds_pages() {
        findings.push(title::missing(file));
    }

    let translation = conventions.translation(file.path);
    let language = labels::language(file, translation.language.as_deref(), findings);
    // The link of an undated post is only a first place to look, for which any day will do.
    let day = published.unwrap_or(Timestamp::EPOCH);
    let page = link::page(file, day, &title.text, language.as_ref(), findings);
    let category = categories.first().map(String::as_str);
    let link = Linker {
        file,
        page: &page,
        category,
        history,
    }
    .link(findings)?;
    let slug = conventions.slug(&page);
    let mut translation_key = file
        .text(Field::TranslationKey, findings)
        .map(str::to_owned)
        .or(translation.key);
    if translation_key.is_none() && conventions.pairs_translations_by_slug() {
        translation_key = Some(slug.clone());
    }

    let text = &file.document.source.text;
    let body = &text[title.body_start..];
    let math = file.fields.get(Field::Math).and_then(Node::as_flag);
    Ok(Post {
        file: file.name().to_owned(),
        published,
        updated: dates::updated(file, findings),
        authors: labels::authors(file, findings),
        summary: summary(file, findings),
        image: None,
        has_lost_cover: false,
        math: math.unwrap_or(reading.settings.math),
        given_id: given_id(file, findings),
        is_draft: false,
        expected_link: None,
        presence: Presence::InFeeds,
        extras: None,
        weight: file
            .front
            .at("weight")
            .and_then(|node| node.as_text()?.parse().ok()),
        fingerprint: Fingerprint::of(&title.text, body, reading.known_sketch),
        file_bytes: text.len(),
        body_start: title.body_start,
        body_digest: xxhash_rust::xxh3::xxh3_128(body.as_bytes()),
        needs_front_matter: file.atom.is_some()
            || file.front.at("excerpt_separator").is_some()
            || may_read_front_matter(body),
        has_own_title: title.is_own,
        title: shown_text::of(title.text, title.markup),
        terms,
        translation_key,
        exposure,
        language,
        link,
        slug,
    })
}

/// Adds the values that are relative to the post's page, and then applies its `atom` table.
fn complete(post: &mut Unsettled, file: &PostFile<'_>, findings: &mut Findings) {
    let site = file.reading.site;
    if let Some(table) = file.atom {
        let page = post.base(site).clone();
        atom_table::apply(
            table,
            post,
            &file.reading.attachments(file.name(), &page),
            findings,
        );
    }
    if let Some(prefix) = pictures::prefix(file.front, &file.reading.folders.rules.pictures) {
        post.extras.get_or_insert_default().picture_prefix = Some(prefix);
        post.needs_front_matter = true;
    }
    match cover::read(file, post, findings) {
        Cover::None => {}
        Cover::At(address) => post.image = Some(address),
        Cover::Lost => post.has_lost_cover = true,
    }
    if let Some(address) = external_url(file, findings) {
        post.extras.get_or_insert_default().external_url = Some(address);
    }
    post.updated = post
        .updated
        .and_then(|time| dates::unless_far_ahead(file, time, findings));
    // The built site names an author or gives its title for one, and the hook then needs none.
    if post.authors(site).is_empty() && !file.reading.finds_pages() {
        let help = "set `author` in atomgen.toml, or in the post's front matter";
        findings.push(
            file.document
                .source
                .place(faults::no_author().with_help(help), 0),
        );
    }
}

fn summary(file: &PostFile<'_>, findings: &mut Findings) -> Option<String> {
    // `excerpt: false` turns the excerpt off, and is not its text.
    let is_text = |node: &Node<'_>| !matches!(node.as_text(), Some("true" | "false"));
    let node = file.fields.all(Field::Summary).find(is_text)?;
    let text = findings.tolerate(node.text())?;
    let markup = if node.key().eq_ignore_ascii_case("description") {
        file.reading.settings.markup.description
    } else {
        file.reading.settings.markup.summary
    };
    Some(shown_text::of(text.trim().to_owned(), markup))
}

/// Other tools use `id` too, so only an absolute IRI counts.
fn given_id(file: &PostFile<'_>, findings: &mut Findings) -> Option<Id> {
    let is_meant = |node: &Node<'_>| {
        node.as_text()
            .is_some_and(|text| iri::scheme_of(text).is_some() && !text.contains(' '))
    };
    findings.tolerate(file.fields.all(Field::Id).find(is_meant)?.parse())
}

/// The page that a link post is about.
fn external_url(file: &PostFile<'_>, findings: &mut Findings) -> Option<IriRef> {
    let node = file
        .fields
        .all(Field::ExternalUrl)
        .find(|node| node.as_flag().is_none())?;
    let written = findings.tolerate(node.text())?;
    let address = file.reading.site.url.address().join(written.trim()).ok();
    let address =
        address.filter(|address| html::is_safe_address(address.as_str(), html::Usage::Link));
    let help = "write the full address of a web page";
    findings.tolerate(
        address.ok_or_else(|| node.error(Code::BadValue, "this is no address of a page", help)),
    )
}

/// Whether rendering `body` may read the front matter, as template tags and MDX's
/// `{frontmatter.key}` do.
fn may_read_front_matter(body: &str) -> bool {
    let bytes = body.as_bytes();
    memchr::memchr_iter(b'{', bytes).any(|at| {
        matches!(bytes.get(at + 1), Some(b'{' | b'%'))
            || bytes[at + 1..].trim_ascii_start().starts_with(b"front")
    })
}

//! The HTML pages: `feed.html` for visitors, and the preview for the writer.

use minijinja::{Value, context};

use crate::atom::{Content, Entry, TextBody};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits;
use crate::posts::{Post, Reading};
use crate::publish::plan::PlannedFeed;
use crate::site::settings::Settings;
use crate::syntax::html::{self, Cleaning};
use crate::syntax::source::Source;
use crate::syntax::template::Template;
use crate::syntax::{iri, xml};

/// How many entries the page for visitors lists.
pub(in crate::publish) const LATEST: usize = 10;
/// Shows that atomgen's own template made the file.
pub(in crate::publish) const MARK: &str = "<meta name=\"generator\" content=\"atomgen\">";

fn render(
    own: Option<&Template>,
    name: &str,
    built_in: &str,
    settings: &Settings,
    context: Value,
) -> Result<String, Diagnostic> {
    let is_secret = settings.protection.encryption.is_some() && name == "feed.html";
    let site = context! {
        title => if is_secret { settings.site.url.host().to_owned() } else { settings.site.title.plain().into_owned() },
        subtitle => settings.site.metadata.subtitle.as_ref().filter(|_| !is_secret).map(|text| text.plain().into_owned()).unwrap_or_default(),
        language => settings.site.language().map_or("", |tag| tag.as_str()),
        url => settings.site.url.as_str(),
        feed_url => settings.site.url.below(&settings.feed.path).to_string(),
    };
    let context = context! { site, style => Value::from_safe_string(include_str!("../../../templates/page.css").trim().into()), ..context };
    let page = match own {
        Some(template) => template.render_up_to(context, limits::PAGE_BYTES)?,
        None => Template::compile(Source::new(name, built_in.to_owned()))?
            .render_up_to(context, limits::PAGE_BYTES)?,
    };
    Ok(format!("{}\n", xml::without_forbidden(page.trim_end())))
}

fn without_trailing_blanks(page: &str) -> String {
    page.lines()
        .flat_map(|line| [line.trim_end(), "\n"])
        .collect()
}

/// What both pages show of an entry.
pub(in crate::publish) fn card(entry: &Entry, post: &Post) -> Value {
    const EXCERPT: usize = 200;
    let words = match (&entry.summary, &entry.content) {
        (Some(summary), _) => summary.plain().into_owned(),
        (None, Some(Content::Html(markup))) => html::plain_text(markup),
        (None, Some(Content::Xhtml(markup))) => html::plain_text(markup.as_str()),
        _ => String::new(),
    };
    let mut excerpt = words
        .split_whitespace()
        .take(EXCERPT)
        .collect::<Vec<_>>()
        .join(" ");
    if let Some((end, _)) = excerpt.char_indices().nth(EXCERPT) {
        excerpt.truncate(excerpt[..end].rfind(' ').unwrap_or(end));
        excerpt.push('…');
    }
    context! {
        title => entry.title.plain().into_owned(),
        url => post.link.as_ref().map_or("", |link| link.as_str()),
        date => post.published.day(),
        language => entry.common.lang.as_ref().map_or("", |tag| tag.as_str()),
        authors => entry.authors.iter().map(|author| Value::from(author.name.as_str())).collect::<Value>(),
        tags => entry.categories.iter().map(|category| Value::from(category.label.as_deref().unwrap_or(&category.term))).collect::<Value>(),
        excerpt,
    }
}

pub(in crate::publish) fn feed_page(
    settings: &Settings,
    feeds: &[&PlannedFeed],
    cards: Vec<Value>,
) -> Result<String, Diagnostic> {
    let encrypted = settings.protection.encryption.is_some();
    let further = feeds.iter().skip(1).filter(|_| !encrypted);
    let feeds: Value = further.map(|feed| context! { title => feed.head.title.plain().into_owned(), url => settings.site.url.below(&feed.path).to_string() }).collect();
    let context =
        context! { entries => if encrypted { Vec::new() } else { cards }, feeds, encrypted };
    render(
        settings.templates.page.as_ref(),
        "feed.html",
        include_str!("../../../templates/feed.html"),
        settings,
        context,
    )
    .map(|page| without_trailing_blanks(&page))
}

fn finding(diagnostic: &Diagnostic) -> Value {
    context! {
        severity => diagnostic.severity().to_string(),
        message => diagnostic.message(),
        help => diagnostic.help().unwrap_or(""),
        file => diagnostic.file().unwrap_or(""),
        line => diagnostic.position().map_or(0, |position| position.line),
    }
}

/// The entry as a reader shows it, which cleans it whatever the feed's settings are.
fn reading_view(entry: &Entry, post: &Post, reading: Reading<'_>) -> String {
    let markup = match (
        &entry.content,
        entry.summary.as_ref().map(|summary| &summary.body),
    ) {
        (Some(Content::Html(markup)), _) | (None, Some(TextBody::Html(markup))) => markup.clone(),
        (Some(Content::Xhtml(markup)), _) | (None, Some(TextBody::Xhtml(markup))) => {
            markup.as_str().to_owned()
        }
        (Some(Content::Text(text) | Content::OtherText(_, text)), _) => {
            format!("<pre>{}</pre>", xml::escaped(text))
        }
        _ => entry
            .summary
            .as_ref()
            .map(|summary| format!("<p>{}</p>", xml::escaped(&summary.plain())))
            .unwrap_or_default(),
    };
    let resolve = |reference: &str| iri::resolve(post.base(reading.site).as_str(), reference);
    let cleaning = Cleaning {
        resolve: &resolve,
        sanitize: true,
        xhtml: false,
        summary: false,
        own_break: None,
    };
    // A draft's pictures are not on the site yet, so the page carries them itself.
    let with_picture = |piece: &str| {
        let (address, rest) = piece.split_once('"')?;
        Some(format!("{}\"{rest}", reading.picture(post, address)?))
    };
    let clean = html::clean(&markup, cleaning).markup;
    let mut pieces = clean.split(" src=\"");
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |page, piece| {
        page + " src=\"" + with_picture(piece).as_deref().unwrap_or(piece)
    })
}

pub(crate) fn preview(
    settings: &Settings,
    reading: Reading<'_>,
    entries: &[(Entry, &Post)],
    diagnostics: &[Diagnostic],
) -> Result<String, Diagnostic> {
    let shown = |(entry, post): &(Entry, &Post)| {
        let enclosures = entry
            .links
            .iter()
            .filter(|link| link.relation() == "enclosure");
        context! {
            file => post.file.as_str(),
            draft => post.is_draft,
            content => Value::from_safe_string(reading_view(entry, post, reading)),
            enclosures => enclosures.map(|link| Value::from(link.href.as_str())).collect::<Value>(),
            findings => diagnostics.iter().filter(|found| found.file() == Some(&post.file)).map(finding).collect::<Value>(),
            ..card(entry, post)
        }
    };
    let files: std::collections::HashSet<&str> =
        entries.iter().map(|(_, post)| post.file.as_str()).collect();
    let others = diagnostics
        .iter()
        .filter(|found| !found.file().is_some_and(|file| files.contains(file)));
    let context = context! { entries => entries.iter().map(shown).collect::<Value>(), findings => others.map(finding).collect::<Value>() };
    render(
        settings.templates.preview.as_ref(),
        "preview.html",
        include_str!("../../../templates/preview.html"),
        settings,
        context,
    )
}

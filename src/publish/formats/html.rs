//! `feed.html`, the page for visitors, and what the other pages share with it.

use std::borrow::Cow;

use minijinja::{Value, context};

use super::feed_format::content_html;
use crate::atom::{Category, Content, Entry, TextBody};
use crate::built::feeds::XML_MARK;
use crate::diagnostic::{Diagnostic, limits};
use crate::posts::Post;
use crate::publish::planned_feed::{Plan, PlannedFeed};
use crate::site::settings::SiteInfo;
use crate::syntax::source::Source;
use crate::syntax::template::Template;
use crate::syntax::{html, xml};

/// Shows that atomgen's own template made the file.
pub(crate) const MARK: &str = "<meta name=\"generator\" content=\"atomgen\">";

/// Whether atomgen wrote this page. One from a user's template may have its mark at the end.
pub(crate) fn is_ours(page: &[u8]) -> bool {
    memchr::memmem::find(page, MARK.as_bytes()).is_some()
        || page.trim_ascii_end().ends_with(XML_MARK.as_bytes())
}

/// `page`, with a mark by which the next build knows it for ours.
pub(in crate::publish) fn marked(mut page: String) -> String {
    if !is_ours(page.as_bytes()) {
        page.extend([XML_MARK, "\n"]);
    }
    page
}

const FEED_PAGE: BuiltIn = BuiltIn {
    name: "feed.html",
    text: include_str!("../../../templates/feed.html"),
};
const STYLE: &str = include_str!("../../../templates/page.css");

/// A template in the binary.
pub(in crate::publish) struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
}

impl BuiltIn {
    /// Renders the user's `own` template in its place, if there is one.
    pub(in crate::publish) fn render(
        &self,
        own: Option<&Template>,
        variables: Value,
    ) -> Result<String, Diagnostic> {
        let variables = context! { style => style(), ..variables };
        let template = match own {
            Some(template) => template,
            None => &Template::compile(Source::new(self.name, self.text.to_owned()))?,
        };
        let page = template.render_up_to(variables, limits::PAGE_BYTES)?;
        Ok(format!("{}\n", xml::without_forbidden(page.trim_end())))
    }
}

pub(in crate::publish) fn style() -> Value {
    Value::from_safe_string(STYLE.trim().into())
}

/// The variable `site`.
pub(in crate::publish) fn site_variable(site: &SiteInfo, feed_path: &str) -> Value {
    let subtitle = site.metadata.subtitle.as_ref();
    context! {
        title => site.title.plain().into_owned(),
        subtitle => subtitle.map(|text| text.plain().into_owned()).unwrap_or_default(),
        language => site.language().map_or("", |tag| tag.as_str()),
        url => site.url.as_str(),
        feed_url => site.url.below(feed_path).to_string(),
    }
}

/// What both pages show of an entry.
pub(in crate::publish) fn card(entry: &Entry, post: &Post) -> Value {
    context! {
        title => entry.title.plain().into_owned(),
        url => post.link.as_ref().map_or("", |link| link.as_str()),
        date => post.published.day(),
        language => entry.common.lang.as_ref().map_or("", |tag| tag.as_str()),
        authors => authors(entry),
        tags => tags(entry),
        excerpt => excerpt(entry),
    }
}

pub(in crate::publish) fn authors(entry: &Entry) -> Value {
    entry
        .authors
        .iter()
        .map(|author| author.name.as_str())
        .collect()
}

pub(in crate::publish) fn tags(entry: &Entry) -> Value {
    let label =
        |category: &Category| Value::from(category.label.as_deref().unwrap_or(&category.term));
    entry.categories.iter().map(label).collect()
}

/// The entry's summary as HTML. It is empty if there is none.
pub(in crate::publish) fn summary(entry: &Entry) -> Cow<'_, str> {
    match entry.summary.as_ref().map(|summary| &summary.body) {
        Some(TextBody::Html(markup)) => markup.into(),
        Some(TextBody::Xhtml(markup)) => markup.as_str().into(),
        Some(TextBody::Plain(words)) => format!("<p>{}</p>", xml::escaped(words)).into(),
        None => "".into(),
    }
}

/// What a reader shows as the entry's text.
pub(in crate::publish) fn content_or_summary(entry: &Entry) -> Cow<'_, str> {
    content_html(entry).unwrap_or_else(|| summary(entry))
}

pub(in crate::publish) fn excerpt(entry: &Entry) -> String {
    const CHARACTERS: usize = 200;
    let text = match (&entry.summary, &entry.content) {
        (Some(summary), _) => summary.plain().into_owned(),
        (None, Some(Content::Html(markup))) => html::plain_text(markup),
        (None, Some(Content::Xhtml(markup))) => html::plain_text(markup.as_str()),
        _ => String::new(),
    };
    let words: Vec<&str> = text.split_whitespace().take(CHARACTERS).collect();
    let mut excerpt = words.join(" ");
    if let Some((end, _)) = excerpt.char_indices().nth(CHARACTERS) {
        excerpt.truncate(excerpt[..end].rfind(' ').unwrap_or(end));
        excerpt.push('…');
    }
    excerpt
}

pub(in crate::publish) fn feed_page(
    site: &SiteInfo,
    own: Option<&Template>,
    plan: &Plan,
    cards: Vec<Value>,
    is_encrypted: bool,
) -> Result<String, Diagnostic> {
    let address = |path: &Option<String>| match path {
        Some(path) => site.url.below(path).to_string(),
        None => String::new(),
    };
    let listed = |feed: &PlannedFeed| {
        context! {
            title => feed.head.title.plain().into_owned(),
            url => site.url.below(&feed.path).to_string(),
            rss_url => address(&feed.rss),
            json_url => address(&feed.json),
        }
    };
    let (entries, feeds) = if is_encrypted {
        (Vec::new(), Vec::new())
    } else {
        (cards, plan.further.iter().map(listed).collect())
    };
    let mut about_site = site_variable(site, &plan.main.path);
    if is_encrypted {
        // The title is as secret as the rest of the feed.
        about_site = context! { title => site.url.host(), subtitle => "", ..about_site };
    }
    let site = context! {
        rss_url => address(&plan.main.rss),
        json_url => address(&plan.main.json),
        ..about_site
    };
    let variables = context! { site, entries, feeds, encrypted => is_encrypted };
    let page = FEED_PAGE.render(own, variables)?;
    let lines = page.lines().flat_map(|line| [line.trim_end(), "\n"]);
    Ok(marked(lines.collect()))
}

//! The template of the pages, and the variables that it gets.

use std::borrow::Cow;

use minijinja::{Value, context};

use super::addresses::FromPage;
use crate::atom::{Content, Link};
use crate::diagnostic::{Diagnostic, limits};
use crate::posts::{Exposure, Post};
use crate::publish::formats::{FeedEntry, html};
use crate::publish::planned_feed::Plan;
use crate::site::settings::{FeedSettings, PAGE_PATH, SiteInfo};
use crate::syntax::source::Source;
use crate::syntax::template::Template;
use crate::syntax::xml;

const TEMPLATE: &str = include_str!("../../../templates/site.html");

/// A post as the home page lists it.
pub(super) struct Listed {
    pub title: String,
    pub excerpt: String,
}

enum Chosen<'a> {
    Own(&'a Template),
    BuiltIn(Box<Template>),
}

pub(super) struct View<'a> {
    site: &'a SiteInfo,
    template: Chosen<'a>,
    /// The variables `style` and `site`, which are the same on every page.
    style: Value,
    about_site: Value,
    /// Where a visitor goes to subscribe.
    subscribe: String,
}

impl<'a> View<'a> {
    pub(super) fn new(
        site: &'a SiteInfo,
        own: Option<&'a Template>,
        plan: &Plan,
        settings: &FeedSettings,
    ) -> Result<Self, Diagnostic> {
        let built_in = || Template::compile(Source::new("site.html", TEMPLATE.to_owned()));
        let address =
            |path: &Option<String>| path.as_ref().map(|path| site.url.below(path).to_string());
        let rights = site.metadata.rights.as_ref();
        let subscribe = if settings.page {
            PAGE_PATH
        } else {
            &plan.main.path
        };
        Ok(Self {
            site,
            template: match own {
                Some(own) => Chosen::Own(own),
                None => Chosen::BuiltIn(Box::new(built_in()?)),
            },
            style: html::style(),
            about_site: context! {
                rss_url => address(&plan.main.rss),
                json_url => address(&plan.main.json),
                rights => rights.map(|text| text.plain().into_owned()),
                ..html::site_variable(site, &plan.main.path)
            },
            subscribe: site.url.below(subscribe).to_string(),
        })
    }

    /// `content` is the post's body, with its addresses made relative.
    pub(super) fn post_page(
        &self,
        post: &Post,
        shown: &FeedEntry,
        content: String,
        from_page: &FromPage<'_>,
    ) -> Result<String, Diagnostic> {
        let entry = &shown.entry;
        let links = |relation: &'static str| {
            entry
                .links
                .iter()
                .filter(move |link| link.relation() == relation)
        };
        let attachment = |link: &Link| {
            let (url, name) = (link.href.as_str(), link.title.as_deref());
            context! {
                url => from_page.relative(url),
                title => name.unwrap_or_else(|| url.rsplit('/').next().unwrap_or(url)),
                type => link.media_type.as_ref().map_or("", |kind| kind.as_str()),
            }
        };
        let mut attachments: Vec<Value> = links("enclosure").map(attachment).collect();
        if let Some(Content::OutOfLine(address, ..)) = &entry.content {
            attachments.push(attachment(&Link::new(address.clone())));
        }
        let (date, updated) = (post.published.day(), entry.updated.day());
        let post = context! {
            title => entry.title.plain().into_owned(),
            url => post.link.as_ref().map(|link| link.as_str()),
            entry_url => links("self").next().map(|link| link.href.as_str()),
            updated => if updated == date { "" } else { &updated },
            date,
            language => entry.common.lang.as_ref().map_or("", |tag| tag.as_str()),
            authors => html::authors(entry),
            tags => html::tags(entry),
            summary => entry.summary.as_ref().map(|_| html::excerpt(entry)),
            image => shown.cover.as_ref().map(|cover| cover.as_str()),
            external_url => shown.external_url.as_ref().map(|address| address.as_str()),
            content => Value::from_safe_string(self.without_trailing_blanks(content)),
            attachments,
            locked => post.exposure == Exposure::Protected,
            draft => post.is_draft,
        };
        self.render(post, Value::UNDEFINED, from_page)
    }

    pub(super) fn home_page<'p>(
        &self,
        posts: impl Iterator<Item = (&'p Post, Listed)>,
        from_page: &FromPage<'_>,
    ) -> Result<String, Diagnostic> {
        let listed = |(post, Listed { title, excerpt }): (&Post, Listed)| {
            context! {
                title,
                excerpt,
                url => post.link.as_ref().map(|link| from_page.relative(link.as_str())),
                date => post.published.day(),
                draft => post.is_draft,
            }
        };
        self.render(Value::UNDEFINED, posts.map(listed).collect(), from_page)
    }

    fn render(
        &self,
        post: Value,
        entries: Value,
        from_page: &FromPage<'_>,
    ) -> Result<String, Diagnostic> {
        let (home, icon) = (self.site.url.as_str(), self.site.metadata.icon.as_ref());
        let variables = context! {
            post,
            entries,
            site => self.about_site.clone(),
            style => self.style.clone(),
            root => from_page.root(),
            home => from_page.relative(home),
            icon => icon.map(|icon| from_page.relative(icon.as_str())),
            subscribe => from_page.relative(&self.subscribe),
        };
        let template = match &self.template {
            Chosen::Own(template) => template,
            Chosen::BuiltIn(template) => &**template,
        };
        let mut page = template.render_up_to(variables, limits::PAGE_BYTES)?;
        if let Cow::Owned(clean) = xml::without_forbidden(&page) {
            page = clean;
        }
        page.truncate(page.trim_end().len());
        page.push('\n');
        Ok(html::marked(page))
    }

    /// A hook that strips blanks from the ends of lines would change code, and make the page stale.
    fn without_trailing_blanks(&self, content: String) -> String {
        let ends_in_blank = |at: usize| content[..at].ends_with([' ', '\t']);
        // In a script, which only an uncleaned body can have, a reference is not read.
        if !self.site.sanitize || !memchr::memchr_iter(b'\n', content.as_bytes()).any(ends_in_blank)
        {
            return content;
        }
        content.replace(" \n", "&#32;\n").replace("\t\n", "&#9;\n")
    }
}

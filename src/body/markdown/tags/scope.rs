//! The variables that a post's templates can see: their own, `site`, `page` and the data files.

use std::cell::Cell;
use std::collections::HashMap;

use super::context::{Markdownify, TagContext};
use super::template_files::Data;
use crate::syntax::iri::SiteUrl;
use crate::syntax::liquid::{self, Scope, Value, ValueCow};
use crate::syntax::paths;

/// The members of `site` and of `page` that a generator works out from the whole site.
const OF_WHOLE_SITE: [&str; 11] = [
    "categories",
    "collections",
    "documents",
    "github",
    "html_pages",
    "pages",
    "posts",
    "related_posts",
    "static_files",
    "tags",
    "time",
];
#[rustfmt::skip]
const OF_BUILT_PAGE: [&str; 11] = [
    "assets", "collection", "content", "dir", "excerpt", "id", "last_modified_at", "next",
    "previous", "relative_path", "toc",
];

pub(super) struct Variables<'a> {
    context: &'a TagContext<'a>,
    markdownify: Markdownify<'a>,
    pub own: Own,
    /// A variable that was asked for, and whose value only the generator knows.
    pub unknowable: Cell<Option<String>>,
}

/// What the templates have set.
#[derive(Default)]
pub(super) struct Own {
    /// For each name its values, innermost last.
    values: HashMap<String, Vec<Value>>,
    /// The names of the open loops and includes.
    locals: Vec<String>,
}

impl Own {
    fn get(&self, name: &str) -> Option<&Value> {
        self.values.get(name)?.last()
    }

    /// Whether `expression` starts with one of them.
    pub(super) fn starts(&self, expression: &str) -> bool {
        let name = expression.split([' ', '.', '|', '[']).next();
        name.is_some_and(|name| self.get(name).is_some())
    }

    pub(super) fn assign(&mut self, name: &str, value: Value) {
        let values = self.values.entry(name.to_owned()).or_default();
        values.pop();
        values.push(value);
    }

    /// Returns what to give to [`Self::leave`].
    pub(super) fn enter(&mut self, locals: impl IntoIterator<Item = (String, Value)>) -> usize {
        let outer = self.locals.len();
        for (name, value) in locals {
            self.values.entry(name.clone()).or_default().push(value);
            self.locals.push(name);
        }
        outer
    }

    pub(super) fn leave(&mut self, outer: usize) {
        for name in self.locals.drain(outer..) {
            self.values.entry(name).or_default().pop();
        }
    }
}

pub(super) fn string(text: &str) -> Value {
    Value::scalar(text.to_owned())
}

impl<'a> Variables<'a> {
    pub(super) fn new(context: &'a TagContext<'a>, markdownify: Markdownify<'a>) -> Self {
        Self {
            context,
            markdownify,
            own: Own::default(),
            unknowable: Cell::new(None),
        }
    }

    fn site(&self, key: &str) -> Option<Value> {
        let TagContext {
            site, conventions, ..
        } = *self.context;
        let own = || conventions.site_value(key).map(liquid::from_node);
        let baseurl = conventions
            .site_value("baseurl")
            .and_then(|node| node.as_text());
        match key {
            "url" if baseurl.is_some_and(|base| base.len() > 1) => Some(string(site.url.origin())),
            "url" | "base_url" => Some(string(site.url.as_str().trim_end_matches('/'))),
            "baseurl" => Some(string(site.url.base_path())),
            "root" => Some(string(&site.url.rooted(""))),
            "title" => own().or_else(|| Some(string(&site.title.plain()))),
            "author" => {
                own().or_else(|| Some(string(site.metadata.authors.first()?.name.as_str())))
            }
            _ => own(),
        }
    }

    fn is_collection(&self, name: &str) -> bool {
        let collections = self.context.conventions.site_value("collections");
        collections.is_some_and(|all| all.get(name).is_some() || all.texts().contains(&name))
    }

    fn page(&self, key: &str) -> Option<Value> {
        let TagContext {
            post,
            site,
            front,
            syntax,
            ..
        } = *self.context;
        let link = || Some(post.link.as_ref()?.as_str());
        let path = || {
            let top = site.url.as_str().trim_end_matches('/');
            link().map(|link| link.strip_prefix(top).unwrap_or(link))
        };
        Some(match key {
            "title" => string(&post.title),
            "date" => string(
                &site
                    .zone
                    .localize(post.published)
                    .format("%Y-%m-%d %H:%M:%S %z")?,
            ),
            "slug" | "fileSlug" => string(&post.slug),
            "name" => string(paths::name_of(&post.file)),
            "url" => string(path()?),
            "path" if syntax.page_path_is_address => string(path()?),
            "path" => string(&post.file),
            "permalink" if syntax.page_path_is_address => string(link()?),
            "colocated_path" if paths::name_of(&post.file).starts_with("index.") => {
                string(path()?.trim_start_matches('/'))
            }
            "tags" | "categories" => match front.at(key)?.as_text() {
                Some(words) => Value::array(words.split_whitespace().map(string)),
                None => liquid::from_node(front.at(key)?),
            },
            _ => liquid::from_node(front.at(key)?),
        })
    }

    fn data(&self, name: &str) -> Data<'a> {
        self.context
            .template_files
            .data(self.context.syntax.data, name)
    }

    /// Notes that the first few of `names` have no value here, though they have one on the site.
    fn miss<T>(&self, names: &[&str], count: usize) -> Option<T> {
        self.unknowable.set(Some(names[..count].join(".")));
        None
    }
}

impl Scope for Variables<'_> {
    fn variable(&self, names: &[&str]) -> Option<(ValueCow<'_>, usize)> {
        let (first, bare_keys) = (*names.first()?, self.context.syntax.bare_keys);
        // Nunjucks says `loop`.
        let own = match self.own.get(first) {
            None if first == "loop" => self.own.get("forloop"),
            own => own,
        };
        if let Some(value) = own {
            return Some((ValueCow::Borrowed(value), 1));
        }
        let global = if bare_keys {
            self.data(first)
        } else {
            Data::Absent
        };
        match (names, global) {
            (["page", key, ..], _) => match self.page(key) {
                None if OF_BUILT_PAGE.contains(key) => self.miss(names, 2),
                value => Some((value?.into(), 2)),
            },
            _ if bare_keys && self.context.front.at(first).is_some() => {
                Some((self.page(first)?.into(), 1))
            }
            (_, Data::Read(value)) => Some((ValueCow::Borrowed(value), 1)),
            (["site", "data", name, ..], _) => match self.data(name) {
                Data::Read(value) => Some((ValueCow::Borrowed(value), 3)),
                Data::Unreadable => self.miss(names, 3),
                Data::Absent => None,
            },
            (["site" | "config" | "metadata", key, ..], global) => {
                let is_worked_out = *key == "data"
                    || OF_WHOLE_SITE.contains(key)
                    || self.is_collection(key)
                    || matches!(global, Data::Unreadable);
                match self.site(key) {
                    None if is_worked_out => self.miss(names, 2),
                    value => Some((value?.into(), 2)),
                }
            }
            (["jekyll", "environment", ..], _) => Some((string("production").into(), 2)),
            (["collections" | "layout" | "paginator", ..], _) | (_, Data::Unreadable) => {
                self.miss(names, 1)
            }
            _ if bare_keys => Some((self.page(first)?.into(), 1)),
            _ => None,
        }
    }

    fn url(&self) -> &SiteUrl {
        &self.context.site.url
    }

    fn filter(&self, name: &str, text: &str) -> Option<String> {
        match name {
            "markdownify" => (self.markdownify)(text),
            _ => None,
        }
    }
}

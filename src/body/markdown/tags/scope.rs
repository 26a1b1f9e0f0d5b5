//! The variables that a post's Liquid can see: its own, `site`, and `page`.

use std::collections::HashMap;

use super::context::TagContext;
use crate::syntax::iri::SiteUrl;
use crate::syntax::liquid::{self, Scope, Value, ValueCow};
use crate::syntax::paths;

pub(super) struct Variables<'a> {
    context: &'a TagContext<'a>,
    pub assigned: HashMap<String, Value>,
    /// Those of the open loops and includes, innermost last.
    pub locals: Vec<(String, Value)>,
}

fn string(text: &str) -> Value {
    Value::scalar(text.to_owned())
}

impl<'a> Variables<'a> {
    pub(super) fn new(context: &'a TagContext<'a>) -> Self {
        Self {
            context,
            assigned: HashMap::new(),
            locals: Vec::new(),
        }
    }

    /// Whether `expression` starts with a variable that the post has set.
    pub(super) fn is_assigned(&self, expression: &str) -> bool {
        let name = expression.split([' ', '.', '|', '[']).next();
        name.is_some_and(|name| self.own(name).is_some())
    }

    fn own(&self, name: &str) -> Option<&Value> {
        let local = self.locals.iter().rfind(|(key, _)| key == name);
        local
            .map(|(_, value)| value)
            .or_else(|| self.assigned.get(name))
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
            "url" => Some(string(site.url.as_str().trim_end_matches('/'))),
            "baseurl" => Some(string(site.url.base_path())),
            "root" => Some(string(&site.url.rooted(""))),
            "title" => own().or_else(|| Some(string(&site.title.plain()))),
            "author" => {
                own().or_else(|| Some(string(site.metadata.authors.first()?.name.as_str())))
            }
            _ => own(),
        }
    }

    fn page(&self, key: &str) -> Option<Value> {
        let TagContext {
            post, site, front, ..
        } = *self.context;
        Some(match key {
            "title" => string(&post.title),
            "date" => string(
                &site
                    .zone
                    .localize(post.published)
                    .format("%Y-%m-%d %H:%M:%S %z")?,
            ),
            "slug" | "fileSlug" => string(&post.slug),
            "path" => string(&post.file),
            "name" => string(paths::name_of(&post.file)),
            "url" => {
                let link = post.link.as_ref()?.as_str();
                let top = site.url.as_str().trim_end_matches('/');
                string(link.strip_prefix(top).unwrap_or(link))
            }
            _ => liquid::from_node(front.at(key)?),
        })
    }
}

impl Scope for Variables<'_> {
    fn variable(&self, names: &[&str]) -> Option<(ValueCow<'_>, usize)> {
        let first = *names.first()?;
        // Nunjucks calls it `loop`.
        let own = self.own(first).or_else(|| match first {
            "loop" => self.own("forloop"),
            _ => None,
        });
        if let Some(value) = own {
            return Some((ValueCow::Borrowed(value), 1));
        }
        match names {
            ["site" | "config" | "metadata", key, ..] => Some((self.site(key)?.into(), 2)),
            ["page", key, ..] => Some((self.page(key)?.into(), 2)),
            _ if self.context.syntax.bare_keys => Some((self.page(first)?.into(), 1)),
            _ => None,
        }
    }

    fn url(&self) -> &SiteUrl {
        &self.context.site.url
    }
}

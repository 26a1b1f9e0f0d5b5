//! The variables that a post's Liquid can see: its own, `site`, and `page`.

use std::collections::HashMap;

use super::context::TagContext;
use crate::syntax::iri::SiteUrl;
use crate::syntax::liquid::{Scope, Value};
use crate::syntax::paths;

pub(super) struct Variables<'a> {
    context: &'a TagContext<'a>,
    pub assigned: HashMap<String, Value<'a>>,
    /// The index and the length of each open loop.
    pub loops: Vec<(usize, usize)>,
}

impl<'a> Variables<'a> {
    pub(super) fn new(context: &'a TagContext<'a>) -> Self {
        Self {
            context,
            assigned: HashMap::new(),
            loops: Vec::new(),
        }
    }

    /// Whether `expression` starts with a variable that the post has set.
    pub(super) fn is_assigned(&self, expression: &str) -> bool {
        expression
            .split([' ', '.', '|', '['])
            .next()
            .is_some_and(|name| self.assigned.contains_key(name))
    }

    fn site(&self, key: &str) -> Option<Value<'a>> {
        let TagContext {
            site, conventions, ..
        } = *self.context;
        let own = conventions.site_value(key).map(Value::from);
        let has_baseurl = conventions
            .site_value("baseurl")
            .and_then(|node| node.as_text())
            .is_some_and(|base| base.len() > 1);
        match key {
            "url" if has_baseurl => Some(site.url.origin().into()),
            "url" => Some(site.url.as_str().trim_end_matches('/').into()),
            "baseurl" => Some(site.url.base_path().into()),
            "root" => Some(Value::Text(site.url.rooted(""))),
            "title" => own.or_else(|| Some(Value::Text(site.title.plain().into_owned()))),
            "author" => own.or_else(|| Some(site.metadata.authors.first()?.name.as_str().into())),
            _ => own,
        }
    }

    fn page(&self, key: &str) -> Option<Value<'a>> {
        let TagContext {
            post, site, front, ..
        } = *self.context;
        match key {
            "title" => Some(post.title.as_str().into()),
            "date" => Some(Value::Time(site.zone.localize(post.published))),
            "slug" | "fileSlug" => Some(post.slug.as_str().into()),
            "path" => Some(post.file.as_str().into()),
            "name" => Some(paths::name_of(&post.file).into()),
            "url" => {
                let link = post.link.as_ref()?.as_str();
                Some(
                    link.strip_prefix(site.url.as_str().trim_end_matches('/'))
                        .unwrap_or(link)
                        .into(),
                )
            }
            _ => front.at(key).map(Value::from),
        }
    }

    fn in_loop(&self, key: &str) -> Option<Value<'a>> {
        let &(index, length) = self.loops.last()?;
        Some(match key {
            "first" => Value::Flag(index == 0),
            "last" => Value::Flag(index + 1 == length),
            "index" => Value::Text((index + 1).to_string()),
            "index0" => Value::Text(index.to_string()),
            "length" => Value::Text(length.to_string()),
            _ => return None,
        })
    }
}

impl<'a> Scope<'a> for Variables<'a> {
    fn variable(&self, names: &[String]) -> Option<(Value<'a>, usize)> {
        let first = names.first()?.as_str();
        if let Some(value) = self.assigned.get(first) {
            return Some((value.clone(), 1));
        }
        // Eleventy and Hexo also let a post name its front matter keys directly.
        let sees_keys = self.context.syntax.bare_keys;
        match (first, names.get(1)) {
            ("site" | "config" | "metadata", Some(key)) => Some((self.site(key)?, 2)),
            ("page", Some(key)) => Some((self.page(key)?, 2)),
            ("forloop" | "loop", Some(key)) => Some((self.in_loop(key)?, 2)),
            _ => Some((self.page(first).filter(|_| sees_keys)?, 1)),
        }
    }

    fn url(&self) -> &SiteUrl {
        &self.context.site.url
    }
}

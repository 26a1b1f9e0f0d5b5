//! Which file of the output an address leads to, and which post's page is in which file.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::identity::TrackedPost;
use crate::posts::Post;
use crate::publish::output::is_owned;
use crate::publish::planned_feed::Plan;
use crate::site::settings::{FeedSettings, OPML_PATH, PAGE_PATH};
use crate::syntax::iri::{self, Parts, SiteUrl};
use crate::syntax::paths;

pub(super) const HOME: &str = "index.html";

/// The hidden names that hosts read. Others, such as `.env` and `.DS_Store`, are never published.
const NAMES_FOR_HOSTS: [&str; 4] = [".well-known", ".nojekyll", ".htaccess", ".domains"];

/// Whether `path` stays in the output and may be published from there.
pub(super) fn is_publishable(path: &str) -> bool {
    let is_plain = |name: &str| {
        !name.is_empty() && (!name.starts_with('.') || NAMES_FOR_HOSTS.contains(&name))
    };
    let is_unsafe = |c: char| c.is_control() || c == '\\' || (cfg!(windows) && c == ':');
    path.split('/').all(is_plain) && !path.contains(is_unsafe)
}

/// The decoded path of `address` below the site's, if it is there.
pub(super) fn path_in_site<'t>(address: &'t str, url: &SiteUrl) -> Option<Cow<'t, str>> {
    let below = address.strip_prefix(url.as_str().trim_end_matches('/'))?;
    let path = &below[..memchr::memchr2(b'?', b'#', below.as_bytes()).unwrap_or(below.len())];
    let path = if path.is_empty() {
        path
    } else {
        path.strip_prefix('/')?
    };
    Some(iri::decode(path))
}

/// The file that a server answers with if `path` is a folder's.
pub(super) fn index_of(path: &str) -> String {
    match path.is_empty() || path.ends_with('/') {
        true => [path, HOME].concat(),
        false => [path, "/", HOME].concat(),
    }
}

#[derive(Clone, Copy)]
enum Owner {
    /// A post's page, by the post's index.
    Post(usize),
    Feed,
}

pub(super) struct Layout<'a> {
    posts: &'a [TrackedPost<'a>],
    url: &'a SiteUrl,
    owners: HashMap<String, Owner>,
}

impl<'a> Layout<'a> {
    /// Reports each post whose page cannot be at its link.
    pub(super) fn new(
        posts: &'a [TrackedPost<'a>],
        url: &'a SiteUrl,
        plan: &Plan,
        settings: &FeedSettings,
        findings: &mut Findings,
    ) -> Self {
        let mut feeds: Vec<&str> = plan.files().map(|(path, _)| path).collect();
        feeds.extend(settings.page.then_some(PAGE_PATH));
        feeds.extend(settings.has_opml().then_some(OPML_PATH));
        let mut layout = Self {
            posts,
            url,
            owners: HashMap::with_capacity(posts.len() + feeds.len()),
        };
        layout
            .owners
            .extend(feeds.into_iter().map(|path| (path.to_owned(), Owner::Feed)));
        // Oldest first, so that the newer of two posts is the one to change.
        for (index, TrackedPost { post, .. }) in posts.iter().enumerate().rev() {
            let (Some(link), Some(path)) = (&post.link, layout.page_file(post)) else {
                continue;
            };
            let cause = if !is_publishable(&path) || !Parts::of(link.as_str()).query.is_empty() {
                "no file can be published at such an address".to_owned()
            } else if path == HOME {
                "the home page is there".to_owned()
            } else if let Some(owner) = layout.owner_of(&path) {
                format!("{owner} is there")
            } else {
                layout.owners.insert(path, Owner::Post(index));
                continue;
            };
            let message = format!("this post's page cannot be at {link}, because {cause}");
            let help = "give the post another `slug`, or change `permalink` in atomgen.toml";
            findings.push(
                Diagnostic::error("path-taken", message)
                    .in_file(&post.file)
                    .with_help(help),
            );
        }
        layout
    }

    /// Nothing if the post has no link, or one to another site.
    fn page_file(&self, post: &Post) -> Option<String> {
        let path = path_in_site(post.link.as_ref()?.as_str(), self.url)?;
        let is_file = matches!(paths::split_extension(&path).1, "html" | "htm");
        Some(if is_file {
            path.into_owned()
        } else {
            index_of(&path)
        })
    }

    /// The file of the page of the post at `index`, if it gets one.
    pub(super) fn page_of(&self, index: usize) -> Option<String> {
        let path = self.page_file(self.posts[index].post)?;
        matches!(self.owners.get(&path), Some(&Owner::Post(owner)) if owner == index)
            .then_some(path)
    }

    /// The post whose page is the index of `folder`.
    pub(super) fn post_in(&self, folder: &str) -> Option<&'a Post> {
        match self.owners.get(&index_of(folder))? {
            Owner::Post(index) => Some(self.posts[*index].post),
            Owner::Feed => None,
        }
    }

    /// Whether this build writes a page or a feed to `path`.
    pub(super) fn has(&self, path: &str) -> bool {
        path == HOME || is_owned(path) || self.owners.contains_key(path)
    }

    /// In words, what this build writes to `path`. The home page gives way to the user's own.
    pub(super) fn owner_of(&self, path: &str) -> Option<String> {
        match self.owners.get(path) {
            Some(Owner::Post(index)) => Some(format!(
                "the page of {}",
                quoted(&self.posts[*index].post.file)
            )),
            Some(Owner::Feed) => Some("a feed".to_owned()),
            None => is_owned(path).then(|| "a feed's document".to_owned()),
        }
    }

    pub(super) fn into_pages(self) -> impl Iterator<Item = String> {
        let owners = self.owners.into_iter();
        owners.filter_map(|(path, owner)| matches!(owner, Owner::Post(_)).then_some(path))
    }
}

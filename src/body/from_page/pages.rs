//! The pages that were found for a site's posts. Entry point: [`BuiltPages::new`].

use super::extract::{self, Body, Page, Theme};
use super::tree::PageTree;
use crate::body::report::Reporter;
use crate::built::{folder, words};
use crate::diagnostic::{Diagnostic, quoted};
use crate::posts::words::PostText;
use crate::posts::words::blanking::without_locked_parts;
use crate::posts::{Exposure, FoundPage, FoundPages, Post, Reading};
use crate::site::settings::BuiltSettings;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::{Id, SiteUrl};
use crate::syntax::slug;

/// So many pages show a theme as well as all would.
const MOST_VOTERS: usize = 48;

pub(crate) struct BuiltPages<'a> {
    built: &'a BuiltSettings,
    url: &'a SiteUrl,
    found: FoundPages,
    theme: Theme,
}

impl<'a> BuiltPages<'a> {
    /// Learns the site's theme from the `found` pages of `posts`.
    pub(crate) fn new(
        built: &'a BuiltSettings,
        reading: &Reading<'a>,
        posts: &[Post],
        found: FoundPages,
    ) -> Self {
        let mut pages = Self {
            built,
            url: &reading.site.url,
            found,
            theme: Theme::default(),
        };
        pages.theme = pages.learn_theme(reading, posts);
        pages
    }

    fn learn_theme(&self, reading: &Reading<'_>, posts: &[Post]) -> Theme {
        let mut all: Vec<(&Post, &FoundPage)> = Vec::new();
        for post in posts {
            if let Some(page) = self.found.get(&post.file)
                && !page.is_doubtful
                && !post.is_draft
                && post.exposure != Exposure::Locked
            {
                all.push((post, page));
            }
        }
        let step = all.len().div_ceil(MOST_VOTERS).max(1);
        let voters: Vec<_> = all.into_iter().step_by(step).collect();
        // What fails here fails again when the body is taken, and is reported then.
        extract::learn_theme(&voters, |(post, page)| {
            let text = PostText::of(reading, post).ok()?;
            self.open(&page.path, text, &post.title, post.published)
                .ok()
        })
    }

    fn open(
        &self,
        path: &str,
        post: PostText,
        title: &str,
        published: Timestamp,
    ) -> Result<Page, Diagnostic> {
        Ok(Page::new(
            PageTree::open(self.built, path)?,
            folder::address_of(self.url, path),
            post,
            title,
            &published.year().to_string(),
        ))
    }

    /// `markdown` is the post's own body, which only shows where on the page to look.
    pub(in crate::body) fn body(
        &self,
        post: &Post,
        id: &Id,
        markdown: &str,
        own_break: Option<&str>,
        has_locked_part: bool,
        reporter: &Reporter<'_>,
    ) -> Result<Body, Diagnostic> {
        if post.exposure == Exposure::Locked {
            return Ok(Body::default());
        }
        let Some(FoundPage { path, .. }) = self.found.get(&post.file) else {
            return Ok(Body::default());
        };
        let markdown = if has_locked_part {
            without_locked_parts(markdown)
        } else {
            markdown.into()
        };
        let text = PostText::read(&markdown, own_break);
        let mut page = self.open(path, text, &post.title, post.published)?;
        if has_locked_part {
            page.keep_only(words::hashes(&markdown).into_iter().collect());
            let message = "a part is locked on the site, so only the text around it was taken";
            reporter.say(|| 0, Diagnostic::note("locked-part", message));
        }
        if let Some(selector) = &self.built.selector
            && !page.has_selection()
        {
            let message = format!(
                "nothing in {} matches {}, so the body was found by the post's words",
                self.built.folder.display(path),
                quoted(selector.as_str())
            );
            let help = "correct `selector` under [built], or remove it";
            reporter.say(
                || 0,
                Diagnostic::warning("no-match", message).with_help(help),
            );
        }
        Ok(page.body(&self.theme, &slug::short_hash(id.as_str(), 10)))
    }
}

//! The pages that were found for a site's posts, and their theme. Entry point: [`BuiltPages::new`].

use rayon::prelude::*;

use super::extract::{FromPage, Request, Voter};
use super::page::Page;
use super::votes::Theme;
use crate::built::folder;
use crate::diagnostic::{Diagnostic, quoted};
use crate::posts::words::PostText;
use crate::posts::{Exposure, FoundPage, FoundPages, Post, Reading};
use crate::site::settings::{BuiltSettings, SiteInfo};

/// A sample of this size is enough to learn a theme. A part that two thirds of all pages have gets
/// a majority in it 98 times in 100.
const MOST_VOTERS: usize = 48;

pub(crate) struct BuiltPages<'a> {
    built: &'a BuiltSettings,
    site: &'a SiteInfo,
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
            site: reading.site,
            found,
            theme: Theme::default(),
        };
        pages.theme = pages.learn_theme(reading, posts);
        pages
    }

    /// Each sampled page is parsed twice, so that none has to stay in memory.
    fn learn_theme(&self, reading: &Reading<'_>, posts: &[Post]) -> Theme {
        let mut all: Vec<(&Post, &FoundPage)> = Vec::new();
        for post in posts {
            if let Some(page) = self.found.get(&post.file)
                && !page.is_doubtful
                && !post.is_draft
                && post.exposure != Exposure::Protected
            {
                all.push((post, page));
            }
        }
        let step = all.len().div_ceil(MOST_VOTERS).max(1);
        let sample: Vec<_> = all.into_iter().step_by(step).collect();
        // What fails here fails again when the body is taken, and is reported then.
        let open = |(post, page): &(&Post, &FoundPage)| {
            let text = PostText::of(reading, post).ok()?;
            Some(Voter::new(self.open(&page.path).ok()?, text, post))
        };
        let choose = |voter| Some(open(voter)?.own_choice());
        let choices: Vec<_> = sample.par_iter().filter_map(choose).collect();
        let mut theme = Theme::with_containers(&choices);
        let vote = |voter| Some(open(voter)?.ballot(&theme));
        let ballots: Vec<_> = sample.par_iter().filter_map(vote).collect();
        ballots.iter().for_each(|ballot| theme.count(ballot));
        theme
    }

    fn open(&self, path: &str) -> Result<Page, Diagnostic> {
        let address = folder::address_of(&self.site.url, path);
        Page::open(self.built, path, address.as_str(), self.site.sanitize)
    }

    pub(in crate::body) fn body(&self, request: &Request<'_>) -> Result<FromPage, Diagnostic> {
        let post = request.context.post;
        let found = self.found.get(&post.file);
        let Some(found) = found.filter(|_| post.exposure != Exposure::Protected) else {
            return Ok(FromPage::empty());
        };
        let page = self.open(&found.path)?;
        if let Some(selector) = &self.built.selector
            && page.selected.is_none()
        {
            let message = format!(
                "nothing in {} matches {}, so the body was found by the post's words",
                page.name,
                quoted(selector.as_str())
            );
            let help = "correct `selector` under [built], or remove it";
            let warning = Diagnostic::warning("no-match", message).with_help(help);
            request.context.reporter.say(|| 0, warning);
        }
        Ok(FromPage::new(page, &self.theme, request))
    }
}

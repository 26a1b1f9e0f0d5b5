//! What the pages of the built site give their posts. Entry point: [`Catalog::take_from_pages`].
//!
//! A post without a page stays in the catalog, with no link, until it has its id. The lock so
//! comes out as it does in the hook, which sees no pages.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::catalog::Catalog;
use super::post::{Absence, LeftOut, Post};
use super::reading::Reading;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::settings::Folders;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::IriRef;

/// A post's link and cover, and whatever else it lacks and its page has.
pub(crate) struct PageFacts {
    pub link: IriRef,
    pub title: Option<String>,
    pub published: Option<Timestamp>,
    pub cover: Option<IriRef>,
}

impl Catalog {
    /// The posts whose pages are to be found, dated or not.
    pub(crate) fn awaiting_pages(&self, folders: &Folders) -> Vec<&Post> {
        let others = self.standalone_pages(folders);
        let all = self.posts.iter().chain(&self.undated);
        all.filter(|post| !others.contains(&*post.file)).collect()
    }

    /// `pages` has, by its file, each post for which a page was found.
    pub(crate) fn take_from_pages(
        &mut self,
        reading: &Reading<'_>,
        mut pages: HashMap<String, PageFacts>,
        findings: &mut Findings,
    ) {
        let others = self.standalone_pages(reading.folders);
        let others: HashSet<String> = others.into_iter().map(str::to_owned).collect();
        let mut say_without_page = |post: &Post, is_dated: bool| {
            let finding = without_page(others.contains(&post.file), is_dated && !post.is_draft);
            findings.push(finding.in_file(&post.file));
        };
        let mut own = Findings::default();
        for post in &mut self.posts {
            match pages.remove(&post.file) {
                Some(page) => post.take_from(page, &mut own),
                None => {
                    post.link = None;
                    say_without_page(post, true);
                }
            }
        }
        for post in std::mem::take(&mut self.undated) {
            match pages.remove(&post.file) {
                Some(page) => self.date_by_page(post, page, reading.now, &mut own),
                None => {
                    say_without_page(&post, false);
                    self.left_out.push(post.left_out(Absence::NoPage));
                }
            }
        }
        findings.append(own);
        // Stable, so that the posts that were there keep their order.
        self.posts.sort_by_key(|post| Reverse(post.published));
    }

    fn date_by_page(
        &mut self,
        mut post: Post,
        page: PageFacts,
        now: Timestamp,
        findings: &mut Findings,
    ) {
        let (reason, finding) = match page.published {
            Some(time) if time <= now || post.is_draft => {
                post.published = time;
                post.take_from(page, findings);
                return self.posts.push(post);
            }
            Some(_) => {
                let message = "left out until the date on its page has come";
                (Absence::Future, Diagnostic::note("future", message))
            }
            None => {
                let message =
                    "left out, because neither it nor its page has a date that can be read";
                let help = "give it a `date` such as 2024-03-01 in its front matter; if it is no \
                            post, set `atom: {skip: true}` there";
                let warning = Diagnostic::warning("no-date", message).with_help(help);
                (Absence::Unusable, warning)
            }
        };
        findings.push(finding.in_file(&post.file));
        self.left_out.push(post.left_out(reason));
    }

    /// For the hook, which sees no pages that could date them.
    pub(crate) fn leave_out_undated(&mut self) {
        let undated = self.undated.drain(..);
        self.left_out
            .extend(undated.map(|post| post.left_out(Absence::Unusable)));
    }
}

impl Post {
    fn take_from(&mut self, page: PageFacts, findings: &mut Findings) {
        let guess = self.link.take();
        for link in self.extras.iter_mut().flat_map(|extras| &mut extras.links) {
            if let Some(moved) = beside_page(&link.href, guess.as_ref(), &page.link) {
                link.href = moved;
            }
        }
        if page.cover.is_none() && (self.image.is_some() || self.has_lost_cover) {
            let message = "its cover was left out, since neither that file nor an `og:image` was \
                           found in the built site";
            findings.push(Diagnostic::note("no-cover", message).in_file(&self.file));
        }
        (self.link, self.image) = (Some(page.link), page.cover);
        match page.title {
            Some(title) => self.title = title,
            None if self.has_own_title => {}
            None => {
                let message = "neither this post nor its page has a title, so its file name \
                               serves as one";
                let warning = Diagnostic::warning("no-title", message).in_file(&self.file);
                findings.push(warning.with_help("add `title` to its front matter"));
            }
        }
    }

    pub(crate) fn left_out(&self, reason: Absence) -> LeftOut {
        LeftOut {
            file: self.file.clone(),
            reason,
            fingerprint: Some(self.fingerprint),
        }
    }
}

/// Where a file is that was placed in the folder of a post's `guess`ed page, given its real `page`.
pub(crate) fn beside_page(file: &IriRef, guess: Option<&IriRef>, page: &IriRef) -> Option<IriRef> {
    let folder = guess?.as_str();
    let name = file.as_str().strip_prefix(folder)?;
    if !folder.ends_with('/') || name.is_empty() {
        return None;
    }
    page.join(&format!("./{name}")).ok()
}

/// `is_due` says that nothing in the file itself keeps it from being published.
fn without_page(is_no_post: bool, is_due: bool) -> Diagnostic {
    if is_no_post {
        let note = Diagnostic::note(
            "no-post",
            "left out, because it seems to be a page such as About rather than a post",
        );
        return note.with_help("if it is a post, set `posts` to the folders that hold them");
    }
    let message = "left out, because the built site has no page for it";
    if !is_due {
        return Diagnostic::note("no-page", message);
    }
    Diagnostic::warning("no-page", message).with_help(
        "if it should be published, build the site again; if not, set `atom: {skip: true}` in \
         its front matter",
    )
}

//! The posts of a site that has been built. Entry point: [`Catalog::read_with_pages`].
//!
//! A dated file that becomes no entry stays in the catalog until it has its id, if the hook reads it
//! too. The lock so comes out as it does in the hook, which sees no pages.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::candidate::{Candidate, Origin, PostPage, Role};
use super::candidates::{Candidates, Samples};
use super::catalog::Catalog;
use super::choosing::{self, LockedPosts};
use super::finding::{self, explain};
use super::post::{Absence, LeftOut, Post, Presence};
use super::reading::Reading;
use super::walk::{self, Scope};
use super::{authors, disagreements, other_markup};
use crate::built::BuiltSite;
use crate::built::folder::PageList;
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::site::conventions::PostPlaces;
use crate::site::settings::posts_found;
use crate::syntax::paths;

/// The page of each post that has one, by the post's file.
pub(crate) type FoundPages = HashMap<String, FoundPage>;

pub(crate) struct FoundPage {
    /// Its path from the built folder.
    pub path: String,
    /// It may be another post's, and a warning has said so.
    pub is_doubtful: bool,
}

impl Catalog {
    /// Finds each file's page in `built`, and chooses the posts by what their pages show.
    pub(crate) fn read_with_pages(
        reading: &Reading<'_>,
        built: &BuiltSite,
        locked: &LockedPosts<'_>,
        findings: &mut Findings,
    ) -> Result<(Self, FoundPages), Diagnostic> {
        let pages = PageList {
            listing: &built.listing,
            url: &reading.site.url,
        };
        let whole_site = [String::new()];
        let scope = match reading.folders.places {
            PostPlaces::Given => Scope::PostFolders,
            _ => Scope::Beyond {
                folders: &whole_site,
                built: &built.listing.folder.name,
            },
        };
        let Candidates {
            mut all,
            withheld,
            others,
            mut catalog,
        } = Candidates::read(reading, scope, Samples::Taken, findings);
        let names = finding::PageNames::of(&pages);
        let search = finding::find(reading, built, &names, &mut all)?;
        let choice = choosing::choose(&all, reading.folders, built, locked);
        let posts = all
            .iter()
            .zip(&choice.roles)
            .filter(|(_, role)| **role == Role::Post);
        let posts: Vec<&Candidate> = posts.map(|(candidate, _)| candidate).collect();
        let has_posts = !posts.is_empty();
        if let Some(missing) = reading
            .folders
            .posts
            .iter()
            .find(|folder| !reading.files.is_folder(folder))
            && !has_posts
            && reading.folders.places != PostPlaces::Given
        {
            let help = "no other file has both a date and a page, so create it, or set `posts` in \
                        atomgen.toml to where the posts are";
            return Err(walk::missing_folder(missing).with_help(help));
        }
        findings.extend(explain::check_site(&pages, &search, &posts)?);
        findings.extend(disagreements::all(reading, built, &posts));
        let taken: HashSet<usize> = all
            .iter()
            .filter_map(|one| Some(one.page.as_ref()?.place))
            .collect();

        catalog.post_folders.clone_from(&choice.folders);
        let mut settler = Settler {
            reading,
            pages,
            catalog,
            found: FoundPages::with_capacity(posts.len()),
            findings,
        };
        if has_posts && (reading.folders.are_posts_guessed || !choice.found_folders.is_empty()) {
            settler.findings.push(posts_found(&choice.folders));
        }
        authors::settle(reading, &mut all, &choice.roles, settler.findings);
        let is_read_by_hook = |file: &str, origin: Origin| {
            let mut folders = choice.found_folders.keys();
            origin == Origin::PostFolder || folders.any(|folder| paths::is_below(file, folder))
        };
        for withheld in withheld {
            if is_read_by_hook(&withheld.left_out.file, withheld.origin) {
                settler.findings.append(withheld.findings);
                settler.catalog.left_out.push(withheld.left_out);
            }
        }
        for (file, origin) in others {
            let page = names.page_for(&file, &taken);
            settler.name_other_markup(is_read_by_hook(&file, origin), file, page);
        }
        let mut roles = choice.roles.iter();
        let settle = |candidate: Candidate| {
            let is_read_by_hook = is_read_by_hook(&candidate.post.file, candidate.origin);
            settler.settle(candidate, *roles.next()?, is_read_by_hook)
        };
        let mut posts: Vec<Post> = all.into_iter().filter_map(settle).collect();
        posts.sort_by_cached_key(|post| Reverse(post.published));

        let Settler {
            mut catalog, found, ..
        } = settler;
        catalog.posts = posts;
        catalog.found_folders = Some(choice.found_folders);
        Ok((catalog, found))
    }
}

/// Makes posts of the candidates, and says what became of the others.
struct Settler<'a> {
    reading: &'a Reading<'a>,
    pages: PageList<'a>,
    catalog: Catalog,
    found: FoundPages,
    findings: &'a mut Findings,
}

impl Settler<'_> {
    /// Returns nothing for a file that is to have no line in the lock.
    fn settle(
        &mut self,
        mut candidate: Candidate,
        role: Role,
        is_read_by_hook: bool,
    ) -> Option<Post> {
        let is_published = candidate.is_published();
        let finding = match role {
            Role::Post if candidate.page.is_some() => return self.with_page(candidate),
            Role::Other(_) | Role::OldPost
                if !is_published && candidate.origin == Origin::Elsewhere =>
            {
                None
            }
            Role::Post => {
                self.findings
                    .append(std::mem::take(&mut candidate.findings));
                Some(explain::without_page(&self.pages, &candidate))
            }
            Role::OldPost => Some(choosing::old_post(&self.catalog.post_folders)),
            Role::Other(reason) => {
                let help = "if it is a post, set `posts` to the folders that hold them";
                Some(
                    Diagnostic::note("no-post", format!("left out, because {reason}"))
                        .with_help(help),
                )
            }
        };
        let is_named = finding.is_some();
        let post = candidate.post;
        self.findings
            .extend(finding.map(|finding| finding.in_file(&post.file)));
        let Some(date) = post.published.filter(|_| is_read_by_hook) else {
            if is_named {
                self.catalog.left_out.push(post.left_out(Absence::NoPage));
            }
            return None;
        };
        let mut post = post.dated(date);
        (post.link, post.presence) = (None, Presence::OnlyInLock);
        Some(post)
    }

    fn with_page(&mut self, candidate: Candidate) -> Option<Post> {
        let date = candidate.date();
        let Candidate {
            post,
            page,
            findings,
            ..
        } = candidate;
        let page = *page?;
        self.findings.append(findings);
        let (reason, finding) = match date {
            Some(date) if self.reading.has_come(date) || post.is_draft => {
                let mut post = post.dated(date);
                self.take_from(page, &mut post);
                return Some(post);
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
                (
                    Absence::Unusable,
                    Diagnostic::warning("no-date", message).with_help(help),
                )
            }
        };
        self.findings.push(finding.in_file(&post.file));
        self.catalog.left_out.push(post.left_out(reason));
        None
    }

    fn take_from(&mut self, page: PostPage, post: &mut Post) {
        let mut said = Vec::new();
        said.extend(
            page.doubt
                .map(|doubt| explain::doubtful(&self.pages, page.place, doubt)),
        );
        post.expected_link = post.link.take();
        for link in post.extras.iter_mut().flat_map(|extras| &mut extras.links) {
            if let Some(moved) =
                finding::beside_page(&link.href, post.expected_link.as_ref(), &page.link)
            {
                link.href = moved;
            }
        }
        if page.cover.is_none() && (post.image.is_some() || post.has_lost_cover) {
            let message = "its cover was left out, since neither that file nor an `og:image` was \
                           found in the built site";
            said.push(Diagnostic::note("no-cover", message));
        }
        (post.link, post.image) = (Some(page.link), page.cover);
        match page.title {
            Some(title) => post.title = title,
            None if post.has_own_title => {}
            None => {
                let message =
                    "neither this post nor its page has a title, so its file name serves as one";
                let warning = Diagnostic::warning("no-title", message);
                said.push(warning.with_help("add `title` to its front matter"));
            }
        }
        // The home page's language says nothing of a page that states another.
        let site = self.reading.site;
        if post.language.is_none()
            && site.learned.language.is_some()
            && page.language.as_ref() != site.language()
        {
            post.language = page.language;
        }
        self.findings
            .extend(said.into_iter().map(|found| found.in_file(&post.file)));
        let found = FoundPage {
            path: self.pages.path(page.place).to_owned(),
            is_doubtful: page.doubt.is_some(),
        };
        self.found.insert(post.file.clone(), found);
    }

    /// `page` is one that is named like the file, and that is no other file's.
    fn name_other_markup(&mut self, is_among_posts: bool, file: String, page: Option<usize>) {
        let reading = self.reading;
        let is_post = match page {
            _ if is_among_posts && other_markup::is_post(reading, &file) => true,
            Some(_) if other_markup::has_twin(reading, &file) => false,
            Some(page) if is_among_posts => finding::has_date(&self.pages, page),
            Some(_) => other_markup::is_dated(reading, &file),
            None => false,
        };
        if is_post {
            let warning = other_markup::warning(&file);
            self.findings.push(match is_among_posts {
                true => warning,
                false => warning.with_severity(Severity::Note),
            });
            self.catalog.left_out.push(LeftOut::unread(file));
        }
    }
}

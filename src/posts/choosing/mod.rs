//! Which candidates are posts, by the evidence of the built site. Entry point: [`choose`].
//!
//! `posts`, Hugo's `mainSections` and the generator's rules decide first. What they leave open is
//! decided for a section at a time: by the site's feeds, then by whether its pages are like those
//! of the surest posts, and last by its name.

mod earlier;
mod sections;
mod yardstick;

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use super::candidate::{Candidate, Origin, Role};
use crate::built::BuiltSite;
use crate::site::conventions::PostPlaces;
use crate::site::settings::Folders;
use crate::site::settings::post_folders::{is_blog_name, is_page_name};
use crate::syntax::date::Timestamp;
use crate::syntax::paths;
pub(crate) use earlier::LockedPosts;
pub(super) use earlier::old_post;
pub(super) use sections::own_name;
use sections::{Section, folder_of_post};
use yardstick::Yardstick;

pub(super) struct Choice {
    /// For each candidate.
    pub roles: Vec<Role>,
    /// The value of `posts` that would give the same posts.
    pub folders: Vec<String>,
    /// What the lock is to say of the folders that only the built site shows to hold posts.
    pub found_folders: BTreeMap<String, Option<Timestamp>>,
}

const UNDATED: Role = Role::Other("it has no date of its own, and does not lie among the posts");
const LONE_PAGE: Role = Role::Other("it seems to be a page such as About rather than a post");

pub(super) fn choose(
    all: &[Candidate],
    folders: &Folders,
    built: &BuiltSite,
    locked: &LockedPosts<'_>,
) -> Choice {
    if folders.places == PostPlaces::Given {
        return Choice {
            roles: vec![Role::Post; all.len()],
            folders: folders.posts.clone(),
            found_folders: BTreeMap::new(),
        };
    }
    let judge = Judge {
        all,
        folders,
        built,
        by_names: earlier::chosen_by_names(all, folders),
    };
    let (mut roles, sections) = judge.roles();
    let found_folders = locked.hold_back(all, &judge.by_names, &sections, &mut roles);

    let of_posts = (0..all.len()).filter(|&place| !matches!(roles[place], Role::Other(_)));
    let named: BTreeSet<&str> = of_posts.map(|place| sections[place]).collect();
    let is_within_another = |folder: &str| {
        named.iter().any(|other| {
            *other != folder && paths::is_below(folder, other) && !judge.is_ruled(other)
        })
    };
    let outermost = named.iter().filter(|folder| !is_within_another(folder));
    Choice {
        folders: outermost.map(|folder| (*folder).to_owned()).collect(),
        roles,
        found_folders,
    }
}

struct Judge<'a> {
    all: &'a [Candidate],
    folders: &'a Folders,
    built: &'a BuiltSite,
    /// For each candidate, whether the names of folders would make a post of it.
    by_names: Vec<bool>,
}

impl<'a> Judge<'a> {
    /// Each candidate's role, and the folder of its section.
    fn roles(&self) -> (Vec<Role>, Vec<&'a str>) {
        let all = self.all;
        let main_sections = self.main_sections();
        let ruled: Vec<Option<&str>> = all
            .iter()
            .map(|one| self.ruled_folder(one, &main_sections))
            .collect();
        let mut sections: Vec<&str> = ruled.iter().map(|folder| folder.unwrap_or("")).collect();
        let (sure, open): (Vec<usize>, Vec<usize>) =
            (0..all.len()).partition(|&place| ruled[place].is_some());
        let mut roles = vec![Role::Post; all.len()];
        let verdict = match self.folders.places {
            _ if !main_sections.is_empty() => Some("it is in none of the site's `mainSections`"),
            PostPlaces::Only if !self.folders.are_posts_guessed => {
                Some("the site's generator takes it for a page rather than a post")
            }
            _ => None,
        };
        if let Some(reason) = verdict {
            for place in open {
                roles[place] = Role::Other(reason);
            }
            return (roles, sections);
        }

        let sure = self.surest(sure, &open);
        let yardstick =
            LazyCell::new(|| Yardstick::new(all, &sure, self.built, self.folders.places));
        for section in sections::divide(all, &sure, &open) {
            let verdict = self.judge(&section, || &yardstick);
            for &place in &section.members {
                sections[place] = section.folder;
                roles[place] = self.role_in(&section, verdict, place);
            }
        }
        (roles, sections)
    }

    /// A theme's example configuration may name sections that the site does not have.
    fn main_sections(&self) -> Vec<&'a str> {
        let has_files = |folder: &&String| {
            self.all
                .iter()
                .any(|one| paths::is_below(&one.post.file, folder))
        };
        self.folders
            .main_sections
            .iter()
            .filter(has_files)
            .map(String::as_str)
            .collect()
    }

    /// The folder that makes a post of `candidate` by a rule of the generator's.
    fn ruled_folder(&self, candidate: &Candidate, main_sections: &[&'a str]) -> Option<&'a str> {
        let holds = |folder: &&str| paths::is_below(&candidate.post.file, folder);
        let own = self
            .folders
            .posts
            .iter()
            .map(String::as_str)
            .filter(|folder| self.is_ruled(folder));
        let folder = main_sections.iter().copied().chain(own).find(holds)?;
        (candidate.origin == Origin::PostFolder).then_some(folder)
    }

    fn is_ruled(&self, folder: &str) -> bool {
        matches!(self.folders.places, PostPlaces::Only | PostPlaces::Usual)
            && !self.folders.are_posts_guessed
            && self.folders.posts.iter().any(|own| own == folder)
    }

    /// Whether it has a page, and a date that says when it was published. The only date on a page of
    /// documentation is that of its last change.
    fn is_dated_page(&self, place: usize) -> bool {
        let candidate = &self.all[place];
        let is_dated = candidate.post.published.is_some()
            || (self.by_names[place] && candidate.date().is_some());
        is_dated && candidate.page.is_some()
    }

    /// The posts that the others are compared with: those that a rule gives, else those in folders
    /// that are named like a blog, else the largest section.
    fn surest(&self, ruled: Vec<usize>, open: &[usize]) -> Vec<usize> {
        let has_pages =
            |places: &[usize]| places.iter().any(|&place| self.all[place].page.is_some());
        if has_pages(&ruled) {
            return ruled;
        }
        let folder = |place: usize| folder_of_post(&self.all[place].post.file);
        let is_named =
            |&place: &usize| self.by_names[place] && folder(place).split('/').any(is_blog_name);
        let named: Vec<usize> = open.iter().copied().filter(is_named).collect();
        if has_pages(&named) {
            // `docs/blog` may be the blog, but `publication/article` beside `posts` is not.
            let is_plain = |&place: &usize| !folder(place).split('/').any(is_page_name);
            let plain: Vec<usize> = named.iter().copied().filter(is_plain).collect();
            return if plain.len() * 2 >= named.len() {
                plain
            } else {
                named
            };
        }
        let where_true = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
            let is_no_page = |place: usize| !is_page_name(own_name(&self.all[place].post.file));
            open.iter()
                .copied()
                .filter(|&place| test(place) && is_no_page(place))
                .collect()
        };
        let mut published = where_true(&|place| self.is_dated_page(place));
        if published.is_empty() {
            published = where_true(&|place| self.all[place].is_published());
        }
        let in_feed = yardstick::chosen_pages(self.built, self.folders.places);
        let mut by_folder: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for place in published {
            by_folder.entry(folder(place)).or_default().push(place);
        }
        let top = sections::common_folder(by_folder.keys().copied());
        let weight = |(folder, members): &(&str, Vec<usize>)| {
            let candidates = || members.iter().map(|&place| &self.all[place]);
            let pages = candidates().filter_map(|one| one.page.as_ref());
            (
                pages.filter(|page| in_feed.contains(&page.place)).count(),
                !folder[top.len()..].split('/').any(is_page_name),
                candidates().filter(|one| !one.is_blank).count(),
            )
        };
        by_folder
            .into_iter()
            .max_by_key(weight)
            .map(|(_, members)| members)
            .unwrap_or_default()
    }

    /// Nothing if no file of the section has both a page and a date.
    fn judge<'y>(
        &self,
        section: &Section<'_>,
        yardstick: impl FnOnce() -> &'y Yardstick,
    ) -> Option<Role> {
        if section.has_sure_posts {
            return Some(Role::Post);
        }
        let members = || section.members.iter().map(|&place| &self.all[place]);
        if !members().any(Candidate::is_published) {
            return None;
        }
        let yardstick = yardstick();
        if members().any(|one| yardstick.is_chosen(one)) {
            return Some(Role::Post);
        }
        let dated = section
            .members
            .iter()
            .filter(|&&place| self.is_dated_page(place));
        let dated: Vec<&Candidate> = dated.map(|&place| &self.all[place]).collect();
        if dated.is_empty() {
            return None;
        }
        let most = |test: &dyn Fn(&Candidate) -> bool| {
            dated.iter().filter(|one| test(one)).count() * 2 > dated.len()
        };
        let is_page_named = |one: &Candidate| {
            let own_part = folder_of_post(&one.post.file)
                .get(section.name_start..)
                .unwrap_or("");
            own_part.split('/').any(is_page_name)
        };
        Some(
            if section.is_lone_file && !self.by_names[section.members[0]] {
                LONE_PAGE
            } else if yardstick.is_left_out_of_feeds(&dated) {
                Role::Other("the site's own feeds leave its section out")
            } else if most(&|one| one.is_blank) {
                Role::Other("it is a card without any text, like most of its section")
            } else if most(&|one| !yardstick.is_like_posts(one))
                && !yardstick.fills_main_feed(&dated)
            {
                Role::Other("its page is not made like those of the posts")
            } else if most(&is_page_named) {
                Role::Other("its folder is named like one of documentation or of other pages")
            } else {
                Role::Post
            },
        )
    }

    fn role_in(&self, section: &Section<'_>, verdict: Option<Role>, place: usize) -> Role {
        let candidate = &self.all[place];
        let file = &candidate.post.file;
        // Where posts and pages share a folder, nothing but its name tells About from a post.
        let lies_among_pages = folder_of_post(file) == section.folder
            && (section.is_lone_file || section.has_sure_posts)
            && !section.folder.split('/').any(is_blog_name);
        let name = own_name(file);
        match verdict {
            Some(Role::Post) if lies_among_pages && is_page_name(name) => LONE_PAGE,
            Some(Role::Post) | None if self.by_names[place] => Role::Post,
            Some(Role::Post) if candidate.post.published.is_some() => Role::Post,
            // Where only the pages date a section, they are no dates of last changes.
            Some(Role::Post) if candidate.date().is_some() && !section.has_own_dates => Role::Post,
            Some(Role::Post) => UNDATED,
            None if candidate.post.published.is_none() => UNDATED,
            None => Role::Other("neither it nor any dated file of its section has a page"),
            Some(other) => other,
        }
    }
}

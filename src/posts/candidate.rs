//! A file that may be a post, and what its page in the built site says.

use super::post::Post;
use crate::atom::LanguageTag;
use crate::built::layout::Layout;
use crate::diagnostic::Findings;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::IriRef;

/// A post as its file gives it, which may be without a date.
pub(super) type Unsettled = Post<Option<Timestamp>>;

pub(super) struct Candidate {
    pub post: Unsettled,
    pub origin: Origin,
    /// Nothing follows its front matter.
    pub is_blank: bool,
    /// All or some of its text is password-protected, and a theme may have made a title or a cover
    /// from that text.
    pub has_protected_text: bool,
    /// A sample of its runs of words, by which its page is recognized.
    pub sample: Box<[u64]>,
    pub page: Option<Box<PostPage>>,
    /// What is wrong with it, which matters only if it turns out to be a post.
    pub findings: Findings,
}

/// What a candidate turns out to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Post,
    /// A post that is older than the lock, which never had it published.
    OldPost,
    /// Another page of the site. The text completes "left out, because".
    Other(&'static str),
}

/// Where a file was found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// In a folder that the settings, the generator or a name gives for posts.
    PostFolder,
    /// Anywhere else in the site, so that only its page can make a post of it.
    Elsewhere,
}

pub(super) struct PostPage {
    /// The page's index in the list of the built site's pages.
    pub place: usize,
    pub doubt: Option<Doubt>,
    pub link: IriRef,
    /// The page's title, if the post has none of its own.
    pub title: Option<String>,
    /// The page's date, if the post has none of its own.
    pub published: Option<Timestamp>,
    /// The time of publication, where the page gives it with an offset from UTC.
    pub exact_time: Option<Timestamp>,
    pub cover: Option<IriRef>,
    /// The authors that the page names. They are read only if the post may need them.
    pub authors: Vec<String>,
    pub language: Option<LanguageTag>,
    pub layout: Layout,
    /// The address that it gives for itself, if that is not where `url` puts it.
    pub other_address: Option<OtherAddress>,
}

pub(super) enum OtherAddress {
    /// The page states the same path on another host.
    Host(String),
    /// The page states a path with more or fewer folders, on any host.
    Path(String),
}

/// Why a page may not be its post's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    LacksTitle,
    LacksText,
    /// This other page fits as well.
    Rival(usize),
}

impl Candidate {
    /// Whether it has both a page and a date.
    pub(super) fn is_published(&self) -> bool {
        self.page.is_some() && self.date().is_some()
    }

    /// The post's own date, or else its page's.
    pub(super) fn date(&self) -> Option<Timestamp> {
        self.post
            .published
            .or(self.page.as_ref().and_then(|page| page.published))
    }
}

//! What reading a post needs, and reading it again for its body.

use super::attachments::Attachments;
use super::digests::DigestCache;
use super::fingerprint::Sketch;
use super::post::Post;
use super::{atom_table, content, load};
use crate::atom::Content;
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::conventions::Conventions;
use crate::site::files::SiteFiles;
use crate::site::settings::{Folders, PostSettings, SiteInfo};
use crate::syntax::data::{Document, Layers, Node};
use crate::syntax::date::Timestamp;
use crate::syntax::iri::IriRef;
use crate::syntax::source::Source;

/// What reading the posts needs.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub files: &'a SiteFiles,
    pub site: &'a SiteInfo,
    pub folders: &'a Folders,
    pub conventions: &'a dyn Conventions,
    pub settings: &'a PostSettings,
    /// The main feed's path in the output.
    pub feed_path: &'a str,
    pub now: Timestamp,
    pub drafts: bool,
    /// The folder of the built site, if that will give each post its link, and a title or date
    /// where it has none.
    pub built: Option<&'a str>,
    /// Whether the lock has a published post below this folder.
    pub had_posts: &'a (dyn Fn(&str) -> bool + Sync),
    /// Whether the lock has a published post of this time.
    pub was_published: &'a (dyn Fn(Timestamp) -> bool + Sync),
    pub digests: &'a DigestCache,
    /// The sketch of the body that has this digest, if the lock has it.
    pub known_sketch: &'a (dyn Fn(u64) -> Option<Sketch> + Sync),
}

impl<'a> Reading<'a> {
    pub(crate) fn finds_pages(&self) -> bool {
        self.built.is_some()
    }

    /// Whether this is the hook of a site that is read when built. That hook has no pages and makes
    /// no feed.
    pub(super) fn keeps_only_lock(&self) -> bool {
        self.finds_pages() && self.files.staged().is_some()
    }

    pub(super) fn attachments<'p>(&'p self, post: &'p str, page: &'p IriRef) -> Attachments<'p> {
        let Self {
            files,
            site,
            folders,
            feed_path,
            digests,
            ..
        } = *self;
        Attachments {
            files,
            site,
            folders,
            feed_path,
            hashes: &self.settings.hashes,
            digests,
            post,
            page,
        }
    }

    /// A post that has been published stays so, even if the clock goes back.
    pub(super) fn has_come(&self, time: Timestamp) -> bool {
        time <= self.now || (self.was_published)(time)
    }

    pub(super) fn split(
        &self,
        source: Source,
        findings: &mut Findings,
    ) -> Result<Document, Diagnostic> {
        let headers = self.settings.headers;
        // A post that has a page has front matter that its generator could read.
        if self.finds_pages() {
            Document::post_or_its_keys(source, headers, findings)
        } else {
            Document::post(source, headers, findings)
        }
    }

    /// Reads a post again, for its body.
    pub(crate) fn reload(&self, post: &Post) -> Result<Source, Diagnostic> {
        load::reload(self.files, post)
    }

    /// What [`Self::reload`] gave, with its front matter if rendering may need that.
    pub(crate) fn reopen(&self, post: &Post, source: Source) -> Result<Document, Diagnostic> {
        let mut document = if post.needs_front_matter {
            self.split(source, &mut Findings::default())?
        } else {
            Document::without_values(source)
        };
        document.body_start = post.body_start;
        Ok(document)
    }

    /// A picture of the post that is among the site's files, as a `data:` address.
    pub(crate) fn picture(&self, post: &Post, address: &str) -> Option<String> {
        self.attachments(&post.file, post.base(self.site))
            .picture(address)
    }

    /// The post's `atom.content` and where it stands, if it has that.
    pub(crate) fn own_content<'d>(
        &self,
        post: &Post,
        front: &Layers<'d>,
        findings: &mut Findings,
    ) -> Option<(Content, Node<'d>)> {
        let node = atom_table::find(front)?.get("content")?;
        let attachments = self.attachments(&post.file, post.base(self.site));
        Some((
            content::read(
                node,
                &attachments,
                &mut self.site.constructs(post.base(self.site), findings),
            )?,
            node,
        ))
    }
}

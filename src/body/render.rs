//! Chooses the source of a post's body, and gives each step what it needs.

use super::finish::{Body, Finisher};
use super::from_page::{self, BuiltPages, FromPage, Request};
use super::markdown::{self, Addresses, PostIndex, TagContext, TemplateFiles};
use super::removal::Removal;
use super::report::Reporter;
use super::translate::{self, Source, translate};
use super::tree::BodyTree;
use crate::diagnostic::{Diagnostic, Findings};
use crate::posts::Post;
use crate::site::conventions::{Conventions, Dialect, TagSyntax};
use crate::site::files::SiteFiles;
use crate::site::settings::{BodyStyle, BuiltSettings, Folders, SiteInfo, Templates};
use crate::syntax::data::{Document, Layers};
use crate::syntax::html::Cleaning;
use crate::syntax::iri::{self, Id};

/// The settings that shape a body.
#[derive(Clone, Copy)]
pub(crate) struct BodySettings<'a> {
    pub site: &'a SiteInfo,
    pub folders: &'a Folders,
    pub conventions: &'a dyn Conventions,
    pub dialect: &'a Dialect,
    pub tags: TagSyntax,
    pub templates: &'a Templates,
    pub built: Option<&'a BuiltSettings>,
    /// The pages that were found in it, with `find`.
    pub pages: Option<&'a BuiltPages<'a>>,
}

/// The posts for which [`Rendered::removals`] is filled.
#[derive(Clone, Copy)]
pub(crate) enum Explain<'a> {
    /// The posts with these files.
    Posts(&'a [String]),
    All,
}

impl<'a> BodySettings<'a> {
    pub(crate) fn with_pages(self, pages: Option<&'a BuiltPages<'a>>) -> Self {
        Self { pages, ..self }
    }
}

pub(crate) struct Renderer<'a> {
    files: &'a SiteFiles,
    settings: BodySettings<'a>,
    index: PostIndex<'a>,
    template_files: TemplateFiles<'a>,
    pub explain: Explain<'a>,
}

pub(crate) struct Rendered {
    /// One for each style that was asked for, in that order.
    pub bodies: Vec<Body>,
    /// The bodies depend on other files than the post's.
    pub looked_elsewhere: bool,
    /// Some of the post's text is protected or hidden, and was left out on purpose.
    pub withholds_text: bool,
    pub removals: Vec<Removal>,
}

impl<'a> Renderer<'a> {
    pub(crate) fn new(
        files: &'a SiteFiles,
        settings: BodySettings<'a>,
        posts: &'a [Post],
        findings: &mut Findings,
    ) -> Self {
        if let Some(built) = settings.built {
            findings.keep(built.check_folder());
        }
        Self {
            files,
            settings,
            explain: Explain::Posts(&[]),
            index: PostIndex::new(posts),
            template_files: TemplateFiles::new(
                files,
                settings.conventions,
                &settings.folders.posts,
            ),
        }
    }

    pub(crate) fn render(
        &self,
        post: &Post,
        id: &Id,
        document: &Document,
        front: &Layers<'_>,
        styles: &[BodyStyle],
        findings: &mut Findings,
    ) -> Option<Rendered> {
        let reporter = Reporter::new(document);
        let rendered = self.render_reporting(post, id, document.body(), front, styles, &reporter);
        findings.append(reporter.into_findings());
        findings.keep(rendered)
    }

    fn render_reporting(
        &self,
        post: &Post,
        id: &Id,
        source: &str,
        front: &Layers<'_>,
        styles: &[BodyStyle],
        reporter: &Reporter<'_>,
    ) -> Result<Rendered, Diagnostic> {
        let BodySettings {
            site,
            folders,
            conventions,
            dialect,
            templates,
            ..
        } = self.settings;
        let addresses = Addresses {
            files: self.files,
            site,
            folders,
            conventions,
            index: &self.index,
            post,
            reporter,
            looked_elsewhere: false.into(),
        };
        let own_break = dialect.own_break.as_deref();
        let context = |from| translate::Context {
            source: from,
            post,
            markdown: source,
            reporter,
            sanitize: site.sanitize,
        };
        let has_protected_part =
            markdown::has_protected_part(source, &post.file, dialect, self.settings.tags);
        let from_page = self.body_from_page(&Request {
            context: context(Source::Page),
            id,
            own_break,
            has_protected_part,
        })?;

        // A built page names no source files.
        let page_base = from_page.as_ref().map(|page| page.base.clone());
        let resolve = |reference: &str| match &page_base {
            Some(base) => iri::resolve(base, reference),
            None => addresses.resolve(reference),
        };
        let finisher = Finisher {
            post,
            front,
            id,
            site,
            cleaning: Cleaning {
                resolve: &resolve,
                sanitize: site.sanitize,
                xhtml: false,
            },
            own_break,
            template: templates.entry.as_ref(),
            reporter,
        };
        let withholds_text =
            has_protected_part || from_page.as_ref().is_some_and(|page| page.withholds_text);
        let rendered = |bodies, removals| Rendered {
            bodies,
            looked_elsewhere: addresses.looked_elsewhere.get(),
            withholds_text,
            removals,
        };
        let is_explained = match self.explain {
            Explain::Posts(files) => files.contains(&post.file),
            Explain::All => true,
        };
        let mut body = if let Some(page) = from_page {
            page.body
        } else {
            let tags = TagContext {
                syntax: self.settings.tags,
                site,
                conventions,
                templates,
                template_files: &self.template_files,
                post,
                front,
                addresses: &addresses,
                reporter,
            };
            let written = markdown::render(source, dialect, &tags, id)?;
            if finisher.can_skip_tree(&written, styles) {
                return Ok(rendered(finisher.as_written(written, styles), Vec::new()));
            }
            let mut body = BodyTree::of_markup(&written.html, site.sanitize);
            if written.needs_cleaning {
                translate(&mut body, &context(Source::Markdown));
            }
            body
        };
        finisher.prepare(&mut body);
        let removals = is_explained.then(|| body.removals(site.sanitize));
        Ok(rendered(
            finisher.finish(body, styles)?,
            removals.unwrap_or_default(),
        ))
    }

    /// Returns nothing if the body should come from the Markdown.
    fn body_from_page(&self, request: &Request<'_>) -> Result<Option<FromPage>, Diagnostic> {
        let translate::Context { post, reporter, .. } = request.context;
        match (self.settings.pages, self.settings.built) {
            (Some(pages), _) => pages.body(request).map(Some),
            (None, Some(built)) if !request.has_protected_part => {
                let page = from_page::page_at_link(built, self.settings.site, post, reporter);
                Ok(page.map(|page| FromPage::selected(page, request)))
            }
            _ => Ok(None),
        }
    }
}

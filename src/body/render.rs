//! Chooses the source of a post's body, and gives each step what it needs.

use super::finish::{Body, Finisher};
use super::from_page::{self, BuiltPages};
use super::markdown::{self, Addresses, PostIndex, TagContext, TemplateFiles};
use super::report::Reporter;
use super::written::Written;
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
}

pub(crate) struct Rendered {
    /// One for each style that was asked for, in that order.
    pub bodies: Vec<Body>,
    /// Other files had a say in it.
    pub looked_elsewhere: bool,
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
        let has_locked_part =
            || markdown::has_locked_part(source, &post.file, dialect, self.settings.tags);
        let from_page = match (self.settings.pages, self.settings.built) {
            (Some(pages), _) => {
                let own_break = dialect.own_break.as_deref();
                Some(pages.body(post, id, source, own_break, has_locked_part(), reporter)?)
            }
            (None, Some(built)) if !has_locked_part() => {
                from_page::body_at_link(built, &site.url, post, reporter)
            }
            _ => None,
        };
        let (from_page, page_base) = from_page.map(|body| (body.html, body.base)).unzip();
        let written = match from_page {
            Some(html) => Written {
                html,
                needs_cleaning: true,
            },
            None => {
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
                markdown::render(source, dialect, &tags, id)?
            }
        };

        // A built page names no source files.
        let resolve = |reference: &str| match &page_base {
            Some(base) => iri::resolve(base, reference),
            None => addresses.resolve(reference),
        };
        let cleaning = Cleaning {
            resolve: &resolve,
            sanitize: site.sanitize,
            xhtml: false,
            summary: false,
            own_break: dialect.own_break.as_deref(),
        };
        let finisher = Finisher {
            post,
            front,
            id,
            site,
            cleaning,
            template: templates.entry.as_ref(),
            reporter,
        };
        Ok(Rendered {
            bodies: finisher.finish(written, styles)?,
            looked_elsewhere: addresses.looked_elsewhere.get(),
        })
    }
}

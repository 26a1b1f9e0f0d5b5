//! A post's body becomes safe HTML or XHTML with absolute addresses. Entry point: [`Renderer::render`].
//!
//! Template tags are expanded first, then Markdown is written as HTML. Only a post that holds raw
//! HTML, or that must be XHTML, goes through the HTML cleaner after that.

mod addresses;
mod autolink;
mod built;
mod embeds;
mod footnotes;
mod markdown;
mod math;
mod mdx;
mod prose;
mod tags;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use minijinja::{Value, context};

use crate::atom::TextBody;
use crate::config::{ContentKind, Settings};
use crate::data::{Document, Layers};
use crate::diagnostic::{Diagnostic, Findings};
use crate::files::SiteFiles;
use crate::html::{self, Cleaned, Cleaning};
use crate::iri::{self, Id};
use crate::post::{self, Post};
use crate::{limits, slug, xml};
use addresses::PostIndex;
use embeds::Embeds;

pub(crate) struct Renderer<'a> {
    files: &'a SiteFiles,
    settings: &'a Settings,
    index: PostIndex<'a>,
}

pub(crate) struct Rendered {
    pub body: TextBody,
    /// What stands above the break. In a feed of summaries, failing that, the first paragraph.
    pub summary: Option<TextBody>,
    /// Other files had a say in it.
    pub looked_elsewhere: bool,
}

/// One post being rendered.
struct Job<'a> {
    files: &'a SiteFiles,
    settings: &'a Settings,
    index: &'a PostIndex<'a>,
    post: &'a Post,
    document: &'a Document,
    front: &'a Layers<'a>,
    findings: RefCell<Findings>,
    said: RefCell<HashSet<String>>,
    looked_elsewhere: Cell<bool>,
}

impl<'a> Renderer<'a> {
    pub(crate) fn new(
        files: &'a SiteFiles,
        settings: &'a Settings,
        posts: &'a [Post],
        findings: &mut Findings,
    ) -> Self {
        findings.keep(built::check_folder(files, settings));
        Self { files, settings, index: PostIndex::new(posts) }
    }

    pub(crate) fn render(
        &self,
        post: &Post,
        id: &Id,
        document: &Document,
        front: &Layers<'_>,
        findings: &mut Findings,
    ) -> Option<Rendered> {
        let Self { files, settings, index } = self;
        let job = Job {
            files,
            settings,
            index,
            post,
            document,
            front,
            findings: RefCell::default(),
            said: RefCell::default(),
            looked_elsewhere: Cell::default(),
        };
        let rendered = job.render(id);
        findings.append(job.findings.into_inner());
        findings.keep(rendered)
    }
}

impl Job<'_> {
    fn render(&self, id: &Id) -> Result<Rendered, Diagnostic> {
        let settings = self.settings;
        let from_page = built::body(self);
        let resolve = |reference: &str| match from_page {
            Some(_) => iri::resolve(self.post.base(settings).as_str(), reference),
            None => self.resolve(reference),
        };
        let mut written = match &from_page {
            Some(html) => markdown::Written { html: html.clone(), needs_cleaning: true },
            None => self.markdown(id)?,
        };
        let xhtml = settings.feed.content == ContentKind::Xhtml;
        let cleaning = Cleaning {
            resolve: &resolve,
            sanitize: settings.sanitize,
            xhtml,
            summary: false,
            own_break: settings.markdown.own_break.as_deref(),
        };
        let summary = self.summary(&written, Cleaning { summary: true, ..cleaning });
        if let Some(template) = &settings.templates.entry {
            // Cleaned first, so that a tag which the post leaves open cannot take in the footer.
            let content = Value::from_safe_string(self.clean(&written.html, cleaning)?.markup);
            written = markdown::Written {
                html: template.render(context! { content, id => id.as_str(), ..self.template_context() })?,
                needs_cleaning: true,
            };
        }
        let cleaned = if written.needs_cleaning || xhtml {
            self.clean(&written.html, cleaning)?
        } else {
            Cleaned::of_sound(written.html)
        };
        Ok(Rendered {
            body: TextBody::from_cleaned(cleaned, xhtml),
            summary: summary.map(|cleaned| TextBody::from_cleaned(cleaned, xhtml)),
            looked_elsewhere: self.looked_elsewhere.get(),
        })
    }

    fn markdown(&self, id: &Id) -> Result<markdown::Written, Diagnostic> {
        let mut embeds = Embeds::default();
        let body = self.document.body();
        let turn = post::turn_for(body);
        let expanded = tags::expand(self, self.within_limit(body)?, &mut embeds)?;
        let _turn = turn.or_else(|| post::turn_for(&expanded));
        let expanded = if mdx::applies(self) { Cow::from(mdx::strip(self, &expanded)) } else { expanded };
        let text = prose::rewrite(self, self.within_limit(&expanded)?);
        let mut written = markdown::write(self, self.within_limit(&text)?, &slug::short_hash(id.as_str(), 10))?;
        embeds.fill(&mut written);
        // A character reference can spell what XML forbids. The XML writer leaves it out.
        if let Some((_, character)) =
            memchr::memmem::find(text.as_bytes(), b"&#").is_some().then(|| xml::find_forbidden(&written.html)).flatten()
        {
            self.say_near("&#", post::forbidden_character(character));
        }
        Ok(written)
    }

    fn clean(&self, html: &str, cleaning: Cleaning<'_>) -> Result<Cleaned, Diagnostic> {
        let cleaned = html::clean(html, cleaning);
        cleaned.losses().for_each(|(loss, clue)| self.say_near(clue, loss));
        self.check_size(cleaned.markup.len()).map(|()| cleaned)
    }

    fn summary(&self, written: &markdown::Written, cleaning: Cleaning<'_>) -> Option<Cleaned> {
        let html = &written.html;
        let above_break = (written.needs_cleaning && html.contains("<!--"))
            .then(|| html::clean(html, cleaning))
            .filter(|cut| cut.has_break);
        let first_paragraph = || {
            let mut paragraphs = html
                .split_inclusive("</p>")
                .filter_map(|piece| Some(html::clean(&piece[piece.rfind("<p>")?..], cleaning)));
            paragraphs.find(|paragraph| !html::plain_text(&paragraph.markup).trim().is_empty())
        };
        let summary = above_break.filter(|cut| !cut.markup.trim().is_empty());
        summary.or_else(|| (self.settings.feed.content == ContentKind::Summary).then(first_paragraph)?)
    }

    /// What the user's templates know of the post and the site.
    fn template_context(&self) -> Value {
        let (post, settings) = (self.post, self.settings);
        let authors = post.authors(settings).iter().map(|person| {
            context! { name => person.name.as_str(), email => person.email.as_ref().map_or("", |email| email.as_str()), uri => person.uri.as_ref().map_or("", |uri| uri.as_str()) }
        });
        context! {
            title => post.title.as_str(),
            url => post.link.as_ref().map_or("", |link| link.as_str()),
            date => post.published.day(),
            authors => authors.collect::<Value>(),
            tags => post.terms().map(Value::from).collect::<Value>(),
            site => context! { title => settings.title.plain().into_owned(), url => settings.url.as_str() },
        }
    }

    fn within_limit<'t>(&self, markdown: &'t str) -> Result<&'t str, Diagnostic> {
        let what = || format!("has more than {} line breaks and signs of markup", limits::MARKDOWN_SIGNS);
        if post::has_too_many_signs(markdown) { Err(self.over_limit(0, &what())) } else { Ok(markdown) }
    }

    #[inline(always)]
    fn check_size(&self, bytes: usize) -> Result<(), Diagnostic> {
        if bytes <= limits::RENDERED_BYTES { Ok(()) } else { Err(self.too_large()) }
    }

    #[cold]
    fn too_large(&self) -> Diagnostic {
        self.over_limit(0, &format!("renders to more than {}", limits::size(limits::RENDERED_BYTES)))
    }

    #[cold]
    fn over_limit(&self, offset: usize, what: &str) -> Diagnostic {
        self.place(
            offset,
            Diagnostic::error("limit", format!("this post {what}"))
                .mend("split or simplify it; docs/limits.md lists the limits"),
        )
    }

    /// Points at the byte `offset` of the body as it is in the file.
    fn place(&self, offset: usize, diagnostic: Diagnostic) -> Diagnostic {
        self.document.source.place(diagnostic, self.document.body_start + offset)
    }

    /// Reports each message once for a post, and only so many in all.
    fn say(&self, offset: impl FnOnce() -> usize, diagnostic: Diagnostic) {
        const MOST: usize = 100;
        let mut said = self.said.borrow_mut();
        if said.len() < MOST && said.insert(diagnostic.message().to_owned()) {
            self.findings.borrow_mut().push(self.place(offset(), diagnostic));
        }
    }

    /// For what is found after the text was transformed: reports where `clue` first stands in the file.
    fn say_near(&self, clue: &str, diagnostic: Diagnostic) {
        self.say(|| self.document.body().find(clue).unwrap_or(0), diagnostic);
    }
}

//! The last step for a body from either source: its summary, the entry template and the cleaner.

use minijinja::{Value, context};

use super::report::Reporter;
use super::tree::BodyTree;
use super::written::Written;
use super::{direction, excerpts, formulas, repeated_title, variables};
use crate::atom::{Text, TextBody};
use crate::diagnostic::{Diagnostic, Severity};
use crate::posts::{Exposure, Post};
use crate::site::settings::{BodyStyle, ContentKind, SiteInfo};
use crate::syntax::data::Layers;
use crate::syntax::html::tree::{self, NodeId, Tree};
use crate::syntax::html::{self, Cleaned, Cleaning, Losses};
use crate::syntax::iri::Id;
use crate::syntax::template::Template;
use crate::syntax::xml;

/// What an entry shows of its post in the feeds of one style.
pub(crate) struct Body {
    pub style: BodyStyle,
    pub summary: Option<Text>,
    pub content: Option<TextBody>,
}

impl Body {
    /// For a post whose text the site shows only to those who have its password.
    pub(crate) fn protected(post: &Post, style: BodyStyle) -> Self {
        Self::of_summary(post, style, given_summary(post))
    }

    fn of_summary(post: &Post, style: BodyStyle, summary: Option<Text>) -> Self {
        // RFC 4287 section 4.1.2: an entry without a page needs content.
        let content = match &summary {
            _ if has_page(post) => None,
            Some(summary) => Some(summary.body.clone()),
            None => Some(TextBody::Plain("…".to_owned())),
        };
        Self {
            style,
            summary,
            content,
        }
    }
}

pub(super) struct Finisher<'a> {
    pub post: &'a Post,
    pub front: &'a Layers<'a>,
    pub id: &'a Id,
    pub site: &'a SiteInfo,
    pub cleaning: Cleaning<'a>,
    /// The text of a comment that ends the summary, besides the usual ones.
    pub own_break: Option<&'a str>,
    /// Goes around each entry's body.
    pub template: Option<&'a Template>,
    pub reporter: &'a Reporter<'a>,
}

/// What a piece of HTML is to its entry.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Content,
    Summary,
    /// A summary that stands in the body's place.
    LoneSummary,
}

impl Finisher<'_> {
    /// The short way, for Markdown without raw HTML that is published as it was written.
    pub(super) fn can_skip_tree(&self, written: &Written, styles: &[BodyStyle]) -> bool {
        !written.needs_cleaning
            && self.template.is_none()
            && self.post.exposure == Exposure::Whole
            && !self.is_right_to_left()
            && styles
                .iter()
                .all(|style| style.content == ContentKind::Html)
            && !repeated_title::may_open(&written.html, &self.post.title)
    }

    pub(super) fn as_written(&self, written: Written, styles: &[BodyStyle]) -> Vec<Body> {
        let copies = std::iter::repeat_n(written.html, styles.len()).zip(styles);
        let body = |(markup, &style)| {
            let sound = Cleaned {
                markup,
                ..Cleaned::default()
            };
            Body {
                style,
                summary: given_summary(self.post),
                content: Some(TextBody::from_cleaned(sound, false)),
            }
        };
        copies.map(body).collect()
    }

    /// The last edits that all styles share.
    pub(super) fn prepare(&self, body: &mut BodyTree) {
        // Where only the first block may be published, the second must not move up.
        if self.post.exposure == Exposure::Whole {
            repeated_title::drop_from(body, &self.post.title);
        }
        if self.cleaning.sanitize {
            html::replace_scripted(&mut body.tree, &mut body.losses);
        }
    }

    /// The body in each of `styles`, in their order.
    pub(super) fn finish(
        &self,
        body: BodyTree,
        styles: &[BodyStyle],
    ) -> Result<Vec<Body>, Diagnostic> {
        let breaks = excerpts::breaks(&body.tree, self.own_break);
        let copies = std::iter::repeat_n(body.tree, styles.len()).zip(styles);
        copies
            .map(|(tree, &style)| self.body(tree, &breaks, &body.losses, style))
            .collect()
    }

    fn body(
        &self,
        mut tree: Tree,
        breaks: &[NodeId],
        losses: &Losses,
        style: BodyStyle,
    ) -> Result<Body, Diagnostic> {
        formulas::show_as(style.formulas, &mut tree);
        let given = given_summary(self.post);
        let excerpt = match given {
            Some(_) => None,
            None => self.excerpt(&tree, breaks.first().copied(), style),
        };
        let can_be_summary = (given.is_some() || excerpt.is_some()) && has_page(self.post);
        let is_lone = self.post.exposure != Exposure::Whole
            || (style.content == ContentKind::Summary && can_be_summary);
        let role = if is_lone {
            Role::LoneSummary
        } else {
            Role::Summary
        };
        let summary = match (given, excerpt) {
            (Some(given), _) => Some(self.given(given, role, style)?),
            (None, Some(excerpt)) => Some(self.write(excerpt, role, style)?.into()),
            (None, None) => None,
        };
        if is_lone {
            self.report(losses, role);
            return Ok(Body::of_summary(self.post, style, summary));
        }
        self.report(losses, Role::Content);
        tree::detach(&mut tree, breaks.iter().copied());
        Ok(Body {
            style,
            summary,
            content: Some(self.write(tree, Role::Content, style)?),
        })
    }

    /// The part of the text that serves as its summary, if any does.
    fn excerpt(&self, tree: &Tree, end: Option<NodeId>, style: BodyStyle) -> Option<Tree> {
        let above_break = || excerpts::above(tree, end?);
        match self.post.exposure {
            Exposure::Protected => None,
            // Jekyll ends an excerpt only at its `excerpt_separator`.
            Exposure::Excerpt
                if self.own_break.is_none() && self.front.at("excerpt_separator").is_none() =>
            {
                excerpts::first_block(tree)
            }
            Exposure::Excerpt => above_break().or_else(|| excerpts::first_block(tree)),
            Exposure::Whole if style.content == ContentKind::Summary => {
                above_break().or_else(|| excerpts::first_paragraph(tree))
            }
            Exposure::Whole => above_break(),
        }
    }

    /// A summary from the front matter is clean already, but may need the template or a direction.
    fn given(&self, mut summary: Text, role: Role, style: BodyStyle) -> Result<Text, Diagnostic> {
        let has_template = role == Role::LoneSummary && self.template.is_some();
        let needs_direction = self.is_right_to_left() && summary.common.lang.is_none();
        let (markup, content) = match &summary.body {
            TextBody::Plain(words) if has_template => {
                (format!("<p>{}</p>", xml::escaped(words)), style.content)
            }
            TextBody::Plain(_) => return Ok(summary),
            TextBody::Html(markup) => (markup.clone(), ContentKind::Html),
            TextBody::Xhtml(markup) => (markup.as_str().to_owned(), ContentKind::Xhtml),
        };
        if has_template || needs_direction {
            let content = if has_template { style.content } else { content };
            let tree = html::parse_fragment(&markup, &mut Losses::default());
            summary.body = self.write(tree, role, BodyStyle { content, ..style })?;
        }
        Ok(summary)
    }

    fn write(&self, mut tree: Tree, role: Role, style: BodyStyle) -> Result<TextBody, Diagnostic> {
        let cleaning = Cleaning {
            xhtml: style.content == ContentKind::Xhtml,
            ..self.cleaning
        };
        if let Some(template) = self.template.filter(|_| role != Role::Summary) {
            // Written first, so that a tag which the post leaves open cannot take in the footer.
            let mut content = self.cleaned(&tree, role, cleaning)?.markup;
            if role == Role::LoneSummary {
                content = content.trim_ascii().to_owned();
            }
            let page = template.render(self.variables(content, role))?;
            let mut page = BodyTree::of_markup(&page, cleaning.sanitize);
            if cleaning.sanitize {
                html::replace_scripted(&mut page.tree, &mut page.losses);
            }
            self.report(&page.losses, Role::Content);
            tree = page.tree;
        }
        if self.is_right_to_left() {
            direction::mark_right_to_left(&mut tree);
        }
        let cleaned = self.cleaned(&tree, role, cleaning)?;
        Ok(TextBody::from_cleaned(cleaned, cleaning.xhtml))
    }

    fn cleaned(
        &self,
        tree: &Tree,
        role: Role,
        cleaning: Cleaning<'_>,
    ) -> Result<Cleaned, Diagnostic> {
        let cleaned = html::write(tree, cleaning);
        self.report(&cleaned.losses, role);
        self.reporter.check_size(cleaned.markup.len())?;
        Ok(cleaned)
    }

    /// A summary reports only notes, since most warnings are about text that it does not hold.
    fn report(&self, losses: &Losses, role: Role) {
        for (loss, clue) in losses.findings() {
            if role == Role::Content || loss.severity() == Severity::Note {
                self.reporter.say_near(clue, loss);
            }
        }
    }

    fn is_right_to_left(&self) -> bool {
        let language = self.post.language(self.site);
        language.is_some_and(direction::is_right_to_left)
    }

    fn variables(&self, content: String, role: Role) -> Value {
        context! {
            content => Value::from_safe_string(content),
            is_summary => role != Role::Content,
            id => self.id.as_str(),
            image => self.post.image.as_ref().map_or("", |image| image.as_str()),
            ..variables::of(self.post, self.site)
        }
    }
}

fn has_page(post: &Post) -> bool {
    let mut own_links = post.extras.iter().flat_map(|extras| &extras.links);
    post.link.is_some() || own_links.any(|link| link.relation() == "alternate")
}

/// The summary that the front matter gives.
fn given_summary(post: &Post) -> Option<Text> {
    let own = post
        .extras
        .as_ref()
        .and_then(|extras| extras.summary.clone());
    own.or_else(|| post.summary.as_deref().map(Text::from))
}

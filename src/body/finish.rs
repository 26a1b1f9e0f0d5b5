//! The last step for a body from either source: its summary, the entry template and the cleaner.

use minijinja::{Value, context};

use super::excerpts::Excerpts;
use super::report::Reporter;
use super::written::Written;
use super::{direction, formulas, repeated_title, variables};
use crate::atom::{Text, TextBody};
use crate::diagnostic::Diagnostic;
use crate::posts::{Exposure, Post};
use crate::site::settings::{BodyStyle, ContentKind, SiteInfo};
use crate::syntax::data::Layers;
use crate::syntax::html::{self, Cleaned, Cleaning};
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
    pub(crate) fn locked(post: &Post, style: BodyStyle) -> Self {
        Self::of_summary(post, style, given_summary(post))
    }

    fn mark_right_to_left(&mut self) {
        if let Some(content) = &mut self.content {
            direction::mark_right_to_left(content);
        }
        if let Some(summary) = &mut self.summary
            && summary.common.lang.is_none()
        {
            direction::mark_right_to_left(&mut summary.body);
        }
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
    /// Goes around each entry's body.
    pub template: Option<&'a Template>,
    pub reporter: &'a Reporter<'a>,
}

impl Finisher<'_> {
    /// The body in each of `styles`, in their order.
    pub(super) fn finish(
        &self,
        mut written: Written,
        styles: &[BodyStyle],
    ) -> Result<Vec<Body>, Diagnostic> {
        // Where only the first block may be published, the second must not move up.
        if self.post.exposure == Exposure::Whole {
            repeated_title::drop_from(&mut written.html, &self.post.title);
        }
        let copies = std::iter::repeat_n(written, styles.len());
        let bodies = copies
            .zip(styles)
            .map(|(written, &style)| self.body(written, style));
        let mut bodies = bodies.collect::<Result<Vec<_>, _>>()?;
        let language = self.post.language(self.site);
        if language.is_some_and(direction::is_right_to_left) {
            bodies.iter_mut().for_each(Body::mark_right_to_left);
        }
        Ok(bodies)
    }

    fn body(&self, mut written: Written, style: BodyStyle) -> Result<Body, Diagnostic> {
        if written.needs_cleaning && written.html.contains("</math>") {
            written.html = formulas::shown_as(style.formulas, &written.html);
        }
        let cleaning = Cleaning {
            xhtml: style.content == ContentKind::Xhtml,
            ..self.cleaning
        };
        let summary = given_summary(self.post).or_else(|| self.excerpt(&written, style, cleaning));
        let can_be_summary = summary.is_some() && has_page(self.post);
        if self.post.exposure != Exposure::Whole
            || (style.content == ContentKind::Summary && can_be_summary)
        {
            let summary = summary.map(|summary| self.in_template(summary, cleaning));
            return Ok(Body::of_summary(self.post, style, summary.transpose()?));
        }
        let content = Some(self.content(written, cleaning)?);
        Ok(Body {
            style,
            summary,
            content,
        })
    }

    /// The part of the text that serves as its summary, if any does.
    fn excerpt(&self, written: &Written, style: BodyStyle, cleaning: Cleaning<'_>) -> Option<Text> {
        let excerpts = Excerpts {
            written,
            cleaning,
            reporter: self.reporter,
        };
        let excerpt = match self.post.exposure {
            Exposure::Locked => None,
            // Jekyll knows no break but the one that it is told of.
            Exposure::Excerpt
                if cleaning.own_break.is_none() && self.front.at("excerpt_separator").is_none() =>
            {
                excerpts.first_block()
            }
            Exposure::Excerpt => excerpts.above_break().or_else(|| excerpts.first_block()),
            Exposure::Whole if style.content == ContentKind::Summary => excerpts
                .above_break()
                .or_else(|| excerpts.first_paragraph()),
            Exposure::Whole => excerpts.above_break(),
        };
        Some(TextBody::from_cleaned(excerpt?, cleaning.xhtml).into())
    }

    fn content(&self, written: Written, cleaning: Cleaning<'_>) -> Result<TextBody, Diagnostic> {
        let cleaned = if let Some(template) = self.template {
            // Cleaned first, so that a tag which the post leaves open cannot take in the footer.
            let content = self.clean(&written.html, cleaning)?.markup;
            self.clean(&template.render(self.variables(content, false))?, cleaning)?
        } else if written.needs_cleaning || cleaning.xhtml {
            self.clean(&written.html, cleaning)?
        } else {
            Cleaned::of_sound(written.html)
        };
        Ok(TextBody::from_cleaned(cleaned, cleaning.xhtml))
    }

    /// A summary that stands in the body's place gets the entry template around it.
    fn in_template(&self, mut summary: Text, cleaning: Cleaning<'_>) -> Result<Text, Diagnostic> {
        let Some(template) = self.template else {
            return Ok(summary);
        };
        let content = match &summary.body {
            TextBody::Plain(words) => format!("<p>{}</p>", xml::escaped(words)),
            TextBody::Html(markup) => markup.clone(),
            TextBody::Xhtml(markup) => markup.as_str().to_owned(),
        };
        let cleaned = self.clean(&template.render(self.variables(content, true))?, cleaning)?;
        summary.body = TextBody::from_cleaned(cleaned, cleaning.xhtml);
        Ok(summary)
    }

    fn variables(&self, content: String, is_summary: bool) -> Value {
        context! {
            content => Value::from_safe_string(content),
            is_summary,
            id => self.id.as_str(),
            image => self.post.image.as_ref().map_or("", |image| image.as_str()),
            ..variables::of(self.post, self.site)
        }
    }

    fn clean(&self, html: &str, cleaning: Cleaning<'_>) -> Result<Cleaned, Diagnostic> {
        let cleaned = html::clean(html, cleaning);
        for (loss, clue) in cleaned.losses() {
            self.reporter.say_near(clue, loss);
        }
        self.reporter.check_size(cleaned.markup.len())?;
        Ok(cleaned)
    }
}

fn has_page(post: &Post) -> bool {
    let mut own_links = post.extras.iter().flat_map(|extras| &extras.links);
    post.link.is_some() || own_links.any(|link| link.relation() == "alternate")
}

/// The one in the front matter.
fn given_summary(post: &Post) -> Option<Text> {
    let own = post
        .extras
        .as_ref()
        .and_then(|extras| extras.summary.clone());
    own.or_else(|| post.summary.as_deref().map(Text::from))
}

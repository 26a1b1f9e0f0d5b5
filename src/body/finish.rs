//! The last step for a body from either source: its summary, the entry template and the cleaner.

use minijinja::{Value, context};

use super::report::Reporter;
use super::variables;
use super::written::Written;
use crate::atom::{Text, TextBody};
use crate::diagnostic::Diagnostic;
use crate::posts::Post;
use crate::site::settings::{BodyStyle, ContentKind, SiteInfo};
use crate::syntax::html::{self, Cleaned, Cleaning};
use crate::syntax::iri::Id;
use crate::syntax::template::Template;

/// What an entry shows of its post in the feeds of one style.
pub(crate) struct Body {
    pub style: BodyStyle,
    pub summary: Option<Text>,
    pub content: Option<TextBody>,
}

pub(super) struct Finisher<'a> {
    pub post: &'a Post,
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
        written: Written,
        styles: &[BodyStyle],
    ) -> Result<Vec<Body>, Diagnostic> {
        let copies = std::iter::repeat_n(written, styles.len());
        let bodies = copies
            .zip(styles)
            .map(|(written, &style)| self.body(written, style));
        bodies.collect()
    }

    fn body(&self, written: Written, style: BodyStyle) -> Result<Body, Diagnostic> {
        let cleaning = Cleaning {
            xhtml: style.content == ContentKind::Xhtml,
            ..self.cleaning
        };
        let wants_summary = style.content == ContentKind::Summary;
        let summary =
            given_summary(self.post).or_else(|| excerpt(&written, cleaning, wants_summary));
        let mut content = Some(self.content(written, cleaning)?);
        // RFC 4287 section 4.1.2: an entry without a page needs its content.
        if wants_summary && summary.is_some() && has_page(self.post) {
            content = None;
        }
        Ok(Body {
            style,
            summary,
            content,
        })
    }

    fn content(&self, written: Written, cleaning: Cleaning<'_>) -> Result<TextBody, Diagnostic> {
        let cleaned = if let Some(template) = self.template {
            // Cleaned first, so that a tag which the post leaves open cannot take in the footer.
            let content = Value::from_safe_string(self.clean(&written.html, cleaning)?.markup);
            let id = self.id.as_str();
            let variables = context! { content, id, ..variables::of(self.post, self.site) };
            self.clean(&template.render(variables)?, cleaning)?
        } else if written.needs_cleaning || cleaning.xhtml {
            self.clean(&written.html, cleaning)?
        } else {
            Cleaned::of_sound(written.html)
        };
        Ok(TextBody::from_cleaned(cleaned, cleaning.xhtml))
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

/// What stands above the break. Failing that, the first paragraph if one `is_needed`.
fn excerpt(written: &Written, cleaning: Cleaning<'_>, is_needed: bool) -> Option<Text> {
    let cleaning = Cleaning {
        summary: true,
        ..cleaning
    };
    let mut excerpt = above_break(written, cleaning);
    if excerpt.is_none() && is_needed {
        excerpt = first_paragraph(&written.html, cleaning);
    }
    Some(TextBody::from_cleaned(excerpt?, cleaning.xhtml).into())
}

fn above_break(written: &Written, cleaning: Cleaning<'_>) -> Option<Cleaned> {
    if !written.needs_cleaning || !written.html.contains("<!--") {
        return None;
    }
    let cut = html::clean(&written.html, cleaning);
    (cut.has_break && !cut.markup.trim().is_empty()).then_some(cut)
}

fn first_paragraph(html: &str, cleaning: Cleaning<'_>) -> Option<Cleaned> {
    let pieces = html.split_inclusive("</p>");
    let mut paragraphs =
        pieces.filter_map(|piece| Some(html::clean(&piece[piece.rfind("<p>")?..], cleaning)));
    paragraphs.find(|paragraph| !html::plain_text(&paragraph.markup).trim().is_empty())
}

//! The last step for a body from either source: its summary, the entry template and the cleaner.

use minijinja::{Value, context};

use super::report::Reporter;
use super::written::Written;
use crate::atom::TextBody;
use crate::diagnostic::Diagnostic;
use crate::site::settings::ContentKind;
use crate::syntax::html::{self, Cleaned, Cleaning};
use crate::syntax::template::Template;

pub(super) struct Finisher<'a> {
    pub cleaning: Cleaning<'a>,
    pub content: ContentKind,
    /// The entry template, with its variables.
    pub template: Option<(&'a Template, Value)>,
    pub reporter: &'a Reporter<'a>,
}

impl Finisher<'_> {
    pub(super) fn body(&self, mut written: Written) -> Result<TextBody, Diagnostic> {
        let xhtml = self.cleaning.xhtml;
        if let Some((template, variables)) = &self.template {
            // Cleaned first, so that a tag which the post leaves open cannot take in the footer.
            let content = Value::from_safe_string(self.clean(&written.html)?.markup);
            let html = template.render(context! { content, ..variables.clone() })?;
            written = Written {
                html,
                needs_cleaning: true,
            };
        }
        let cleaned = if written.needs_cleaning || xhtml {
            self.clean(&written.html)?
        } else {
            Cleaned::of_sound(written.html)
        };
        Ok(TextBody::from_cleaned(cleaned, xhtml))
    }

    /// What stands above the break. In a feed of summaries, failing that, the first paragraph.
    pub(super) fn summary(&self, written: &Written) -> Option<TextBody> {
        let cleaning = Cleaning {
            summary: true,
            ..self.cleaning
        };
        let mut summary = above_break(written, cleaning);
        if summary.is_none() && self.content == ContentKind::Summary {
            summary = first_paragraph(&written.html, cleaning);
        }
        summary.map(|cleaned| TextBody::from_cleaned(cleaned, cleaning.xhtml))
    }

    fn clean(&self, html: &str) -> Result<Cleaned, Diagnostic> {
        let cleaned = html::clean(html, self.cleaning);
        for (loss, clue) in cleaned.losses() {
            self.reporter.say_near(clue, loss);
        }
        self.reporter.check_size(cleaned.markup.len())?;
        Ok(cleaned)
    }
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

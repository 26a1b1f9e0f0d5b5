//! The page that shows the writer each entry as a feed reader would.

use std::collections::HashSet;

use minijinja::{Value, context};

use super::feed_format::content_html;
use super::html::{BuiltIn, card, site_variable};
use crate::atom::{Entry, TextBody};
use crate::diagnostic::Diagnostic;
use crate::posts::{Post, Reading};
use crate::syntax::html::{self, Cleaning};
use crate::syntax::template::Template;
use crate::syntax::{iri, xml};

const PREVIEW: BuiltIn = BuiltIn {
    name: "preview.html",
    text: include_str!("../../../templates/preview.html"),
};

/// `own` is the user's template for the page.
pub(crate) fn page(
    own: Option<&Template>,
    feed_path: &str,
    reading: Reading<'_>,
    entries: &[(Entry, &Post)],
    diagnostics: &[Diagnostic],
) -> Result<String, Diagnostic> {
    let shown = |(entry, post): &(Entry, &Post)| {
        let links = entry.links.iter();
        let enclosures = links.filter(|link| link.relation() == "enclosure");
        let findings = diagnostics
            .iter()
            .filter(|found| found.file() == Some(&post.file));
        context! {
            file => post.file.as_str(),
            draft => post.is_draft,
            content => Value::from_safe_string(reading_view(entry, post, reading)),
            enclosures => enclosures.map(|link| Value::from(link.href.as_str())).collect::<Value>(),
            findings => findings.map(finding).collect::<Value>(),
            ..card(entry, post)
        }
    };
    let files: HashSet<&str> = entries.iter().map(|(_, post)| post.file.as_str()).collect();
    let others = diagnostics
        .iter()
        .filter(|found| !found.file().is_some_and(|file| files.contains(file)));
    let variables = context! {
        site => site_variable(reading.site, feed_path, false),
        entries => entries.iter().map(shown).collect::<Value>(),
        findings => others.map(finding).collect::<Value>(),
    };
    PREVIEW.render(own, variables)
}

fn finding(diagnostic: &Diagnostic) -> Value {
    context! {
        severity => diagnostic.severity().to_string(),
        message => diagnostic.message(),
        help => diagnostic.help().unwrap_or(""),
        file => diagnostic.file().unwrap_or(""),
        line => diagnostic.position().map_or(0, |position| position.line),
    }
}

/// The entry as a reader shows it, which cleans it whatever the feed's settings are.
fn reading_view(entry: &Entry, post: &Post, reading: Reading<'_>) -> String {
    let summary = entry.summary.as_ref().map(|summary| &summary.body);
    let markup = content_html(entry).unwrap_or_else(|| match summary {
        Some(TextBody::Html(markup)) => markup.into(),
        Some(TextBody::Xhtml(markup)) => markup.as_str().into(),
        Some(TextBody::Plain(words)) => format!("<p>{}</p>", xml::escaped(words)).into(),
        None => "".into(),
    });
    let resolve = |reference: &str| iri::resolve(post.base(reading.site).as_str(), reference);
    let cleaning = Cleaning {
        resolve: &resolve,
        sanitize: true,
        xhtml: false,
    };
    let clean = html::clean(&markup, cleaning).markup;
    // A draft's pictures are not on the site yet, so the page carries them itself.
    replace_sources(&clean, |address| reading.picture(post, address))
}

/// Replaces the `src` attributes of cleaned markup, whose attributes hold no bare `<` or `>`.
fn replace_sources(clean: &str, replacement: impl Fn(&str) -> Option<String>) -> String {
    let mut page = String::with_capacity(clean.len());
    for piece in clean.split_inclusive('<') {
        // What follows the tag is text, and may be a code sample that spells such an attribute.
        if !page.is_empty()
            && let Some((before, value)) = piece.split_once(" src=\"")
            && !before.contains('>')
            && let Some((address, after)) = value.split_once('"')
            && let Some(source) = replacement(address)
        {
            page.extend([before, " src=\"", &source, "\"", after]);
        } else {
            page.push_str(piece);
        }
    }
    page
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_attribute_of_a_tag_is_replaced() {
        let replaced = |markup| replace_sources(markup, |address| Some(address.to_uppercase()));
        assert_eq!(
            replaced(
                r#"a src="a"<img alt="1 &gt; 0" src="b"> src="c"<code>&lt;img src="d"></code>"#
            ),
            r#"a src="a"<img alt="1 &gt; 0" src="B"> src="c"<code>&lt;img src="d"></code>"#
        );
    }
}

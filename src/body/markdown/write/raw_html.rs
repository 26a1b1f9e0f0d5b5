//! The HTML that a post holds. It is copied as it is, and left to the cleaner.

use super::contents;
use super::output::{Output, WriteContext};
use crate::body::markdown::held::Held;
use crate::body::markdown::lost_pictures;
use crate::diagnostic::Diagnostic;
use crate::syntax::html::{self, Cleaning};
use crate::syntax::xml::find_forbidden;

#[rustfmt::skip]
const PLAIN_ELEMENTS: [&str; 12] = [
    "a", "b", "br", "center", "div", "em", "figcaption", "figure", "i", "img", "p", "strong",
];
const PLAIN_ATTRIBUTES: [&str; 7] = ["align", "alt", "height", "href", "src", "title", "width"];

#[derive(Default)]
pub(super) struct RawHtml {
    /// Where the open block starts, if it can be cleaned by itself.
    block_start: Option<usize>,
    is_omitted: bool,
}

impl RawHtml {
    pub(super) fn start_block(&mut self, context: &WriteContext<'_>, out: &Output, block: &str) {
        self.is_omitted = is_omitted(context, block.trim_start());
        let is_alone = context.sanitize && out.depth() == 1 && !out.needs_cleaning;
        self.block_start = is_alone.then_some(out.html.len());
    }

    pub(super) fn push_line(&mut self, out: &mut Output, mut line: &str) {
        if self.is_omitted {
            return;
        }
        out.needs_cleaning = true;
        while let Some((before, held, after)) = out.holder.split(line) {
            out.html.push_str(before);
            match held {
                Some(Held::AttributesOfPrevious(attributes)) => {
                    self.block_start = None;
                    out.give_to_previous(&attributes);
                }
                Some(Held::AttributesOfNext(attributes)) => out.give_to_next(attributes),
                Some(Held::Contents) => out.html.push_str(contents::PLACE),
                other => out.html.extend(other.map(Held::into_written)),
            }
            line = after;
        }
        out.html.push_str(line);
    }

    pub(super) fn end_block(&mut self, context: &WriteContext<'_>, out: &mut Output) {
        if let Some(start) = self.block_start.take() {
            clean_block(context, out, start);
        }
        out.end_without_element();
    }
}

/// Cleans a block such as a figure by itself, which spares the rest of the post the cleaner. In a
/// paired run that saved 10% of a first build.
fn clean_block(context: &WriteContext<'_>, out: &mut Output, start: usize) {
    let block = &out.html[start..];
    // An embed's placeholder would be taken for characters that XML forbids.
    if find_forbidden(block).is_some() || !is_plain(block) {
        return;
    }
    let with_stand_ins = lost_pictures::replace(block, context.addresses);
    let block = with_stand_ins.as_deref().unwrap_or(block);
    let cleaning = Cleaning {
        resolve: &|reference| context.addresses.resolve(reference),
        sanitize: true,
        xhtml: false,
    };
    let cleaned = html::clean(block, cleaning);
    if cleaned.losses.is_empty() {
        out.html.replace_range(start.., &cleaned.markup);
        out.needs_cleaning = false;
    }
}

/// Whether it has only markup that means the same without the rest of the post, and that needs no
/// translation. Text that looks like other markup only takes the longer way.
fn is_plain(block: &str) -> bool {
    let is_plain_tag = |rest: &str| {
        let name = rest
            .trim_start_matches('/')
            .split([' ', '\n', '/', '>'])
            .next();
        name.is_some_and(|name| PLAIN_ELEMENTS.contains(&name))
    };
    let is_plain_attribute = |before: &str| {
        let name = before.rsplit([' ', '\n']).next();
        name.is_some_and(|name| PLAIN_ATTRIBUTES.contains(&name))
    };
    // A link within the post may lead to another block.
    !block.contains('#')
        && block.split('<').skip(1).all(is_plain_tag)
        && block.rsplit('=').skip(1).all(is_plain_attribute)
}

pub(super) fn push_inline(context: &WriteContext<'_>, out: &mut Output, markup: &str) {
    if !is_omitted(context, markup) {
        out.needs_cleaning = true;
        out.html.push_str(&out.holder.restore(markup));
    }
}

/// Whether the site leaves this HTML out, which is then said. A comment may mark the summary's end.
fn is_omitted(context: &WriteContext<'_>, markup: &str) -> bool {
    if !context.dialect.omits_html || markup.starts_with("<!--") {
        return false;
    }
    let note = Diagnostic::note(
        "html-omitted",
        "raw HTML was left out of the feed, as the site leaves it out of the page",
    );
    let help = "to show it in both, allow raw HTML in the generator's configuration";
    let clue = markup.lines().next().unwrap_or("");
    context.reporter.say_near(clue, note.with_help(help));
    true
}

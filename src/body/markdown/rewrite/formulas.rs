//! Finds the formulas that the parser would miss, or take apart. It finds `$…$` itself.

use super::lines::{first_line, is_blank, last_line};
use super::rule::{Edit, Near};
use crate::body::formulas::MathDisplay;
use crate::body::markdown::held::{self, Held, Holder};

pub(super) fn display_dollars(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let tex = between_dollars(near)?;
    Some(hold(near, tex.len() + 4, tex, MathDisplay::Block, holder))
}

/// kramdown writes all math between double dollars, and displays what has its lines to itself.
pub(super) fn kramdown_dollars(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let tex = between_dollars(near)?;
    let length = tex.len() + 4;
    let display = if near.fills_line(length) {
        MathDisplay::Block
    } else {
        MathDisplay::Inline
    };
    Some(hold(near, length, tex, display, holder))
}

/// kramdown reads no Markdown in a formula, whether or not the site goes on to typeset it.
pub(super) fn verbatim_dollars(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let tex = between_dollars(near)?;
    let written = format!("$${}$$", without_quote_marks(near, tex));
    let word = holder.word(Held::Verbatim(written));
    Some(Edit::replace(tex.len() + 4, word))
}

fn between_dollars(near: Near<'_>) -> Option<&str> {
    if near.before.ends_with(['\\', '$']) {
        return None;
    }
    let tex = &near.rest[2..2 + memchr::memmem::find(&near.rest.as_bytes()[2..], b"$$")?];
    // Blank lines are only believed between dollars that are plainly a formula's.
    let is_block = near.fills_line(2)
        && !tex.starts_with("\n\n")
        && is_blank(last_line(tex))
        && tex.contains('\\');
    let has_dollar = tex.matches('$').count() > tex.matches("\\$").count();
    let is_formula = !is_blank(tex)
        && (is_block || !tex.contains("\n\n"))
        && !tex.contains('`')
        && (is_block || !has_dollar);
    is_formula.then_some(tex)
}

/// `\(…\)`.
pub(super) fn parentheses(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let (tex, length) = between_backslashes(near, "\\)")?;
    // `\(see below\)` is Markdown's way to write parentheses, and some exporters escape them all.
    let is_prose = !has_tex_sign(&tex) && tex.split(' ').any(is_word);
    if is_prose {
        return None;
    }
    Some(hold(near, length, &tex, MathDisplay::Inline, holder))
}

/// `\[…\]`, on lines of its own. Elsewhere, and around links or plain words, they are brackets.
pub(super) fn brackets(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let (tex, length) = between_backslashes(near, "\\]")?;
    let opener = Near {
        before: near.before.strip_suffix('\\').unwrap_or(near.before),
        ..near
    };
    let has_link = tex.contains("](") || tex.contains("://");
    let is_formula = opener.fills_line(2) || has_tex_sign(&tex);
    if !opener.fills_line(length) || has_link || !is_formula {
        return None;
    }
    Some(hold(near, length, &tex, MathDisplay::Block, holder))
}

/// The TeX up to `closer`, and the length with both delimiters. Where the delimiters have two
/// backslashes, to get past a site's Markdown, the TeX is escaped in the same way.
fn between_backslashes(Near { before, rest }: Near<'_>, closer: &str) -> Option<(String, usize)> {
    let inner = &rest[2..2 + memchr::memmem::find(&rest.as_bytes()[2..], closer.as_bytes())?];
    if is_blank(inner) || inner.contains("\n\n") || inner.contains('`') || held::is_in(inner) {
        return None;
    }
    let tex = match (before.ends_with('\\'), inner.strip_suffix('\\')) {
        (false, None) => inner.to_owned(),
        (true, Some(escaped)) => escaped
            .replace("\\_", "_")
            .replace("\\*", "*")
            .replace("\\\\", "\\"),
        _ => return None,
    };
    Some((tex, inner.len() + 4))
}

fn has_tex_sign(text: &str) -> bool {
    text.contains(['\\', '^', '_', '=', '{', '+', '<', '>'])
}

fn is_word(text: &str) -> bool {
    let letters = text.trim_matches(|c: char| c.is_ascii_punctuation());
    letters.chars().count() > 3 && letters.chars().all(char::is_alphabetic)
}

/// Replaces `length` bytes with the formula, and with them the first of two backslashes.
fn hold(
    near: Near<'_>,
    length: usize,
    tex: &str,
    display: MathDisplay,
    holder: &mut Holder,
) -> Edit {
    let opening = if near.before.ends_with('\\') {
        "\\"
    } else {
        ""
    };
    let word = holder.word(Held::Formula {
        tex: without_quote_marks(near, tex),
        display,
        written: [opening, &near.rest[..length]].concat(),
    });
    Edit::replace(length, word).reaching_back(opening.len())
}

/// Each line of a formula in a block quote starts with the quote's marks.
fn without_quote_marks(near: Near<'_>, tex: &str) -> String {
    if !tex.contains('\n') || !last_line(near.before).trim_start().starts_with('>') {
        return tex.to_owned();
    }
    let lines = tex.lines().map(|line| line.trim_start_matches([' ', '>']));
    lines.collect::<Vec<_>>().join("\n")
}

/// The parser would pair a dollar in prose with one in a code span that follows.
pub(super) fn dollar_before_code(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let (between, _) = first_line(&near.rest[1..]).split_once('$')?;
    let enters_code = !between.starts_with('`') && between.matches('`').count() % 2 == 1;
    if !enters_code || near.before.ends_with('\\') {
        return None;
    }
    let earlier = last_line(near.before).matches('$').count();
    earlier.is_multiple_of(2).then(|| Edit::replace(1, "\\$"))
}

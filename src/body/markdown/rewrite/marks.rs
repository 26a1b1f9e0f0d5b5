//! Marks of headings, emphasis and definitions that other engines read otherwise than CommonMark.

use super::lines::{first_line, last_line, strip_list_marker};
use super::rule::{Edit, Near};
use crate::body::markdown::held::{Held, Holder};

/// `*[HTML]: Hypertext Markup Language` only gives that word a tooltip.
pub(super) fn abbreviation(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    if near.margin() != Some("") {
        return None;
    }
    let line = first_line(near.rest);
    let (_, after_word) = line.split_once(']')?;
    after_word
        .starts_with(':')
        .then(|| Edit::remove(line.len()))
}

/// CommonMark would take the `<words>` of `<<words>>` for a tag, which no reader shows.
pub(super) fn guillemets(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let (words, _) = first_line(&near.rest[2..]).split_once(">>")?;
    let is_quote = words.starts_with(char::is_alphanumeric)
        && !words.contains(['<', '>', '`'])
        && !near.before.ends_with(['<', '\\']);
    is_quote.then(|| Edit::replace(words.len() + 4, format!("«{words}»")))
}

pub(super) fn table_of_contents(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let length = "[TOC]".len();
    if !near.fills_line(length) {
        return None;
    }
    Some(Edit::replace(length, holder.block(Held::Contents)))
}

/// `###Heading###` gets the spaces that CommonMark needs.
pub(super) fn tight_heading(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let margin = near.margin()?;
    if !margin.is_empty() && !margin.contains('>') {
        return None;
    }
    let line = first_line(near.rest);
    let words = line.trim_start_matches('#');
    let level = line.len() - words.len();
    let title = words.trim_end().trim_end_matches('#');
    let is_tight = words.starts_with(|c: char| !c.is_whitespace()) || words.ends_with("##");
    let heading = format!("{} {title}", &line[..level]);
    (is_tight && level <= 6).then(|| Edit::replace(line.len(), heading))
}

/// The parser takes any line that starts with a colon for a definition, even `:-)` or `:smile:`.
pub(super) fn leading_colon(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let line = first_line(&near.rest[1..]);
    let is_table_rule = line.chars().all(|c| "|-: \t".contains(c));
    let is_prose = !is_table_rule && !line[1..].starts_with([' ', '\t']);
    is_prose.then(|| Edit::replace(2, "\n\\:"))
}

/// A run of `*` or `~` that is not escaped, with its neighbours.
struct Run<'t> {
    symbols: &'t str,
    previous: char,
    next: char,
}

impl<'t> Run<'t> {
    fn at(Near { before, rest }: Near<'t>) -> Option<Self> {
        let symbol = rest.chars().next()?;
        let previous = before.chars().next_back()?;
        if previous == symbol || previous == '\\' {
            return None;
        }
        let after = rest.trim_start_matches(symbol);
        Some(Self {
            symbols: &rest[..rest.len() - after.len()],
            previous,
            next: after.chars().next()?,
        })
    }

    /// How many runs like this one `line` has.
    fn count_in(&self, line: &str) -> usize {
        let line = line.trim_start_matches([' ', '\t', '>']);
        let runs = strip_list_marker(line)
            .unwrap_or(line)
            .split(|c| !self.symbols.starts_with(c));
        runs.filter(|run| *run == self.symbols).count()
    }
}

fn is_punctuation(character: char) -> bool {
    !character.is_alphanumeric() && !character.is_whitespace() && !character.is_control()
}

/// CommonMark ends no emphasis between punctuation and a letter. Spelled as a character reference,
/// the letter counts as punctuation too.
pub(super) fn emphasis_end(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let run = Run::at(near)?;
    if !is_punctuation(run.previous) || !run.next.is_alphanumeric() {
        return None;
    }
    let is_closer = run.count_in(last_line(near.before)) % 2 == 1;
    is_closer.then(|| {
        let spelled = format!("{}&#{};", run.symbols, u32::from(run.next));
        Edit::replace(run.symbols.len() + run.next.len_utf8(), spelled)
    })
}

/// The same for emphasis that starts between a letter and punctuation.
pub(super) fn emphasis_start(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let run = Run::at(near)?;
    // Among ASCII symbols that is more often a product, as in `2*(a+b)*c`.
    let is_product = run.symbols == "*" && run.previous.is_ascii();
    if !run.previous.is_alphanumeric() || !is_punctuation(run.next) || is_product {
        return None;
    }
    let is_opener = run.count_in(last_line(near.before)).is_multiple_of(2)
        && run.count_in(first_line(near.rest)) > 1;
    is_opener.then(|| {
        let spelled = format!("&#{};{}", u32::from(run.previous), run.symbols);
        Edit::replace(run.symbols.len(), spelled).reaching_back(run.previous.len_utf8())
    })
}

//! What stands around the root element, and comments and instructions anywhere (XML 1.0 section 2.8).

use super::patched::{Fault, Patched};
use super::references::Entities;
use super::tag::{SPACE, after_space, end_of, plain_name};
use crate::syntax::xml::writer::Writer;

/// Mends all that precedes the root element, and returns where that starts.
pub(super) fn before_root<'t>(
    text: &mut Patched<'t>,
    entities: &mut Entities<'t>,
) -> Result<usize, Fault> {
    let input = text.input;
    let is_blank = |character: char| character.is_whitespace() || character == '\u{feff}';
    let mut at = input.len() - input.trim_start_matches(is_blank).len();
    if input[at..].strip_prefix("<?").and_then(plain_name) == Some("xml") {
        let end = end_of(input, at + "<?".len(), "?>")?;
        if !declares_utf8(&input[at + "<?xml".len()..end - "?>".len()]) {
            text.replace(0..end, Writer::DECLARATION.trim_end())?;
        } else if at > 0 {
            text.replace(0..at, "")?;
        }
        at = end;
    } else if at > after_space(input, 0) {
        text.replace(0..at, "")?;
    }
    loop {
        at = after_space(input, at);
        if let Some(end) = comment_or_instruction(text, at)? {
            at = end;
        } else if input[at..].starts_with("<!DOCTYPE") {
            at = doctype(text, at, entities)?;
        } else {
            return Ok(at);
        }
    }
}

/// Readers stop at the end of the root element, so whatever else follows is dropped.
pub(super) fn after_root(text: &mut Patched<'_>, mut at: usize) -> Result<(), Fault> {
    loop {
        at = after_space(text.input, at);
        if at == text.input.len() {
            return Ok(());
        }
        let Ok(Some(end)) = comment_or_instruction(text, at) else {
            text.lose("there is more text after its last tag");
            return text.replace(at..text.input.len(), "");
        };
        at = end;
    }
}

/// Whether what follows `<?xml` is in order, and true of a text in UTF-8.
fn declares_utf8(declaration: &str) -> bool {
    let mut pairs = declaration.split_ascii_whitespace().peekable();
    let mut takes = |name: &str, values: &[&str]| {
        let is_it = |pair: &&str| {
            let quoted = |value| [format!("{name}=\"{value}\""), format!("{name}='{value}'")];
            values.iter().flat_map(quoted).any(|known| known == *pair)
        };
        pairs.next_if(is_it).is_some()
    };
    let has_version = declaration.starts_with(' ') && takes("version", &["1.0"]);
    takes("encoding", &["utf-8", "UTF-8"]);
    takes("standalone", &["yes", "no"]);
    has_version && pairs.next().is_none()
}

/// Where the one at `start` ends, if there is one. One that a parser would refuse is emptied.
pub(super) fn comment_or_instruction(
    text: &mut Patched<'_>,
    start: usize,
) -> Result<Option<usize>, Fault> {
    let (input, rest) = (text.input, &text.input[start..]);
    let (end, is_sound) = if rest.starts_with("<!--") {
        let end = end_of(input, start + "<!--".len(), "-->")?;
        let words = &input[start + "<!--".len()..end - "->".len()];
        (end, !words.contains("--"))
    } else if let Some(target) = rest.strip_prefix("<?").and_then(plain_name) {
        let after = start + "<?".len() + target.len();
        let is_whole = input[after..].starts_with(SPACE) || input[after..].starts_with("?>");
        let is_sound = is_whole && !target.eq_ignore_ascii_case("xml");
        (end_of(input, after, "?>")?, is_sound)
    } else {
        return Ok(None);
    };
    if !is_sound {
        text.replace(start..end, "<!-- -->")?;
    }
    Ok(Some(end))
}

/// Learns the entities that it declares, and drops it, since they are all written out.
fn doctype<'t>(
    text: &mut Patched<'t>,
    start: usize,
    entities: &mut Entities<'t>,
) -> Result<usize, Fault> {
    let input = text.input;
    let (mut at, mut open) = (start, 0);
    loop {
        let Some(found) = input[at..].find(['<', '>', '"', '\'']) else {
            return Err(Fault::form("the DOCTYPE is not closed", input.len()));
        };
        let (next, rest) = (at + found, &input[at + found..]);
        at = next + 1;
        if rest.starts_with("<!--") {
            at = end_of(input, next + "<!--".len(), "-->")?;
        } else if rest.starts_with('<') {
            open += 1;
            if let Some((name, value)) = entity(rest) {
                entities.values.entry(name).or_insert(value);
            } else if rest.starts_with("<!ATTLIST") {
                text.lose("its DOCTYPE declares attributes");
            }
        } else if rest.starts_with('>') {
            open -= 1;
            if open == 0 {
                text.replace(start..at, "")?;
                return Ok(at);
            }
        } else {
            at = end_of(input, at, &rest[..1])?;
        }
    }
}

/// The name and value of an internal entity. An external one is never fetched.
fn entity(declaration: &str) -> Option<(&str, &str)> {
    let rest = declaration.strip_prefix("<!ENTITY")?.trim_start();
    let name = plain_name(rest)?;
    let rest = rest[name.len()..].trim_start();
    let quote = rest.chars().next().filter(|c| ['"', '\''].contains(c))?;
    Some((name, rest[1..].split_once(quote)?.0))
}

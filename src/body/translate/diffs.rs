//! Gives a diff back the `+` and `-` that its page draws with styles. Entry point: [`signs`].

use super::nodes::{attribute, has_word};
use super::typed::Fence;
use crate::syntax::html::tree::Ref;

const ADDED: [&str; 5] = ["ins", "add", "added", "addition", "inserted"];
const REMOVED: [&str; 5] = ["del", "remove", "removed", "deletion", "deleted"];

/// The sign that the classes of a line's element stand for.
pub(super) fn sign_of(line: Ref<'_>) -> Option<char> {
    let names = ["class", "data-diff"].map(|name| attribute(line, name).unwrap_or(""));
    let is_any = |words: &[&str]| names.iter().any(|names| has_word(names, words));
    let mut signs = [('+', ADDED), ('-', REMOVED)].into_iter();
    signs.find(|(_, words)| is_any(words)).map(|(sign, _)| sign)
}

/// What to put before each line of `code`, or nothing if it has its signs or is no diff. `by_class`
/// has the numbers of the lines whose elements have a sign.
pub(super) fn signs(
    code: &str,
    by_class: &[(usize, char)],
    fence: Option<&Fence<'_>>,
) -> Option<Vec<char>> {
    let typed = fence.filter(|fence| fence.info.contains("diff") && by_class.is_empty());
    if by_class.is_empty() && typed.is_none() {
        return None;
    }
    let mut signs = vec![' '; code.lines().count()];
    for &(number, sign) in by_class {
        signs
            .get_mut(number)
            .into_iter()
            .for_each(|blank| *blank = sign);
    }
    let typed_lines = typed.into_iter().flat_map(|fence| fence.code.lines());
    for (sign, line) in signs.iter_mut().zip(typed_lines) {
        let first = line.trim_start().chars().next();
        *sign = first.filter(|first| "+-".contains(*first)).unwrap_or(' ');
    }
    let mut marked = signs
        .iter()
        .zip(code.lines())
        .filter(|(sign, _)| **sign != ' ');
    let lacks_signs = marked.any(|(&sign, line)| !line.trim_start().starts_with(sign));
    lacks_signs.then_some(signs)
}

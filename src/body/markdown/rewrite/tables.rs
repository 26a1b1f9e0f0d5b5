//! kramdown's tables, which need less than GitHub's.

use super::lines::{first_line, last_line};
use super::rule::{Edit, Near, REACH};
use crate::body::markdown::held::Holder;

/// The rule below the head may have `+` between its columns.
pub(super) fn rule_with_pluses(near: Near<'_>, _: &mut Holder) -> Option<Edit> {
    let (start, end) = (last_line(near.before), first_line(near.rest));
    let mut symbols = start.chars().chain(end.chars());
    if !start.starts_with('|') || !symbols.all(|c| "|-+: ".contains(c)) {
        return None;
    }
    let rule = [start, end].concat().replace('+', "|");
    Some(Edit::replace(end.len(), rule).reaching_back(start.len()))
}

/// Rows with no head above them get an empty one, which is not written.
pub(super) fn without_head(Near { before, rest }: Near<'_>, _: &mut Holder) -> Option<Edit> {
    if !before.ends_with("\n\n") && !matches!(before, "" | "\n") {
        return None;
    }
    let rows = match rest.split_once("\n\n") {
        Some((rows, _)) => rows,
        // A row that is out of sight might have more cells than the head, and would lose them.
        None if rest.len() + 4 >= REACH => return None,
        None => rest,
    };
    if !rows.lines().all(is_row) {
        return None;
    }
    let cells = |line: &str| line.trim_end().trim_end_matches('|').matches('|').count();
    let columns = rows.lines().map(cells).max()?;
    let head = format!("|{}\n|{}\n|", " |".repeat(columns), "-|".repeat(columns));
    Some(Edit::replace(1, head))
}

fn is_row(line: &str) -> bool {
    let is_rule = line.chars().all(|c| "|-+=: \t".contains(c));
    // CommonMark would split a row inside a code span, too.
    let splits_code = line
        .split('|')
        .any(|cell| cell.matches('`').count() % 2 == 1);
    line.starts_with('|') && !is_rule && !splits_code
}
